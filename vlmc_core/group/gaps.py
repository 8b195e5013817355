"""Which gaps between groups are beyond chance, by the permutation test of a comparison.

The transitions are chosen from the pooled counts, and not from the group tree, whose nodes depend on which text is in
which group. So one test serves every scale.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from itertools import compress
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from vlmc_core.checks.study import overturning_field, unit_offer
from vlmc_core.checks.transitions import count_transitions
from vlmc_core.comparison.advice import chosen_notices
from vlmc_core.comparison.effect import adds_to_frequency
from vlmc_core.comparison.evidence import evidence_holds
from vlmc_core.comparison.permutation import LEVEL, PermutationTest, permutation_test
from vlmc_core.comparison.verdict import p_text, strength
from vlmc_core.corpus.alphabet import START, Context
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.design import documents_of, noun_for, values
from vlmc_core.design.selection import how_chosen
from vlmc_core.design.units import assign_units
from vlmc_core.notices import Notice
from vlmc_core.replication import Progress
from vlmc_core.trees.fields import get, get_list
from vlmc_core.wording import plural, plural_of

if TYPE_CHECKING:
    from vlmc_core.group.samples import SequenceSample

PERMUTATIONS = 199
_BLOCKS = 10  # of each group, where every group is one text
_MANY_GROUPS = 50  # the distance between rates takes groups × units steps, and so is left out past this
_MAX_GAPS = 200


class Gap(NamedTuple):
    context: Context
    next: str
    p_value: float  # adjusted for all the transitions that were tested


@dataclass(frozen=True)
class GapTest:
    p_value: float | None  # that the groups differ at all; None where there can be no test
    unit: str  # what one of the shuffled units is called
    units: int
    only: str = ""  # what the answer is limited to, such as "texts" or "authors"
    gaps: tuple[Gap, ...] = ()  # those beyond chance, the clearest first

    @property
    def found(self) -> bool:
        return self.p_value is not None and self.p_value <= LEVEL

    def verdict(self, *, gap_named: bool) -> str:
        if self.p_value is None:
            return "This data cannot tell whether the groups really differ."
        tested = f"({p_text(self.p_value)}, {plural(self.units, self.unit)})"
        if not self.found:
            return f"No gap between the groups is beyond chance {tested}."
        limit = f" This holds for these {self.only} only." * bool(self.only)
        if gap_named:
            return f"The groups differ by more than chance {tested}.{limit}"
        return f"The groups differ {tested}, but no single gap in this tree is beyond chance.{limit}"

    def to_dict(self) -> dict[str, Any]:
        gaps = [{"context": list(context), "next": symbol, "p_value": p} for context, symbol, p in self.gaps]
        return {"p_value": self.p_value, "unit": self.unit, "units": self.units, "only": self.only, "gaps": gaps}

    @classmethod
    def from_dict(cls, record: dict[str, Any]) -> GapTest:
        place = "The model's 'test'"
        read = partial(get, place=place)
        gaps = tuple(
            Gap(tuple(get_list(gap, "context", str, place=place)), read(gap, "next", str), read(gap, "p_value", float))
            for gap in read(record, "gaps", list)
        )
        p_value = None if record.get("p_value") is None else read(record, "p_value", float)
        return cls(p_value, read(record, "unit", str), read(record, "units", int), read(record, "only", str), gaps)


def find_gaps(
    sample: SequenceSample, *, seed: int = 0, executor: Executor | None = None, progress: Progress | None = None
) -> tuple[GapTest, list[Notice]]:
    """Whole units are shuffled among the groups. Where each group is one text, blocks of it stand in for them."""
    groups, design = sample.groups, sample.design
    alone = max(assign_units(groups, 0, "pad", design=design)[1].sizes) == 1
    blocks = _BLOCKS if alone and design.unit is None else None
    transitions = count_transitions(groups, sample.depth, start="pad", blocks=blocks, design=design)
    if len(groups) > _MANY_GROUPS:
        transitions = replace(transitions, positions=None)
    run = partial(permutation_test, permutations=PERMUTATIONS, seed=seed, executor=executor)
    test, how = run(transitions, progress=progress), how_chosen(groups)
    units = transitions.units
    whole = units.field is not None and not units.bundled  # an author who is in several groups is still one
    noun, count = (noun_for(units.field or ""), len(set(units.family.tolist()))) if whole else (units.noun, len(units))
    finest = max(design.outer, key=lambda field: len(set(values(documents_of(groups), field))), default=None)
    result = GapTest(None, noun, count, "texts" if blocks else plural_of(noun_for(finest)) if finest else "")
    if how is not None:
        return result, list(chosen_notices(how))
    if strength(test) == "untestable":
        said = f"There are too few {plural_of(noun)} to test the gaps between the groups, or they are too short."
        return result, [Notice("too_few_units", f"{said} Four in each group are usually enough.")]
    if not (result := replace(result, p_value=test.overall_p_value)).found:
        return result, []
    result = replace(result, gaps=tuple(_gaps(groups, test, seed)))
    if blocks or len(groups) > _MANY_GROUPS:
        return result, []
    field = overturning_field(groups, design, partial(evidence_holds, groups, test, run))
    return result if field is None else replace(result, only="texts"), unit_offer(field)


def _gaps(groups: Sequence[Corpus], test: PermutationTest, seed: int) -> Iterator[Gap]:
    """As in a comparison, a gap after a context must add something to the gap in its symbol's frequency."""
    transitions = test.transitions
    contexts = [transitions.contexts[index] for index in transitions.context]
    passed = [row for row in test.ranking.tolist() if test.adjusted[row] <= LEVEL and START not in contexts[row]]
    p_values = {row: float(test.adjusted[row]) for row in passed[:_MAX_GAPS]}
    if wanted := [row for row in p_values if contexts[row]]:
        for row in compress(wanted, ~adds_to_frequency(groups, transitions, np.array(wanted), seed)):
            del p_values[row]
    for row, p in test.frequency_p_values.items():
        if p <= LEVEL:
            p_values.setdefault(row, p)
    return (Gap(contexts[row], transitions.alphabet[transitions.symbol[row]], p) for row, p in p_values.items())
