"""The heat map of groups against contexts."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.drawing import palette
from vlmc_core.drawing.charts import page_chart, print_chart
from vlmc_core.escape import for_plotly, printable
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    import plotly.graph_objects as go
    from matplotlib.figure import Figure

    from vlmc_core.group.likeness import Likeness

_BELOW, _ABOVE = palette.corpus_style(0).color, palette.corpus_style(1).color
_KEY, _COLUMNS = "Points from<br>the pooled chance", "Context → next symbol"
_MOST_NAMES, _MOST_NUMBERS = 45, 20  # rows


def _reach(likeness: Likeness) -> float:
    """A few rare cells must not wash out the rest."""
    return max(float(np.quantile(np.abs(likeness.points), 0.97)), 1.0)


def _named_rows(likeness: Likeness) -> range:
    return range(0, len(likeness.groups), -(-len(likeness.groups) // _MOST_NAMES))


def heat_map_chart(likeness: Likeness) -> go.Figure:
    n_groups, reach, named = len(likeness.groups), _reach(likeness), _named_rows(likeness)
    figure = page_chart(x=_COLUMNS, height=170 + min(n_groups * 30, max(len(named) * 15, 330)))
    about = [
        [
            f"{for_plotly(group)}<br>{for_plotly(column)}: {chance:.3f}, against {pooled:.3f} pooled"
            for column, chance, pooled in zip(likeness.columns, row, likeness.pooled, strict=True)
        ]
        for group, row in zip(likeness.groups, likeness.chances, strict=True)
    ]
    figure.add_heatmap(
        z=likeness.points.round(1) + 0.0,
        zmin=-reach,
        zmax=reach,
        colorscale=[[0, _BELOW], [0.5, "#f4f4f2"], [1, _ABOVE]],
        colorbar={"title": _KEY, "thickness": 12},
        hovertext=about,
        hoverinfo="text",
        texttemplate="%{z:+.1f}" if n_groups <= _MOST_NUMBERS else "",
        textfont={"color": palette.INK, "size": 11},
        xgap=1,
        ygap=int(n_groups <= _MOST_NAMES),
    )
    columns = [for_plotly(shorten(column, 28)) for column in likeness.columns]
    figure.update_xaxes(tickvals=list(range(len(columns))), ticktext=columns, tickangle=-40, side="top", zeroline=False)
    names = [for_plotly(shorten(likeness.groups[row], 30)) for row in named]
    figure.update_yaxes(tickvals=list(named), ticktext=names, autorange="reversed", showgrid=False, zeroline=False)
    return figure


def draw_heat_map(likeness: Likeness, format: str) -> bytes:
    from matplotlib.colors import LinearSegmentedColormap

    reach, named = _reach(likeness), _named_rows(likeness)

    def paint(figure: Figure) -> None:
        axes = figure.subplots()
        colors = LinearSegmentedColormap.from_list("points", [_BELOW, palette.PAPER, _ABOVE])
        image = axes.imshow(likeness.points, colors, aspect="auto", interpolation="nearest", vmin=-reach, vmax=reach)
        if len(likeness.groups) <= _MOST_NUMBERS:
            for (row, column), points in np.ndenumerate(likeness.points):
                axes.text(column, row, f"{round(points, 1) + 0.0:+.1f}", ha="center", va="center", size=5.5)
        columns = [printable(shorten(column, 28)) for column in likeness.columns]
        axes.set_xticks(range(len(columns)), columns, rotation=50, ha="right", rotation_mode="anchor", size=7)
        axes.set_yticks(named, [printable(shorten(likeness.groups[row], 30)) for row in named], size=7)
        axes.set_xlabel(_COLUMNS)
        figure.colorbar(image, label=_KEY.replace("<br>", " "), extend="both", fraction=0.03)

    return print_chart(paint, format, inches=(8.5, 2.2 + 0.13 * len(named)))
