"""How much of an apparent trend can come from values that wander: neighbours in time are alike, with no direction.

A pattern's values are taken as noise plus a stationary AR(1) process in the ranks of the times. Its memory and its size
are estimated from what the fitted course leaves over, so that a real trend does not count as wandering. One pattern
tells little about either. So all the patterns together give the prior for each, by empirical Bayes.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.checks.differences import share

LONGEST_MEMORY = 8
"""Wandering forgets its past within this part of the period: an eighth. Anything slower is a trend."""

_SHORTEST_MEMORY = 0.7  # times from one to the next
_SIZES = (0.25, 0.5, 0.75, 0.97)  # the share of the variance between units that wanders
_FEWEST_LEFT = 6  # degrees of freedom, from which to estimate it
_MAX_UNITS = 1_500  # more are left only by strata that are too small to bundle, or to wander in
_LEAST_BETWEEN = 0.3  # of the variance; its estimate can be 0 where symbols are more regular than independent ones
_ROUNDS = 40
# A large factor is known only roughly, and false trends come where it was underestimated. So the verdict takes this
# power of it, which was set by simulation.
_CAUTION = 1.5


class Inflation(NamedTuple):
    """(n_terms, n_patterns) how many times more each term varies than it would if the units were independent."""

    typical: Floats  # the posterior median, for single patterns
    cautious: Floats  # from the posterior mean, for the verdict


def inflation(
    scores: Floats, between: Floats, places: Floats, stratum: Integers, terms: Floats, jumps: Floats
) -> Inflation:
    """`between` is the share of each pattern's variance that is not sampling error. `places` run from 0 to 1."""
    n_strata, unchanged = stratum.max() + 1, np.ones((len(terms), scores.shape[1]))
    n_fitted = n_strata + len(terms) + jumps.shape[1]
    if len(places) - n_fitted < _FEWEST_LEFT or len(places) > _MAX_UNITS:
        return Inflation(unchanged, unchanged)
    fitted = np.column_stack([np.eye(n_strata)[stratum], terms.T, jumps])
    rest = np.linalg.qr(fitted, mode="complete")[0][:, n_fitted:]
    residuals = rest.T @ scores
    plain = np.maximum((residuals**2).mean(axis=0), 1e-18)
    logs, factors = [np.zeros(len(plain))], [unchanged]
    for correlations in _correlations(places, stratum):
        roots, axes = np.linalg.eigh(rest.T @ correlations @ rest)
        squares, along = (axes.T @ residuals) ** 2, (terms @ correlations * terms).sum(axis=1)
        for size in np.outer(_SIZES, np.maximum(between, _LEAST_BETWEEN)):
            variances = 1 + np.outer(roots - 1, size)
            scale = np.maximum((squares / variances).mean(axis=0), 1e-18) / plain
            logs.append(-(np.log(variances).sum(axis=0) + len(roots) * np.log(scale)) / 2)
            factors.append(scale * (1 + np.outer(along - 1, size)))
    table = np.array(factors)
    posterior = np.broadcast_to(_posterior(np.array(logs), between)[:, None], table.shape)
    cautious = np.maximum((posterior * table).sum(axis=0), 1) ** _CAUTION
    order = np.argsort(table, axis=0)  # NumPy's weighted quantile takes one column at a time
    reached = np.take_along_axis(posterior, order, axis=0).cumsum(axis=0) >= 0.5
    median = np.where(reached, np.take_along_axis(table, order, axis=0), np.inf).min(axis=0)
    return Inflation(np.clip(median, 1, cautious), cautious)


def _correlations(places: Floats, stratum: Integers) -> Iterator[Floats]:
    """For each length of memory. Strata may wander together, as genres do, or each by itself, as children do."""
    distances, memory = np.abs(places[:, None] - places), 1 / LONGEST_MEMORY
    while memory * len(np.unique(places)) >= _SHORTEST_MEMORY:
        yield (together := np.exp(-distances / memory))
        if stratum.any():
            yield together * (stratum[:, None] == stratum)
        memory /= 2


def _posterior(logs: Floats, weights: Floats) -> Floats:
    """Of each model, for each pattern. The prior starts with half on the first model, and is fitted by EM."""
    likelihoods = np.exp(logs - logs.max(axis=0))
    prior = np.array([max(len(logs) - 1, 1), *[1.0] * (len(logs) - 1)])
    for _ in range(_ROUNDS):
        posterior = likelihoods * prior[:, None]
        posterior = share(posterior, posterior.sum(axis=0))
        prior = posterior @ weights + 1e-12
    return posterior
