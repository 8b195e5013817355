"""The dendrogram for print: a heat map of laws, the merges, the cut and the classes."""

from __future__ import annotations

from functools import partial
from itertools import groupby
from typing import TYPE_CHECKING

from vlmc_core.drawing import palette
from vlmc_core.drawing.for_print import print_figure
from vlmc_core.escape import printable
from vlmc_core.minimal.figures.layout import Layout, class_nodes, inversion_note, lay_out, percent
from vlmc_core.minimal.hierarchy import METHODS
from vlmc_core.wording import compact, plural, shorten

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from vlmc_core.minimal.model import MinimalModel

_PAGE_ROWS, _ROW_INCHES = 50, 0.17


def draw_dendrogram(model: MinimalModel, format: str, layout: Layout | None = None) -> bytes:
    """By default, folded to fit one page."""
    layout = layout or lay_out(model, _PAGE_ROWS)
    inches = (7.5, 1.5 + _ROW_INCHES * max(len(layout.rows), 4))
    return print_figure(partial(_paint, model, layout), format, inches=inches)


def _paint(model: MinimalModel, layout: Layout, figure: Figure) -> None:
    marked = any(row.mark for row in layout.rows)
    widths = [0.34 * len(layout.columns), 1.45 if marked else 1.0, 3.8]
    laws, classes, merges = figure.subplots(1, 3, width_ratios=widths, gridspec_kw={"wspace": 0})
    _paint_laws(laws, layout)
    _paint_classes(classes, layout, model, marked)
    _paint_merges(merges, layout, model)
    _paint_cuts(merges, layout, model)
    for axes in (laws, classes, merges):
        axes.set_ylim(len(layout.rows) - 0.5, -0.5)
    found = f"{plural(len(model.classes), 'class', 'classes')}, {plural(model.parameters, 'parameter')}"
    title = f"{shorten(model.name, 40)}: {found} ({METHODS[model.hierarchy.method].lower()})"
    figure.suptitle(printable(title), x=0.01, ha="left", fontsize=10)
    notes = ["Pasts read from left to right, oldest symbol first."]
    if any(row.size > 1 for row in layout.rows):
        notes.append("+3 means that the row hides 3 more pasts.")
    if any(join.distance < join.level for join in layout.joins):
        notes.append(f"\n{inversion_note(model)}")
    figure.supxlabel(" ".join(notes), x=0.01, ha="left", fontsize=7.5, color=palette.MUTED)


def _paint_laws(axes: Axes, layout: Layout) -> None:
    from matplotlib.patches import Rectangle

    for y, row in enumerate(layout.rows):
        for x, share in enumerate(row.law):
            axes.add_patch(Rectangle((x - 0.5, y - 0.5), 1, 1, fc=palette.tint(palette.ACCENT, 0.72 * share), ec="w"))
            axes.text(x, y, percent(share), ha="center", va="center", size=7)
    labels = [shorten(row.label, 28) + (f" +{row.size - 1:,}" if row.size > 1 else "") for row in layout.rows]
    axes.set_yticks(range(len(labels)), map(printable, labels), size=8)
    columns = [printable(shorten(column, 10)) for column in layout.columns]
    axes.set_xticks(range(len(columns)), columns, size=8, rotation=90 if max(map(len, columns)) > 4 else 0)
    axes.set(xlim=(-0.5, len(columns) - 0.5), xlabel="Next symbol, %")
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)


def _paint_classes(axes: Axes, layout: Layout, model: MinimalModel, marked: bool) -> None:
    from matplotlib.patches import Rectangle

    owner = class_nodes(layout, model)
    colors = layout.colors
    left = 2.0 if marked else 1.0
    counted = 0
    for node, run in groupby(range(len(layout.rows)), key=lambda y: owner[layout.rows[y].node]):
        ys = list(run)
        if node is not None:
            counted += 1
            fill = palette.tint(colors[node], 0.3)
            axes.add_patch(Rectangle((left + 0.05, ys[0] - 0.42), 0.9, len(ys) - 0.16, fc=fill, lw=0))
            axes.text(left + 0.5, (ys[0] + ys[-1]) / 2, f"C{counted}", ha="center", va="center", size=7.5)
            continue
        for y in ys:  # folded rows that hold several classes
            first, counted = counted + 1, counted + 1 + sum(step >= model.n_merges for step in layout.rows[y].inner)
            axes.text(left + 0.5, y, f"C{first}–{counted}", ha="center", va="center", size=7.5)
    for y, row in enumerate(layout.rows):
        axes.text(0.85, y, compact(row.seen), ha="right", va="center", size=7, color=palette.MUTED)
        axes.text(1.5, y, row.mark, ha="center", va="center", size=7.5)
    headings = ["Seen", "True", "Class"] if marked else ["Seen", "Class"]
    axes.set_xticks([index + 0.5 for index in range(len(headings))], headings, size=8)
    axes.set(xlim=(0, left + 1), yticks=[])
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)


def _paint_merges(axes: Axes, layout: Layout, model: MinimalModel) -> None:
    x, owner = layout.axis.share, class_nodes(layout, model)
    colors = layout.colors
    color = {node: palette.MUTED if top is None else colors[top] for node, top in owner.items()}
    ends = {row.node: (x(row.level), float(y)) for y, row in enumerate(layout.rows)}
    for y, row in enumerate(layout.rows):
        if row.size > 1:
            axes.fill([0, x(row.level), 0], [y - 0.36, y, y + 0.36], color=color[row.node], alpha=0.5, lw=0)
    for join in layout.joins:
        (x1, y1), (x2, y2), here = ends[join.upper], ends[join.lower], x(join.level)
        made = owner[join.node] is not None
        axes.plot(
            [x1, here, here, x2], [y1, y1, y2, y2], color=color[join.node], lw=1.6 if made else 0.8, clip_on=False
        )
        if join.distance < join.level:
            look = {"marker": "D", "markevery": [0], "ms": 3.5, "mfc": palette.PAPER, "ls": ":", "lw": 0.9}
            axes.plot([x(join.distance), here], [join.y, join.y], color=palette.INK, **look)  # type: ignore[arg-type]
        ends[join.node] = (here, join.y)
    ticks = layout.axis.ticks()
    axes.set_xticks([x(tick) for tick in ticks], [f"{tick:,g}" for tick in ticks], size=8)
    axes.set(xlim=(0, 1), yticks=[], xlabel="Distance (log-likelihood lost by merging, divided by ln n)")
    axes.spines["left"].set_visible(False)


def _paint_cuts(axes: Axes, layout: Layout, model: MinimalModel) -> None:
    def line(height: float, name: str, style: str, align: str) -> None:
        x = layout.axis.share(height)
        axes.axvline(x, color=palette.INK, lw=1.1, ls=style)
        axes.text(x, -0.6, f"{name} at {height:.4g}", ha=align, va="bottom", size=8)

    if model.cut == model.penalty:
        line(model.cut, "BIC cut", "--", "center")
    else:  # the two names face away from each other
        line(model.penalty, "BIC cut", ":", "right" if model.cut > model.penalty else "left")
        line(model.cut, " Cut", "--", "left" if model.cut > model.penalty else "right")
