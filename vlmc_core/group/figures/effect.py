"""The agents' dynamic effects, with their average and its interval."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.corpus.alphabet import visible
from vlmc_core.drawing import palette
from vlmc_core.drawing.charts import page_chart, print_chart
from vlmc_core.escape import for_plotly, printable
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    import plotly.graph_objects as go
    from matplotlib.figure import Figure

    from vlmc_core.group.dynamic_choice import DynamicEffect


def _histogram(effect: DynamicEffect) -> tuple[Floats, Integers, float]:
    """The bars' middles, heights and width, over a range that holds zero."""
    points = 100 * effect.effects
    span = max(points.max(), 0) - min(points.min(), 0)
    width = next(width for width in (0.1, 0.2, 0.5, 1, 2, 5, 10) if span <= 45 * width)
    bins, heights = np.unique(np.round(points / width), return_counts=True)
    return bins * width, heights, width


def _titles(effect: DynamicEffect) -> tuple[str, str]:
    option, one, other = (shorten(text, 24) for text in (visible(effect.option), *effect.pasts))
    return (
        f"Chance of {option} after {one}, less that after {other} (percentage points)",
        f"average, with its {100 * effect.level:g}% interval",
    )


def effect_chart(effect: DynamicEffect) -> go.Figure:
    (middles, heights, width), (axis, average) = _histogram(effect), _titles(effect)
    figure, (low, high) = page_chart(x=for_plotly(axis), y="Agents", height=390), 100 * np.array(effect.interval)
    hover = "%{y} near %{x:.1f} points<extra></extra>"
    bars = {"color": palette.ACCENT, "opacity": 0.7}
    figure.add_bar(x=middles, y=heights, width=0.92 * width, marker=bars, name="agents", hovertemplate=hover)
    middle = 100 * effect.average
    figure.add_scatter(
        x=[middle],
        y=[1.12 * heights.max()],
        error_x={"symmetric": False, "array": [high - middle], "arrayminus": [middle - low], "width": 7},
        mode="markers",
        marker={"color": palette.SPECIFIC, "size": 8, "symbol": "diamond"},
        name=average,
        hovertemplate=f"{middle:.1f} points, from {low:.1f} to {high:.1f}<extra></extra>",
    )
    figure.add_vline(0, line={"color": palette.LINE, "dash": "dot"}, annotation_text="no effect")
    return figure.update_yaxes(dtick=1 if heights.max() < 6 else None).update_xaxes(rangemode="tozero")


def draw_effect(effect: DynamicEffect, format: str) -> bytes:
    from matplotlib.ticker import MaxNLocator

    def paint(figure: Figure) -> None:
        (middles, heights, width), (axis, average) = _histogram(effect), _titles(effect)
        axes, top = figure.subplots(), 1.12 * heights.max()
        axes.bar(middles, heights, 0.92 * width, color=palette.ACCENT, alpha=0.7, label="agents")
        axes.plot(100 * np.array(effect.interval), [top, top], "|-", color=palette.SPECIFIC)
        axes.plot(100 * effect.average, top, "D", color=palette.SPECIFIC, markersize=4, label=average)
        axes.axvline(0, color=palette.LINE, linestyle=":", label="no effect")
        axes.set(xlabel=printable(axis), ylabel="Agents")
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
        figure.legend(loc="outside upper center", ncols=3)

    return print_chart(paint, format)
