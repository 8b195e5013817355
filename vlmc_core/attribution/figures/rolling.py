"""Each candidate's similarity along a text."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.drawing.chart import Axis, Chart
from vlmc_core.drawing.marks import Dash, Line, Mark, Stripe
from vlmc_core.drawing.palette import corpus_style
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    from vlmc_core.attribution.rolling import Rolling

_MOST_LINES = 5
_DASHES: tuple[Dash, ...] = ("solid", "dash", "dot")


def leaders(rolling: Rolling) -> list[int]:
    """The candidates that are most often the nearest, and at least two."""
    wins = np.bincount(rolling.closest, minlength=len(rolling.corpora))
    ranked = np.lexsort((-rolling.similarity.mean(axis=0), -wins))
    return ranked[: np.clip(np.count_nonzero(wins), 2, _MOST_LINES)].tolist()


def rolling_chart(rolling: Rolling, slots: Sequence[int]) -> Chart:
    middles = (rolling.edges[:-1] + rolling.edges[1:]) / 2
    marks: list[Mark] = [
        Stripe("x", first, end, corpus_style(slots[own]).color, 0.25 if clear else 0.08)
        for first, end, own, clear in rolling.stretches
        if own is not None
    ]
    for rank, own in enumerate(leaders(rolling)):
        name, color = shorten(rolling.corpora[own], 30), corpus_style(slots[own]).color
        dash = _DASHES[rank % len(_DASHES)]
        marks.append(Line(middles, rolling.similarity[:, own], dash=dash, name=name, color=color))
    along = Axis("Position, in symbols", limits=(0, int(rolling.edges[-1])))
    return Chart(marks, along, Axis("Similarity"), inches=(8, 3))
