"""All the nested group trees of one sample. Moving the scale only moves a threshold."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Floats, freeze_arrays
from vlmc_core.corpus.alphabet import context_key
from vlmc_core.counting.frontier import Runs
from vlmc_core.counting.growth import Outline
from vlmc_core.counting.tree import CountTree
from vlmc_core.errors import InputError, real_number
from vlmc_core.group.common_contexts import cell_starts, count_common
from vlmc_core.group.model import GroupModel
from vlmc_core.group.pairs import Laws, critical_values
from vlmc_core.group.rule import MOST_SCALE, GroupRule, group_norm
from vlmc_core.group.samples import Sample
from vlmc_core.limits import MAX_MODEL_CELLS
from vlmc_core.replication import Progress
from vlmc_core.search.advice import fit_warnings

MAX_GROUP_NODES = 200_000
_EVERY_TREE, _MOST_STOPS = 24, 40


@dataclass(frozen=True, eq=False)
class GroupPath:
    tree: CountTree  # the contexts that occur in every group
    rule: GroupRule
    cell_start: NDArray[np.int64]  # see `cell_starts`
    totals: NDArray[np.int64]  # (n_nodes, n_groups)
    radii: Floats  # (n_nodes, n_groups) as printed: before the scale and the slack
    critical: Floats  # (n_nodes,) never above the parent's
    pairs: NDArray[np.int64]  # (n_nodes, 2) the nodes that attain it
    warnings: tuple[str, ...] = ()
    caveats: tuple[str, ...] = ()
    runs: Runs | None = None  # whole sequences, which the steps of a log are not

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
    def most_nodes(self) -> int:
        return min(MAX_GROUP_NODES, MAX_MODEL_CELLS // (len(self.tree.groups) * len(self.tree.alphabet)))

    def stops(self, most_nodes: int) -> list[float]:
        """A round scale for each of the smallest trees, and for a spread of larger ones, from the smallest tree on."""
        vanishing = self._ascending[:-1][::-1][: max(min(most_nodes, self.most_nodes), 1)] / self.rule.slack
        if len(vanishing) == len(self.tree) - 1:
            vanishing = np.append(vanishing, 0.0)
        edges = np.unique(vanishing)[::-1].tolist()
        spans = list(pairwise([2 * edges[0] or 2.0, *edges]))
        if len(spans) > _MOST_STOPS:
            spread = np.geomspace(_EVERY_TREE + 1, len(spans), _MOST_STOPS - _EVERY_TREE).round().astype(int) - 1
            spans = spans[:_EVERY_TREE] + [spans[index] for index in np.unique(spread)]
        return [scale for high, low in spans if (scale := _round_between(low, high)) <= MOST_SCALE]

    def model(self, scale: float, *, held_out: bool = False) -> GroupModel:
        """The tree at one scale. `held_out` records that cross-validation chose it."""
        scale, tree = real_number("scale", scale, 0, MOST_SCALE), self.tree
        kept = self.kept(scale)
        if len(kept) > self.most_nodes:
            raise InputError(
                f"At scale {scale:g} the tree has {len(kept):,} nodes, and the limit for these groups and symbols is "
                f"{self.most_nodes:,}. Raise the scale, lower the depth, or pool rare symbols."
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
            warnings=(*self.warnings, *fit_warnings(tree, contexts)),
            runs=self.runs,
        )


def group_path(sample: Sample, rule: GroupRule, *, progress: Progress | None = None) -> GroupPath:
    return path_of_runs(*sample.whole(), rule, sample.warnings, sample.caveats, progress)


def path_of_runs(
    runs: Runs,
    outline: Outline,
    rule: GroupRule,
    warnings: tuple[str, ...] = (),
    caveats: tuple[str, ...] = (),
    progress: Progress | None = None,
) -> GroupPath:
    tree = count_common(runs, outline)
    start, shape = cell_starts(tree), (len(tree), len(tree.groups))
    totals = np.add.reduceat(tree.entry_count, start[:-1])
    probability = tree.entry_count / np.repeat(totals, np.diff(start))
    radii = rule.radii(tree, totals.reshape(shape), np.maximum.reduceat(probability, start[:-1]).reshape(shape))
    laws = Laws.of(tree, start, probability, rule.metric, rule.distance_norm)
    critical, pairs = critical_values(tree, laws, group_norm(radii, rule.radius_norm), progress)
    sequences = runs if runs.padded else None
    return GroupPath(tree, rule, start, totals.reshape(shape), radii, critical, pairs, warnings, caveats, sequences)


def _round_between(low: float, high: float) -> float:
    """The number with the fewest digits near the middle of an open interval.

    >>> _round_between(0.234, 0.347), _round_between(0.311, 0.317)
    (0.3, 0.314)
    """
    middle = (low + high) / 2
    first = -math.floor(math.log10(middle))
    return next((short for digits in range(first, first + 12) if low < (short := round(middle, digits)) < high), low)
