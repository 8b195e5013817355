"""Is there any change? The units' places in time are shuffled within their strata."""

import math
from collections import Counter
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Flags, Floats, Integers, freeze_arrays
from vlmc_core.checks.differences import add_rows, share
from vlmc_core.comparison.permutation import LEVEL, handicaps
from vlmc_core.replication import Progress, run_all
from vlmc_core.timeline.axis import Series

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


def standardised(shares: Shares, stratum: Integers) -> Floats:
    """Deviations of about one variance, whatever the unit's length. They are found without a look at the times.

    The variance between units is DerSimonian and Laird's estimate.
    """
    weights = 1 / shares.sampling
    excess = (weights * centred(shares.values, weights, stratum) ** 2).sum(axis=0) - (len(stratum) - stratum.max() - 1)
    sums = add_rows(weights, stratum)
    between = share(np.maximum(excess, 0), (sums - add_rows(weights**2, stratum) / sums).sum(axis=0))
    weights = 1 / (shares.sampling + between)
    return centred(shares.values, weights, stratum) * np.sqrt(weights)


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


@dataclass(frozen=True, eq=False)
class ChangeTest:
    statistics: Floats  # (n_transitions,)
    adjusted: Floats  # (n_transitions,) p-values, adjusted for all of them and for their sum
    echoes: Flags  # (n_transitions,) whether a shorter context shows about as large a change, about as surely
    together: float  # the adjusted p-value of their sum
    permutations: int
    can_tell: bool  # whether any data could have reached the level

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def p_value(self) -> float:
        return float(self.adjusted.min(initial=self.together))

    @property
    def changed(self) -> bool:
        return self.can_tell and self.p_value <= LEVEL

    @cached_property
    def changing(self) -> Flags:
        return (self.adjusted <= LEVEL) & self.can_tell

    @cached_property
    def ranking(self) -> Integers:
        """Those that change come first, and among them the echoes last."""
        return np.lexsort((-self.statistics.round(9), self.echoes, ~self.changing))


def shuffle_times(
    series: Series, permutations: int, *, seed: int, executor: Executor | None = None, progress: Progress | None = None
) -> ChangeTest:
    """A transition's statistic is the likelihood ratio of a line, or of a cubic, in the ranks of the times.

    Each shuffle keeps the largest statistic, which finds one strong change, and the sum, which finds many slight ones.
    """
    transitions, stratum = series.transitions, series.stratum
    terms = _polynomials(series.times, stratum)
    if not len(transitions) or not terms.size:
        nothing = np.zeros(len(transitions))
        return ChangeTest(nothing, nothing + 1, nothing > 0, 1.0, permutations, False)
    table = _Table(series, terms)
    sizes = np.diff([*range(0, permutations, _BATCH), permutations]).tolist()
    drawn = run_all(partial(table.by_chance, seed), list(enumerate(sizes)), executor=executor, progress=progress)
    statistics, total = table.statistics(terms[None])
    largest, totals = np.concatenate([[[statistics.max(), total[0]]], *drawn]).T
    # A sum counts as much as the largest statistic of the same rank. The real order is treated as any shuffle is.
    as_largest = np.sort(largest)[len(totals) - _reaching(totals, totals)]
    best = np.maximum(largest, as_largest)
    adjusted, together = (_reaching(best, own) / len(best) for own in (statistics[0], as_largest[:1]))
    can_tell = max(least_p_value(series.times, stratum), 1 / len(best)) <= LEVEL
    echoes = _echoes(series, terms, statistics[0] + table.handicaps, adjusted <= LEVEL)
    return ChangeTest(statistics[0], adjusted, echoes, float(together[0]), permutations, can_tell)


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


class _Table:
    """What a worker needs: bare arrays."""

    def __init__(self, series: Series, terms: Floats) -> None:
        transitions, self.stratum, self.terms = series.transitions, series.stratum, terms
        scores = standardised(shares_of(transitions.counts, transitions.totals), self.stratum)
        scores = centred(scores, np.ones((len(scores), 1)), self.stratum)
        self.scores = scores / np.maximum(np.linalg.norm(scores, axis=0), 1e-6)
        self.units, self.handicaps, self.main = transitions.units, handicaps(transitions), transitions.main
        self.freedom = len(self.stratum) - self.stratum.max() - 1

    def statistics(self, terms: Floats) -> tuple[Floats, Floats]:
        """For each order, every transition's statistic, and the main ones' sum."""
        explained = (terms.reshape(-1, terms.shape[2]) @ self.scores).reshape(*terms.shape[:2], -1) ** 2
        line, curve = (-np.log1p(-np.minimum(each, 1 - 1e-9)) for each in (explained[:, 0], explained.sum(axis=1)))
        bends = terms.shape[1] - 1
        ratios = np.maximum(
            (self.freedom - 0.5) * line, (self.freedom - 0.5 - bends / 2) * curve - bends * _COST_OF_A_BEND
        )
        return ratios - self.handicaps, ratios[:, self.main].sum(axis=1)

    def by_chance(self, seed: int, batch: tuple[int, int]) -> Floats:
        index, size = batch
        orders = self.units.orders(size, np.random.default_rng([seed, index]))
        statistics, totals = self.statistics(self.terms[:, orders].swapaxes(0, 1))
        return np.stack([statistics.max(axis=1), totals], axis=1)
