"""Each kind of mark in Matplotlib."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.drawing import palette
from vlmc_core.drawing.marks import Band, Bars, HeatMap, Label, Line, Mark, Points, Rule, Stripe
from vlmc_core.escape import printable

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

_POINTS = 0.6  # to a pixel of a page
_MOST_VECTORS = 2_000  # cells; a larger heat map is a picture
_DASHES = {"solid": "-", "dash": "--", "dot": ":"}
_MARKERS: dict[palette.Shape, str] = {
    "circle": "o",
    "square": "s",
    "diamond": "D",
    "star": "*",
    "cross": "P",
    "x": "X",
    "triangle-up": "^",
    "triangle-down": "v",
    "triangle-left": "<",
    "triangle-right": ">",
    "dash": "_",
    "tick": "|",
}


def paint_mark(axes: Axes, mark: Mark, layer: float) -> Artist | None:
    """Gives its key for the legend, if it has a name."""
    key: Any
    match mark:
        case Line():
            style = "steps-post" if mark.steps else "default"
            (key,) = axes.plot(mark.x, mark.y, drawstyle=style, solid_capstyle="butt", zorder=layer, **_stroke(mark))
        case Band():
            key = axes.fill_between(mark.x, mark.low, mark.high, color=mark.color, alpha=0.2, lw=0, zorder=layer)
        case Points():
            key = _points(axes, mark, layer)
        case Bars():
            key = _bars(axes, mark, layer)
        case Rule():
            key = _rule(axes, mark, layer)
        case HeatMap():
            _heat_map(axes, mark)
            return None
        case Stripe():
            span = axes.axvspan if mark.axis == "x" else axes.axhspan
            span(mark.low, mark.high, color=mark.color, alpha=mark.opacity, lw=0, zorder=0)
            return None
        case Label():
            thread = {"arrowstyle": "-", "color": palette.LINE, "lw": 0.7} if mark.drop else None
            _write(axes, mark.text, (mark.x, mark.y), (0, -_POINTS * mark.drop), va="center", arrowprops=thread)
            return None
    return key if mark.name else None


def _write(axes: Axes, text: str, at: tuple[float, float], offset: tuple[float, float], **options: Any) -> None:
    options = {"ha": "center", "va": "bottom", "size": 8, **options}
    axes.annotate(printable(text), at, offset, textcoords="offset points", **options)


def _stroke(mark: Line | Rule) -> dict[str, Any]:
    return {"color": mark.color, "linewidth": _POINTS * mark.width, "linestyle": _DASHES[mark.dash]}


def _points(axes: Axes, points: Points, layer: float) -> Artist:
    from matplotlib.lines import Line2D

    x, y, sizes = np.asarray(points.x, float), np.asarray(points.y, float), _POINTS * np.asarray(points.size)
    stroke: dict[str, Any] = {"color": points.color, "linewidth": 1, "zorder": layer}
    if points.joined:
        axes.plot(x, y, **stroke)
    for lines, places, intervals in ((axes.hlines, y, points.x_intervals), (axes.vlines, x, points.y_intervals)):
        if intervals:
            low, high = np.transpose(intervals)
            lines(places, low, high, **stroke)
    marker, bare = _MARKERS[points.shape], points.shape in ("dash", "tick")
    fill, edge = "none" if points.hollow and not bare else points.color, points.outline or points.color
    width = 1 if points.hollow or points.outline or bare else 0
    look: dict[str, Any] = {"marker": marker, "alpha": points.opacity, "zorder": layer + 0.001}
    axes.scatter(x, y, sizes**2, facecolor=fill, edgecolor=None if bare else edge, linewidth=width, **look)
    for across, up, label in zip(x, y, points.labels, strict=False):
        _write(axes, label, (across, up), (0, 4))
    size = min(float(sizes.min()), 7) if sizes.size else 5
    look.update(color=points.color, linewidth=int(points.joined))
    return Line2D([], [], markersize=size, markerfacecolor=fill, markeredgecolor=edge, markeredgewidth=width, **look)


def _bars(axes: Axes, bars: Bars, layer: float) -> Artist:
    from matplotlib.patches import Patch

    look: dict[str, Any] = {"alpha": bars.opacity, "hatch": 3 * bars.hatch, "edgecolor": palette.PAPER, "linewidth": 0}
    axes.bar(bars.x, bars.y, bars.width, color=list(bars.colors) or bars.color, zorder=layer, **look)
    for across, up, label in zip(bars.x, bars.y, bars.labels, strict=False):
        _write(axes, label, (across, up), (0, 2))
    return Patch(facecolor=bars.color, **look)


def _rule(axes: Axes, rule: Rule, layer: float) -> Artist:
    if rule.label and rule.axis == "x":
        sides = {"low": (-3, -2, "right", "top"), "high": (3, -2, "left", "top"), "end": (0, 2, "center", "bottom")}
        right, up, ha, va = sides[rule.side]
        _write(axes, rule.label, (rule.at, 1), (right, up), xycoords=("data", "axes fraction"), ha=ha, va=va)
    elif rule.label:
        sides = {"low": (3, -3, "left", "top"), "high": (3, 2, "left", "bottom"), "end": (-3, 2, "right", "bottom")}
        right, up, ha, va = sides[rule.side]
        at = (int(rule.side == "end"), rule.at)
        _write(axes, rule.label, at, (right, up), xycoords=("axes fraction", "data"), ha=ha, va=va)
    return (axes.axvline if rule.axis == "x" else axes.axhline)(rule.at, zorder=layer, **_stroke(rule))


def _heat_map(axes: Axes, cells: HeatMap) -> None:
    from matplotlib.colors import LinearSegmentedColormap

    n_rows, n_columns = cells.values.shape
    mesh = axes.pcolormesh(
        np.arange(n_columns + 1) - 0.5,
        np.arange(n_rows + 1) - 0.5,
        cells.values,
        cmap=LinearSegmentedColormap.from_list("", list(cells.colors)),
        vmin=cells.limits[0],
        vmax=cells.limits[1],
        edgecolor=palette.PAPER if max(n_rows, n_columns) <= HeatMap.MOST_APART else "none",
        linewidth=0.4,
        rasterized=cells.values.size > _MOST_VECTORS,
    )
    size = 8 if n_columns <= 12 else 5.5
    for row, labels in enumerate(cells.labels):
        for column, label in enumerate(labels):
            axes.text(column, row, printable(label), ha="center", va="center", size=size, in_layout=False)
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0, labelsize=9 if max(n_rows, n_columns) <= 12 else 7)
    if cells.key:
        axes.figure.colorbar(mesh, label=printable(cells.key).replace("\n", " "), extend="both", fraction=0.03)
