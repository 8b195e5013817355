"""The score of a minimal model against its number of classes."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.drawing import palette
from vlmc_core.drawing.charts import page_chart

if TYPE_CHECKING:
    import plotly.graph_objects as go

    from vlmc_core.minimal.model import MinimalModel


def score_chart(model: MinimalModel, height: int = 240) -> go.Figure:
    """The ends of the curve score so badly that they would flatten its peak, so they may fall off the chart."""
    scores, n_classes = model.scores, np.arange(len(model.states), 0, -1)
    bic, here, many = model.recut().n_merges, model.n_merges, len(model.states) > 60
    figure = page_chart(x="Classes", y="BIC", height=height)
    hover = "%{x:,} classes: %{y:,.1f}<extra></extra>"
    mode = "lines" if many else "lines+markers"
    figure.add_scatter(x=n_classes, y=scores, mode=mode, marker={"size": 5}, showlegend=False, hovertemplate=hover)
    for name, merges, marker in (
        ("BIC cut", bic, {"symbol": "diamond", "size": 9, "color": palette.ACCENT}),
        ("This cut", here, {"symbol": "circle-open", "size": 17, "color": palette.SPECIFIC, "line": {"width": 2.5}}),
    ):
        point = {"x": n_classes[[merges]], "y": scores[[merges]]}
        figure.add_scatter(**point, mode="markers", marker=marker, name=name, hovertemplate=hover)
    best = scores.max()
    span = max(
        best
        - min(scores[n_classes <= max(5 * n_classes[bic], 30)][0], scores[here], scores[min(bic + 2, len(scores) - 1)]),
        1.0,
    )
    figure.update_yaxes(range=[best - 1.15 * span, best + 0.15 * span], tickformat=",.0f", fixedrange=True)
    if many:
        figure.update_xaxes(type="log", dtick=1, tickformat=",d", fixedrange=True)
    else:
        figure.update_xaxes(tick0=0, dtick=1 if len(scores) < 9 else 2 if len(scores) < 17 else 5, fixedrange=True)
    return figure
