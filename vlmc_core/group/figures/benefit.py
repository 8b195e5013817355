"""Held-out bits of the group tree against its scale, beside the pooled tree and the separate trees."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.arrays import Floats
from vlmc_core.drawing import palette
from vlmc_core.drawing.charts import page_chart, print_chart
from vlmc_core.group.benefit import MODELS, GroupingBenefit
from vlmc_core.group.scale import SCALES

if TYPE_CHECKING:
    import plotly.graph_objects as go
    from matplotlib.figure import Figure

_X, _Y = "Scale (a higher one gives a smaller tree)", "Held-out bits per symbol"
_RIVALS = ((1, palette.SPECIFIC, "dash", "--"), (2, palette.LINE, "dot", ":"))
_TICKS = (0.01, 0.03, 0.1, 0.3, 1, 3, 10)


def _curve(benefit: GroupingBenefit) -> tuple[Floats, Floats, tuple[float, float]]:
    """With a range that shows the three models apart, though the ends of the curve may leave it."""
    scales = np.union1d(SCALES, [max(benefit.scale, SCALES[0])])
    bits = benefit.curve.bits_per_symbol(scales)
    low, high = min(bits.min(), benefit.bits_per_symbol.min()), benefit.bits_per_symbol.max()
    span = max(high - low, 0.002)
    return scales, bits, (low - 0.25 * span, high + span)


def benefit_chart(benefit: GroupingBenefit) -> go.Figure:
    scales, bits, shown = _curve(benefit)
    figure, level = page_chart(x=_X, y=_Y), benefit.bits_per_symbol
    figure.add_scatter(x=scales, y=bits, name=MODELS[0], mode="lines", line={"color": palette.ACCENT})
    for rival, color, dash, _ in _RIVALS:
        line = {"color": color, "dash": dash}
        figure.add_scatter(x=scales[[0, -1]], y=[level[rival]] * 2, name=MODELS[rival], mode="lines", line=line)
    marker = {"color": palette.ACCENT, "size": 11}
    figure.add_scatter(x=[benefit.scale], y=[level[0]], name="this scale", mode="markers", marker=marker)
    return figure.update_xaxes(type="log", tickvals=_TICKS).update_yaxes(range=shown)


def draw_benefit(benefit: GroupingBenefit, format: str) -> bytes:
    def paint(figure: Figure) -> None:
        scales, bits, shown = _curve(benefit)
        axes, level = figure.subplots(), benefit.bits_per_symbol
        axes.plot(scales, bits, color=palette.ACCENT, label=MODELS[0])
        for rival, color, _, dash in _RIVALS:
            axes.axhline(level[rival], color=color, linestyle=dash, label=MODELS[rival])
        axes.plot(benefit.scale, level[0], "o", color=palette.ACCENT, label=f"scale {benefit.scale:g}")
        axes.set(xscale="log", xlabel=_X, ylabel=_Y, ylim=shown)
        ticks = [tick for tick in _TICKS if tick <= scales[-1]]
        axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
        figure.legend(loc="outside upper center", ncols=4)

    return print_chart(paint, format)
