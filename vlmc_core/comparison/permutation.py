"""The permutation test over units: of each transition, adjusted by the maximum statistic, and of all together."""

import math
from concurrent.futures import Executor
from copy import copy
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Flags, Floats, Integers, freeze_arrays, read_only
from vlmc_core.checks.detection import small_and_varied
from vlmc_core.checks.differences import add_rows, share
from vlmc_core.checks.transitions import Transitions
from vlmc_core.comparison.rates import Rates, rates_of
from vlmc_core.compiled import kernel
from vlmc_core.corpus.alphabet import Context
from vlmc_core.errors import whole_number
from vlmc_core.limits import MAX_REPLICATIONS
from vlmc_core.replication import Progress, Seed, replicate, run_all

# Each transition's statistic, under any permutation of the units.

_POOLED_SHARE = 10  # the pooled tree's transitions weigh this much more than all the others together
_LEAST_DISPERSION, _TINY = 0.01, 1e-12


def handicaps(transitions: Transitions) -> Floats:
    """What is taken off the statistics outside the pooled tree.

    Pooling can hide a difference, as when two corpora lean opposite ways, so those contexts are tested too. They are
    many, and would drown the others: 2 ln h off a χ² statistic asks for a p-value about h times smaller.
    """
    inside, outside = int(transitions.pooled.sum()), int((~transitions.pooled).sum())
    ratio = max(_POOLED_SHARE * outside / inside, 1.0) if inside else 1.0
    return np.where(transitions.pooled, 0.0, 2 * math.log(ratio))


class Table:
    """What a worker needs of the transitions: bare arrays."""

    def __init__(self, transitions: Transitions) -> None:
        self.units = units = transitions.units
        self.counts, self.totals, self.dispersion = transitions.counts, transitions.totals, 1.0
        if units.stratified:
            self.counts, self.totals, self.dispersion = _within_strata(transitions)
        self.handicaps = handicaps(transitions)
        self.weights = np.zeros(len(transitions))
        self.weights[transitions.main] = 1
        self.largest = int(np.argmax(units.sizes))
        self.is_frequency, self.rates = transitions.lengths == 0, rates_of(transitions)
        self.overall = self._sums(np.zeros_like(units.corpus), skipped=-1)[0]

    def statistics(self, labels: Integers) -> Floats:
        """Wald's, for each transition."""
        sums, statistics = self._sums(labels, skipped=self.largest), np.zeros(len(self.handicaps))
        sums[self.largest] = self.overall - sums.sum(axis=0)
        _wald(sums, self.dispersion, statistics)
        return statistics

    def summaries(self, labels: Integers) -> tuple[float, ...]:
        """The largest statistic, the largest of a single symbol, their sum, and the distances between the rates."""
        wald, labels = self.statistics(labels), read_only(labels)
        largest = (wald - self.handicaps).max(initial=0.0), wald.max(initial=0.0, where=self.is_frequency)
        distances = (each.statistic(labels, len(self.units.corpora)) for each in self.rates)
        return *largest, float(wald @ self.weights), *distances

    def spreads(self) -> Floats:
        """(n_distances, n_corpora) how much each corpus's units vary, against those of the largest corpus."""
        found = np.reshape([each.spreads(self.units.corpus) for each in self.rates], (-1, len(self.units.corpora)))
        return (found + _TINY) / (found[:, [self.largest]] + _TINY)

    @cached_property
    def _mirror(self) -> tuple[Floats, list[Rates]]:
        """Each unit's counts with their deviation reversed, and the rates' deviations."""
        trust = self._trust(self.units.lengths)
        common = share(trust @ self.counts, trust @ self.totals)
        rates = [each.around(self._trust(each.weights)) for each in self.rates]
        return 2 * self.totals * common - self.counts, rates

    def _trust(self, weights: np.ndarray) -> Floats:
        """A few varied or long units would pull the common mean to themselves, and so hide their own deviations.

        So their weights in it are multiplied by this, and none outweighs a unit of the largest corpus on average.
        """
        usual = np.bincount(self.units.corpus, weights) / self.units.sizes
        return 1 / np.vstack([self.spreads(), usual / usual[self.largest]]).max(axis=0, initial=1.0)[self.units.corpus]

    def mirrored(self, flipped: Flags) -> "Table":
        """With these units' deviations from the common probabilities reversed. Each keeps its own spread."""
        (opposite, rates), table = self._mirror, copy(self)
        table.counts = np.where(flipped[:, None], opposite, self.counts)
        table.rates = [each.mirrored(flipped) for each in rates]
        table.overall = table._sums(np.zeros_like(self.units.corpus), skipped=-1)[0]
        return table

    def _sums(self, labels: Integers, *, skipped: int) -> Floats:
        sums = np.zeros((len(self.units.corpora), 5, len(self.handicaps)))
        _add_up(read_only(self.counts), read_only(self.totals), read_only(labels), skipped, sums)
        return sums


def _within_strata(transitions: Transitions) -> tuple[Floats, Integers, float]:
    """Counts moved from each stratum's own level to the common one, and their variance over independent symbols'.

    Parallel texts vary much less than independent symbols, and the floor of a variance must come down with them.
    """
    units = transitions.units
    usable = units.mixed[units.stratum, None]
    counts, totals = transitions.counts * usable, transitions.totals * usable
    level = share(add_rows(counts, units.stratum), add_rows(totals, units.stratum))
    residuals, common = counts - totals * level[units.stratum], share(counts.sum(axis=0), totals.sum(axis=0))
    ratios = share((residuals**2).sum(axis=0), totals.sum(axis=0) * common * (1 - common))
    dispersion = float(np.clip(np.median(ratios), _LEAST_DISPERSION, 1)) if len(ratios) else 1.0
    return residuals + totals * common, totals, dispersion


@kernel
def _add_up(counts: np.ndarray, totals: Integers, labels: Integers, skipped: int, sums: Floats) -> None:
    """For each corpus but one, Σx, Σn, Σx², Σxn and Σn² over its units."""
    for unit in range(len(labels)):
        if labels[unit] == skipped:
            continue
        own, row, seen = sums[labels[unit]], counts[unit], totals[unit]
        sum_x, sum_n, sum_xx, sum_xn, sum_nn = own[0], own[1], own[2], own[3], own[4]
        for transition in range(len(row)):
            x, n = float(row[transition]), float(seen[transition])
            sum_x[transition] += x
            sum_n[transition] += n
            sum_xx[transition] += x * x
            sum_xn[transition] += x * n
            sum_nn[transition] += n * n


@kernel
def _wald(sums: Floats, dispersion: float, statistics: Floats) -> None:
    """A corpus that never saw the context drops out."""
    for transition in range(len(statistics)):
        count = total = 0.0
        for corpus in range(len(sums)):
            count += sums[corpus, 0, transition]
            total += sums[corpus, 1, transition]
        pooled = count / max(total, 1.0)
        weights = first_moment = second_moment = 0.0
        present = 0
        for corpus in range(len(sums)):
            x, n, xx = sums[corpus, 0, transition], sums[corpus, 1, transition], sums[corpus, 2, transition]
            xn, nn = sums[corpus, 3, transition], sums[corpus, 4, transition]
            if n == 0:
                continue
            share, smoothed = x / n, (min(max(x, 0.0), n) + 1) / (n + 2)
            # Never below the variance of independent symbols, as a few documents can agree by luck.
            variance = dispersion * max(pooled * (1 - pooled), smoothed * (1 - smoothed)) / n
            if nn < n * n:
                variance = max(variance, (xx - 2 * share * xn + share * share * nn) / (n * n - nn))
            present += 1
            weights += 1 / variance
            first_moment += (share - pooled) / variance
            second_moment += (share - pooled) ** 2 / variance
        if present > 1:
            statistics[transition] = second_moment - first_moment**2 / weights


LEVEL = 0.05
PERMUTATIONS = 999
_ALONE = 5  # one statistic decides by itself if its p-value is this many times smaller than that of all together
_WEIGHTS = (1, 1, 4)  # of the largest statistic, and of the distances in single symbols and in sequences
_MORE_VARIED, _LONGER = 1.25, 3  # times the variance and the length of another corpus's units
_WORTH_CHECKING = 0.1
_ENUMERATED = 2  # times the permutations asked for: up to so many in all, all are tried


class Overall(NamedTuple):
    p_value: float
    permutations: int  # that it is out of, with the real one
    enumerated: bool
    signs_flipped: bool = (
        False  # whether the p-value is the greater of two, as one corpus is small and unlike the others
    )


@dataclass(frozen=True, eq=False)
class PermutationTest:
    transitions: Transitions
    statistics: Floats  # (n_transitions,) less their handicaps
    maxima: Floats  # (permutations,) the largest of them after each shuffle, in increasing order
    frequency_maxima: Floats  # the same among the single symbols, which have no handicap there
    permutations: int  # as asked for
    enumerated: bool  # whether `maxima` come from every other permutation, and not from random ones
    overall: Overall

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @cached_property
    def adjusted(self) -> Floats:
        """For each transition, (1 + the shuffles whose largest statistic reaches its own) / (1 + all shuffles)."""
        return read_only((1 + _reaching(self.maxima, self.statistics)) / (1 + len(self.maxima)))

    @property
    def p_value(self) -> float:
        """Of the hypothesis that all the documents come from one population, by the strongest difference."""
        return float(self.adjusted.min(initial=1.0))

    @property
    def overall_p_value(self) -> float:
        """Of the same hypothesis, by the strongest difference and by many small ones together."""
        return self.overall.p_value

    @cached_property
    def frequency_p_values(self) -> dict[int, float]:
        """For each transition without a context, the strongest first: its p-value, adjusted among those alone."""
        wald = self.statistics + handicaps(self.transitions)
        chosen = [index for index in self.ranking.tolist() if self.transitions.lengths[index] == 0]
        reached = _reaching(self.frequency_maxima, wald[chosen])
        return dict(zip(chosen, ((1 + reached) / (1 + len(self.maxima))).tolist(), strict=True))

    def critical_values(self, chosen: Integers, *, among_frequencies: bool = False) -> Floats:
        """What the Wald statistics of these transitions must pass, for an adjusted p-value at the level."""
        maxima = self.frequency_maxima if among_frequencies else self.maxima
        bar = maxima[-max(int(LEVEL * (len(maxima) + 1)), 1)] if len(maxima) else 0.0
        return bar + handicaps(self.transitions)[chosen] * (not among_frequencies)

    @cached_property
    def ranking(self) -> Integers:
        """The transitions, strongest evidence first."""
        return read_only(np.argsort(-self.statistics.round(9), kind="stable"))

    @property
    def strongest(self) -> Context:
        """The context with the strongest evidence."""
        return self.transitions.contexts[self.transitions.context[self.ranking[0]]]

    @cached_property
    def p_at(self) -> dict[Context, float]:
        """The least adjusted p-value of each tested context."""
        contexts, weakest_first = self.transitions.contexts, self.ranking[::-1]
        indices, values = self.transitions.context[weakest_first], self.adjusted[weakest_first]
        return {contexts[index]: p for index, p in zip(indices.tolist(), values.tolist(), strict=True)}

    @cached_property
    def p_within(self) -> dict[Context, float]:
        """The least of a context and its longer pasts: a difference after any of them rules out one shared law."""
        least: dict[Context, float] = {}
        for context, p in self.p_at.items():
            for cut in range(len(context) + 1):
                least[context[cut:]] = min(p, least.get(context[cut:], 1.0))
        return least


def permutation_test(
    transitions: Transitions,
    permutations: int = PERMUTATIONS,
    *,
    seed: Seed = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> PermutationTest:
    """Shuffle whole units among the corpora, within strata, and see how often a difference as strong turns up anywhere.

    A transition's statistic is Σₖ (pₖ − p̄)² / vₖ, where pₖ is corpus k's probability, vₖ its variance between
    documents, and p̄ the mean weighted by 1 / vₖ. Each corpus has a variance of its own, which makes one with longer
    or more varied documents less likely to pass for one with other laws.
    """
    whole_number("number of permutations", permutations, 1, MAX_REPLICATIONS)
    table, units = Table(transitions), transitions.units
    every = None
    if units.n_permutations <= _ENUMERATED * permutations:
        others = [labels for labels in units.permutations() if (labels != units.corpus).any()]
        every = np.array(run_all(table.summaries, [units.corpus, *others], progress=progress))
    # Without a design, a seed's p-values are always those of its random permutations.
    enumerated = every is not None and units.designed
    if every is not None and enumerated:
        summaries = every
    else:
        drawn = replicate(partial(_by_chance, table), permutations, seed=seed, executor=executor, progress=progress)
        summaries = np.array([table.summaries(units.corpus), *drawn])
    statistics = table.statistics(units.corpus) - table.handicaps
    overall = _overall(summaries if every is None else every, enumerated=every is not None)
    if overall.p_value <= _WORTH_CHECKING and _needs_sign_flips(table, transitions):
        drawn = replicate(partial(_by_signs, table), permutations, seed=seed, executor=executor, progress=progress)
        flipped = np.array([summaries[0], *drawn])
        # A much greater spread alone moves the mean rates of sequences. Then the probabilities must differ as well.
        tables = [flipped, flipped[:, :3]] if small_and_varied(transitions) else [flipped]
        by_signs = (_overall(each, enumerated=False).p_value for each in tables)
        overall = overall._replace(p_value=max(overall.p_value, *by_signs), signs_flipped=True)
    maxima, frequency_maxima = np.sort(summaries[1:, :2], axis=0).T
    return PermutationTest(transitions, statistics, maxima, frequency_maxima, permutations, enumerated, overall)


def _needs_sign_flips(table: Table, transitions: Transitions) -> bool:
    """A permutation test gives too many false positives when the smaller corpus is also the more variable one, or
    when its units are much longer or shorter.
    """
    units, sizes = table.units, np.array(table.units.sizes)
    if units.stratified or not (smaller := sizes < sizes[table.largest]).any():
        return False
    lengths = np.array([np.median(units.lengths[units.corpus == index]) for index in range(len(sizes))])
    unequal = np.abs(np.log(lengths / lengths[table.largest])) > math.log(_LONGER)
    varied = (table.spreads() > _MORE_VARIED).any(axis=0)
    return bool((smaller & (unequal | varied)).any() or small_and_varied(transitions))


def _by_chance(table: Table, rng: np.random.Generator) -> tuple[float, ...]:
    return table.summaries(table.units.permutation(rng))


def _by_signs(table: Table, rng: np.random.Generator) -> tuple[float, ...]:
    return table.mirrored(table.units.flips(rng)).summaries(table.units.corpus)


def _overall(summaries: Floats, *, enumerated: bool) -> Overall:
    """Pesarin's nonparametric combination. Every permutation, the real one first, is ranked in the same way.

    A weighted product joins the p-values of the largest statistic and of the distances. Real styles differ mostly in
    many short sequences. The largest statistic, or the sum, can also decide alone, so that a strong difference after
    a long context is not drowned.
    """
    largest, _, summed, *distances = (_reaching(own, own) for own in summaries.T)
    joined = [largest, *(distances or [summed])]
    product = -np.dot(_WEIGHTS[: len(joined)], np.log(joined))
    together = _reaching(product, product)
    rank = np.minimum(together, _ALONE * np.minimum(largest, summed)) * (len(summaries) + 1) + together
    return Overall(float((rank <= rank[0]).mean()), len(summaries), enumerated)


def _reaching(among: Floats, values: Floats) -> Integers:
    """How many reach each value. A tie counts, whatever the rounding."""
    return len(among) - np.searchsorted(np.sort(among), values - 1e-9 * (1 + np.abs(values)))
