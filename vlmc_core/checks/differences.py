"""The difference between two sets of units, taken within strata, and what each unit adds to its error."""

from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Flags, Floats, Integers
from vlmc_core.design.units import Units

_DENSE = 500_000  # products; fewer take less time than setting up a sparse matrix


class Differences(NamedTuple):
    values: Floats  # (n,) 0 where no stratum has the context on both sides
    known: Flags  # (n,)
    influence: Floats  # (n_units, n): times bootstrap weights, it gives the error of a resample


def add_rows(table: np.ndarray, row: Integers, n_rows: int | None = None) -> Floats:
    """The rows of a table, added up by their number in `row`."""
    shape = (int(row.max()) + 1 if n_rows is None else n_rows, len(row))
    if shape[0] * table.size <= _DENSE:
        return (np.arange(shape[0])[:, None] == row).astype(np.float64) @ table
    from scipy.sparse import csr_array

    return csr_array((np.ones(len(row)), (row, np.arange(len(row)))), shape=shape) @ table


def share(part: np.ndarray, whole: np.ndarray) -> Floats:
    """0 where the whole is."""
    return part / np.where(whole > 0, whole, np.inf)


def differences_between(
    units: Units, counts: np.ndarray, totals: np.ndarray, inside: Flags, outside: Flags
) -> Differences:
    """Probabilities inside less those outside, with Mantel and Haenszel's weights n₁n₂ / (n₁ + n₂) for the strata.

    `inside` and `outside` have a row for each unit, and one column or one for each transition.
    """
    stratum, sides = units.stratum, (inside, outside)
    seen, laws, weight = _by_stratum(stratum, counts, totals, sides)
    values = (weight * (laws[0] - laws[1])).sum(axis=0)
    between = (weight * (laws[0] - laws[1] - values))[stratum]
    influence = np.zeros(counts.shape)
    for sign, side, n, other, law in zip((1, -1), sides, seen, seen[::-1], laws, strict=True):
        leverage, peers = share(totals * side, n[stratum]), np.bincount(stratum, side.any(axis=1))[stratum, None]
        # A long unit pulls its corpus's law towards itself, and so hides its own deviation.
        unhidden = np.sqrt(share(1 - 1 / np.maximum(peers, 1), 1 - leverage))
        influence += sign * side * share(weight, n)[stratum] * (counts - totals * law[stratum]) * unhidden
        influence += between * leverage * share(other, n + other)[stratum]
    return Differences(values, weight.sum(axis=0) > 0, influence)


def matched_rates(units: Units, counts: np.ndarray, totals: np.ndarray, inside: Flags, outside: Flags) -> list[Floats]:
    """Each side's probability, with the weights for the strata that `differences_between` uses."""
    _, laws, weight = _by_stratum(units.stratum, counts, totals, (inside, outside))
    return [(weight * law).sum(axis=0) for law in laws]


def _by_stratum(
    stratum: Integers, counts: np.ndarray, totals: np.ndarray, sides: tuple[Flags, Flags]
) -> tuple[list[Floats], list[Floats], Floats]:
    seen = [add_rows(totals * side, stratum) for side in sides]
    laws = [share(add_rows(counts * side, stratum), n) for side, n in zip(sides, seen, strict=True)]
    weight = share(seen[0] * seen[1], seen[0] + seen[1])
    return seen, laws, share(weight, weight.sum(axis=0))
