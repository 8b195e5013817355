"""Growing a count tree from its root, whichever way the counts are made."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Floats, Integers, offsets_of
from vlmc_core.compiled import kernel
from vlmc_core.counting.entropy import xlogx
from vlmc_core.counting.frontier import Frontier, Tally
from vlmc_core.counting.tree import CountTree
from vlmc_core.errors import InputError, TooDeep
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
    encoder: Mapping[str, Any]


def grow(frontier: Frontier, outline: Outline) -> CountTree:
    n_symbols = len(outline.alphabet)
    symbols, tallies, totals, fits = [np.zeros(1, np.uint16)], [], [], []
    n_children: list[NDArray[np.int32]] = []
    n_nodes, n_entries = 1, 0
    while True:
        tallies.append(frontier.tally())
        if (n_entries := n_entries + len(tallies[-1].entry_count)) > MAX_ENTRIES:
            raise _too_many(f"{MAX_ENTRIES:,} counts", outline.max_depth, len(n_children))
        totals.append(np.empty(len(symbols[-1]), np.int64))
        fits.append(np.empty(len(symbols[-1])))
        _pool(tallies[-1], np.zeros(n_symbols, np.int64), totals[-1], fits[-1])
        extend = symbols[-1] < n_symbols
        if outline.min_gain is not None:
            extend &= -fits[-1] > outline.min_gain
        if len(n_children) == outline.max_depth or not np.count_nonzero(extend):
            break
        sizes, older, frontier = frontier.descend(extend, n_symbols + (outline.start == "pad"))
        if len(older) == 0:
            break
        n_children.append(sizes)
        symbols.append(older)
        if (n_nodes := n_nodes + len(older)) > MAX_NODES:
            raise _too_many(f"{MAX_NODES:,} contexts", outline.max_depth, len(n_children))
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


def _too_many(limit: str, max_depth: int, reached: int) -> InputError:
    return TooDeep(
        f"At depth {max_depth} these texts have more than {limit}, which is the limit. "
        f"Lower the depth to {max(reached - 1, 0)} or less."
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
