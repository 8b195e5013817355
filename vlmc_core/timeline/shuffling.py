"""Is there any change? The units' places in time are shuffled within their strata."""

import math
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import Executor
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Flags, Floats, Integers, freeze_arrays
from vlmc_core.checks.differences import add_rows, share
from vlmc_core.comparison.permutation import LEVEL, handicaps
from vlmc_core.replication import Progress, run_all, stage
from vlmc_core.timeline.axis import Series
from vlmc_core.timeline.wandering import inflation

# Each unit's share of a transition, and how far chance moves it.

_UNSEEN = 1e-4  # the weight, in occurrences, of a unit that never has the context


class Shares(NamedTuple):
    values: Floats  # (n_units, n) the pooled share where a unit never has the context
    sampling: Floats  # (n_units, n) the variance of as many independent symbols


def shares_of(counts: np.ndarray, totals: np.ndarray) -> Shares:
    pooled = (counts.sum(axis=0) + 0.5) / (totals.sum(axis=0) + 1)
    values = np.where(totals > 0, share(counts, totals), pooled)
    return Shares(values, pooled * (1 - pooled) / np.maximum(totals, _UNSEEN))


def centred(table: Floats, weights: Floats, stratum: Integers) -> Floats:
    """Less the weighted mean of each row's stratum."""
    return table - (add_rows(table * weights, stratum) / add_rows(weights, stratum))[stratum]


def variance_between(shares: Shares, stratum: Integers) -> Floats:
    """DerSimonian and Laird's estimate, which does not look at the times."""
    weights = 1 / shares.sampling
    excess = (weights * centred(shares.values, weights, stratum) ** 2).sum(axis=0) - (len(stratum) - stratum.max() - 1)
    sums = add_rows(weights, stratum)
    return share(np.maximum(excess, 0), (sums - add_rows(weights**2, stratum) / sums).sum(axis=0))


def scatter(shares: Shares, times: Floats, stratum: Integers) -> Floats:
    """Each share's variance around whatever course it follows: sampling, and what sets neighbours in time apart."""
    order = np.lexsort((times, stratum))
    pairs = stratum[order][1:] == stratum[order][:-1]
    early, late = order[:-1][pairs], order[1:][pairs]
    squares = (shares.values[late] - shares.values[early]) ** 2 / 2
    sampling = (shares.sampling[late] + shares.sampling[early]) / 2
    between = np.zeros(squares.shape[1])
    for _ in range(4):
        expected = sampling + between
        # The cap keeps a step from passing for scatter.
        excess = np.minimum(squares, 9 * expected) - sampling
        between = np.maximum(share((excess / expected**2).sum(axis=0), (1 / expected**2).sum(axis=0)), 0)
    return shares.sampling + between


_BENDS = 2  # a cubic finds a rise and fall, and most of a late step
_COST_OF_A_BEND = 3.0  # on the χ² scale, so that a bend must earn its place beside the line
_UNITS_FOR_A_TERM = 4
_ABOUT = 0.75
_BATCH = 50
_UNEQUAL, _RELATED = 4, 0.01  # times as long; and the p-value of the F test of the lengths against time
ONE_TEST = 3.84
"""The 95% point of χ²."""


@dataclass(frozen=True, eq=False)
class ChangeTest:
    statistics: Floats  # (n_transitions,)
    adjusted: Floats  # (n_transitions,) p-values, adjusted for all of them and for their sum
    echoes: Flags  # (n_transitions,) whether a shorter context shows about as large a change, about as surely
    together: float  # the adjusted p-value of their sum
    permutations: int
    can_tell: bool  # whether any data could have reached the level
    # (n_transitions,) as t statistics: each one's own, allowing for wandering, and the least that would pass
    scores: Floats
    bars: Floats
    shuffled_p: float = 1.0  # before any allowance for wandering
    wandering_p: float | None = None  # with it; None if the shuffles found no change

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def p_value(self) -> float:
        return float(self.adjusted.min(initial=self.together))

    @property
    def changed(self) -> bool:
        return self.can_tell and self.p_value <= LEVEL

    @property
    def may_wander(self) -> bool:
        """Whether the shuffles found a change that is no more than wandering could give."""
        return self.wandering_p is not None and not self.changed

    @cached_property
    def changing(self) -> Flags:
        return (self.adjusted <= LEVEL) & self.can_tell

    @cached_property
    def ranking(self) -> Integers:
        """Those that change come first, and among them the echoes last."""
        return np.lexsort((-self.statistics.round(9), self.echoes, ~self.changing))


class Shuffles:
    """A transition's statistic is the likelihood ratio of a line, or of a cubic, in the ranks of the times.

    Each shuffle keeps the largest statistic, which finds one strong change, and the sum, which finds many slight ones.
    It also keeps the largest rank correlation of a single symbol's frequency with time.
    Where the units' lengths follow time, a change must also pass when the signs of their deviations are flipped.
    """

    def __init__(
        self,
        series: Series,
        permutations: int,
        *,
        seed: int,
        executor: Executor | None = None,
        progress: Progress | None = None,
    ) -> None:
        self._series, self._terms = series, _polynomials(series.times, series.stratum)
        nothing = np.zeros(len(series.transitions))
        self.test = ChangeTest(nothing, nothing + 1, nothing > 0, 1.0, permutations, False, nothing, nothing)
        """It takes the units to be independent."""
        if not len(nothing) or not self._terms.size:
            return
        self._table = table = _Table(series, self._terms)
        batches = list(enumerate(np.diff([*range(0, permutations, _BATCH), permutations]).tolist()))
        ways = [table.by_chance, *[table.damped().by_signs] * _lengths_follow_time(series, self._terms)]
        self._drawn, *self._flipped = (
            np.concatenate(
                run_all(partial(way, seed), batches, executor=executor, progress=stage(progress, k, len(ways)))
            )
            for k, way in enumerate(ways)
        )
        statistics, adjusted, together, _ = self._adjusted()
        can_tell = max(least_p_value(series.times, series.stratum), 1 / (permutations + 1)) <= LEVEL
        test = replace(self.test, statistics=statistics, can_tell=can_tell, shuffled_p=adjusted.min(initial=together))
        self.test = self._with(test, adjusted, together)

    def confirmed(self, cuts: Sequence[float], stepping: Sequence[int]) -> ChangeTest:
        """A change that was found must also exceed what wandering gives, around a course with jumps at `cuts`.

        The `stepping` transitions are exempt: each has a step that already fits far better than a random walk.

        A p-value that passes both tests stays that of the shuffles. If the change holds, the symbols' frequencies are
        then tested among themselves, so that thousands of longer patterns do not hide them.
        """
        first, series, table = self.test, self._series, self._table
        jumps = series.shares_from(np.array(cuts))
        factors = inflation(table.scores, table.between, mid_ranks(series.times), series.stratum, self._terms, jumps)
        factors.typical[:, stepping] = factors.cautious[:, stepping] = 1
        adjusted = self._adjusted(factors.cautious)[1]
        # A slight discount on thousands of patterns would wipe out their sum, so only those that wander get one there.
        together = self._adjusted(np.where(factors.typical > 1, factors.cautious, 1))[2]
        adjusted, together = np.maximum(adjusted, first.adjusted), max(together, first.together)
        test = replace(first, wandering_p=float(adjusted.min(initial=together)))
        if adjusted.min(initial=together) > LEVEL:
            return self._with(test, adjusted, together)

        statistics, adjusted, together, bar = self._adjusted(factors.typical)
        adjusted = _stricter(first.adjusted, adjusted)
        together = first.together if together <= LEVEL else max(together, first.together)
        strengths, bars = statistics + table.handicaps, bar + table.handicaps

        single, ranked = table.single, table.by_rank(self._terms[None], factors.typical[0, table.single])[0]
        largest = np.append(self._drawn[:, 2], ranked.max(initial=0.0))
        own = np.maximum(_reaching(largest, ranked) / len(largest), adjusted.min(initial=together))
        # The shares themselves must change too, as a finding quotes them and not their ranks.
        passed = (own <= LEVEL) & (adjusted[single] > LEVEL) & (strengths[single] >= ONE_TEST)
        rows = single[passed]
        adjusted[rows], strengths[rows], bars[rows] = own[passed], ranked[passed], _bar(largest)
        return self._with(replace(test, scores=table.as_t(strengths), bars=table.as_t(bars)), adjusted, together)

    def _adjusted(self, factors: Floats | None = None) -> tuple[Floats, Floats, float, float]:
        """The statistics, their p-values, that of their sum, and the statistic that would just pass."""
        statistics, total = self._table.statistics(self._terms[None], factors)
        p_values, bar = _against(self._drawn, statistics[0], total[0])
        for drawn in self._flipped:
            own, own_total = self._table.damped().statistics(self._terms[None], factors)
            others, other_bar = _against(drawn, own[0], own_total[0])
            p_values, bar = _stricter(p_values, others), max(bar, other_bar)
        return statistics[0], p_values[:-1], float(p_values[-1]), bar

    def _with(self, test: ChangeTest, adjusted: Floats, together: float) -> ChangeTest:
        echoes = _echoes(self._series, self._terms, test.statistics + self._table.handicaps, adjusted <= LEVEL)
        return replace(test, adjusted=adjusted, together=together, echoes=echoes)


def _against(drawn: Floats, statistics: Floats, total: float) -> tuple[Floats, float]:
    """The adjusted p-value of each statistic and then of their sum, and the statistic that would just pass."""
    largest, totals = np.concatenate([[[statistics.max(), total]], drawn[:, :2]]).T
    # A sum counts as much as the largest statistic of the same rank. The real order is treated as any shuffle is.
    as_largest = np.sort(largest)[len(totals) - _reaching(totals, totals)]
    best = np.maximum(largest, as_largest)
    return _reaching(best, np.append(statistics, as_largest[0])) / len(best), _bar(best)


def _stricter(p_values: Floats, others: Floats) -> Floats:
    """A second test replaces a p-value only where it overturns it."""
    return np.where((p_values <= LEVEL) & (others > LEVEL), others, p_values)


def _lengths_follow_time(series: Series, terms: Floats) -> bool:
    """Only long texts show rare patterns, so a few of them at one end pass for change when the units are shuffled."""
    from scipy.special import betainc

    lengths, left = series.transitions.units.lengths, len(series.times) - series.stratum.max() - 1 - len(terms)
    if left < 1 or lengths.max() < _UNEQUAL * lengths.min():
        return False
    explained = ((terms @ _directions(np.log(lengths)[:, None], series.stratum)) ** 2).sum()
    return bool(betainc(left / 2, len(terms) / 2, max(1 - explained, 0)) <= _RELATED)


def _bar(largest: Floats) -> float:
    return float(np.quantile(largest, 1 - LEVEL))


def _echoes(series: Series, terms: Floats, strengths: Floats, changing: Flags) -> Flags:
    transitions, found = series.transitions, np.flatnonzero(changing)
    shares = shares_of(transitions.counts[:, found], transitions.totals[:, found]).values
    sizes = dict(zip(found.tolist(), np.linalg.norm(terms @ shares, axis=0), strict=True))
    known = {(transitions.contexts[transitions.context[own]], transitions.symbol[own]): own for own in sizes}
    echoes = np.zeros(len(transitions), np.bool_)
    for (past, symbol), own in known.items():
        shorter = (known[key] for cut in range(1, len(past) + 1) if (key := (past[cut:], symbol)) in known)
        echoes[own] = any(min(strengths[i] / strengths[own], sizes[i] / sizes[own]) >= _ABOUT for i in shorter)
    return echoes


def least_p_value(times: Floats, stratum: Integers) -> float:
    """The least that any data can give, as an order and its reverse tie.

    >>> round(least_p_value(np.arange(4.0), np.zeros(4, int)), 4)
    0.0833
    """
    ties = Counter(zip(stratum.tolist(), times.tolist(), strict=True)).values()
    orders = sum(math.lgamma(size + 1) for size in np.bincount(stratum)) - sum(math.lgamma(size + 1) for size in ties)
    return min(2 * math.exp(-orders), 1.0)


def _reaching(among: Floats, values: Floats) -> Integers:
    """How many reach each value. A tie counts, whatever the rounding."""
    return len(among) - np.searchsorted(np.sort(among), values - 1e-9 * (1 + np.abs(values)))


def mid_ranks(times: Floats) -> Floats:
    """From 0 to 1. One far-off date then weighs no more than any other."""
    ordered = np.sort(times)
    return (np.searchsorted(ordered, times) + np.searchsorted(ordered, times, side="right")) / (2 * len(times))


def _polynomials(times: Floats, stratum: Integers) -> Floats:
    """(n_terms, n_units), orthonormal, and of mean 0 in each stratum. A shuffle within strata keeps them so."""
    degree = int(np.clip((len(times) - stratum.max() - 1) // _UNITS_FOR_A_TERM, 1, 1 + _BENDS))
    powers = (2 * mid_ranks(times) - 1)[:, None] ** np.arange(1, degree + 1)
    basis, triangle = np.linalg.qr(centred(powers, np.ones_like(powers), stratum))
    return basis.T[np.logical_and.accumulate(np.abs(np.diag(triangle)) > 1e-8)]


def _directions(table: Floats, stratum: Integers) -> Floats:
    """Each column with mean 0 in each stratum, and with length 1."""
    table = centred(table, np.ones((len(table), 1)), stratum)
    return table / np.maximum(np.linalg.norm(table, axis=0), 1e-6)


def _ranks(shares: Floats, lengths: Integers, stratum: Integers) -> Floats:
    """A rare symbol ranks low in short texts, which mostly lack it. So what the lengths explain is taken off."""
    from scipy.stats import rankdata

    ranks, shortness = _directions(rankdata(shares, axis=0), stratum), _directions(-np.log(lengths)[:, None], stratum)
    return _directions(ranks - shortness @ (shortness.T @ ranks), stratum)


class _Table:
    """What a worker needs: bare arrays."""

    def __init__(self, series: Series, terms: Floats) -> None:
        transitions, stratum, self.terms = series.transitions, series.stratum, terms
        shares = shares_of(transitions.counts, transitions.totals)
        between = variance_between(shares, stratum)
        # Deviations of about one variance, whatever the unit's length.
        weights = 1 / (shares.sampling + between)
        deviations = centred(shares.values, weights, stratum) * np.sqrt(weights)
        self.scores = _directions(deviations, stratum)
        self._spreads = share((deviations**2).sum(axis=0), (transitions.totals > 0).sum(axis=0) - stratum.max() - 1)
        self.between = (between * weights).mean(axis=0)  # as a share of the variance
        self.units, self.handicaps, self.main = transitions.units, handicaps(transitions), transitions.main
        self.single = np.flatnonzero(transitions.lengths == 0)
        self.ranks = _ranks(shares.values[:, self.single], self.units.lengths, stratum)
        self.freedom = len(stratum) - stratum.max() - 1

    def statistics(self, terms: Floats, factors: Floats | None = None) -> tuple[Floats, Floats]:
        """For each order, every transition's statistic, and the main ones' sum. Terms count `factors` times less."""
        explained = (terms.reshape(-1, terms.shape[2]) @ self.scores).reshape(*terms.shape[:2], -1) ** 2
        if factors is not None:
            explained = _discounted(explained, factors)
        line, curve = (-np.log1p(-np.minimum(each, 1 - 1e-9)) for each in (explained[:, 0], explained.sum(axis=1)))
        bends = terms.shape[1] - 1
        ratios = np.maximum(
            (self.freedom - 0.5) * line, (self.freedom - 0.5 - bends / 2) * curve - bends * _COST_OF_A_BEND
        )
        return ratios - self.handicaps, ratios[:, self.main].sum(axis=1)

    def by_rank(self, terms: Floats, factors: Floats | float = 1.0) -> Floats:
        """For each order, Spearman's correlation of each symbol's frequency with time, on the same scale."""
        explained = _discounted((terms[:, :1] @ self.ranks) ** 2, factors)[:, 0]
        return -(self.freedom - 0.5) * np.log1p(-np.minimum(explained, 1 - 1e-9))

    def damped(self) -> "_Table":
        """A pattern counts for less if it varies less than sampling alone would, as when each long text has it once."""
        table = copy(self)
        table.scores = self.scores * np.sqrt(np.minimum(self._spreads, 1))
        return table

    def as_t(self, ratios: Floats) -> Floats:
        """The t statistic of a line that has this likelihood ratio."""
        return np.sqrt(self.freedom * np.expm1(np.maximum(ratios, 0) / self.freedom))

    def by_chance(self, seed: int, batch: tuple[int, int]) -> Floats:
        index, size = batch
        return self._summaries(
            self.terms[:, self.units.orders(size, np.random.default_rng([seed, index]))].swapaxes(0, 1)
        )

    def by_signs(self, seed: int, batch: tuple[int, int]) -> Floats:
        """Each unit keeps its place, and so its own spread."""
        index, size = batch
        return self._summaries(self.terms * self.units.signs(size, np.random.default_rng([seed, index]))[:, None])

    def _summaries(self, terms: Floats) -> Floats:
        statistics, totals = self.statistics(terms)
        return np.stack([statistics.max(axis=1), totals, self.by_rank(terms).max(axis=1, initial=0.0)], axis=1)


def _discounted(explained: Floats, factors: Floats | float) -> Floats:
    """The shares of the variance that the terms would explain, if each were smaller by its factor."""
    kept = explained / factors
    return kept / np.maximum(1 - (explained - kept).sum(axis=1, keepdims=True), 1e-12)
