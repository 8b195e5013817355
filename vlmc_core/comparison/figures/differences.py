"""The forest plot of differences, and one difference document by document."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats
from vlmc_core.comparison.permutation import LEVEL
from vlmc_core.comparison.verdict import p_text
from vlmc_core.drawing import palette
from vlmc_core.drawing.charts import page_chart, print_chart
from vlmc_core.escape import for_plotly, printable
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    import plotly.graph_objects as go
    from matplotlib.figure import Figure

    from vlmc_core.comparison.differences import Difference, Differences

FOREST_ROWS = 12
_PASSES = {True: f"passes the test at {LEVEL:.0%}", False: "may be chance"}
_COLORS = {True: palette.SPECIFIC, False: palette.LINE}


def _label(table: Differences, row: Difference) -> str:
    names = table.transitions.units.corpora
    return shorten(table.label(row), 34) + (f" ({shorten(names[row.corpus], 14)})" if len(names) > 2 else "")


def _axis(table: Differences) -> str:
    names = [shorten(name, 20) for name in table.transitions.units.corpora]
    return f"{' − '.join(names) if len(names) == 2 else 'That corpus − the others'}, in percentage points"


def forest_chart(table: Differences, chosen: int = 0) -> go.Figure:
    """The page of rows that holds the chosen one, which is shaded."""
    first = chosen - chosen % FOREST_ROWS
    rows = dict(enumerate(table.rows[first : first + FOREST_ROWS], first))
    figure = page_chart(x=for_plotly(_axis(table)), height=388)
    for passes, name in _PASSES.items():
        own = {rank: row for rank, row in rows.items() if (row.p_value <= LEVEL) == passes}
        ends = [(100 * end, rank) for rank, row in own.items() for end in (*(row.interval or ()), np.nan)]
        line = {"color": _COLORS[passes], "width": 2}
        x, y = [end for end, _ in ends], [rank for _, rank in ends]
        figure.add_scatter(x=x, y=y, mode="lines", line=line, hoverinfo="skip", showlegend=False)
        figure.add_scatter(
            x=[100 * row.effect for row in own.values()],
            y=list(own),
            text=[for_plotly(f"{table.label(row)}, {p_text(row.p_value)}") for row in own.values()],
            hovertemplate="%{text}<br>%{x:.1f} points<extra></extra>",
            mode="markers",
            marker={"symbol": "square" if passes else "circle-open", "size": 10, "color": line["color"], "line": line},
            name=name,
        )
    labels = [for_plotly(_label(table, row)) for row in rows.values()]
    reach = [0.0, *(100 * end for row in rows.values() for end in (row.effect, *(row.interval or ())))]
    low, high, pad = min(reach), max(reach), 0.05 * (max(reach) - min(reach)) or 1.0
    band = {"xref": "paper", "x0": 0, "x1": 1, "y0": chosen - 0.5, "y1": chosen + 0.5, "line": {"width": 0}}
    return figure.update_layout(
        xaxis={"zeroline": True, "zerolinecolor": palette.LINE, "range": [low - pad, high + pad], "fixedrange": True},
        yaxis={
            "tickvals": list(rows),
            "ticktext": labels,
            "range": [first + len(rows) - 0.5, first - 0.5],
            **dict.fromkeys(("showgrid", "zeroline"), False),
            "fixedrange": True,
        },
        shapes=[{**band, "type": "rect", "fillcolor": palette.ACCENT, "opacity": 0.14, "layer": "below"}],
        showlegend=True,
    )


def draw_forest(table: Differences, format: str) -> bytes:
    rows = table.rows[: 2 * FOREST_ROWS]

    def paint(figure: Figure) -> None:
        axes = figure.subplots()
        axes.axvline(0, color=palette.LINE, linewidth=0.8)
        for passes, name in _PASSES.items():
            own = {rank: row for rank, row in enumerate(rows) if (row.p_value <= LEVEL) == passes}
            color = palette.INK if passes else palette.MUTED
            for rank, row in own.items():
                if row.interval is not None:
                    axes.hlines(rank, 100 * row.interval[0], 100 * row.interval[1], color, linewidth=1.2)
            if own:
                look = {"marker": "s" if passes else "o", "facecolor": color if passes else palette.PAPER}
                effects = [100 * row.effect for row in own.values()]
                axes.scatter(effects, list(own), 28, edgecolor=color, zorder=3, label=name, **look)  # type: ignore[arg-type]
        axes.set_yticks(range(len(rows)), [printable(_label(table, row)) for row in rows])
        axes.set(xlabel=printable(_axis(table)) + ", with 95% interval", ylim=(max(len(rows), 1) - 0.4, -0.6))
        axes.set_ylabel("Context → next symbol")
        right = axes.secondary_yaxis("right")
        right.set_yticks(range(len(rows)), [p_text(row.p_value) for row in rows])
        right.tick_params(length=0)
        right.spines["right"].set_visible(False)
        if rows:
            figure.legend(loc="outside upper center", ncols=2)

    return print_chart(paint, format, inches=(6.5, 1.3 + 0.2 * max(len(rows), 4)))


class _Strip(NamedTuple):
    """One corpus's documents, of those that have the context."""

    corpus: str
    style: palette.CorpusStyle
    names: list[str]
    shares: Floats  # in percent
    heights: Floats
    sizes: Floats  # diameters, in points
    overall: float | None


def _strips(table: Differences, row: Difference, slots: Sequence[int]) -> list[_Strip]:
    units = table.transitions.units
    counts, totals = table.transitions.counts[:, row.transition], table.transitions.totals[:, row.transition]
    largest = 13 if max(units.sizes) <= 100 else 8
    strips = []
    for index, (name, overall) in enumerate(zip(units.corpora, row.probabilities, strict=True)):
        own = np.flatnonzero((units.corpus == index) & (totals > 0))
        jitter = (np.arange(len(own)) * 0.618 + 0.5) % 1 - 0.5  # steps of the golden ratio spread dots evenly
        strips.append(
            _Strip(
                corpus=shorten(name, 20),
                style=palette.corpus_style(slots[index] if slots else index),
                names=[f"{shorten(units.names[unit], 60)}: {counts[unit]:,} of {totals[unit]:,}" for unit in own],
                shares=100 * counts[own] / totals[own],
                heights=index + 0.56 * jitter,
                sizes=np.maximum(largest * np.sqrt(totals[own] / totals.max()), 4),
                overall=None if overall is None else 100 * overall,
            )
        )
    return strips


def _dots_axis(table: Differences, row: Difference) -> str:
    return f"{shorten(table.label(row), 40)}, in % of the context's occurrences"


def dots_chart(table: Differences, row: Difference, slots: Sequence[int] = ()) -> go.Figure:
    strips = _strips(table, row, slots)
    figure = page_chart(x=for_plotly(_dots_axis(table, row)), height=90 + max(150, 42 * len(strips)))
    for index, strip in enumerate(strips):
        color = strip.style.color
        figure.add_scatter(
            x=strip.shares,
            y=strip.heights,
            text=list(map(for_plotly, strip.names)),
            hovertemplate="%{text}<extra></extra>",
            mode="markers",
            marker={"symbol": strip.style.plotly_marker, "color": color, "size": strip.sizes, "opacity": 0.65},
        )
        if strip.overall is not None:
            line, ends = {"color": color, "width": 3}, [index - 0.42, index + 0.42]
            figure.add_scatter(x=[strip.overall] * 2, y=ends, mode="lines", line=line, hoverinfo="skip")
    ticks = {"tickvals": list(range(len(strips))), "ticktext": [for_plotly(strip.corpus) for strip in strips]}
    yaxis = {**ticks, "range": [len(strips) - 0.5, -0.5], "showgrid": False, "zeroline": False, "fixedrange": True}
    return figure.update_layout(yaxis=yaxis, xaxis={"showgrid": True}, showlegend=False, margin={"t": 4})


def draw_dots(table: Differences, row: Difference, slots: Sequence[int], format: str) -> bytes:
    strips = _strips(table, row, slots)

    def paint(figure: Figure) -> None:
        axes = figure.subplots()
        for index, strip in enumerate(strips):
            color, marker = strip.style.color, strip.style.matplotlib_marker
            axes.scatter(strip.shares, strip.heights, 0.4 * strip.sizes**2, color, marker=marker, alpha=0.6, lw=0)
            if strip.overall is not None:
                axes.vlines(strip.overall, index - 0.42, index + 0.42, palette.INK, linewidth=1.6)
        axes.set_yticks(range(len(strips)), [printable(strip.corpus) for strip in strips])
        axes.set(xlabel=printable(_dots_axis(table, row)), ylim=(len(strips) - 0.5, -0.5))

    return print_chart(paint, format, inches=(6.5, 0.8 + max(1.4, 0.42 * len(strips))))
