"""A study's figure, for print: the paper's numbers beside ours."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING, Any

from vlmc_core.drawing import palette
from vlmc_core.drawing.charts import print_chart
from vlmc_core.study.series import Plot, figure_key, plots, tick_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from vlmc_core.study.study import Reproduction


def draw_study(result: Reproduction, format: str) -> bytes:
    drawn = plots(result.panels, result.rows)
    across = min(max(len(drawn), 1), 2)
    down = max(-(-len(drawn) // across), 1)
    inches = (9.5 if across == 2 else 6.5, 0.8 + 3.1 * down)

    def paint(figure: Figure) -> None:
        figure.suptitle(result.study.title, x=0.01, ha="left", fontweight="bold")
        caption = f"{figure_key(result.rows)} {result.conditions()} {result.study.citation}"
        figure.supxlabel(textwrap.fill(caption, int(17 * inches[0])), x=0.01, ha="left", size=7.5, color=palette.MUTED)
        for index, plot in enumerate(drawn):
            _paint_plot(figure.add_subplot(down, across, index + 1), plot)

    return print_chart(paint, format, inches=inches)


def _paint_plot(axes: Axes, plot: Plot) -> None:
    from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, PercentFormatter

    panel, turn = plot.panel, -1 if plot.lines else 1  # a dot plot has its values along x
    for series in plot.series:
        style: dict[str, Any] = {"color": series.style.color, "marker": series.style.matplotlib_marker}
        bars: dict[str, Any] = {"xerr": series.errors, "ls": "none"} if plot.lines else {"yerr": series.errors}
        x, y = (series.places, series.ours)[::turn]
        axes.errorbar(x, y, label=series.name or "ours", ms=4, lw=1, **bars, **style)
        axes.plot(*series.reference("paper")[::turn], ls="none", ms=8.5, mfc="none", mew=0.9, **style)
        axes.plot(*series.reference("exact")[::turn], "|" if plot.lines else "_", ms=14, color=series.style.color)
        for place, row in zip(series.places, series.rows, strict=True):
            if plot.lines and row.paper is not None:
                axes.plot([row.ours, row.paper], [place, place], ":", lw=0.7, color=series.style.color)
    values = axes.xaxis if plot.lines else axes.yaxis
    value_axis = "x" if plot.lines else "y"
    if panel.log_y:
        axes.set(**{f"{value_axis}scale": "log"})
        values.set_major_locator(LogLocator(subs=(1, 2, 5) if plot.narrow else (1,)))
        values.set_major_formatter(FuncFormatter(lambda value, _: tick_label(value)))
        values.set_minor_formatter(NullFormatter())
    elif plot.unit == "yes/no":
        values.set_ticks([0, 1], ["no", "yes"])
    else:
        top = float(plot.unit == "share")
        axes.locator_params(axis="x" if plot.lines else "y", nbins=6)
        axes.update_datalim([(0, 0), (top, top)], updatex=bool(plot.lines), updatey=not plot.lines)
        axes.autoscale_view()
    if plot.unit == "share":
        values.set_major_formatter(PercentFormatter(1, decimals=0))
    values.set_label_text(panel.y)
    values.grid(color=palette.LINE, alpha=0.25, lw=0.6)
    if plot.lines:
        axes.set_yticks(range(len(plot.lines)), plot.lines)
        for line in range(0, len(plot.lines), 2):
            axes.axhspan(line - 0.5, line + 0.5, color=palette.LINE, alpha=0.1, lw=0)
        axes.set_ylim(len(plot.lines) - 0.5, -0.5)
    else:
        axes.set(xlabel=panel.x, xscale="log" if panel.log_x else "linear")
        if plot.ticks:
            axes.set_xticks(plot.ticks, list(map(tick_label, plot.ticks)))
            axes.set_xticks([], minor=True)
    across = max(1, 66 // max(len(series.name) + 4 for series in plot.series))
    axes.set_title(plot.title, loc="left", fontsize=9.5, pad=8 + 12 * -(-len(plot.series) // across))
    tight: dict[str, Any] = {"borderaxespad": 0.1, "borderpad": 0.1, "columnspacing": 1, "handletextpad": 0.3}
    axes.legend(fontsize=8, ncols=across, loc="lower left", bbox_to_anchor=(0, 1), **tight)
