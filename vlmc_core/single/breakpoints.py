"""The cost per context below which each node is split, for all nodes in one pass.

A split adds some log-likelihood and some contexts, and pays while the cost is below their ratio. Where a split further
down has a higher ratio than its ancestor, the two come and go together, as one block. Each node keeps the blocks under
it in a heap, and takes in the best of them until none is better than its own. That is O(m log m) for m nodes.
"""

from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.compiled import kernel
from vlmc_core.counting.tree import CountTree
from vlmc_core.single.candidates import Terms, fit_terms, size_terms
from vlmc_core.single.options import TreeOptions

_ALWAYS = 1e200  # the ratio of a split that gains and adds no context, which only ragged counts allow


class Breakpoints(NamedTuple):
    costs: Floats  # (n_champions - 1,) falling; champion i + 1 wins below costs[i]
    sizes: Integers  # (n_champions,)
    log_likelihoods: Floats
    split_from: Integers  # (n_nodes,)


def breakpoints(tree: CountTree, options: TreeOptions, lowest_cost: float) -> Breakpoints:
    fit, size = fit_terms(tree, options), size_terms(tree, options)
    gain, growth = _change(tree, fit), _change(tree, size)
    threshold, heaps = np.zeros(len(tree)), np.full((3, len(tree)), -1, np.int64)
    _thresholds(tree.child_start, gain.copy(), growth.copy(), threshold, heaps[0], heaps[1], heaps[2])
    for first, end in zip(tree.level_start[1:-1], tree.level_start[2:], strict=True):
        threshold[first:end] = np.minimum(threshold[first:end], threshold[tree.parent[first:end]])

    # Thresholds that differ only by rounding are one breakpoint. A node's rounding follows its N ln N.
    rounding = 1e-9 + 1e-14 * tree.total
    nodes = np.flatnonzero(threshold > lowest_cost + rounding)
    nodes = nodes[np.argsort(-threshold[nodes], kind="stable")]
    is_new = -np.diff(threshold[nodes], prepend=_ALWAYS) > rounding[nodes]
    champion = np.cumsum(is_new)
    split_from = np.full(len(tree), is_new.sum() + 1, np.int32)
    split_from[nodes] = champion
    sizes = 1 + np.cumsum(np.bincount(champion, growth[nodes], 1)).round().astype(np.int64)
    fits = fit.leaf[0] + np.cumsum(np.bincount(champion, gain[nodes], 1))
    return Breakpoints(threshold[nodes][is_new], sizes, fits, split_from)


def _change(tree: CountTree, terms: Terms) -> Floats:
    """What a tree's total gains when each node, as a leaf, gives way to its children."""
    return np.bincount(tree.parent[1:], terms.leaf[1:], len(tree)) + terms.split - terms.leaf


@kernel
def _thresholds(
    child_start: Integers, gain: Floats, growth: Floats, ratio: Floats, heap: Integers, left: Integers, right: Integers
) -> None:
    for node in range(len(ratio) - 1, -1, -1):
        if child_start[node] == child_start[node + 1] or gain[node] == -np.inf:
            continue
        top = -1
        for child in range(child_start[node], child_start[node + 1]):
            top = _merge(top, heap[child], ratio, left, right)
        # An only child that adds nothing by itself joins the best block under it.
        while top >= 0 and (ratio[top] == _ALWAYS or ratio[top] > _ratio(gain[node], growth[node])):
            gain[node] += gain[top]
            growth[node] += growth[top]
            top = _merge(left[top], right[top], ratio, left, right)
        if _ratio(gain[node], growth[node]) > -_ALWAYS:
            ratio[node] = _ratio(gain[node], growth[node])
            left[node], heap[node] = top, node


@kernel
def _ratio(gain: float, growth: float) -> float:
    if growth > 0:
        return gain / growth
    return _ALWAYS if gain > 1e-9 else -_ALWAYS


@kernel
def _merge(one: int, other: int, ratio: Floats, left: Integers, right: Integers) -> int:
    """Two skew heaps, with the highest ratio on top, as one. -1 is the empty heap."""
    if one < 0 or other < 0:
        return max(one, other)
    if ratio[other] > ratio[one]:
        one, other = other, one
    top = one
    while other >= 0:
        # `one` is placed. Its right side is merged with `other`, and becomes its left side.
        rest = right[one]
        right[one] = left[one]
        if rest < 0 or ratio[other] > ratio[rest]:
            rest, other = other, rest
        left[one] = rest
        one = rest
    return top
