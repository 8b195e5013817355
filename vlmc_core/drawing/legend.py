"""A tree's legend as data, for the drawing and for the page."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from vlmc_core.drawing import palette
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    from vlmc_core.drawing.diagram import TreeDiagram

READING = "Contexts read from left to right, oldest symbol first. The branch next to the root is the latest symbol."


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
        symbols.append(Key("others", fill=palette.OTHER_SYMBOLS))
    counted = [Key("Number: occurrences")] if any(bar.count is not None for bar in bars) else []
    laws = [Key("Bar: next symbol"), *symbols, *counted] if bars else []
    captions = [*diagram.captions, *["+: contexts folded away"] * folded]
    return [row for row in ([*boxes, *corpora], laws, list(map(Key, captions))) if row]
