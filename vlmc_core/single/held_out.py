"""Cross-validation from counts: the folds are counted once, and then any tree is judged without the data."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from vlmc_core.arrays import Floats
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import count_contexts
from vlmc_core.counting.tree import CountTree
from vlmc_core.design.folds import document_folds
from vlmc_core.replication import Progress, Seed, run_all
from vlmc_core.search.pruning import Subtree, count_matrix
from vlmc_core.single.options import TreeOptions
from vlmc_core.single.selection import search

if TYPE_CHECKING:
    from scipy.sparse import csr_array


@dataclass(frozen=True, eq=False)
class Fold:
    """Its bits are those that `trees.scoring` gives the held-out documents."""

    training: CountTree
    seen: csr_array  # (n_nodes, n_symbols) the training counts
    held: csr_array  # (n_nodes, n_symbols) the held-out counts at the same contexts
    short: csr_array  # (n_nodes, n_symbols) those of them that have no longer past
    held_length: int

    def bits(self, kept: Subtree) -> float:
        """The cost of the held-out symbols under this part of the training tree."""
        return float(self._own_bits(kept).sum())

    def split_bits(self, kept: Subtree) -> Floats:
        """By node: how that cost changes when the node, as a leaf, gives way to its children in `kept`."""
        as_leaf = _bits(self.seen[kept.nodes], self.held[kept.nodes])
        return kept.below(as_leaf) + self._own_bits(kept) - as_leaf

    def _own_bits(self, kept: Subtree) -> Floats:
        from scipy.sparse import csr_array, diags_array

        size = len(kept.nodes)
        children = csr_array((np.ones(size - 1), (kept.parent[1:], np.arange(1, size))), shape=(size, size))
        seen, held = self.seen[kept.nodes], self.held[kept.nodes]
        own = seen - children @ seen
        # A node whose children took all its counts is no context, and pools them for the pasts that fall back to it.
        laws = own + diags_array((own.sum(axis=1) == 0).astype(np.float64)) @ seen
        short = self.short[kept.nodes]  # these take the law of all the node's occurrences, and not of what is left
        return _bits(laws, held - children @ held - short) + _bits(seen, short)


def _bits(seen: csr_array, held: csr_array) -> Floats:
    """By row: -Σ held(a) log₂((seen(a) + ½) / (N + |A| / 2)), in a form that keeps zeros sparse."""
    nats = held.sum(axis=1) * np.log(2 * seen.sum(axis=1) + seen.shape[1]) - (held * (2 * seen).log1p()).sum(axis=1)
    return nats / np.log(2)


def count_folds(
    corpus: Corpus,
    depth: int,
    *,
    start: str = "drop",
    folds: int = 5,
    seed: Seed = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> list[Fold]:
    """The folds of `document_folds`."""
    pairs = document_folds(replace(corpus, spans=None), folds, seed)
    return run_all(partial(_count_fold, depth, start), pairs, executor=executor, progress=progress)


def _count_fold(depth: int, start: str, pair: tuple[Corpus, Corpus]) -> Fold:
    from scipy.sparse import csr_array

    training = count_contexts([pair[0]], depth, start=start)
    held = count_contexts([pair[1]], depth, start="pad" if start == "pad" else "ragged")
    there = Subtree.spanning(training, np.arange(len(training))).find_in(held)
    here = np.flatnonzero(there >= 0)
    same = csr_array((np.ones(len(here)), (here, there[here])), shape=(len(training), len(held)))
    counts, size = count_matrix(held), len(held)
    children = csr_array((np.ones(size - 1), (held.parent[1:], np.arange(1, size))), shape=(size, size))
    return Fold(training, count_matrix(training), same @ counts, same @ (counts - children @ counts), len(pair[1]))


def per_symbol(folds: Sequence[Fold], bits: ArrayLike) -> Floats:
    """From a row of total bits for each fold."""
    return np.asarray(bits).sum(axis=0) / sum(fold.held_length for fold in folds)


def method_bits(folds: Sequence[Fold], options: TreeOptions) -> float:
    """Bits per held-out symbol. The tree is chosen afresh from each fold's training documents."""
    trees = [Subtree.spanning(fold.training, search(fold.training, options).contexts) for fold in folds]
    return float(per_symbol(folds, [fold.bits(kept) for fold, kept in zip(folds, trees, strict=True)]))
