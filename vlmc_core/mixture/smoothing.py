"""How the depths are mixed: interpolation with power-law discounts (Huang and Renals, 2010), set for each depth.

A node s with weights c(a) that add up to C gives up d × c(a)^γ of each, and takes that much and θ more from its parent:

    P(a | s) = (c(a) - d c(a)^γ + (θ + d Σ c(b)^γ) P(a | the parent of s)) / (C + θ).

The root's parent is uniform. At a leaf c(a) is the count; above, it is the sum of the children's c(a)^γ. So γ = 0 is
Kneser–Ney smoothing, and γ = d = 1 passes over a depth as if it were not there.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Floats, Integers, offsets_of, read_only
from vlmc_core.compiled import kernel
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import count_contexts
from vlmc_core.counting.tree import find_sorted

# Every past that was seen, with what followed it, and the way from a text's position to its nodes.


class Trie(NamedTuple):
    """Laid out as a `CountTree` is. Code `n_symbols` is a document's start, and the next one any unknown symbol."""

    n_symbols: int
    level_start: NDArray[np.int64]
    child_start: NDArray[np.int64]
    older: NDArray[np.uint16]  # (n_nodes,) the context's oldest symbol
    entry_start: NDArray[np.int64]
    follower: NDArray[np.uint16]  # (n_entries,) ascending within a node
    seen: NDArray[np.int64]  # (n_entries,) N(s, a)
    above: NDArray[np.int32]  # (n_entries,) the parent's entry for the same follower; -1 at the root, or if it has none

    @property
    def depth(self) -> int:
        return len(self.level_start) - 2


def make_trie(
    n_symbols: int, children: Integers, older: Integers, sizes: Integers, follower: Integers, seen: Integers
) -> Trie:
    """From each node's numbers of children and of followers."""
    child_start, entry_start, levels = offsets_of(children) + 1, offsets_of(sizes), [0, 1]
    while child_start[levels[-1]] > levels[-1]:
        levels.append(int(child_start[levels[-1]]))
    arrays = (np.array(levels), child_start, np.asarray(older, np.uint16), entry_start, np.asarray(follower, np.uint16))
    above = np.full(len(seen), -1, np.int32)
    trie = Trie(n_symbols, *map(read_only, (*arrays, np.asarray(seen, np.int64), above)))
    _link(trie, above)
    return trie


def count_trie(corpus: Corpus, depth: int) -> Trie:
    tree = count_contexts([corpus], depth, start="pad")
    children, sizes = np.diff(tree.child_start), np.diff(tree.entry_start)
    return make_trie(len(tree.alphabet), children, tree.symbol, sizes, tree.entry_symbol, tree.entry_count)


def padded(corpus: Corpus, translation: Integers, n_symbols: int) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
    """The corpus as codes with a start before each run, and where its own symbols lie among them."""
    codes = np.insert(translation.astype(np.int32)[corpus.symbols], corpus.run_offsets[:-1], n_symbols)
    return codes, np.flatnonzero(codes != n_symbols)


@kernel
def trace(trie: Trie, codes: Integers, position: int, path: Integers) -> tuple[int, int]:
    """Fill `path` with the nodes of the past before a position. Gives the deepest level, and 1 if the past ran out."""
    level, path[0] = 0, 0
    while True:
        first, end = trie.child_start[path[level]], trie.child_start[path[level] + 1]
        if first == end:
            return level, 0
        if codes[position - level - 1] > trie.n_symbols:
            return level, 1
        child = find_sorted(trie.older, first, end, np.int64(codes[position - level - 1]))
        if child < 0:
            return level, 0
        level += 1
        path[level] = child


@kernel
def entry_of(trie: Trie, node: int, symbol: int) -> int:
    return find_sorted(trie.follower, trie.entry_start[node], trie.entry_start[node + 1], np.int64(symbol))


@kernel
def _link(trie: Trie, above: Integers) -> None:
    for node in range(len(trie.older)):
        for entry in range(trie.entry_start[trie.child_start[node]], trie.entry_start[trie.child_start[node + 1]]):
            above[entry] = entry_of(trie, node, trie.follower[entry])


DISCOUNT, POWER, STRENGTH = 0, 1, 2  # d, γ and θ: the columns of a smoothing, which has a row for each depth
LIMITS = {"discount": (0.0, 1.0), "power": (0.0, 1.0), "strength": (0.01, 1e6)}


class Shares(NamedTuple):
    """P(a | s) = own + rest × P(a | the parent). Row 1 uses the plain counts, for a past that is known no further."""

    own: Floats  # (2, n_entries)
    rest: Floats  # (2, n_nodes)


def shares_of(trie: Trie, smoothing: Floats) -> Shares:
    weights, sums = np.empty((len(trie.seen), 2)), np.empty((len(trie.older), 2))
    fill_weights(trie, np.array(smoothing), weights, sums)
    discount, power, strength = np.repeat(smoothing, np.diff(trie.level_start), axis=0).T
    node, firsts = np.repeat(np.arange(len(sums)), np.diff(trie.entry_start)), trie.entry_start[:-1]
    shares = Shares(np.empty((2, len(node))), np.empty((2, len(sums))))
    for row, weight in enumerate((weights[:, 0], trie.seen)):
        given, whole = discount[node] * weight ** power[node], np.add.reduceat(weight, firsts) + strength
        shares.own[row] = (weight - given) / whole[node]
        shares.rest[row] = (strength + np.add.reduceat(given, firsts)) / whole
    return shares


@kernel
def fill_weights(trie: Trie, smoothing: Floats, weights: Floats, sums: Floats) -> None:
    """Fill `weights` with each entry's c and c^γ, and `sums` with each node's totals of them."""
    for entry in range(len(weights)):
        weights[entry, 0] = 0.0
    for level in range(len(trie.level_start) - 2, -1, -1):
        power = smoothing[level, POWER]
        for node in range(trie.level_start[level], trie.level_start[level + 1]):
            total = passed = 0.0
            for entry in range(trie.entry_start[node], trie.entry_start[node + 1]):
                weight = weights[entry, 0] if weights[entry, 0] > 0 else float(trie.seen[entry])
                raised = 1.0 if weight == 1.0 else weight**power
                weights[entry, 0], weights[entry, 1] = weight, raised
                total, passed = total + weight, passed + raised
                if level > 0:
                    weights[trie.above[entry], 0] += raised
            sums[node, 0], sums[node, 1] = total, passed
