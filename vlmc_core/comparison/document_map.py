"""The documents on a plane: the first two principal components of their laws."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Floats, freeze_arrays
from vlmc_core.comparison.figures.distances import draw_map
from vlmc_core.design.transitions import Transitions
from vlmc_core.design.units import Units
from vlmc_core.result import Result
from vlmc_core.wording import plural

if TYPE_CHECKING:
    import pandas as pd

_PRIOR = 5  # occurrences of the pooled law added to each context, so that short documents do not fly off


@dataclass(frozen=True, eq=False, repr=False)
class DocumentMap(Result):
    """It is made without the corpus labels, so corpora that stand apart on it do so by themselves."""

    units: Units
    positions: Floats  # (n_units, 2)
    shares: tuple[float, float]  # of the variance between documents that each axis shows
    slots: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def summary(self) -> str:
        return f"The map shows {sum(self.shares):.0%} of how the {plural(len(self.units), self.units.noun)} vary."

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

    def draw(self, format: str = "svg") -> bytes:
        return draw_map(self, format)


def map_documents(transitions: Transitions, slots: Sequence[int] = ()) -> DocumentMap:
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
    return DocumentMap(transitions.units, positions, (first, second), tuple(slots))
