"""Finds installed fonts for the characters that the usual font of a PNG or PDF figure lacks, such as Chinese ones."""

import logging
import threading
import unicodedata
from contextlib import suppress
from typing import NamedTuple

USUAL = "DejaVu Sans"  # it comes with Matplotlib

_LOG = logging.getLogger(__name__)
_PLACEHOLDERS = ("lastresort", "adobeblank")  # these fonts have a box, or nothing, for every character
_lock = threading.Lock()


class Fonts(NamedTuple):
    families: tuple[str, ...] = ()  # to use after the usual one
    missing: str = ""  # the characters that no installed font has

    @property
    def note(self) -> str:
        """It is written on the figure, because a downloaded file has no other place for a message."""
        if not self.missing:
            return ""
        first = self.missing[0]
        example = f"{unicodedata.name(first, '').split(' ')[0]} U+{ord(first):04X}".strip()
        return (
            f"Some characters appear as boxes, because no installed font has them (for example {example}). "
            "Install a font for their script, such as a Noto font, and start VLMC Explorer again."
        )


def fonts_for(text: str) -> Fonts:
    """As few families as will do. Characters that none has are also reported in the log."""
    from matplotlib import font_manager

    visible = {each for each in set(text) if unicodedata.category(each)[0] not in "CZ"}
    with _lock:
        missing = visible - _present(visible, font_manager.findfont(USUAL))
        if not missing:
            return Fonts()
        covered = {family: _present(missing, file) for family, file in _installed()}
    families = []
    while missing & covered[best := max(covered, key=lambda family: len(missing & covered[family]))]:
        families.append(best)
        missing -= covered[best]
    fonts = Fonts(tuple(families), "".join(sorted(missing)))
    if missing:
        _LOG.warning(fonts.note)
    return fonts


def _installed() -> list[tuple[str, str]]:
    """Each family with the file of its plainest face. Sans-serif families come first."""
    from matplotlib import font_manager

    manager = font_manager.fontManager
    # Matplotlib lists the fonts once for all time, and would never see one that the user installs on our advice.
    for file in set(font_manager.findSystemFonts()) - {font.fname for font in manager.ttflist}:
        with suppress(OSError, RuntimeError, ValueError):  # it cannot read every font, such as bitmaps of emoji
            manager.addfont(file)
    # A fallback font often has one weight only, which is no cause for a warning.
    logging.getLogger(font_manager.__name__).addFilter(_is_not_about_weight)
    faces = sorted(manager.ttflist, key=lambda font: (font.style != "normal", font.weight not in (400, "normal")))
    files = {font.name: font.fname for font in reversed(faces)}
    real = [name for name in files if not name.lower().replace(" ", "").lstrip(".").startswith(_PLACEHOLDERS)]
    return [(name, files[name]) for name in sorted(real, key=lambda name: ("Sans" not in name, "Mono" in name, name))]


def _is_not_about_weight(record: logging.LogRecord) -> bool:
    return "font weight" not in str(record.msg)


def _present(characters: set[str], file: str) -> set[str]:
    from matplotlib.ft2font import FT2Font

    try:
        font = FT2Font(file)
    except (OSError, RuntimeError):  # it was removed or damaged after it was listed
        return set()
    return {each for each in characters if font.get_char_index(ord(each))}
