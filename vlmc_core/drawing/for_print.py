"""A chart in Matplotlib, for print, as that needs no browser."""

from __future__ import annotations

import io
import textwrap
import threading
import warnings
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, Literal

from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Chart, Panels
from vlmc_core.drawing.print_marks import paint_mark
from vlmc_core.errors import one_of
from vlmc_core.escape import printable
from vlmc_core.result import FIGURE_FORMATS

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LETTERS = 14  # to an inch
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
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    one_of("figure format", format, FIGURE_FORMATS)
    file = io.BytesIO()
    with _matplotlib_lock, rc_context(_PRINT_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=inches, layout="constrained")
        paint(figure)
        figure.savefig(file, format=format, dpi=200, metadata={"Date": None} if format == "svg" else None)
    return file.getvalue()


def paint_chart(figure: Figure, chart: Chart | Panels) -> None:
    if isinstance(chart, Panels):
        _paint_panels(figure, chart)
        return
    axes = figure.subplots()
    keys = _paint_axes(axes, chart, chart.inches[0])
    axes.set_title(printable(chart.title), fontsize=9)
    if keys:
        across = _keys_across(chart, chart.inches[0])
        figure.legend(keys, list(map(printable, chart.names)), loc="outside upper center", ncols=across)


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
        room = 8 + 12 * max(lines[first : first + panels.across])  # for the legends, so that titles are level
        axes.set_title(printable(chart.title), loc="left", fontsize=9.5, pad=room)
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
    widths, room = [len(name) + 6 for name in chart.names] or [1], int(_LETTERS * inches)
    return len(widths) if sum(widths) <= room else max(1, room // max(widths))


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
