"""The permutation test over documents, adjusted by the maximum statistic."""

import math
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from vlmc_core.arrays import Floats, Integers, freeze_arrays, read_only
from vlmc_core.compiled import kernel
from vlmc_core.corpus.alphabet import Context
from vlmc_core.design.transitions import Transitions
from vlmc_core.errors import whole_number
from vlmc_core.limits import MAX_REPLICATIONS
from vlmc_core.replication import Progress, Seed, replicate

LEVEL = 0.05
PERMUTATIONS = 999
_POOLED_SHARE = 10  # the pooled tree's transitions weigh this much more than all the others together


@dataclass(frozen=True, eq=False)
class PermutationTest:
    transitions: Transitions
    statistics: Floats  # (n_transitions,) less their handicaps
    maxima: Floats  # (permutations,) the largest of them after each shuffle, in increasing order

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @cached_property
    def adjusted(self) -> Floats:
        """For each transition, (1 + the shuffles whose largest statistic reaches its own) / (1 + all shuffles)."""
        reached = self.statistics - 1e-9 * (1 + np.abs(self.statistics))  # a tie counts, whatever the rounding
        return read_only((1 + len(self.maxima) - np.searchsorted(self.maxima, reached)) / (1 + len(self.maxima)))

    @property
    def p_value(self) -> float:
        """Of the hypothesis that all the documents come from one population."""
        return float(self.adjusted.min(initial=1.0))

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
    """Deal whole documents among the corpora at random, and see how often a difference as strong turns up anywhere.

    A transition's statistic is Σₖ (pₖ − p̄)² / vₖ, where pₖ is corpus k's probability, vₖ its variance between
    documents, and p̄ the mean weighted by 1 / vₖ. Each corpus has a variance of its own, which makes one with longer
    or more varied documents less likely to pass for one with other laws.
    """
    whole_number("number of permutations", permutations, 1, MAX_REPLICATIONS)
    table = _Table(transitions)
    maxima = replicate(
        partial(_largest_by_chance, table), permutations, seed=seed, executor=executor, progress=progress
    )
    return PermutationTest(transitions, table.statistics(table.labels), np.sort(maxima))


def least_p_value(sizes: Sequence[int]) -> float:
    """The least that any data can give with this many units in each corpus. Corpora of one size can swap for free.

    >>> round(least_p_value([3, 3]), 6), round(least_p_value([1, 19]), 6)
    (0.1, 0.05)
    """
    deals = math.factorial(sum(sizes)) // math.prod(map(math.factorial, sizes))
    return math.prod(map(math.factorial, Counter(sizes).values())) / deals


def handicaps(transitions: Transitions) -> Floats:
    """What is taken off the statistics outside the pooled tree.

    Pooling can hide a difference, as when two corpora lean opposite ways, so those contexts are tested too. They are
    many, and would drown the others: 2 ln h off a χ² statistic asks for a p-value about h times smaller.
    """
    inside, outside = int(transitions.pooled.sum()), int((~transitions.pooled).sum())
    ratio = max(_POOLED_SHARE * outside / inside, 1.0) if inside else 1.0
    return np.where(transitions.pooled, 0.0, 2 * math.log(ratio))


class _Table:
    """What a worker needs of the transitions: bare arrays."""

    def __init__(self, transitions: Transitions) -> None:
        self.counts, self.totals, self.labels = transitions.counts, transitions.totals, transitions.units.corpus
        self.n_corpora, self.handicaps = len(transitions.units.corpora), handicaps(transitions)
        self.largest = int(np.argmax(transitions.units.sizes))
        self.overall = self._sums(np.zeros_like(self.labels), skipped=-1)[0]

    def statistics(self, labels: Integers) -> Floats:
        sums, statistics = self._sums(labels, skipped=self.largest), np.zeros(len(self.handicaps))
        sums[self.largest] = self.overall - sums.sum(axis=0)  # exact, as these are whole numbers
        _wald(sums, statistics)
        return statistics - self.handicaps

    def _sums(self, labels: Integers, *, skipped: int) -> Floats:
        sums = np.zeros((self.n_corpora, 5, len(self.handicaps)))
        _add_up(read_only(self.counts), read_only(self.totals), read_only(labels), skipped, sums)
        return sums


def _largest_by_chance(table: _Table, rng: np.random.Generator) -> float:
    return float(table.statistics(rng.permutation(table.labels)).max(initial=0.0))


@kernel
def _add_up(counts: Integers, totals: Integers, labels: Integers, skipped: int, sums: Floats) -> None:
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
def _wald(sums: Floats, statistics: Floats) -> None:
    """A corpus that never saw the context drops out."""
    for transition in range(len(statistics)):
        count = total = 0.0
        for corpus in range(len(sums)):
            count += sums[corpus, 0, transition]
            total += sums[corpus, 1, transition]
        pooled = count / total
        weights = first_moment = second_moment = 0.0
        for corpus in range(len(sums)):
            x, n, xx = sums[corpus, 0, transition], sums[corpus, 1, transition], sums[corpus, 2, transition]
            xn, nn = sums[corpus, 3, transition], sums[corpus, 4, transition]
            if n == 0:
                continue
            share, smoothed = x / n, (x + 1) / (n + 2)
            # Never below the variance of independent symbols, as a few documents can agree by luck.
            variance = max(pooled * (1 - pooled), smoothed * (1 - smoothed)) / n
            if nn < n * n:
                variance = max(variance, (xx - 2 * share * xn + share * share * nn) / (n * n - nn))
            weights += 1 / variance
            first_moment += (share - pooled) / variance
            second_moment += (share - pooled) ** 2 / variance
        statistics[transition] = second_moment - first_moment**2 / weights
