"""The outcome of `cluster`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Floats, freeze_arrays
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.errors import InputError
from vlmc_core.result import Result
from vlmc_core.similarity.contrast import Contrast
from vlmc_core.similarity.figures.charts import dendrogram_chart
from vlmc_core.similarity.hierarchy import Hierarchy, distances_of
from vlmc_core.similarity.leaves import MIXED, leaf_fields
from vlmc_core.similarity.tallies import Tallies
from vlmc_core.wording import listing, plural, shorten

if TYPE_CHECKING:
    import pandas as pd

FIRM = 0.95
"""The support from which a branch is called firm."""


@dataclass(frozen=True, eq=False, repr=False)
class Clustering(Result):
    names: tuple[str, ...]
    leaves: tuple[Corpus, ...]
    squared: Floats  # (n, n) below 0 where two differ less than noise would make them
    hierarchy: Hierarchy
    tallies: Tallies
    depth: int
    unit: str | None  # the field whose values were redrawn whole, be it given or noticed
    resamples: int
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @cached_property
    def distances(self) -> Floats:
        return distances_of(self.squared)

    @property
    def linkage(self) -> Floats:
        """As SciPy's: each row has two nodes, their distance, and how many leaves they hold."""
        return self.hierarchy.linkage

    @property
    def support(self) -> Floats:
        """For each row of `linkage`."""
        return self.hierarchy.support

    @property
    def newick(self) -> str:
        return self.hierarchy.newick(self.names)

    @cached_property
    def nearest(self) -> tuple[str, ...]:
        return tuple(self.names[other] for other in self._to_others.argmin(axis=1))

    @property
    def _to_others(self) -> Floats:
        return np.where(np.eye(len(self.names), dtype=bool), np.inf, self.squared)

    @cached_property
    def fields(self) -> dict[str, list[str]]:
        return leaf_fields(self.leaves)

    @cached_property
    def firm(self) -> list[int]:
        """The nodes of the firm branches, from the largest."""
        count = len(self.names)
        found = np.flatnonzero((self.support[:-1] >= FIRM) & (self.linkage[:-1, 2] < self.linkage[-1, 2]))
        return sorted((found + count).tolist(), key=lambda node: -self.linkage[node - count, 3])

    def agreement(self, field: str) -> str:
        """How often nearest neighbours share this field's value."""
        values, others = np.array(self.fields[field]), self._to_others.argmin(axis=1)
        known = ~np.isin(values, ["", MIXED])
        alike = (values[:, None] == values).sum(axis=1) - 1
        return (
            f"{(values == values[others])[known].sum():,} of {known.sum():,} have a nearest neighbour with the same "
            f"{field}, where chance would give {alike[known].sum() / (len(values) - 1):,.0f}."
        )

    def named(self, leaves: Sequence[int], most: int = 3) -> str:
        return listing([shorten(self.names[leaf], 30) for leaf in leaves], most)

    def contrast(self, node: int, *, within: bool = False) -> Contrast:
        """A node's leaves against all the others or, `within` it, its two sides. The root has only its sides."""
        tree = self.hierarchy
        if not len(tree) * within <= node <= tree.root:
            raise InputError(f"There is no such node as {node}. Give one from {len(tree) * within} to {tree.root}.")
        if within or node == tree.root:
            first, second = map(tree.members, tree.children(node))
            return Contrast(self.tallies, self.leaves, (first, second), (self._side(first), self._side(second)))
        own = tree.members(node)
        rest = sorted(set(tree.order) - set(own))
        names = (self._side(own), self._side(rest) if len(rest) < 3 else f"the other {len(rest):,}")
        return Contrast(self.tallies, self.leaves, (own, rest), names)

    def _side(self, leaves: Sequence[int]) -> str:
        return self.named(leaves, 2 if len(leaves) == 2 else 1)

    def summary(self) -> str:
        first, second = np.unravel_index(self._to_others.argmin(), self.distances.shape)
        if not self.distances.any():
            return f"These {len(self.names):,} differ no more than samples of one source would."
        opening = f"Of these {len(self.names):,}, {self.named([int(first), int(second)])} are the most alike."
        if not self.resamples:
            return opening
        if not self.firm:
            return f"{opening[:-1]}, but no branch is firm: other samples could give another dendrogram."
        branches = plural(len(self.names) - 2, "branch", "branches")
        return f"{opening} {len(self.firm):,} of {branches} {'is' if len(self.firm) == 1 else 'are'} firm."

    def to_dict(self) -> dict[str, Any]:
        return {
            "names": list(self.names),
            "distances": self.distances.tolist(),
            "linkage": [[int(a), int(b), height, int(size)] for a, b, height, size in self.linkage.tolist()],
            "support": self.support.tolist() if self.resamples else None,
            "newick": self.newick,
            "nearest": list(self.nearest),
            "depth": self.depth,
            "unit": self.unit,
            "resamples": self.resamples,
            "warnings": list(self.warnings),
        }

    def to_frame(self, cut: float | None = None) -> pd.DataFrame:
        """In the dendrogram's order, with each one's group at the cut."""
        import pandas as pd

        columns = {
            "name": self.names,
            "group": self.hierarchy.groups(self.hierarchy.usual_cut if cut is None else cut),
            "nearest": self.nearest,
            "distance": distances_of(self._to_others.min(axis=1)),
            "symbols": [len(leaf) for leaf in self.leaves],
        }
        return pd.DataFrame(columns).iloc[self.hierarchy.order].reset_index(drop=True)

    def distance_table(self) -> pd.DataFrame:
        """In the dendrogram's order."""
        import pandas as pd

        order = self.hierarchy.order
        frame = pd.DataFrame(self.distances[np.ix_(order, order)], columns=[self.names[leaf] for leaf in order])
        frame.insert(0, "name" if "name" not in self.names else " ", list(frame.columns))
        return frame

    def branch_table(self) -> pd.DataFrame:
        """From the last merge to the first, but for the root."""
        import pandas as pd

        tree = self.hierarchy
        rows = [
            (self.named(own := tree.members(node), 8), len(own), tree.heights[k], 100 * tree.support[k])
            for k, node in enumerate(range(len(tree), tree.root))
        ]
        return pd.DataFrame(rows[::-1], columns=["branch", "size", "distance", "support, %"])

    def draw(self, format: str = "svg") -> bytes:
        return draw_chart(dendrogram_chart(self), format)
