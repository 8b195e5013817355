"""One pattern through time: a dot for each document, and the curve with its band."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Chart
from vlmc_core.drawing.marks import Band, Label, Line, Mark, Points, Rule, Stripe
from vlmc_core.timeline.axis import Dated
from vlmc_core.timeline.patterns import Pattern
from vlmc_core.wording import capital

if TYPE_CHECKING:
    from vlmc_core.timeline.result import Trend

KEY = (
    "Each dot is a document, larger where it has the context more often. The band holds the curve with 95% probability."
)
_MOST_DOTS = 3_000


def main_chart(trend: Trend) -> Chart:
    if not trend.trends:
        return Chart([Label(0, 0, "No pattern occurs often enough.")], Axis(numbers="hidden"), Axis(numbers="hidden"))
    return course_chart(trend, (trend.leading or trend.trends)[0])


def course_chart(trend: Trend, pattern: Pattern, height: int = 320) -> Chart:
    dated, curve, spelling = trend.dated, pattern.curve, trend.series.transitions.spelling
    shares, totals = trend.by_document(pattern)
    seen = np.flatnonzero(totals)
    seen = seen[:: -(-len(seen) // _MOST_DOTS)]
    hover = [
        f"{dated.corpus.documents[i].name}\n{dated.text(dated.times[i])}: {shares[i]:.1%} of {totals[i]:,}"
        for i in seen
    ]
    sizes = 3 + 7 * np.sqrt(totals[seen] / totals.max())
    marks: list[Mark] = [
        Points(dated.times[seen], shares[seen], size=sizes, color=palette.LINE, opacity=0.7, hover=hover),
        Band(pattern.times, curve.low, curve.high),
        Line(pattern.times, curve.middle, width=2.5),
    ]
    for step in filter(pattern.jumps_at, trend.steps):
        marks += [
            Stripe("x", *step.interval, color=palette.SPECIFIC, opacity=0.18),
            Rule("x", step.at, f"step at {dated.text(step.at)}", color=palette.SPECIFIC),
        ]
    after = f" after {spelling.context(pattern.context)}" if pattern.context else ""
    y = Axis(f"Share of {spelling.sign(pattern.next)}{after}", numbers="percent")
    return Chart(marks, time_axis(dated), y, height=height)


def time_axis(dated: Dated) -> Axis:
    """Years and plain numbers label themselves. Ages and nearby dates are written as the field writes them."""
    title, (first, last) = capital(dated.label), dated.times[[0, -1]]
    if dated.scale.kind == "number" or (dated.scale.kind == "date" and last - first > 6):
        years = first >= 1000 and last < 3000 and last - first > 6  # which take no comma
        ticks = _round_years(first, last) if years else None
        return Axis(title, ticks=ticks, labels=[str(tick) for tick in ticks or ()])
    nearest = np.abs(dated.distinct[:, None] - np.linspace(first, last, 5)).argmin(axis=0)
    times = dated.distinct[np.unique(nearest)].tolist()
    return Axis(title, ticks=times, labels=[dated.text(time) for time in times])


def _round_years(first: float, last: float) -> list[int]:
    step = next(step for step in (1, 2, 5, 10, 20, 25, 50, 100, 200, 500) if (last - first) / step <= 10)
    return list(range(-int(-first // step) * step, int(last) + 1, step))
