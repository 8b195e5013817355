"""The parts of a corpus that are held out: the folds of a cross-validation, and random halves."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.corpus.alphabet import natural_key
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.design import DOCUMENT, Design, design_of, documents_of, values
from vlmc_core.design.units import Units, assign_units, in_blocks
from vlmc_core.errors import InputError, whole_number
from vlmc_core.notices import Notice
from vlmc_core.replication import Progress, Seed, generator, run_all
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.scoring import surprisal_bits
from vlmc_core.wording import listing

MAX_FOLDS = 1_000


def document_folds(corpus: Corpus, folds: int = 5, seed: Seed = 0) -> list[tuple[Corpus, Corpus]]:
    """Pairs of training and held-out documents. With fewer documents than folds, blocks stand in for them.

    The documents of one unit (see `with_unit`), and the pieces of one text, are never on both sides. With fewer units
    than folds, several folds leave out the same unit, and each is judged on a part of it.
    """
    if len(corpus) < whole_number("number of folds", folds, 2, MAX_FOLDS):
        raise InputError(f"{corpus.name} is too short to leave a part of it out. Give at least {folds} symbols.")
    design = design_of(corpus)
    units = _units(corpus, design)
    if units.field is not None and design.unit is not None and len(units) < 2:
        raise InputError(
            f"{corpus.name} has only one {units.noun}, which cannot be left out. Add more, or count each document."
        )
    if units.field is None or len(units) < 2:
        corpus = in_blocks(corpus, folds) if np.count_nonzero(np.diff(corpus.offsets)) < folds else corpus
        units = _units(corpus, Design() if units.field is None else Design(DOCUMENT))
    count, filled = min(folds, len(units)), np.diff(corpus.offsets) > 0
    fold_of, pairs = units.order(generator(seed))[units.of_document] % count, []
    for fold, shares in enumerate(np.bincount(np.arange(folds) % count).tolist()):
        training, held = (corpus.select(filled & side) for side in (fold_of != fold, fold_of == fold))
        held = in_blocks(held, shares) if len(held.documents) < shares else held
        parts = np.array_split(np.arange(len(held.documents)), shares)
        pairs += [(training, held if shares == 1 else held.select(part)) for part in parts]
    return pairs


def folds_from_field(
    corpora: Sequence[Corpus], units: Units, field: str
) -> tuple[Integers, tuple[str, ...], list[Notice]]:
    """Each document's fold as the user gave it, the folds' names, and a notice if a unit lies in several."""
    documents = documents_of(corpora)
    given = values(documents, field)
    if lacking := [each.name for each, value in zip(documents, given, strict=True) if not value]:
        raise InputError(f"{listing(lacking, 3)}: no value of {field!r}, which is to give the folds. Fill it in.")
    number = {name: index for index, name in enumerate(sorted(set(given), key=natural_key))}
    if len(number) > MAX_FOLDS:
        raise InputError(
            f"{field!r} gives {len(number):,} folds, and the limit is {MAX_FOLDS:,}. Choose another field."
        )
    fold = np.array([number[value] for value in given])
    pairs = np.unique(np.column_stack([units.of_document, fold]), axis=0)
    split = [units.names[unit] for unit in np.flatnonzero(np.bincount(pairs[:, 0]) > 1)]
    said = (
        f"The folds of {field!r} divide {listing(split, 3)}. Parts of one {units.noun} resemble each other, so the "
        f"accuracy is too hopeful. Keep each {units.noun} in one fold."
    )
    return fold, tuple(number), [Notice("folds_divide_units", said, "serious")] * bool(split and not units.bundled)


def _units(corpus: Corpus, design: Design) -> Units:
    return assign_units([corpus], 0, "pad", design=design, bundled=False)[1]


def random_halves(
    corpus: Corpus, seed: Seed = 0, *, blocks: int | None = None, design: Design | None = None
) -> list[Corpus]:
    """Its units, or about this many blocks of it, divided at random into two corpora. Each stratum is halved."""
    design = design or Design()
    corpus = corpus if blocks is None else in_blocks(corpus, blocks)
    if blocks is not None:
        design = replace(design, unit=DOCUMENT)
    documents, rng = np.flatnonzero(np.diff(corpus.offsets)), generator(seed)
    if len(documents) < 2:
        raise InputError(f"{corpus.name} has one document, which cannot be divided into halves. Cut it into blocks.")
    if design.unit_field([corpus]) is None and design.strata is None:
        halves = np.array_split(documents[Units.independent(len(documents)).order(rng)], 2)
    else:
        units = assign_units([corpus], 0, "pad", design=design)[1]
        if len(units) < 2:
            raise InputError(f"{corpus.name} has one {units.noun}, which cannot be halved. Choose another corpus.")
        half = units.folds(2, rng)[units.of_document[documents]]
        halves = [documents[half == 0], documents[half == 1]]
    return [corpus.select(np.sort(half), name=f"half {letter}") for letter, half in zip("AB", halves, strict=True)]


def halving_design(corpus: Corpus, design: Design) -> Design:
    """A comparison's design, for one of its corpora. Strata such as pairs leave nothing to exchange in one alone."""
    units = assign_units([corpus], 0, "pad", design=design)[1]
    return design if 2 * len(units.strata) < len(units) else replace(design, strata=None)


def held_out_bits(
    corpus: Corpus,
    fit: Callable[[Corpus], Sequence[TreeModel]],
    *,
    folds: int = 5,
    seed: Seed = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Floats:
    """Bits per held-out symbol for each of the models that `fit` makes from the other folds."""
    parts = run_all(
        partial(_total_bits, fit), document_folds(corpus, folds, seed), executor=executor, progress=progress
    )
    return np.sum(parts, axis=0) / len(corpus)


def _total_bits(fit: Callable[[Corpus], Sequence[TreeModel]], fold: tuple[Corpus, Corpus]) -> list[float]:
    return [float(surprisal_bits(model, fold[1]).sum()) for model in fit(fold[0])]
