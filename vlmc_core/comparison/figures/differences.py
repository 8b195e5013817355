"""The forest plot of differences, and one difference document by document."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.comparison.permutation import LEVEL
from vlmc_core.comparison.verdict import p_text
from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Chart, rows
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.drawing.marks import Line, Mark, Points, Rule, Stripe
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    from vlmc_core.comparison.differences import Difference, Differences

FOREST_ROWS = 12
_PASSES = {True: f"passes the test at {LEVEL:.0%}", False: "may be chance"}
_COLORS = {True: palette.SPECIFIC, False: palette.LINE}


def _label(table: Differences, row: Difference) -> str:
    names = table.transitions.units.corpora
    return shorten(table.label(row), 34) + (f" ({shorten(names[row.corpus], 14)})" if len(names) > 2 else "")


def _axis(table: Differences) -> str:
    names = [shorten(name, 12) for name in table.transitions.units.corpora]
    return f"{' − '.join(names) if len(names) == 2 else 'That corpus − the others'}, in percentage points"


def _forest(table: Differences, shown: Sequence[Difference]) -> Chart:
    marks: list[Mark] = [Rule("x", 0, width=1, dash="solid")]
    for passes, name in _PASSES.items():
        own = {rank: row for rank, row in enumerate(shown) if (row.p_value <= LEVEL) == passes}
        if not own:
            continue
        ends = [row.interval or (math.nan, math.nan) for row in own.values()]
        marks.append(
            Points(
                [100 * row.effect for row in own.values()],
                list(own),
                "square" if passes else "circle",
                size=10,
                hollow=not passes,
                x_intervals=[(100 * low, 100 * high) for low, high in ends],
                name=name,
                color=_COLORS[passes],
                hover=[f"{table.label(r)}, {p_text(r.p_value)}\n{100 * r.effect:.1f} points" for r in own.values()],
            )
        )
    reach = [0.0, *(100 * end for row in shown for end in (row.effect, *(row.interval or ())))]
    pad = 0.05 * (max(reach) - min(reach)) or 1.0
    x = Axis(_axis(table), limits=(min(reach) - pad, max(reach) + pad))
    y = rows([_label(table, row) for row in shown])
    return Chart(marks, x, y, height=388, zoom=False, inches=(6.5, 1.3 + 0.2 * max(len(shown), 4)))


def forest_chart(table: Differences, chosen: int = 0) -> Chart:
    """The page of rows that holds the chosen one, which is shaded."""
    place = chosen % FOREST_ROWS
    chart = _forest(table, table.rows[chosen - place : chosen - place + FOREST_ROWS])
    return replace(chart, marks=[Stripe("y", place - 0.5, place + 0.5, palette.ACCENT, 0.14), *chart.marks])


def draw_forest(table: Differences, format: str) -> bytes:
    """In print it stands alone, so it has more rows, their p-values and fuller titles."""
    shown = table.rows[: 2 * FOREST_ROWS]
    chart = _forest(table, shown)
    x = replace(chart.x, title=f"{chart.x.title}, with 95% interval")
    y = replace(chart.y, title="Context → next symbol", far_labels=[p_text(row.p_value) for row in shown])
    return draw_chart(replace(chart, x=x, y=y), format)


def dots_chart(table: Differences, row: Difference, slots: Sequence[int] = ()) -> Chart:
    """A strip for each corpus, of its documents that have the context."""
    units = table.transitions.units
    counts, totals = table.transitions.counts[:, row.transition], table.transitions.totals[:, row.transition]
    largest = 13 if max(units.sizes) <= 100 else 8
    marks: list[Mark] = []
    for index, overall in enumerate(row.probabilities):
        style = palette.corpus_style(slots[index] if slots else index)
        own = np.flatnonzero((units.corpus == index) & (totals > 0))
        jitter = (np.arange(len(own)) * 0.618 + 0.5) % 1 - 0.5  # steps of the golden ratio spread dots evenly
        marks.append(
            Points(
                100 * counts[own] / totals[own],
                index + 0.56 * jitter,
                style.shape,
                size=np.maximum(largest * np.sqrt(totals[own] / totals.max()), 4),
                opacity=0.65,
                color=style.color,
                hover=[f"{shorten(units.names[unit], 60)}: {counts[unit]:,} of {totals[unit]:,}" for unit in own],
            )
        )
        if overall is not None:
            marks.append(Line([100 * overall] * 2, [index - 0.42, index + 0.42], width=3, color=style.color))
    return Chart(
        marks,
        Axis(f"{shorten(table.label(row), 40)}, in % of the context's occurrences", grid=True),
        rows([shorten(name, 20) for name in units.corpora]),
        height=90 + max(150, 42 * len(units.corpora)),
        inches=(6.5, 0.8 + max(1.4, 0.42 * len(units.corpora))),
    )


def draw_dots(table: Differences, row: Difference, slots: Sequence[int], format: str) -> bytes:
    return draw_chart(dots_chart(table, row, slots), format)
