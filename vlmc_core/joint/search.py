"""The joint recursion, for any number of corpora. A set of corpora is a bit mask."""

import math
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers, read_only
from vlmc_core.compiled import kernel
from vlmc_core.counting.entropy import xlogx
from vlmc_core.counting.tree import CountTree
from vlmc_core.errors import TooDeep
from vlmc_core.limits import MAX_JOINT_CELLS
from vlmc_core.search.pruning import beats
from vlmc_core.search.sparse_scores import sparse_scores
from vlmc_core.search.subtrees import unseen_children

# A positive choice is one part of a split of the corpora.
_LEAF, _DESCEND = 0, -1


class JointLeaves(NamedTuple):
    score: float
    leaves: list[tuple[int, int]]  # a node, and the corpora that share one law there
    unseen: list[tuple[int, int, int]]  # leaves that only complete a tree: the parent, the older symbol, the corpora


def joint_min_gain(lengths: Integers, penalty: float) -> float:
    """The least that one more leaf can cost: two leaves pay c (ln m + ln n), where one pays c ln(m + n)."""
    return penalty * math.log(max(int(lengths.min()), 1) / 2)


def only_child_gains(start: str, n_symbols: int, *, complete: bool) -> bool:
    """Whether depth can pay without one more leaf, as ragged counts shed a document's first symbols on the way."""
    return start == "ragged" and not (complete and n_symbols > 1)


def search_joint(tree: CountTree, penalty: float, *, complete: bool = False, sparse: bool = False) -> JointLeaves:
    """Maximise V(root, all corpora), where V(s, G) is the best of three, with ties to the earlier:

    a leaf that G shares, less c ln(the length of G); V(s, G₁) + V(s, G₂) for a split of G; and Σₐ V(as, G).
    A corpus that never saw a node drops out of G there, unless the trees are `complete`: then each corpus pays for
    a law under every branch of a split, seen or not.
    With `sparse` and a penalty of 0, a leaf is worth what `_sparse_leaves` says.
    """
    n_sets, n_symbols = 1 << len(tree.groups), len(tree.alphabet)
    free = only_child_gains(tree.start, n_symbols, complete=complete)
    # A child has less entropy than its parent, so these nodes form a tree.
    opens = -tree.log_likelihood > (-1.0 if free else joint_min_gain(tree.lengths, penalty) - 1e-6)
    opens &= np.diff(tree.child_start) > 0
    if sparse:
        opens &= tree.log_likelihood < -1e-9  # a past that one symbol always follows is never split
    nodes = np.flatnonzero(np.concatenate([[True], opens[tree.parent[1:]]]))
    if len(nodes) * n_sets > MAX_JOINT_CELLS:
        raise TooDeep(
            f"{len(tree.groups)} corpora with {len(nodes):,} contexts are past the limit of the joint tree. "
            "Lower the depth, raise the penalty, or compare fewer corpora."
        )
    row = np.zeros(len(tree), np.int64)
    row[nodes] = np.arange(len(nodes))
    members = (np.arange(n_sets)[:, None] >> np.arange(len(tree.groups))) & 1
    leaf_cost = penalty * np.log(np.maximum(members @ tree.lengths, 1))
    value, choice = np.zeros((len(nodes), n_sets)), np.zeros((len(nodes), n_sets), np.int16)
    seen = np.zeros(len(nodes), np.int64)
    scratch = np.zeros((len(tree.alphabet), len(tree.groups)), np.int64)
    entries = (tree.entry_start, tree.entry_group, tree.entry_symbol, tree.entry_count)
    _fit_leaves(nodes, *entries, scratch, np.zeros((2, n_sets), np.int64), value, seen)
    if sparse:
        value = _sparse_leaves(tree, nodes, seen, members.astype(np.bool_))
    n_missing, blank_value, blank_choice = np.zeros(len(nodes), np.int64), np.zeros(n_sets), np.zeros(n_sets, np.int16)
    if complete:
        value = np.take_along_axis(value, np.arange(n_sets) & seen[:, None], axis=1)
        seen[tree.symbol[nodes] < n_symbols] = n_sets - 1  # a document's start is a branch only where it was seen
        n_missing = unseen_children(tree)[nodes]
        blank_value, blank_choice = _blank_node(leaf_cost)
    _recurse(nodes, row, opens, tree.child_start, seen, leaf_cost, n_missing, blank_value, value, choice)

    leaves, unseen, pending = [], [], [(0, n_sets - 1)]
    while pending:
        node, corpora = pending.pop()
        if not (corpora := corpora & int(seen[row[node]])):
            continue
        chosen = int(choice[row[node], corpora])
        if chosen == _LEAF:
            leaves.append((node, corpora))
        elif chosen == _DESCEND:
            pending += [(child, corpora) for child in tree.children(node)]
            if n_missing[row[node]]:
                missing = sorted(set(range(n_symbols)) - {int(tree.symbol[child]) for child in tree.children(node)})
                unseen += [(node, symbol, part) for symbol in missing for part in _parts(corpora, blank_choice)]
        else:
            pending += [(node, chosen), (node, corpora ^ chosen)]
    return JointLeaves(float(value[0, seen[0]]), leaves, unseen)


def _sparse_leaves(tree: CountTree, nodes: Integers, seen: Integers, members: np.ndarray) -> Floats:
    """A law that leaves out a corpus that saw its context costs ½ ln n more: a difference needs odds of n to 1."""
    value, apart = np.zeros((len(nodes), len(members))), math.log(tree.length) / 2
    for corpora in range(1, len(members)):
        rows = np.flatnonzero(seen & corpora == corpora)
        value[rows, corpora] = sparse_scores(tree, nodes[rows], members[corpora].copy()) - apart * (
            seen[rows] != corpora
        )
    return value


def _blank_node(leaf_cost: Floats) -> tuple[Floats, np.ndarray]:
    """V and the choices at a node that nobody saw. One shared leaf is cheapest, unless a corpus has one symbol."""
    value, choice = np.zeros((1, len(leaf_cost))), np.zeros((1, len(leaf_cost)), np.int16)
    root, everyone = np.zeros(1, np.int64), np.array([len(leaf_cost) - 1])
    closed, no_children = np.zeros(1, np.bool_), read_only(np.zeros(2, np.int64))
    _recurse(root, root, closed, no_children, everyone, leaf_cost, root, leaf_cost, value, choice)
    return value[0], choice[0]


def _parts(corpora: int, choice: Integers) -> list[int]:
    part = int(choice[corpora])
    return [corpora] if part == _LEAF else _parts(part, choice) + _parts(corpora ^ part, choice)


@kernel
def _add_subset_terms(by_group: Integers, seen: int, sign: float, sums: Integers, fit: Floats) -> None:
    """For each subset of `seen`, add sign × x ln x of its members' total."""
    for group in range(len(by_group)):
        bit = 1 << group
        if seen & bit:
            lower, subset = seen & (bit - 1), 0
            while True:
                sums[subset | bit] = sums[subset] + by_group[group]
                fit[subset | bit] += sign * xlogx(sums[subset | bit])
                subset = (subset - lower) & lower
                if subset == 0:
                    break


@kernel
def _fit_leaves(
    nodes: Integers,
    entry_start: Integers,
    entry_group: Integers,
    entry_symbol: Integers,
    entry_count: Integers,
    counts: Integers,
    scratch: Integers,
    fit: Floats,
    seen: Integers,
) -> None:
    sums, totals = scratch[0], scratch[1][: counts.shape[1]]
    for row in range(len(nodes)):
        first, end = entry_start[nodes[row]], entry_start[nodes[row] + 1]
        for entry in range(first, end):
            counts[entry_symbol[entry], entry_group[entry]] = entry_count[entry]
            totals[entry_group[entry]] += entry_count[entry]
            seen[row] |= 1 << entry_group[entry]
        for entry in range(first, end):
            by_group = counts[entry_symbol[entry]]
            if by_group[entry_group[entry]] > 0:
                _add_subset_terms(by_group, seen[row], 1.0, sums, fit[row])
                for group in range(len(totals)):
                    by_group[group] = 0
        _add_subset_terms(totals, seen[row], -1.0, sums, fit[row])
        for group in range(len(totals)):
            totals[group] = 0


@kernel
def _recurse(
    nodes: Integers,
    row_of: Integers,
    opens: np.ndarray,
    child_start: Integers,
    seen: Integers,
    leaf_cost: Floats,
    n_missing: Integers,
    blank_value: Floats,
    value: Floats,
    choice: Integers,
) -> None:
    """`value` comes in as each leaf's log-likelihood, and leaves as V."""
    for row in range(len(nodes) - 1, -1, -1):
        node, corpora = nodes[row], 0
        while corpora != seen[row]:
            corpora = (corpora - seen[row]) & seen[row]  # the next subset, after all its own subsets
            best, chosen = value[row, corpora] - leaf_cost[corpora], _LEAF
            rest = corpora & (corpora - 1)  # the first corpus stays out of `part`, so each split is met once
            part = rest
            while part > 0:
                apart = value[row, part] + value[row, corpora ^ part]
                if beats(apart, best):
                    best, chosen = apart, part
                part = (part - 1) & rest
            if opens[node]:
                below, covered = n_missing[row] * blank_value[corpora], corpora if n_missing[row] else 0
                for child in range(child_start[node], child_start[node + 1]):
                    below += value[row_of[child], corpora & seen[row_of[child]]]
                    covered |= seen[row_of[child]]
                # With ragged counts a corpus may reach no child, and would be left without a law.
                if corpora & covered == corpora and beats(below, best):
                    best, chosen = below, _DESCEND
            value[row, corpora], choice[row, corpora] = best, chosen
