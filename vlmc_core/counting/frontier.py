"""What the ways to count have in common. Each grows the tree one depth at a time."""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Flags, Integers, read_only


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
    def allocate(cls, n_nodes: int, most_entries: int) -> "Tally":
        """Pages that are never written take no memory, so a loose bound costs nothing."""
        return cls(
            np.empty(n_nodes, np.int32),
            np.empty(most_entries, np.int32),
            np.empty(most_entries, np.uint16),
            np.empty(most_entries, np.int64),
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
