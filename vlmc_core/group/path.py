"""Belloni and Oliveira's estimator, solved for every scale at once. Moving the scale only moves a threshold."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Flags, Floats, Integers, freeze_arrays, offsets_of
from vlmc_core.compiled import kernel
from vlmc_core.corpus.alphabet import context_key
from vlmc_core.counting.growth import CountSpec, Descent, Frontier, Runs, Tally, grow
from vlmc_core.counting.sparse import SparseFrontier
from vlmc_core.counting.tree import CountTree
from vlmc_core.errors import InputError, real_number
from vlmc_core.group.gaps import GapTest
from vlmc_core.group.model import GroupModel
from vlmc_core.group.rule import MAX_SCALE, GroupRule, group_norm
from vlmc_core.group.samples import Sample
from vlmc_core.limits import MAX_MODEL_CELLS
from vlmc_core.notices import Notice
from vlmc_core.replication import Progress
from vlmc_core.search.advice import fit_notices

# Counting only the contexts that occur in every group: the tree E_n of Belloni and Oliveira's equation (2.2).


def count_common(runs: Runs, spec: CountSpec) -> CountTree:
    """Every group must have a symbol to count. Counting stops below a context that some group lacks."""
    return grow(_CommonFrontier(SparseFrontier.at_root(runs.frozen()), runs.n_groups), spec)


def cell_starts(tree: CountTree) -> NDArray[np.int64]:
    """In a tree of common contexts, where the entries of node i and group g start: at index i × n_groups + g."""
    return np.append(np.flatnonzero(_opens_cell(tree.entry_start, tree.entry_group)), len(tree.entry_group))


def _opens_cell(entry_start: Integers, entry_group: Integers) -> Flags:
    opens = np.ones(len(entry_group), np.bool_)
    np.not_equal(entry_group[1:], entry_group[:-1], out=opens[1:])
    opens[entry_start[:-1]] = True
    return opens


class _CommonFrontier:
    """Another frontier, less the nodes that some group lacks."""

    def __init__(self, whole: Frontier, n_groups: int) -> None:
        self._whole, self._n_groups = whole, n_groups
        tally = whole.tally()
        start = offsets_of(tally.n_entries)
        self.common = np.add.reduceat(_opens_cell(start, tally.entry_group), start[:-1], dtype=np.int32) == n_groups
        kept = np.repeat(self.common, tally.n_entries)
        self._tally = Tally(tally.n_entries[self.common], *(column[kept] for column in tally[1:]))

    def tally(self) -> Tally:
        return self._tally

    def descend(self, extend: Flags, n_branches: int) -> Descent:
        widened = np.zeros(len(self.common), np.bool_)
        widened[self.common] = extend
        n_children, symbols, below = self._whole.descend(widened, n_branches)
        if len(symbols) == 0:
            return Descent(n_children[self.common], symbols, self)
        children = _CommonFrontier(below, self._n_groups)
        parents = np.repeat(np.arange(len(widened)), n_children)[children.common]
        n_common = np.bincount(parents, minlength=len(widened)).astype(np.int32)
        return Descent(n_common[self.common], symbols[children.common], children)


# The pairwise test of Belloni and Oliveira's equation (2.3), solved for every slack at once.
#
# A node's critical value is the largest ratio distance / (sum of the two radii) over the pairs with one node at or
# below it and the other at or below its parent. The node stays in the tree while slack × scale is below that.

MAX_COMPARISONS = 1_000_000_000  # of a node with each node below its parent
_PARENTS_AT_ONCE = 20_000  # between two chances to cancel
_LEAST_GROUPS, _MAX_CELLS, _CELLS_PER_ENTRY = 3, 2**24, 20  # where a table beats sparse laws


class Laws(NamedTuple):
    """Each group's law at each node, and how to measure between two nodes."""

    cell_start: NDArray[np.int64]  # (n_nodes × n_groups + 1,)
    symbol: NDArray[np.uint16]  # ascending within a cell
    probability: Floats
    table: Floats  # (n_nodes, n_symbols, n_groups) the same laws, faster to compare; empty if too large
    halved_sum: bool  # the ℓ1 metric, or else the sup metric
    norm: float  # F

    @classmethod
    def of(cls, tree: CountTree, cell_start: NDArray[np.int64], probability: Floats, metric: str, norm: float) -> Laws:
        shape = (len(tree), len(tree.alphabet), len(tree.groups))
        dense = shape[2] >= _LEAST_GROUPS and math.prod(shape) <= min(_MAX_CELLS, _CELLS_PER_ENTRY * len(probability))
        table = np.zeros(shape if dense else (0, *shape[1:]))
        if dense:
            nodes = np.repeat(np.arange(len(tree)), np.diff(tree.entry_start))
            table[nodes, tree.entry_symbol, tree.entry_group] = probability
        return cls(cell_start, tree.entry_symbol, probability, table, metric == "l1", norm)


def critical_values(
    tree: CountTree, laws: Laws, radii: Floats, progress: Progress | None = None
) -> tuple[Floats, NDArray[np.int64]]:
    """Each node's critical value, infinite at the root, and the pair of nodes that attains it."""
    _check_work(tree)
    critical, pairs = np.zeros(len(tree)), np.zeros((len(tree), 2), np.int64)
    lists, values = np.empty((4, len(tree) + 1), np.int64), np.empty((3, max(len(tree), len(tree.groups))))
    cuts = np.union1d(tree.level_start, np.arange(0, len(tree), _PARENTS_AT_ONCE))
    for done, (end, first) in enumerate(pairwise(cuts[::-1].tolist()), 1):
        _test_children(first, end, tree.child_start, laws, radii, lists, values, critical, pairs)
        if progress is not None:
            progress(done / (len(cuts) - 1))
    critical[0] = math.inf
    return critical, pairs


def _check_work(tree: CountTree) -> None:
    """The work grows as the square of the alphabet, so a whole vocabulary would take minutes for each fold."""
    if len(tree) * len(tree.alphabet) * tree.max_depth <= MAX_COMPARISONS:
        return
    below = np.zeros(len(tree))
    for first, end in reversed(list(pairwise(tree.level_start[1:].tolist()))):
        np.add.at(below, tree.parent[first:end], below[first:end] + 1)
    if (work := int(below @ np.diff(tree.child_start))) > MAX_COMPARISONS:
        raise InputError(
            f"The {len(tree):,} contexts that all groups have call for {work:,} comparisons, and the limit is "
            f"{MAX_COMPARISONS:,}. Pool rare symbols, or lower the depth."
        )


@kernel
def _measure(laws: Laws, one: int, others: Integers, n_others: int, by_group: Floats, distances: Floats) -> None:
    """From one node to each of the first `n_others`. A call costs more than a distance, hence the batch."""
    start, symbol, probability, table, halved_sum, norm = laws
    n_groups = table.shape[2]
    for index in range(n_others):
        other = others[index]
        for group in range(n_groups):
            by_group[group] = 0.0
        if len(table):
            for code in range(table.shape[1]):
                for group in range(n_groups):
                    gap = abs(table[one, code, group] - table[other, code, group])
                    by_group[group] = by_group[group] + gap / 2 if halved_sum else max(by_group[group], gap)
        else:
            for group in range(n_groups):
                left, left_end = start[one * n_groups + group], start[one * n_groups + group + 1]
                right, right_end = start[other * n_groups + group], start[other * n_groups + group + 1]
                while left < left_end or right < right_end:
                    in_left = right == right_end or (left < left_end and symbol[left] <= symbol[right])
                    in_right = left == left_end or (right < right_end and symbol[right] <= symbol[left])
                    gap = abs((probability[left] if in_left else 0.0) - (probability[right] if in_right else 0.0))
                    by_group[group] = by_group[group] + gap / 2 if halved_sum else max(by_group[group], gap)
                    left += in_left
                    right += in_right
        farthest, total = 0.0, 0.0
        for group in range(n_groups):
            farthest, total = max(farthest, by_group[group]), total + by_group[group]
        if norm == 1:
            distances[index] = total / n_groups
        elif farthest == 0 or math.isinf(norm):
            distances[index] = farthest
        else:
            total = 0.0
            for group in range(n_groups):
                total += (by_group[group] / farthest) ** norm  # relative to the largest, or a high F would underflow
            distances[index] = farthest * (total / n_groups) ** (1 / norm)


@kernel
def _test_children(
    first: int,
    end: int,
    child_start: Integers,
    laws: Laws,
    radii: Floats,
    lists: Integers,
    values: Floats,
    critical: Floats,
    pairs: Integers,
) -> None:
    """Settle the children of these parents, given all that lies below them.

    Pairs inside one child's subtree are settled already. The others are at most as far apart as their two distances
    from the parent, which rules most of them out unmeasured.
    """
    below, bounds, rivals, finalists = lists[0], lists[1], lists[2], lists[3]
    reach, distances, by_group = values[0], values[1], values[2]
    for parent in range(end - 1, first - 1, -1):
        n_children = child_start[parent + 1] - child_start[parent]
        if n_children == 0:
            continue
        # `below` lists the children's subtrees, which `bounds` divides. `reach` is their distance from the parent.
        n_below = bounds[0] = 0
        for place in range(n_children):
            low, high = child_start[parent] + place, child_start[parent] + place + 1
            while low < high:
                for node in range(low, high):
                    below[n_below] = node
                    n_below += 1
                low, high = child_start[low], child_start[high]
            bounds[place + 1] = n_below
        _measure(laws, parent, below, n_below, by_group, reach)

        for place in range(n_children):
            child, own_first, own_end = child_start[parent] + place, bounds[place], bounds[place + 1]
            best, one, other = 0.0, child, parent
            for deeper in range(child_start[child], child_start[child + 1]):
                if critical[deeper] > best:
                    best, one, other = critical[deeper], pairs[deeper, 0], pairs[deeper, 1]
            for index in range(own_first, own_end):
                ratio = reach[index] / (radii[below[index]] + radii[parent])
                if ratio > best:
                    best, one, other = ratio, below[index], parent

            # A pair can beat `best` only if its two excesses, reach - best × radius, add up to more than 0.
            own_excess, rival_excess, n_rivals = -math.inf, -math.inf, 0
            for index in range(own_first, own_end):
                own_excess = max(own_excess, reach[index] - best * radii[below[index]])
            for index in range(n_below):
                excess = reach[index] - best * radii[below[index]]
                if not own_first <= index < own_end and excess + own_excess > 0:
                    rivals[n_rivals], rival_excess = index, max(rival_excess, excess)
                    n_rivals += 1
            for index in range(own_first, own_end):
                node, n_finalists = below[index], 0
                if reach[index] - best * radii[node] + rival_excess <= 0:
                    continue
                for rival in range(n_rivals):
                    finalists[n_finalists] = below[rivals[rival]]
                    width = radii[node] + radii[finalists[n_finalists]]
                    n_finalists += min(reach[index] + reach[rivals[rival]], 1.0) > best * width
                _measure(laws, node, finalists, n_finalists, by_group, distances)
                for finalist in range(n_finalists):
                    ratio = distances[finalist] / (radii[node] + radii[finalists[finalist]])
                    if ratio > best:
                        best, one, other = ratio, node, finalists[finalist]
            critical[child], pairs[child, 0], pairs[child, 1] = best, one, other


MAX_GROUP_NODES = 200_000
_EVERY_TREE, _MAX_STOPS = 24, 40


@dataclass(frozen=True, eq=False)
class GroupPath:
    tree: CountTree  # the contexts that occur in every group
    rule: GroupRule
    cell_start: NDArray[np.int64]  # see `cell_starts`
    totals: NDArray[np.int64]  # (n_nodes, n_groups)
    radii: Floats  # (n_nodes, n_groups) as printed: before the scale and the slack
    critical: Floats  # (n_nodes,) never above the parent's
    pairs: NDArray[np.int64]  # (n_nodes, 2) the nodes that attain it
    notices: tuple[Notice, ...] = ()
    caveats: tuple[str, ...] = ()
    runs: Runs | None = None  # whole sequences, which the steps of a log are not
    test: GapTest | None = None
    sources: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def kept(self, scale: float) -> NDArray[np.int64]:
        return np.flatnonzero(self.critical > self.rule.slack * scale)

    @cached_property
    def _ascending(self) -> Floats:
        return np.sort(self.critical)

    def size(self, scale: float) -> int:
        return len(self.tree) - int(np.searchsorted(self._ascending, self.rule.slack * scale, side="right"))

    @property
    def max_nodes(self) -> int:
        return min(MAX_GROUP_NODES, MAX_MODEL_CELLS // (len(self.tree.groups) * len(self.tree.alphabet)))

    def stops(self, max_nodes: int) -> list[float]:
        """A round scale for each of the smallest trees, and for a spread of larger ones, from the smallest tree on."""
        vanishing = self._ascending[:-1][::-1][: max(min(max_nodes, self.max_nodes), 1)] / self.rule.slack
        if len(vanishing) == len(self.tree) - 1:
            vanishing = np.append(vanishing, 0.0)
        edges = np.unique(vanishing)[::-1].tolist()
        spans = list(pairwise([2 * edges[0] or 2.0, *edges]))
        if len(spans) > _MAX_STOPS:
            spread = np.geomspace(_EVERY_TREE + 1, len(spans), _MAX_STOPS - _EVERY_TREE).round().astype(int) - 1
            spans = spans[:_EVERY_TREE] + [spans[index] for index in np.unique(spread)]
        return [scale for high, low in spans if (scale := _round_between(low, high)) <= MAX_SCALE]

    def model(self, scale: float, *, held_out: bool = False) -> GroupModel:
        """The tree at one scale. `held_out` records that cross-validation chose it."""
        scale, tree = real_number("scale", scale, 0, MAX_SCALE), self.tree
        kept = self.kept(scale)
        if len(kept) > self.max_nodes:
            raise InputError(
                f"At scale {scale:g} the tree has {len(kept):,} nodes, and the limit for these groups and symbols is "
                f"{self.max_nodes:,}. Raise the scale, lower the depth, or pool rare symbols."
            )
        named = sorted(((tree.context(node), node) for node in kept.tolist()), key=lambda pair: context_key(pair[0]))
        contexts, nodes = tuple(context for context, _ in named), [node for _, node in named]
        return GroupModel(
            alphabet=tree.alphabet,
            groups=tree.groups,
            contexts=contexts,
            counts=tree.counts_by_group(nodes),
            radii=scale * self.radii[nodes],
            critical=self.critical[nodes],
            pairs=tuple((tree.context(one), tree.context(other)) for one, other in self.pairs[nodes].tolist()),
            depth=tree.max_depth,
            scale=scale,
            slack=self.rule.slack,
            settings={**self.rule.to_dict(), "scale_held_out": held_out},
            unmet=(*self.rule.unmet_conditions(scale, tree.lengths), *self.caveats),
            symbol_names=tree.symbol_names,
            encoder=tree.encoder,
            notices=(*self.notices, *fit_notices(tree, contexts)),
            runs=self.runs,
            test=self.test,
            sources=self.sources,
        )


def group_path(sample: Sample, rule: GroupRule, *, progress: Progress | None = None) -> GroupPath:
    return path_of_runs(*sample.whole(), rule, sample.notices, sample.caveats, progress)


def path_of_runs(
    runs: Runs,
    spec: CountSpec,
    rule: GroupRule,
    notices: tuple[Notice, ...] = (),
    caveats: tuple[str, ...] = (),
    progress: Progress | None = None,
) -> GroupPath:
    tree = count_common(runs, spec)
    start, shape = cell_starts(tree), (len(tree), len(tree.groups))
    totals = np.add.reduceat(tree.entry_count, start[:-1])
    probability = tree.entry_count / np.repeat(totals, np.diff(start))
    radii = rule.radii(tree, totals.reshape(shape), np.maximum.reduceat(probability, start[:-1]).reshape(shape))
    laws = Laws.of(tree, start, probability, rule.metric, rule.distance_norm)
    critical, pairs = critical_values(tree, laws, group_norm(radii, rule.radius_norm), progress)
    sequences = runs if runs.padded else None
    return GroupPath(tree, rule, start, totals.reshape(shape), radii, critical, pairs, notices, caveats, sequences)


def _round_between(low: float, high: float) -> float:
    """The number with the fewest digits near the middle of an open interval.

    >>> _round_between(0.234, 0.347), _round_between(0.311, 0.317)
    (0.3, 0.314)
    """
    middle = (low + high) / 2
    first = -math.floor(math.log10(middle))
    return next((short for digits in range(first, first + 12) if low < (short := round(middle, digits)) < high), low)
