"""A chart, described once. `for_page.to_plotly` and `for_print.draw_chart` render it, and escape its text."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Floats
from vlmc_core.drawing import palette

# What a chart can show. Text is plain, with a newline for a break, and sizes are pixels on a page.

Values = Sequence[float] | NDArray[Any]
Dash = Literal["solid", "dash", "dot"]
Hatch = Literal["", "/", ".", "x"]


@dataclass(frozen=True, eq=False, kw_only=True)
class _Series:
    name: str = ""  # a mark with a name is in the legend
    color: str = palette.ACCENT
    hover: Sequence[str] = ()  # for each point
    group: str = ""  # a click on the legend hides a whole group


@dataclass(frozen=True, eq=False)
class Line(_Series):
    """A NaN breaks it. With `steps`, each value holds until the next."""

    x: Values
    y: Values
    width: float = 2
    dash: Dash = "solid"
    steps: bool = False


@dataclass(frozen=True, eq=False)
class Band(_Series):
    """The area between two curves."""

    x: Values
    low: Values
    high: Values


@dataclass(frozen=True, eq=False)
class Points(_Series):
    """With a name and no points, it is only a key in the legend."""

    x: Values
    y: Values
    shape: palette.Shape = "circle"
    size: float | Values = 8  # the diameter
    hollow: bool = False
    outline: str = ""  # a colour
    opacity: float = 1
    joined: bool = False
    labels: Sequence[str] = ()  # above the points
    x_intervals: Sequence[tuple[float, float]] = ()  # each point's low and high, or two NaNs
    y_intervals: Sequence[tuple[float, float]] = ()
    ids: Sequence[int] = ()  # what a click on each point gives the page, as its "customdata"


@dataclass(frozen=True, eq=False)
class Bars(_Series):
    """Upright from zero, and centred on `x`."""

    x: Values
    y: Values
    width: float = 0.85  # along the axis
    colors: Sequence[str] = ()  # for each bar, in place of `color`
    opacity: float = 1
    hatch: Hatch = ""
    labels: Sequence[str] = ()  # above the bars


@dataclass(frozen=True, eq=False)
class HeatMap:
    """Row i and column j lie at y = i and x = j. A NaN is left blank."""

    MAX_APART: ClassVar[int] = 45  # rows or columns with gaps between them

    values: Floats
    limits: tuple[float, float]
    colors: Sequence[str] = palette.SHADES  # spread evenly over the limits; ink must be legible on each
    labels: Sequence[Sequence[str]] = ()
    hover: Sequence[Sequence[str]] = ()
    key: str = ""  # the title of a colour bar, if there is to be one


@dataclass(frozen=True, eq=False)
class Rule:
    """A line right across the chart, at one value of an axis."""

    axis: Literal["x", "y"]
    at: float
    label: str = ""
    side: Literal["low", "high", "end"] = "high"  # the label is towards lower or higher values, or at the far end
    name: str = ""
    color: str = palette.LINE
    width: float = 1.5
    dash: Dash = "dot"


@dataclass(frozen=True, eq=False)
class Stripe:
    """A shade right across the chart, behind the other marks."""

    axis: Literal["x", "y"]
    low: float
    high: float
    color: str = palette.LINE
    opacity: float = 0.1


@dataclass(frozen=True, eq=False)
class Label:
    """Text at a point, or `drop` pixels under it on a thread."""

    x: float
    y: float
    text: str
    drop: float = 0


Mark = Line | Band | Points | Bars | HeatMap | Rule | Stripe | Label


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
    steps = next(steps for limit, steps in _LOG_STEPS if high / low < limit)
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    return [float(f"{step}e{power}") for power in powers for step in steps]


def segments(ends: Iterable[tuple[float, float]]) -> list[float]:
    """One coordinate of a `Line` that is made of separate strokes.

    >>> segments([(1, 2), (5, 6)])
    [1, 2, nan, 5, 6, nan]
    """
    return [end for pair in ends for end in (*pair, math.nan)]
