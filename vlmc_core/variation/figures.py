"""The grid and the map of an overview."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.comparison.verdict import p_text
from vlmc_core.design.design import values
from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Chart, HeatMap, Mark, Points, columns, rows
from vlmc_core.similarity.figures import Colouring, colour_labels, in_ranges
from vlmc_core.similarity.leaves import MIXED
from vlmc_core.variation.wording import share_text
from vlmc_core.wording import capital, shorten

if TYPE_CHECKING:
    from vlmc_core.variation.result import Cell, Overview

GRID_KEY = (
    "A cell says how much of the differences between the texts a field explains, beyond what the other fields explain. "
    "It is coloured if that is more than chance would give. The shares of different rows do not add up."
)
MAP_KEY = "Texts that lie close together use the common patterns of this level at similar rates."


def cell_label(cell: Cell) -> list[str]:
    if cell.share is None:
        return ["no test"]
    return [share_text(cell.share), *([] if cell.adjusted_p is None else [p_text(cell.adjusted_p)])]


def grid_chart(result: Overview) -> Chart:
    grid = [result.row(plan) for plan in result.tested]
    shares = np.array([[cell.share if cell.found else np.nan for cell in row] for row in grid], float)
    labels = [["\n".join(cell_label(cell)) for cell in row] for row in grid]
    cells = HeatMap(shares, (0, float(np.nanmax(shares, initial=0.01))), labels=labels)
    across = columns([shorten(capital(each.label), 16) for each in result.columns], on_top=True)
    down = rows([f"{shorten(plan.name, 30)}\n{shorten(plan.among, 48)}" for plan in result.tested])
    return Chart([cells], across, down, inches=(3 + 1.1 * len(result.columns), 0.7 + 0.55 * len(grid)))


def colouring(result: Overview, field: str | None) -> Colouring:
    held: list[set[str]] = [set() for _ in result.point_names]
    own = values(result.corpus.documents, field) if field else [f"{result.point_noun}s"] * len(result.point)
    for point, value in zip(result.point.tolist(), own, strict=True):
        held[point].add(value)
    return colour_labels(in_ranges([MIXED if len(each) > 1 else min(each) for each in held]))


def map_chart(result: Overview, level: str, field: str | None = None, height: int = 400) -> Chart:
    """A click on a point gives its number. Outliers have a ring, and copies a square."""
    column = result.column(level)
    (at, shown), colours, names = column.atlas.plane, colouring(result, field), result.point_names
    marks: list[Mark] = []

    def points(own: list[int], **style: object) -> Points:
        return Points(at[own, 0], at[own, 1], hover=[names[each] for each in own], ids=own, **style)  # type: ignore[arg-type]

    greys_first = sorted(colours.styles.items(), key=lambda each: each[1].color != palette.OTHER_SYMBOLS)
    for label, (color, _, shape) in greys_first:
        own = [point for point, each in enumerate(colours.labels) if each == label]
        marks.append(points(own, shape=shape, size=7, opacity=0.85, color=color, name=shorten(label, 20) * bool(field)))
    copies = sorted({int(result.point[copy]) for copy in result.copies}) if result.point_noun == "document" else []
    for name, shape, own in (("outlier", "circle", list(result.outliers)), ("copy", "square", copies)):
        marks += [points(own, shape=shape, size=16, hollow=True, color=palette.MUTED, name=name)] * bool(own)
    foot = Axis(f"This map shows {shown:.0%} of the variation in {column.label}", numbers="hidden")
    return Chart(marks, foot, Axis(numbers="hidden", grid=False), height=height, inches=(6.5, 5))
