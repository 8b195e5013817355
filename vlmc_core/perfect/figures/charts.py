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
_EXACT, _FURTHER, _BOUND = "exact law", "this far or further", "bound (32)"


class Tail(NamedTuple):
    """For each bin: the share of values in it or past it, and a bound on that."""

    shares: Floats
    bound: Floats


class Bars(NamedTuple):
    title: str
    x: str
    y: str
    labels: Sequence[str]
    shares: Floats
    exact: Floats | None = None
    color: str = palette.ACCENT
    tail: Tail | None = None

    def ticks(self) -> list[int]:
        """A histogram names a few of its bins and its last, which is open."""
        count = len(self.labels)
        if self.exact is not None or count <= 8:
            return list(range(count))
        return [*range(0, count - 4, 5), count - 1]


def histogram(title: str, x: str, y: str, values: Integers, bound: Floats | None = None) -> Bars:
    """Bins of whole numbers, named by their least value. The last one holds the rare large values too.

    `bound[l]` is at least the chance of a value over l.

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
    shares, tail = counts / len(values), None
    if bound is not None:
        tail = Tail(shares[::-1].cumsum()[::-1], np.append(1.0, bound)[low + width * np.arange(last + 1)])
    return Bars(title, x if width == 1 else f"{x}, in bins of {width:,}", y, labels, shares, tail=tail)


def _common_top(panels: Sequence[Bars]) -> float | None:
    """Panels that are set against one exact law share a scale."""
    tops = [max(panel.shares.max(), panel.exact.max()) for panel in panels if panel.exact is not None]
    return 1.12 * max(tops) if tops else None


def page_bars(panels: Sequence[Bars], *, height: int = 280) -> list[Chart]:
    top = _common_top(panels)
    return [_chart(panel, top, height, first=index == 0) for index, panel in enumerate(panels)]


def print_bars(panels: Sequence[Bars], format: str) -> bytes:
    return draw_chart(Panels(page_bars(panels), len(panels), (max(2.6 * len(panels), 4), 2.8)), format)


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
    if panel.tail is not None:
        further, bound = panel.tail
        drawn += [
            marks.Line(places, further, name=_FURTHER, color=panel.color, hover=hover(further, _FURTHER)),
            marks.Line(places, bound, dash="dash", name=_BOUND, color=palette.SPECIFIC, hover=hover(bound, _BOUND)),
        ]
    x = Axis(panel.x, ticks=ticks, labels=[panel.labels[tick] for tick in ticks])
    y = Axis(panel.y if top is None or first else "", limits=None if top is None else (0, top), numbers="percent")
    return Chart(drawn, x, y, panel.title, height=height)
