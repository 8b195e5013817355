"""The test of one field at each level: a weighted and studentised form of PERMANOVA (Anderson, 2001).

Let G hold the inner products of the units' rates, and H project on the field, both after the other fields are taken
off. PERMANOVA's sum of squares is Σ Hᵢⱼ Gᵢⱼ. Its terms with i = j are each unit's own noise, and they make a false
finding when the units of one value are shorter or more varied. So that noise is estimated and removed from both
matrices (Rao, 1970), and the sum is divided by its own standard error (Chen and Qin, 2010). The residuals are then
permuted within the strata (Freedman and Lane, 1983).
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers, read_only
from vlmc_core.checks.differences import share
from vlmc_core.compiled import kernel
from vlmc_core.variation.fields import indicators
from vlmc_core.variation.plan import Model, basis_of, residuals
from vlmc_core.variation.rates import Rates, expected_noise

_ROUNDS, _LEADING = 2, 50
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
    strata = indicators(model.units.stratum, len(model.units.strata)).toarray()
    others = np.hstack([strata, model.others])
    roots = np.sqrt(_weights(table, lengths, others))[:, None]
    basis, table = basis_of(others * roots), residuals(table * roots, others * roots)
    tested = basis_of(residuals(model.tested * roots, others * roots))
    total, left = float((table**2).sum()), len(table) - basis.shape[1]
    if total < 1e-9 or tested.shape[1] >= left:
        return None
    (pairs, products), freedom = _without_own_noise([tested @ tested.T, table @ table.T], basis)
    if (pairs**2).sum() < 1e-9:
        return None
    statistics = _studentised(read_only(pairs), read_only(products), read_only(orders))
    # Permuted residuals spread over more dimensions than the real ones have, which makes their statistic vary less.
    statistics[1:] *= np.sqrt(max(_freedom(np.bincount(model.units.stratum)) / freedom, 1))
    explained = (pairs * products).sum() / total / (1 - tested.shape[1] / left)
    leading = np.argsort(-((tested.T @ table) ** 2).sum(axis=0), kind="stable")[:_LEADING]
    return Outcome(float(np.clip(explained, 0, 1)), statistics, leading)


def _weights(table: Floats, lengths: Floats, others: Floats) -> Floats:
    """One over each unit's expected noise. They depend on its length, and never on the tested field."""
    weights = np.where(lengths > 0, 1.0, _NEGLIGIBLE)
    for _ in range(_ROUNDS):
        roots = np.sqrt(weights)[:, None]
        basis = basis_of(others * roots)
        free = (1 - (basis**2).sum(axis=1)).round(9)
        noise = share(((table * roots - basis @ (basis.T @ (table * roots))) ** 2).sum(axis=1), free * weights)
        weights = 1 / expected_noise(noise, lengths, weights * free)
        weights = np.where(lengths > 0, weights / weights.max(), _NEGLIGIBLE)
    return weights


def _without_own_noise(matrices: Sequence[Floats], basis: Floats) -> tuple[list[Floats], int]:
    """Each less M D M, where M takes off the basis, and the diagonal D is such that 0 is left on the diagonal.

    With them comes the dimension of the space in which such matrices lie.
    """
    maker = np.eye(len(basis)) - basis @ basis.T
    sizes, vectors = np.linalg.eigh(maker**2)
    sizes, vectors = sizes[sizes > 1e-8], vectors[:, sizes > 1e-8]
    left = len(basis) - basis.shape[1]
    hollow = [each - (maker * (vectors @ (np.diag(each) @ vectors / sizes))) @ maker for each in matrices]
    return hollow, max(left * (left + 1) // 2 - len(sizes), 1)


def _freedom(sizes: Integers) -> int:
    """That dimension, when only strata of these sizes are taken off. The two units of a pair have the same noise."""
    left = int((sizes - 1).sum())
    return left * (left + 1) // 2 - int(np.where(sizes > 2, sizes, sizes - 1).sum())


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
