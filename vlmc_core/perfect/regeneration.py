"""Times that cut a sample into independent blocks. Both kinds depend on the whole future, so here they are known
to hold only up to the end of the symbols given. Positions count from 0."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.arrays import Flags, Integers

if TYPE_CHECKING:
    from vlmc_core.perfect.unbounded import UnboundedTree

OUT_OF_SIGHT = -(2**60)


def occurrences(codes: Integers, word: list[int]) -> Flags:
    """Where `word` starts."""
    room = max(len(codes) - len(word) + 1, 0)
    starts = np.arange(len(codes)) < room
    for offset, code in enumerate(word):
        starts[:room] &= codes[offset : offset + room] == code
    return starts


def context_starts(model: UnboundedTree, codes: Integers) -> Integers:
    """Where each site's context starts: below 0 if it starts before the symbols given."""
    size, sites = len(model.reference), np.arange(len(codes))
    ends = np.flatnonzero(occurrences(codes, _reference(model))) + size
    before = np.searchsorted(ends, sites, side="right") - 1
    starts, seen = np.full(len(codes), OUT_OF_SIGHT), before >= 0
    distances = sites[seen] - ends[before[seen]]
    lengths = np.array([model.context_length(k) for k in range(distances.max(initial=0) + 1)])
    starts[seen] = sites[seen] - lengths[distances]
    return starts


def hidden_positions(starts: Integers, spontaneous: Flags) -> Integers:
    """Corollary 5.2: from here on, no site that needs a context needs an earlier symbol."""
    sites = np.arange(len(starts))
    return np.flatnonzero(_least_from(np.where(spontaneous, sites, starts)) >= sites)


def marker_repeats(model: UnboundedTree) -> int:
    """σ of Section 8. The paper takes ℓ to be increasing; the maximum serves when it is not."""
    size = len(model.reference)
    return -(-max(map(model.lookback, range(size))) // size) + 1


def visible_positions(model: UnboundedTree, codes: Integers, starts: Integers) -> Integers:
    """Equation (33): σ reference strings start here, and no context after them reaches further back."""
    size, repeats = len(model.reference), marker_repeats(model)
    found = occurrences(codes, _reference(model))
    candidates = np.flatnonzero(found[: max(len(codes) - size * repeats + 1, 0)])
    for repeat in range(1, repeats):
        if not len(candidates):
            break
        candidates = candidates[found[candidates + repeat * size]]
    reach = np.append(_least_from(starts), len(codes))
    return candidates[reach[candidates + size * repeats] >= candidates]


def _reference(model: UnboundedTree) -> list[int]:
    return [model.alphabet.index(symbol) for symbol in model.reference]


def _least_from(values: Integers) -> Integers:
    return np.minimum.accumulate(values[::-1])[::-1]
