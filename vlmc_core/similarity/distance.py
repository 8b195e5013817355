"""The distance between two corpora, and how it moves when their parts are redrawn.

With p and q the rates of one transition, its square is the sum of (√(p + FLOOR) − √(q + FLOOR))² / 2, less what
sampling alone adds, averaged over the depths. Without the floor that is Hellinger's distance, which rare transitions
inflate in a small corpus. Below the floor the root is almost linear, so their noise can be subtracted.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Floats
from vlmc_core.replication import Progress
from vlmc_core.similarity.tallies import PARTS, Tallies

FLOOR = 1e-3
_CELLS = 1 << 22  # of a dense table


def root(rates: Floats) -> Floats:
    return np.sqrt(rates + FLOOR) - np.sqrt(FLOOR)


@dataclass(frozen=True, eq=False)
class Geometry:
    squared: Floats  # (n, n) noise can take it below 0
    pulls: NDArray[np.float32]  # (n, PARTS, n) the slope of each squared distance in the weight of each part
    filled: NDArray[np.bool_]  # (n, PARTS)

    def redrawn(self, count: int, rng: np.random.Generator) -> Iterator[Floats]:
        """Squared distances under a bootstrap of each corpus's parts, to first order."""
        parts = self.filled.sum(axis=1, keepdims=True)
        for _ in range(count):
            # Drawing one part fewer makes up for the bootstrap's too narrow spread among few parts.
            drawn = rng.multinomial(np.maximum(parts[:, 0] - 1, 1), self.filled / parts)
            weights = (drawn * parts / np.maximum(parts - 1, 1) - self.filled).astype(np.float32)
            moved = (weights[:, None, :] @ self.pulls)[:, 0]
            yield self.squared + moved + moved.T


def measure(tallies: Tallies, progress: Progress | None = None) -> Geometry:
    counts, sizes = tallies.by_corpus, tallies.sizes
    counts.sort_indices()
    n, n_depths, totals = len(sizes), sizes.shape[2], np.maximum(sizes.sum(axis=1), 1)
    roots, slopes, noise = counts.astype(np.float64), tallies.counts.astype(np.float32), np.zeros(n)
    slope = np.zeros(counts.shape[1])
    for corpus in range(n):
        own = slice(*counts.indptr[corpus : corpus + 2])
        seen, count = counts.indices[own], counts.data[own]
        total = totals[corpus, tallies.depth[seen]]
        roots.data[own] = root(count / total)
        # The jackknife's variance of each root.
        noise[corpus] = (count * (1 - count / total)) @ (roots.data[own] - root((count - 1) / total)) ** 2
        slope[seen] = 0.5 / (roots.data[own] + np.sqrt(FLOOR)) / total
        parts = slice(slopes.indptr[PARTS * corpus], slopes.indptr[PARTS * (corpus + 1)])
        slopes.data[parts] *= slope[slopes.indices[parts]]

    products, pulls = np.zeros((n, n)), np.zeros((n, PARTS, n), np.float32)
    step = max(_CELLS // counts.shape[1], 8)
    for first in range(0, n, step):
        dense = np.ascontiguousarray(roots[first : first + step].toarray().T)
        products[:, first : first + step] = roots @ dense
        pulls[:, :, first : first + step] = (slopes @ dense.astype(np.float32)).reshape(n, PARTS, -1)
        if progress is not None:
            progress(min(first + step, n) / n)
    # More weight on one part leaves less for all the others.
    shares = sizes.sum(axis=2) / sizes.sum(axis=(1, 2))[:, None]
    pulls -= shares[:, :, None].astype(np.float32) * pulls.sum(axis=1, keepdims=True)
    np.subtract(pulls[np.arange(n), :, np.arange(n)][:, :, None], pulls, out=pulls)
    pulls /= n_depths

    lengths = np.diag(products) - noise
    squared = (lengths[:, None] + lengths - products - products.T) / (2 * n_depths)
    np.fill_diagonal(squared, 0)
    return Geometry(squared, pulls, shares > 0)
