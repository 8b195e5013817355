"""Growing the largest tree that the data can bear, and pruning it by likelihood-ratio tests from the leaves up."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.covariates.columns import lagged
from vlmc_core.covariates.regression import Regression, regress, score_statistic

Codes = tuple[int, ...]
MOST_PARAMETERS = 2_000  # at one context


@dataclass(eq=False)
class Branch:
    """The positions that follow one past. `rest` has those of the children too rare to stand alone."""

    context: Codes
    positions: Integers
    children: list[Branch] = field(default_factory=list)
    rest: Branch | None = None


class Law(NamedTuple):
    """One regression for the positions of these branches."""

    context: Codes
    branches: tuple[Branch, ...]
    lags: int
    without: tuple[int, ...] = ()  # the covariates that were dropped


class Search:
    """Remembers its regressions, so that pruning at another level costs little."""

    def __init__(
        self, symbols: Integers, reach: Integers, matrix: Floats, owners: Integers, *, depth: int, min_size: float
    ) -> None:
        self.symbols, self.reach, self.matrix, self.owners, self.min_size = symbols, reach, matrix, owners, min_size
        self.free = max(len(np.unique(symbols)) - 1, 1)
        self.depth = min(depth, (MOST_PARAMETERS // self.free - 1) // matrix.shape[1])
        self.tested: set[tuple[Codes, int]] = set()  # the contexts and lags of the last pruning
        self._fits: dict[tuple[object, ...], Regression] = {}
        self.root = self._grow((), np.arange(len(symbols)))

    def needed(self, lags: int) -> float:
        return self.min_size * self.free * (1 + self.matrix.shape[1] * lags)

    def _grow(self, context: Codes, positions: Integers) -> Branch:
        branch, depth = Branch(context, positions), len(context) + 1
        if depth > self.depth or len(positions) < 2 * self.needed(depth):
            return branch
        known = positions[self.reach[positions] >= depth]
        older = self.symbols[known - depth]
        frequent = np.bincount(older) >= self.needed(depth)
        rare = known[~frequent[older]]
        if frequent.sum() + (len(rare) >= self.needed(depth)) >= 2:
            branch.children = [self._grow((int(s), *context), known[older == s]) for s in np.flatnonzero(frequent)]
            branch.rest = Branch(context, rare) if len(rare) else None
        return branch

    def positions(self, law: Law) -> Integers:
        return np.concatenate([branch.positions for branch in law.branches])

    def _data(self, law: Law) -> tuple[Floats, Integers]:
        positions = self.positions(law)
        design = lagged(self.matrix, positions, law.lags)
        if law.without:
            design[:, np.tile(np.isin(self.owners, law.without), law.lags)] = 0
        return design, self.symbols[positions]

    def fit(self, law: Law) -> Regression:
        if law[1:] not in self._fits:
            self._fits[law[1:]] = regress(*self._data(law))
        return self._fits[law[1:]]

    def p_value(self, simple: Law, rich: Sequence[Law], *, wary: bool = False) -> float:
        """Of the likelihood-ratio test on the same positions or, if `wary`, of the score test where that says less.

        With few occurrences for each coefficient, the ratio alone gives small p-values too often.
        """
        from scipy.special import chdtrc

        null, fits = self.fit(simple), [self.fit(law) for law in rich]
        freedom = (len(null.seen) - 1) * (sum(fit.rank for fit in fits) - null.rank)
        gain = sum(fit.log_likelihood for fit in fits) - null.log_likelihood
        if wary and freedom > 0:
            gain = min(gain, score_statistic(*self._data(rich[0]), null) / 2)
        return float(chdtrc(freedom, max(2 * gain, 0))) if freedom > 0 else 1.0

    def prune(self, level: float, done: Callable[[int], None] = lambda _: None) -> list[Law]:
        """`done` hears how many positions each leaf of the full tree has."""
        self.tested.clear()
        laws, is_leaf = self._prune(self.root, level, done)
        return [self._sift(law, level) for law in ([self._shorten(laws[0], level)] if is_leaf else laws)]

    def _prune(self, branch: Branch, level: float, done: Callable[[int], None]) -> tuple[list[Law], bool]:
        """The laws under a branch, and whether it has become a leaf. A leaf has had only its oldest lag tested."""
        depth = len(branch.context)
        if not branch.children:
            done(len(branch.positions))
            return [self._as_leaf(branch, level)], True
        below = [self._prune(child, level, done) for child in branch.children]
        short = [laws[0] for laws, is_leaf in below if is_leaf and laws[0].lags <= depth]
        staying = [law for laws, is_leaf in below if not (is_leaf and laws[0].lags <= depth) for law in laws]
        rest = () if branch.rest is None else (branch.rest,)
        if rest and len(rest[0].positions) >= self.needed(depth + 1):
            short.append(Law(branch.context, rest, depth))
            rest = ()
        shared = Law(branch.context, tuple(law.branches[0] for law in short), depth)
        # As in mixvlmc, the shared law loses a needless oldest lag before it meets theirs.
        if len(short) >= 2 and self.p_value(self._without_oldest(shared, level) or shared, short) > level:
            if not staying:
                return [self._as_leaf(branch, level)], True
            short = [shared._replace(branches=shared.branches + rest)]
        elif rest:
            bearable = sum(len(rest[0].positions) >= self.needed(lags) for lags in range(1, depth + 1))
            short.append(Law(branch.context, rest, bearable))
        return [*staying, *(self._shorten(law, level) for law in short)], False

    def _as_leaf(self, branch: Branch, level: float) -> Law:
        law = Law(branch.context, (branch,), len(branch.context))
        return self._without_oldest(law, level) or law

    def _without_oldest(self, law: Law, level: float) -> Law | None:
        if not law.lags:
            return None
        self.tested.add((law.context, law.lags))
        shorter = law._replace(lags=law.lags - 1)
        return shorter if self.p_value(shorter, [law]) > level else None

    def _shorten(self, law: Law, level: float) -> Law:
        while shorter := self._without_oldest(law, level):
            law = shorter
        return law

    def _sift(self, law: Law, level: float) -> Law:
        """A lag is kept for all covariates at once. This drops, weakest first, those that add nothing to it."""
        while law.lags and len(p_values := self.covariate_p_values(law)) > 1:
            weakest = max(reversed(p_values), key=p_values.__getitem__)
            if p_values[weakest] <= level:
                break
            law = law._replace(without=tuple(sorted((*law.without, weakest))))
        return law

    def covariate_p_values(self, law: Law, *, wary: bool = False) -> dict[int, float]:
        """For each covariate in the law, the test of all its lags given the others."""
        present = [index for index in range(self.owners[-1] + 1) if law.lags and index not in law.without]
        simpler = {index: law._replace(without=tuple(sorted((*law.without, index)))) for index in present}
        return {index: self.p_value(simple, [law], wary=wary) for index, simple in simpler.items()}

    def bic(self, laws: Sequence[Law]) -> float:
        """On all positions: those too near a start for any context count under their longest past's frequencies."""
        fits = [self.fit(law) for law in laws]
        penalty = sum(self.free * fit.rank for fit in fits) * np.log(len(self.symbols)) / 2
        inner = {law.context[cut:] for law in laws for cut in range(1, len(law.context) + 1)}
        return float(sum(fit.log_likelihood for fit in fits) + self._starts(self.root, inner) - penalty)

    def _starts(self, branch: Branch, inner: set[Codes]) -> float:
        if branch.context not in inner:
            return 0.0
        following = self.symbols[branch.positions]
        shares = np.bincount(following)[following[self.reach[branch.positions] == len(branch.context)]] / len(following)
        return float(np.log(shares).sum()) + sum(self._starts(child, inner) for child in branch.children)
