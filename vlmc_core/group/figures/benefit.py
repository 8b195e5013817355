"""Held-out bits of the group tree against its scale, beside the pooled tree and the separate trees."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.arrays import Floats
from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Chart
from vlmc_core.drawing.marks import Dash, Line, Mark, Points
from vlmc_core.group.scale import SCALES

if TYPE_CHECKING:
    from vlmc_core.group.benefit import GroupingBenefit

_RIVALS: tuple[tuple[int, str, Dash], ...] = ((1, palette.SPECIFIC, "dash"), (2, palette.LINE, "dot"))
_TICKS = (0.01, 0.03, 0.1, 0.3, 1, 3, 10)


def _curve(benefit: GroupingBenefit) -> tuple[Floats, Floats, tuple[float, float]]:
    """With a range that shows the three models apart, though the ends of the curve may leave it."""
    scales = np.union1d(SCALES, [max(benefit.scale, SCALES[0])])
    bits = benefit.curve.bits_per_symbol(scales)
    low, high = min(bits.min(), benefit.bits_per_symbol.min()), benefit.bits_per_symbol.max()
    span = max(high - low, 0.002)
    return scales, bits, (low - 0.25 * span, high + span)


def benefit_chart(benefit: GroupingBenefit) -> Chart:
    (scales, bits, shown), level = _curve(benefit), benefit.bits_per_symbol
    hover = [f"{value:.4f} bits at scale {scale:.3g}" for scale, value in zip(scales, bits, strict=True)]
    marks: list[Mark] = [Line(scales, bits, name=benefit.models[0], hover=hover)]
    for rival, color, dash in _RIVALS:
        name = benefit.models[rival]
        hover = [f"{name}: {level[rival]:.4f} bits"] * 2
        marks.append(Line(scales[[0, -1]], [level[rival]] * 2, dash=dash, name=name, color=color, hover=hover))
    here = f"scale {benefit.scale:g}"
    marks.append(Points([benefit.scale], [level[0]], size=11, name=here, hover=[f"{level[0]:.4f} bits at {here}"]))
    x = Axis("Scale (a higher one gives a smaller tree)", log=True, ticks=_TICKS)
    return Chart(marks, x, Axis("Held-out bits per symbol", limits=shown))
