"""Lesson 5: many short sequences find a tree that none of them finds alone."""

from typing import NamedTuple

from vlmc_core.corpus.alphabet import Context
from vlmc_core.design.groups import make_groups
from vlmc_core.group.fit import fit_group
from vlmc_core.group.paper.sources import ORDER_THREE_NODES, order_three_groups
from vlmc_core.group.path import group_path
from vlmc_core.group.rule import GroupRule, group_norm
from vlmc_core.group.samples import sequence_sample
from vlmc_core.group.scale import scale_curve

DEPTH = 4
# The third symbol back turns each chance round. So every past is equally common, and even a short group sees them all.
CHANCES = {"000": 0.75, "100": 0.25, "010": 0.25, "110": 0.75, "001": 0.75, "101": 0.25, "011": 0.75, "111": 0.25}
TRUE_NODES = frozenset(ORDER_THREE_NODES) - {()}


class Weakest(NamedTuple):
    """Equation (2.3) at the true node with the least evidence, among those that every group saw."""

    context: Context
    distance: float
    radii: float
    factor: float  # slack × scale


class Pooling(NamedTuple):
    """Trees are sets of nodes, without the root."""

    alone: list[frozenset[Context]]  # by the same method
    together: frozenset[Context]
    weakest: Weakest | None

    @property
    def typical_alone(self) -> frozenset[Context]:
        """The tree with the median number of mistakes."""
        return sorted(self.alone, key=lambda nodes: len(nodes ^ TRUE_NODES))[(len(self.alone) - 1) // 2]


def pooling(n_groups: int, length: int, seed: int) -> Pooling:
    """The group tree as `fit_group` fits it, with the scale chosen on held-out symbols."""
    groups, rule = order_three_groups(n_groups, length, seed, CHANCES), GroupRule()
    alone = [frozenset(fit_group(group, DEPTH).contexts[1:]) for group in groups]
    sample = sequence_sample(make_groups(groups, "corpus", None, 0), DEPTH)
    path, scale = group_path(sample, rule), scale_curve(sample, rule).choice()
    together = frozenset(path.tree.context(node) for node in path.kept(scale)[1:].tolist())
    seen = [node for context in ORDER_THREE_NODES if (node := path.tree.find(context))]
    if not seen:
        return Pooling(alone, together, None)
    node = min(seen, key=lambda node: path.critical[node])
    radii = float(group_norm(path.radii[path.pairs[node]], rule.radius_norm).sum())
    weakest = Weakest(path.tree.context(node), float(path.critical[node]) * radii, radii, rule.slack * scale)
    return Pooling(alone, together, weakest)
