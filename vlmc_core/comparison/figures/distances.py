"""The matrix of distances between corpora, and the map of their documents."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Chart, columns, rows
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.drawing.marks import HeatMap, Mark, Points
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    from vlmc_core.comparison.distances import Distances
    from vlmc_core.comparison.document_map import DocumentMap


def distance_chart(distances: Distances) -> Chart:
    def text(first: int, second: int) -> str:
        points, chance = distances.points[first, second], distances.by_chance[first, second]
        return "" if first == second else f"{points:.1f}" + ("" if np.isnan(chance) else f"\n({chance:.1f})")

    names, count = [shorten(name, 20) for name in distances.corpora], len(distances.corpora)
    # Distances near chance stay pale, even when they are the largest.
    darkest = max(float(distances.points.max()), 4 * float(np.nan_to_num(distances.by_chance).mean()), 1e-9)
    labels = [[text(first, second) for second in range(count)] for first in range(count)]
    return Chart(
        [HeatMap(np.where(np.eye(count), np.nan, distances.points), (0, darkest), labels=labels)],
        columns(names, on_top=True),
        rows(names),
        height=min(80 + 70 * count, 440),
        zoom=False,
        inches=(2.6 + 0.42 * count, 1.7 + 0.42 * count),
    )


def draw_distances(distances: Distances, format: str) -> bytes:
    chart = distance_chart(distances)
    title = "Distance in percentage points\n(by chance)"
    return draw_chart(replace(chart, x=replace(chart.x, slanted=True), title=title), format)


def map_chart(atlas: DocumentMap) -> Chart:
    units = atlas.units
    marks: list[Mark] = []
    for index, name in enumerate(units.corpora):
        style = palette.corpus_style(atlas.slots[index] if atlas.slots else index)
        own = np.flatnonzero(units.corpus == index)
        marks.append(
            Points(
                atlas.positions[own, 0],
                atlas.positions[own, 1],
                style.shape,
                size=9 if len(units) <= 300 else 5,
                hollow=index % 2 == 1,  # hollow and filled stay apart in greyscale
                opacity=0.8,
                name=shorten(name, 24),
                color=style.color,
                hover=[f"{shorten(units.names[unit], 60)}, {units.lengths[unit]:,} symbols" for unit in own],
            )
        )
    x, y = (
        Axis(f"{name} axis ({share:.0%})", numbers="hidden", ticks=[0], grid=True)
        for name, share in zip(("First", "Second"), atlas.shares, strict=True)
    )
    return Chart(marks, x, y, same_scale=True, height=400)


def draw_map(atlas: DocumentMap, format: str) -> bytes:
    return draw_chart(map_chart(atlas), format)
