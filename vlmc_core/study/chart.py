"""A study's charts: the paper's numbers beside ours."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Chart, Panels, rows, segments
from vlmc_core.drawing.marks import Line, Mark, Points, Stripe
from vlmc_core.study.series import Plot, Series, figure_key, plots, tick_label

if TYPE_CHECKING:
    from vlmc_core.study.study import Reproduction


def study_chart(plot: Plot, *, height: int = 330) -> Chart:
    """Curves, or a dot plot, which has its values along x."""
    panel = plot.panel
    marks = [mark for series in plot.series for mark in _series_marks(plot, series)]
    keys: dict[str, palette.Shape] = {"paper": "circle", "exact": "tick" if plot.lines else "dash"}
    for field, shape in keys.items():
        if any(series.reference(field)[0] for series in plot.series):
            marks.append(Points([], [], shape, 11, hollow=True, name=field, color=palette.LINE))
    values = Axis(panel.y, log=panel.log_y, from_zero=not panel.log_y, grid=True)
    if plot.unit == "share":
        values = replace(values, numbers="percent", limits=None if panel.log_y else (-0.04, 1.04))
    elif plot.unit == "yes/no":
        values = replace(values, ticks=[0, 1], labels=["no", "yes"])
    if plot.lines:  # stripes keep the marks of one line together
        stripes = [Stripe("y", line - 0.5, line + 0.5) for line in range(0, len(plot.lines), 2)]
        return Chart([*stripes, *marks], values, rows(plot.lines), height=height)
    places = Axis(panel.x, log=panel.log_x, ticks=plot.ticks, labels=list(map(tick_label, plot.ticks or ())))
    return Chart(marks, places, values, height=height)


def study_panels(result: Reproduction) -> Panels:
    charts = [replace(study_chart(plot), title=plot.title) for plot in plots(result.panels, result.rows)]
    across = 2 if len(charts) > 1 else 1
    inches = (9.5 if across == 2 else 6.5, 0.8 + 3.1 * max(-(-len(charts) // across), 1))
    caption = f"{figure_key(result.rows)} {result.conditions()} {result.study.citation}"
    return Panels(charts, across, inches, result.study.title, caption)


def _series_marks(plot: Plot, series: Series) -> Iterator[Mark]:
    color, shape, name = series.style.color, series.style.shape, series.name or "ours"

    def points(places: list[float], values: list[float], hover: list[str]) -> Points:
        x, y = (values, places) if plot.lines else (places, values)
        return Points(x, y, shape, color=color, hover=hover, group=name)

    def reference(field: str) -> Points:
        places, values = series.reference(field)
        return points(places, values, [f"{field}: {series.rows[0].show(value)}" for value in values])

    yield replace(reference("paper"), size=14, hollow=True)
    yield replace(reference("exact"), size=22, shape="tick" if plot.lines else "dash")
    ours = points(
        series.places, series.ours, [f"{row.label}\n{row.show(row.ours)} ({row.verdict})" for row in series.rows]
    )
    if plot.lines:  # a thread from ours to the paper's shows which two belong together
        x = segments((row.ours, row.paper) for row in series.rows if row.paper is not None)
        y = segments((place, place) for place in series.reference("paper")[0])
        yield Line(x, y, width=1, dash="dot", color=color, group=name)
        yield replace(ours, name=name, x_intervals=series.intervals)
    else:
        yield replace(ours, name=name, y_intervals=series.intervals, joined=True)
