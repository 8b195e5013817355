"""The tree through time: one set of contexts, whose laws follow their smooth curves."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.arrays import Floats
from vlmc_core.corpus.alphabet import Context
from vlmc_core.design.gaps import share
from vlmc_core.drawing import palette
from vlmc_core.drawing.diagram import DiagramNode, LawBar, NodeStyle, TreeDiagram
from vlmc_core.timeline.curves import smooth
from vlmc_core.trees.nodes import with_suffixes

if TYPE_CHECKING:
    from vlmc_core.timeline.result import Trend

_STOPS, _CONTEXTS, _SMOOTHED = 60, 12, 1_500
_LEVEL = NodeStyle("no clear change")
_CAPTION = "Percentage: the share of the symbol that changes most surely there"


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
    """From −1 to 1."""
    if abs(height) < 0.25:
        return NodeStyle("near average", palette.MUTED, 0.1, mark="●", urgent=True)
    far, opacity = ("far ", 0.4) if abs(height) > 0.65 else ("", 0.18)
    if height > 0:
        return NodeStyle(f"{far}above average", palette.corpus_style(1).color, opacity, mark="▲", urgent=True)
    return NodeStyle(f"{far}below average", palette.corpus_style(0).color, opacity, mark="▼", urgent=True)
