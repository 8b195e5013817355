"""What a report is made of. All text is plain, and is escaped when the page is written."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing.chart import Chart
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.drawing.law_table import LawColumn
from vlmc_core.passages.findings import Example
from vlmc_core.passages.gloss import Gloss

if TYPE_CHECKING:
    import pandas as pd


class Figure(NamedTuple):
    drawing: Chart | bytes  # the bytes are an SVG that we drew
    caption: str = ""


class Table(NamedTuple):
    frame: pd.DataFrame
    decimals: int = 3


class Passages(NamedTuple):
    """Left out with the text."""

    examples: Sequence[Example]


class NodeNotes(NamedTuple):
    about: str
    laws: Sequence[LawColumn]
    symbol: str | None = None  # the next symbol that matters here: its row is kept, and the examples have it


class Tree(NamedTuple):
    """A click on a node shows its notes, and examples from the gloss's corpora."""

    diagram: TreeDiagram
    gloss: Gloss
    notes: Callable[[Context], NodeNotes]
    caption: str = ""


Part = str | Figure | Table | Passages | Tree


class Section(NamedTuple):
    title: str
    parts: Sequence[Part]  # a string is a paragraph, and an empty one is skipped
