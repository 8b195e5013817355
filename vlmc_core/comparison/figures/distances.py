"""The matrix of distances between corpora, and the map of their documents."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.arrays import Integers
from vlmc_core.drawing import palette
from vlmc_core.drawing.charts import page_chart, print_chart
from vlmc_core.escape import for_plotly, printable
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    import plotly.graph_objects as go
    from matplotlib.figure import Figure

    from vlmc_core.comparison.distances import Distances
    from vlmc_core.comparison.document_map import DocumentMap


def _cell_texts(distances: Distances, line_break: str) -> list[list[str]]:
    def text(first: int, second: int) -> str:
        points, chance = distances.points[first, second], distances.by_chance[first, second]
        return "" if first == second else f"{points:.1f}" + ("" if np.isnan(chance) else f"{line_break}({chance:.1f})")

    indices = range(len(distances.corpora))
    return [[text(first, second) for second in indices] for first in indices]


def distance_chart(distances: Distances) -> go.Figure:
    figure = page_chart(height=min(80 + 70 * len(distances.corpora), 440))
    figure.add_heatmap(
        z=np.where(np.eye(len(distances.corpora)), np.nan, distances.points),
        text=_cell_texts(distances, "<br>"),
        texttemplate="%{text}",
        textfont={"size": 14 if len(distances.corpora) < 7 else 10, "color": palette.INK},
        colorscale=[[0, "#e9f2f4"], [1, "#58aebd"]],  # pale enough for ink, in either theme
        zmin=0,
        zmax=_darkest(distances),
        xgap=2,
        ygap=2,
        showscale=False,
        hoverinfo="skip",
    )
    names = [for_plotly(shorten(name, 16)) for name in distances.corpora]
    axis = {"tickvals": list(range(len(names))), "ticktext": names, "showgrid": False, "zeroline": False}
    axis["fixedrange"] = True
    return figure.update_layout(xaxis={**axis, "side": "top"}, yaxis={**axis, "autorange": "reversed"})


def _darkest(distances: Distances) -> float:
    """Distances near chance stay pale, even when they are the largest."""
    return max(float(distances.points.max()), 4 * float(np.nan_to_num(distances.by_chance).mean()), 1e-9)


def draw_distances(distances: Distances, format: str) -> bytes:
    names = [printable(shorten(name, 20)) for name in distances.corpora]

    def paint(figure: Figure) -> None:
        axes, darkest = figure.subplots(), _darkest(distances)
        axes.pcolormesh(distances.points, cmap="Greys", vmin=0, vmax=2.2 * darkest, edgecolor=palette.PAPER)
        for row, texts in enumerate(_cell_texts(distances, "\n")):
            for column, text in enumerate(texts):
                axes.text(column + 0.5, row + 0.5, text or "–", ha="center", va="center", fontsize=8)
        centres = np.arange(len(names)) + 0.5
        axes.set_xticks(centres, names, rotation=35, ha="right", rotation_mode="anchor")
        axes.set_yticks(centres, names)
        axes.invert_yaxis()
        axes.tick_params(length=0)
        axes.spines[:].set_visible(False)
        figure.suptitle("Distance in percentage points (by chance)", fontsize=9)

    return print_chart(paint, format, inches=(2.6 + 0.42 * len(names), 1.7 + 0.42 * len(names)))


def _clouds(atlas: DocumentMap) -> Iterator[tuple[str, palette.CorpusStyle, Integers]]:
    for index, name in enumerate(atlas.units.corpora):
        style = palette.corpus_style(atlas.slots[index] if atlas.slots else index)
        yield shorten(name, 24), style, np.flatnonzero(atlas.units.corpus == index)


def _axis_titles(atlas: DocumentMap) -> list[str]:
    return [f"{name} axis ({share:.0%})" for name, share in zip(("First", "Second"), atlas.shares, strict=True)]


def map_chart(atlas: DocumentMap) -> go.Figure:
    x, y = _axis_titles(atlas)
    figure = page_chart(x=x, y=y, height=400)
    size = 9 if len(atlas.units) <= 300 else 5
    for name, style, own in _clouds(atlas):
        figure.add_scatter(
            x=atlas.positions[own, 0],
            y=atlas.positions[own, 1],
            text=[for_plotly(f"{shorten(atlas.units.names[u], 60)}, {atlas.units.lengths[u]:,} symbols") for u in own],
            hovertemplate="%{text}<extra></extra>",
            mode="markers",
            marker={"symbol": style.plotly_marker, "color": style.color, "size": size, "opacity": 0.8},
            name=for_plotly(name),
        )
    bare = {"showticklabels": False, "showgrid": False, "zeroline": True}
    return figure.update_layout(xaxis=bare, yaxis={**bare, "scaleanchor": "x"})


def draw_map(atlas: DocumentMap, format: str) -> bytes:
    def paint(figure: Figure) -> None:
        axes, size, handles, names = figure.subplots(), 26 if len(atlas.units) <= 300 else 9, [], []
        for index, (name, style, own) in enumerate(_clouds(atlas)):
            fill = style.color if index % 2 == 0 else "none"  # hollow and filled stay apart in greyscale
            x, y = atlas.positions[own].T
            handles.append(axes.scatter(x, y, size, marker=style.matplotlib_marker, fc=fill, ec=style.color, lw=0.9))
            names.append(printable(name))
        x_title, y_title = _axis_titles(atlas)
        axes.set(xlabel=x_title, ylabel=y_title, xticks=[], yticks=[])
        axes.set_aspect("equal", "datalim")
        figure.legend(handles, names, loc="outside right upper")

    return print_chart(paint, format)
