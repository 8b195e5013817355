"""The report, its script, and users' text in every export."""

import csv
import io
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from openpyxl import load_workbook

from tests.core.report.reading import Page, printed_by
from vlmc_core import Corpus, tables
from vlmc_core.comparison.figures import distance_chart, dots_chart, draw_dots, forest_chart, map_chart
from vlmc_core.comparison.run import compare
from vlmc_core.drawing.for_page import to_plotly
from vlmc_core.joint.figures import path_chart

SYMBOLS = ["<b>", '"""', "\\N", "$x$", "=1%"]
NAMES = ['=A1 <i>"', "_$5 \\ 9% $"]


@pytest.fixture(scope="module")
def awkward():
    rng, corpora = np.random.default_rng(0), []
    for name, law in zip(NAMES, ([0.4, 0.2, 0.2, 0.1, 0.1], [0.1, 0.2, 0.2, 0.1, 0.4]), strict=True):
        texts = [[*rng.choice(SYMBOLS, 150, p=law), None, *rng.choice(SYMBOLS, 50, p=law)] for _ in range(6)] + [[]]
        names = [f"={number} </pre><script>$\\%" for number in range(7)]
        corpora.append(Corpus.from_sequences(texts, name=name, names=names, symbol_names={"<b>": "<u>bold</u>"}))
    return compare(corpora, 2, 0.7, permutations=199, seed=7, start="pad")


@pytest.fixture(scope="module")
def page(awkward):
    return Page(awkward.report())


def test_the_script_prints_every_row_of_the_report(awkward, page, capsys):
    output = printed_by(page.script, capsys)
    lines = {" ".join(line.split()) for line in output.splitlines()}
    rows = [" ".join(" ".join("NaN" if cell == "–" else cell for cell in row).split()) for row in page.rows if row]
    assert len(rows) > 30
    assert [row for row in rows if row not in lines] == []
    for said in (awkward.verdict, re.search(r"Score: -\d+\.\d+", output)[0], awkward.document_map().summary()):
        assert said in output
        assert said in page.text


def test_the_report_is_self_contained_and_states_its_settings(page):
    assert not page.tags & {"script", "b", "i", "u", "link", "img"}
    assert all(link.startswith(("#", "data:")) for link in page.links)
    for fact in ("199 random permutations", "seed 7", "0.7 ln n", "up to 2 symbols", "padded", "Gassiat", *NAMES):
        assert fact in page.text


@pytest.mark.parametrize("options", [{"permutations": 0}, {"blocks": 4}])
def test_a_report_of_two_single_documents_runs_too(options, capsys):
    result = compare([Corpus.from_sequences([text * 30], name=text) for text in ("aab", "abb")], **options)
    assert result.summary() in printed_by(Page(result.report()).script, capsys)


def test_users_text_stays_text_in_figures(awkward):
    table, path = awkward.differences, awkward.penalty_path()
    distances, atlas = awkward.distances(), awkward.document_map()

    def texts(svg):
        return " ".join(ElementTree.fromstring(svg).itertext())

    assert all(symbol in texts(table.draw()) for symbol in SYMBOLS)
    for svg in (awkward.draw(), distances.draw(), atlas.draw(), draw_dots(table, table[0], (), "svg")):
        assert all(name in texts(svg) for name in NAMES)
    assert table.draw("pdf").startswith(b"%PDF")
    charts = [forest_chart(table), dots_chart(table, table[0]), distance_chart(distances), map_chart(atlas)]
    for chart in map(to_plotly, [*charts, path_chart(path)]):
        assert not re.search(r"<b>|<i>|<script|\$", repr(chart.to_dict()))


def test_users_text_stays_text_in_tables(awkward):
    for part in (awkward.differences, awkward.distances(), awkward.document_map(), awkward.model):
        frame = part.to_frame()
        rows = csv.reader(io.StringIO(tables.to_csv(frame).decode("utf-8-sig")))
        assert not any(cell.startswith("=") for row in rows for cell in row)
        cells = [cell for row in load_workbook(io.BytesIO(tables.to_xlsx(frame))).active for cell in row]
        assert {cell.data_type for cell in cells if str(cell.value).startswith("=")} == {"s"}
        assert not re.search(r'(?<!\\)[$%]|[<"]|\\N', tables.to_latex(frame).decode())
