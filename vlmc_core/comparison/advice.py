"""Notices about a comparison's corpora and design. Each says what to do."""

from collections.abc import Iterator, Sequence

import numpy as np

from vlmc_core.checks.detection import small_and_varied
from vlmc_core.checks.study import FEW_UNITS, UNIT_FOUND, unit_offer
from vlmc_core.checks.transitions import Transitions
from vlmc_core.comparison.permutation import LEVEL, PermutationTest
from vlmc_core.comparison.verdict import p_text, strata_text, too_few
from vlmc_core.corpus.corpus import Corpus, distinct_names
from vlmc_core.design.design import noun_for
from vlmc_core.design.units import MAX_UNITS, Units
from vlmc_core.encoding.settings import settings_notices
from vlmc_core.notices import Notice, serious_notices
from vlmc_core.wording import listing, plural

FEW_DOCUMENTS = 6
LARGE_ALPHABET = 100
UNEQUAL = 5  # times as many symbols
CONFOUNDED = "confounded"


def corpus_notices(corpora: Sequence[Corpus]) -> Iterator[Notice]:
    """Those that hold whether or not the corpora are tested."""
    names, lengths = distinct_names(corpus.name for corpus in corpora), [len(corpus) for corpus in corpora]
    yield from serious_notices(corpora)
    yield from settings_notices(corpora)
    small, large = int(np.argmin(lengths)), int(np.argmax(lengths))
    if 0 < UNEQUAL * lengths[small] <= lengths[large]:
        yield Notice(
            "unequal_sizes",
            f"{names[large]} has {lengths[large] / lengths[small]:,.0f} times as many symbols as {names[small]}, so it "
            f"decides the shared probabilities, and only large differences can show. Add text to {names[small]}, "
            "or read "
            "“shared” as “not told apart”.",
        )
    if (n_symbols := len(set().union(*(corpus.alphabet for corpus in corpora)))) > LARGE_ALPHABET:
        yield Notice(
            "large_alphabet",
            f"With {n_symbols:,} different symbols each context costs so much that the joint tree may share "
            "contexts which "
            "the test tells apart. Go by the table of differences, or pool the rare symbols.",
        )


def field_notices(
    test: PermutationTest, decisive: PermutationTest, unit: str | None, strata: str | None
) -> Iterator[Notice]:
    """Those about a unit that the verdict or the table did not use, and about a confounder."""
    followed = decisive.transitions.units.field
    if followed != unit:
        yield from unit_offer(unit)
    if decisive is not test and followed is not None:
        yield Notice(
            UNIT_FOUND,
            f"The verdict counts each {noun_for(followed)} once, as their texts are not independent. In JSON, CSV "
            f"and Python, `p_value` and the table of differences still shuffle {test.transitions.units.noun}s, and "
            f"hold for these texts only. To correct them too, give “{followed}” as the unit, with --unit or unit=.",
        )
    if strata is not None:
        yield Notice(
            CONFOUNDED,
            f"{confounding(strata)} To allow for that, compare within {strata_text(strata)} (strata {strata!r}).",
            "serious",
        )


def confounding(strata: str) -> str:
    field = strata_text(strata).partition("“")[2]
    return f"The groups also differ in “{field}, which affects the texts too, and could make or hide a difference."


def chosen_notices(how: str | None) -> Iterator[Notice]:
    if how is not None:
        yield Notice(
            "chosen_by_data",
            f"These groups were chosen by {how}, from these same texts. Every p-value here is too small, and every "
            "gap too large: read them as a description. To test them, compare other texts, divided in the same way.",
            "serious",
        )


def design_notices(transitions: Transitions) -> Iterator[Notice]:
    """Those about what the test had to work with."""
    units = transitions.units
    if too_few(units):
        yield Notice(
            "too_few_units",
            f"With {_sizes(units, units.corpora)}{' that can be compared' * units.stratified}, no difference can reach "
            f"p = {LEVEL:g}: the least possible is {p_text(units.least_p_value)}. {_way_to_more(units)}",
        )
    elif few := [name for name, size in zip(units.corpora, units.sizes, strict=True) if size < FEW_DOCUMENTS]:
        yield Notice(
            FEW_UNITS,
            f"With {_sizes(units, few)}, the test sees only large differences, and the intervals are too narrow. "
            f"Add {units.noun}s: {FEW_DOCUMENTS} or more in each group.",
        )
    if units.stratified and not units.mixed.all():
        lone = [name for name, mixed in zip(units.strata, units.mixed, strict=True) if not mixed]
        yield Notice(
            "unmatched_strata",
            f"The test leaves out the texts that have nothing to be compared with ({listing(lone, 4)}). Add such "
            "texts to another group, or compare within wider ranges.",
        )
    if units.blocks:
        yield Notice(
            "blocks",
            "Blocks stand in for documents. The test then compares these very texts, and says nothing of the authors, "
            "genres or languages behind them. For that, add documents.",
        )
    if units.bundled:
        yield Notice(
            "neighbours_grouped",
            f"The many documents of {listing(units.bundled)} are shuffled in {MAX_UNITS} sets of neighbouring "
            "documents. "
            "If they are the sentences or words of longer texts, load each text as one document.",
        )
    if transitions.cut_short:
        yield Notice(
            "transition_limit",
            f"Only the {len(transitions):,} most frequent patterns are tested. To test rarer ones, lower the depth "
            "or use fewer symbols.",
            "info",
        )
    largest = units.corpora[int(np.argmax(units.sizes))]
    for index in small_and_varied(transitions):
        yield Notice(
            "unequal_spread",
            f"The {units.noun}s of {units.corpora[index]} are fewer than those of {largest}, and vary much more. "
            "Shuffling then finds a difference too readily: in the table, trust only its p-values of 0.01 or less.",
        )


def _way_to_more(units: Units) -> str:
    if units.blocks:
        return "Ask for more blocks, or add text."
    if units.stratified:
        return f"Add {units.noun}s (six pairs will do), or compare within fewer values."
    if units.field is None:
        return "Add documents (four in each group will do), or cut the texts into blocks."
    return f"Add {units.noun}s (four in each group will do), or compare one {units.noun} with another."


def _sizes(units: Units, names: Sequence[str]) -> str:
    sizes = dict(zip(units.corpora, units.sizes, strict=True))
    first, *others = names
    return listing([f"{plural(sizes[first], units.noun)} in {first}", *(f"{sizes[n]:,} in {n}" for n in others)], 10)
