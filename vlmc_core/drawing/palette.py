"""One palette for every figure. It is colour-blind safe, and a shape or a label always repeats what a colour says."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

# Figures are drawn in these three. In the app, a style sheet swaps them for the theme's own.
INK, MUTED, PAPER = "#1f2933", "#66727f", "#ffffff"
LINE = "#94a0ad"
ACCENT = "#2a7f8e"
SHARED, SPECIFIC = "#2a9d8f", "#e08a00"
FONT = "Arial,Liberation Sans,Helvetica,sans-serif"
SHADES = ("#e9f2f4", "#58aebd")  # pale enough for ink, in either theme

Triangle = Literal["triangle-up", "triangle-down", "triangle-left", "triangle-right"]
Shape = Literal["circle", "square", "diamond", "star", "cross", "x", "dash", "tick", Triangle]


class CorpusStyle(NamedTuple):
    color: str
    glyph: str
    shape: Shape


# Okabe and Ito's colours, then Paul Tol's.
_CORPORA = (
    CorpusStyle("#1c82c4", "●", "circle"),
    CorpusStyle("#d55e00", "▲", "triangle-up"),
    CorpusStyle("#009e73", "■", "square"),
    CorpusStyle("#cc79a7", "◆", "diamond"),
    CorpusStyle("#e69f00", "▼", "triangle-down"),
    CorpusStyle("#56b4e9", "★", "star"),
    CorpusStyle("#999933", "✚", "cross"),
    CorpusStyle("#aa4499", "×", "x"),
    CorpusStyle("#8172d6", "◄", "triangle-left"),
    CorpusStyle("#888888", "►", "triangle-right"),
)

# Dark and light alternate, so that neighbours in a bar stay apart in greyscale.
SYMBOLS = ("#5a5fa8", "#a6cfe8", "#2f7f6b", "#ecd078", "#a04668", "#c9b3e0", "#7d6338", "#b5dba4")
OTHER_SYMBOLS = "#b4bac1"


def corpus_style(color_index: int) -> CorpusStyle:
    return _CORPORA[color_index % len(_CORPORA)]


def symbol_colors(frequencies: Sequence[float] | np.ndarray) -> dict[int, str]:
    """Colours by symbol code, in the alphabet's order. In a large alphabet only the most frequent symbols get one."""
    frequent = np.argsort(-np.asarray(frequencies), kind="stable")[: len(SYMBOLS)]
    return dict(zip(sorted(frequent.tolist()), SYMBOLS, strict=False))


def tint(color: str, opacity: float) -> str:
    """A see-through colour, which suits a light and a dark background alike.

    >>> tint("#2a9d8f", 0.5)
    '#2a9d8f80'
    """
    return f"{color}{round(255 * opacity):02x}"
