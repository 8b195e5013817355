"""The texts of known origin, their folds, and how they fared when they were held out."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Flags, Floats, Integers, freeze_arrays
from vlmc_core.checks.study import FEW_UNITS, check
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.transitions import Spans, document_spans
from vlmc_core.design.design import Design, Unit, noun_for
from vlmc_core.design.folds import folds_from_field
from vlmc_core.design.units import assign_units, by_corpus, in_blocks
from vlmc_core.encoding.alignment import without_empty
from vlmc_core.errors import InputError
from vlmc_core.notices import Notice
from vlmc_core.wording import listing

_LEVEL = 0.05  # the p-value that the units must be able to reach
_FEWEST_PIECES, _LONG_ENOUGH = 60, 2_000  # long documents are cut to give so many pieces, but none shorter than this


@dataclass(frozen=True, eq=False)
class TrainingSet:
    """Documents come by candidate, and then by fold. None is empty."""

    corpora: tuple[Corpus, ...]  # on one alphabet, and without copies
    whole: Corpus
    origin: Integers  # (n_documents,)
    fold: Integers  # (n_documents,)
    group: Integers  # (n_documents,) the same for those of one unit
    design: Design
    few: bool  # whether the units are too few to show that the candidates differ, and not just these units
    asked: Unit | Design  # the unit that was given
    unit: str | None  # the field whose values are held out whole
    single: tuple[str, ...]  # the candidates with one unit, parts of which stand in for units
    notices: tuple[Notice, ...]
    fold_names: tuple[str, ...] = ()  # if a field gave the folds

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(corpus.name for corpus in self.corpora)

    @property
    def noun(self) -> str:
        return "document" if self.unit is None else noun_for(self.unit)

    @cached_property
    def spans(self) -> Spans:
        return document_spans(self.whole)

    def part(self, candidate: int, among: Flags) -> Corpus:
        return self.whole.select(np.flatnonzero(among & (self.origin == candidate)), name=self.names[candidate])

    def piece_length(self, among: Flags) -> int:
        """That of the usual candidate's usual document, unless there are only a few long ones."""
        lengths, origin = np.diff(self.whole.offsets)[among], self.origin[among]
        usual = np.median([np.median(lengths[origin == index]) for index in range(self.origin.max() + 1)])
        return int(min(usual, max(lengths.sum() / _FEWEST_PIECES, _LONG_ENOUGH)))


def training_set(
    corpora: Sequence[Corpus], unit: Unit | Design, folds: int | str, rng: np.random.Generator
) -> TrainingSet:
    """`folds` is their number, or the field that gives them."""
    for corpus in corpora:
        if isinstance(folds, int) and len(corpus) < folds:
            raise InputError(f"{corpus.name} is too short to hold any of it out. Give at least {folds} symbols.")
    given = [without_empty(corpus) for corpus in corpora]
    parts, design, notices = check(given, unit, search=not isinstance(unit, Design))
    kept = tuple(corpus if part is own else part for corpus, own, part in zip(corpora, given, parts, strict=True))
    units = assign_units(parts, 0, "pad", design=design)[1]
    if isinstance(folds, str):
        every_fold, fold_names, doubts = folds_from_field(parts, units, folds)
        notices += doubts
    else:
        every_fold, fold_names = units.folds_by_corpus(folds, rng)[units.of_document], ()
    fold_of = by_corpus(parts, every_fold)
    single, sorted_folds, groups = [], [], by_corpus(parts, units.of_document)
    for index, (fold, size) in enumerate(zip(fold_of, units.sizes, strict=True)):
        if size == 1:
            single.append(parts[index].name)
        if size == 1 and isinstance(folds, int):
            parts[index] = in_blocks(parts[index], folds) if len(fold) < folds else parts[index]
            fold = np.arange(len(parts[index].documents)) * folds // len(parts[index].documents)
            groups[index] = np.arange(len(fold))
        if fold.min() == fold.max():
            remedy = (
                "Give its texts at least two values of that field."
                if fold_names
                else "Use more folds, or another seed."
            )
            raise InputError(f"All of {parts[index].name} falls in one fold. {remedy}")
        order = np.argsort(fold, kind="stable")
        parts[index] = parts[index].select(order)
        sorted_folds.append(fold[order])
        groups[index] = groups[index][order] * len(parts) + index
    noun = "document" if units.field is None else noun_for(units.field)
    if few := len(parts) > 1 and units.field is not None and not single and units.least_p_value > _LEVEL:
        said = (
            f"With only {len(units)} {noun}s, the accuracy could be luck. The result is about these {noun}s, and may "
            f"not hold for others. Four {noun}s for each candidate would show more."
        )
        notices.append(Notice(FEW_UNITS, said, "serious"))
    if single:
        said = (
            f"With only one {noun} in {listing(single)}, blocks stand in for {noun}s. Blocks of one {noun} resemble "
            f"each other, so the accuracy is too hopeful, and the author's other texts may go unrecognised. "
            f"Add another {noun}."
        )
        notices.append(Notice("blocks", said, "serious"))
    origin = np.repeat(np.arange(len(parts)), [len(fold) for fold in sorted_folds])
    whole = Corpus.merge(parts, name=parts[0].name)
    fold, group = np.concatenate(sorted_folds), np.unique(np.concatenate(groups), return_inverse=True)[1]
    return TrainingSet(
        kept, whole, origin, fold, group, design, few, unit, units.field, tuple(single), tuple(notices), fold_names
    )


# How held-out texts fared, which says what a margin is worth.

_LIKE = 1.5  # margins within this factor count as alike
_TINY = 1e-9


def margins_of(similarity: Floats) -> Floats:
    ranked = np.sort(similarity, axis=1)
    return ranked[:, -1] - ranked[:, -2]


def halvings(lengths: Integers, usual: int) -> Integers:
    """How often the usual length must be halved to come near each of these.

    >>> halvings(np.array([9000, 800, 500, 130]), 1000).tolist()
    [0, 0, 1, 3]
    """
    return np.maximum(np.round(np.log2(usual / lengths)), 0).astype(np.int64)


class Tally(NamedTuple):
    right: Integers  # of the held-out texts with a margin like each text's
    tried: Integers


@dataclass(frozen=True, eq=False)
class Trial:
    """Held-out texts of about one length."""

    similarity: Floats
    origin: Integers
    fold: Integers

    def without(self, fold: int) -> "Trial":
        kept = self.fold != fold
        return Trial(self.similarity[kept], self.origin[kept], self.fold[kept])

    def tally(self, similarity: Floats) -> Tally:
        hit = self.similarity.argmax(axis=1) == self.origin
        if not hit.any():
            nothing = np.zeros(len(similarity), np.int64)
            return Tally(nothing, nothing + len(hit))
        theirs = margins_of(self.similarity)
        order = np.argsort(theirs)
        mine = np.minimum(margins_of(similarity), np.quantile(theirs, 0.9))
        low, high = np.searchsorted(theirs[order], mine / _LIKE), np.searchsorted(theirs[order], mine * _LIKE, "right")
        hits = np.append(0, np.cumsum(hit[order]))
        return Tally(hits[high] - hits[low], high - low)


def confusion_of(origin: Integers, nearest: Integers, size: int) -> Integers:
    return np.bincount(origin * size + nearest, minlength=size**2).reshape(size, size)


def balanced(origin: Integers, nearest: Integers) -> float:
    """The mean over the candidates of the share of their texts that go to them."""
    counts = np.bincount(origin)
    return float(np.mean(np.bincount(origin, nearest == origin)[counts > 0] / counts[counts > 0]))


def beats_chance(origin: Integers, nearest: Integers, group: Integers) -> bool:
    """Whether the balanced accuracy is three standard errors above guessing, or two with no text wrong.

    Held-out verdicts are correlated, as each text helps to judge the others, so two alone would be passed too often.
    The texts of one unit tend to be right or wrong together, so the lead must also be two standard errors by units.
    """
    counts = np.bincount(origin)
    chance = 1 / len(counts)
    error = np.sqrt(chance * (1 - chance) * (1 / counts).sum()) / len(counts)
    weights = 1 / (counts[origin] * len(counts))
    mass, leads = np.bincount(group, weights), np.bincount(group, weights * ((origin == nearest) - chance))
    by_units = np.sqrt(np.minimum(leads**2, mass**2 * chance * (1 - chance)).sum())
    return bool(leads.sum() >= max((2 if (origin == nearest).all() else 3) * error, 2 * by_units) - _TINY)
