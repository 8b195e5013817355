"""Each history's value, with its interval."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Chart, rows, segments
from vlmc_core.drawing.marks import Line, Mark, Points
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    from vlmc_core.group.certainty import PolicyCertainty

_MOST_ROWS = 25


def value_chart(certainty: PolicyCertainty) -> Chart:
    policy = certainty.policy
    shown = policy.lasting[:_MOST_ROWS]
    labels = [shorten(f"{policy.spelling.context(history)} → {policy.action(history)}", 44) for history in shown]
    values, places = policy.values[[policy.index[history] for history in shown]], np.arange(len(shown))
    across = segments((place, place) for place in range(len(shown)))
    marks: list[Mark] = []
    if certainty.bound.tells:
        ends = segments((value - certainty.bound.error, value + certainty.bound.error) for value in values)
        marks.append(Line(ends, across, width=1, dash="dash", name="Theorem 6", color=palette.LINE))
    marks.append(Line(segments(certainty.intervals[: len(shown)]), across, width=3, name="95% interval"))
    for clear, name in ((True, "best action clear"), (False, "not clear")):
        if len(own := places[certainty.clear[: len(shown)] == clear]):
            hover = [f"{labels[row]}: best in {certainty.support[row]:.0%} of resamples" for row in own]
            color = palette.ACCENT if clear else palette.SPECIFIC
            marks.append(
                Points(values[own], own, "circle" if clear else "diamond", 11, name=name, color=color, hover=hover)
            )
    title = "Value" if len(shown) == len(policy.lasting) else f"Value, for the {len(shown)} shortest histories"
    return Chart(marks, Axis(title), rows(labels), height=130 + 24 * len(shown), inches=(6.5, 1.4 + 0.25 * len(shown)))
