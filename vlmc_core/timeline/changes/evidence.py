"""The evidence of any stretch of a sequence under the Bayesian tree's prior, one symbol at a time.

A node keeps its posterior odds of being a leaf. Its prediction mixes its own KT law with its child's by those odds,
so the root's predictions multiply up to the evidence. The evidence depends on counts alone, so a stretch may be
read in either direction.
"""

import math

import numpy as np

from vlmc_core.arrays import Floats, Integers, ranges
from vlmc_core.compiled import kernel
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.single.weighting import Prior

# Odds are a float times a power of _UNIT. With any other power than 0, one side has all the weight.
_UNIT, _LARGE, _SMALL = 1e100, 1e50, 1e-50


class Stretches:
    """Places count the scored symbols from 0: those with `depth` others before them in their run."""

    def __init__(self, corpus: Corpus, depth: int, beta: float | None) -> None:
        lengths = np.maximum(np.diff(corpus.run_offsets) - depth, 0)
        self.positions = ranges(corpus.run_offsets[:-1] + depth, lengths)  # in the corpus, from 0
        self.depth, self._n_symbols = depth, len(corpus.alphabet)
        self._paths, self._reach, self._n_nodes, self._n_entries = _paths(corpus, self.positions, depth)
        prior = Prior.of(beta, self._n_symbols)
        log_odds = prior.log_leaf - prior.log_split
        power = round(log_odds / math.log(_UNIT))
        self._fresh = np.array([0.0, math.exp(log_odds - power * math.log(_UNIT)), power])

    def __len__(self) -> int:
        return len(self.positions)

    @property
    def steps(self) -> int:
        """How many nodes one pass over everything visits."""
        return int(self._reach.sum(dtype=np.int64)) + len(self)

    def after(self, start: int, ends: Integers) -> Floats:
        """ln P of the stretch from `start` up to each end, which is left out. The ends rise."""
        return self._read(start, 1, ends - start)

    def before(self, starts: Integers, end: int) -> Floats:
        """The same from each of these rising starts."""
        return self._read(end - 1, -1, end - starts[::-1])[::-1]

    def _read(self, first: int, direction: int, lengths: Integers) -> Floats:
        lengths, logs = np.ascontiguousarray(lengths, np.int64), np.empty(len(lengths))
        if len(lengths) and not (lengths.min() >= 0 and 0 <= first + direction * (lengths.max() - 1) < len(self)):
            raise ValueError("A stretch lies outside the sequence.")
        nodes, counts = np.tile(self._fresh, (self._n_nodes, 1)), np.zeros(self._n_entries, np.int32)
        _read(self._paths, self._reach, int(first), direction, lengths, self._n_symbols, nodes, counts, logs)
        return logs


def _paths(corpus: Corpus, positions: Integers, depth: int) -> tuple[Integers, Integers, int, int]:
    """(n, depth + 1, 2) each place's node and its entry for the next symbol; and how many of those nodes recur.

    A context that occurs once predicts 1 / |A| whatever lies under it, so it needs no node.
    """
    paths, reach = np.zeros((len(positions), depth + 1, 2), np.int32), np.zeros(len(positions), np.int16)
    size, n_nodes, n_entries = len(corpus.alphabet), 0, 0
    places = np.arange(len(positions))
    node: Integers = np.zeros(len(positions), np.int64)
    for level in range(depth + 1):
        if level:
            node = _numbered(node * size + corpus.symbols[positions[places] - level])
        recurs = np.bincount(node)[node] > 1
        if not recurs.any():
            break
        places, node = places[recurs], _numbered(node[recurs])
        entry = _numbered(node * size + corpus.symbols[positions[places]])
        paths[places, level, 0], paths[places, level, 1], reach[places] = n_nodes + node, n_entries + entry, level + 1
        n_nodes, n_entries = n_nodes + int(node.max()) + 1, n_entries + int(entry.max()) + 1
    return paths, reach, n_nodes, n_entries


def _numbered(keys: Integers) -> Integers:
    if keys.max() > 8 * len(keys):
        return np.unique(keys, return_inverse=True)[1]
    return (np.cumsum(np.bincount(keys) > 0) - 1)[keys]


@kernel
def _read(
    paths: Integers,
    reach: Integers,
    first: int,
    direction: int,
    lengths: Integers,
    n_symbols: int,
    nodes: Floats,
    counts: Integers,
    logs: Floats,
) -> None:
    """A row of `nodes` holds the count, the odds and their power."""
    deepest, half, done, product, total = paths.shape[1] - 1, n_symbols / 2, 0, 1.0, 0.0
    for index in range(len(lengths)):
        while done < lengths[index]:
            place, chance = first + direction * done, 1 / n_symbols
            for level in range(reach[place] - 1, -1, -1):
                node, entry = paths[place, level, 0], paths[place, level, 1]
                own = (counts[entry] + 0.5) / (nodes[node, 0] + half)
                counts[entry] += 1
                nodes[node, 0] += 1
                if level == deepest:
                    chance = own
                    continue
                odds, power = nodes[node, 1], nodes[node, 2]
                later = odds * own / chance
                if power == 0:
                    weight = 1 / (odds + 1)
                    chance = own * (odds * weight) + chance * weight
                elif power > 0:
                    chance = own
                if later > _LARGE:
                    later, nodes[node, 2] = later / _UNIT, power + 1
                elif later < _SMALL:
                    later, nodes[node, 2] = later * _UNIT, power - 1
                nodes[node, 1] = later
            product *= chance
            if product < _SMALL:
                product, total = 1.0, total + math.log(product)
            done += 1
        logs[index] = total + math.log(product)
