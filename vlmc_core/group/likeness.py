"""Which groups of a group tree are alike: groups against contexts."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Floats, freeze_arrays, laws_of
from vlmc_core.errors import InputError
from vlmc_core.group.model import GroupModel
from vlmc_core.result import Result
from vlmc_core.trees.fields import FORMAT

if TYPE_CHECKING:
    import pandas as pd

LEAST_CONTEXTS, MOST_CONTEXTS = 6, 24
_FINELY_ORDERED = 200  # groups; the best order of a dendrogram's leaves takes cubic time


@dataclass(frozen=True, eq=False, repr=False)
class Likeness(Result):
    """Each column is a context, with the next symbol on which the groups disagree most there."""

    groups: tuple[str, ...]  # like beside like
    columns: tuple[str, ...]  # the clearest disagreement first
    chances: Floats  # (n_groups, n_columns)
    pooled: Floats  # (n_columns,)
    distances: Floats  # (n_groups, n_groups) root mean square, with each column weighted by its context's count

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def points(self) -> Floats:
        """Each group's chance less the pooled one, in percentage points."""
        return 100 * (self.chances - self.pooled)

    def summary(self) -> str:
        if len(self.groups) == 2:
            gaps = 100 * np.abs(self.chances[0] - self.chances[1])
            return (
                f"At these contexts the two groups are {gaps.mean():.1f} points apart on average, "
                f"and {gaps.max():.1f} at most."
            )
        apart = self.distances + np.diag(np.full(len(self.groups), np.inf))
        one, other = (self.groups[index] for index in np.unravel_index(apart.argmin(), apart.shape))
        odd = self.groups[int(self.distances.sum(axis=1).argmax())]
        return (
            f"With each context weighed by its count, {one} and {other} are the most alike, "
            f"and {odd} is the farthest from the rest."
        )

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        frame = pd.DataFrame(self.chances, columns=[f"P({column})" for column in self.columns], copy=True)
        frame.insert(0, "group", self.groups)
        return frame

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "kind": "likeness",
            "groups": list(self.groups),
            "columns": list(self.columns),
            "chances": self.chances.tolist(),
            "pooled": self.pooled.tolist(),
        }

    def draw(self, format: str = "svg") -> bytes:
        from vlmc_core.group.figures.heat_map import draw_heat_map

        return draw_heat_map(self, format)


def group_likeness(model: GroupModel) -> Likeness:
    from scipy.cluster.hierarchy import leaves_list, linkage
    from scipy.spatial.distance import pdist, squareform

    if len(model.groups) < 2:
        raise InputError("There is only one group, so there is none to liken it to. Make more groups.")
    # A context without firm disagreement shows only noise, which is loudest where the context is rare.
    shown = np.clip(np.count_nonzero(model.firm_disagreement), LEAST_CONTEXTS, MOST_CONTEXTS)
    nodes = np.argsort(-model.evidence, kind="stable")[:shown]
    counts = model.counts[nodes]
    laws, pooled, totals = laws_of(counts), laws_of(counts.sum(axis=1)), counts.sum(axis=2)
    symbols = (totals[:, :, None] * (laws - pooled[:, None]) ** 2).sum(axis=1).argmax(axis=1)
    columns = np.arange(len(nodes))
    chances = laws[columns, :, symbols].T
    distances = pdist(chances * np.sqrt(totals.sum(axis=1) / totals.sum()))
    order = leaves_list(linkage(distances, "average", optimal_ordering=len(chances) <= _FINELY_ORDERED))
    order = order if order[0] < order[-1] else order[::-1]  # eras then run forwards
    return Likeness(
        groups=tuple(model.groups[group] for group in order),
        columns=tuple(
            f"{model.spelling.context(model.contexts[node])} → {model.spelling.sign(model.alphabet[symbol])}"
            for node, symbol in zip(nodes, symbols, strict=True)
        ),
        chances=chances[order],
        pooled=pooled[columns, symbols],
        distances=squareform(distances)[np.ix_(order, order)],
    )
