"""The agents' dynamic effects, with their average and its interval."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.corpus.alphabet import visible
from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Chart
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.drawing.marks import Bars, Points, Rule
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    from vlmc_core.group.dynamic_choice import DynamicEffect


def _histogram(effect: DynamicEffect) -> tuple[Floats, Integers, float]:
    """The bars' middles, heights and width, over a range that holds zero."""
    points = 100 * effect.effects
    span = max(points.max(), 0) - min(points.min(), 0)
    width = next(width for width in (0.1, 0.2, 0.5, 1, 2, 5, 10, 20) if span <= 45 * width)
    bins, heights = np.unique(np.round(points / width), return_counts=True)
    return bins * width, heights, width


def effect_chart(effect: DynamicEffect) -> Chart:
    middles, heights, width = _histogram(effect)
    option, one, other = (shorten(text, 24) for text in (visible(effect.option), *effect.read_as))
    middle, low, high = (100 * value for value in (effect.average, *effect.interval))
    hover = [f"{height} near {points:.1f} points" for points, height in zip(middles, heights, strict=True)]
    average = Points(
        [middle],
        [1.12 * heights.max()],
        "diamond",
        x_intervals=[(low, high)],
        name=f"average, with its {100 * effect.level:g}% interval",
        color=palette.SPECIFIC,
        hover=[f"{middle:.1f} points, from {low:.1f} to {high:.1f}"],
    )
    return Chart(
        [
            Bars(middles, heights, 0.92 * width, opacity=0.7, name="agents", hover=hover),
            average,
            Rule("x", 0, name="no effect"),
        ],
        Axis(f"Chance of {option} after {one}, less that after {other} (percentage points)", from_zero=True),
        Axis("Agents", from_zero=True, numbers="whole"),
        height=390,
    )


def draw_effect(effect: DynamicEffect, format: str) -> bytes:
    return draw_chart(effect_chart(effect), format)
