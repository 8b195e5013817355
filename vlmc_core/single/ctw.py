"""The prior of Bayesian context trees, and sums over all trees by context-tree weighting.

Under the prior, each node above the depth bound is a leaf with probability β, and otherwise has all |A| children.
That is π(T) = α^(|T| - 1) β^(|T| - L(T)), with α^(|A| - 1) = 1 - β and L(T) leaves at the bound.
Each leaf's law has a Dirichlet(½, …, ½) prior, so its marginal likelihood is the KT probability.
"""

import math
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Flags, Floats
from vlmc_core.counting.tree import CountTree
from vlmc_core.search.leaf_scores import kt_scores
from vlmc_core.search.pruning import unseen_children
from vlmc_core.single.candidates import Terms


class Prior(NamedTuple):
    """In logarithms, as the default 1 - β is too small for a float in a large alphabet."""

    log_leaf: float
    log_split: float

    @classmethod
    def of(cls, beta: float | None, n_symbols: int) -> "Prior":
        """None stands for β = 1 - 2^(1 - |A|)."""
        log_split = -max(n_symbols - 1, 1) * math.log(2) if beta is None else math.log1p(-beta)
        return cls(math.log1p(-math.exp(log_split)), log_split)


class Weighting(NamedTuple):
    log_evidence: float
    split_chance: Floats  # (n_nodes,) the posterior probability that a node is split, given that it is in the tree


def can_split(tree: CountTree) -> Flags:
    return (tree.depth < tree.max_depth) & (tree.symbol < len(tree.alphabet))


def posterior_terms(tree: CountTree, prior: Prior) -> Terms:
    """ln π(T) + ln P(x | T). With β ≥ ½, a child that was never seen is best left as a leaf."""
    unseen = unseen_children(tree) * (tree.depth + 1 < tree.max_depth)
    return Terms(kt_scores(tree) + prior.log_leaf * can_split(tree), prior.log_split + prior.log_leaf * unseen)


def context_tree_weighting(tree: CountTree, prior: Prior, leaf: Floats) -> Weighting:
    """P_w(s) = β P_e(s) + (1 - β) Π P_w(as), from the deepest nodes up. An unseen child has P_w = 1."""
    if tree.min_gain is not None:
        raise ValueError("The evidence needs every node. Count with the arguments of `TreeOptions.counting`.")
    weighted, split = leaf.copy(), np.where(can_split(tree), prior.log_split, -np.inf)
    for depth in range(len(tree.level_start) - 3, -1, -1):
        first, end, last = tree.level_start[depth : depth + 3]
        split[first:end] += np.bincount(tree.parent[end:last] - first, weighted[end:last], end - first)
        weighted[first:end] = np.logaddexp(leaf[first:end], split[first:end])
    return Weighting(float(weighted[0]), np.exp(split - weighted))
