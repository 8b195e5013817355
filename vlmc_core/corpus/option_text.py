"""An encoder's lists and tables, as the text that people type or keep in a file."""

import math
import re
import unicodedata
from typing import Any

from vlmc_core.corpus.encoders.options import Option
from vlmc_core.errors import InputError
from vlmc_core.wording import shorten


def option_from_text(option: Option, text: str, *, place: str) -> Any:
    """A list has spaces, commas or line ends between its items. A table has a pair on each line.

    >>> from vlmc_core.corpus.encoders.options import COMMON
    >>> option_from_text(COMMON[0], 'a = vowel\\nb,consonant\\n, = mark\\nx =', place="classes")
    {'a': 'vowel', 'b': 'consonant', ',': 'mark', 'x': ''}
    """
    text = unicodedata.normalize("NFC", text)
    if option.type == "table":
        lines = enumerate(text.split("\n"), 1)
        return dict(_pair(line, f"{place}, line {number}") for number, line in lines if line.strip(" \t,;"))
    items = [item for item in re.split(r"[\s,;]+", text) if item]
    return items if option.type == "words" else [_number(item, place) for item in items]


def option_as_text(option: Option, value: Any) -> str:
    if option.type == "table":
        return "\n".join(f"{key} = {cell}" for key, cell in value.items())
    return " ".join(value) if option.type == "words" else " ".join(f"{number:g}" for number in value)


def _pair(line: str, place: str) -> tuple[str, str]:
    line = line.strip(" ")
    for mark in ("\t", " =", "=", ";", ",", " "):
        # The search starts at the second character, as the mark itself may be the symbol.
        if (at := line.find(mark, line.find('"', 1) + 1 if line.startswith('"') and '"' in line[1:] else 1)) > 0:
            return _unquoted(line[:at]), _unquoted(line[at + len(mark) :])
    raise InputError(f"{place}: {shorten(line, 40)!r} is not a pair. Write it as in a = vowel.")


def _unquoted(cell: str) -> str:
    cell = cell.strip()
    return cell[1:-1].replace('""', '"') if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell


def _number(item: str, place: str) -> float:
    try:
        if math.isfinite(value := float(item)):
            return value
    except ValueError:
        pass
    raise InputError(f"{place}: {shorten(item, 40)!r} is not a number. Write them as in 50 100 200.")
