"""How the depths are mixed: interpolation with power-law discounts (Huang and Renals, 2010), set for each depth.

A node s with weights c(a) that add up to C gives up d × c(a)^γ of each, and takes that much and θ more from its parent:

    P(a | s) = (c(a) - d c(a)^γ + (θ + d Σ c(b)^γ) P(a | the parent of s)) / (C + θ).

The root's parent is uniform. At a leaf c(a) is the count; above, it is the sum of the children's c(a)^γ. So γ = 0 is
Kneser–Ney smoothing, and γ = d = 1 passes over a depth as if it were not there.
"""

from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Floats
from vlmc_core.compiled import kernel
from vlmc_core.mixture.trie import Trie

DISCOUNT, POWER, STRENGTH = 0, 1, 2  # d, γ and θ: the columns of a smoothing, which has a row for each depth
LIMITS = {"discount": (0.0, 1.0), "power": (0.0, 1.0), "strength": (0.01, 1e6)}


class Shares(NamedTuple):
    """P(a | s) = own + rest × P(a | the parent). Row 1 uses the plain counts, for a past that is known no further."""

    own: Floats  # (2, n_entries)
    rest: Floats  # (2, n_nodes)


def shares_of(trie: Trie, smoothing: Floats) -> Shares:
    weights, sums = np.empty((len(trie.seen), 2)), np.empty((len(trie.older), 2))
    weigh(trie, np.array(smoothing), weights, sums)
    discount, power, strength = np.repeat(smoothing, np.diff(trie.level_start), axis=0).T
    node, firsts = np.repeat(np.arange(len(sums)), np.diff(trie.entry_start)), trie.entry_start[:-1]
    shares = Shares(np.empty((2, len(node))), np.empty((2, len(sums))))
    for row, weight in enumerate((weights[:, 0], trie.seen)):
        given, whole = discount[node] * weight ** power[node], np.add.reduceat(weight, firsts) + strength
        shares.own[row] = (weight - given) / whole[node]
        shares.rest[row] = (strength + np.add.reduceat(given, firsts)) / whole
    return shares


@kernel
def weigh(trie: Trie, smoothing: Floats, weights: Floats, sums: Floats) -> None:
    """Fill `weights` with each entry's c and c^γ, and `sums` with each node's totals of them."""
    for entry in range(len(weights)):
        weights[entry, 0] = 0.0
    for level in range(len(trie.level_start) - 2, -1, -1):
        power = smoothing[level, POWER]
        for node in range(trie.level_start[level], trie.level_start[level + 1]):
            total = passed = 0.0
            for entry in range(trie.entry_start[node], trie.entry_start[node + 1]):
                weight = weights[entry, 0] if weights[entry, 0] > 0 else float(trie.seen[entry])
                raised = 1.0 if weight == 1.0 else weight**power
                weights[entry, 0], weights[entry, 1] = weight, raised
                total, passed = total + weight, passed + raised
                if level > 0:
                    weights[trie.above[entry], 0] += raised
            sums[node, 0], sums[node, 1] = total, passed
