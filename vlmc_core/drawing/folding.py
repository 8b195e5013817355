"""Which part of a large tree to show."""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import TYPE_CHECKING, NamedTuple

from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing.node_boxes import COLUMN_GAP, ROW_GAP, STUB_HEIGHT, Column, box_of, stub_column, stub_text

if TYPE_CHECKING:
    from vlmc_core.drawing.diagram import TreeDiagram

MAX_NODES = 300
"""Graphviz lays out this many in a fraction of a second, and ten times as many in several seconds."""

_FEW_CHILDREN = 6  # open together, since a branch with some of them missing misleads
_URGENT_SHARE = 0.75  # of the rows, so that urgent nodes are seen among ordinary ones
_MAX_REFUSALS = 60


class Importance(NamedTuple):
    """Of a node with all that is under it. What matters most sorts first."""

    ordinary: bool  # holds no urgent node
    rarity: float  # minus its occurrences
    contexts: int


class Folding(NamedTuple):
    shown: dict[Context, list[Context]]  # each visible node's visible children, parents first
    hidden: dict[Context, int]  # how many contexts are out of view under a visible node

    def stub(self, context: Context) -> str:
        return stub_text(self.hidden[context], beside_others=bool(self.shown[context]))


def importance(diagram: TreeDiagram) -> dict[Context, Importance]:
    weight = {c: float(sum(1 if bar.count is None else bar.count for bar in n.bars)) for c, n in diagram.nodes.items()}
    urgent = {context: node.style.urgent for context, node in diagram.nodes.items()}
    below = {c: int(bool(node.bars) or not diagram.children[c]) for c, node in diagram.nodes.items()}
    for context in sorted(filter(None, diagram.nodes), key=len, reverse=True):
        weight[context[1:]] += weight[context]
        urgent[context[1:]] |= urgent[context]
        below[context[1:]] += below[context]
    return {c: Importance(not urgent[c], -weight[c], below[c]) for c in diagram.nodes}


def folding_of(diagram: TreeDiagram, visible: Collection[Context], chosen: Mapping[Context, int]) -> Folding:
    """`chosen` overrides `visible` with how many children to show of some nodes."""
    rank, order = diagram.importance, [Context()]
    shown: dict[Context, list[Context]] = {}
    hidden: dict[Context, int] = {}
    for context in order:
        children = diagram.children[context]
        wanted = {child for child in children if child in visible}
        if context in chosen:
            limit = min(chosen[context], max(2 * MAX_NODES - len(order), 0))
            wanted = set(heapq.nsmallest(limit, children, key=lambda child: (child not in visible, rank[child])))
        shown[context] = [child for child in children if child in wanted]
        order += shown[context]
        if len(wanted) < len(children):
            hidden[context] = sum(rank[child].contexts for child in children if child not in wanted)
    return Folding(shown, hidden)


def fold(diagram: TreeDiagram, budget: int = MAX_NODES) -> Folding:
    """About `budget` nodes, whatever room they take."""
    return folding_of(diagram, most_important(diagram, nodes=budget), {})


class _Filling:
    """The nodes shown so far, and the room that they take in columns by depth."""

    def __init__(self, diagram: TreeDiagram, width: float, height: float, nodes: float) -> None:
        self.diagram, self.width, self.height, self.nodes = diagram, width, height, nodes
        self.missing: dict[Context, int] = {}  # for each visible node, its children that are not
        self.columns: dict[int, Column] = defaultdict(Column)
        self.heights: dict[int, float] = defaultdict(float)
        self.rows = 0.0  # the height if no two tips stood side by side

    def add(self, contexts: Iterable[Context], rows: float | None) -> bool:
        """All of them, parents first, or none if they do not fit. Without `rows`, they need not fit."""
        missing, columns, heights, used = self.missing.copy(), self.columns.copy(), self.heights.copy(), self.rows
        stub = STUB_HEIGHT + ROW_GAP
        for context in contexts:
            if context in missing:
                continue
            depth, (column, height) = len(context), box_of(self.diagram, context)
            missing[context] = len(self.diagram.children[context])
            columns[depth] = columns[depth].holding(column)
            heights[depth] += height + ROW_GAP
            used += stub if missing[context] else height + ROW_GAP
            if missing[context]:
                under = stub_text(self.diagram.importance[context].contexts, beside_others=False)
                columns[depth + 1] = columns[depth + 1].holding(stub_column(under))
                heights[depth + 1] += stub
            if context:
                missing[context[1:]] -= 1
                if missing[context[1:]]:
                    columns[depth] = columns[depth].holding(stub_column("+000 more"))
                else:
                    heights[depth], used = heights[depth] - stub, used - stub
        if rows is not None and (
            used > max(rows, self.rows)
            or len(missing) > self.nodes
            or max(heights.values()) > max(self.height, *self.heights.values())
            or _width(columns) > max(self.width, _width(self.columns))
        ):
            return False
        self.missing, self.columns, self.heights, self.rows = missing, columns, heights, used
        return True


def _width(columns: Mapping[int, Column]) -> float:
    return sum(column.width + COLUMN_GAP for column in columns.values()) - COLUMN_GAP


def _path_to(context: Context) -> list[Context]:
    return [context[cut:] for cut in range(len(context), -1, -1)]


def most_important(
    diagram: TreeDiagram,
    *,
    width: float = math.inf,
    height: float = math.inf,
    rows: float = math.inf,
    nodes: float = MAX_NODES,
    focus: Context | None = None,
) -> set[Context]:
    """The nodes that fit: the paths to `focus` and to the lit node, featured, urgent and frequent nodes."""
    filling, rank = _Filling(diagram, width, height, nodes), diagram.importance
    for end in ((), focus, diagram.path):
        filling.add((context for context in _path_to(end or ()) if context in diagram.nodes), None)
    if len(diagram.nodes) <= nodes and filling.add(sorted(diagram.nodes, key=len), rows):
        return set(filling.missing)
    for context in filter(diagram.nodes.__contains__, diagram.featured):
        filling.add(_path_to(context), rows)
    urgent = [context for context, node in diagram.nodes.items() if node.style.urgent]
    for context in heapq.nsmallest(_MAX_REFUSALS, urgent, key=rank.__getitem__):
        filling.add(_path_to(context), _URGENT_SHARE * rows)

    queue: list[tuple[float, list[Context]]] = []

    def offer_children(context: Context) -> None:
        children = diagram.children[context]
        if len(children) > _FEW_CHILDREN or not context:
            for child in heapq.nsmallest(MAX_NODES, children, key=lambda child: rank[child].rarity):
                few = len(children) <= _FEW_CHILDREN
                heapq.heappush(queue, (-math.inf if few else rank[child].rarity, [child]))
        elif children:
            heapq.heappush(queue, (rank[context].rarity, children))

    offer_children(())
    refusals = 0
    while queue and refusals < _MAX_REFUSALS:
        _, contexts = heapq.heappop(queue)
        refusals += not filling.add(contexts, rows)
        for context in filter(filling.missing.__contains__, contexts):
            offer_children(context)
    return set(filling.missing)
