"""Average linkage, and the support of its branches. Leaves are 0 to n − 1, and merge k makes the node n + k."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vlmc_core.arrays import Floats, Integers, freeze_arrays

FIRM = 0.95
"""The support from which a branch is called well supported."""

NEWICK_LENGTHS = (
    "In the Newick file, lengths are half of those on the dendrogram's axis, so that the path from one leaf to "
    "another adds up to the distance at which they join."
)

_TIE_BREAK = 1e-9


def distances_of(squared: Floats) -> Floats:
    return np.sqrt(np.maximum(squared, 0))


def link(squared: Floats) -> Floats:
    """SciPy's linkage table. Ties at 0 follow the noise, or every resample would break them alike."""
    from scipy.cluster.hierarchy import linkage
    from scipy.spatial.distance import squareform

    pairs = squareform(squared, checks=False)
    return linkage(distances_of(pairs) + _TIE_BREAK * (pairs - min(pairs.min(), 0)), "average")


def _branches(linkage: Floats) -> list[int]:
    """Each merge's leaves, as the bits of a number."""
    sets = [1 << leaf for leaf in range(len(linkage) + 1)]
    for first, second in linkage[:, :2].astype(np.int64).tolist():
        sets.append(sets[first] | sets[second])
    return sets[len(linkage) + 1 :]


def support_of(linkage: Floats, resamples: Iterable[Floats]) -> Floats:
    """The share of the resampled squared distances whose dendrogram has each merge's very leaves as a branch."""
    own, hits = _branches(linkage), []
    for squared in resamples:
        theirs = set(_branches(link(squared)))
        hits.append([branch in theirs for branch in own])
    return np.mean(hits, axis=0) if hits else np.full(len(own), np.nan)


@dataclass(frozen=True, eq=False)
class Hierarchy:
    linkage: Floats  # (n − 1, 4)
    support: Floats  # (n − 1,) NaN without a bootstrap

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def __len__(self) -> int:
        return len(self.linkage) + 1

    @property
    def root(self) -> int:
        return 2 * len(self) - 2

    @property
    def heights(self) -> Floats:
        return self.linkage[:, 2]

    def children(self, node: int) -> tuple[int, int]:
        return int(self.linkage[node - len(self), 0]), int(self.linkage[node - len(self), 1])

    def members(self, node: int) -> list[int]:
        """From the top of the drawing down."""
        found, waiting = [], [node]
        while waiting:
            if (own := waiting.pop()) < len(self):
                found.append(own)
            else:
                waiting += reversed(self.children(own))
        return found

    @cached_property
    def order(self) -> list[int]:
        return self.members(self.root)

    @cached_property
    def places(self) -> Floats:
        """Each node's row in the drawing."""
        places = np.zeros(self.root + 1)
        places[self.order] = np.arange(len(self))
        for node in range(len(self), self.root + 1):
            places[node] = places[list(self.children(node))].mean()
        return places

    @cached_property
    def usual_cut(self) -> float:
        """In the widest gap between merges, among those that leave groups of two or more on average."""
        gaps = np.diff(self.heights)
        first = min(len(self) // 2 - 1, len(gaps) - 1) if len(self) > 3 else 0
        widest = first + int(gaps[first:].argmax())
        return float(self.heights[widest : widest + 2].mean())

    def tops(self, cut: float) -> list[int]:
        """The nodes that the merges below this height end in, from the top of the drawing down."""
        made = int((self.heights < cut).sum())
        merged = set(self.linkage[:made, :2].astype(np.int64).ravel().tolist())
        return sorted((node for node in range(len(self) + made) if node not in merged), key=self.places.__getitem__)

    def groups(self, cut: float) -> Integers:
        """Each leaf's group, from 1."""
        found = np.zeros(len(self), np.int64)
        for number, node in enumerate(self.tops(cut), 1):
            found[self.members(node)] = number
        return found

    def newick(self, names: Sequence[str]) -> str:
        """The path between two leaves is as long as their merge is high. Inner labels are the support, in percent.

        >>> Hierarchy(np.array([[0, 1, 2, 2], [2, 3, 6, 3.0]]), np.array([0.9, 1])).newick(["a", "b c", "O'd"])
        "('O''d':3,(a:1,'b c':1)90:2);"
        """
        texts = [name if name.isalnum() else "'" + " ".join(name.split()).replace("'", "''") + "'" for name in names]
        heights = np.append(np.zeros(len(self)), self.heights / 2)
        for node, support in enumerate(self.support, len(self)):
            sides = ",".join(f"{texts[side]}:{heights[node] - heights[side]:.6g}" for side in self.children(node))
            texts.append(f"({sides})" + ("" if node == self.root or np.isnan(support) else f"{100 * support:.0f}"))
        return texts[-1] + ";"
