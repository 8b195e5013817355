"""The count tree: what follows each observed context. Every estimator starts from one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vlmc_core.arrays import Floats, Integers, freeze_arrays, ranges
from vlmc_core.compiled import kernel
from vlmc_core.corpus.alphabet import START, Context
from vlmc_core.errors import InputError
from vlmc_core.limits import MAX_MODEL_CELLS


@dataclass(frozen=True, eq=False)
class CountTree:
    """Observed contexts as flat arrays, with next-symbol counts for each group (a corpus, or a document).

    Node 0 is the root. Nodes come by depth, so `parent[i] < i`, and a pass from leaves to root is a reversed loop.
    A child adds one older symbol to its parent. Siblings are adjacent, in the alphabet's order.
    Counts are sparse: node i owns the entries `entry_start[i]` to `entry_start[i + 1]`, which come by group.
    Unless the start is "ragged", the children's counts add up to their parent's.
    """

    alphabet: tuple[str, ...]
    symbol_names: Mapping[str, str]
    groups: tuple[str, ...]
    lengths: NDArray[np.int64]  # (n_groups,) all symbols, scored or not
    max_depth: int
    start: str  # "drop", "pad" or "ragged"
    min_gain: float | None  # nodes whose N·H is at most this were not extended
    encoder: Mapping[str, Any]  # for the models to record
    parent: NDArray[np.int32]  # (n_nodes,) -1 for the root
    symbol: NDArray[np.uint16]  # (n_nodes,) the context's oldest symbol; the alphabet's size stands for START
    level_start: NDArray[np.int64]  # (deepest + 2,) the first node of each depth
    child_start: NDArray[np.int64]  # (n_nodes + 1,) node i's children are child_start[i] to child_start[i + 1]
    total: NDArray[np.int64]  # (n_nodes,) N(s), over all groups
    log_likelihood: Floats  # (n_nodes,) Σ N(s, a) ln(N(s, a) / N(s)), over all groups pooled
    entry_start: NDArray[np.int64]  # (n_nodes + 1,)
    entry_group: NDArray[np.int32]
    entry_symbol: NDArray[np.uint16]
    entry_count: NDArray[np.int64]

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def __len__(self) -> int:
        return len(self.parent)

    @property
    def length(self) -> int:
        """n: all the symbols, scored or not."""
        return int(self.lengths.sum())

    @cached_property
    def depth(self) -> NDArray[np.int16]:
        """The length of each node's context."""
        return np.repeat(np.arange(len(self.level_start) - 1, dtype=np.int16), np.diff(self.level_start))

    @cached_property
    def _codes(self) -> dict[str, int]:
        return {symbol: code for code, symbol in enumerate((*self.alphabet, START))}

    def children(self, node: int) -> range:
        return range(self.child_start[node], self.child_start[node + 1])

    def context(self, node: int) -> Context:
        symbols = []
        while node > 0:
            code = self.symbol.item(node)
            symbols.append(self.alphabet[code] if code < len(self.alphabet) else START)
            node = self.parent.item(node)
        return tuple(symbols)

    def find(self, context: Sequence[str]) -> int | None:
        """The node of a context, or None if it was not counted."""
        node = 0
        for symbol in reversed(context):
            first, end = self.child_start[node : node + 2]
            code = self._codes.get(symbol, -1)
            node = int(first + np.searchsorted(self.symbol[first:end], code))
            if node == end or self.symbol[node] != code:
                return None
        return node

    def counts(self, nodes: ArrayLike) -> NDArray[np.int64]:
        """(len(nodes), n_symbols): N(s, a) over all groups."""
        return self._gather(nodes, by_group=False)[:, 0]

    def counts_by_group(self, nodes: ArrayLike) -> NDArray[np.int64]:
        """(len(nodes), n_groups, n_symbols)."""
        return self._gather(nodes, by_group=True)

    def entries_of(self, nodes: Integers) -> tuple[NDArray[np.int64], Integers]:
        """The indices of these nodes' entries, end to end, and how many each node has."""
        sizes = self.entry_start[nodes + 1] - self.entry_start[nodes]
        return ranges(self.entry_start[nodes], sizes), sizes

    def _gather(self, nodes: ArrayLike, *, by_group: bool) -> NDArray[np.int64]:
        chosen = np.asarray(nodes, np.int64)
        shape = (len(chosen), len(self.groups) if by_group else 1, len(self.alphabet))
        if shape[0] * shape[1] * shape[2] > MAX_MODEL_CELLS:
            raise InputError(
                f"{shape[0] * shape[1]:,} laws over {shape[2]:,} symbols are past the limit of {MAX_MODEL_CELLS:,} "
                "probabilities. Raise the penalty, lower the depth, or pool rare symbols."
            )
        counts = np.zeros(shape, np.int64)
        firsts, ends = self.entry_start[chosen], self.entry_start[chosen + 1]
        _add_entries(firsts, ends, self.entry_group, self.entry_symbol, self.entry_count, by_group, counts)
        return counts


@kernel
def find_sorted(values: Integers, first: int, end: int, wanted: int | np.int64) -> int:
    """The place of a value in an ascending stretch, or -1."""
    while first < end:
        middle = (first + end) // 2
        if values[middle] == wanted:
            return middle
        if values[middle] < wanted:
            first = middle + 1
        else:
            end = middle
    return -1


@kernel
def _add_entries(
    firsts: Integers, ends: Integers, group: Integers, symbol: Integers, count: Integers, by_group: bool, out: Integers
) -> None:
    for row in range(len(firsts)):
        for entry in range(firsts[row], ends[row]):
            out[row, group[entry] if by_group else 0, symbol[entry]] += count[entry]
