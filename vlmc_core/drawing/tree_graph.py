"""A diagram as a Graphviz graph. The root is on the right, so that a path spells its context in reading order."""

from __future__ import annotations

import os
import threading
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import graphviz
import numpy as np

from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing import palette
from vlmc_core.drawing.folding import Folding, fold
from vlmc_core.drawing.legend import READING, Key, legend_rows
from vlmc_core.errors import one_of
from vlmc_core.escape import for_dot
from vlmc_core.result import FIGURE_FORMATS
from vlmc_core.wording import compact, plural, shorten

if TYPE_CHECKING:
    from vlmc_core.drawing.diagram import LawBar, TreeDiagram

_BAR_WIDTH, _COUNT_WIDTH = 56, 29
_MOST_BARS = 10
_TABLE = '<table border="0" cellborder="0" cellspacing="0" cellpadding="{}">{}</table>'
_FILLER = '<td cellpadding="0"></td>' * 100
_graphviz_lock = threading.Lock()  # Graphviz keeps global state


def draw_tree(diagram: TreeDiagram, format: str, folding: Folding | None = None) -> bytes:
    graph = tree_graph(diagram, folding or fold(diagram))
    if format == "png":
        graph.attr(dpi="200", size="40,40")
    return render(graph.source, format)


def render(source: str, format: str) -> bytes:
    """Lay out DOT with the Graphviz that pygraphviz bundles."""
    import pygraphviz

    one_of("figure format", format, FIGURE_FORMATS)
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


def tree_graph(diagram: TreeDiagram, folding: Folding, *, bare: bool = False) -> graphviz.Graph:
    """A `bare` graph has no legend, title or background. Node k of `folding.shown` has the SVG id `node-k`."""
    graph = graphviz.Graph("tree")
    graph.attr(rankdir="RL", nodesep="0.06", ranksep="0.36", pad="0.1", splines="line", ordering="out")
    graph.attr(fontname=palette.FONT, fontcolor=palette.INK, bgcolor="transparent" if bare else palette.PAPER)
    graph.attr("node", shape="box", fontname=palette.FONT, fontsize="12", fontcolor=palette.INK)
    graph.attr("node", margin="0.06,0.01", height="0.24", width="0.3")
    graph.attr("edge", color=palette.LINE, tailport="w", headport="e")
    if not bare:
        graph.attr(label=_legend(diagram), labelloc="b", fontsize="10")
    ids = {context: f"node-{number}" for number, context in enumerate(folding.shown)}
    columns = _columns(diagram, folding)
    for context, children in folding.shown.items():
        style = diagram.nodes[context].style
        lit = _is_lit(diagram, context)
        graph.node(
            ids[context],
            _label(diagram, context, columns[len(context)]),
            id=ids[context],
            width=columns[len(context)].inches,
            style=f"rounded,filled,{style.border}",
            color=palette.INK if lit else style.color,
            fillcolor=palette.tint(style.color, max(style.opacity, 0.01)),
            penwidth=str(2.4 if lit else style.width),
        )
        for child in children:
            look = {"color": palette.INK, "penwidth": "2.4"} if _is_lit(diagram, child) else {}
            graph.edge(ids[context], ids[child], **look)
        if context in folding.hidden:
            more = ids[context].replace("node", "more")
            text = "… " + plural(folding.hidden[context], "more context")
            look = {"shape": "plaintext", "fontcolor": palette.MUTED, "fontsize": "10"}
            graph.node(more, text + r"\r", id=more, width=columns[len(context) + 1].inches, **look)
            graph.edge(ids[context], more, style="dotted")
    return graph


@dataclass
class _Column:
    """The widths, in points, that the nodes of one depth share. So bars line up, and no edge runs across a box."""

    heading: float = 0
    owners: float = 0
    note: float = 0
    bars: float = 0
    least: float = 0

    @property
    def inches(self) -> str:
        return f"{max(14 + self.heading + self.owners + self.bars + self.note, self.least) / 72:.2f}"


def _columns(diagram: TreeDiagram, folding: Folding) -> dict[int, _Column]:
    columns: dict[int, _Column] = defaultdict(_Column)
    for context in folding.shown:
        node, column = diagram.nodes[context], columns[len(context)]
        heading, name = _headings(diagram, context)
        column.heading = max(column.heading, _width(heading, 12), _width(name, 9))
        column.note = max(column.note, _width(node.note, 12))
        for bar in node.bars:
            column.owners = max(column.owners, 9 * len(bar.corpora))
            column.bars = max(column.bars, _BAR_WIDTH + 6 + _COUNT_WIDTH * (bar.count is not None))
        if context in folding.hidden:
            columns[len(context) + 1].least = 110
    return columns


def _width(text: str, size: float) -> float:
    """A generous guess. Graphviz widens any box that needs more."""
    return size * sum(1.0 if ord(mark) > 0x2E00 else 0.72 if mark.isupper() else 0.56 for mark in text)


def _headings(diagram: TreeDiagram, context: Context) -> tuple[str, str]:
    """The context, and the name of its oldest symbol: beside the root, and wherever the legend does not give it."""
    heading = f"{diagram.nodes[context].style.mark} {shorten(diagram.spelling.context(context), 32)}".strip()
    name = shorten(diagram.symbol_names.get(context[0], ""), 24) if context else ""
    if name and len(context) > 1:
        name = "" if any(diagram.alphabet[code] == context[0] for code in diagram.symbol_colors) else f"{name} → …"
    return heading, name


def _is_lit(diagram: TreeDiagram, context: Context) -> bool:
    return diagram.path is not None and diagram.path[len(diagram.path) - len(context) :] == context


def _text(text: str, size: float = 12, color: str = palette.INK) -> str:
    return f'<font point-size="{size}" color="{color}">{for_dot(text) or " "}</font>'


def _label(diagram: TreeDiagram, context: Context, column: _Column) -> str:
    node = diagram.nodes[context]
    title, name = _headings(diagram, context)
    heading = _text(title) + ("<br/>" + _text(name, 9, palette.MUTED) if name else "")
    bars = [_bar_cells(diagram, bar, column) for bar in node.bars[:_MOST_BARS]] or [""]
    span = f'rowspan="{len(bars)}"'
    note = f'<td {span} width="{column.note:.0f}"><b>{_text(node.note, 10)}</b></td>'
    wide = f'width="{column.heading + 2:.0f}" align="right"' if node.bars else ""
    bars[0] = f"<td {span} {wide}>{heading}</td>{bars[0]}{note if node.note or (node.bars and column.note) else ''}"
    return "<" + _TABLE.format(1, "".join(f"<tr>{cells}</tr>" for cells in bars)) + ">"


def _bar_cells(diagram: TreeDiagram, bar: LawBar, column: _Column) -> str:
    owners = "".join(_text(style.glyph, 10, style.color) for style in map(diagram.corpus_style, bar.corpora))
    cells = "".join(
        f'<td width="{width}" height="10" fixedsize="true" bgcolor="{color}"></td>'
        for width, color in _segments(diagram, bar)
    )
    sized = _TABLE.format(0, f"<tr>{cells}</tr>").replace(
        "<table", f'<table width="{_BAR_WIDTH}" height="10" fixedsize="true"'
    )
    count = ""
    if bar.count is not None:
        count = f'<td align="right" width="{_COUNT_WIDTH}">{_text(compact(bar.count), 9.5, palette.MUTED)}</td>'
    return f'<td align="right" width="{column.owners + 3}">{owners}</td><td>{sized}</td>{count}'


def _segments(diagram: TreeDiagram, bar: LawBar) -> Iterator[tuple[int, str]]:
    ends = np.round(np.cumsum(bar.probabilities[list(diagram.symbol_colors)]) * _BAR_WIDTH).astype(int)
    widths = np.diff(ends, prepend=0, append=_BAR_WIDTH).tolist()
    colors = (*diagram.symbol_colors.values(), palette.OTHER_SYMBOLS)
    return ((width, color) for width, color in zip(widths, colors, strict=True) if width > 0)


def _legend(diagram: TreeDiagram) -> str:
    lines = [[Key(diagram.title, palette.INK)]] if diagram.title else []
    for row in [*legend_rows(diagram), [Key(READING)]]:
        lines.append([])
        for key in row:
            if sum(len(other.text) + 5 for other in lines[-1]) + len(key.text) > 110 and lines[-1]:
                lines.append([])
            lines[-1].append(key)
    # Graphviz shares spare width among cells, so many empty ones at the end keep the keys together.
    rows = (_TABLE.format(2, f"<tr>{''.join(map(_key_cells, line))}{_FILLER}</tr>") for line in lines)
    return "<" + _TABLE.format(1, "".join(f'<tr><td align="left">{row}</td></tr>' for row in rows)) + ">"


def _key_cells(key: Key) -> str:
    if not key.fill:
        glyph = _text(key.glyph + " ", 10, key.color) if key.glyph else ""
        return f'<td align="left">{glyph}{_text(key.text + "  ", 10)}</td>'
    style = f' style="{key.border}"' if key.border in ("dashed", "dotted") else ""
    border = f' border="1" color="{key.color}"{style}' if key.border else ""
    mark = _text(key.glyph, 8) if key.glyph else ""
    swatch = f'<td width="18" height="14" fixedsize="true" cellpadding="0" bgcolor="{key.fill}"{border}>{mark}</td>'
    return f'{swatch}<td align="left">{_text(key.text + "  ", 10)}</td>'
