"""Finding the best subtree of a count tree, and the part of the counts that a fit keeps."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vlmc_core.arrays import Array, Flags, Floats, Integers, read_only
from vlmc_core.compiled import kernel
from vlmc_core.counting.tree import CountTree

if TYPE_CHECKING:
    from scipy.sparse import csr_array


class Pruning(NamedTuple):
    leaves: NDArray[np.int64]  # node ids
    best: Floats  # (n_nodes,) the score of the best pruning of each node's subtree
    split: Flags  # (n_nodes,) whether that pruning splits the node

    @property
    def score(self) -> float:
        return float(self.best[0])


@kernel
def beats(challenger: float, holder: float) -> bool:
    """Whether a score is higher by more than rounding, so that ties go to the smaller model."""
    return challenger > holder + 1e-9 + 1e-12 * abs(challenger)


def prune(tree: CountTree, leaf_scores: ArrayLike, split_scores: ArrayLike | None = None) -> Pruning:
    """The leaves whose scores add up to the most. A tie goes to the leaf.

    Each inner node adds its `split_scores` too, so -inf there keeps a node from being split.
    """
    best = np.array(leaf_scores, dtype=np.float64)
    extra = read_only(np.zeros(len(tree)) if split_scores is None else np.ascontiguousarray(split_scores, np.float64))
    if best.shape != (len(tree),) or extra.shape != best.shape:
        raise ValueError(f"The scores have shapes {best.shape} and {extra.shape}; the tree has {len(tree)} nodes.")
    split, is_leaf = np.zeros(len(tree), np.bool_), np.zeros(len(tree), np.bool_)
    _prune(tree.child_start, extra, best, split, is_leaf)
    return Pruning(np.flatnonzero(is_leaf), best, split)


@kernel
def _prune(child_start: Integers, extra: Floats, best: Floats, split: Flags, is_leaf: Flags) -> None:
    for node in range(len(best) - 1, -1, -1):
        below = extra[node]
        for child in range(child_start[node], child_start[node + 1]):
            below += best[child]
        if child_start[node] < child_start[node + 1] and beats(below, best[node]):
            best[node], split[node] = below, True
    is_leaf[0] = True
    for node in range(len(best)):
        if is_leaf[node] and split[node]:
            is_leaf[node] = False
            for child in range(child_start[node], child_start[node + 1]):
                is_leaf[child] = True


# The part of a count tree that a fit keeps.


class Subtree(NamedTuple):
    """Some nodes and all their ancestors, in the count tree's order. Arrays "by node" follow `nodes`."""

    nodes: NDArray[np.int64]
    parent: NDArray[np.int64]  # indices into `nodes`; 0 for the root
    symbol: Integers
    depth: Integers

    @classmethod
    def spanning(cls, tree: CountTree, nodes: ArrayLike) -> Subtree:
        kept, found = np.zeros(len(tree), np.bool_), np.asarray(nodes, np.int64)
        kept[0] = True
        while len(found := found[~kept[found]]):
            kept[found] = True
            found = tree.parent[found].astype(np.int64)
        ids = np.flatnonzero(kept)
        depth = np.searchsorted(tree.level_start, ids, side="right") - 1
        return cls(ids, np.searchsorted(ids, tree.parent[ids]), tree.symbol[ids], depth)

    @property
    def inner(self) -> Flags:
        return np.bincount(self.parent[1:], minlength=len(self.nodes)) > 0

    def below(self, values: Array) -> Array:
        """By node: the sum of its children's values."""
        sums = np.zeros_like(values)
        parents, firsts = np.unique(self.parent[1:], return_index=True)
        sums[parents] = np.add.reduceat(values[1:], firsts, axis=0)
        return sums

    def own(self, counts: NDArray[np.int64]) -> NDArray[np.int64]:
        """By node: what is left of its counts when its children have taken theirs."""
        return counts - self.below(counts)

    def contexts(self, tree: CountTree) -> NDArray[np.int64]:
        """The leaves, and the inner nodes that stand for children which were left out."""
        n_kept = np.bincount(self.parent[1:], minlength=len(self.nodes))
        return self.nodes[(n_kept == 0) | (n_kept < np.diff(tree.child_start)[self.nodes])]

    def find_in(self, other: CountTree) -> NDArray[np.int64]:
        """By node: the same context in another count tree on this alphabet, or -1."""
        width = len(other.alphabet) + 1
        found = np.full(len(self.nodes), -1)
        found[0] = 0
        for depth in range(1, min(int(self.depth[-1]), len(other.level_start) - 2) + 1):
            here, there = slice(*np.searchsorted(self.depth, [depth, depth + 1])), slice(*other.level_start[depth:][:2])
            keys = other.parent[there].astype(np.int64) * width + other.symbol[there]
            wanted = found[self.parent[here]] * width + self.symbol[here]
            place = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
            found[here] = np.where(keys[place] == wanted, there.start + place, -1)
        return found


def count_matrix(tree: CountTree) -> csr_array:
    """(n_nodes, n_symbols): N(s, a) over all groups, however many nodes there are."""
    from scipy.sparse import csr_array

    parts = (tree.entry_count.astype(np.float64), tree.entry_symbol.astype(np.int64), tree.entry_start.copy())
    matrix = csr_array(parts, shape=(len(tree), len(tree.alphabet)))
    matrix.sum_duplicates()
    return matrix


def unseen_children(tree: CountTree) -> NDArray[np.int64]:
    """For each node, how many symbols never came before it."""
    return len(tree.alphabet) - np.bincount(tree.parent[1:][tree.symbol[1:] < len(tree.alphabet)], minlength=len(tree))
