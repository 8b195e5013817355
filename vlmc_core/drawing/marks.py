"""What a chart can show. Text is plain, with a newline for a break, and sizes are pixels on a page."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

from numpy.typing import NDArray

from vlmc_core.arrays import Floats
from vlmc_core.drawing import palette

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

    MOST_APART: ClassVar[int] = 45  # rows or columns with gaps between them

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
