"""What context adds: how well the corpora are told apart with contexts of each length, by cross-validation.

A unit is described by how far each next symbol's count departs from the pooled probability after its context. It goes
to the corpus with the nearest centroid, with each column scaled by its spread, and weighted down if it hardly separates
the training units. A longer context adds its columns to those of the shorter ones.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Flags, Floats, Integers, freeze_arrays
from vlmc_core.checks.differences import add_rows, share
from vlmc_core.checks.transitions import Transitions
from vlmc_core.comparison.permutation import LEVEL
from vlmc_core.comparison.verdict import p_text
from vlmc_core.design.units import Units
from vlmc_core.drawing.chart import Axis, Chart, Mark, Points, Rule, columns
from vlmc_core.replication import Seed, generator
from vlmc_core.result import Result
from vlmc_core.wording import plural

if TYPE_CHECKING:
    import pandas as pd

FOLDS, REPEATS, FEWEST = 10, 3, 3
_SHOWN = 3  # lengths of context each by itself; all the longer ones come together
_Z = 1.96


@dataclass(frozen=True, eq=False, repr=False)
class ContextGain(Result):
    """Without `depths`, there were too few units to leave any out."""

    depths: tuple[int, ...]  # the longest context of each row
    right: Floats  # (n_depths, n_units) how often each was put with its own corpus when it was left out
    corpus: Integers  # (n_units,)
    noun: str

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def chance(self) -> float:
        return 1 / len(np.unique(self.corpus))

    @property
    def _weights(self) -> Floats:
        return self.chance / np.bincount(self.corpus)[self.corpus]

    @property
    def accuracy(self) -> Floats:
        """For each depth, the share that was right, averaged over the corpora so that a large one cannot decide."""
        return self.right @ self._weights if self.depths else np.zeros(0)

    @property
    def intervals(self) -> list[tuple[float, float]]:
        """Wilson's at 95%. They are approximate, since the folds share their training texts."""
        if not self.depths:
            return []
        p, slack = self.accuracy, _Z**2 * (self._weights**2).sum()
        middle, half = (p + slack / 2) / (1 + slack), np.sqrt(slack * p * (1 - p).clip(0) + slack**2 / 4) / (1 + slack)
        return list(zip(np.minimum(middle - half, p).tolist(), np.maximum(middle + half, p).tolist(), strict=True))

    @property
    def p_values(self) -> list[float | None]:
        """Of each depth's gain on no context: McNemar's test in weighted form, with Bonferroni's correction."""
        from scipy.special import ndtr

        if not self.depths:
            return []
        gains = (self.right[1:] - self.right[0]) * self._weights
        excess = gains.sum(axis=1) - np.abs(gains).max(axis=1, initial=0) / 2  # for continuity
        scores = share(excess, np.sqrt((gains**2).sum(axis=1)))
        return [None, *np.minimum(2 * ndtr(-scores) * len(gains), 1).tolist()]

    @property
    def key(self) -> str:
        return (
            f"Each {self.noun} was left out in turn, with a tenth of the others, and put with the group that it most "
            "resembles. The share that was right is averaged over the groups. The bars are approximate 95% intervals."
        )

    def summary(self) -> str:
        if not self.depths:
            return f"There are too few {self.noun}s to leave any out. This needs {FEWEST} in each group, to compare."
        accuracy = self.accuracy
        said = (
            f"With no context, {accuracy[0]:.0%} of the {plural(len(self.corpus), self.noun)} were put in the right "
            f"group when they were left out. Guessing would give {self.chance:.0%}."
        )
        if len(self.depths) == 1:
            return f"{said} No context is frequent enough to be tried."
        best = 1 + int(accuracy[1:].round(9).argmax())
        if accuracy[0] > 1 - 1e-9:
            return f"{said} So context has nothing to add here, though the groups may differ in it too."
        if round(accuracy[best], 2) <= round(accuracy[0], 2):
            return f"{said} Context does not raise that."
        p, length = self.p_values[best] or 1e-5, self.depths[best]
        contexts = "one symbol" if length == 1 else f"up to {length} symbols"
        verdict = "That gain is more than chance would give" if p <= LEVEL else "That gain could be chance"
        return f"{said} With contexts of {contexts}, it is {accuracy[best]:.0%}. {verdict} ({p_text(max(p, 1e-4))})."

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        low, high = np.reshape(self.intervals, (-1, 2)).T
        table = {"longest context": self.depths, "share right": self.accuracy, "95% low": low, "95% high": high}
        return pd.DataFrame({**table, "adjusted p of the gain": np.array(self.p_values, float)})

    def to_dict(self) -> dict[str, Any]:
        each = zip(self.depths, self.accuracy.tolist(), self.intervals, self.p_values, strict=True)
        listed = [
            {"depth": depth, "accuracy": own, "interval": list(ends), "adjusted_p": p} for depth, own, ends, p in each
        ]
        return {"units": len(self.corpus), "chance": self.chance if self.depths else None, "rows": listed}

    def chart(self) -> Chart:
        labels = ["none" if depth == 0 else "1" if depth == 1 else f"up to {depth}" for depth in self.depths]
        hover = [f"{each:.0%}" for each in self.accuracy]
        points = Points(
            range(len(labels)), self.accuracy, size=10, joined=True, y_intervals=self.intervals, hover=hover
        )
        marks: list[Mark] = [Rule("y", self.chance, "guessing"), points] if self.depths else []
        return Chart(marks, columns(labels, "Symbols of context"), Axis("Right", limits=(0, 1.04), numbers="percent"))


def context_gain(transitions: Transitions, *, seed: Seed = 0) -> ContextGain:
    """The transitions were chosen without the corpora's labels, so that choice tells the classifier nothing."""
    units, lengths = transitions.units, transitions.lengths
    usable = units.mixed[units.stratum]
    if np.bincount(units.corpus[usable], minlength=len(units.corpora)).min() < FEWEST or not (lengths == 0).any():
        return ContextGain((), np.zeros((0, 0)), units.corpus[:0], units.noun)
    counts, totals = transitions.counts, transitions.totals
    table = share(counts - totals * share(counts.sum(axis=0), totals.sum(axis=0)), units.lengths[:, None])
    depths = sorted({*(int(each) for each in np.unique(lengths) if each <= _SHOWN), int(lengths.max())})
    included = (lengths[:, None] <= np.array(depths)).astype(np.float64)
    right, rng = np.zeros((len(depths), len(units))), generator(seed)
    for _ in range(REPEATS):
        fold = units.folds(FOLDS, rng)
        for held in (usable & (fold == each) for each in np.unique(fold[usable])):
            right[:, held] += _right(units, table, included, usable & ~held, held) / REPEATS
    return ContextGain(tuple(depths), right[:, usable], units.corpus[usable], units.noun)


def _right(units: Units, table: Floats, included: Floats, training: Flags, held: Flags) -> Floats:
    """(n_depths, n_held). A tie between several corpora counts as a guess among them."""
    # A stratum's level comes from its training units, or the held-out ones would show in their residuals.
    setting = training | (held & (np.bincount(units.stratum, training) == 0)[units.stratum])
    levels = share(add_rows(table * setting[:, None], units.stratum), np.bincount(units.stratum, setting)[:, None])
    table, n_corpora = table - levels[units.stratum], len(units.corpora)
    known, label = table[training], units.corpus[training]
    sizes = np.bincount(label, minlength=n_corpora)
    centroids = share(add_rows(known, label, n_corpora), sizes[:, None])
    within = ((known - centroids[label]) ** 2).sum(axis=0) / max(len(known) - n_corpora, 1)
    between = sizes @ (centroids - known.mean(axis=0)) ** 2 / (n_corpora - 1)
    # The James-Stein factor, with a floor that leaves a guess where nothing separates the corpora.
    weights = share(np.maximum(1 - share(within, between), 0.01), known.var(axis=0).round(18) + within)
    scores = np.stack([((table[held] - each / 2) * each * weights) @ included for each in centroids]).round(9)
    best = scores == scores.max(axis=0)
    return (best[units.corpus[held], np.arange(held.sum())] / best.sum(axis=0)).T
