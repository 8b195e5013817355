"""The least that any fit must do: count the (D + 1)-grams, and nothing else."""

from collections.abc import Callable
from functools import partial

import numpy as np

from vlmc_core.arrays import Integers
from vlmc_core.compiled import kernel

_MAX_CELLS = 2**28


def ways(codes: Integers, n_symbols: int, depth: int) -> list[Callable[[], object]]:
    """The floor is the faster of these."""
    found: list[Callable[[], object]] = [partial(_by_sorting, codes, n_symbols, depth)]
    if n_symbols ** (depth + 1) <= _MAX_CELLS:
        found.append(partial(_by_table, codes, n_symbols, depth))
    return found


def _by_table(codes: Integers, n_symbols: int, depth: int) -> Integers:
    table = np.zeros(n_symbols ** (depth + 1), np.int32)
    _roll(codes, n_symbols, depth, table, True)
    return table


def _by_sorting(codes: Integers, n_symbols: int, depth: int) -> Integers:
    grams: np.ndarray = np.empty(len(codes) - depth, np.uint32 if n_symbols ** (depth + 1) <= 2**32 else np.uint64)
    _roll(codes, n_symbols, depth, grams, False)
    grams.sort()
    return grams


@kernel
def _roll(codes: Integers, n_symbols: int, depth: int, out: Integers, tally: bool) -> None:
    past, top = 0, n_symbols**depth
    for position in range(depth):
        past = past * n_symbols + codes[position]
    for position in range(depth, len(codes)):
        gram = past * n_symbols + codes[np.uint64(position)]
        if tally:
            out[np.uint64(gram)] += 1
        else:
            out[np.uint64(position - depth)] = gram
        past = gram - codes[np.uint64(position - depth)] * top
