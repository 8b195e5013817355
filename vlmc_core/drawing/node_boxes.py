"""What a node's box and a tree's legend say, and their sizes: pixels on a screen, and points in print."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing import palette
from vlmc_core.wording import compact, shorten

if TYPE_CHECKING:
    from vlmc_core.drawing.diagram import LawBar, TreeDiagram


TYPE, SMALL_TYPE = 12, 11
BAR_WIDTH, MAX_BARS = 48, 10
LINE_HEIGHT, PADDING = 13, 5
STUB_HEIGHT, ROW_GAP, COLUMN_GAP = 14, 3, 18
_OWNER_WIDTH, _LONGEST_HEADING = 10, 20


class Column(NamedTuple):
    """The widths that the nodes of one depth share. So bars line up, and no edge runs across a box."""

    heading: float = 0
    owners: float = 0
    bar: float = 0
    tally: float = 0
    note: float = 0
    least: float = 0

    @property
    def width(self) -> float:
        return max(2 * PADDING + self.heading + self.owners + self.bar + self.tally + self.note, self.least)

    def holding(self, other: Column) -> Column:
        return Column(*map(max, self, other))


@lru_cache(maxsize=20_000)
def text_width(text: str, size: float) -> float:
    """A generous guess at Arial's."""
    return size * sum(map(_mark_width, text))


def _mark_width(mark: str) -> float:
    if mark in "iljtfr.,:;'!|() \u00a0":
        return 0.32
    if mark in "mwMW%@…" or ord(mark) > 0x2100:
        return 0.95 if ord(mark) < 0x2E00 else 1.05
    return 0.72 if mark.isupper() else 0.57


def _short_context(diagram: TreeDiagram, context: Context) -> str:
    """A long context loses its middle. Its oldest symbol stays, as that alone tells it from its siblings."""
    spelling = diagram.spelling
    if len(written := spelling.context(context)) <= _LONGEST_HEADING:
        return written
    oldest = shorten(spelling.sign(context[0]), _LONGEST_HEADING)
    siblings = (other[0] for other in diagram.children[context[1:]] if other != context)
    if oldest.endswith("…") and any(shorten(spelling.sign(other), _LONGEST_HEADING) == oldest for other in siblings):
        oldest = spelling.sign(context[0])
    if len(context) == 1:
        return oldest
    gap = " " if spelling.joiner else ""
    tails = (gap + spelling.context(context[first:]) for first in range(2, len(context)))
    opening = f"{oldest}{gap}…"
    return opening + next((tail for tail in tails if len(opening + tail) <= _LONGEST_HEADING), "")


def headings(diagram: TreeDiagram, context: Context) -> tuple[str, str]:
    """The context, and the name of its oldest symbol: beside the root, and wherever the legend does not give it."""
    written = _short_context(diagram, context)
    name = shorten(diagram.symbol_names.get(context[0], ""), 24) if context else ""
    if name and len(context) > 1:
        name = "" if any(diagram.alphabet[code] == context[0] for code in diagram.symbol_colors) else f"{name} → …"
    return f"{diagram.nodes[context].style.mark} {written}".strip(), name


def box_of(diagram: TreeDiagram, context: Context) -> tuple[Column, float]:
    """The widths that this node needs, and its height."""
    if context not in diagram.boxes:
        diagram.boxes[context] = _measure(diagram, context)
    return diagram.boxes[context]


def _measure(diagram: TreeDiagram, context: Context) -> tuple[Column, float]:
    node, (heading, name) = diagram.nodes[context], headings(diagram, context)
    bars = node.bars[:MAX_BARS]
    counts = [3 + text_width(compact(bar.count), SMALL_TYPE) for bar in bars if bar.count is not None]
    column = Column(
        heading=text_width(heading, TYPE),
        owners=max((4 + _OWNER_WIDTH * len(bar.corpora) for bar in bars), default=0),
        bar=BAR_WIDTH * bool(bars),
        tally=max(counts, default=0),
        note=4 + 1.05 * text_width(node.note.strip(), SMALL_TYPE) if node.note else 0,
        least=max(2 * PADDING + text_width(name, SMALL_TYPE), 24),
    )
    return column, 4 + LINE_HEIGHT * (max(len(bars), 1) + bool(name))


def stub_text(hidden: int, *, beside_others: bool) -> str:
    """What stands for the contexts that are folded away."""
    return f"+{compact(hidden)}{' more' * beside_others}"


def stub_column(text: str) -> Column:
    return Column(least=4 + text_width(text, SMALL_TYPE))


def shared_columns(needs: Iterable[tuple[int, Column]]) -> dict[int, Column]:
    """By depth."""
    columns: dict[int, Column] = defaultdict(Column)
    for depth, column in needs:
        columns[depth] = columns[depth].holding(column)
    return dict(columns)


def bar_widths(diagram: TreeDiagram, bar: LawBar) -> list[int]:
    """One for each of `bar_colors`."""
    ends = np.round(np.cumsum(bar.probabilities[list(diagram.symbol_colors)]) * BAR_WIDTH).astype(int).tolist()
    return [end - start for start, end in zip([0, *ends], [*ends, BAR_WIDTH], strict=True)]


def bar_colors(diagram: TreeDiagram) -> tuple[str, ...]:
    return (*diagram.symbol_colors.values(), palette.OTHER_SYMBOLS)


# A tree's legend as data, for the drawing and for the page.

READING = "Start at the right. A box is a context: the last few symbols, oldest first. A box without a bar is split."


class Key(NamedTuple):
    text: str
    color: str = palette.MUTED
    fill: str = ""  # a swatch, if there is one
    border: str = ""
    glyph: str = ""


def legend_rows(diagram: TreeDiagram, *, folded: bool = False) -> list[list[Key]]:
    styles = dict.fromkeys(node.style for node in diagram.nodes.values() if node.style.label)
    boxes = [Key(s.label, s.color, palette.tint(s.color, s.opacity), s.border, s.mark) for s in styles]
    corpora = [
        Key(shorten(name, 30), diagram.corpus_style(index).color, glyph=diagram.corpus_style(index).glyph)
        for index, name in enumerate(diagram.corpora)
    ]
    bars = [bar for node in diagram.nodes.values() for bar in node.bars]
    symbols = [
        Key(shorten(diagram.spelling.symbol(diagram.alphabet[code]), 40), fill=color)
        for code, color in diagram.symbol_colors.items()
    ]
    if len(symbols) < len(diagram.alphabet):
        symbols.append(Key("all the rest", fill=palette.OTHER_SYMBOLS))
    counted = ["Number: how often the context occurs"] * any(bar.count is not None for bar in bars)
    laws = [Key("Bar: what comes next"), *symbols] if bars else []
    captions = [*diagram.captions, *counted, *["+: more contexts, hidden"] * folded]
    return [row for row in ([*boxes, *corpora], laws, list(map(Key, captions))) if row]
