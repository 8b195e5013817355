"""Each unit's share of a transition, and how far chance moves it."""

from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.design.gaps import add_rows, share

_UNSEEN = 1e-4  # the weight, in occurrences, of a unit that never has the context


class Shares(NamedTuple):
    values: Floats  # (n_units, n) the pooled share where a unit never has the context
    sampling: Floats  # (n_units, n) the variance of as many independent symbols


def shares_of(counts: np.ndarray, totals: np.ndarray) -> Shares:
    pooled = (counts.sum(axis=0) + 0.5) / (totals.sum(axis=0) + 1)
    values = np.where(totals > 0, share(counts, totals), pooled)
    return Shares(values, pooled * (1 - pooled) / np.maximum(totals, _UNSEEN))


def centred(table: Floats, weights: Floats, stratum: Integers) -> Floats:
    """Less the weighted mean of each row's stratum."""
    return table - (add_rows(table * weights, stratum) / add_rows(weights, stratum))[stratum]


def standardised(shares: Shares, stratum: Integers) -> Floats:
    """Deviations of about one variance, whatever the unit's length. They are found without a look at the times.

    The variance between units is DerSimonian and Laird's estimate.
    """
    weights = 1 / shares.sampling
    excess = (weights * centred(shares.values, weights, stratum) ** 2).sum(axis=0) - (len(stratum) - stratum.max() - 1)
    sums = add_rows(weights, stratum)
    between = share(np.maximum(excess, 0), (sums - add_rows(weights**2, stratum) / sums).sum(axis=0))
    weights = 1 / (shares.sampling + between)
    return centred(shares.values, weights, stratum) * np.sqrt(weights)


def scatter(shares: Shares, times: Floats, stratum: Integers) -> Floats:
    """Each share's variance around whatever course it follows: sampling, and what sets neighbours in time apart."""
    order = np.lexsort((times, stratum))
    pairs = stratum[order][1:] == stratum[order][:-1]
    early, late = order[:-1][pairs], order[1:][pairs]
    squares = (shares.values[late] - shares.values[early]) ** 2 / 2
    sampling = (shares.sampling[late] + shares.sampling[early]) / 2
    between = np.zeros(squares.shape[1])
    for _ in range(4):
        expected = sampling + between
        # The cap keeps a step from passing for scatter.
        excess = np.minimum(squares, 9 * expected) - sampling
        between = np.maximum(share((excess / expected**2).sum(axis=0), (1 / expected**2).sum(axis=0)), 0)
    return shares.sampling + between
