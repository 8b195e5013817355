"""Which trees a search may choose among, as terms that add up over nodes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Flags, Floats, Integers, offsets_of
from vlmc_core.counting.tree import CountTree
from vlmc_core.search.leaf_scores import kt_of_entries, kt_scores
from vlmc_core.search.pruning import unseen_children
from vlmc_core.single.options import TreeOptions, least_count


class Terms(NamedTuple):
    """A tree's total is the sum of `leaf` over its leaves, and of `split` over its inner nodes."""

    leaf: Floats  # (n_nodes,)
    split: Floats  # (n_nodes,) what the node's pooled or unseen children add; -inf forbids the split


def fit_terms(tree: CountTree, options: TreeOptions, *, kt: bool = False) -> Terms:
    """The log-likelihood, or the log KT probability."""
    leaf, split = kt_scores(tree) if kt else tree.log_likelihood, np.zeros(len(tree))
    if options.min_count > 1:
        rare = rare_nodes(tree, options)
        leaf, split = np.where(rare, 0.0, leaf), np.where(rare, -np.inf, _pooled_fits(tree, rare, kt))
    if options.frequent is not None:
        split[tree.parent[1:][tree.total[1:] < least_count(tree.length, options.frequent)]] = -np.inf
    return Terms(leaf, split)


def size_terms(tree: CountTree, options: TreeOptions) -> Terms:
    """The number of contexts."""
    leaf, split = np.ones(len(tree)), np.zeros(len(tree))
    if options.min_count > 1:
        rare = rare_nodes(tree, options)
        leaf[rare], split[tree.parent[rare]] = 0.0, 1.0
    return Terms(leaf, split + unseen_children(tree) if options.complete else split)


def rare_nodes(tree: CountTree, options: TreeOptions) -> Flags:
    rare = tree.total < options.min_count
    rare[0] = False
    return rare


def contexts_of(tree: CountTree, options: TreeOptions, leaves: Integers) -> NDArray[np.int64]:
    """The leaves of a search, with each family of rare ones listed under its parent."""
    if options.min_count == 1:
        return np.asarray(leaves, np.int64)
    return np.unique(np.where(rare_nodes(tree, options)[leaves], tree.parent[leaves], leaves)).astype(np.int64)


def _pooled_fits(tree: CountTree, rare: Flags, kt: bool) -> Floats:
    """For each node, the fit of one law to all its rare children."""
    children = np.flatnonzero(rare & ~rare[tree.parent])
    entries, sizes = tree.entries_of(children)
    cells = np.repeat(tree.parent[children].astype(np.int64), sizes) * len(tree.alphabet) + tree.entry_symbol[entries]
    cells, cell = np.unique(cells, return_inverse=True)
    parent, symbol = np.divmod(cells, len(tree.alphabet))
    count = np.bincount(cell, tree.entry_count[entries], len(cells))
    if kt:
        return kt_of_entries(offsets_of(np.bincount(parent, minlength=len(tree))), symbol, count, len(tree.alphabet))
    shares = count / np.bincount(parent, count, len(tree))[parent]
    return np.bincount(parent, count * np.log(shares), len(tree)).astype(np.float64)
