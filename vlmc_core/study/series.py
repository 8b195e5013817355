"""A study's rows, sorted into the series that its charts draw."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from vlmc_core.drawing import palette
from vlmc_core.study.rows import DIFFERS, Row

if TYPE_CHECKING:
    from vlmc_core.study.study import Panel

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
    slots = list(dict.fromkeys(row.series for row in rows if row.panel))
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
            series.append(Series(name, palette.corpus_style(slots.index(name)), members, places))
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
