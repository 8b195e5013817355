"""Placed trees as plain data, for a browser to paint. `tree_view_types.d.ts` declares the same."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing import palette
from vlmc_core.drawing.legend import legend_rows
from vlmc_core.drawing.node_boxes import MOST_BARS, bar_colors, bar_widths, box_of, headings
from vlmc_core.wording import compact

if TYPE_CHECKING:
    from vlmc_core.drawing.diagram import TreeDiagram
    from vlmc_core.drawing.placing import Plan


class Film:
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
        for bar in node.bars[:MOST_BARS]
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
