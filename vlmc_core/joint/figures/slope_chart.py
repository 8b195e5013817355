"""The size of the joint tree against the penalty, with the slope heuristic's choice."""

from __future__ import annotations

from typing import TYPE_CHECKING

from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Chart
from vlmc_core.drawing.marks import Mark, Points, Rule

if TYPE_CHECKING:
    from vlmc_core.joint.slope import SlopePenalty


def slope_chart(slope: SlopePenalty) -> Chart:
    hover = [f"{laws:,} at {penalty:.3g}" for penalty, laws in zip(slope.penalties, slope.laws, strict=True)]
    marks: list[Mark] = [Points(slope.penalties, slope.laws, size=6, joined=True, hover=hover)]
    if slope.bic:
        marks.append(Rule("x", slope.bic, name="BIC", dash="dash"))
    if slope.minimal is not None:
        marks.append(Rule("x", slope.minimal, name="the jump", color=palette.SPECIFIC))
        marks.append(Rule("x", slope.penalty, name="twice the jump", color=palette.SPECIFIC, dash="solid"))
    size = Axis("Laws in the joint tree", log=True, numbers="whole")
    return Chart(marks, Axis("Penalty (log scale)", log=True), size, height=300)
