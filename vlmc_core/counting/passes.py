"""Counting by one pass over the symbols for each depth. Memory follows the tree, however long the corpora are."""

import weakref
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Flags, Integers, read_only
from vlmc_core.compiled import kernel
from vlmc_core.corpus.corpus import Corpus, distinct_names, merged_symbol_names
from vlmc_core.counting.growth import CountSpec, Descent, Runs, Tally, grow
from vlmc_core.counting.merging import add_counts
from vlmc_core.counting.tree import CountTree
from vlmc_core.encoding.options import recorded_encoder
from vlmc_core.errors import InputError
from vlmc_core.limits import MAX_LENGTH

_STRETCH = 1 << 16  # positions at a time
_MAX_SHORTCUTS = 1 << 21
_MAX_CELLS = 1 << 24  # of a plain table; past them, keys are hashed
_CLOSED = 0  # the row of every node that has no children to count, and which leads only to itself


class _Kept(NamedTuple):
    asked: tuple[object, ...]
    arrays: list["weakref.ref[np.ndarray]"]
    tree: CountTree


_KEPT: dict[int, _Kept] = {}  # by the id of the first corpus's symbols, and for as long as they exist


def count_by_passes(corpora: Sequence[Corpus], depth: int, start: str, min_gain: float | None) -> CountTree:
    """What `count_contexts` gives. A comparison asks for much the same counts several times, so they are kept."""
    lengths, first = np.array([len(corpus) for corpus in corpora], np.int64), corpora[0]
    if lengths.max() > MAX_LENGTH:
        raise InputError(f"{lengths.max():,} symbols are past the limit of {MAX_LENGTH:,}. Use fewer documents.")
    names, encoder = distinct_names(c.name for c in corpora), recorded_encoder([c.encoder for c in corpora])
    spec = CountSpec(first.alphabet, merged_symbol_names(corpora), names, lengths, depth, start, min_gain, encoder)
    arrays = [array for each in corpora for array in (each.symbols, each.run_offsets)]
    asked, kept = (depth, start, names, *map(id, arrays)), _KEPT.get(id(first.symbols))
    tree = kept.tree if kept and kept.asked == asked and all(each() is not None for each in kept.arrays) else None
    if tree is not None and tree.min_gain == min_gain:
        return tree
    if tree is not None and (tree.min_gain is None or (min_gain is not None and tree.min_gain < min_gain)):
        return add_counts([tree], spec)
    sizes = (1, len(first.alphabet), start == "pad", depth if start == "drop" else 0)
    groups = [Runs(c.symbols, c.run_offsets, np.zeros(len(c.run_offsets) - 1, np.int32), *sizes) for c in corpora]
    tree = grow(PassFrontier(groups), spec)
    if kept is None:
        weakref.finalize(first.symbols, _KEPT.pop, id(first.symbols), None)
    if kept is None or depth <= kept.tree.max_depth:  # a look past the default depth is made only once
        _KEPT[id(first.symbols)] = _Kept(asked, [weakref.ref(array) for array in arrays], tree)
    return tree


class PassFrontier:
    """Each item of `groups` holds one group's runs. Nodes that are extended have rows in a trie.

    A key stands for a row, an older symbol, a group and a next symbol, so sorted keys are in a count tree's order.
    """

    def __init__(self, groups: Sequence[Runs]) -> None:
        self._groups, self._n_symbols = [runs.frozen() for runs in groups], groups[0].n_symbols
        self._base, self._width = self._n_symbols + 1, len(groups) * self._n_symbols
        self._trie = np.zeros((2, self._base), np.int32)
        # The row of each past of `_jumped` symbols, by its rolling code, spares the first steps of a walk.
        self._shortcuts, self._jumped, self._depth = np.ones(1, np.int32), 0, 0
        self._first_row, self._edges = 1, np.zeros(0, np.int64)
        self._pass(at_root=True)

    def tally(self) -> Tally:
        return self._tally

    def descend(self, extend: Flags, n_branches: int) -> Descent:
        if self._depth > 0:
            self._add_rows(extend)
        self._pass(at_root=False)
        self._depth += 1
        row, older = np.divmod(self._edges, self._base)
        n_children = np.zeros(len(extend), np.int32)
        n_children[extend] = np.bincount(row - self._first_row, minlength=np.count_nonzero(extend))
        return Descent(n_children, older.astype(np.uint16), self)

    def _add_rows(self, extend: Flags) -> None:
        edges, self._first_row = self._edges[extend], len(self._trie)
        self._trie = np.concatenate([self._trie, np.zeros((len(edges), self._base), np.int32)])
        self._trie.ravel()[edges] = self._first_row + np.arange(len(edges))
        if self._jumped == self._depth - 1 and self._n_symbols**self._depth <= _MAX_SHORTCUTS:
            self._shortcuts, self._jumped = self._trie[self._shortcuts, :-1].T.ravel(), self._depth

    def _pass(self, *, at_root: bool) -> None:
        lowest = self._first_row * self._base * self._width
        cells = len(self._trie) * self._base * self._width - lowest
        stretches = self._keys(lowest, at_root)
        keys, counts = _by_table(stretches, cells) if cells <= _MAX_CELLS else _by_hashing(stretches)
        edges, column = np.divmod(keys + lowest, self._width)
        firsts = np.flatnonzero(np.diff(edges, prepend=-1))
        group, symbol = np.divmod(column, self._n_symbols)
        sizes = np.diff(firsts, append=len(keys)).astype(np.int32)
        self._edges = edges[firsts]
        self._tally = Tally(sizes, group.astype(np.int32), symbol.astype(np.uint16), np.asarray(counts, np.int64))

    def _keys(self, lowest: int, at_root: bool) -> Iterator[Integers]:
        keys, trie, shortcuts = np.empty(_STRETCH, np.int64), read_only(self._trie), read_only(self._shortcuts)
        for group, runs in enumerate(self._groups):
            for first in range(0, len(runs.symbols), _STRETCH):
                shift = group * self._n_symbols - lowest
                walk = (self._jumped, self._depth, 0 if at_root else self._width, self._base * self._width, shift)
                yield keys[: _list_keys(runs, first, trie, shortcuts, walk, keys)]


def _by_table(stretches: Iterator[Integers], cells: int) -> tuple[Integers, Integers]:
    table = np.zeros(cells, np.int32)
    for keys in stretches:
        _add_to_table(keys, table)
    found = np.flatnonzero(table)
    return found, table[found].astype(np.int64)


def _by_hashing(stretches: Iterator[Integers]) -> tuple[Integers, Integers]:
    slots, used, ones = np.zeros((4 * _STRETCH, 2), np.int64), 0, np.ones(_STRETCH, np.int64)
    for keys in stretches:
        if 3 * (used + len(keys)) > 2 * len(slots):
            held, counts = _held(slots)
            slots = np.zeros((2 * len(slots), 2), np.int64)
            _add_to_slots(held, counts, slots)
        used += _add_to_slots(keys, ones, slots)
    held, counts = _held(slots)
    order = np.argsort(held)
    return held[order], counts[order]


def _held(slots: Integers) -> tuple[Integers, Integers]:
    filled = np.flatnonzero(slots[:, 1])
    return slots[filled, 0], slots[filled, 1]


@kernel
def _list_keys(
    runs: Runs, first: int, trie: Integers, shortcuts: Integers, walk: tuple[int, int, int, int, int], keys: Integers
) -> int:
    """The key of each position in a stretch whose past of `depth` symbols has a row."""
    jumped, depth, older_step, row_step, shift = walk
    symbols, offsets, n_symbols, top = runs.symbols, runs.offsets, runs.n_symbols, len(shortcuts)
    last, found = min(first + len(keys), len(symbols)), 0
    run = np.searchsorted(offsets, first, side="right") - 1
    while offsets[run] < last:
        opening, end = offsets[run], min(offsets[run + 1], last)
        begin, code = max(opening + max(runs.skipped, depth), first), np.int64(0)
        for position in range(begin - jumped, min(begin, end)):
            code = code * n_symbols + np.int64(symbols[position])
        # Unsigned indices spare the check for negative ones.
        for position in range(begin, end):
            symbol, row = np.int64(symbols[np.uint64(position)]), shortcuts[np.uint64(code)]
            for back in range(jumped + 1, depth + 1):
                row = trie[np.uint64(row), symbols[np.uint64(position - back)]]
            older = np.int64(symbols[np.uint64(position - depth - 1)]) if position - depth > opening else n_symbols
            keys[np.uint64(found)] = row * row_step + older * older_step + shift + symbol
            found += row != _CLOSED
            code = code * n_symbols + (symbol - np.int64(symbols[np.uint64(position - jumped)]) * top)
        run += 1
    return found


@kernel
def _add_to_table(keys: Integers, table: Integers) -> None:
    for key in keys:
        table[np.uint64(key)] += 1


@kernel
def _add_to_slots(keys: Integers, counts: Integers, slots: Integers) -> int:
    """Open addressing: a slot is a key and its count, and is free while that is 0. Gives the number of new keys."""
    mask, new = len(slots) - 1, 0
    for index in range(len(keys)):
        key = keys[index]
        slot = np.int64(np.uint64(key) * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(32)) & mask
        while slots[np.uint64(slot), 0] != key and slots[np.uint64(slot), 1] != 0:
            slot = (slot + 1) & mask
        new += slots[np.uint64(slot), 1] == 0
        slots[np.uint64(slot), 0] = key
        slots[np.uint64(slot), 1] += counts[index]
    return new
