"""A confusion matrix, for a page and for print. A cell's shade is its share of its row."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.arrays import laws_of
from vlmc_core.drawing import palette
from vlmc_core.escape import for_html, printable
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from vlmc_core.single.classification import Classification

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


def paint_confusion(figure: Figure, result: Classification) -> None:
    from matplotlib.colors import LinearSegmentedColormap

    axes, shares = figure.subplots(), laws_of(result.confusion)
    axes.imshow(shares, cmap=LinearSegmentedColormap.from_list("", [palette.PAPER, palette.ACCENT]), vmin=0, vmax=1)
    for (row, column), count in np.ndenumerate(result.confusion):
        color = palette.PAPER if shares[row, column] > 0.7 else palette.INK
        axes.text(column, row, f"{count:,}", ha="center", va="center", color=color)
    names = [printable(shorten(name, 24)) for name in result.corpora]
    axes.set_xticks(range(len(names)), names, rotation=30, ha="right")
    axes.set_yticks(range(len(names)), names)
    axes.set(xlabel=_COLUMNS, ylabel=_ROWS)
