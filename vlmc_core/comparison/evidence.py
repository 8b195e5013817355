"""The part of a comparison that no penalty affects: the test, its table, its size and its notices."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property, partial

from vlmc_core.checks.detection import coarser_fields, confounders, likely_unit
from vlmc_core.checks.study import coarsened, design_for, overturning_field
from vlmc_core.checks.transitions import Transitions, count_transitions
from vlmc_core.comparison.advice import chosen_notices, design_notices, field_notices
from vlmc_core.comparison.differences import Difference, Differences, rank_differences
from vlmc_core.comparison.effect import Effect, measure_effect
from vlmc_core.comparison.findings import findings_of, headline_rows
from vlmc_core.comparison.permutation import LEVEL, PermutationTest, permutation_test
from vlmc_core.comparison.verdict import BORDERLINE, FOUND, strength, too_few
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.design import Design
from vlmc_core.design.selection import how_chosen
from vlmc_core.design.units import Units, require_exchange
from vlmc_core.notices import Notice
from vlmc_core.passages.findings import Finding
from vlmc_core.replication import Progress, stage


@dataclass(frozen=True, eq=False)
class Evidence:
    corpora: tuple[Corpus, ...]
    test: PermutationTest  # with the design that was asked for
    decisive: PermutationTest  # which the verdict follows: that one or, if no unit was named, one by the suggested unit
    suggested_unit: str | None
    suggested_strata: str | None
    chosen_by: str | None  # what chose the corpora, if the data did
    seed: int
    notices: tuple[Notice, ...]

    @property
    def found(self) -> bool:
        return strength(self.decisive) in FOUND

    @cached_property
    def effect(self) -> Effect | None:
        """Of the verdict's own test."""
        significant = self.decisive.overall_p_value <= LEVEL
        return measure_effect(self.decisive.transitions, significant=significant, seed=self.seed)

    @cached_property
    def differences(self) -> Differences:
        return self._ranked(self.test)

    @cached_property
    def table(self) -> Differences:
        """Of the verdict's own test."""
        return self.differences if self.decisive is self.test else self._ranked(self.decisive)

    def _ranked(self, test: PermutationTest) -> Differences:
        return replace(rank_differences(test, seed=self.seed), overall_evidence=self.found and not self.chosen_by)

    @cached_property
    def headlines(self) -> list[Difference]:
        return headline_rows(self.corpora, self.decisive, self.table, self.seed) if self.found else []

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """They are kept here, so that no penalty looks them up again."""
        if not self.headlines:
            return ()
        return findings_of(self.corpora, self.table, self.headlines, tested=self.chosen_by is None)


def gather_evidence(
    corpora: Sequence[Corpus],
    depth: int,
    design: Design,
    *,
    by_document_too: bool = False,
    permutations: int,
    seed: int,
    start: str = "drop",
    blocks: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Evidence:
    """A lenient design was named by nobody, and gives way to a coarser field whose documents are alike.

    With `by_document_too`, the table and its p-values ignore such a design, as they always have.
    """
    transitions = count_transitions(corpora, depth, start=start, blocks=blocks, design=design)
    require_exchange(transitions.units)
    unit = None if blocks else likely_unit(corpora, transitions)
    if design.lenient and unit is not None:
        transitions = transitions.by_design(corpora, coarsened(design, unit))
    unit = transitions.units.design.unit if design.lenient else unit or _source_left_out(corpora, transitions.units)
    wanted = [transitions]
    if by_document_too and design.lenient and unit is not None:
        wanted.insert(0, transitions.by_design(corpora, Design(None, design.strata)))
    run = partial(permutation_test, permutations=permutations, seed=seed, executor=executor)
    tests = [run(each, progress=stage(progress, index, len(wanted))) for index, each in enumerate(wanted)]
    test, decisive = tests[0], tests[-1]
    if strength(decisive) in FOUND and not blocks and (design.lenient or unit is None):
        unit = (
            overturning_field(corpora, transitions.units.design, partial(evidence_holds, corpora, decisive, run))
            or unit
        )
    strata = None if transitions.units.stratified else next(confounders(corpora, transitions), None)
    how = how_chosen(corpora)
    notices = (*chosen_notices(how), *field_notices(test, decisive, unit, strata), *design_notices(transitions))
    return Evidence(tuple(corpora), test, decisive, unit, strata, how, seed, notices)


def _source_left_out(corpora: Sequence[Corpus], units: Units) -> str | None:
    """A field such as the author, when the user chose smaller units."""
    source = None if units.blocks else design_for(corpora, None, units.design.strata).unit
    return source if source and any(each.field == source for each in coarser_fields(corpora, units)) else None


def evidence_holds(
    corpora: Sequence[Corpus], test: PermutationTest, run: Callable[[Transitions], PermutationTest], design: Design
) -> bool:
    """Whether the evidence stays under another design. A p-value that has passed the level must pass it again."""
    other = test.transitions.by_design(corpora, design)
    needed = LEVEL if test.overall_p_value <= LEVEL else BORDERLINE[1]
    return not too_few(other.units) and run(other).overall_p_value <= needed
