"""The order in which states merge, as a linkage: a row (node, node, distance, size) for each merge, as in SciPy."""

import math

import numpy as np

from vlmc_core.arrays import Floats, Integers, laws_of, offsets_of
from vlmc_core.compiled import kernel
from vlmc_core.counting.entropy import xlogx
from vlmc_core.replication import Progress, stage

# The distance between two next-symbol laws: the log-likelihood that pooling their counts loses, over ln n.
#
# It is García and González-López's equation 13. Pooling raises the BIC exactly when it is below the penalty constant.

_ROUNDING = 1e-14  # of N ln N, the largest term. Below it a loss is 0, so that equal laws tie exactly.


class Laws:
    """Rows of counts that can be measured against each other, and pooled.

    Two rows that share no symbol lose 2 ln 2 when pooled, and here n is 2:

    >>> Laws(np.array([[1, 0], [0, 1], [3, 0]]), 2).distances(0, np.array([1, 2])).round(9).tolist()
    [2.0, 0.0]
    """

    def __init__(self, counts: Integers, length: int) -> None:
        # The last column holds the totals. Shares have a row for each symbol, as they are read a symbol at a time.
        self._counts = np.ascontiguousarray(np.column_stack([counts, counts.sum(axis=1)]), np.int64)
        self._terms, self._shares = _xlogx(self._counts), np.ascontiguousarray(laws_of(counts).T)
        self.log_length = math.log(max(length, 2))

    def __len__(self) -> int:
        return len(self._counts)

    def distances(self, law: int, others: Integers, ceilings: Floats | None = None) -> Floats:
        """From one law to each of `others`. One that is above its ceiling may come back as infinite."""
        return self._measure(law, others, np.full(len(others), np.inf) if ceilings is None else ceilings, False)

    def nearest(self, law: int, others: Integers) -> tuple[int, float]:
        """The first of `others` that is nearest to a law, and its distance."""
        found = self._measure(law, others, np.full(len(others), np.inf), True)
        best = found.argmin()
        return int(others[best]), float(found[best])

    def _measure(self, law: int, others: Integers, ceilings: Floats, least_only: bool) -> Floats:
        found = np.array(ceilings, np.float64)
        tables = (self._counts, self._terms, self._shares)
        _distances(*tables, int(law), np.array(others, np.int64), self.log_length, least_only, found)
        return found

    def pool(self, kept: int, other: int) -> None:
        """Add the counts of `other` to those of `kept`."""
        self._counts[kept] += self._counts[other]
        pooled = self._counts[kept]
        self._terms[kept], self._shares[:, kept] = _xlogx(pooled), pooled[:-1] / pooled[-1]

    def condensed(self, progress: Progress | None = None) -> Floats:
        """The distance of every pair, in the layout of `scipy.spatial.distance.pdist`."""
        laws, offsets = np.arange(len(self)), offsets_of(range(len(self) - 1, 0, -1))
        found = np.empty(offsets[-1])
        for law in laws[:-1]:
            found[offsets[law] : offsets[law + 1]] = self.distances(law, laws[law + 1 :])
            if progress is not None:
                progress(offsets[law + 1] / len(found))
        return found


def _xlogx(counts: Integers) -> Floats:
    return np.log(np.maximum(counts, 1), dtype=np.float64) * counts


@kernel
def _distances(
    counts: Integers,
    terms: Floats,
    shares: Floats,
    law: int,
    others: Integers,
    log_length: float,
    least_only: bool,
    found: Floats,
) -> None:
    """`found` holds the ceilings on entry.

    By Pinsker's inequality, pooling M and N counts whose laws are v apart in total variation loses at least
    2 v² M N / (M + N). That takes no logarithm, and rules out most pairs.
    """
    totals = len(shares)
    symbols = np.flatnonzero(counts[law, :totals])  # a symbol that either law lacks adds nothing
    overlap = np.zeros(len(others))
    for symbol in symbols:
        share = shares[symbol, law]
        for k in range(len(others)):
            overlap[k] += min(share, shares[symbol, others[k]])
    least = np.inf
    for k in range(len(others)):
        other, own = others[k], float(counts[law, totals])
        floor = 2 * (1 - overlap[k]) ** 2 * own * counts[other, totals] / (own + counts[other, totals])
        if floor > min(found[k], least) * log_length + 1e-6:
            found[k] = np.inf
            continue
        pooled = xlogx(counts[law, totals] + counts[other, totals])
        loss = pooled - (terms[law, totals] + terms[other, totals])
        for symbol in symbols:
            loss -= xlogx(counts[law, symbol] + counts[other, symbol]) - (terms[law, symbol] + terms[other, symbol])
        found[k] = loss / log_length if loss > _ROUNDING * pooled else 0.0
        if least_only:
            least = min(least, found[k])


# Single linkage, cut at c, gives the connected parts of the relation "closer than c".
_SCIPY_METHODS = {"relation": "single", "complete": "complete"}


def merge_states(counts: Integers, length: int, method: str, progress: Progress | None = None) -> Floats:
    """All the merges, down to one class.

    Greedy distances can go down, as a pooled law may be nearer to a third than either of its parts was:

    >>> merge_states(np.array([[1, 6, 2], [9, 2, 4], [9, 7, 0]]), 40, "greedy")[:, 2].round(3).tolist()
    [1.115, 0.979]
    """
    if len(counts) < 2:
        return np.empty((0, 4))
    laws = Laws(counts, length)
    if method == "greedy":
        return greedy_linkage(laws, progress)
    from scipy.cluster.hierarchy import linkage

    return linkage(laws.condensed(progress), _SCIPY_METHODS[method])


def greedy_linkage(laws: Laws, progress: Progress | None) -> Floats:
    """Algorithm 3.2: pool the two nearest classes, and measure again.

    No matrix of distances is kept. Each class remembers its nearest among the later ones. When that one is merged
    away, the old distance is still a lower bound, so the class is measured again only if that bound comes to be the
    least. Nearest-neighbour chains would be wrong here, as they need distances that never go down.
    It ends early if all the classes left are infinitely far apart.
    """
    size = len(laws)
    alive, nodes, sizes = np.arange(size), np.arange(size), np.ones(size)
    nearest, bound, stale = np.zeros(size, np.int64), np.full(size, np.inf), np.zeros(size, np.bool_)

    def look_ahead(law: int) -> None:
        later = alive[np.searchsorted(alive, law) + 1 :]
        bound[law], stale[law] = np.inf, False
        if len(later):
            nearest[law], bound[law] = laws.nearest(law, later)

    measuring, merging = stage(progress, 0, 2), stage(progress, 1, 2)
    for law in range(size):
        look_ahead(law)
        if measuring is not None:
            measuring((law + 1) / size)
    linkage = np.empty((size - 1, 4))
    for step in range(size - 1):
        while stale[kept := int(bound.argmin())] and bound[kept] < np.inf:
            look_ahead(kept)
        if bound[kept] == np.inf:
            return linkage[:step]
        gone = int(nearest[kept])
        sizes[kept] += sizes[gone]
        linkage[step] = *sorted((nodes[kept], nodes[gone])), bound[kept], sizes[kept]
        laws.pool(kept, gone)
        alive, nodes[kept], bound[gone] = alive[alive != gone], size + step, np.inf
        stale |= (nearest == kept) | (nearest == gone)
        look_ahead(kept)
        earlier = alive[: np.searchsorted(alive, kept)]
        distances = laws.distances(kept, earlier, bound[earlier])
        nearer = distances < bound[earlier]
        moved = earlier[nearer]
        nearest[moved], bound[moved], stale[moved] = kept, distances[nearer], False
        if merging is not None:
            merging((step + 1) / (size - 1))
    return linkage


def sequential_linkage(laws: Laws, cut: float, progress: Progress | None) -> Floats:
    """Algorithm 3.1: each class in turn takes in every later one that is nearer than `cut` when its turn comes.

    The counts are pooled at once, so the next distance is from the pooled class. No pair gets a second turn.

    >>> sequential_linkage(Laws(np.array([[9, 1], [1, 9], [8, 2]]), 30), 0.5, None)[:, :2].tolist()
    [[0.0, 2.0]]
    """
    rows: list[tuple[int, int, float, int]] = []
    waiting = np.arange(len(laws))
    while len(waiting):
        kept, waiting = int(waiting[0]), waiting[1:]
        node, size, place = kept, 1, 0
        while place < len(waiting):
            distances = laws.distances(kept, waiting[place:], np.full(len(waiting) - place, cut))
            if not len(near := np.flatnonzero(distances < cut)):
                break
            place, size = place + int(near[0]), size + 1
            gone = int(waiting[place])
            rows.append((min(node, gone), max(node, gone), float(distances[near[0]]), size))
            laws.pool(kept, gone)
            node, waiting = len(laws) + len(rows) - 1, np.delete(waiting, place)
        if progress is not None:
            progress(1 - len(waiting) / len(laws))
    return np.array(rows, np.float64).reshape(-1, 4)


class Merges:
    """A linkage that grows in stages."""

    def __init__(self, counts: Integers, length: int) -> None:
        self.rows: list[tuple[int, int, float, int]] = []
        self.members = {state: [state] for state in range(len(counts))}  # of each node that is left
        self._counts, self._length = counts, length

    @property
    def left(self) -> list[int]:
        return list(self.members)

    @property
    def linkage(self) -> Floats:
        return np.array(self.rows, np.float64).reshape(-1, 4)

    def pooled(self, nodes: list[int]) -> Integers:
        return np.array([self._counts[self.members[node]].sum(axis=0) for node in nodes])

    def add(self, nodes: list[int], linkage: Floats) -> None:
        """The observations of `linkage` are these nodes."""
        nodes = list(nodes)
        for one, other, distance, _ in linkage.tolist():
            pair = sorted((nodes[int(one)], nodes[int(other)]))
            nodes.append(len(self._counts) + len(self.rows))
            self.members[nodes[-1]] = self.members.pop(pair[0]) + self.members.pop(pair[1])
            self.rows.append((pair[0], pair[1], distance, len(self.members[nodes[-1]])))

    def add_greedy(self, nodes: list[int], progress: Progress | None = None) -> None:
        self.add(nodes, greedy_linkage(Laws(self.pooled(nodes), self._length), progress))
