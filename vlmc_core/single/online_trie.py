"""The state of the on-line estimators, and its update for one symbol: the D + 1 nodes of its past, and no others.

A node keeps its margin: what its children's best subtrees score over what it scores as a leaf. Margins stay small where
the choice is close, so that rounding does not pile up there as it would in the scores themselves.
"""

import math
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers, read_only
from vlmc_core.compiled import kernel

_SMALL = np.arange(1.0, 4096.0)
_XLOGX_STEPS = read_only(np.append(0.0, np.log1p(_SMALL) + _SMALL * np.log1p(1 / _SMALL)))

_AHEAD, _CACHED_NODES, _CACHE_LINE = 32, 10_000, 64

# Where each number of a run is kept, in the array `clock`.
N_NODES, LENGTH, LAST_CHANGE, KNOWN_PAST = range(4)


class Trie(NamedTuple):
    """Node 0 is the root, and a child comes after its parent."""

    child: Integers  # int32 (capacity, n_symbols + 1), 0 where there is none; the last column is for START
    counts: Integers  # int32 (capacity, n_symbols + 1); the last column is the total
    margin: Floats  # (capacity,)
    n_rare: Integers  # int32 (capacity,) the children that are too rare to be contexts

    @classmethod
    def empty(cls, capacity: int, n_symbols: int) -> "Trie":
        """A node's fields lie side by side in memory: in a deep trie, most of the time goes to fetching nodes."""
        row = (np.int32, (n_symbols + 1,))
        fields = [("margin", np.float64), ("n_rare", np.int32), ("child", *row), ("counts", *row)]
        layout = np.dtype(fields, align=True)
        memory = np.zeros(max(capacity, 2) * layout.itemsize + _CACHE_LINE, np.uint8)
        nodes = np.frombuffer(memory, layout, max(capacity, 2), -memory.ctypes.data % _CACHE_LINE)
        return cls(*(nodes[field] for field in cls._fields))

    def enlarged(self, capacity: int) -> "Trie":
        larger = Trie.empty(capacity, self.child.shape[1] - 1)
        for new, old in zip(larger, self, strict=True):
            new[: len(old)] = old
        return larger


class Rule(NamedTuple):
    depth: int
    padded: bool
    kt: bool
    cost: float  # of a leaf; 0 for KT
    least: int  # the fewest occurrences of a context


@kernel
def is_split(margin: float, n_rare: int, total: int) -> bool:
    """A tie, up to rounding, goes to the leaf."""
    return n_rare == 0 and margin > 1e-9 + 1e-12 * total


@kernel
def _likelihood_step(seen: int, total: int) -> float:
    """f(seen) - f(total), where f(k) = (k + 1) ln(k + 1) - k ln k. Past the table, a series gives it in full."""
    if total < len(_XLOGX_STEPS):
        return _XLOGX_STEPS[seen] - _XLOGX_STEPS[total]
    inverse = 1 / (total + 0.5)
    if seen < len(_XLOGX_STEPS):
        return _XLOGX_STEPS[seen] + math.log(inverse) - 1 + inverse**2 / 24
    return math.log((seen + 0.5) * inverse) + (inverse**2 - 1 / (seen + 0.5) ** 2) / 24


@kernel
def _fetch(child: Integers, stream: Integers, position: int, depth: int, nodes: Integers) -> None:
    """Walk the next few pasts side by side, only to load their nodes: the waits for memory then overlap."""
    nodes[:] = 0
    for level in range(depth + 1):
        for step in range(len(nodes)):
            nodes[step] = child[nodes[step], stream[position + step - min(level + 1, depth)]]


@kernel
def advance(trie: Trie, rule: Rule, clock: Integers, stream: Integers, position: int, until: int) -> int:
    """Read `stream` from `position` until it ends, the length is `until`, or the trie is full. Gives the next position.

    START opens each document in the stream, which holds the last `depth` codes before `position` too.
    """
    child, counts, margin, n_rare = trie
    start = child.shape[1] - 1
    path, ahead = np.zeros(rule.depth + 1, np.int64), np.zeros(_AHEAD, np.int64)
    while position < len(stream) and clock[LENGTH] < until and clock[N_NODES] + rule.depth <= len(margin):
        if position % _AHEAD == 0 and clock[N_NODES] > _CACHED_NODES and rule.depth <= position < len(stream) - _AHEAD:
            _fetch(child, stream, position, rule.depth, ahead)
        symbol, known = stream[position], clock[KNOWN_PAST]
        position += 1
        if symbol == start:
            clock[KNOWN_PAST] = 0
            continue
        clock[KNOWN_PAST] += 1
        clock[LENGTH] += 1
        if known < rule.depth and not rule.padded:
            continue
        reach = min(rule.depth, known + 1)
        for level in range(reach):
            older = stream[position - 2 - level]
            if child[path[level], older] == 0:
                child[path[level], older] = clock[N_NODES]
                clock[N_NODES] += 1
            path[level + 1] = child[path[level], older]

        best_change, rare_change, changed = 0.0, 0, False  # of the child on the path
        for level in range(reach, -1, -1):
            node = path[level]
            seen, total = counts[node, symbol], counts[node, start]
            counts[node, symbol], counts[node, start] = seen + 1, total + 1
            if rule.kt:
                # With the counts before this symbol: the paper prints those after it.
                leaf_change = math.log((seen + 0.5) / (total + start / 2))
            else:
                leaf_change = _likelihood_step(seen, total) - (rule.cost if total == 0 else 0.0)
            surplus_change, was_split, now_split = 0.0, False, False
            if level < reach:
                before, difference = margin[node], best_change - leaf_change
                was_split = is_split(before, n_rare[node], total)
                margin[node] += difference
                n_rare[node] += rare_change
                now_split = is_split(margin[node], n_rare[node], total + 1)
                surplus_change = (
                    difference if was_split and now_split else margin[node] * now_split - before * was_split
                )
            changed = total == 0 or was_split != now_split or (now_split and changed)
            best_change = leaf_change + surplus_change
            rare_change = int(total + 1 < rule.least) - int(0 < total < rule.least)
        if changed:
            clock[LAST_CHANGE] = clock[LENGTH]
    return position


@kernel
def reconsider(trie: Trie, n_nodes: int, leaf: Floats, least: int) -> None:
    """Every margin afresh, from each node's score as a leaf. `leaf` ends up as each node's best score."""
    child, counts, margin, n_rare = trie
    total = counts.shape[1] - 1
    for node in range(n_nodes - 1, -1, -1):
        below, n_children, n_rare[node] = 0.0, 0, 0
        for older in child[node]:
            if older > 0:
                below += leaf[older]
                n_children += 1
                n_rare[node] += counts[older, total] < least
        margin[node] = below - leaf[node] if n_children else 0.0
        if is_split(margin[node], n_rare[node], counts[node, total]):
            leaf[node] = below


@kernel
def find_leaves(trie: Trie, n_nodes: int, parent: Integers, symbol: Integers, is_leaf: np.ndarray) -> None:
    """Flags the current tree's leaves, and gives each of its nodes a parent and a symbol."""
    child, counts, margin, n_rare = trie
    is_leaf[0] = True
    for node in range(n_nodes):
        if is_leaf[node] and is_split(margin[node], n_rare[node], counts[node, counts.shape[1] - 1]):
            is_leaf[node] = False
            for older in range(child.shape[1]):
                if child[node, older] > 0:
                    below = child[node, older]
                    is_leaf[below], parent[below], symbol[below] = True, node, older
