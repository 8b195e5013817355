"""How far apart corpora are, and a map of their documents."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Floats, freeze_arrays
from vlmc_core.checks.differences import differences_between
from vlmc_core.checks.transitions import Transitions
from vlmc_core.comparison.figures import map_chart, printed_distance_chart
from vlmc_core.design.units import Units
from vlmc_core.drawing.chart import Chart
from vlmc_core.replication import Seed, generator
from vlmc_core.result import Result
from vlmc_core.wording import plural

if TYPE_CHECKING:
    import pandas as pd


_SHUFFLES = 20


@dataclass(frozen=True, eq=False, repr=False)
class Distances(Result):
    """The total variation between next-symbol laws, in percentage points, averaged over the pooled tree's contexts."""

    corpora: tuple[str, ...]
    points: Floats  # (n_corpora, n_corpora)
    by_chance: Floats  # the same, on average, once the pair's documents are shuffled; NaN with one document each

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def pairs(self) -> list[tuple[int, int]]:
        """The farthest first."""
        return sorted(combinations(range(len(self.corpora)), 2), key=lambda pair: -self.points[pair])

    def summary(self) -> str:
        first, second = pair = self.pairs[0]
        who = f"{self.corpora[first]} and {self.corpora[second]}"
        said = (
            f"{who} differ{' most,' * (len(self.corpora) > 2)} by {self.points[pair]:.1f} percentage points on average."
        )
        chance = self.by_chance[pair]
        return said if np.isnan(chance) else f"{said} Chance alone would give about {chance:.1f}."

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        rows = [(self.corpora[a], self.corpora[b], self.points[a, b], self.by_chance[a, b]) for a, b in self.pairs]
        return pd.DataFrame(rows, columns=["corpus", "other corpus", "distance (points)", "by chance"])

    def to_dict(self) -> dict[str, Any]:
        by_chance = [[None if np.isnan(value) else value for value in row] for row in self.by_chance.tolist()]
        return {"corpora": list(self.corpora), "points": self.points.tolist(), "by_chance": by_chance}

    def chart(self) -> Chart:
        return printed_distance_chart(self)


def corpus_distances(transitions: Transitions, *, seed: Seed = 0) -> Distances:
    """Contexts weigh as often as they occur in all the corpora. One that a corpus never saw takes the pooled law.

    With strata, two corpora are compared and shuffled within those that they share.
    """
    units, rng, chosen = transitions.units, generator(seed), transitions.main
    counts, totals = transitions.counts[:, chosen].astype(float), transitions.totals[:, chosen].astype(float)
    _, firsts, context = np.unique(transitions.context[chosen], return_index=True, return_inverse=True)
    pooled = counts.sum(axis=0) / totals.sum(axis=0)
    weights = totals.sum(axis=0)[firsts] / totals.sum(axis=0)[firsts].sum()

    def laws(members: np.ndarray) -> Floats:
        seen = members @ totals
        return np.where(seen > 0, members @ counts / np.maximum(seen, 1), pooled)

    def distance(gap: Floats) -> float:
        untested = np.bincount(context, gap, len(weights))  # a context's other symbols count as one
        return 50 * float(weights[context] @ np.abs(gap) + weights @ np.abs(untested))

    points, by_chance = np.zeros((2, len(units.corpora), len(units.corpora)))
    for first, second in combinations(range(len(units.corpora)), 2):
        pair = np.flatnonzero((units.corpus == first) | (units.corpus == second))
        shared = bool(units.table[:, [first, second]].all(axis=1).any())
        design, labels = units if shared else units.without_strata(), np.full((1 + _SHUFFLES, len(units)), -1)
        labels[:, pair] = [units.corpus[pair], *(design.permutation(rng, pair) for _ in range(_SHUFFLES))]
        if design.stratified:
            sides = ((own == first, own == second) for own in labels[:, :, None])
            apart = np.array([differences_between(units, counts, totals, *both).values for both in sides])
        else:
            apart = laws(labels == first) - laws(labels == second)
        observed, *shuffled = map(distance, apart)
        points[first, second] = points[second, first] = observed
        by_chance[first, second] = by_chance[second, first] = np.mean(shuffled) if len(pair) > 2 and shared else np.nan
    return Distances(units.corpora, points, by_chance)


# The documents on a plane: the first two principal components of their laws.

_PRIOR = 5  # occurrences of the pooled law added to each context, so that short documents do not fly off


@dataclass(frozen=True, eq=False, repr=False)
class DocumentMap(Result):
    """It is made without the corpus labels, so corpora that stand apart on it do so by themselves."""

    units: Units
    positions: Floats  # (n_units, 2)
    shares: tuple[float, float]  # of the variance between documents that each axis shows
    color_indices: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def summary(self) -> str:
        mapped = plural(len(self.units), self.units.noun)
        return f"This map shows {sum(self.shares):.0%} of the variation between the {mapped}."

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        return pd.DataFrame(self._columns())

    def to_dict(self) -> dict[str, Any]:
        return {**self._columns(), "shares": list(self.shares)}

    def _columns(self) -> dict[str, list[Any]]:
        return {
            "name": list(self.units.names),
            "corpus": [self.units.corpora[index] for index in self.units.corpus],
            "symbols": self.units.lengths.tolist(),
            "x": self.positions[:, 0].tolist(),
            "y": self.positions[:, 1].tolist(),
        }

    def chart(self) -> Chart:
        return map_chart(self)


def map_documents(transitions: Transitions, color_indices: Sequence[int] = ()) -> DocumentMap:
    """Each transition is scaled as in a χ² distance, and weighs as often as its context occurs."""
    chosen = transitions.main
    counts, totals = transitions.counts[:, chosen].astype(float), transitions.totals[:, chosen].astype(float)
    seen = totals.sum(axis=0)
    pooled = counts.sum(axis=0) / seen
    scale = np.sqrt(seen / transitions.units.lengths.sum() / pooled)
    profiles = (counts - totals * pooled) / (totals + _PRIOR) * scale
    profiles -= profiles.mean(axis=0)
    positions, variance = np.zeros((len(profiles), 2)), float((profiles**2).sum())
    if variance > 1e-18:
        left, sizes, _ = np.linalg.svd(profiles, full_matrices=False)
        axes = left[:, :2] * sizes[:2]
        positions[:, : axes.shape[1]] = axes * np.where((axes**3).sum(axis=0) < 0, -1, 1)  # an axis's sign is free
    first, second = ((positions**2).sum(axis=0) / max(variance, 1e-18)).tolist()
    return DocumentMap(transitions.units, positions, (first, second), tuple(color_indices))
