"""A panel of a study, for a page: the paper's numbers beside ours."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from vlmc_core.drawing import palette
from vlmc_core.drawing.charts import page_chart
from vlmc_core.study.series import Plot, Series, tick_label

if TYPE_CHECKING:
    import plotly.graph_objects as go


def study_chart(plot: Plot, *, height: int = 330) -> go.Figure:
    panel = plot.panel
    chart = page_chart(x=panel.y if plot.lines else panel.x, y="" if plot.lines else panel.y, height=height)
    for series in plot.series:
        _add_series(chart, plot, series)
    for field, name, symbol in (("paper", "paper", "circle-open"), ("exact", "exact", "line-ew-open")):
        if any(series.reference(field)[0] for series in plot.series):
            marker = {"symbol": symbol, "size": 11, "color": palette.LINE, "line": {"width": 2}}
            chart.add_scatter(x=[None], y=[None], mode="markers", name=name, marker=marker)
    values: dict[str, Any] = (
        {"type": "log", "dtick": "D2" if plot.narrow else 1} if panel.log_y else {"rangemode": "tozero"}
    )
    if plot.unit == "share":
        values.update(tickformat=".0%", range=None if panel.log_y else [-0.04, 1.04])
    elif plot.unit == "yes/no":
        values.update(tickvals=[0, 1], ticktext=["no", "yes"])
    else:
        values["tickformat"] = ",~f"
    if plot.lines:
        down = {
            "tickvals": list(range(len(plot.lines))),
            "ticktext": plot.lines,
            "range": [len(plot.lines) - 0.5, -0.5],
        }
        for line in range(0, len(plot.lines), 2):  # bands keep the marks of one line together
            chart.add_hrect(line - 0.5, line + 0.5, fillcolor=palette.LINE, opacity=0.1, line_width=0, layer="below")
        chart.update_layout(xaxis={**values, "showgrid": True}, yaxis={**down, "zeroline": False, "showgrid": False})
    else:
        ticks = {"tickvals": plot.ticks, "ticktext": list(map(tick_label, plot.ticks))} if plot.ticks else {}
        chart.update_layout(xaxis={"type": "log" if panel.log_x else "linear", **ticks}, yaxis=values)
    return chart.update_layout(showlegend=True)


def _add_series(chart: go.Figure, plot: Plot, series: Series) -> None:
    place, value = ("y", "x") if plot.lines else ("x", "y")
    color, symbol = series.style.color, series.style.plotly_marker
    common = {"legendgroup": series.name, "hoverinfo": "text"}
    for field, mark in (("paper", f"{symbol}-open"), ("exact", f"line-{'ns' if plot.lines else 'ew'}-open")):
        places, values = series.reference(field)
        chart.add_scatter(
            **{place: places, value: values},
            mode="markers",
            marker={"symbol": mark, "size": 14 if field == "paper" else 22, "color": color, "line": {"width": 1.6}},
            text=[f"{field}: {series.rows[0].show(number)}" for number in values],
            showlegend=False,
            **common,
        )
    if plot.lines:  # a thread from ours to the paper's shows which two belong together
        pairs = [(at, row) for at, row in zip(series.places, series.rows, strict=True) if row.paper is not None]
        x = [end for _, row in pairs for end in (row.ours, row.paper, None)]
        y = [end for at, _ in pairs for end in (at, at, None)]
        line = {"color": color, "width": 1, "dash": "dot"}
        chart.add_scatter(
            x=x, y=y, mode="lines", line=line, showlegend=False, legendgroup=series.name, hoverinfo="skip"
        )
    chart.add_scatter(
        **{
            place: series.places,
            value: series.ours,
            f"error_{value}": {"array": series.errors, "thickness": 1.4, "width": 0},
        },
        name=series.name or "ours",
        mode="markers" if plot.lines else "lines+markers",
        marker={"symbol": symbol, "size": 8, "color": color},
        line={"color": color, "width": 1.6},
        text=[f"{row.label}<br>{row.show(row.ours)} ({row.verdict})" for row in series.rows],
        **common,
    )
