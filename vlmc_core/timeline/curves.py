"""The smooth course of each share, with its band: a smoothing spline whose stiffness is averaged over."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Floats
from vlmc_core.timeline.axis import Series
from vlmc_core.timeline.shares import centred, scatter, shares_of

_WAVES = np.arange(1, 13)
_SUPPLENESS = (0.1, 1, 10, 100, 1e3, 1e4)  # the variance of the slowest wave, as a multiple of the scatter's
_LINE, _JUMPS = 1e4, (1e-9, 100)  # a step of the whole may leave this share alone
_LONGEST_GAP = 10  # usual gaps
_MOST_CELLS = 2_000_000


class Curves(NamedTuple):
    """Each has a row for each time asked for, and a column for each transition."""

    middle: Floats
    low: Floats  # 95%, at each time by itself
    high: Floats


def smooth(series: Series, counts: np.ndarray, totals: np.ndarray, at: Floats, steps: Sequence[float] = ()) -> Curves:
    """For units of the strata's usual mix. It may jump at the steps, and is level beyond the outer units."""
    from scipy.special import stdtrit

    times, cuts = series.times, np.array(steps, np.float64)
    terms = np.column_stack([_terms(times, times), series.shares_from(cuts) if len(cuts) else times[:, None][:, :0]])
    wanted = np.column_stack([_terms(np.clip(at, times.min(), times.max()), times), at[:, None] >= cuts])
    size = max(_MOST_CELLS // terms.size, 1)
    parts = [
        _fit(series, counts[:, first : first + size], totals[:, first : first + size], terms, wanted)
        for first in range(0, max(counts.shape[1], 1), size)
    ]
    middle, error = np.concatenate(parts, axis=2)
    margin = stdtrit(max(_freedom(series) - 2, 1), 0.975) * error
    return Curves(*(np.clip(middle + side * margin, 0, 1) for side in (0, -1, 1)))


def slopes(series: Series, counts: np.ndarray, totals: np.ndarray) -> Floats:
    """Of the weighted straight line within strata, for one unit of the field."""
    shares = shares_of(counts, totals)
    weights = 1 / scatter(shares, series.times, series.stratum)
    times = centred((series.times - series.times[0])[:, None], weights, series.stratum)
    return (weights * times * shares.values).sum(axis=0) / np.maximum((weights * times**2).sum(axis=0), 1e-300)


def _freedom(series: Series) -> int:
    return int(len(series.times) - series.stratum.max() - 1)


def _terms(at: Floats, times: Floats) -> Floats:
    """A long gap in time is shortened, or one far-off date would leave no bends for the rest, and a wild arc."""
    distinct = np.unique(times)
    gaps = np.diff(distinct)
    along = np.cumsum([0, *np.minimum(gaps, _LONGEST_GAP * np.quantile(gaps, 0.8))] if len(gaps) else [0])
    places = np.interp(at, distinct, along / (along[-1] or 1))
    return np.column_stack([places, np.cos(np.pi * np.outer(places, _WAVES)) / _WAVES**2])


def _fit(series: Series, counts: np.ndarray, totals: np.ndarray, terms: Floats, wanted: Floats) -> Floats:
    """(2, n_wanted, n) the posterior mean and standard deviation."""
    shares, stratum, (n_units, n_terms) = shares_of(counts, totals), series.stratum, terms.shape
    weights = 1 / scatter(shares, series.times, stratum)
    weights /= np.median(weights, axis=0)
    mass, freedom = weights.sum(axis=0), max(_freedom(series), 1)
    level, offsets = (weights * shares.values).sum(axis=0) / mass, wanted - (weights.T @ terms / mass[:, None])[:, None]
    spread = centred(np.tile(terms, len(mass)), np.repeat(weights, n_terms, axis=1), stratum)
    own, values = spread.reshape(n_units, -1, n_terms).swapaxes(0, 1), centred(shares.values, weights, stratum)
    weighted = own.swapaxes(1, 2) * weights.T[:, None]
    gram, moments, squares = weighted @ own, weighted @ values.T[..., None], (weights * values**2).sum(axis=0)
    least = 1 / np.median(1 / shares.sampling, axis=0)  # a few units may lie on a curve by luck
    n_steps, logs, means, variances = n_terms - 1 - len(_WAVES), [], [], []
    for wave in _SUPPLENESS:
        for jump in _JUMPS if n_steps else _JUMPS[:1]:
            sizes = np.sqrt([_LINE, *[wave] * len(_WAVES), *[jump] * n_steps])
            precision = gram * np.outer(sizes, sizes) + np.eye(n_terms)
            covariance = np.linalg.inv(precision) * np.outer(sizes, sizes)
            fitted = covariance @ moments
            left = np.maximum(squares - (fitted * moments).sum(axis=(1, 2)), 1e-18)
            logs.append(-(np.linalg.slogdet(precision)[1] + freedom * np.log(left)) / 2)
            means.append(level + (offsets @ fitted)[..., 0].T)
            variances.append(
                np.maximum(left / freedom, least) * (1 / mass + (offsets @ covariance * offsets).sum(axis=2).T)
            )
    chances = np.exp(np.array(logs) - np.max(logs, axis=0))
    chances = (chances / chances.sum(axis=0))[:, None]
    mean = (chances * means).sum(axis=0)
    return np.stack([mean, np.sqrt((chances * (variances + (np.array(means) - mean) ** 2)).sum(axis=0))])
