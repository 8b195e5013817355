"""Growing a count tree from its root, whichever way the counts are made."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Floats, Integers, offsets_of
from vlmc_core.compiled import kernel
from vlmc_core.counting.entropy import xlogx
from vlmc_core.counting.frontier import Frontier, Tally
from vlmc_core.counting.tree import CountTree
from vlmc_core.errors import InputError
from vlmc_core.limits import MAX_ENTRIES, MAX_NODES


class Outline(NamedTuple):
    """The fields of a `CountTree` that are known before it is counted."""

    alphabet: tuple[str, ...]
    symbol_names: Mapping[str, str]
    groups: tuple[str, ...]
    lengths: NDArray[np.int64]
    max_depth: int
    start: str
    min_gain: float | None


def grow(frontier: Frontier, outline: Outline) -> CountTree:
    n_symbols = len(outline.alphabet)
    symbols, tallies, totals, fits = [np.zeros(1, np.uint16)], [], [], []
    n_children: list[NDArray[np.int32]] = []
    while True:
        tallies.append(frontier.tally())
        _check_size(outline, symbols, tallies)
        totals.append(np.empty(len(symbols[-1]), np.int64))
        fits.append(np.empty(len(symbols[-1])))
        _pool(tallies[-1], np.zeros(n_symbols, np.int64), totals[-1], fits[-1])
        extend = symbols[-1] < n_symbols
        if outline.min_gain is not None:
            extend &= -fits[-1] > outline.min_gain
        if len(n_children) == outline.max_depth or not extend.any():
            break
        sizes, older, frontier = frontier.descend(extend, n_symbols + (outline.start == "pad"))
        if len(older) == 0:
            break
        n_children.append(sizes)
        symbols.append(older)
        _check_size(outline, symbols, tallies)
    del frontier  # frees its tables before the levels are joined

    fan_out = np.concatenate([*n_children, np.zeros(len(symbols[-1]), np.int32)])
    tally = Tally(*(np.concatenate(column) for column in zip(*tallies, strict=True)))
    return CountTree(
        **outline._asdict(),
        parent=np.repeat(np.arange(-1, len(fan_out), dtype=np.int32), np.concatenate([[1], fan_out])),
        symbol=np.concatenate(symbols),
        level_start=offsets_of([len(level) for level in symbols]),
        child_start=offsets_of(fan_out) + 1,
        total=np.concatenate(totals),
        log_likelihood=np.concatenate(fits),
        entry_start=offsets_of(tally.n_entries),
        entry_group=tally.entry_group,
        entry_symbol=tally.entry_symbol,
        entry_count=tally.entry_count,
    )


def _check_size(outline: Outline, symbols: list[NDArray[np.uint16]], tallies: list[Tally]) -> None:
    for size, limit, what in (
        (sum(map(len, symbols)), MAX_NODES, "contexts"),
        (sum(len(tally.entry_count) for tally in tallies), MAX_ENTRIES, "counts"),
    ):
        if size > limit:
            raise InputError(
                f"At depth {outline.max_depth} these texts have more than {limit:,} {what}, which is the limit. "
                f"Lower the depth to {max(len(symbols) - 2, 0)} or less."
            )


@kernel
def _pool(tally: Tally, pooled: Integers, total: Integers, log_likelihood: Floats) -> None:
    """One order of summing for every way to count, so that all of them agree to the last bit."""
    n_entries, _, symbol, count = tally
    end = 0
    for node in range(len(n_entries)):
        first, end = end, end + n_entries[node]
        seen, fit = 0, 0.0
        for entry in range(first, end):
            pooled[symbol[entry]] += count[entry]
            seen += count[entry]
        for entry in range(first, end):
            fit += xlogx(pooled[symbol[entry]])
            pooled[symbol[entry]] = 0
        total[node], log_likelihood[node] = seen, fit - xlogx(seen)
