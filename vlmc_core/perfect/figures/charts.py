"""The bar charts of the experiments on perfect simulation, for the page and for print."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.drawing import marks, palette
from vlmc_core.drawing.chart import Axis, Chart, Panels
from vlmc_core.drawing.for_print import draw_chart

_MOST_BINS = 30
_EXACT = "exact law"


class Bars(NamedTuple):
    title: str
    x: str
    y: str
    labels: Sequence[str]
    shares: Floats
    exact: Floats | None = None
    color: str = palette.ACCENT

    def ticks(self) -> list[int]:
        """A histogram names a few of its bins and its last, which is open."""
        count = len(self.labels)
        if self.exact is not None or count <= 8:
            return list(range(count))
        return [*range(0, count - 4, 5), count - 1]


def histogram(title: str, x: str, y: str, values: Integers) -> Bars:
    """Bins of whole numbers, named by their least value. The last one holds the rare large values too.

    >>> bars = histogram("", "", "", np.array([1, 1, 3, 3]))
    >>> bars.labels, bars.shares.tolist()
    (['1', '2', '3'], [0.5, 0.0, 0.5])
    """
    low, high = int(values.min()), int(np.quantile(values, 0.99, method="higher"))
    width = (high - low) // _MOST_BINS + 1
    last = (high - low) // width
    counts = np.bincount(np.minimum((values - low) // width, last))
    labels = [f"{low + index * width:,}" for index in range(last + 1)]
    labels[-1] += "+" * bool(values.max() >= low + (last + 1) * width)
    return Bars(title, x if width == 1 else f"{x}, in bins of {width:,}", y, labels, counts / len(values))


def _common_top(panels: Sequence[Bars]) -> float | None:
    """Panels that are set against one exact law share a scale."""
    tops = [max(panel.shares.max(), panel.exact.max()) for panel in panels if panel.exact is not None]
    return 1.12 * max(tops) if tops else None


def page_bars(panels: Sequence[Bars], *, height: int = 280) -> list[Chart]:
    top = _common_top(panels)
    return [_chart(panel, top, height, first=index == 0) for index, panel in enumerate(panels)]


def print_bars(panels: Sequence[Bars], format: str, after: Sequence[Chart] = ()) -> bytes:
    charts = [*page_bars(panels), *after]
    across = 2 if after else len(charts)
    inches = (max((3.6 if after else 2.6) * across, 4), 2.8 * -(-len(charts) // across))
    return draw_chart(Panels(charts, across, inches), format)


def tail_chart(depths: Integers, bound: Floats) -> Chart:
    """The cumulative histogram of θ, under its bound. The axis is logarithmic, as the bound can fall far later."""
    last = max(int(depths.max()), int((bound > 0.005).sum()), 5)
    steps = np.unique(np.geomspace(1, min(last, len(bound)), 150).round().astype(int))
    shares, most = 1 - np.searchsorted(np.sort(depths), steps) / len(depths), bound[steps - 1]
    hover = [
        f"{n:,} or more: {share:.1%}, at most {top:.1%}" for n, share, top in zip(steps, shares, most, strict=True)
    ]
    drawn: list[marks.Mark] = [
        marks.Band(steps, np.zeros(len(steps)), shares),
        marks.Line(steps, shares, name="sampled", hover=hover),
        marks.Line(steps, most, dash="dash", name="bound (32)", color=palette.SPECIFIC, hover=hover),
    ]
    x = Axis("Steps before the window (log scale)", log=True, numbers="whole")
    return Chart(drawn, x, Axis("Runs this far back", limits=(0, 1.05), numbers="percent"), height=260)


def _chart(panel: Bars, top: float | None, height: int, *, first: bool) -> Chart:
    def hover(shares: Floats, what: str) -> list[str]:
        return [f"{label}: {share:.1%} ({what})" for label, share in zip(panel.labels, shares, strict=True)]

    places, ticks = range(len(panel.labels)), panel.ticks()
    drawn: list[marks.Mark] = [
        marks.Bars(places, panel.shares, color=panel.color, hover=hover(panel.shares, "sampled"))
    ]
    if panel.exact is not None:
        drawn.append(
            marks.Points(
                places,
                panel.exact,
                "diamond",
                size=10 if len(places) <= 8 else 7,
                color=palette.PAPER,
                outline=palette.INK,
                name=_EXACT if first else "",
                hover=hover(panel.exact, _EXACT),
            )
        )
    x = Axis(panel.x, ticks=ticks, labels=[panel.labels[tick] for tick in ticks])
    y = Axis(panel.y if top is None or first else "", limits=None if top is None else (0, top), numbers="percent")
    return Chart(drawn, x, y, panel.title, height=height)
