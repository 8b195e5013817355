"""How often each agent takes an option after one past, and how far that share is biased."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers, offsets_of
from vlmc_core.counting.frontier import Runs

BLOCKS = 5


class AgentCounts(NamedTuple):
    """Both are (n_agents, n_blocks), by consecutive blocks of each agent's choices."""

    seen: Integers  # the past
    taken: Integers  # the past, and then the option

    def of(self, agents: Integers) -> "AgentCounts":
        return AgentCounts(self.seen[agents], self.taken[agents])

    @property
    def totals(self) -> Integers:
        return self.seen.sum(axis=1)

    @property
    def shares(self) -> Floats:
        return self.taken.sum(axis=1) / self.totals

    @property
    def corrections(self) -> Floats:
        """The jackknife's, which leaves out one block at a time. A block that holds all of a past changes nothing.

        Taking the option changes how often the past comes again, so a share is biased by the order of 1 / length.

        >>> AgentCounts(np.array([[1, 3]]), np.array([[0, 3]])).corrections  # 3/4 less the mean of 1 and 0
        array([0.25])
        """
        seen, taken = (counts.sum(axis=1, keepdims=True) - counts for counts in self)
        without = np.where(seen > 0, taken / np.maximum(seen, 1), self.shares[:, None])
        return (self.seen.shape[1] - 1) * (self.shares - without.mean(axis=1))


def count_after(runs: Runs, past: Sequence[int], option: int) -> AgentCounts:
    """Each group of the runs is an agent. No past crosses a run's start."""
    places = np.arange(len(past), len(runs.symbols))
    for back, code in enumerate(reversed(past), 1):
        places = places[runs.symbols[places - back] == code]
    run = np.searchsorted(runs.offsets, places, side="right") - 1
    inside = places - len(past) >= runs.offsets[run]
    places, agent = places[inside], runs.group[run[inside]].astype(np.int64)
    lengths = np.bincount(runs.group, np.diff(runs.offsets), runs.n_groups).astype(np.int64)
    cells = agent * BLOCKS + (places - offsets_of(lengths)[agent]) * BLOCKS // lengths[agent]
    seen, taken = (
        np.bincount(own, minlength=runs.n_groups * BLOCKS).reshape(-1, BLOCKS)
        for own in (cells, cells[runs.symbols[places] == option])
    )
    return AgentCounts(seen, taken)
