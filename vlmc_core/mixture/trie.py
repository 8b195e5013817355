"""Every past that was seen, with what followed it, and the way from a text's position to its nodes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Integers, offsets_of, read_only
from vlmc_core.compiled import kernel
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import count_contexts
from vlmc_core.counting.tree import find_sorted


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
