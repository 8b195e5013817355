"""What the dense and the sparse ways to count have in common. Both grow the tree one depth at a time."""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Flags, Floats, Integers


class Runs(NamedTuple):
    """The symbols to count. Groups never decrease along the runs."""

    symbols: Integers  # uint8 or uint16 (n,)
    offsets: NDArray[np.int64]  # (n_runs + 1,)
    group: NDArray[np.int32]  # (n_runs,)
    n_groups: int
    n_symbols: int


class Tally(NamedTuple):
    """The counts of the nodes of one depth, laid out as in `CountTree`."""

    total: NDArray[np.int64]
    log_likelihood: Floats
    n_entries: NDArray[np.int32]
    entry_group: NDArray[np.int32]
    entry_symbol: NDArray[np.uint16]
    entry_count: NDArray[np.int64]

    @classmethod
    def allocate(cls, n_nodes: int, most_entries: int) -> "Tally":
        """Pages that are never written take no memory, so a loose bound costs nothing."""
        return cls(
            np.empty(n_nodes, np.int64),
            np.empty(n_nodes, np.float64),
            np.empty(n_nodes, np.int32),
            np.empty(most_entries, np.int32),
            np.empty(most_entries, np.uint16),
            np.empty(most_entries, np.int64),
        )

    def trimmed(self, n_entries: int) -> "Tally":
        return self._replace(
            entry_group=self.entry_group[:n_entries],
            entry_symbol=self.entry_symbol[:n_entries],
            entry_count=self.entry_count[:n_entries],
        )


class Frontier(Protocol):
    """The nodes of one depth, starting with the root alone."""

    def tally(self) -> Tally: ...

    def descend(self, extend: Flags, n_branches: int) -> tuple[NDArray[np.int32], NDArray[np.uint16]]:
        """Move on to the observed children of the flagged nodes, by the first `n_branches` symbols.

        Returns how many children each node has, and each child's symbol.
        """
        ...
