"""Gallo's bound (32) on the chance that perfect simulation goes far back."""

import numpy as np

from vlmc_core.arrays import Floats
from vlmc_core.perfect.unbounded import UnboundedTree

MOST_BLOCKS = 10_000


def return_chances(model: UnboundedTree, count: int) -> Floats:
    """u₀ to u_count: the chance that the chain D of equation (23) is at 0, by the renewal equation (29).

    Time goes in blocks of |w|, each of which is a spontaneous w with chance ε^|w|. If the last such block was the
    j-th, D first returns to 0 when g + 1 others have followed it, where g is the least m with ℓ̄(m) ≥ j.
    An ℓ that does not increase is replaced by its running maximum.
    """
    size = len(model.reference)
    chance = model.epsilon**size
    longest = np.maximum.accumulate([model.lookback(k) for k in range((count + 1) * size)])
    waits = np.searchsorted(-(-longest[size - 1 :: size] // size), np.arange(count + 1))  # ℓ̄ is equation (16)
    first, returns, alive = np.zeros(count + 1), np.ones(count + 1), 1.0
    first[1:2] = 1 - chance
    for block in range(1, count + 1):
        if (end := block + waits[block] + 1) <= count:
            first[end] += alive * chance * (1 - chance) ** (waits[block] + 1)
        alive -= first[block]
        returns[block] = first[1 : block + 1] @ returns[block - 1 :: -1]
    return returns


def tail_bound(model: UnboundedTree, length: int, farthest: int) -> Floats:
    """For l from 0 to `farthest`, at most this chance that θ is over l steps before a window of `length` symbols.

    It is cut off at 1. Past `MOST_BLOCKS` blocks its last value holds on, as the true chance can only fall.
    """
    size = len(model.reference)
    window, blocks = -(-(length - 1) // size), np.arange(farthest + 1) // size
    count = min(int(blocks[-1]) + window, MOST_BLOCKS)
    # Summed from the far end, so that tiny chances keep their digits.
    beyond = np.append(np.cumsum(return_chances(model, count)[::-1])[::-1], 0.0)
    bounds, known = np.ones(len(blocks)), blocks + window <= count
    bounds[known] = np.minimum(beyond[blocks[known]] - beyond[blocks[known] + window + 1], 1)
    return np.minimum.accumulate(bounds)
