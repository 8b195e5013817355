"""Characters that the usual font lacks. The tests make their own font, so they do not depend on what is installed."""

import io
from pathlib import Path

import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager, get_data_path, image
from pypdf import PdfReader

import vlmc_core as vlmc
from vlmc_core.drawing.fonts import Fonts, fonts_for
from vlmc_core.drawing.for_print import print_figure


@pytest.fixture(autouse=True)
def installed(monkeypatch):
    """The system's font files. At first there are none, and Matplotlib has only its own."""
    own = [font for font in font_manager.fontManager.ttflist if Path(font.fname).is_relative_to(get_data_path())]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", own)
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: files)
    files = []
    return files


@pytest.fixture(scope="module")
def square_font(tmp_path_factory):
    """It draws 鲁 as a filled square."""
    pen, font = TTGlyphPen(None), FontBuilder(1000, isTTF=True)
    pen.moveTo((0, 0))
    for corner in ((0, 1000), (1000, 1000), (1000, 0)):
        pen.lineTo(corner)
    pen.closePath()
    font.setupGlyphOrder([".notdef", "square"])
    font.setupCharacterMap({ord("鲁"): "square"})
    font.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "square": pen.glyph()})
    font.setupHorizontalMetrics({".notdef": (1000, 0), "square": (1000, 0)})
    font.setupHorizontalHeader(ascent=1000, descent=0)
    font.setupNameTable({"familyName": "Squares", "styleName": "Regular", "psName": "Squares"})
    font.setupOS2()
    font.setupPost()
    font.save(path := str(tmp_path_factory.mktemp("fonts") / "squares.ttf"))
    return path


def name_alone(format):
    return print_figure(lambda figure: figure.text(0.1, 0.4, "鲁", size=72, weight="bold"), format, inches=(6, 3))


def text_of(pdf):
    return " ".join(PdfReader(io.BytesIO(pdf)).pages[0].extract_text().split())


def test_a_font_is_used_as_soon_as_it_is_installed(installed, square_font, caplog):
    assert fonts_for("Émile Ж ⟨start⟩\n鲁迅") == Fonts((), "迅鲁")
    installed.append(square_font)
    assert fonts_for("Émile 鲁迅") == Fonts(("Squares",), "迅")
    caplog.clear()
    dark = np.mean(image.imread(io.BytesIO(name_alone("png")))[..., 0] < 0.5)
    assert dark == pytest.approx(1 / 18, rel=0.02)  # a square inch
    assert (text_of(name_alone("pdf")), caplog.text) == ("鲁", "")


@pytest.mark.parametrize("draw", [name_alone, vlmc.TreeModel.from_laws("鲁a", {"": [0.5, 0.5]}).draw])
def test_without_a_font_the_figure_and_the_log_say_so(draw, caplog):
    assert b"boxes, because" not in draw("svg")
    assert "Some characters appear as boxes" in text_of(draw("pdf"))
    assert "CJK U+9C81" in caplog.text
