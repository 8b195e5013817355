"""One size for the whole difference: the distance between the corpora's laws, less what chance adds to it."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.design.gaps import add_rows, gaps
from vlmc_core.design.transitions import Transitions
from vlmc_core.replication import Seed, generator

RESAMPLES = 200
_MOST_GAPS = 6_000  # transitions × pairs of corpora
_STEPS = 10


@dataclass(frozen=True)
class Effect:
    """In points of total variation. With more than two corpora, the mean over their pairs."""

    points: float
    interval: tuple[float, float] | None  # 95%; None where a corpus has one unit
    observed: float  # with what chance adds

    def to_dict(self) -> dict[str, Any]:
        interval = None if self.interval is None else list(self.interval)
        return {"points": self.points, "interval": interval, "observed": self.observed}


def measure_effect(transitions: Transitions, *, significant: bool, seed: Seed = 0) -> Effect | None:
    """Adds the bootstrap's errors to smaller and larger gaps, and sees which would give the distance that was seen.

    Chance adds least to a difference that is spread over all the contexts, so the upper end scales every gap alike.
    It adds most to one that lies in a few, so the estimate and the lower end shrink the doubtful gaps first.
    """
    from scipy.special import ndtri, stdtrit

    units, found = transitions.units, _weighted_gaps(transitions)
    if found is None:
        return None
    values, influence = found
    observed = float(np.abs(values).sum())
    if min(units.sizes) < 2:
        return Effect(observed, None, observed)
    noise = (units.bootstrap_weights(RESAMPLES, generator(seed)) - 1) @ influence
    noise = np.concatenate([noise, -noise]).astype(np.float32)
    errors = noise.std(axis=0) + 1e-12

    def seen(truth: Floats) -> Floats:
        return np.abs(noise + truth.astype(np.float32)).sum(axis=1)

    def shrunk(size: float) -> Floats:
        """From no gaps at 0 to the observed ones at 1."""
        cut = np.expm1((1 - size) * np.log1p((np.abs(values) / errors).max()))
        return np.sign(values) * np.maximum(np.abs(values) - cut * errors, 0)

    chance = seen(0 * values)
    points = _solve(shrunk, lambda truth: float(seen(truth).mean()), observed)
    low = _solve(shrunk, lambda truth: float(np.quantile(seen(truth), 0.975)), observed)
    # A distance below chance's own is luck, and must not narrow what the data could hide.
    reach, shape = max(observed, float(chance.mean())), values if observed > 1e-9 else errors
    largest = shape * (reach + 2 * float(chance.mean()) + 4 * float(chance.std())) / np.abs(shape).sum()
    high = _solve(lambda size: size * largest, lambda truth: float(np.quantile(seen(truth), 0.025)), reach)
    wider = float(stdtrit(max(min(units.sizes) - 1, 2), 0.975) / ndtri(0.975))  # few units tell their spread poorly
    low, high = points - wider * max(points - low, 0), points + wider * max(high - points, 0)
    return Effect(points, (max(low, 0.0) if significant else 0.0, min(high, 100.0)), observed)


def _solve(family: Callable[[float], Floats], measure: Callable[[Floats], float], target: float) -> float:
    """The distance of the member of a growing family whose measure reaches the target."""
    low, high = 0.0, 1.0
    if measure(family(low)) >= target:
        return 0.0
    for _ in range(_STEPS):
        middle = (low + high) / 2
        low, high = (middle, high) if measure(family(middle)) < target else (low, middle)
    return float(np.abs(family(high)).sum())


def _weighted_gaps(transitions: Transitions) -> tuple[Floats, Floats] | None:
    """Gaps whose absolute values add up to the distance, and each unit's influence on them."""
    units = transitions.units
    pairs = [pair for pair in combinations(range(len(units.corpora)), 2) if units.table[:, pair].all(axis=1).any()]
    if not pairs or len(transitions.main) == 0:
        return None
    chosen = _most_frequent(transitions, _MOST_GAPS // len(pairs))
    counts, totals = transitions.counts[:, chosen], transitions.totals[:, chosen].astype(np.float64)
    _, firsts, context = np.unique(transitions.context[chosen], return_index=True, return_inverse=True)
    weights = totals.sum(axis=0)[firsts]
    weights = 50 * np.concatenate([weights[context], weights]) / weights.sum() / len(pairs)
    parts = []
    for first, second in pairs:
        gap = gaps(units, counts, totals, units.corpus[:, None] == first, units.corpus[:, None] == second)
        rows = np.vstack([gap.values, gap.influence])
        parts.append(np.hstack([rows, add_rows(rows.T, context).T]) * weights)  # a context's other symbols count as one
    joined = np.hstack(parts)
    return joined[0], joined[1:]


def _most_frequent(transitions: Transitions, most: int) -> Integers:
    main = transitions.main
    return np.sort(main[np.argsort(-transitions.totals[:, main].sum(axis=0), kind="stable")[:most]])
