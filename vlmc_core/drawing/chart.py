"""A chart, described once. `for_page.to_plotly` and `for_print.draw_chart` render it, and escape its text."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from vlmc_core.arrays import Floats
from vlmc_core.drawing.marks import Band, Bars, Line, Mark, Points, Rule

_LOG_STEPS = (  # within each power of ten, by the ratio of the axis's ends
    (3, (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8)),
    (12, (1, 1.5, 2, 3, 5, 7)),
    (300, (1, 2, 5)),
    (math.inf, (1,)),
)


@dataclass(frozen=True, eq=False)
class Axis:
    title: str = ""
    log: bool = False
    limits: tuple[float, float] | None = None  # the larger first turns the axis round
    from_zero: bool = False
    numbers: Literal["plain", "whole", "percent", "hidden"] = "plain"  # "percent" shows 0.5 as 50%
    ticks: Sequence[float] | None = None
    labels: Sequence[str] = ()  # for the ticks, in place of numbers
    far_labels: Sequence[str] = ()  # for the same ticks, on the other side of the chart
    slanted: bool = False
    far_side: bool = False  # on top, or on the right
    grid: bool | None = None  # by default, a y axis has one


def columns(labels: Sequence[str], title: str = "", *, slanted: bool = False, on_top: bool = False) -> Axis:
    """An x axis of names, at 0, 1, 2 and so on."""
    limits = (-0.5, max(len(labels), 1) - 0.5)
    return Axis(title, limits=limits, ticks=range(len(labels)), labels=labels, slanted=slanted, far_side=on_top)


def rows(labels: Sequence[str], title: str = "", *, every: int = 1) -> Axis:
    """A y axis of names, with 0 at the top."""
    limits = (max(len(labels), 1) - 0.5, -0.5)
    return Axis(title, limits=limits, ticks=range(0, len(labels), every), labels=labels[::every], grid=False)


@dataclass(frozen=True, eq=False)
class Chart:
    marks: Sequence[Mark]  # the later lie over the earlier
    x: Axis = Axis()
    y: Axis = Axis()
    title: str = ""
    same_scale: bool = False  # a unit is as long on both axes, as on a map
    height: int = 320  # on a page, which sets the width
    zoom: bool = True  # by dragging, on a page
    large_type: bool = False  # on a page, for the back of a classroom
    inches: tuple[float, float] = (6.5, 4)  # in print

    @property
    def names(self) -> list[str]:
        """The legend."""
        return [mark.name for mark in self.marks if isinstance(mark, Line | Band | Points | Bars | Rule) and mark.name]

    def axis(self, which: Literal["x", "y"]) -> Axis:
        """With the choices made that the two libraries would make differently, or badly."""
        axis = self.x if which == "x" else self.y
        if axis.grid is None:
            axis = replace(axis, grid=which == "y")
        if axis.ticks is not None or not (axis.log or axis.numbers == "whole"):
            return axis
        values = np.array(axis.limits) if axis.limits else self._values(which)
        values = values[np.isfinite(values) & ((values > 0) | (not axis.log))]
        if not len(values):
            return axis
        low, high = float(values.min()), float(values.max())
        if axis.log:
            ticks = log_ticks(low, high)
            return replace(axis, ticks=[tick for tick in ticks if axis.numbers != "whole" or tick == round(tick)])
        low = min(low, 0) if axis.from_zero else low
        return replace(axis, ticks=range(math.floor(low), math.ceil(high) + 1)) if high - low < 8 else axis

    def _values(self, which: str) -> Floats:
        values: list[float] = []
        for mark in self.marks:
            if isinstance(mark, Band):
                values.extend(mark.x if which == "x" else [*mark.low, *mark.high])
            elif isinstance(mark, Line | Points | Bars):
                values.extend(mark.x if which == "x" else mark.y)
            elif isinstance(mark, Rule) and mark.axis == which:
                values.append(mark.at)
            if isinstance(mark, Points):
                values.extend(np.ravel(mark.x_intervals if which == "x" else mark.y_intervals))
        return np.array(values, float)


@dataclass(frozen=True, eq=False)
class Panels:
    """Several charts in one printed figure. A page lays its charts out in columns of its own."""

    charts: Sequence[Chart]
    across: int
    inches: tuple[float, float]
    title: str = ""
    caption: str = ""


def log_ticks(low: float, high: float) -> list[float]:
    """Round values over the powers of ten that hold this range, and more of them where it is short.

    >>> log_ticks(3, 80)
    [1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0, 200.0, 500.0]
    """
    steps = next(steps for most, steps in _LOG_STEPS if high / low < most)
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    return [float(f"{step}e{power}") for power in powers for step in steps]


def segments(ends: Iterable[tuple[float, float]]) -> list[float]:
    """One coordinate of a `Line` that is made of separate strokes.

    >>> segments([(1, 2), (5, 6)])
    [1, 2, nan, 5, 6, nan]
    """
    return [end for pair in ends for end in (*pair, math.nan)]
