"""Each text's similarity to each candidate."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.drawing.chart import Axis, Chart, rows
from vlmc_core.drawing.marks import Mark, Points
from vlmc_core.drawing.palette import corpus_style
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    from vlmc_core.attribution.verdicts import Verdicts

MOST_TEXTS = 40
_MOST_CANDIDATES = 10


def verdicts_chart(verdicts: Verdicts, slots: Sequence[int]) -> Chart:
    """The first texts. A mark is filled where the text resembles that candidate."""
    similarity, named = verdicts.similarity[:MOST_TEXTS], np.array(verdicts.resembles[:MOST_TEXTS])
    marks: list[Mark] = []
    for own in sorted(np.argsort(-similarity.max(axis=0))[:_MOST_CANDIDATES].tolist()):
        (color, _, shape), name = corpus_style(slots[own]), verdicts.corpora[own]
        marks.append(Points([], [], shape, name=shorten(name, 24), color=color))
        for filled in (False, True):
            at = np.flatnonzero((named == name) == filled)
            hover = [f"{name}: {value:.3f}" for value in similarity[at, own]]
            marks.append(Points(similarity[at, own], at, shape, 8 + 4 * filled, not filled, color=color, hover=hover))
    names = [shorten(name, 24) for name in verdicts.names[:MOST_TEXTS]]
    across = Axis("Similarity; a filled mark is a verdict", grid=True)
    return Chart(marks, across, rows(names), height=125 + 22 * len(names), inches=(6.5, 1.6 + 0.25 * len(names)))
