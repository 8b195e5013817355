"""The loss of a mixture on one held-out fold, and its gradient. `smoothing.py` defines the mixture.

The optimiser asks for them some hundred times, so only what can change them is kept. Most long pasts occur once, and
such an entry has the weight 1 under any smoothing. Held-out symbols with the same recent past share their first steps.
"""

import math
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers, ranges
from vlmc_core.compiled import kernel
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.mixture.smoothing import DISCOUNT, POWER, STRENGTH, padded

_MAX_HELD = 100_000  # symbols of one fold, evenly spread
_ONCE = 1  # this entry stands for all that occur once, and entry 0 for all that never do
_REMEMBERED = 1 << 10  # powers, as many entries have the same weight


class _Tables(NamedTuple):
    """Each kind of row comes level by level. Node 0 stands for all that no held-out symbol meets."""

    starts: Integers  # (depth + 2, 3) the first entry, node and step of each level
    # An entry is a past and a next symbol that occur at least twice in the training text.
    entry_node: Integers
    entry_above: Integers
    entry_own: Floats  # how many of its occurrences are in no such entry of the next level
    node_once: Floats  # how many symbols follow the node's past only once
    # A step is a past and a next symbol of the held-out text, where the training text has that past.
    step_node: Integers
    step_entry: Integers
    step_above: Integers  # step 0 is the uniform distribution
    step_ends: Floats  # how many held-out symbols go no further
    last_steps: Integers  # those where any do


def scored(held: Corpus) -> Integers:
    return np.linspace(0, len(held) - 1, min(len(held), _MAX_HELD)).astype(np.int64)


class Trial:
    """One fold. It starts at no depth, and `deepen` adds a level."""

    def __init__(self, training: Corpus, held: Corpus) -> None:
        self._n_symbols = size = len(training.alphabet)
        (own, at), (other, there) = (padded(each, np.arange(size), size) for each in (training, held))
        room, chosen = [ranges(0 * (runs := np.diff(c.run_offsets)), runs) for c in (training, held)], scored(held)
        self._codes, self._n_training = np.concatenate([own, other]), len(at)
        # The positions that still matter, those of the training text first. For each: where it is, how many symbols of
        # its run come before it, its past's number, and its last entry or else its number among the held-out symbols.
        self._at = np.concatenate([at, there[chosen] + len(own)])
        self._room = np.concatenate([room[0], room[1][chosen]]).astype(np.int32)
        self._past: Integers = np.zeros(len(self._at), np.int32)
        self._link = np.concatenate([np.zeros(len(at), np.int32), np.arange(len(chosen), dtype=np.int32)])
        self._last_step = np.zeros(len(chosen), np.int32)
        self._dropped_room = np.zeros(0, np.int32)
        two, one = np.zeros(2, np.uint32), np.zeros(1, np.uint32)
        starts, ends = np.array([[2, 1, 1]]), np.array([float(len(chosen))])
        self._tables = _Tables(starts, two, two, np.array([0.0, 1.0]), np.zeros(1), one, one, one, ends, one)
        self.size = 0
        """How many entries the training text has up to this depth, with those that occur once."""

    def deepen(self) -> None:
        old, level, n = self._tables, len(self._tables.starts) - 1, self._n_training
        past, n_pasts = _numbered(self._past, self._codes[self._at - level] * (level > 0))
        pair, n_pairs = _numbered(past, self._codes[self._at])
        seen, pair_past = np.bincount(pair[:n], minlength=n_pairs), np.empty(n_pairs, np.int32)
        pair_past[pair] = past
        self.size += int(np.count_nonzero(seen) + np.count_nonzero(self._dropped_room >= level - 1))

        # The training text was numbered first, so its pasts have the lowest numbers.
        held = n + np.flatnonzero(past[n:] <= past[:n].max(initial=-1))
        met, steps = (np.bincount(own[held], minlength=size) for own, size in ((past, n_pasts), (pair, n_pairs)))
        repeated, nodes, taken = np.flatnonzero(seen > 1), np.flatnonzero(met), np.flatnonzero(steps)
        starts = np.vstack([old.starts, old.starts[-1] + [len(repeated), len(nodes), len(taken)]])
        entry, node, step = seen.astype(np.uint32), np.zeros(n_pasts, np.uint32), np.zeros(n_pairs, np.uint32)
        entry[repeated], node[nodes], step[taken] = map(np.arange, starts[-2], starts[-1])

        entry_above, step_above = np.zeros((2, n_pairs), np.uint32)
        entry_above[pair[:n]], step_above[pair[held]] = self._link[:n], self._last_step[self._link[held]]
        own = old.entry_own - np.bincount(entry_above[repeated], seen[repeated] * (level > 0), len(old.entry_own))
        ends = old.step_ends - np.bincount(step_above[taken], steps[taken], len(old.step_ends))
        ends = np.append(ends, steps[taken])
        self._tables = _Tables(
            starts,
            np.append(old.entry_node, node[pair_past[repeated]]),
            np.append(old.entry_above, entry_above[repeated]),
            np.append(own, seen[repeated]),
            np.append(old.node_once, np.bincount(pair_past[seen == 1], minlength=n_pasts)[nodes]),
            np.append(old.step_node, node[pair_past[taken]]),
            np.append(old.step_entry, entry[taken]),
            np.append(old.step_above, step_above[taken]),
            ends,
            np.flatnonzero(ends).astype(np.uint32),
        )
        self._last_step[self._link[held]] = step[pair[held]]
        self._link[:n] = entry[pair[:n]]

        matters, goes_on = (self._link[:n] > _ONCE) | (node[past[:n]] > 0), self._room >= level
        self._dropped_room = np.append(self._dropped_room, self._room[:n][~matters])
        kept = np.flatnonzero(matters & goes_on[:n])
        self._n_training, kept = len(kept), np.append(kept, held[goes_on[held]])
        self._at, self._room, self._past, self._link = self._at[kept], self._room[kept], past[kept], self._link[kept]
        self._space = np.empty((starts[-1, 0], 5)), np.empty((starts[-1, 1], 5)), np.empty((starts[-1, 2], 2))

    def loss(self, smoothing: Floats) -> tuple[float, Floats]:
        """The held-out symbols' loss in nats, and its gradient."""
        slope, total = np.zeros(smoothing.shape), self._predict(smoothing)
        _differentiate(self._tables, smoothing, *self._space, slope)
        return total, slope

    def losses(self, smoothing: Floats) -> Floats:
        """Each held-out symbol's."""
        self._predict(smoothing)
        return -np.log(self._space[2][self._last_step, _CHANCE])

    def _predict(self, smoothing: Floats) -> float:
        return _predict(self._tables, smoothing, 1 / self._n_symbols, np.empty((_REMEMBERED, 3)), *self._space)

    def __len__(self) -> int:
        return len(self._last_step)


def _numbered(first: Integers, second: Integers) -> tuple[Integers, int]:
    """The distinct pairs get numbers in the order in which they first occur. Also gives how many there are."""
    numbers, slots = np.empty(len(first), np.int32), np.full(2 << len(first).bit_length(), -1, np.int32)
    return numbers, _number(first, second, slots, np.empty(len(first), np.int64), numbers)


@kernel
def _number(first: Integers, second: Integers, slots: Integers, keys: Integers, numbers: Integers) -> int:
    mask, count = np.uint64(len(slots) - 1), 0
    for index in range(len(first)):
        key = np.int64(first[index]) << 17 | second[index]
        slot = np.uint64(key) * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(32) & mask
        while slots[slot] >= 0 and keys[np.uint64(slots[slot])] != key:
            slot = (slot + np.uint64(1)) & mask
        if slots[slot] < 0:
            slots[slot], keys[count] = count, key
            count += 1
        numbers[index] = slots[slot]
    return count


# The columns of the kernels' working space. One whose name starts with BY holds a derivative of the loss.
_WEIGHT, _RAISED, _LOG, _BY_OWN, _BY_WEIGHT = range(5)  # an entry: c, c^γ, ln c; by c - d c^γ, by c
_SHARE, _PASSED, _LENT, _BY_TOTAL, _BY_LENT = range(5)  # a node: 1 / (C + θ), Σ c^γ, the part of its parent
_CHANCE, _BY_CHANCE = range(2)  # a step


@kernel
def _predict(
    tables: _Tables, smoothing: Floats, uniform: float, known: Floats, entries: Floats, nodes: Floats, steps: Floats
) -> float:
    starts = tables.starts
    for entry in range(len(entries)):
        entries[entry, _WEIGHT] = entries[entry, _RAISED] = tables.entry_own[entry]
        entries[entry, _BY_OWN] = entries[entry, _BY_WEIGHT] = 0.0
    for node in range(len(nodes)):
        nodes[node, _SHARE] = nodes[node, _PASSED] = tables.node_once[node]
        nodes[node, _BY_TOTAL] = nodes[node, _BY_LENT] = 0.0
    for level in range(len(starts) - 2, -1, -1):
        known[:, 0] = 0.0
        for entry in range(np.uint64(starts[level, 0]), np.uint64(starts[level + 1, 0])):
            weight = entries[entry, _WEIGHT]
            slot = np.uint64(np.int64(weight * 65537.0) & (_REMEMBERED - 1))
            if known[slot, 0] != weight:
                log = math.log(weight)
                known[slot, 0], known[slot, 1], known[slot, 2] = weight, math.exp(smoothing[level, POWER] * log), log
            entries[entry, _RAISED], entries[entry, _LOG] = known[slot, 1], known[slot, 2]
            nodes[tables.entry_node[entry], _SHARE] += weight
            nodes[tables.entry_node[entry], _PASSED] += known[slot, 1]
            if level > 0:
                entries[tables.entry_above[entry], _WEIGHT] += known[slot, 1]
    total, steps[0, _CHANCE] = 0.0, uniform
    for level in range(len(starts) - 1):
        discount, strength = smoothing[level, DISCOUNT], smoothing[level, STRENGTH]
        for node in range(np.uint64(starts[level, 1]), np.uint64(starts[level + 1, 1])):
            nodes[node, _SHARE] = 1 / (nodes[node, _SHARE] + strength)
            nodes[node, _LENT] = (strength + discount * nodes[node, _PASSED]) * nodes[node, _SHARE]
        for step in range(np.uint64(starts[level, 2]), np.uint64(starts[level + 1, 2])):
            at, own = tables.step_node[step], tables.step_entry[step]
            chance = (entries[own, _WEIGHT] - discount * entries[own, _RAISED]) * nodes[at, _SHARE]
            chance += nodes[at, _LENT] * steps[tables.step_above[step], _CHANCE]
            steps[step, _CHANCE], steps[step, _BY_CHANCE] = chance, 0.0
    for step in tables.last_steps:
        total -= tables.step_ends[step] * math.log(steps[step, _CHANCE])
        steps[step, _BY_CHANCE] = -tables.step_ends[step] / steps[step, _CHANCE]
    return total


@kernel
def _differentiate(
    tables: _Tables, smoothing: Floats, entries: Floats, nodes: Floats, steps: Floats, slope: Floats
) -> None:
    """The chain rule, back through `_predict`."""
    starts = tables.starts
    for level in range(len(starts) - 2, -1, -1):
        discount, by_discount, by_strength = smoothing[level, DISCOUNT], 0.0, 0.0
        for step in range(np.uint64(starts[level, 2]), np.uint64(starts[level + 1, 2])):
            at, own, above = tables.step_node[step], tables.step_entry[step], tables.step_above[step]
            pull = steps[step, _BY_CHANCE] * nodes[at, _SHARE]
            entries[own, _BY_OWN] += pull
            by_discount -= pull * entries[own, _RAISED]
            nodes[at, _BY_TOTAL] -= pull * steps[step, _CHANCE]
            nodes[at, _BY_LENT] += pull * steps[above, _CHANCE]
            steps[above, _BY_CHANCE] += steps[step, _BY_CHANCE] * nodes[at, _LENT]
        for node in range(np.uint64(starts[level, 1]), np.uint64(starts[level + 1, 1])):
            by_discount += nodes[node, _BY_LENT] * nodes[node, _PASSED]
            by_strength += nodes[node, _BY_LENT] + nodes[node, _BY_TOTAL]
        slope[level, DISCOUNT], slope[level, STRENGTH] = by_discount, by_strength
    for level in range(len(starts) - 1):
        discount, power, by_power = smoothing[level, DISCOUNT], smoothing[level, POWER], 0.0
        for entry in range(np.uint64(starts[level, 0]), np.uint64(starts[level + 1, 0])):
            at, weight, by_own = tables.entry_node[entry], entries[entry, _WEIGHT], entries[entry, _BY_OWN]
            entries[entry, _BY_WEIGHT] = by_own
            if weight > 1.0:
                pull = discount * (nodes[at, _BY_LENT] - by_own) + entries[tables.entry_above[entry], _BY_WEIGHT]
                pull *= entries[entry, _RAISED]
                entries[entry, _BY_WEIGHT] += nodes[at, _BY_TOTAL] + pull * power / weight
                by_power += pull * entries[entry, _LOG]
        slope[level, POWER] = by_power
