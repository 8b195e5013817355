"""A study's charts: the paper's numbers beside ours."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Chart, Line, Mark, Panels, Points, Stripe, rows, segments
from vlmc_core.study.rows import DIFFERS, Row

if TYPE_CHECKING:
    from vlmc_core.study.study import Panel, Reproduction


# A study's rows, sorted into the series that its charts draw.

_SPREAD = 0.24  # between two series on one line of a dot plot
ERROR_BARS = 2  # standard errors each way


class Series(NamedTuple):
    name: str
    style: palette.CorpusStyle
    rows: list[Row]
    places: list[float]  # along the x axis of a curve, or down the lines of a dot plot

    @property
    def ours(self) -> list[float]:
        return [row.ours for row in self.rows]

    @property
    def intervals(self) -> list[tuple[float, float]]:
        reaches = [(row.ours, ERROR_BARS * (row.error or 0.0)) for row in self.rows]
        return [(ours - reach, ours + reach) for ours, reach in reaches]

    def reference(self, field: str) -> tuple[list[float], list[float]]:
        """The places and values of the rows that have a "paper" or an "exact" value."""
        known = [(place, getattr(row, field)) for place, row in zip(self.places, self.rows, strict=True)]
        return [place for place, value in known if value is not None], [v for _, v in known if v is not None]


class Plot(NamedTuple):
    panel: Panel
    series: list[Series]
    lines: list[str]  # the labels of a dot plot; none for curves
    unit: str

    @property
    def title(self) -> str:
        differing = sum(row.verdict == DIFFERS for series in self.series for row in series.rows)
        return self.panel.title + (f" ({differing} differ{'s' * (differing == 1)})" if differing else "")

    @property
    def ticks(self) -> list[float] | None:
        """The x values themselves, when they are few enough to label."""
        places = sorted({place for series in self.series for place in series.places})
        return places if len(places) <= 10 else None


def plots(panels: Sequence[Panel], rows: Sequence[Row]) -> list[Plot]:
    """A series keeps its colour in every panel."""
    color_indices = list(dict.fromkeys(row.series for row in rows if row.panel))
    found = []
    for panel in panels:
        if not (own := [row for row in rows if row.panel == panel.title]):
            continue
        lines = list(dict.fromkeys(row.x for row in own if isinstance(row.x, str)))
        names = list(dict.fromkeys(row.series for row in own))
        series = []
        for index, name in enumerate(names):
            members = [row for row in own if row.series == name]
            shift = (index - (len(names) - 1) / 2) * min(_SPREAD, 0.7 / len(names))
            places = [lines.index(row.x) + shift if isinstance(row.x, str) else row.x for row in members]
            series.append(Series(name, palette.corpus_style(color_indices.index(name)), members, places))
        found.append(Plot(panel, series, lines, own[0].unit))
    return found


def figure_key(rows: Sequence[Row]) -> str:
    """How to read the marks."""
    drawn = [row for row in rows if row.panel]
    bars = ", with bars of two standard errors" if any(row.error for row in drawn) else ""
    paper = " Hollow marks are the paper's." if any(row.paper is not None for row in drawn) else ""
    exact = " Dashes are exact values." if any(row.exact is not None for row in drawn) else ""
    return f"Filled marks are ours{bars}.{paper}{exact}"


def tick_label(value: float) -> str:
    """
    >>> [tick_label(value) for value in (0.5, 4000, 30_000, 10_000_000)]
    ['0.5', '4,000', '30k', '10M']
    """
    return f"{value / 1e6:g}M" if value >= 1e6 else f"{value / 1e3:g}k" if value > 1e4 else f"{value:,g}"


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
