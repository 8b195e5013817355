"""Counting by sorting positions by their pasts, one symbol further back at each depth. Any alphabet, any depth."""

import numpy as np

from vlmc_core.arrays import Flags, Integers, offsets_of, read_only
from vlmc_core.compiled import kernel
from vlmc_core.corpus.alphabet import code_type
from vlmc_core.counting.frontier import Descent, Runs, Tally


class SparseFrontier:
    """Each node owns a slice of `positions`. Sorting is stable, so a slice stays in the order of its groups."""

    def __init__(self, runs: Runs, depth: int, codes: Integers, sizes: Integers) -> None:
        """Start at the nodes of this depth that have these codes. One whose size is given as 0 gets no positions."""
        self._n_symbols, self._n_groups, self._depth = runs.n_symbols, runs.n_groups, depth
        ends = offsets_of(sizes)
        self._slices = np.column_stack([ends[:-1], ends[1:]])
        cursor = np.full(runs.base**depth, -1, np.int32)
        cursor[codes] = np.where(sizes > 0, ends[:-1], -1)
        self._positions = np.empty(ends[-1], np.uint32)
        _list_positions(
            runs.symbols, runs.offsets, runs.base, runs.skipped, runs.padded, depth, cursor, self._positions
        )
        self._spare = np.empty_like(self._positions)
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
        return tally.trimmed(_tally(self._symbols, self._positions, self._slices, self._group_end, scratch, tally))

    def descend(self, extend: Flags, n_branches: int) -> Descent:
        self._depth += 1
        slices = self._slices[extend]
        most = int(np.minimum(slices[:, 1] - slices[:, 0], n_branches).sum())
        sizes = np.zeros(len(slices), np.int32)
        children, symbols = np.empty((most, 2), np.int64), np.empty(most, np.uint16)
        scratch = np.zeros((2, self._n_symbols + 2), np.int64)
        found = _descend(
            self._symbols,
            self._positions,
            self._spare,
            slices,
            self._depth,
            n_branches,
            scratch,
            sizes,
            children,
            symbols,
        )
        self._positions, self._spare, self._slices = self._spare, self._positions, children[:found]
        n_children = np.zeros(len(extend), np.int32)
        n_children[extend] = sizes
        return Descent(n_children, symbols[:found], self)


@kernel
def _list_positions(
    symbols: Integers,
    offsets: Integers,
    base: int,
    skipped: int,
    padded: bool,
    depth: int,
    cursor: Integers,
    positions: Integers,
) -> None:
    """Put each position where `cursor` says for its context's code. Padding moves a run on by its STARTs."""
    for run in range(len(offsets) - 1):
        first, code, shift = offsets[run], 0, padded * (run + 1)
        for position in range(first, offsets[run + 1]):
            if position >= first + max(skipped, depth) and cursor[np.uint64(code)] >= 0:
                positions[np.uint64(cursor[np.uint64(code)])] = position + shift
                cursor[np.uint64(code)] += 1
            oldest = np.int64(symbols[np.uint64(position - depth)]) if position >= first + depth else 0
            code = code * base + (np.int64(symbols[np.uint64(position)]) - oldest * len(cursor))


@kernel
def _histogram(
    symbols: Integers, positions: Integers, first: int, end: int, back: int, counts: Integers, met: Integers
) -> int:
    """Count the symbols `back` before these positions, and list those met in order. `counts` must start at zero."""
    n_met = 0
    if 8 * (end - first) >= len(counts):
        for index in range(first, end):
            counts[symbols[np.uint64(positions[np.uint64(index)] - back)]] += 1
        for symbol in range(len(counts) - 1):
            met[n_met] = symbol
            n_met += counts[symbol] > 0
        return n_met
    # Far fewer positions than symbols: an insertion sort beats a scan of the alphabet.
    for index in range(first, end):
        symbol = symbols[positions[index] - back]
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
    symbols: Integers, positions: Integers, slices: Integers, group_end: Integers, scratch: Integers, out: Tally
) -> int:
    n_entries, entry_group, entry_symbol, entry_count = out
    counts, met = scratch[0], scratch[1]
    entry = 0
    for node in range(len(slices)):
        first, end = slices[node, 0], slices[node, 1]
        first_entry, group = entry, 0
        while first < end:
            group = _first_at_least(group_end, group, len(group_end), int(positions[first]) + 1)
            stop = end
            if positions[end - 1] >= group_end[group]:
                stop = _first_at_least(positions, first, end, group_end[group])
            for index in range(_histogram(symbols, positions, first, stop, 0, counts, met)):
                symbol = met[index]
                entry_group[entry], entry_symbol[entry], entry_count[entry] = group, symbol, counts[symbol]
                counts[symbol] = 0
                entry += 1
            first = stop
        n_entries[node] = entry - first_entry
    return entry


@kernel
def _descend(
    symbols: Integers,
    positions: Integers,
    ordered: Integers,
    slices: Integers,
    back: int,
    n_branches: int,
    scratch: Integers,
    n_children: Integers,
    child_slices: Integers,
    child_symbols: Integers,
) -> int:
    cursor, met = scratch[0], scratch[1]
    found = 0
    for node in range(len(slices)):
        first, end = slices[node, 0], slices[node, 1]
        n_met = _histogram(symbols, positions, first, end, back, cursor, met)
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
            position = positions[np.uint64(index)]
            older = symbols[np.uint64(position - back)]
            ordered[np.uint64(cursor[older])] = position
            cursor[older] += 1
        for index in range(n_met):
            cursor[met[index]] = 0
    return found
