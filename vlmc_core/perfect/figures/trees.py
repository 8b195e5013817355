"""The top of a tree that is too large to draw whole, such as an unbounded one."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing.diagram import DiagramNode, LawBar, TreeDiagram
from vlmc_core.trees.diagram import CONTEXT

if TYPE_CHECKING:
    from vlmc_core.perfect.unbounded import UnboundedTree

Children = Callable[[Context], Sequence[Context]]


def top_of_tree(children: Children, most_leaves: int, most_depth: int) -> dict[Context, list[Context]]:
    """The nodes nearest to the root, each with those of its children that fit. The first children go first."""
    shown: dict[Context, list[Context]] = {(): []}
    waiting: deque[Context] = deque([()])
    n_leaves = 1
    while waiting:
        node = waiting.popleft()
        below = list(children(node))
        if not node:
            below = below[:most_leaves]
        if below and len(node) < most_depth and n_leaves + len(below) - 1 <= most_leaves:
            shown[node] = below
            shown.update({child: [] for child in below})
            n_leaves += len(below) - 1
            waiting.extend(below)
    return shown


def unbounded_children(model: UnboundedTree) -> Children:
    return lambda node: [] if model.context(node) else [(symbol, *node) for symbol in model.alphabet]


def unbounded_diagram(model: UnboundedTree) -> TreeDiagram:
    nodes = {}
    for node, below in top_of_tree(unbounded_children(model), max(16, len(model.alphabet)), 6).items():
        if (case := model.case_of(node)) is None:
            nodes[node] = DiagramNode(note="" if below else "…")
        else:
            nodes[node] = DiagramNode((LawBar(np.array(model.rule[case].probabilities)),), CONTEXT)
    weights = np.sum([case.probabilities for case in model.rule], axis=0)
    return TreeDiagram(model.alphabet, nodes, weights, captions=("… the tree goes on from here",))
