"""A diagram as a figure for print. The root is on the right, so that a path spells its context in reading order."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING

import graphviz

from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing import palette
from vlmc_core.drawing.folding import Folding
from vlmc_core.drawing.fonts import Fonts, fonts_for
from vlmc_core.drawing.node_boxes import (
    BAR_WIDTH,
    COLUMN_GAP,
    MAX_BARS,
    READING,
    SMALL_TYPE,
    TYPE,
    Column,
    Key,
    bar_colors,
    bar_widths,
    headings,
    legend_rows,
)
from vlmc_core.drawing.placing import Viewport, columns_of, plan_within, render
from vlmc_core.errors import one_of
from vlmc_core.escape import for_dot
from vlmc_core.result import FIGURE_FORMATS
from vlmc_core.wording import compact

if TYPE_CHECKING:
    from vlmc_core.drawing.diagram import LawBar, TreeDiagram

PAGE = Viewport(1000, 1300)
"""Across a landscape page, or down a portrait one, type stays above 6 points."""

_NARROWEST = 380  # of the legend
_TABLE = '<table border="0" cellborder="0" cellspacing="0" cellpadding="{}">{}</table>'
_FILLER = '<td cellpadding="0"></td>' * 100


def draw_tree(
    diagram: TreeDiagram, format: str, folding: Folding | None = None, *, millimetres: float | None = None
) -> bytes:
    """Without a `folding`, as much as fits a page. `millimetres` scales the figure down to that width."""
    one_of("figure format", format, FIGURE_FORMATS)
    graph = tree_graph(diagram, folding := folding or plan_within(diagram, PAGE).folding)
    if format != "svg" and (fonts := fonts_for(graph.source)) != Fonts():
        graph = tree_graph(diagram, folding, fonts)
    if millimetres is not None:
        graph.attr(size=f"{millimetres / 25.4:.3f},40", margin="0")
    elif format == "png":
        graph.attr(size="40,40")
    if format == "png":
        graph.attr(dpi="200" if millimetres is None else "600")
    return render(graph.source, format)


def smallest_type(diagram: TreeDiagram, folding: Folding, millimetres: float) -> float:
    """In points, roughly, when the figure is drawn at that width."""
    return SMALL_TYPE * min(millimetres / 25.4 * 72 / _width(columns_of(diagram, folding)), 1)


def _width(columns: dict[int, Column]) -> float:
    return max(sum(column.width + 8 + COLUMN_GAP for column in columns.values()), _NARROWEST)


def tree_graph(diagram: TreeDiagram, folding: Folding, fonts: Fonts | None = None) -> graphviz.Graph:
    """Node k of `folding.shown` has the SVG id `node-k`."""
    graph, fonts = graphviz.Graph("tree"), fonts or Fonts()
    font = ",".join([palette.FONT, *fonts.families])
    graph.attr(rankdir="RL", nodesep="0.05", ranksep=f"{COLUMN_GAP / 72}", pad="0.1", splines="line", ordering="out")
    graph.attr(fontname=font, fontcolor=palette.INK, bgcolor=palette.PAPER)
    graph.attr("node", shape="box", fontname=font, fontsize=str(TYPE), fontcolor=palette.INK)
    graph.attr("node", margin="0.04,0.01", height="0.24", width="0.3")
    graph.attr("edge", color=palette.LINE, tailport="w", headport="e")
    ids = {context: f"node-{number}" for number, context in enumerate(folding.shown)}
    columns = columns_of(diagram, folding)
    inches = {depth: f"{(column.width + 8) / 72:.2f}" for depth, column in columns.items()}
    graph.attr(label=_legend(diagram, folding, _width(columns), fonts.note), labelloc="b", fontsize=str(SMALL_TYPE))
    for context, children in folding.shown.items():
        style = diagram.nodes[context].style
        lit = diagram.is_lit(context)
        graph.node(
            ids[context],
            _label(diagram, context, columns[len(context)]),
            id=ids[context],
            width=inches[len(context)],
            style=f"rounded,filled,{style.border}",
            color=palette.INK if lit else style.color,
            fillcolor=palette.tint(style.color, max(style.opacity, 0.01)),
            penwidth=str(2.4 if lit else style.width),
        )
        for child in children:
            look = {"color": palette.INK, "penwidth": "2.4"} if diagram.is_lit(child) else {}
            graph.edge(ids[context], ids[child], **look)
        if context in folding.hidden:
            more = ids[context].replace("node", "more")
            look = {"shape": "plaintext", "fontcolor": palette.MUTED, "fontsize": str(SMALL_TYPE), "height": "0.2"}
            graph.node(more, folding.stub(context) + r"\r", id=more, width=inches[len(context) + 1], **look)
            graph.edge(ids[context], more, style="dotted")
    return graph


def _text(text: str, size: float = TYPE, color: str = palette.INK) -> str:
    return f'<font point-size="{size}" color="{color}">{for_dot(text) or " "}</font>'


def _label(diagram: TreeDiagram, context: Context, column: Column) -> str:
    node = diagram.nodes[context]
    heading, name = headings(diagram, context)
    rows = [_bar_cells(diagram, bar, column) for bar in node.bars[:MAX_BARS]] or [""]
    span = f'rowspan="{len(rows)}"'
    note = f'<td {span} width="{column.note:.0f}"><b>{_text(node.note, SMALL_TYPE)}</b></td>'
    wide = f'width="{column.heading + 2:.0f}" align="right"' if node.bars else ""
    rows[0] = f"<td {span} {wide}>{_text(heading)}</td>{rows[0]}"
    rows[0] += note if node.note or (node.bars and column.note) else ""
    table = _TABLE.format(1, "".join(f"<tr>{cells}</tr>" for cells in rows))
    if name:
        table = _TABLE.format(0, f"<tr><td>{table}</td></tr><tr><td>{_text(name, SMALL_TYPE, palette.MUTED)}</td></tr>")
    return f"<{table}>"


def _bar_cells(diagram: TreeDiagram, bar: LawBar, column: Column) -> str:
    owners = "".join(_text(style.glyph, SMALL_TYPE, style.color) for style in map(diagram.corpus_style, bar.corpora))
    cells = "".join(
        f'<td width="{width}" height="10" fixedsize="true" bgcolor="{color}"></td>'
        for width, color in zip(bar_widths(diagram, bar), bar_colors(diagram), strict=True)
        if width > 0
    )
    sized = _TABLE.format(0, f"<tr>{cells}</tr>").replace(
        "<table", f'<table width="{BAR_WIDTH}" height="10" fixedsize="true"'
    )
    count = ""
    if bar.count is not None:
        written = _text(compact(bar.count), SMALL_TYPE, palette.MUTED)
        count = f'<td align="right" width="{column.tally:.0f}">{written}</td>'
    return f'<td align="right" width="{column.owners:.0f}">{owners}</td><td>{sized}</td>{count}'


def _legend(diagram: TreeDiagram, folding: Folding, width: float, note: str) -> str:
    letters = int(width / 5.6)
    lines = [[Key(diagram.title, palette.INK)]] if diagram.title else []
    for row in [*legend_rows(diagram, folded=bool(folding.hidden)), [Key(READING)], *([[Key(note)]] if note else [])]:
        lines.append([])
        for key in (own._replace(text=part) for own in row for part in textwrap.wrap(own.text, letters) or [own.text]):
            if sum(len(other.text) + 5 for other in lines[-1]) + len(key.text) > letters and lines[-1]:
                lines.append([])
            lines[-1].append(key)
    # Graphviz shares spare width among cells, so many empty ones at the end keep the keys together.
    rows = (_TABLE.format(2, f"<tr>{''.join(map(_key_cells, line))}{_FILLER}</tr>") for line in lines)
    return "<" + _TABLE.format(1, "".join(f'<tr><td align="left">{row}</td></tr>' for row in rows)) + ">"


def _key_cells(key: Key) -> str:
    if not key.fill:
        glyph = _text(key.glyph + " ", SMALL_TYPE, key.color) if key.glyph else ""
        return f'<td align="left">{glyph}{_text(key.text + "  ", SMALL_TYPE)}</td>'
    style = f' style="{key.border}"' if key.border in ("dashed", "dotted") else ""
    border = f' border="1" color="{key.color}"{style}' if key.border else ""
    mark = _text(key.glyph, 8) if key.glyph else ""
    swatch = f'<td width="18" height="14" fixedsize="true" cellpadding="0" bgcolor="{key.fill}"{border}>{mark}</td>'
    return f'{swatch}<td align="left">{_text(key.text + "  ", SMALL_TYPE)}</td>'
