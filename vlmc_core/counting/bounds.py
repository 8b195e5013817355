"""Which contexts could still be split when each leaf has a cost. The others need no nodes below them."""

from collections.abc import Sequence

import numpy as np

from vlmc_core.arrays import Flags, Floats, Integers
from vlmc_core.compiled import kernel
from vlmc_core.counting.entropy import XLOGX, xlogx
from vlmc_core.counting.frontier import Runs


def worth_splitting(tables: Sequence[Integers], runs: Runs, leaf_cost: float, cut_short: bool) -> list[Flags]:
    """A flag for each code of each depth's table, from the pruning recursion on upper bounds.

    Where the tables are `cut_short` of the tree's depth, the best that a split could do is two leaves with no entropy.
    """
    opens: list[Flags] = []
    best = np.full(len(tables[-1]) // runs.n_symbols, -2 * leaf_cost if cut_short else -np.inf)
    for table in reversed(tables):
        opens.insert(0, np.empty(len(table) // runs.n_symbols, np.bool_))
        _weigh_leaves(table, runs.n_symbols, leaf_cost, best, opens[0])
        best = best[: len(opens[0])]
    return opens


@kernel
def _weigh_leaves(table: Integers, n_symbols: int, leaf_cost: float, best: Floats, opens: Flags) -> None:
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
