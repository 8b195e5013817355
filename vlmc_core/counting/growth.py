"""Growing a count tree from its root, whichever way the counts are made."""

from collections.abc import Mapping
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Flags, Floats, Integers, offsets_of, read_only
from vlmc_core.compiled import kernel
from vlmc_core.counting.entropy import xlogx
from vlmc_core.counting.tree import CountTree
from vlmc_core.errors import InputError, TooDeep
from vlmc_core.limits import MAX_ENTRIES, MAX_NODES

# What the ways to count have in common. Each grows the tree one depth at a time.


class Runs(NamedTuple):
    """The symbols to count. Groups never decrease along the runs."""

    symbols: Integers  # uint8 or uint16 (n,)
    offsets: NDArray[np.int64]  # (n_runs + 1,)
    group: NDArray[np.int32]  # (n_runs,)
    n_groups: int
    n_symbols: int
    padded: bool  # whether START stands before each run
    skipped: int  # how many symbols at the start of each run are not scored

    @property
    def base(self) -> int:
        """A context's code is a number in this base, with its oldest symbol as the most significant digit."""
        return self.n_symbols + self.padded

    def frozen(self) -> "Runs":
        """With read-only arrays, so that each kernel is compiled for one type."""
        return self._replace(
            symbols=read_only(self.symbols), offsets=read_only(self.offsets), group=read_only(self.group)
        )


class Tally(NamedTuple):
    """The counts of the nodes of one depth, laid out as in `CountTree`."""

    n_entries: NDArray[np.int32]
    entry_group: NDArray[np.int32]
    entry_symbol: NDArray[np.uint16]
    entry_count: NDArray[np.int64]

    @classmethod
    def allocate(cls, n_nodes: int, max_entries: int) -> "Tally":
        """Pages that are never written take no memory, so a loose bound costs nothing."""
        return cls(
            np.empty(n_nodes, np.int32),
            np.empty(max_entries, np.int32),
            np.empty(max_entries, np.uint16),
            np.empty(max_entries, np.int64),
        )

    def trimmed(self, n_entries: int) -> "Tally":
        filled = slice(n_entries)
        return Tally(self.n_entries, self.entry_group[filled], self.entry_symbol[filled], self.entry_count[filled])


class Descent(NamedTuple):
    n_children: NDArray[np.int32]  # of each node
    symbols: NDArray[np.uint16]  # of each child
    frontier: "Frontier"  # the children


class Frontier(Protocol):
    """The nodes of one depth, starting with the root alone."""

    def tally(self) -> Tally: ...

    def descend(self, extend: Flags, n_branches: int) -> Descent:
        """Move on to the observed children of the flagged nodes, by the first `n_branches` symbols."""
        ...


class CountSpec(NamedTuple):
    """The fields of a `CountTree` that are known before it is counted."""

    alphabet: tuple[str, ...]
    symbol_names: Mapping[str, str]
    groups: tuple[str, ...]
    lengths: NDArray[np.int64]
    max_depth: int
    start: str
    min_gain: float | None
    encoder: Mapping[str, Any]


def grow(frontier: Frontier, spec: CountSpec) -> CountTree:
    n_symbols = len(spec.alphabet)
    symbols, tallies, totals, fits = [np.zeros(1, np.uint16)], [], [], []
    n_children: list[NDArray[np.int32]] = []
    n_nodes, n_entries = 1, 0
    while True:
        tallies.append(frontier.tally())
        if (n_entries := n_entries + len(tallies[-1].entry_count)) > MAX_ENTRIES:
            raise _too_many(f"{MAX_ENTRIES:,} counts", spec.max_depth, len(n_children))
        totals.append(np.empty(len(symbols[-1]), np.int64))
        fits.append(np.empty(len(symbols[-1])))
        _pool(tallies[-1], np.zeros(n_symbols, np.int64), totals[-1], fits[-1])
        extend = symbols[-1] < n_symbols
        if spec.min_gain is not None:
            extend &= -fits[-1] > spec.min_gain
        if len(n_children) == spec.max_depth or not np.count_nonzero(extend):
            break
        sizes, older, frontier = frontier.descend(extend, n_symbols + (spec.start == "pad"))
        if len(older) == 0:
            break
        n_children.append(sizes)
        symbols.append(older)
        if (n_nodes := n_nodes + len(older)) > MAX_NODES:
            raise _too_many(f"{MAX_NODES:,} contexts", spec.max_depth, len(n_children))
    del frontier  # frees its tables before the levels are joined

    fan_out = np.concatenate([*n_children, np.zeros(len(symbols[-1]), np.int32)])
    tally = Tally(*(np.concatenate(column) for column in zip(*tallies, strict=True)))
    return CountTree(
        **spec._asdict(),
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
    remedy = f"Lower the depth to {reached - 1} or less." if reached else "Use fewer documents, or pool rare symbols."
    return TooDeep(f"At depth {max_depth} these texts have more than {limit}, which is the limit. {remedy}")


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
