"""The part of a comparison that no penalty affects: the test, its table, its size and its notices."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property

from vlmc_core.checks.detection import confounders, likely_unit
from vlmc_core.checks.transitions import count_transitions
from vlmc_core.comparison.advice import chosen_notices, design_notices, field_notices
from vlmc_core.comparison.differences import Differences, rank_differences
from vlmc_core.comparison.effect import Effect, measure_effect
from vlmc_core.comparison.findings import findings_of
from vlmc_core.comparison.permutation import LEVEL, PermutationTest, permutation_test
from vlmc_core.comparison.verdict import strength
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.design import Design
from vlmc_core.design.selection import how_chosen
from vlmc_core.design.units import require_exchange
from vlmc_core.notices import Notice
from vlmc_core.passages.findings import Finding
from vlmc_core.replication import Progress, stage

AUTO = "auto"
"""As a unit: the field that `likely_unit` finds, if any."""


@dataclass(frozen=True, eq=False)
class Evidence:
    corpora: tuple[Corpus, ...]
    test: PermutationTest  # with the design that was asked for
    decisive: PermutationTest  # which the verdict follows: that one or, if no unit was named, one by the suggested unit
    differences: Differences
    effect: Effect | None  # of the decisive test
    suggested_unit: str | None
    suggested_strata: str | None
    chosen_by: str | None  # what chose the corpora, if the data did
    notices: tuple[Notice, ...]

    @property
    def found(self) -> bool:
        return strength(self.decisive) in ("clear", "borderline")

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """Only what the verdict's own test supports. They are kept here, so that no penalty looks them up again."""
        if not self.found:
            return ()
        table = self.differences if self.decisive is self.test else rank_differences(self.decisive)
        return findings_of(self.corpora, table, tested=self.chosen_by is None)


def gather_evidence(
    corpora: Sequence[Corpus],
    depth: int,
    design: Design,
    *,
    permutations: int,
    seed: int,
    start: str = "drop",
    blocks: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Evidence:
    asked = replace(design, unit=None) if design.unit == AUTO else design
    transitions = by_unit = count_transitions(corpora, depth, start=start, blocks=blocks, design=asked)
    require_exchange(transitions.units)
    unit = None if blocks else likely_unit(corpora, transitions)
    if unit is not None and asked.unit is None:
        by_unit = count_transitions(corpora, depth, start=start, design=replace(design, unit=unit, lenient=True))
    wanted = [by_unit] if design.unit == AUTO or by_unit is transitions else [transitions, by_unit]
    tests = [
        permutation_test(each, permutations, seed=seed, executor=executor, progress=stage(progress, index, len(wanted)))
        for index, each in enumerate(wanted)
    ]
    test, decisive = tests[0], tests[-1]
    effect = measure_effect(by_unit, significant=decisive.overall_p_value <= LEVEL, seed=seed)
    strata = None if by_unit.units.stratified else next(confounders(corpora, by_unit), None)
    how = how_chosen(corpora)
    notices = (*chosen_notices(how), *field_notices(test, decisive, unit, strata), *design_notices(by_unit))
    table = rank_differences(test, seed=seed)
    return Evidence(tuple(corpora), test, decisive, table, effect, unit, strata, how, notices)
