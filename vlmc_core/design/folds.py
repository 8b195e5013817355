"""Cross-validation over documents, or over the units that they carry."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial

import numpy as np

from vlmc_core.arrays import Floats
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document
from vlmc_core.design.design import design_of, noun_for
from vlmc_core.errors import InputError, whole_number
from vlmc_core.replication import Progress, Seed, generator, run_all
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.scoring import surprisal_bits


def in_blocks(corpus: Corpus, n_blocks: int) -> Corpus:
    """The same symbols, with long documents cut so that there are about `n_blocks` documents, or more."""
    offsets = [0]
    documents: list[Document] = []
    for document, first, end in zip(corpus.documents, corpus.offsets[:-1], corpus.offsets[1:], strict=True):
        pieces = int(max(min(-(-(end - first) * n_blocks // max(len(corpus), 1)), end - first), 1))
        offsets += np.linspace(first, end, pieces + 1).astype(np.int64)[1:].tolist()
        named = (replace(document, name=f"{document.name}, block {piece + 1}") for piece in range(pieces))
        documents += [document] if pieces == 1 else named
    cuts = np.array(offsets, np.int64)
    return replace(corpus, offsets=cuts, run_offsets=np.union1d(corpus.run_offsets, cuts), documents=tuple(documents))


def document_folds(corpus: Corpus, folds: int = 5, seed: Seed = 0) -> list[tuple[Corpus, Corpus]]:
    """Pairs of training and held-out documents. With fewer documents than folds, blocks stand in for them.

    The documents of one unit (see `with_unit`), and the pieces of one text, are never on both sides.
    """
    if len(corpus) < whole_number("number of folds", folds, 2, 1_000):
        raise InputError(f"{corpus.name} is too short to hold any of it out. Give at least {folds} symbols.")
    if (members := _members(corpus)) is not None:
        return _unit_folds(corpus, members, folds, generator(seed))
    if np.count_nonzero(np.diff(corpus.offsets)) < folds:
        corpus = in_blocks(corpus, folds)
    documents = np.flatnonzero(np.diff(corpus.offsets))
    fold_of = generator(seed).permutation(len(documents)) % folds
    return [(corpus.select(documents[fold_of != k]), corpus.select(documents[fold_of == k])) for k in range(folds)]


def _members(corpus: Corpus) -> list[list[int]] | None:
    """The documents of each unit. None without units, or where all are pieces of one text."""
    design = design_of(corpus)
    field, values = design.unit_field([corpus]), design.unit_values([corpus])
    members: dict[str | int, list[int]] = {}
    for index in np.flatnonzero(np.diff(corpus.offsets)).tolist():
        members.setdefault(values[index] or index, []).append(index)
    if field is not None and design.unit is not None and len(members) < 2:
        raise InputError(
            f"{corpus.name} has only one {noun_for(field)}, which cannot be held out. Add more, or leave the unit out."
        )
    return None if field is None or len(members) < 2 else list(members.values())


def _unit_folds(
    corpus: Corpus, members: list[list[int]], folds: int, rng: np.random.Generator
) -> list[tuple[Corpus, Corpus]]:
    """With fewer units than folds, several folds leave out the same unit, and each is judged on a part of it."""
    count = min(folds, len(members))
    fold_of = np.full(len(corpus.documents), -1)
    for own, fold in zip(members, rng.permutation(len(members)) % count, strict=True):
        fold_of[own] = fold
    pairs = []
    for fold, shares in enumerate(np.bincount(np.arange(folds) % count).tolist()):
        training = corpus.select(np.flatnonzero((fold_of != fold) & (fold_of >= 0)))
        held = corpus.select(np.flatnonzero(fold_of == fold))
        held = in_blocks(held, shares) if len(held.documents) < shares else held
        pairs += [(training, held.select(part)) for part in np.array_split(np.arange(len(held.documents)), shares)]
    return pairs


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
