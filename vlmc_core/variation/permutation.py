"""The test of one field at each level: a weighted and studentised form of PERMANOVA (Anderson, 2001).

Let G hold the inner products of the units' rates, and H project on the field, both after the other fields are taken
off. PERMANOVA's sum of squares is Σ Hᵢⱼ Gᵢⱼ. Its terms with i = j are each unit's own noise, and they make a false
finding when the units of one value are shorter or more varied. So that noise is estimated and removed from both
matrices (Rao, 1970), and the sum is divided by its own standard error (Chen and Qin, 2010). The residuals are then
permuted within the strata (Freedman and Lane, 1983).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers, read_only
from vlmc_core.checks.differences import share
from vlmc_core.compiled import kernel
from vlmc_core.timeline.wandering import inflation
from vlmc_core.variation.plan import Model, basis_of
from vlmc_core.variation.rates import Rates, expected_noise

_ROUNDS, _LEADING = 2, 50
_FEW, _AT_ONCE = 50, 50  # units; permutations
_WANDERING = 10  # principal components
_NEGLIGIBLE = 1e-6  # the weight of a unit that has no symbols at this level


class Outcome(NamedTuple):
    share: float  # the adjusted partial R²
    statistics: Floats  # the real one, and then one for each permutation
    leading: Integers  # the transitions in which the field explains most


def level_outcome(model: Model, rates: Rates, orders: Integers) -> Outcome | None:
    """None if the level gives too little to test: most units have no symbols, or their rates never vary."""
    table, lengths = rates.standardised(model.row)
    if 2 * np.count_nonzero(lengths) <= len(lengths):
        return None
    others = np.hstack([np.eye(len(model.units.strata))[model.units.stratum], model.others])
    roots = np.sqrt(_weights(table, lengths, others))[:, None]
    table, tested, others = table * roots, model.tested * roots, others * roots
    fit = _Fit(table, tested, others)
    if fit.total < 1e-9 or (fit.pairs**2).sum() < 1e-9:
        return None
    leading = np.argsort(-((fit.tested.T @ fit.table) ** 2).sum(axis=0), kind="stable")[:_LEADING]
    judged = fit if model.places is None else _Fit(_beyond_wandering(fit, model, roots), tested, others)
    return Outcome(fit.share, judged.statistics(orders, np.bincount(model.units.stratum)), leading)


def _beyond_wandering(fit: _Fit, model: Model, roots: Floats) -> Floats:
    """The rates, with a number's effect shrunk in each direction in which they also wander around the fitted curve."""
    assert model.places is not None
    effects = fit.tested.T @ fit.table
    axes = np.linalg.svd(fit.table - fit.tested @ effects, full_matrices=False)[2][:_WANDERING].T
    scores, stratum = fit.table @ axes, model.units.stratum
    # One step is allowed for, where it fits best, or a sudden change would pass for wandering.
    steps = fit.maker @ ((model.places[:, None] > np.unique(model.places)[:-1]) * roots)
    step = steps[:, share(((steps.T @ scores) ** 2).sum(axis=1), (steps**2).sum(axis=0).round(9)).argmax()]
    fitted = np.column_stack([model.others * roots, step])
    typical, cautious = inflation(scores, np.ones(axes.shape[1]), model.places, stratum, fit.tested.T, fitted)
    factors = np.where(typical > 1, cautious, 1)
    return fit.table - fit.tested @ (effects @ axes * (1 - 1 / np.sqrt(factors))) @ axes.T


class _Fit:
    """The field and the rates, with the other fields taken off."""

    def __init__(self, table: Floats, tested: Floats, others: Floats) -> None:
        basis = basis_of(others)
        self.maker, self.left = np.eye(len(basis)) - basis @ basis.T, len(basis) - basis.shape[1]
        self.table, self.tested = self.maker @ table, basis_of(self.maker @ tested)
        sizes, vectors = np.linalg.eigh(self.maker**2)
        sizes, vectors = sizes[sizes > 1e-8], vectors[:, sizes > 1e-8]
        self.inverse, self.freedom = (vectors / sizes) @ vectors.T, self.left * (self.left + 1) // 2 - len(sizes)
        self.total = float((self.table**2).sum())
        self.pairs, self.products = (self._without_own_noise(each @ each.T) for each in (self.tested, self.table))

    @property
    def share(self) -> float:
        explained = (self.pairs * self.products).sum() / self.total / (1 - self.tested.shape[1] / self.left)
        return float(np.clip(explained, 0, 1))

    def statistics(self, orders: Integers, strata: Integers) -> Floats:
        """Permuted residuals no longer have the other fields taken off, so their statistic would vary too little.

        With few units, they are taken off again. With many, it is enough to allow for the lost dimensions.
        """
        if len(self.maker) <= _FEW and self.left < (strata - 1).sum():
            parts = np.array_split(orders, -(-len(orders) // _AT_ONCE))
            return np.concatenate([self._refitted(part) for part in parts])
        statistics = _studentised(read_only(self.pairs), read_only(self.products), read_only(orders))
        left = int((strata - 1).sum())
        freedom = left * (left + 1) // 2 - int(np.where(strata > 2, strata, strata - 1).sum())  # a pair has one noise
        statistics[1:] *= np.sqrt(max(freedom / max(self.freedom, 1), 1))
        return statistics

    def _refitted(self, orders: Integers) -> Floats:
        permuted = self.maker @ self.products[orders[:, :, None], orders[:, None, :]] @ self.maker
        terms = (self.pairs * self._without_own_noise(permuted)).reshape(len(orders), -1)
        return share(terms.sum(axis=1), np.sqrt(2 * (terms**2).sum(axis=1)))

    def _without_own_noise(self, matrices: Floats) -> Floats:
        """Each less M D M, where M takes off the other fields, and the diagonal D is such that 0 is left on it."""
        noise = np.diagonal(matrices, axis1=-2, axis2=-1) @ self.inverse
        return matrices - (self.maker * noise[..., None, :]) @ self.maker


def _weights(table: Floats, lengths: Floats, others: Floats) -> Floats:
    """One over each unit's expected noise. They depend on its length, and never on the tested field.

    None is above the median, since a few long texts with much weight would make the test too ready.
    """
    weights = np.where(lengths > 0, 1.0, _NEGLIGIBLE)
    for _ in range(_ROUNDS):
        roots = np.sqrt(weights)[:, None]
        basis = basis_of(others * roots)
        free = (1 - (basis**2).sum(axis=1)).round(9)
        noise = share(((table * roots - basis @ (basis.T @ (table * roots))) ** 2).sum(axis=1), free * weights)
        weights = 1 / expected_noise(noise, lengths, weights * free)
        weights = np.where(lengths > 0, np.minimum(weights / np.median(weights), 1), _NEGLIGIBLE)
    return weights


@kernel
def _studentised(pairs: Floats, products: Floats, orders: Integers) -> Floats:
    statistics = np.zeros(len(orders))
    for index, order in enumerate(orders):
        total = squares = 0.0
        for first in range(1, len(order)):
            weights, own = pairs[first], products[order[first]]
            for second in range(first):
                term = weights[second] * own[order[second]]
                total += term
                squares += term * term
        if squares > 0:
            statistics[index] = total / np.sqrt(squares)
    return statistics


def step_down(statistics: Floats) -> Floats:
    """Westfall and Young's p-values, adjusted over the levels. Each level has a row, with the real statistic first.

    >>> step_down(np.array([[3.0, 0, 1, 2], [1, 0, 2, 3]])).tolist()
    [0.5, 0.75]
    """
    scores = share(statistics - statistics.mean(axis=1, keepdims=True), statistics.std(axis=1, keepdims=True))
    weakest_first = np.argsort(scores[:, 0], kind="stable")
    maxima = np.maximum.accumulate(scores[weakest_first], axis=0)
    p_values = np.empty(len(scores))
    p_values[weakest_first[::-1]] = np.maximum.accumulate((maxima >= maxima[:, :1] - 1e-9).mean(axis=1)[::-1])
    return p_values
