"""The heat map of groups against contexts."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Chart, columns, rows
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.drawing.marks import HeatMap
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    from vlmc_core.group.likeness import Likeness

_COLORS = (palette.corpus_style(0).color, "#f4f4f2", palette.corpus_style(1).color)
_MOST_NAMES, _MOST_NUMBERS = 45, 20  # rows


def heat_map_chart(likeness: Likeness) -> Chart:
    n_groups, points = len(likeness.groups), likeness.points.round(1) + 0.0
    reach = max(float(np.quantile(np.abs(likeness.points), 0.97)), 1.0)  # a few rare cells must not wash out the rest
    hover = [
        [
            f"{group}\n{column}: {chance:.3f}, against {pooled:.3f} pooled"
            for column, chance, pooled in zip(likeness.columns, row, likeness.pooled, strict=True)
        ]
        for group, row in zip(likeness.groups, likeness.chances, strict=True)
    ]
    labels = [[f"{value:+.1f}" for value in row] for row in points] if n_groups <= _MOST_NUMBERS else []
    y = rows([shorten(group, 30) for group in likeness.groups], every=-(-n_groups // _MOST_NAMES))
    return Chart(
        [HeatMap(points, (-reach, reach), _COLORS, labels, hover, key="Points from\nthe pooled chance")],
        columns([shorten(name, 28) for name in likeness.columns], "Context → next symbol", slanted=True, on_top=True),
        y,
        height=170 + min(n_groups * 30, max(len(y.labels) * 15, 330)),
        inches=(8.5, 2.2 + 0.13 * len(y.labels)),
    )


def draw_heat_map(likeness: Likeness, format: str) -> bytes:
    return draw_chart(heat_map_chart(likeness), format)
