"""Which part of a large tree to show."""

from __future__ import annotations

import heapq
from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from vlmc_core.corpus.alphabet import Context

if TYPE_CHECKING:
    from vlmc_core.drawing.diagram import TreeDiagram

MOST_NODES = 300
"""Graphviz lays out this many in a fraction of a second, and ten times as many in several seconds."""

CHILDREN_AT_ONCE = 12


class Folding(NamedTuple):
    shown: dict[Context, list[Context]]  # each visible node's visible children
    hidden: dict[Context, int]  # how many contexts are out of view under a visible node


def fold(diagram: TreeDiagram, budget: int = MOST_NODES, chosen: Mapping[Context, int] | None = None) -> Folding:
    """Show about `budget` nodes: the lit path first, then urgent nodes, then the most frequent.

    `chosen` overrides that with how many children to show of some nodes. It adds to the budget.
    """
    chosen = chosen or {}
    rank, contexts_below = _ranks(diagram)
    fits = len(diagram.nodes) <= budget
    shown: dict[Context, list[Context]] = {(): []}
    queue: list[tuple[tuple[bool, bool, float], Context]] = [(rank[()], ())]
    room = budget - 1
    while queue:
        (off_path, _, _), context = heapq.heappop(queue)
        children = diagram.children[context]
        wanted = len(children) if fits else min(len(children), max(CHILDREN_AT_ONCE, budget // 8))
        if wanted <= room or not context or not off_path:
            room -= wanted
        else:
            wanted = min(wanted, 3) if room > 0 and _holds_urgent(rank[context]) else 0
            room -= wanted
        wanted = min(chosen.get(context, wanted), max(2 * MOST_NODES - len(shown), 0))
        visible = set(heapq.nsmallest(wanted, children, key=rank.__getitem__))
        shown[context] = [child for child in children if child in visible]
        for child in shown[context]:
            shown[child] = []
            heapq.heappush(queue, (rank[child], child))
    hidden = {
        context: sum(contexts_below[child] for child in diagram.children[context] if child not in shown)
        for context in shown
    }
    return Folding(shown, {context: count for context, count in hidden.items() if count})


def _holds_urgent(rank: tuple[bool, bool, float]) -> bool:
    return not rank[1]


def _ranks(diagram: TreeDiagram) -> tuple[dict[Context, tuple[bool, bool, float]], dict[Context, int]]:
    """For each node, a key that sorts what matters most first, and the number of contexts at or under it."""
    weight = {c: float(sum(1 if bar.count is None else bar.count for bar in n.bars)) for c, n in diagram.nodes.items()}
    urgent = {context: node.style.urgent for context, node in diagram.nodes.items()}
    below = {c: int(bool(node.bars) or not diagram.children[c]) for c, node in diagram.nodes.items()}
    for context in sorted(filter(None, diagram.nodes), key=len, reverse=True):
        weight[context[1:]] += weight[context]
        urgent[context[1:]] |= urgent[context]
        below[context[1:]] += below[context]
    lit = {diagram.path[cut:] for cut in range(len(diagram.path))} if diagram.path else set()
    return {c: (c not in lit, not urgent[c], -weight[c]) for c in diagram.nodes}, below
