"""Folds a tree until it fits a room at full size, and asks Graphviz where its boxes go."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing.engine import render
from vlmc_core.drawing.folding import Folding, folding_of, most_important
from vlmc_core.drawing.node_boxes import COLUMN_GAP, ROW_GAP, STUB_HEIGHT, Column, box_of, shared_columns, stub_column

if TYPE_CHECKING:
    from vlmc_core.drawing.diagram import TreeDiagram

# Tips of different depths can stand side by side, by how much only the layout tells. So these are tried in turn.
_ROWS_TO_TRY = (1.35, 1.15, 1.0, 0.85, 0.7)


class Room(NamedTuple):
    width: float = math.inf
    height: float = math.inf


class Place(NamedTuple):
    right: float  # from the drawing's right edge, leftwards, so that the root keeps its place
    middle: float  # from the top


class Plan(NamedTuple):
    folding: Folding
    columns: dict[int, Column]
    nodes: dict[Context, Place]
    stubs: dict[Context, Place]  # by the node that they hang from
    size: Room


def plan_within(
    diagram: TreeDiagram, room: Room, chosen: Mapping[Context, int] | None = None, focus: Context | None = None
) -> Plan:
    """What the user has `chosen` to unfold comes on top of what fits."""

    def fitting(rows: float) -> set[Context]:
        return most_important(diagram, width=room.width, height=room.height, rows=rows * room.height, focus=focus)

    for rows in (math.inf, *_ROWS_TO_TRY):
        if rows == math.inf and len(diagram.nodes) > room.height / 4:
            continue
        visible = fitting(rows)
        if rows == math.inf and len(visible) < len(diagram.nodes):
            continue
        plan = place(diagram, folding_of(diagram, visible, {}))
        if plan.size.height <= room.height:
            break
    return place(diagram, folding_of(diagram, visible, chosen)) if chosen else plan


def columns_of(diagram: TreeDiagram, folding: Folding) -> dict[int, Column]:
    boxes = [(len(context), box_of(diagram, context)[0]) for context in folding.shown]
    return shared_columns([*boxes, *((len(c) + 1, stub_column(folding.stub(c))) for c in folding.hidden)])


def place(diagram: TreeDiagram, folding: Folding) -> Plan:
    boxes = [(0, box_of(diagram, ())[1])]  # each with its parent's number
    numbers, stubs = {Context(): 0}, {}
    for context, children in folding.shown.items():
        for child in children:
            numbers[child] = len(boxes)
            boxes.append((numbers[context], box_of(diagram, child)[1]))
        if context in folding.hidden:
            stubs[context] = len(boxes)
            boxes.append((numbers[context], STUB_HEIGHT))
    middles, height = _middles(tuple(boxes))
    columns = columns_of(diagram, folding)
    rights = [0.0]
    for depth in range(len(columns)):
        rights.append(rights[-1] + columns[depth].width + COLUMN_GAP)
    return Plan(
        folding,
        columns,
        {context: Place(rights[len(context)], middles[number]) for context, number in numbers.items()},
        {context: Place(rights[len(context) + 1], middles[number]) for context, number in stubs.items()},
        Room(rights[-1] - COLUMN_GAP, height),
    )


@lru_cache(maxsize=4096)
def _middles(boxes: tuple[tuple[int, float], ...]) -> tuple[list[float], float]:
    """Empty boxes lay out many times faster than labelled ones, and trees of one shape share the answer."""
    source = [f"graph {{ rankdir=RL ordering=out splines=none nodesep={ROW_GAP / 72:.4f}"]
    source.append('node [shape=box fixedsize=true label=""]')
    source += [f"{number} [height={height / 72:.4f}]" for number, (_, height) in enumerate(boxes)]
    source += [f"{parent} -- {number}" for number, (parent, _) in enumerate(boxes) if number]
    lines = [line.split() for line in render("\n".join([*source, "}"]), "plain").decode().splitlines()]
    height = 72 * float(lines[0][3])
    middles = {int(line[1]): round(height - 72 * float(line[3]), 1) for line in lines if line[0] == "node"}
    return [middles[number] for number in range(len(boxes))], round(height, 1)
