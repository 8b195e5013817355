"""A chart in Plotly, for a page. It sets no text or background colour, so that it follows the page's theme."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Band, Bars, Chart, HeatMap, Label, Line, Points, Rule, Stripe, Values
from vlmc_core.escape import for_plotly

if TYPE_CHECKING:
    import plotly.graph_objects as go

_Options = dict[str, Any]  # any of Plotly's attributes
_SYMBOLS = {"dash": "line-ew", "tick": "line-ns"}  # the other shapes have Plotly's names
_FORMATS = {"plain": ",~f", "whole": ",d", "percent": "~%", "hidden": ""}


def to_plotly(chart: Chart) -> go.Figure:
    import plotly.graph_objects as go

    return go.Figure(plotly_spec(chart))


def plotly_spec(chart: Chart) -> _Options:
    """As Plotly would write it. Each line, band, set of points or bars, and heat map is one trace, in their order."""
    traces, shapes, notes = [], [], []
    for mark in chart.marks:
        match mark:
            case Line():
                traces.append(_line(mark))
            case Band():
                traces.append(_band(mark))
            case Points():
                traces.append(_points(mark))
            case Bars():
                traces.append(_bars(mark))
            case HeatMap():
                traces.append(_heat_map(mark))
            case Stripe():
                look = {"fillcolor": mark.color, "opacity": mark.opacity, "line": {"width": 0}, "layer": "below"}
                shapes.append({"type": "rect", **_across(mark.axis, mark.low, mark.high), **look})
            case Rule():
                look = {"line": _stroke(mark), "name": _text(mark.name), "showlegend": bool(mark.name)}
                shapes.append({"type": "line", **_across(mark.axis, mark.at, mark.at), **look})
                if mark.label:
                    notes.append(_rule_label(mark, chart))
            case Label():
                thread = {"showarrow": bool(mark.drop), "ax": 0, "ay": mark.drop, "arrowcolor": palette.LINE}
                place = {"x": _place(mark.x, chart.x), "y": _place(mark.y, chart.y)}
                notes.append({**place, "text": _text(mark.text), "arrowwidth": 1, **thread})
    layout = {**_layout(chart), "shapes": shapes, "annotations": notes}
    for which, axis, side in (("x", chart.x, "top"), ("y", chart.y, "right")):
        if axis.far_labels:
            far = {"overlaying": which, "matches": which, "side": side, "ticktext": _texts(axis.far_labels)}
            layout[f"{which}axis2"] = {**layout[f"{which}axis"], **far, "title": None}
            traces.append({"type": "scatter", f"{which}axis": f"{which}2", "showlegend": False})  # or it is not drawn
    return {"data": list(map(_given, traces)), "layout": _given(layout)}


def _given(options: _Options) -> _Options:
    """Without the attributes that are left to Plotly."""
    kept = {}
    for name, value in options.items():
        if isinstance(value, dict):
            value = _given(value) or None
        elif name in ("shapes", "annotations"):
            value = list(map(_given, value)) or None
        if value is not None:
            kept[name] = value
    return kept


def _text(text: str) -> str:
    return for_plotly(text).replace("\n", "<br>")


def _texts(texts: Sequence[str]) -> list[str] | None:
    return list(map(_text, texts)) or None


def _place(value: float, axis: Axis) -> float:
    """Ranges and annotations on a logarithmic axis are in powers of ten."""
    return math.log10(value) if axis.log else value


def _layout(chart: Chart) -> _Options:
    headed = chart.names or any(isinstance(mark, Rule) and mark.side == "end" for mark in chart.marks)
    layout: _Options = {
        "height": chart.height,
        "margin": {"l": 8, "r": 8, "t": 36 if chart.title else 28 if headed else 6, "b": 8},
        "xaxis": _axis(chart.axis("x"), "top", chart),
        "yaxis": _axis(chart.axis("y"), "right", chart),
        "showlegend": bool(chart.names),
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"},
        "barmode": "overlay",
    }
    if chart.title:
        layout["title"] = {"text": _text(chart.title), "font": {"size": 15}, "x": 0, "y": 0.98, "yanchor": "top"}
        layout["legend"].update(x=1, xanchor="right", y=1, yanchor="top", bgcolor="rgba(0,0,0,0)")
    if chart.same_scale:
        layout["yaxis"]["scaleanchor"] = "x"
    if chart.large_type:
        layout["font"] = layout["legend"]["font"] = {"size": 13}
    if not chart.zoom:
        layout["dragmode"] = False
    return layout


def _axis(axis: Axis, far_side: str, chart: Chart) -> _Options:
    options: _Options = {
        "title": {"text": _text(axis.title), "standoff": 6 if chart.large_type else 12},
        "type": "log" if axis.log else "linear",
        "range": axis.limits and [_place(end, axis) for end in axis.limits],
        "rangemode": "tozero" if axis.from_zero else None,
        "tickvals": None if axis.ticks is None else list(axis.ticks),
        "ticktext": _texts(axis.labels),
        "tickformat": _FORMATS[axis.numbers],
        "showticklabels": axis.numbers != "hidden",
        "tickangle": -40 if axis.slanted else None,
        "side": far_side if axis.far_side else None,
        "showgrid": axis.grid,
        "zeroline": axis.grid,
        "fixedrange": not chart.zoom,
        "automargin": True,
    }
    if chart.large_type:
        options["tickfont"], options["title"]["font"] = {"size": 13}, {"size": 14}
    return options


def _series(mark: Line | Band | Points | Bars, x: Values, y: Values) -> _Options:
    return {
        "type": "scatter",
        "x": np.asarray(x, float).tolist() or [None],  # an empty trace would have no key in the legend
        "y": np.asarray(y, float).tolist() or [None],
        "name": _text(mark.name),
        "showlegend": bool(mark.name),
        "legendgroup": _text(mark.group),
        "hovertext": _texts(mark.hover),
        "hoverinfo": "text" if mark.hover else "skip",
    }


def _stroke(mark: Line | Rule) -> _Options:
    return {"color": mark.color, "width": mark.width, "dash": mark.dash}


def _line(line: Line) -> _Options:
    stroke = {**_stroke(line), "shape": "hv" if line.steps else "linear"}
    return {**_series(line, line.x, line.y), "mode": "lines", "line": stroke}


def _band(band: Band) -> _Options:
    envelope = _series(band, [*band.x, *band.x[::-1]], [*band.low, *band.high[::-1]])
    look = {"fill": "toself", "fillcolor": band.color, "opacity": 0.2, "line": {"width": 0, "color": band.color}}
    return {
        **envelope,
        **look,
        "mode": "lines",
        "hoveron": "points",
        "hovertext": _texts([*band.hover, *band.hover[::-1]]),
    }


def _points(points: Points) -> _Options:
    hollow = points.hollow or points.shape in _SYMBOLS
    trace = {
        **_series(points, points.x, points.y),
        "mode": "markers" + "+lines" * points.joined + "+text" * bool(points.labels),
        "marker": {
            "symbol": _SYMBOLS.get(points.shape, points.shape) + "-open" * hollow,
            "size": np.asarray(points.size).tolist(),
            "color": points.color,
            "opacity": points.opacity,
            "line": {"color": points.outline or points.color, "width": 2 if hollow or points.outline else 0},
        },
        "line": {"color": points.color, "width": 1.6},
    }
    if points.labels:
        trace.update(text=_texts(points.labels), textposition="top center", cliponaxis=False)
    if points.ids:
        trace.update(customdata=list(map(int, points.ids)), hoverinfo="text" if points.hover else "none")
    for which, middles, intervals in (("x", points.x, points.x_intervals), ("y", points.y, points.y_intervals)):
        if intervals:
            low, high = np.transpose(intervals) - np.asarray(middles)
            reach = {"symmetric": False, "array": high.tolist(), "arrayminus": (-low).tolist()}
            trace[f"error_{which}"] = {**reach, "color": points.color, "thickness": 1.6, "width": 0}
    return trace


def _bars(bars: Bars) -> _Options:
    pattern = {"shape": bars.hatch, "fillmode": "overlay", "size": 5, "solidity": 0.2}
    return {
        **_series(bars, bars.x, bars.y),
        "type": "bar",
        "width": bars.width,
        "marker": {"color": list(bars.colors) or bars.color, "opacity": bars.opacity, "pattern": pattern},
        "text": _texts(bars.labels),
        "textposition": "outside",
    }


def _heat_map(cells: HeatMap) -> _Options:
    n_rows, n_columns = cells.values.shape
    return {
        "type": "heatmap",
        "z": cells.values,
        "zmin": cells.limits[0],
        "zmax": cells.limits[1],
        "colorscale": [[place / (len(cells.colors) - 1), color] for place, color in enumerate(cells.colors)],
        "showscale": bool(cells.key),
        "colorbar": {"title": {"text": _text(cells.key)}, "thickness": 12},
        "text": list(map(_texts, cells.labels)) or None,
        "texttemplate": "%{text}" if cells.labels else "",
        "textfont": {"color": palette.INK, "size": 14 if max(n_rows, n_columns) < 7 else 11},
        "hovertext": list(map(_texts, cells.hover)) or None,
        "hoverinfo": "text" if cells.hover else "skip",
        "xgap": int(n_columns <= HeatMap.MAX_APART),
        "ygap": int(n_rows <= HeatMap.MAX_APART),
    }


def _across(axis: str, low: float, high: float) -> _Options:
    other = "y" if axis == "x" else "x"
    return {f"{axis}0": low, f"{axis}1": high, f"{other}ref": "paper", f"{other}0": 0, f"{other}1": 1}


def _rule_label(rule: Rule, chart: Chart) -> _Options:
    note = {"text": _text(rule.label), "showarrow": False, "borderpad": 3}
    if rule.axis == "x":
        across, up = {"low": ("right", "top"), "high": ("left", "top"), "end": ("center", "bottom")}[rule.side]
        return {**note, "x": _place(rule.at, chart.x), "yref": "paper", "y": 1, "xanchor": across, "yanchor": up}
    across, up = {"low": ("left", "top"), "high": ("left", "bottom"), "end": ("right", "bottom")}[rule.side]
    place = {"y": _place(rule.at, chart.y), "xref": "paper", "x": int(rule.side == "end")}
    return {**note, **place, "xanchor": across, "yanchor": up, "yshift": -6 if rule.side == "low" else 0}
