"""The colours of perfect simulation, which the animation and the printed figures share."""

from __future__ import annotations

from typing import TYPE_CHECKING

from vlmc_core.drawing import palette

if TYPE_CHECKING:
    from vlmc_core.perfect.sample import Sampled

BACK, FORWARD, FAILED = palette.SPECIFIC, palette.SHARED, palette.corpus_style(1).color
BLOCKS = tuple(palette.corpus_style(slot).color for slot in (0, 4, 2, 3))


def symbol_fills(model: Sampled) -> list[str]:
    """By symbol code, as in the drawing of the model's tree."""
    colors = model.diagram().symbol_colors
    return [colors.get(code, palette.OTHER_SYMBOLS) for code in range(len(model.alphabet))]


def ink_on(fill: str) -> str:
    """Neither is `palette.INK` or `PAPER`, which a dark theme would swap."""
    red, green, blue = bytes.fromhex(fill[1:7])
    return "#16202a" if 0.3 * red + 0.59 * green + 0.11 * blue > 140 else "#fdfdfd"
