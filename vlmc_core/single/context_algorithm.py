"""The Context algorithm: a leaf is pruned while its law is too like its parent's."""

import numpy as np

from vlmc_core.arrays import Floats
from vlmc_core.counting.tree import CountTree
from vlmc_core.search.subtrees import Subtree, count_matrix
from vlmc_core.single.options import TreeOptions


def cutoff(n_symbols: int, length: int, options: TreeOptions) -> float:
    """c ln n, or else half the χ² quantile on |A| - 1 degrees of freedom.

    The default level is 1/n: a fixed level keeps a fixed share of false contexts, however long the sample.
    """
    from scipy.special import chdtri

    if options.penalty is not None:
        return options.leaf_cost(n_symbols, length)
    return float(chdtri(max(n_symbols - 1, 1), options.significance or 1 / length)) / 2


def divergences(tree: CountTree) -> Floats:
    """Σ N(s, a) ln(P(a | s) / P(a | the parent of s)) for each node s. The root has 0."""
    counts = count_matrix(tree)
    node = np.repeat(np.arange(len(tree)), np.diff(counts.indptr))
    parent = np.maximum(tree.parent[node], 0).astype(np.int64)
    width = len(tree.alphabet)
    above = counts.data[np.searchsorted(node * width + counts.indices, parent * width + counts.indices)]
    ratios = counts.data * tree.total[parent] / (above * tree.total[node])
    return np.add.reduceat(counts.data * np.log(ratios), counts.indptr[:-1])


def surviving(tree: CountTree, options: TreeOptions) -> Subtree:
    """Pruning stops at each node that passes the cut-off, so those nodes and their ancestors remain."""
    passes = (divergences(tree) > cutoff(len(tree.alphabet), tree.length, options) + 1e-9) & (
        tree.total >= options.min_count
    )
    return Subtree.spanning(tree, np.flatnonzero(passes))
