"""A mixture's held-out loss, depth by depth."""

from __future__ import annotations

from typing import TYPE_CHECKING

from vlmc_core.drawing.chart import Axis, Chart
from vlmc_core.drawing.marks import Mark, Points, Rule

if TYPE_CHECKING:
    from vlmc_core.mixture.model import MixtureModel


def depths_chart(model: MixtureModel) -> Chart:
    bits = model.held_out_bits
    hover = [f"Up to {depth}: {value:.3f} bits" for depth, value in enumerate(bits)]
    marks: list[Mark] = [Rule("x", model.depth, "chosen"), Points(range(len(bits)), bits, joined=True, hover=hover)]
    across = Axis("Longest past used, in symbols", numbers="whole")
    return Chart(marks, across, Axis("Held-out bits a symbol", from_zero=True), height=360, zoom=False)
