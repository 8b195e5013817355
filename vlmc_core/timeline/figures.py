"""The figures of a trend and of change points."""

from __future__ import annotations

import textwrap
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.checks.differences import share
from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Band, Bars, Chart, Label, Line, Mark, Points, Rule, Stripe, columns
from vlmc_core.drawing.diagram import DiagramNode, LawBar, NodeStyle, TreeDiagram
from vlmc_core.passages.naming import symbol_noun
from vlmc_core.timeline.axis import Dated
from vlmc_core.timeline.patterns import Pattern, smooth
from vlmc_core.trees.nodes import with_suffixes
from vlmc_core.wording import capital, plural_of

if TYPE_CHECKING:
    from vlmc_core.timeline.changes.result import ChangePoints
    from vlmc_core.timeline.result import Trend


COURSE_KEY = "Each dot is a document, and a larger dot has more cases. The band is the 95% interval of the curve."
_TITLE_WIDTH = 44  # letters that fit along the side of a chart
_MAX_DOTS = 3_000


def main_chart(trend: Trend) -> Chart:
    if not trend.trends:
        return Chart([Label(0, 0, "No pattern occurs often enough.")], Axis(numbers="hidden"), Axis(numbers="hidden"))
    return course_chart(trend, (trend.leading or trend.trends)[0])


def course_chart(trend: Trend, pattern: Pattern, height: int = 320) -> Chart:
    dated, curve = trend.dated, pattern.curve
    shares, totals = trend.by_document(pattern)
    seen = np.flatnonzero(totals)
    seen = seen[:: -(-len(seen) // _MAX_DOTS)]
    hover = [
        f"{dated.corpus.documents[i].name}\n{dated.text(dated.times[i])}: {shares[i]:.1%} of {totals[i]:,} cases"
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
            Rule("x", step.at, f"step {dated.at(step.at)}", color=palette.SPECIFIC),
        ]
    clause = capital(trend.describer.without_text().clause(pattern.context, pattern.next))
    y = Axis(textwrap.fill(f"{clause} (% of the time)", _TITLE_WIDTH, max_lines=3, placeholder=" …"), numbers="percent")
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


# The tree through time: one set of contexts, whose laws follow their smooth curves.

_STOPS, _CONTEXTS, _SMOOTHED = 60, 12, 1_500
_LEVEL = NodeStyle("no clear change")
_CAPTION = "Percentage: how often that symbol comes next. It is the one that changes most clearly there"


@dataclass(frozen=True, eq=False)
class LawsInTime:
    trend: Trend
    times: Floats  # (n_stops,) values that documents have
    contexts: tuple[Context, ...]
    laws: Floats  # (n_stops, n_contexts, n_symbols)
    usual: Floats  # (n_contexts, n_symbols) over the whole period
    moving: dict[Context, int]  # the symbol that changes most surely, where one does


def laws_in_time(trend: Trend) -> LawsInTime:
    """For the leading patterns' contexts, and the commonest ones of the pooled tree."""
    transitions, distinct, size = trend.series.transitions, trend.dated.distinct, len(trend.dated.corpus.alphabet)
    nearest = np.abs(distinct[:, None] - np.linspace(distinct[0], distinct[-1], _STOPS)).argmin(axis=0)
    times = distinct if len(distinct) <= _STOPS else np.union1d(distinct[nearest], [step.at for step in trend.steps])
    main = transitions.main[np.argsort(-transitions.whole.totals[0, transitions.main], kind="stable")]
    wanted = transitions.context[[*(pattern.transition for pattern in trend.leading), *main]]
    chosen = np.sort(np.array(list(dict.fromkeys(wanted.tolist()))[:_CONTEXTS], np.int64))

    whole = np.zeros(len(trend.dated.times), np.int64)
    cells = np.repeat(chosen, size), np.tile(np.arange(size), len(chosen))
    counts, totals, _ = transitions.tally([trend.dated.corpus], whole, *cells)
    usual = share(counts, totals).reshape(-1, size)
    laws = np.tile(usual, (len(times), 1, 1))  # a symbol too rare to follow keeps its usual share
    own = np.flatnonzero(np.isin(transitions.context, chosen))
    own = own[np.argsort(-transitions.whole.counts[0, own], kind="stable")[:_SMOOTHED]]
    cuts = [step.at for step in trend.steps]
    curves = smooth(trend.series, transitions.counts[:, own], transitions.totals[:, own], times, cuts).middle
    followed = np.zeros(usual.shape, np.bool_)
    cell = np.searchsorted(chosen, transitions.context[own]), transitions.symbol[own]
    laws[:, cell[0], cell[1]], followed[cell] = curves, True
    left = np.maximum(1 - (laws * followed).sum(axis=2, keepdims=True), 0)
    laws = np.where(followed, laws, left * share(usual, (usual * ~followed).sum(axis=1, keepdims=True)))

    changing = [index for index in trend.test.ranking[::-1].tolist() if trend.test.changing[index]]
    moving = {transitions.contexts[transitions.context[index]]: int(transitions.symbol[index]) for index in changing}
    contexts = tuple(transitions.contexts[index] for index in chosen)
    return LawsInTime(trend, times, contexts, share(laws, laws.sum(axis=2, keepdims=True)), usual, moving)


def diagram_at(through: LawsInTime, stop: int) -> TreeDiagram:
    dated, spelling = through.trend.dated, through.trend.series.transitions.spelling
    alphabet, nodes = dated.corpus.alphabet, dict.fromkeys(with_suffixes(through.contexts), DiagramNode())
    for row, context in enumerate(through.contexts):
        law, style, note = through.laws[stop, row], _LEVEL, ""
        if (symbol := through.moving.get(context)) is not None:
            gaps = through.laws[:, row, symbol] - through.laws[:, row, symbol].mean()
            style = _style(gaps[stop] / max(np.abs(gaps).max(), 1e-9))
            note = f"\u2002{spelling.sign(alphabet[symbol])}: {law[symbol]:.0%}"
        nodes[context] = DiagramNode((LawBar(law),), style, note)
    weights, title = dated.corpus.frequencies.astype(np.float64), dated.text(through.times[stop])
    captions = (_CAPTION,) * bool(through.moving)
    return TreeDiagram(alphabet, nodes, weights, dated.corpus.symbol_names, captions=captions, title=title)


def _style(height: float) -> NodeStyle:
    """From −1 to 1. The border shows how far, as a strong fill would have the colour of a symbol's bar."""
    if abs(height) < 0.25:
        return NodeStyle("near average", palette.MUTED, 0.1, mark="●", urgent=True)
    far, opacity, width = ("far ", 0.12, 3.0) if abs(height) > 0.65 else ("", 0.06, 1.4)
    if height > 0:
        return NodeStyle(
            f"{far}above average", palette.corpus_style(1).color, opacity, width=width, mark="▲", urgent=True
        )
    return NodeStyle(f"{far}below average", palette.corpus_style(0).color, opacity, width=width, mark="▼", urgent=True)


# Change points along a sequence, and the posterior of their number.

STRIP_KEY = (
    "Each bar is the probability of a change in that part of the sequence. The shaded areas are the most probable "
    "segments. The diamonds are the changes, with their 95% intervals."
)
_BARS = 200


def binned(found: ChangePoints, bars: int = _BARS) -> tuple[Integers, Floats, Integers]:
    """For equal stretches: the edges from 0, the probability of a change in each, and its likeliest position."""
    width = -(-len(found.corpus) // bars)
    density = np.zeros(-(-len(found.corpus) // width) * width)
    density[found.scored] = found.found.density
    table = density.reshape(-1, width)
    edges = np.minimum(np.arange(len(table) + 1) * width, len(found.corpus))
    return edges, np.minimum(table.sum(axis=1), 1), edges[:-1] + table.argmax(axis=1) + 1


def strip_chart(found: ChangePoints) -> Chart:
    edges, masses, _ = binned(found)
    middles, top = (edges[:-1] + edges[1:] + 1) / 2, max(float(masses.max()), 0.1)
    marks: list[Mark] = [
        Stripe("x", first - 0.5, last + 0.5, palette.corpus_style(color_index).color, 0.14)
        for color_index, (first, last) in enumerate(found.bounds)
    ]
    count = len(found.bounds)
    marks += [
        Bars(middles, masses.round(3), width=float(edges[1])),
        Points(
            np.mean(found.bounds, axis=1),
            [1.16 * top] * count,
            opacity=0,
            labels=[str(number + 1) for number in range(count)],
        ),
        Points(
            found.positions,
            [1.1 * top] * (count - 1),
            shape="diamond",
            color=palette.SPECIFIC,
            size=10,
            x_intervals=found.intervals,
        ),
    ]
    step = next(step for step in (0.02, 0.05, 0.1, 0.25) if top / step <= 5)
    y = Axis(
        "Probability of a change",
        limits=(0, 1.36 * top),
        numbers="percent",
        ticks=np.arange(0, top + 1e-3, step).tolist(),
    )
    return Chart(
        marks,
        Axis(f"Position, in {plural_of(symbol_noun([found.corpus]))}", limits=(0, len(found.corpus))),
        y,
        inches=(6.5, 2.6),
    )


def number_chart(found: ChangePoints, height: int = 260) -> Chart:
    """Of many numbers, those around the likeliest."""
    first = int(np.clip(len(found.positions) - 4, 0, max(len(found.posterior) - 9, 0)))
    shown = found.posterior[first : first + 9]
    bars = Bars(range(len(shown)), shown, labels=[f"{each:.0%}" if each >= 0.005 else "" for each in shown])
    x = columns([str(first + index) for index in range(len(shown))], "Number of changes")
    y = Axis("Probability", limits=(0, 1.12), numbers="percent", ticks=(0, 0.5, 1))
    return Chart([bars], x, y, height=height, zoom=False, inches=(4, 2.4))
