"""All the merges of some states, down to one class. Cutting it gives a partition."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Floats, Integers, freeze_arrays, read_only
from vlmc_core.corpus.alphabet import Context
from vlmc_core.counting.entropy import log_likelihood
from vlmc_core.minimal.merging import Laws, Merges, merge_states, sequential_linkage
from vlmc_core.replication import Progress, stage

METHODS = {
    "greedy": "Greedy merging",
    "sequential": "Sequential merging",
    "relation": "Pairwise relation",
    "complete": "Complete linkage",
}
MAX_STATES = 5_000
MAX_WORK = 2_000_000_000  # states² × symbols


def max_states(n_symbols: int) -> int:
    """How many states can be merged: every pair is measured, over the whole alphabet.

    >>> max_states(80), max_states(2_000)
    (5000, 1000)
    """
    return min(MAX_STATES, math.isqrt(MAX_WORK // n_symbols))


class Triangle(NamedTuple):
    """Three states: `middle` is related to both ends, and they are not related to each other."""

    first: int
    middle: int
    last: int


@dataclass(frozen=True, eq=False)
class Hierarchy:
    """Nodes are numbered as in SciPy: first the states, and then one node for each merge, in order."""

    states: tuple[Context, ...]  # none is a suffix of another
    counts: NDArray[np.int64]  # (n_states, n_symbols)
    linkage: Floats  # (n_states - 1, 4): node, node, distance, number of states
    length: int  # n
    method: str
    forced: int = 0  # the first merges, which every cut makes, as the user keeps their pasts together
    barred: int = 0  # the last merges, which no cut makes
    swept: tuple[int, float] = (0, 0.0)  # how many merges sequential merging made, and under which cut

    @classmethod
    def of(
        cls,
        states: tuple[Context, ...],
        counts: NDArray[np.int64],
        length: int,
        method: str,
        cut: float,
        progress: Progress | None = None,
    ) -> Hierarchy:
        """Only sequential merging depends on `cut`. Greedy merging joins the classes that it leaves."""
        if method != "sequential":
            return cls(states, counts, merge_states(counts, length, method, progress), length, method)
        merges = Merges(counts, length)
        merges.add(merges.left, sequential_linkage(Laws(counts, length), cut, stage(progress, 0, 2)))
        swept = (len(merges.rows), cut)
        merges.add_greedy(merges.left, stage(progress, 1, 2))
        return cls(states, counts, merges.linkage, length, method, swept=swept)

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def __len__(self) -> int:
        return len(self.states)

    @property
    def root(self) -> int:
        return 2 * len(self) - 2

    @property
    def distances(self) -> Floats:
        return self.linkage[:, 2]

    @cached_property
    def levels(self) -> Floats:
        """The height that a cut must pass for each merge to be made: the largest distance up to it.

        Forced merges are at 0, and barred ones well past all the others. Those that sequential merging passed over
        are at its cut at least.
        """
        heights = self.distances.copy()
        heights[: self.forced] = 0
        made, cut = self.swept
        heights[made:] = np.maximum(heights[made:], cut)
        heights[len(heights) - self.barred :] = 3 * heights.max(initial=self.counts.shape[1])
        return read_only(np.maximum.accumulate(heights))

    def merges_below(self, cut: float) -> int:
        """How many merges come before the first one whose distance is `cut` or more."""
        return int(np.searchsorted(self.levels, cut))

    @property
    def allowed(self) -> range:
        """The numbers of merges that a cut can make."""
        return range(self.forced, len(self) - self.barred)

    @cached_property
    def unchosen(self) -> Hierarchy:
        """The merges of the same states if none were kept together or apart."""
        return Hierarchy.of(self.states, self.counts, self.length, "greedy", 0.0)

    @cached_property
    def children(self) -> list[tuple[int, int]]:
        """Each merge's two nodes in drawing order: the one that holds the earliest state comes first."""
        earliest, pairs = list(range(len(self))), []
        for one, other in self.linkage[:, :2].astype(int).tolist():
            pairs.append((one, other) if earliest[one] < earliest[other] else (other, one))
            earliest.append(earliest[pairs[-1][0]])
        return pairs

    @cached_property
    def sizes(self) -> NDArray[np.int64]:
        """(n_nodes,) how many states each node holds."""
        return read_only(np.concatenate([np.ones(len(self)), self.linkage[:, 3]]).astype(np.int64))

    @cached_property
    def first(self) -> NDArray[np.int64]:
        """(n_nodes,) where each node's states begin, in drawing order."""
        first = np.zeros(self.root + 1, np.int64)
        for node, (upper, lower) in zip(range(self.root, 0, -1), reversed(self.children), strict=False):
            first[upper], first[lower] = first[node], first[node] + self.sizes[upper]
        return read_only(first)

    @cached_property
    def _order(self) -> Integers:
        return np.argsort(self.first[: len(self)])

    def members(self, node: int) -> Integers:
        """A node's states, in increasing order."""
        return np.sort(self._order[self.first[node] : self.first[node] + self.sizes[node]])

    def commonest(self, node: int) -> int:
        """The most frequent of a node's states."""
        members = self.members(node)
        return int(members[self.counts[members].sum(axis=1).argmax()])

    @cached_property
    def pooled(self) -> NDArray[np.int64]:
        """(n_nodes, n_symbols) the counts of each node's states, added up."""
        running = np.cumsum(np.pad(self.counts[self._order], ((1, 0), (0, 0))), axis=0)
        return read_only(running[self.first + self.sizes] - running[self.first])

    @cached_property
    def log_likelihoods(self) -> Floats:
        """(n_states,) that of the partition after 0, 1, 2 and more merges."""
        own = log_likelihood(self.pooled)
        changes = own[len(self) :] - own[self.linkage[:, :2].astype(int)].sum(axis=1)
        return read_only(np.cumsum([own[: len(self)].sum(), *changes]))

    def classes(self, n_merges: int) -> list[int]:
        """The nodes that are left after the first merges, in drawing order."""
        left = np.setdiff1d(np.arange(len(self) + n_merges), self.linkage[:n_merges, :2].astype(int))
        return left[np.argsort(self.first[left])].tolist()

    def measured_pair(self, step: int) -> tuple[int, int]:
        """The two nodes whose distance is a merge's.

        For greedy and sequential merging they are its two sides. Otherwise they are a state from each side: the
        nearest two under the relation, and the farthest two under complete linkage.
        """
        if self.method in ("greedy", "sequential"):
            return self.children[step]
        upper, lower = map(self.members, self.children[step])
        laws, sign = Laws(self.counts, self.length), 1 if self.method == "relation" else -1
        state = min(upper.tolist(), key=lambda state: (sign * laws.distances(state, lower)).min())
        return state, int(lower[(sign * laws.distances(state, lower)).argmin()])

    def broken_triangle(self, n_merges: int, cut: float) -> Triangle | None:
        """Proof that "closer than `cut`" is not transitive within some class, if it is not."""
        laws = Laws(self.counts, self.length)
        for members in map(self.members, self.classes(n_merges)):
            for first in members if len(members) > 2 else ():
                related = laws.distances(first, members) < cut
                for middle in () if related.all() else members[related]:
                    beyond = members[~related][laws.distances(middle, members[~related]) < cut]
                    if len(beyond):
                        return Triangle(int(first), int(middle), int(beyond[0]))
        return None
