"""The order in which states merge, as a linkage: a row (node, node, distance, size) for each merge, as in SciPy."""

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.minimal.distance import Laws
from vlmc_core.replication import Progress, stage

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
