"""Counting by sorting positions by their pasts, one symbol further back at each depth. Any alphabet, any depth."""

import numpy as np

from vlmc_core.arrays import Flags, Integers, offsets_of, read_only
from vlmc_core.compiled import kernel
from vlmc_core.corpus.alphabet import code_type
from vlmc_core.counting.growth import Descent, Runs, Tally


class SparseFrontier:
    """Each node owns a slice of `positions`. Sorting is stable, so a slice stays in the order of its groups.

    Reading symbols in that order misses the cache. So each position carries a 32-bit word, with its own symbol in
    the lowest bits and then those that the next few depths sort by.
    """

    def __init__(self, runs: Runs, depth: int, codes: Integers, sizes: Integers) -> None:
        """Start at the nodes of this depth that have these codes. One whose size is given as 0 gets no positions."""
        self._n_symbols, self._n_groups, self._depth = runs.n_symbols, runs.n_groups, depth
        ends = offsets_of(sizes)
        self._slices = np.column_stack([ends[:-1], ends[1:]])
        cursor = np.full(runs.base**depth, -1, np.int32)
        cursor[codes] = np.where(sizes > 0, ends[:-1], -1)
        self._positions, self._words, *spare = (np.empty(ends[-1], np.uint32) for _ in range(4))
        self._spare = (spare[0], spare[1])
        self._bits = max((runs.base - 1).bit_length(), 1)
        self._loaded_at, self._carried = depth, 32 // self._bits - 1
        _list_positions(runs, depth, self._bits, cursor, self._positions, self._words)
        self._symbols, offsets = runs.symbols, runs.offsets
        if runs.padded:
            wide = runs.symbols.astype(code_type(runs.base), copy=False)
            self._symbols = read_only(np.insert(wide, offsets[:-1], runs.n_symbols))
            offsets = offsets + np.arange(len(offsets))
        self._group_end = offsets[np.searchsorted(runs.group, np.arange(runs.n_groups), side="right")]

    @classmethod
    def at_root(cls, runs: Runs) -> "SparseFrontier":
        scored = np.maximum(np.diff(runs.offsets) - runs.skipped, 0).sum(keepdims=True)
        return cls(runs, 0, np.zeros(1, np.int64), scored)

    def tally(self) -> Tally:
        sizes = self._slices[:, 1] - self._slices[:, 0]
        tally = Tally.allocate(len(sizes), int(np.minimum(sizes, self._n_groups * self._n_symbols).sum()))
        scratch = np.zeros((2, self._n_symbols + 1), np.int64)
        found = _tally(self._positions, self._words, self._bits, self._slices, self._group_end, scratch, tally)
        return tally.trimmed(found)

    def descend(self, extend: Flags, n_branches: int) -> Descent:
        slices = self._slices[extend]
        if self._depth == self._loaded_at + self._carried:
            _reload(self._symbols, self._positions, slices, self._depth, self._carried, self._bits, self._words)
            self._loaded_at = self._depth
        self._depth += 1
        limit = int(np.minimum(slices[:, 1] - slices[:, 0], n_branches).sum())
        sizes = np.zeros(len(slices), np.int32)
        children, symbols = np.empty((limit, 2), np.int64), np.empty(limit, np.uint16)
        scratch = np.zeros((2, self._n_symbols + 2), np.int64)
        items, shift = (self._positions, self._words), self._bits * (self._depth - self._loaded_at)
        found = _descend(items, self._spare, slices, shift, self._bits, n_branches, scratch, sizes, children, symbols)
        (self._positions, self._words), self._spare, self._slices = self._spare, items, children[:found]
        n_children = np.zeros(len(extend), np.int32)
        n_children[extend] = sizes
        return Descent(n_children, symbols[:found], self)


@kernel
def _list_positions(runs: Runs, depth: int, bits: int, cursor: Integers, positions: Integers, words: Integers) -> None:
    """Put each position where `cursor` says for its context's code. Padding moves a run on by its STARTs."""
    symbols, offsets, base = runs.symbols, runs.offsets, runs.n_symbols + runs.padded
    for run in range(len(offsets) - 1):
        first, shift = offsets[run], runs.padded * (run + 1)
        code, older, scored = np.int64(0), np.int64(runs.n_symbols << bits), first + max(runs.skipped, depth)
        for position in range(first, offsets[run + 1]):
            symbol, place = np.int64(symbols[np.uint64(position)]), cursor[np.uint64(code)]
            if position >= scored and place >= 0:
                positions[np.uint64(place)], words[np.uint64(place)] = position + shift, older | symbol
                cursor[np.uint64(code)] = place + 1
            code = code * base + symbol
            if position >= first + depth:
                oldest = np.int64(symbols[np.uint64(position - depth)])
                code, older = code - oldest * len(cursor), (older | oldest) << bits


@kernel
def _reload(
    symbols: Integers, positions: Integers, slices: Integers, depth: int, carried: int, bits: int, words: Integers
) -> None:
    for node in range(len(slices)):
        for index in range(slices[node, 0], slices[node, 1]):
            position, word = np.int64(positions[np.uint64(index)]), 0
            for back in range(depth + carried, depth, -1):
                # What lies before a run's start is never sorted by.
                word = (word | symbols[np.uint64(position - back if position > back else 0)]) << bits
            words[np.uint64(index)] = word | symbols[np.uint64(position)]


@kernel
def _histogram(words: Integers, first: int, end: int, shift: int, bits: int, counts: Integers, met: Integers) -> int:
    """Count the symbols at one place of these words, and list those met in order. `counts` must start at zero."""
    n_met, mask = 0, (1 << bits) - 1
    if 8 * (end - first) >= len(counts):
        for index in range(first, end):
            counts[np.uint64(words[np.uint64(index)] >> shift & mask)] += 1
        for symbol in range(len(counts) - 1):
            met[n_met] = symbol
            n_met += counts[symbol] > 0
        return n_met
    # Far fewer positions than symbols: an insertion sort beats a scan of the alphabet.
    for index in range(first, end):
        symbol = words[index] >> shift & mask
        if counts[symbol] == 0:
            place = n_met
            while place > 0 and met[place - 1] > symbol:
                met[place] = met[place - 1]
                place -= 1
            met[place] = symbol
            n_met += 1
        counts[symbol] += 1
    return n_met


@kernel
def _first_at_least(values: Integers, first: int, end: int, bound: int) -> int:
    while first < end:
        middle = (first + end) // 2
        if values[middle] < bound:
            first = middle + 1
        else:
            end = middle
    return first


@kernel
def _tally(
    positions: Integers,
    words: Integers,
    bits: int,
    slices: Integers,
    group_end: Integers,
    scratch: Integers,
    out: Tally,
) -> int:
    n_entries, entry_group, entry_symbol, entry_count = out
    counts, met = scratch[0], scratch[1]
    entry, own = 0, bits - bits  # not a literal 0, for which Numba would compile the histogram again
    for node in range(len(slices)):
        first, end = slices[node, 0], slices[node, 1]
        first_entry, group = entry, 0
        while first < end:
            group = _first_at_least(group_end, group, len(group_end), int(positions[first]) + 1)
            stop = end
            if positions[end - 1] >= group_end[group]:
                stop = _first_at_least(positions, first, end, group_end[group])
            for index in range(_histogram(words, first, stop, own, bits, counts, met)):
                symbol = met[index]
                entry_group[entry], entry_symbol[entry], entry_count[entry] = group, symbol, counts[symbol]
                counts[symbol] = 0
                entry += 1
            first = stop
        n_entries[node] = entry - first_entry
    return entry


@kernel
def _descend(
    items: tuple[Integers, Integers],
    ordered: tuple[Integers, Integers],
    slices: Integers,
    shift: int,
    bits: int,
    n_branches: int,
    scratch: Integers,
    n_children: Integers,
    child_slices: Integers,
    child_symbols: Integers,
) -> int:
    cursor, met = scratch[0], scratch[1]
    (positions, words), (ordered_positions, ordered_words) = items, ordered
    found, mask = 0, (1 << bits) - 1
    for node in range(len(slices)):
        first, end = slices[node, 0], slices[node, 1]
        n_met = _histogram(words, first, end, shift, bits, cursor, met)
        filled = first
        for index in range(n_met):
            symbol = met[index]
            size, cursor[symbol] = cursor[symbol], filled
            if symbol < n_branches:
                child_slices[found, 0], child_slices[found, 1], child_symbols[found] = filled, filled + size, symbol
                found += 1
                n_children[node] += 1
            filled += size
        for index in range(first, end):
            word = words[np.uint64(index)]
            older = np.uint64(word >> shift & mask)
            place = cursor[older]
            ordered_positions[np.uint64(place)], ordered_words[np.uint64(place)] = positions[np.uint64(index)], word
            cursor[older] = place + 1
        for index in range(n_met):
            cursor[met[index]] = 0
    return found
