"""The posterior of the number and the places of changes: over every place, or over a grid that is then refined.

The number is uniform. Given ℓ changes among M scored symbols, with p₀ = 0 and p_(ℓ+1) = M − 1, the places have the
prior Π (p_(j+1) − p_j − 1) / C(M − 2, 2ℓ + 1).
"""

import math
from dataclasses import dataclass

import numpy as np

from vlmc_core.arrays import Floats, Integers, freeze_arrays, ranges
from vlmc_core.compiled import kernel
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.replication import Progress
from vlmc_core.single.ctw import Prior

# The evidence of any stretch of a sequence under the Bayesian tree's prior, one symbol at a time.
#
# A node keeps its posterior odds of being a leaf. Its prediction mixes its own KT law with its child's by those odds,
# so the root's predictions multiply up to the evidence. The evidence depends on counts alone, so a stretch may be
# read in either direction.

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


# Sums over all the ways to cut a sequence at given places, by a forward and a backward recursion.
#
# `links[i, j]`, for i < j, is the log weight of a segment from place i to place j. Place 0 opens the sequence and the
# last one ends it. `weights` has a log weight for a cut at each place, and 0 at the two ends.

_NEGLIGIBLE = -36.0  # below the rounding of a sum that holds 1


def backward(links: Floats, weights: Floats, most: int) -> Floats:
    """(most + 1, n) from each place to the end, with that many further cuts."""
    sums = np.full((most + 1, len(weights)), -np.inf)
    sums[0, :-1] = links[:-1, -1]
    _backward(links, weights, sums, np.empty(len(weights)))
    return sums


def forward(links: Floats, weights: Floats, most: int) -> Floats:
    """(most, n) from the start to a cut at each place, which is included, with that many earlier cuts."""
    tops, sums = np.full((most, len(weights)), -np.inf), np.ones((most, len(weights)))
    tops[:1, 1:-1] = links[0, 1:-1]
    _forward(links, weights, tops, sums)
    return tops + np.log(sums) + weights


def likeliest(links: Floats, weights: Floats, most: int) -> list[list[int]]:
    """For each number of cuts from 0, the places of the heaviest way."""
    best, choice = np.full((most + 1, len(weights)), -np.inf), np.zeros((most + 1, len(weights)), np.int64)
    best[0, :-1] = links[:-1, -1]
    _likeliest(links, weights, best, choice)
    ways = []
    for number in range(most + 1):
        way = [0]
        for left in range(number, 0, -1):
            way.append(int(choice[left, way[-1]]))
        ways.append(way[1:])
    return ways


@kernel
def _backward(links: Floats, weights: Floats, sums: Floats, terms: Floats) -> None:
    last = len(weights) - 1
    for start in range(last - 2, -1, -1):
        for cuts in range(1, len(sums)):
            top, total = -math.inf, 0.0
            for end in range(start + 1, last):
                terms[end] = links[start, end] + weights[end] + sums[cuts - 1, end]
                top = max(top, terms[end])
            if top > -math.inf:
                for end in range(start + 1, last):
                    if terms[end] - top > _NEGLIGIBLE:
                        total += math.exp(terms[end] - top)
                sums[cuts, start] = top + math.log(total)


@kernel
def _forward(links: Floats, weights: Floats, tops: Floats, sums: Floats) -> None:
    last = len(weights) - 1
    for start in range(1, last):
        for cuts in range(1, len(tops)):
            so_far = tops[cuts - 1, start] + math.log(sums[cuts - 1, start]) + weights[start]
            for end in range(start + 1, last):
                term = so_far + links[start, end]
                if term > tops[cuts, end]:
                    sums[cuts, end] = sums[cuts, end] * math.exp(tops[cuts, end] - term) + 1
                    tops[cuts, end] = term
                elif term > tops[cuts, end] + _NEGLIGIBLE:
                    sums[cuts, end] += math.exp(term - tops[cuts, end])


@kernel
def _likeliest(links: Floats, weights: Floats, best: Floats, choice: Integers) -> None:
    last = len(weights) - 1
    for start in range(last - 2, -1, -1):
        for cuts in range(1, len(best)):
            top, chosen = -math.inf, 0
            for end in range(start + 1, last):
                term = links[start, end] + weights[end] + best[cuts - 1, end]
                if term > top:
                    top, chosen = term, end
            best[cuts, start], choice[cuts, start] = top, chosen


MAX_EXACT = 6_000  # symbols: the table of all segments grows as their square
_FEWEST_CELLS, _MAX_CELLS = 60, 1_500
_GRID_STEPS = 5e8  # visits to a node, for the grid's table
_ROUNDS = 4
_WORTH_REFINING = 0.02  # of a number's posterior, and of a change's
_TAIL = 0.025


@dataclass(frozen=True, eq=False)
class Posterior:
    log_evidence: Floats  # (most + 1,) ln P(x | ℓ)
    places: tuple[int, ...]  # the likeliest, for the likeliest number
    intervals: tuple[tuple[int, int], ...]  # 95%, given that number
    density: Floats  # (n,) the probability of a change at each place, over all numbers
    step: int  # of the grid; 1 if exact

    def __post_init__(self) -> None:
        freeze_arrays(self)


def chances(logs: Floats) -> Floats:
    return np.exp(logs - np.logaddexp.reduce(logs))


def posterior_of(stretches: Stretches, most: int, step: int | None, progress: Progress | None) -> Posterior:
    report = progress or (lambda done: None)
    report(0)
    if most == 1 and step is None:
        return _one_change(stretches)
    grid = _Grid(stretches, most, usual_step(stretches) if step is None else step, report)
    for turn in range(_ROUNDS if grid.step > 1 else 0):
        if not grid.refine(lambda done, turn=turn: report(0.7 + 0.3 * (turn + done) / _ROUNDS)):  # type: ignore[misc]
            break
    return grid.posterior()


def usual_step(stretches: Stretches) -> int:
    if len(stretches) <= MAX_EXACT and len(stretches) * stretches.steps / 2 <= _GRID_STEPS:
        return 1
    return math.ceil(len(stretches) / np.clip(2 * _GRID_STEPS / stretches.steps, _FEWEST_CELLS, _MAX_CELLS))


def _log_prior(starts: Integers | int, ends: Integers | int, size: int) -> Floats:
    with np.errstate(divide="ignore"):
        return np.log(np.maximum(np.minimum(ends, size - 1) - starts - 1, 0))


def _log_ways(size: int, most: int) -> Floats:
    return np.array([math.log(math.comb(size - 2, 2 * number + 1)) for number in range(most + 1)])


def _profile(stretches: Stretches, start: int, end: int) -> Floats:
    """The log weight of one change at each place strictly between these two."""
    inner, size = np.arange(start + 1, end), len(stretches)
    sides = stretches.after(start, inner) + stretches.before(inner, end)
    return sides + _log_prior(start, inner, size) + _log_prior(inner, end, size)


def _interval(masses: Floats, best: int) -> tuple[int, int]:
    low, high = np.searchsorted(np.cumsum(masses), np.array([_TAIL, 1 - _TAIL]) * masses.sum())
    return min(int(low), best), max(int(high), best)


def _one_change(stretches: Stretches) -> Posterior:
    """Two passes, so it is exact at any length."""
    size = len(stretches)
    profile = np.concatenate([[-np.inf], _profile(stretches, 0, size)])
    none = stretches.after(0, np.array([size]))[0] + _log_prior(0, size, size)
    logs = np.array([none, np.logaddexp.reduce(profile)]) - _log_ways(size, 1)
    masses, best, number = chances(profile), int(profile.argmax()), int(logs.argmax())
    return Posterior(logs, (best,) * number, (_interval(masses, best),) * number, masses * chances(logs)[1], 1)


class _Grid:
    """Cells of places. One place stands for each cell, and weighs as much as the cell is thought to beside it.

    At first that is the middle, with the cell's width. Refining reads every place between a change's neighbours.
    A cell that holds much of the change is then stood for by its best place, with the weight that was found.
    """

    def __init__(self, stretches: Stretches, most: int, step: int, progress: Progress) -> None:
        self.stretches, self.most, self.step, size = stretches, most, step, len(stretches)
        self.edges = np.concatenate([[0], np.arange(2, size - 2, step), [size - 2, size]])  # no change in the outer two
        self.places = np.concatenate([[0], (self.edges[1:-2] + self.edges[2:-1] - 1) // 2, [size]])
        self.weights = np.concatenate([[0], np.log(np.diff(self.edges)[1:-1]), [0]])
        self.shapes: dict[int, Floats] = {}  # of the refined cells: each place's share
        self.links, count = np.empty((len(self.places), len(self.places))), len(self.places) - 1
        for index in range(count):
            self._link_from(index)
            progress(0.7 * (1 - (1 - index / count) ** 2))

    def _link_from(self, index: int) -> None:
        start, ends = self.places[index], self.places[index + 1 :]
        self.links[index, index + 1 :] = self.stretches.after(start, ends) + _log_prior(start, ends, self.places[-1])

    def _link_to(self, index: int) -> None:
        starts, end = self.places[:index], self.places[index]
        self.links[:index, index] = self.stretches.before(starts, end) + _log_prior(starts, end, self.places[-1])

    def _log_evidence(self, sums: Floats) -> Floats:
        return sums[:, 0] - _log_ways(len(self.stretches), self.most)

    def refine(self, progress: Progress) -> bool:
        """Whether any cell's place has moved."""
        numbers = chances(self._log_evidence(backward(self.links, self.weights, self.most)))
        ways, best = likeliest(self.links, self.weights, self.most), int(numbers.argmax())
        # A change in mid-cell may be taken for two, or be missed, so the numbers on each side get their chance.
        wanted = [n for n in np.argsort(-numbers).tolist() if abs(n - best) <= 1 or numbers[n] > _WORTH_REFINING]
        bounds = [self.places[[0, *ways[number], -1]].tolist() for number in wanted if all(ways[number])]
        spans = list(dict.fromkeys((start, end) for way in bounds for start, end in zip(way, way[2:], strict=False)))
        found: dict[int, Floats] = {}
        for index, (start, end) in enumerate(spans):
            found = self._cells_of(start, end) | found
            progress(index / len(spans) / 2)
        moved = []
        for cell, logs in found.items():
            self.shapes[cell], place = chances(logs), self.edges[cell] + int(logs.argmax())
            self.weights[cell] = -math.log(self.shapes[cell].max())
            if place != self.places[cell]:
                self.places[cell] = place
                moved.append(cell)
        for index, cell in enumerate(moved):
            self._link_from(cell)
            self._link_to(cell)
            progress((1 + index / len(moved)) / 2)
        return bool(moved)

    def _cells_of(self, start: int, end: int) -> dict[int, Floats]:
        """For the cells that hold much of one change between these places, its log weight at each of their places."""
        profile = np.full(len(self.stretches), -np.inf)
        profile[start + 1 : end] = _profile(self.stretches, start, end)
        if profile.max() == -np.inf:
            return {}
        masses = np.add.reduceat(np.exp(profile - profile.max()), self.edges[:-1])
        cells = np.flatnonzero(masses >= min(_WORTH_REFINING * masses.sum(), masses.max()))
        taken = set(np.searchsorted(self.edges, [start, end], side="right") - 1)  # by the neighbours themselves
        return {cell: profile[self.edges[cell] : self.edges[cell + 1]] for cell in cells.tolist() if cell not in taken}

    def _spread(self, masses: Floats) -> Floats:
        """From cells to places."""
        widths = np.diff(self.edges)
        spread = np.repeat(masses / widths, widths)
        for cell, shape in self.shapes.items():
            spread[self.edges[cell] : self.edges[cell + 1]] = masses[cell] * shape
        return spread

    def posterior(self) -> Posterior:
        later, earlier = backward(self.links, self.weights, self.most), forward(self.links, self.weights, self.most)
        logs = self._log_evidence(later)
        numbers, best = chances(logs), int(logs.argmax())

        def of_each_change(number: int) -> Floats:
            return np.exp(earlier[:number] + later[:number][::-1] - later[number, 0])

        masses = np.zeros(len(self.places))
        for number in np.flatnonzero(numbers).tolist():
            masses += numbers[number] * of_each_change(number).sum(axis=0)
        peaks = np.zeros(len(self.places))  # a place counts for itself here, and not for its cell
        places = self._polished(self.places[likeliest(self.links, peaks, best)[best]].tolist())
        intervals = (_interval(self._spread(own), at) for own, at in zip(of_each_change(best), places, strict=True))
        return Posterior(logs, tuple(places), tuple(intervals), self._spread(masses), self.step)

    def _polished(self, places: list[int]) -> list[int]:
        """Each in turn at its best, between its neighbours."""
        bounds = [0, *places, len(self.stretches)]
        for index in range(1, len(bounds) - 1 if self.step > 1 else 1):
            start = bounds[index - 1]
            bounds[index] = start + 1 + int(_profile(self.stretches, start, bounds[index + 1]).argmax())
        return bounds[1:-1]
