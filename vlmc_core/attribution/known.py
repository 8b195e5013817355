"""The texts of known origin, dealt into folds of whole units."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vlmc_core.arrays import Flags, Integers, freeze_arrays
from vlmc_core.attribution.grams import Spans, Tape
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.alike import without_empty
from vlmc_core.design.design import Design, noun_for
from vlmc_core.design.dividing import assign_units, by_corpus
from vlmc_core.design.folds import in_blocks
from vlmc_core.design.noticing import design_fields, likely_unit
from vlmc_core.design.transitions import count_transitions
from vlmc_core.errors import InputError
from vlmc_core.wording import listing

_FEWEST_PIECES, _LONG_ENOUGH = 60, 2_000  # long documents are cut to give so many pieces, but none shorter than this


def spans_of(corpus: Corpus) -> Spans:
    return np.column_stack([corpus.offsets[:-1], corpus.offsets[1:]])


@dataclass(frozen=True, eq=False)
class Known:
    """Documents come by candidate, and then by fold. None is empty."""

    corpora: tuple[Corpus, ...]  # as they were given, but on one alphabet
    whole: Corpus
    origin: Integers  # (n_documents,)
    fold: Integers  # (n_documents,)
    asked: str | None  # the unit that was given
    unit: str | None  # the field whose values are held out whole
    single: tuple[str, ...]  # the candidates with one unit, parts of which stand in for units
    warnings: tuple[str, ...]

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(corpus.name for corpus in self.corpora)

    @property
    def noun(self) -> str:
        return "document" if self.unit is None else noun_for(self.unit)

    @cached_property
    def tape(self) -> Tape:
        return Tape.of(self.whole, self.whole.alphabet)

    @cached_property
    def spans(self) -> Spans:
        return spans_of(self.whole)

    def part(self, candidate: int, among: Flags) -> Corpus:
        return self.whole.select(np.flatnonzero(among & (self.origin == candidate)), name=self.names[candidate])

    def piece_length(self, among: Flags) -> int:
        """That of the usual candidate's usual document, unless there are only a few long ones."""
        lengths, origin = np.diff(self.whole.offsets)[among], self.origin[among]
        usual = np.median([np.median(lengths[origin == index]) for index in range(len(self.corpora))])
        return int(min(usual, max(lengths.sum() / _FEWEST_PIECES, _LONG_ENOUGH)))


def deal(corpora: Sequence[Corpus], unit: str | None, folds: int, rng: np.random.Generator) -> Known:
    for corpus in corpora:
        if len(corpus) < folds:
            raise InputError(f"{corpus.name} is too short to hold any of it out. Give at least {folds} symbols.")
    parts = [without_empty(corpus) for corpus in corpora]
    design, warnings = Design(unit), []
    if (
        unit is None
        and design_fields(parts)
        and (noticed := likely_unit(parts, count_transitions(parts, 1, start="pad")))
    ):
        design = Design(noticed, lenient=True)
        warnings.append(
            f"Documents with the same {noticed!r} resemble each other, so they were held out together. "
            "Choose another unit if that is wrong."
        )
    units = assign_units(parts, 0, "pad", design=design)[1]
    fold_of = by_corpus(parts, units.folds(folds, rng)[units.of_document]) if units.crossed else None
    single, dealt, turn = [], [], 0
    fold: Integers
    for index, own in enumerate(by_corpus(parts, units.of_document)):
        if own.min() == own.max():
            single.append(parts[index].name)
            parts[index] = in_blocks(parts[index], folds) if len(own) < folds else parts[index]
            fold = np.arange(len(parts[index].documents)) * folds // len(parts[index].documents)
        elif fold_of is not None:
            fold = fold_of[index]
        else:
            count = int(own.max() - own.min()) + 1
            # Candidates with few units take turns, so that not all lose one in the same fold.
            fold = (rng.permutation(count)[own - own.min()] + turn * (count < folds)) % folds
            turn += count * (count < folds)
        if fold.min() == fold.max():
            raise InputError(f"All of {parts[index].name} falls in one fold. Use more folds, or another seed.")
        order = np.argsort(fold, kind="stable")
        parts[index] = parts[index].select(order)
        dealt.append(fold[order])
    if single:
        noun = "document" if units.field is None else noun_for(units.field)
        warnings.append(
            f"With only one {noun} in {listing(single)}, blocks stand in for {noun}s. Blocks of one {noun} resemble "
            f"each other, so the accuracy is too hopeful, and “none of these” too ready. Add another {noun}."
        )
    origin = np.repeat(np.arange(len(parts)), [len(fold) for fold in dealt])
    whole = Corpus.merge(parts, name=parts[0].name)
    return Known(
        tuple(corpora), whole, origin, np.concatenate(dealt), unit, units.field, tuple(single), tuple(warnings)
    )
