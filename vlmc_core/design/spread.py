"""Corpora whose units vary more than the others'."""

import numpy as np

from vlmc_core.design.transitions import Transitions

_MORE_VARIED = 2.5  # times the variance between units


def small_and_varied(transitions: Transitions) -> list[int]:
    """Shuffling lends a small, varied corpus the calm of a large one, and so finds a difference too readily."""
    units, sizes = transitions.units, np.array(transitions.units.sizes)
    counts, totals = (table[:, transitions.pooled].astype(float) for table in (transitions.counts, transitions.totals))
    owners = np.eye(len(sizes))[units.corpus].T
    seen = np.maximum(owners @ totals, 1)
    laws = owners @ counts / seen
    squares = owners @ (counts - totals * laws[units.corpus]) ** 2
    usable = (squares > 1e-9).all(axis=0)
    if not usable.any():
        return []
    spreads = (squares * sizes[:, None] / seen**2)[:, usable]  # the variance of one document's probability
    beyond_chance = np.median(squares[:, usable] / (seen * laws * (1 - laws))[:, usable], axis=1)
    largest = int(sizes.argmax())
    ratios = np.median(spreads / spreads[largest], axis=1)
    return np.flatnonzero((2 * sizes <= sizes[largest]) & (ratios > _MORE_VARIED) & (beyond_chance > 2)).tolist()
