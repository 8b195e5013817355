"""Counting only the contexts that occur in every group: the tree E_n of Belloni and Oliveira's equation (2.2)."""

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Flags, Integers, offsets_of
from vlmc_core.counting.frontier import Descent, Frontier, Runs, Tally
from vlmc_core.counting.growth import Outline, grow
from vlmc_core.counting.sparse import SparseFrontier
from vlmc_core.counting.tree import CountTree


def count_common(runs: Runs, outline: Outline) -> CountTree:
    """Every group must have a symbol to count. Counting stops below a context that some group lacks."""
    return grow(_CommonFrontier(SparseFrontier.at_root(runs.frozen()), runs.n_groups), outline)


def cell_starts(tree: CountTree) -> NDArray[np.int64]:
    """In a tree of common contexts, where the entries of node i and group g start: at index i × n_groups + g."""
    return np.append(np.flatnonzero(_opens_cell(tree.entry_start, tree.entry_group)), len(tree.entry_group))


def _opens_cell(entry_start: Integers, entry_group: Integers) -> Flags:
    opens = np.ones(len(entry_group), np.bool_)
    np.not_equal(entry_group[1:], entry_group[:-1], out=opens[1:])
    opens[entry_start[:-1]] = True
    return opens


class _CommonFrontier:
    """Another frontier, less the nodes that some group lacks."""

    def __init__(self, whole: Frontier, n_groups: int) -> None:
        self._whole, self._n_groups = whole, n_groups
        tally = whole.tally()
        start = offsets_of(tally.n_entries)
        self.common = np.add.reduceat(_opens_cell(start, tally.entry_group), start[:-1], dtype=np.int32) == n_groups
        kept = np.repeat(self.common, tally.n_entries)
        self._tally = Tally(tally.n_entries[self.common], *(column[kept] for column in tally[1:]))

    def tally(self) -> Tally:
        return self._tally

    def descend(self, extend: Flags, n_branches: int) -> Descent:
        widened = np.zeros(len(self.common), np.bool_)
        widened[self.common] = extend
        n_children, symbols, below = self._whole.descend(widened, n_branches)
        if len(symbols) == 0:
            return Descent(n_children[self.common], symbols, self)
        children = _CommonFrontier(below, self._n_groups)
        parents = np.repeat(np.arange(len(widened)), n_children)[children.common]
        n_common = np.bincount(parents, minlength=len(widened)).astype(np.int32)
        return Descent(n_common[self.common], symbols[children.common], children)
