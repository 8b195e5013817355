"""A confusion matrix, for a page and for print. A cell's shade is its share of its row."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from vlmc_core.arrays import laws_of
from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Chart, columns, rows
from vlmc_core.drawing.marks import HeatMap
from vlmc_core.escape import for_html
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    from vlmc_core.attribution.result import Classification

_ROWS, _COLUMNS = "Comes from", "Assigned to"


def confusion_table(result: Classification, slots: Sequence[int]) -> str:
    styles = map(palette.corpus_style, slots)
    names = [
        f'<span style="color:{style.color}">{style.glyph}</span> {for_html(shorten(name, 24))}'
        for name, style in zip(result.corpora, styles, strict=True)
    ]
    rows = []
    for origin, (counts, shares) in enumerate(zip(result.confusion, laws_of(result.confusion), strict=True)):
        cells = "".join(
            f'<td style="text-align:center;padding:10px 4px;background:{palette.tint(palette.ACCENT, 0.6 * share)};'
            f'font-weight:{700 if column == origin else 400}">{count:,}</td>'
            for column, (count, share) in enumerate(zip(counts, shares, strict=True))
        )
        rows.append(f"<tr><th>{names[origin]}</th>{cells}</tr>")
    heads = "".join(f'<th style="text-align:center;padding:3px 4px">{name}</th>' for name in names)
    head = f"<tr><th><small>{_ROWS} ↓<br>{_COLUMNS} →</small></th>{heads}</tr>"
    table = f'<table class="vlmc-laws vlmc-confusion" style="min-width:{6.5 * (len(names) + 1)}em">'
    return f'<div class="vlmc-scroll">{table}<thead>{head}</thead><tbody>{"".join(rows)}</tbody></table></div>'


def confusion_chart(result: Classification) -> Chart:
    names, side = [shorten(name, 24) for name in result.corpora], min(2.6 + 0.45 * len(result.corpora), 16)
    counts = [[f"{count:,}" for count in row] for row in result.confusion]
    cells = HeatMap(laws_of(result.confusion), (0, 1), labels=counts)
    return Chart([cells], columns(names, _COLUMNS, slanted=True), rows(names, _ROWS), inches=(side + 0.6, side))
