"""The bar charts of the experiments on perfect simulation, for the page and for print."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.drawing import palette
from vlmc_core.drawing.charts import page_chart, print_chart
from vlmc_core.escape import for_plotly, printable

if TYPE_CHECKING:
    import plotly.graph_objects as go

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


def page_bars(panels: Sequence[Bars], *, height: int = 280) -> list[go.Figure]:
    charts, top = [], _common_top(panels)
    for index, panel in enumerate(panels):
        chart = page_chart(x=panel.x, y=panel.y if top is None or index == 0 else "", height=height)
        places, names = list(range(len(panel.labels))), list(map(for_plotly, panel.labels))
        hover = {"customdata": names, "hovertemplate": "%{customdata}: %{y:.1%}"}
        chart.add_bar(x=places, y=panel.shares, marker_color=panel.color, name="sampled", showlegend=False, **hover)
        if panel.exact is not None:
            marker = {
                "symbol": "diamond",
                "size": 10 if len(places) <= 8 else 7,
                "color": palette.PAPER,
                "line": {"color": palette.INK, "width": 2},
            }
            chart.add_scatter(x=places, y=panel.exact, mode="markers", marker=marker, name=_EXACT, **hover)
        chart.update_xaxes(tickvals=panel.ticks(), ticktext=[names[tick] for tick in panel.ticks()])
        chart.update_yaxes(tickformat="~%", range=None if top is None else [0, top])
        chart.update_layout(
            title={"text": for_plotly(panel.title), "font": {"size": 15}, "x": 0, "y": 0.98, "yanchor": "top"},
            margin={"t": 36},
            legend={"x": 1, "xanchor": "right", "y": 1, "yanchor": "top", "bgcolor": "rgba(0,0,0,0)"},
            showlegend=index == 0,
            bargap=0.15,
        )
        charts.append(chart)
    return charts


def print_bars(panels: Sequence[Bars], format: str) -> bytes:
    def paint(figure: Any) -> None:
        top = _common_top(panels)
        all_axes = figure.subplots(1, len(panels), squeeze=False, sharey=top is not None)[0]
        for index, (axes, panel) in enumerate(zip(all_axes, panels, strict=True)):
            axes.bar(range(len(panel.labels)), panel.shares, color=panel.color)
            names = [printable(panel.labels[tick]) for tick in panel.ticks()]
            axes.set_xticks(panel.ticks(), names, rotation=90 if len("".join(names)) > 24 else 0)
            axes.set(xlabel=panel.x, ylabel=panel.y if top is None or index == 0 else "", ylim=(0, top))
            axes.set_title(panel.title, loc="left", size=9)
            axes.yaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%")
            if panel.exact is not None:
                axes.plot(panel.exact, "D", mfc=palette.PAPER, mec=palette.INK, ms=5, label=_EXACT)
                if index == 0:
                    axes.legend()

    return print_chart(paint, format, inches=(max(2.6 * len(panels), 4), 2.8))
