"""Whether some pasts have one law, from their counts in each unit: an array (n_units, n_pasts, n_symbols)."""

from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.design.gaps import share

LEVEL = 0.05
FEWEST_UNITS = 6  # with five, flipping their signs gives p = 1/16 at the least
_FLIPS = 1_999
_LEAST_EXPECTED = 5
_MOST_COLUMNS = 100


class Gap(NamedTuple):
    """The best attested gap between two pasts' chances of one symbol."""

    higher: int
    lower: int
    symbol: int
    bound: float  # no gap, for any two pasts and any symbol, is larger than this, with 95% confidence


def shared_units(counts: Integers) -> int:
    """How many units hold at least two of the pasts."""
    return int((counts.any(axis=2).sum(axis=1) > 1).sum())


def p_value(counts: Integers, rng: np.random.Generator) -> float:
    """The largest of three, so that a difference must pass them all.

    The gap must show within units, as authors who favour one past may also favour a symbol. It must show in the
    pooled counts, and the same way round, as rates within short units are biased. Both are tested by flipping the
    signs of whole units. Pearson's test guards against counts too small for that.
    """
    from scipy.special import chdtrc

    counts = _with_rare_pooled(counts)
    table, seen = counts.sum(axis=0), counts.sum(axis=2, keepdims=True)
    if table.shape[1] < 2:
        return 1.0
    law, weight = table.sum(axis=0) / table.sum(), table.sum(axis=1, keepdims=True) / table.sum()
    expected = weight * law * table.sum()
    within = (counts - seen * share(counts.sum(axis=1), seen.sum(axis=1))[:, None]) / np.sqrt(expected)
    excess = counts - seen * law
    pooled = (excess - weight * excess.sum(axis=1, keepdims=True)) / np.sqrt(expected)
    if (within.sum(axis=0) * pooled.sum(axis=0)).sum() <= 0:
        return 1.0
    pearson = chdtrc((len(table) - 1) * (len(law) - 1), (pooled.sum(axis=0) ** 2).sum())
    return max(float(pearson), _flipped(within, rng), _flipped(pooled, rng))


def _with_rare_pooled(counts: Integers) -> Integers:
    """The rarest symbols make one column, which is itself expected often enough after the rarest past."""
    table = counts.sum(axis=0)
    order = np.argsort(table.sum(axis=0), kind="stable")
    expected = table.sum(axis=0)[order] * table.sum(axis=1).min() / table.sum()
    too_few = np.cumsum(expected) < _LEAST_EXPECTED
    rare = max(int((expected < _LEAST_EXPECTED).sum()), int(too_few.sum()) + 1, len(order) - _MOST_COLUMNS)
    return np.concatenate([counts[..., order[:rare]].sum(axis=2, keepdims=True), counts[..., order[rare:]]], axis=2)


def _flipped(residuals: Floats, rng: np.random.Generator) -> float:
    rows = residuals.reshape(len(residuals), -1)
    rows = rows[rows.any(axis=1)]
    if 2 ** (len(rows) - 1) <= _FLIPS + 1:
        signs = np.array([(1, *rest) for rest in product((1, -1), repeat=len(rows) - 1)])
    else:
        signs = np.vstack([np.ones(len(rows)), rng.choice((1, -1), (_FLIPS, len(rows)))])
    sizes = ((signs @ rows) ** 2).sum(axis=1)
    return float(np.mean(sizes >= sizes[0] * (1 - 1e-9)))


def largest_gap(counts: Integers) -> Gap:
    """Each gap's error is the jackknife's over units, and never less than Agresti and Caffo's for independent counts.

    The bound needs no allowance for the many gaps: it fails only if the interval of the truly largest one does.
    """
    from scipy.special import stdtrit

    counts = counts[counts.any(axis=(1, 2))]
    table, seen = counts.sum(axis=0), counts.sum(axis=2, keepdims=True)
    totals, n_units = seen.sum(axis=0), len(counts)
    laws, smoothed = table / totals, (table + 1) / (totals + 2)
    least, moved = smoothed * (1 - smoothed) / (totals + 2), share(table - counts, totals - seen) - laws
    effective = float((totals**2 / (seen.astype(np.float64) ** 2).sum(axis=0)).min())  # Kish's number of units
    reach = float(stdtrit(effective - 1, 1 - LEVEL / 2)) if effective >= 2 else np.inf
    bound, clearest = 0.0, []
    for one, other in combinations(range(len(table)), 2):
        gaps, jackknife = laws[one] - laws[other], ((moved[:, one] - moved[:, other]) ** 2).sum(axis=0)
        errors = np.sqrt(np.maximum(jackknife * (1 - 1 / n_units), least[one] + least[other]))
        bound = max(bound, float((np.abs(gaps) + reach * errors).max()))
        symbol = int((np.abs(gaps) / errors).argmax())
        pair = (one, other) if gaps[symbol] >= 0 else (other, one)
        clearest.append((abs(gaps[symbol]) / errors[symbol], *pair, symbol))
    return Gap(*max(clearest)[1:], min(bound, 1.0))
