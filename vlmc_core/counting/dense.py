"""Counting by a rolling code into a table of all grams: one pass, for as many depths as the table is small."""

from collections.abc import Sequence

import numpy as np

from vlmc_core.arrays import Flags, Floats, Integers
from vlmc_core.compiled import kernel
from vlmc_core.counting.entropy import XLOGX, xlogx
from vlmc_core.counting.growth import Descent, Runs, Tally
from vlmc_core.counting.sparse import SparseFrontier

# Which contexts could still be split when each leaf has a cost. The others need no nodes below them.


def worth_splitting(tables: Sequence[Integers], runs: Runs, leaf_cost: float, cut_short: bool) -> list[Flags]:
    """A flag for each code of each depth's table, from the pruning recursion on upper bounds.

    Where the tables are `cut_short` of the tree's depth, the best that a split could do is two leaves with no entropy.
    """
    opens: list[Flags] = []
    best = np.full(len(tables[-1]) // runs.n_symbols, -2 * leaf_cost if cut_short else -np.inf)
    for table in reversed(tables):
        opens.insert(0, np.empty(len(table) // runs.n_symbols, np.bool_))
        _score_leaves(table, runs.n_symbols, leaf_cost, best, opens[0])
        best = best[: len(opens[0])]
    return opens


@kernel
def _score_leaves(table: Integers, n_symbols: int, leaf_cost: float, best: Floats, opens: Flags) -> None:
    """`best` comes in as bounds on the scores of the depth below, and its start leaves as those of this depth."""
    for first in range(len(opens), len(best), len(opens)):  # siblings lie a whole depth apart
        for code in range(len(opens)):
            best[np.uint64(code)] += best[np.uint64(first + code)]
    rows, last = table.reshape(-1, n_symbols), np.uint64(len(XLOGX) - 1)
    for code in range(len(opens)):
        total, fit = 0, 0.0
        # Nearly all rows are small, and looking them up with no branch takes a third less time.
        for symbol in range(n_symbols):
            total += rows[code, symbol]
            fit += XLOGX[np.uint64(rows[code, symbol]) & last]
        if total >= len(XLOGX):
            fit = 0.0
            for symbol in range(n_symbols):
                fit += xlogx(rows[code, symbol])
        leaf = fit - xlogx(total) - leaf_cost
        opens[code] = best[code] > leaf
        best[code] = max(best[code], leaf) * (total > 0)


MAX_CELLS = 2**25


def table_cells(runs: Runs, levels: int) -> int:
    return runs.base**levels * runs.n_groups * runs.n_symbols


class DenseFrontier:
    """The first `levels` depths of a tree of `depth`. Below them, a sparse frontier takes over."""

    def __init__(self, runs: Runs, levels: int, depth: int, leaf_cost: float | None) -> None:
        self._runs, self._level, self._codes = runs, 0, np.zeros(1, np.int64)
        self._width = runs.n_groups * runs.n_symbols
        table = np.zeros(table_cells(runs, levels), np.int32)
        _count_grams(runs.symbols, runs.offsets, runs.group, runs.n_symbols, runs.base, runs.skipped, levels, table)
        self.tables = [table]  # by depth
        for _ in range(levels):
            self.tables.insert(0, self.tables[0].reshape(runs.base, -1).sum(axis=0, dtype=np.int32))
        self.opens = None if leaf_cost is None else worth_splitting(self.tables, runs, leaf_cost, levels < depth)

    def tally(self) -> Tally:
        tally = Tally.allocate(len(self._codes), len(self._codes) * self._width + 1)
        return tally.trimmed(_tally(self.tables[0], self._codes, self._runs.n_groups, self._runs.n_symbols, tally))

    def descend(self, extend: Flags, n_branches: int) -> Descent:
        if self.opens is not None:
            extend = extend & self.opens[self._level][self._codes]
        n_children = np.zeros(len(extend), np.int32)
        limit = np.count_nonzero(extend) * n_branches
        if limit == 0:
            return Descent(n_children, np.zeros(0, np.uint16), self)
        table = self.tables.pop(0)
        if not self.tables:
            sizes = np.zeros(len(extend), np.int64)
            sizes[extend] = table.reshape(-1, self._width)[self._codes[extend]].sum(axis=1)
            return SparseFrontier(self._runs, self._level, self._codes, sizes).descend(extend, n_branches)
        codes, symbols = np.empty(limit, np.int64), np.empty(limit, np.uint16)
        stride = len(table) // self._width
        found = _descend(
            self.tables[0], self._width, stride, n_branches, self._codes, extend, n_children, codes, symbols
        )
        self._codes, self._level = codes[:found], self._level + 1
        return Descent(n_children, symbols[:found], self)


@kernel
def _count_grams(
    symbols: Integers,
    offsets: Integers,
    group: Integers,
    n_symbols: int,
    base: int,
    skipped: int,
    levels: int,
    table: Integers,
) -> None:
    top = base**levels
    width = len(table) // top
    for run in range(len(group)):
        first, end = offsets[run], offsets[run + 1]
        column = group[run] * n_symbols
        # The past starts as all of the largest digit, which is START if there is padding, and is not scored if not.
        code, steady = top - 1, first + max(skipped, levels)
        for position in range(steady - levels, min(steady, end)):
            if skipped == 0:
                table[code * width + column + symbols[position]] += 1
            code = code * base + symbols[position] - (base - 1) * top
        # Unsigned indices spare the check for negative ones.
        for position in range(steady, end):
            symbol = np.int64(symbols[np.uint64(position)])
            table[np.uint64(code * width + column + symbol)] += 1
            code = code * base + (symbol - np.int64(symbols[np.uint64(position - levels)]) * top)


@kernel
def _tally(table: Integers, codes: Integers, n_groups: int, n_symbols: int, out: Tally) -> int:
    n_entries, entry_group, entry_symbol, entry_count = out
    entry = 0
    for node in range(len(codes)):
        row, first = codes[node] * n_groups * n_symbols, entry
        for group in range(n_groups):
            for symbol in range(n_symbols):
                count = table[row + group * n_symbols + symbol]
                entry_group[entry], entry_symbol[entry], entry_count[entry] = group, symbol, count
                entry += count > 0
        n_entries[node] = entry - first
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
