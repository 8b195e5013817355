"""How well a fit predicts a known source, worked out exactly from the source's stationary law."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from vlmc_core.arrays import Floats, Integers, laws_of
from vlmc_core.corpus.alphabet import Context
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.nodes import with_suffixes
from vlmc_core.trees.stationary import stationary_states

Leaves = Mapping[Context, Integers]
"""The next-symbol counts at each context of one tree."""

_stationary = lru_cache(maxsize=64)(stationary_states)


def entropy_rate(source: TreeModel) -> float:
    """In nats a symbol, for a complete tree without impossible symbols."""
    return -sum(
        chance * float(law @ np.log(law)) for chance, law in (_chance_and_law(source, c) for c in source.contexts)
    )


def divergence_rate(source: TreeModel, fitted: Leaves) -> float:
    """KL(source ‖ fit) in nats a symbol, exactly, for two complete trees.

    Each fitted count gains a half, or one symbol that a sample never showed would make the rate infinite.
    """
    nodes = with_suffixes([*source.contexts, *fitted])
    rate = 0.0
    # Sorted, as the order of a set, and so the rounding of a sum over it, differs between processes.
    for past in sorted(set(nodes) - {node[1:] for node in nodes if node}):
        context = next(past[first:] for first in range(len(past) + 1) if past[first:] in fitted)
        chance, law = _chance_and_law(source, past)
        rate += chance * float(law @ np.log(law / laws_of(fitted[context] + 0.5)))
    return rate


@lru_cache(maxsize=4096)
def _chance_and_law(source: TreeModel, past: Context) -> tuple[float, Floats]:
    """The stationary probability of a past that ends in one of the source's contexts, and the law after it."""
    machine, codes = source.automaton, source.encode(past)
    laws, weights = source.nodes.probabilities[machine.node], _stationary(source)
    for code in codes:
        weights = np.bincount(machine.next_state[:, code], weights * laws[:, code], len(weights)).astype(float)
    return float(weights.sum()), laws[machine.read(codes)]
