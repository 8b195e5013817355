"""Counting by a rolling code into a table of all (D + 1)-grams: one pass, while that table is small."""

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Flags, Integers
from vlmc_core.compiled import kernel
from vlmc_core.counting.entropy import xlogx
from vlmc_core.counting.frontier import Runs, Tally


def table_cells(runs: Runs, depth: int, *, padded: bool) -> int:
    return (runs.n_symbols + padded) ** depth * runs.n_groups * runs.n_symbols


class DenseFrontier:
    """A context's code has its oldest symbol as the most significant digit."""

    def __init__(self, runs: Runs, depth: int, *, padded: bool) -> None:
        self._runs = runs
        self._base = runs.n_symbols + padded
        self._width = runs.n_groups * runs.n_symbols
        table = np.zeros(table_cells(runs, depth, padded=padded), np.int32)
        _count_grams(runs.symbols, runs.offsets, runs.group, runs.n_symbols, self._base, self._width, depth, table)
        self._tables = [table]  # the shallowest last
        for _ in range(depth):
            self._tables.append(self._tables[-1].reshape(self._base, -1).sum(axis=0, dtype=np.int32))
        self._codes = np.zeros(1, np.int64)

    def tally(self) -> Tally:
        tally = Tally.allocate(len(self._codes), len(self._codes) * self._width + 1)
        return tally.trimmed(_tally(self._tables[-1], self._codes, self._runs.n_groups, self._runs.n_symbols, tally))

    def descend(self, extend: Flags, n_branches: int) -> tuple[NDArray[np.int32], NDArray[np.uint16]]:
        stride = len(self._tables.pop()) // self._width
        most = int(extend.sum()) * n_branches
        n_children = np.zeros(len(extend), np.int32)
        codes, symbols = np.empty(most, np.int64), np.empty(most, np.uint16)
        found = _descend(
            self._tables[-1], self._width, stride, n_branches, self._codes, extend, n_children, codes, symbols
        )
        self._codes = codes[:found]
        return n_children, symbols[:found]


@kernel
def _count_grams(
    symbols: Integers,
    offsets: Integers,
    group: Integers,
    n_symbols: int,
    base: int,
    width: int,
    depth: int,
    table: Integers,
) -> None:
    top = base**depth
    for run in range(len(group)):
        first, end = offsets[run], offsets[run + 1]
        column = group[run] * n_symbols
        padded = base > n_symbols
        # With padding the past starts as all START, the largest digit; without it, as all zeros, and is not scored.
        code = top - 1 if padded else 0
        filler = n_symbols if padded else 0
        for position in range(first, min(first + depth, end)):
            if padded:
                table[code * width + column + symbols[position]] += 1
            code = code * base + symbols[position] - filler * top
        # Unsigned indices spare the check for negative ones.
        for position in range(first + depth, end):
            symbol = np.int64(symbols[np.uint64(position)])
            table[np.uint64(code * width + column + symbol)] += 1
            code = code * base + (symbol - np.int64(symbols[np.uint64(position - depth)]) * top)


@kernel
def _tally(table: Integers, codes: Integers, n_groups: int, n_symbols: int, out: Tally) -> int:
    total, log_likelihood, n_entries, entry_group, entry_symbol, entry_count = out
    entry = 0
    for node in range(len(codes)):
        row = codes[node] * n_groups * n_symbols
        first = entry
        for group in range(n_groups):
            for symbol in range(n_symbols):
                count = table[row + group * n_symbols + symbol]
                entry_group[entry], entry_symbol[entry], entry_count[entry] = group, symbol, count
                entry += count > 0
        seen, fit = 0, 0.0
        for symbol in range(n_symbols):
            pooled = 0
            for group in range(n_groups):
                pooled += table[row + group * n_symbols + symbol]
            seen += pooled
            fit += xlogx(pooled)
        total[node], log_likelihood[node], n_entries[node] = seen, fit - xlogx(seen), entry - first
    return entry


@kernel
def _descend(
    table: Integers,
    width: int,
    stride: int,
    n_branches: int,
    codes: Integers,
    extend: Flags,
    n_children: Integers,
    child_codes: Integers,
    child_symbols: Integers,
) -> int:
    found = 0
    for node in range(len(codes)):
        if not extend[node]:
            continue
        for symbol in range(n_branches):
            code = symbol * stride + codes[node]
            for cell in range(code * width, (code + 1) * width):
                if table[cell] > 0:
                    child_codes[found], child_symbols[found] = code, symbol
                    found += 1
                    n_children[node] += 1
                    break
    return found
