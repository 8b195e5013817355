"""The oracle tree of Belloni and Oliveira's supplement, Appendix A: the best that knowing the sources allows."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.corpus.alphabet import Context
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.group.path import GroupPath
from vlmc_core.group.rule import group_norm
from vlmc_core.trees.model import TreeModel

_TINY = 1e-300  # `group_norm` needs values above zero


class Oracle(NamedTuple):
    risk: float  # the value of problem (A.2)
    nodes: frozenset[Context]


def approximation_errors(
    sources: Sequence[TreeModel], groups: Sequence[Corpus], path: GroupPath
) -> dict[Context, float]:
    """c_w of equation (A.1), in the sup metric, for each w that is shorter than a context. For the others it is 0.

    The sources are complete trees with the same contexts. A symbol whose past is too short for one is left out.
    """
    contexts = sources[0].contexts
    laws = np.array([source.probabilities for source in sources])
    seen = np.array([_occurrences(sources[0], group) for group in groups])
    under: dict[Context, list[int]] = {}
    for index, context in enumerate(contexts):
        for length in range(min(len(context), path.tree.max_depth + 1)):
            under.setdefault(context[len(context) - length :], []).append(index)
    errors = {}
    for node, own in under.items():
        totals = seen[:, own].sum(axis=1, keepdims=True)
        mean: Floats = np.full(laws[:, 0].shape, 1 / laws.shape[2])
        if totals.all():
            mean = np.einsum("gc,gca->ga", seen[:, own] / totals, laws[:, own])
        worst = np.abs(laws[:, own] - mean[:, None]).max(axis=(1, 2))
        errors[node] = float(group_norm(np.maximum(worst, _TINY), path.rule.distance_norm))
    return errors


def _occurrences(source: TreeModel, group: Corpus) -> Integers:
    """Of each context, before a symbol of the group's one sequence."""
    index, counts = {context: i for i, context in enumerate(source.contexts)}, np.zeros(len(source.contexts), np.int64)
    pending: list[tuple[Context, Integers]] = [((), np.arange(len(group)))]
    while pending:
        node, starts = pending.pop()
        if node in index:
            counts[index[node]] = len(starts)
        elif len(starts := starts[starts > 0] - 1):
            older = group.symbols[starts]
            pending += [((symbol, *node), starts[older == code]) for code, symbol in enumerate(group.alphabet)]
    return counts


def oracle_tree(errors: dict[Context, float], path: GroupPath, scale: float) -> Oracle:
    """The complete tree whose worst leaf has the least approximation error plus radius, within the path's depth.

    Each subtree is itself the best, as Remark 2 asks, and a tie goes to the smaller one. Radii are at most 1.
    """

    def best(node: Context) -> Oracle:
        row = path.tree.find(node)
        radius = 1.0 if row is None else group_norm(np.minimum(scale * path.radii[row], 1), path.rule.radius_norm)
        leaf = Oracle(errors.get(node, 0.0) + float(radius), frozenset([node]))
        if node not in errors or len(node) == path.tree.max_depth:
            return leaf
        below = [best((symbol, *node)) for symbol in path.tree.alphabet]
        split = Oracle(max(child.risk for child in below), leaf.nodes.union(*(child.nodes for child in below)))
        return split if split.risk < leaf.risk else leaf

    return best(())
