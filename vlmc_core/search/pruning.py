"""The search for the best pruning of a count tree, whatever its leaves are worth."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vlmc_core.arrays import Flags, Floats, Integers, read_only
from vlmc_core.compiled import kernel
from vlmc_core.counting.tree import CountTree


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
