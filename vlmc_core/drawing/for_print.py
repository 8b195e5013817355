"""A chart in Matplotlib, for print, as that needs no browser."""

from __future__ import annotations

import io
import math
import textwrap
import threading
import warnings
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Band, Bars, Chart, HeatMap, Label, Line, Mark, Panels, Points, Rule, Stripe
from vlmc_core.drawing.fonts import USUAL, Fonts, fonts_for
from vlmc_core.errors import one_of
from vlmc_core.escape import printable
from vlmc_core.result import FIGURE_FORMATS

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


# Each kind of mark in Matplotlib.

_POINTS = 0.6  # to a pixel of a page
_MAX_VECTORS = 2_000  # cells; a larger heat map is a picture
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
        edgecolor=palette.PAPER if max(n_rows, n_columns) <= HeatMap.MAX_APART else "none",
        linewidth=0.4,
        rasterized=cells.values.size > _MAX_VECTORS,
    )
    size = 8 if n_columns <= 12 else 5.5
    for row, labels in enumerate(cells.labels):
        for column, label in enumerate(labels):
            axes.text(column, row, printable(label), ha="center", va="center", size=size, in_layout=False)
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0, labelsize=9 if max(n_rows, n_columns) <= 12 else 7)
    if cells.key:
        axes.figure.colorbar(mesh, label=printable(cells.key).replace("\n", " "), extend="both", fraction=0.03)


_LETTERS = 14  # to an inch
_NOTE_LINE = 0.15  # inches
_PRINT_STYLE: Any = {
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "vlmc",
    "text.parse_math": False,  # a user's $ stays a dollar sign
    **dict.fromkeys(("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color"), palette.INK),
}
_matplotlib_lock = threading.Lock()  # its settings are global


def draw_chart(chart: Chart | Panels, format: str) -> bytes:
    """As "svg", "pdf" or "png"."""
    return print_figure(lambda figure: paint_chart(figure, chart), format, inches=chart.inches)


def print_figure(paint: Callable[[Figure], object], format: str, *, inches: tuple[float, float] = (6.5, 4)) -> bytes:
    """For a drawing that no `Chart` describes: let `paint` draw on an empty figure."""
    from matplotlib.text import Text

    one_of("figure format", format, FIGURE_FORMATS)
    figure, drawn = _print(paint, format, inches, Fonts())
    if format == "svg":  # its text stays text, and the program that shows it chooses the fonts
        return drawn
    fonts = fonts_for("".join(text.get_text() for text in figure.findobj(Text)))
    return drawn if fonts == Fonts() else _print(paint, format, inches, fonts)[1]


def _print(
    paint: Callable[[Figure], object], format: str, inches: tuple[float, float], fonts: Fonts
) -> tuple[Figure, bytes]:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    # Matplotlib embeds many Chinese and Japanese fonts wrongly as type 42. Type 3 holds the outlines of any font.
    fallback = {"font.family": [USUAL, *fonts.families], "pdf.fonttype": 3} if fonts.families else {}
    file, style = io.BytesIO(), _PRINT_STYLE | fallback
    note = textwrap.wrap(fonts.note, int(_LETTERS * inches[0]))
    height = inches[1] + _NOTE_LINE * len(note)
    with _matplotlib_lock, rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(figsize=(inches[0], height), layout="constrained")
        if note:
            figure.set_layout_engine("constrained", rect=(0, 1 - inches[1] / height, 1, inches[1] / height))
            figure.text(0.01, 0.005, "\n".join(note), size=7.5, va="bottom", color=palette.MUTED)
        paint(figure)
        figure.savefig(file, format=format, dpi=200, metadata={"Date": None} if format == "svg" else None)
    return figure, file.getvalue()


def paint_chart(figure: Figure, chart: Chart | Panels) -> None:
    if isinstance(chart, Panels):
        _paint_panels(figure, chart)
        return
    axes = figure.subplots()
    keys = _paint_axes(axes, chart, chart.inches[0])
    axes.set_title(printable(chart.title), fontsize=9)
    if keys:
        for across in range(_keys_across(chart, chart.inches[0]), 0, -1):
            legend = figure.legend(keys, list(map(printable, chart.names)), loc="outside upper center", ncols=across)
            if across == 1 or legend.get_window_extent().width <= figure.bbox.width:
                break
            legend.remove()


def paint_on_axes(axes: Axes, chart: Chart) -> None:
    """On the caller's own axes, and in the caller's style."""
    from matplotlib import rc_context

    inches = axes.bbox.width / axes.figure.dpi
    with _matplotlib_lock, rc_context({"text.parse_math": False}):
        keys = _paint_axes(axes, chart, inches + 1)
        across = _keys_across(chart, 0.8 * inches)
        if keys:
            place: dict[str, Any] = {"loc": "lower left", "bbox_to_anchor": (0, 1), "borderaxespad": 0.1}
            axes.legend(keys, list(map(printable, chart.names)), ncols=across, fontsize="small", frameon=False, **place)
        axes.set_title(printable(chart.title), pad=8 + 15 * math.ceil(len(keys) / across))
        # These labels would otherwise be made later, when a pair of dollar signs is mathematics again.
        for each in (axes, *axes.child_axes):
            for label in (*each.get_xticklabels(), *each.get_yticklabels(), each.xaxis.label, each.yaxis.label):
                label.set_parse_math(False)
        axes.title.set_parse_math(False)


def _paint_panels(figure: Figure, panels: Panels) -> None:
    if panels.title:
        figure.suptitle(printable(panels.title), x=0.01, ha="left", fontweight="bold")
    if panels.caption:
        caption = textwrap.fill(printable(panels.caption), int(17 * panels.inches[0]))
        figure.supxlabel(caption, x=0.01, ha="left", size=7.5, color=palette.MUTED)
    down, width = -(-len(panels.charts) // panels.across), panels.inches[0] / panels.across
    lines = [-(-len(chart.names) // _keys_across(chart, width)) for chart in panels.charts]
    for index, chart in enumerate(panels.charts):
        axes, first = figure.add_subplot(down, panels.across, index + 1), index - index % panels.across
        keys = _paint_axes(axes, chart, width)
        viewport = 8 + 12 * max(lines[first : first + panels.across])  # for the legends, so that titles are level
        axes.set_title(printable(chart.title), loc="left", fontsize=9.5, pad=viewport)
        if keys:
            axes.legend(
                keys,
                list(map(printable, chart.names)),
                fontsize=8,
                ncols=_keys_across(chart, width),
                loc="lower left",
                bbox_to_anchor=(0, 1),
                borderaxespad=0.1,
                borderpad=0.1,
                columnspacing=1,
                handletextpad=0.3,
            )


def _keys_across(chart: Chart, inches: float) -> int:
    widths, viewport = [len(name) + 6 for name in chart.names] or [1], int(_LETTERS * inches)
    return len(widths) if sum(widths) <= viewport else max(1, viewport // max(widths))


def _paint_axes(axes: Axes, chart: Chart, inches: float) -> list[Artist]:
    """Gives the legend's keys."""
    axes.set(xscale="log" if chart.x.log else "linear", yscale="log" if chart.y.log else "linear", axisbelow=True)
    keys = [paint_mark(axes, mark, 1 + index / len(chart.marks)) for index, mark in enumerate(chart.marks)]
    _set_axis(axes, "x", chart.axis("x"))
    _set_axis(axes, "y", chart.axis("y"))
    longest = max((len(line) for label in chart.x.labels for line in label.split("\n")), default=0)
    if chart.x.slanted or (longest + 1) * len(chart.x.labels) > _LETTERS * (inches - 1):
        for label in axes.get_xticklabels():
            label.set(rotation=45, ha="left" if chart.x.far_side else "right", rotation_mode="anchor")
    if chart.same_scale:
        axes.set_aspect("equal", "datalim")
    return [key for key in keys if key is not None]


def _set_axis(axes: Axes, which: Literal["x", "y"], axis: Axis) -> None:
    from matplotlib.ticker import FixedFormatter, FixedLocator, MaxNLocator, NullLocator

    drawn: Any = axes.xaxis if which == "x" else axes.yaxis
    drawn.set_label_text(printable(axis.title))
    drawn.set_minor_locator(NullLocator())
    if axis.numbers == "hidden":
        drawn.set_major_locator(NullLocator())
    elif axis.ticks is not None:
        drawn.set_major_locator(FixedLocator(list(axis.ticks)))
    elif not axis.log:
        drawn.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10], integer=axis.numbers == "whole"))
    if axis.labels:
        drawn.set_major_formatter(FixedFormatter(list(map(printable, axis.labels))))
    else:
        drawn.set_major_formatter(lambda value, _: _number(value, axis, drawn.get_majorticklocs()))
    if axis.limits:
        axes.set(**{f"{which}lim": axis.limits})
    elif axis.from_zero and not axis.log:
        axes.update_datalim([(0, 0)], updatex=which == "x", updatey=which == "y")
        axes.autoscale(axis=which)
    if axis.grid:
        drawn.grid(color=palette.LINE, alpha=0.25, linewidth=0.6)
    side: Any = "top" if which == "x" else "right"
    if axis.far_side:
        drawn.set_ticks_position(side)
        drawn.set_label_position(side)
    if axis.far_labels:
        far = axes.secondary_xaxis(side) if which == "x" else axes.secondary_yaxis(side)
        far.set_ticks(list(axis.ticks or ()), list(map(printable, axis.far_labels)))
        far.tick_params(length=0)
        far.spines[side].set_visible(False)


def _number(value: float, axis: Axis, ticks: Iterable[float]) -> str:
    """Evenly spaced ticks all have as many decimals as any of them needs."""
    factor, unit = (100, "%") if axis.numbers == "percent" else (1, "")
    alike = [value] if axis.log else ticks
    decimals = max(len(f"{factor * tick:.10f}".rstrip("0").partition(".")[2]) for tick in alike)
    return f"{round(factor * value, decimals) + 0.0:,.{decimals}f}{unit}".replace("-", "−")
