"""The score of a minimal model against its number of classes."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Chart
from vlmc_core.drawing.marks import Line, Points

if TYPE_CHECKING:
    from vlmc_core.minimal.model import MinimalModel


def score_chart(model: MinimalModel, height: int = 240) -> Chart:
    """The ends of the curve score so badly that they would flatten its peak, so they may fall off the chart."""
    scores, n_classes = model.scores, np.arange(len(model.states), 0, -1)
    bic, here, many = model.recut().n_merges, model.n_merges, len(model.states) > 60
    hover = [f"{count:,} classes: {score:,.1f}" for count, score in zip(n_classes, scores, strict=True)]
    curve = (
        Line(n_classes, scores, hover=hover) if many else Points(n_classes, scores, size=5, joined=True, hover=hover)
    )
    chosen = Points([n_classes[bic]], [scores[bic]], "diamond", 9, name="BIC cut", hover=[hover[bic]])
    ring = Points(
        [n_classes[here]],
        [scores[here]],
        size=17,
        hollow=True,
        name="This cut",
        color=palette.SPECIFIC,
        hover=[hover[here]],
    )
    best = scores.max()
    span = max(
        best
        - min(scores[n_classes <= max(5 * n_classes[bic], 30)][0], scores[here], scores[min(bic + 2, len(scores) - 1)]),
        1.0,
    )
    x = Axis("Classes", log=many, numbers="whole")
    y = Axis("BIC", limits=(best - 1.15 * span, best + 0.15 * span))
    return Chart([curve, chosen, ring], x, y, height=height, zoom=False)
