"""Folds a tree until it fits the viewport, asks Graphviz where its boxes go, and gives those places as data."""

from __future__ import annotations

import json
import math
import os
import threading
from collections.abc import Mapping
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing import palette
from vlmc_core.drawing.folding import Folding, folding_of, most_important
from vlmc_core.drawing.node_boxes import (
    COLUMN_GAP,
    MAX_BARS,
    ROW_GAP,
    STUB_HEIGHT,
    Column,
    bar_colors,
    bar_widths,
    box_of,
    headings,
    legend_rows,
    shared_columns,
    stub_column,
)
from vlmc_core.wording import compact

if TYPE_CHECKING:
    from vlmc_core.drawing.diagram import TreeDiagram


# Runs the Graphviz that pygraphviz bundles.

_graphviz_lock = threading.Lock()  # Graphviz keeps global state


def render(source: str, format: str) -> bytes:
    import pygraphviz

    with _graphviz_lock:
        _load_fonts()
        graph = pygraphviz.AGraph(string=source)
        try:
            return graph.draw(format=format, prog="dot")
        finally:
            graph.close()


@cache
def _load_fonts() -> None:
    """The bundled Fontconfig complains on standard error of a newer system's settings, once and harmlessly."""
    import pygraphviz

    with suppress(OSError), Path(os.devnull).open("w") as nowhere:
        errors = os.dup(2)
        os.dup2(nowhere.fileno(), 2)
        try:
            pygraphviz.AGraph(string="graph { a }").draw(format="png", prog="dot")
        finally:
            os.dup2(errors, 2)
            os.close(errors)


# Tips of different depths can stand side by side, by how much only the layout tells. So these are tried in turn.
_ROWS_TO_TRY = (1.35, 1.15, 1.0, 0.85, 0.7)


class Viewport(NamedTuple):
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
    size: Viewport


def plan_within(
    diagram: TreeDiagram, viewport: Viewport, chosen: Mapping[Context, int] | None = None, focus: Context | None = None
) -> Plan:
    """What the user has `chosen` to unfold comes on top of what fits."""

    def fitting(rows: float) -> set[Context]:
        return most_important(
            diagram, width=viewport.width, height=viewport.height, rows=rows * viewport.height, focus=focus
        )

    for rows in (math.inf, *_ROWS_TO_TRY):
        if rows == math.inf and len(diagram.nodes) > viewport.height / 4:
            continue
        visible = fitting(rows)
        if rows == math.inf and len(visible) < len(diagram.nodes):
            continue
        plan = place(diagram, folding_of(diagram, visible, {}))
        if plan.size.height <= viewport.height:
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
        Viewport(rights[-1] - COLUMN_GAP, height),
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


# Placed trees as plain data, for a browser to paint. `tree_view/types.d.ts` declares the same.


class FrameSet:
    """Frames that hold each look and legend once, however many of them show it."""

    def __init__(self) -> None:
        self._parts: dict[str, int] = {}
        self._frames: list[dict[str, Any]] = []

    def add(self, diagram: TreeDiagram, plan: Plan, stop: float | None = None) -> None:
        """The plan may be that of a larger tree."""
        nodes = [
            [self._part(_look(diagram, context)), round(right), middle]
            for context, (right, middle) in plan.nodes.items()
            if context in diagram.nodes
        ]
        stubs = [
            [context, plan.folding.stub(context), round(right), middle]
            for context, (right, middle) in plan.stubs.items()
            if diagram.children.get(context)
        ]
        columns = [
            {**{part: round(width) for part, width in column._asdict().items()}, "width": round(column.width)}
            for _, column in sorted(plan.columns.items())
        ]
        legend = [[key._asdict() for key in row] for row in legend_rows(diagram, folded=bool(stubs))]
        self._frames.append(
            {
                "stop": stop,
                "nodes": nodes,
                "stubs": stubs,
                "columns": [self._part(column) for column in columns],
                "legend": self._part(legend),
                "colors": self._part(bar_colors(diagram)),
                "title": diagram.title,
                "width": round(plan.size.width),
                "height": plan.size.height,
            }
        )

    def to_json(self) -> str:
        return f'{{"parts":[{",".join(self._parts)}],"frames":{_json(self._frames)}}}'

    def _part(self, value: object) -> int:
        return self._parts.setdefault(_json(value), len(self._parts))


_json = json.JSONEncoder(separators=(",", ":"), ensure_ascii=False).encode


def _look(diagram: TreeDiagram, context: Context) -> dict[str, Any]:
    node, lit = diagram.nodes[context], diagram.is_lit(context)
    heading, name = headings(diagram, context)
    bars = [
        {
            "owners": [diagram.corpus_style(corpus)[:2] for corpus in bar.corpora],
            "widths": bar_widths(diagram, bar),
            "count": "" if bar.count is None else compact(bar.count),
        }
        for bar in node.bars[:MAX_BARS]
    ]
    return {
        "context": context,
        "label": diagram.spelling.context(context),
        "words": diagram.spelling.in_words(context) if diagram.symbol_names else "",
        "heading": heading,
        "name": name,
        "note": node.note.strip(),
        "bars": bars,
        "height": box_of(diagram, context)[1],
        "stroke": palette.INK if lit else node.style.color,
        "fill": palette.tint(node.style.color, node.style.opacity),
        "border": node.style.border,
        "weight": 2.4 if lit else node.style.width,
        "lit": lit,
    }
