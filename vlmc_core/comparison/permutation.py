"""The permutation test over units: of each transition, adjusted by the maximum statistic, and of all together."""

from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers, freeze_arrays, read_only
from vlmc_core.comparison.statistics import Table
from vlmc_core.corpus.alphabet import Context
from vlmc_core.design.spread import small_and_varied
from vlmc_core.design.transitions import Transitions
from vlmc_core.errors import whole_number
from vlmc_core.limits import MAX_REPLICATIONS
from vlmc_core.replication import Progress, Seed, replicate, run_all

LEVEL = 0.05
PERMUTATIONS = 999
_ENUMERATED = 2  # times the permutations asked for: up to so many deals, all are tried


class Overall(NamedTuple):
    p_value: float  # of the lesser of the next two
    strongest: float  # the p-value of the largest statistic
    summed: float  # and of their sum
    deals: int  # that they are out of, with the real one
    enumerated: bool
    signs_flipped: bool = False  # whether the p-value is the greater of two, as one corpus is small and varied


@dataclass(frozen=True, eq=False)
class PermutationTest:
    transitions: Transitions
    statistics: Floats  # (n_transitions,) less their handicaps
    maxima: Floats  # (permutations,) the largest of them after each shuffle, in increasing order
    permutations: int  # as asked for
    enumerated: bool  # whether `maxima` come from every other deal, and not from random ones
    overall: Overall

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @cached_property
    def adjusted(self) -> Floats:
        """For each transition, (1 + the shuffles whose largest statistic reaches its own) / (1 + all shuffles)."""
        reached = self.statistics - 1e-9 * (1 + np.abs(self.statistics))  # a tie counts, whatever the rounding
        return read_only((1 + len(self.maxima) - np.searchsorted(self.maxima, reached)) / (1 + len(self.maxima)))

    @property
    def p_value(self) -> float:
        """Of the hypothesis that all the documents come from one population, by the strongest difference."""
        return float(self.adjusted.min(initial=1.0))

    @property
    def overall_p_value(self) -> float:
        """Of the same hypothesis, by the strongest difference or by the sum of many small ones."""
        return self.overall.p_value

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
    """Deal whole units among the corpora, within strata, and see how often a difference as strong turns up anywhere.

    A transition's statistic is Σₖ (pₖ − p̄)² / vₖ, where pₖ is corpus k's probability, vₖ its variance between
    documents, and p̄ the mean weighted by 1 / vₖ. Each corpus has a variance of its own, which makes one with longer
    or more varied documents less likely to pass for one with other laws.
    """
    whole_number("number of permutations", permutations, 1, MAX_REPLICATIONS)
    table, units = Table(transitions), transitions.units
    every = None
    if units.n_deals <= _ENUMERATED * permutations:
        others = [deal for deal in units.deals() if (deal != units.corpus).any()]
        every = np.array(run_all(table.summaries, [units.corpus, *others], progress=progress))
    # Without a design, a seed's p-values are always those of its random deals.
    enumerated = every is not None and units.designed
    if every is not None and enumerated:
        dealt = every
    else:
        drawn = replicate(partial(_by_chance, table), permutations, seed=seed, executor=executor, progress=progress)
        dealt = np.array([table.summaries(units.corpus), *drawn])
    statistics = table.statistics(units.corpus)[0] - table.handicaps
    overall = _overall(dealt if every is None else every, enumerated=every is not None)
    if every is None and not units.stratified and small_and_varied(transitions):
        drawn = replicate(partial(_by_signs, table), permutations, seed=seed, executor=executor, progress=progress)
        by_signs = _overall(np.array([dealt[0], *drawn]), enumerated=False)
        overall = overall._replace(p_value=max(overall.p_value, by_signs.p_value), signs_flipped=True)
    return PermutationTest(transitions, statistics, np.sort(dealt[1:, 0]), permutations, enumerated, overall)


def _by_chance(table: Table, rng: np.random.Generator) -> tuple[float, float, float]:
    return table.summaries(table.units.deal(rng))


def _by_signs(table: Table, rng: np.random.Generator) -> tuple[float, float, float]:
    return table.mirrored(rng.random(len(table.units)) < 0.5).summaries(table.units.corpus)


def _overall(dealt: Floats, *, enumerated: bool) -> Overall:
    """Each deal, the real one first, is ranked by its lesser p-value, and then by its greater one."""
    size = len(dealt)
    reaching = [size - np.searchsorted(np.sort(own), own - 1e-9 * (1 + np.abs(own))) for own in dealt[:, 1:].T]
    rank = np.minimum(*reaching) * (size + 1) + np.maximum(*reaching)
    strongest, summed = (float(own[0] / size) for own in reaching)
    return Overall(float((rank <= rank[0]).mean()), strongest, summed, size, enumerated)
