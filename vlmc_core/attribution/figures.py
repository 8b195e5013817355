"""The figures of an attribution."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.arrays import Integers, laws_of
from vlmc_core.attribution.verdicts import Verdicts, ratio_text
from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Chart, Dash, HeatMap, Line, Mark, Points, Rule, Stripe, columns, rows
from vlmc_core.drawing.diagram import DiagramNode, NodeStyle, TreeDiagram
from vlmc_core.drawing.law_table import LawColumn
from vlmc_core.drawing.palette import corpus_style
from vlmc_core.escape import for_html
from vlmc_core.report.page import NodeNotes
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    from vlmc_core.attribution.reasons import Reasons
    from vlmc_core.attribution.result import Classification
    from vlmc_core.attribution.rolling import Rolling
    from vlmc_core.attribution.support import Support


MAX_TEXTS = 40
MAX_CONFUSED = 8
"""With more corpora than this, a list of the commonest mistakes takes the place of the confusion matrix."""

_MAX_COLOURED, _MAX_RIVALS, _MAX_BARS, _MAX_DRAWN = 6, 30, 16, 50


def verdicts_chart(verdicts: Verdicts, color_indices: Sequence[int]) -> Chart:
    """The first texts' ratios, each beside its answer. Of many candidates, only each text's best has a colour."""
    ratios, best = verdicts.log10_ratios[:MAX_TEXTS], verdicts.weighed.best[:MAX_TEXTS]
    named, needed = np.array(verdicts.resembles[:MAX_TEXTS]), verdicts.weighed.needed[:MAX_TEXTS]
    coloured = (best[:, None] == np.arange(ratios.shape[1])) | (ratios.shape[1] <= _MAX_COLOURED)

    def hover(at: Integers, own: Integers) -> list[str]:
        return [f"{verdicts.corpora[k]}: {ratio_text(ratios[row, k])}" for row, k in zip(at, own, strict=True)]

    marks: list[Mark] = [Rule("x", 0)]
    at, own = np.nonzero(~coloured & (np.argsort(np.argsort(-ratios)) < _MAX_RIVALS))
    if len(at):
        marks.append(
            Points(ratios[at, own], at, size=5, name="other candidates", color=palette.LINE, hover=hover(at, own))
        )
    if len(at := np.flatnonzero(np.isfinite(needed))):
        marks.append(Points(needed[at], at, "tick", 14, name="ratio needed to name an author", color=palette.MUTED))
    shown = np.flatnonzero(coloured.any(axis=0)).tolist()
    for candidate in shown:
        (color, _, shape), name = corpus_style(color_indices[candidate]), verdicts.corpora[candidate]
        marks += [Points([], [], shape, name=shorten(name, 24), color=color)] * (len(shown) <= _MAX_COLOURED)
        for filled in (False, True):
            at = np.flatnonzero(coloured[:, candidate] & ((named == name) == filled))
            about = hover(at, np.full(len(at), candidate))
            marks.append(Points(ratios[at, candidate], at, shape, 8 + 4 * filled, not filled, color=color, hover=about))
    low, high = min(ratios.min(), -1), max(ratios.max(), needed[np.isfinite(needed)].max(initial=1))
    ticks = range(math.ceil(low), math.floor(high) + 1)
    limits, labels = (float(low) - 0.2, float(high) + 0.2), [ratio_text(tick) for tick in ticks]
    across = Axis(
        "Likelihood ratio (above 1 speaks for the candidate)", limits=limits, ticks=ticks, labels=labels, grid=True
    )
    names = rows([shorten(name, 24) for name in verdicts.names[:MAX_TEXTS]])
    down = replace(names, far_labels=[shorten(answer, 24) for answer in verdicts.answers[:MAX_TEXTS]])
    return Chart(
        marks,
        across,
        down,
        height=125 + min(22 * len(best), max(150, 14 * len(best))),
        inches=(7.5, 1.6 + 0.25 * len(best)),
        zoom=False,
    )


def support_chart(support: Support) -> Chart:
    """The transitions that weigh most."""
    heaviest = support.to_frame().head(_MAX_BARS)
    weights, name = heaviest["weight, log10"].to_numpy(), shorten(support.name, 24)
    marks: list[Mark] = [Rule("x", 0)]
    for at, side, color in ((weights > 0, "for", palette.SHARED), (weights <= 0, "against", palette.SPECIFIC)):
        marks.append(Points(weights[at], np.flatnonzero(at), name=f"{side} {name}", color=color))
    names = rows([shorten(each, 24) for each in heaviest["construction"]])
    return Chart(
        marks, Axis("Weight, in log10 of the ratio", grid=True), names, inches=(6.5, 1.6 + 0.25 * len(weights))
    )


# A confusion matrix, for a page and for print. A cell's shade is its share of its row.

_ROWS, _COLUMNS = "Written by", "Nearest to"


def confusion_table(result: Classification, color_indices: Sequence[int]) -> str:
    styles = map(palette.corpus_style, color_indices)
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
    """Of very many corpora, it shows only how many of each one's texts went right."""
    if len(result.corpora) > _MAX_DRAWN:
        shares = np.sort(np.diag(laws_of(result.confusion)))[::-1]
        along = Axis("Candidates, from the best recognised", numbers="whole")
        own = Axis("Texts that are nearest to their author", limits=(-0.03, 1.03), numbers="percent")
        return Chart([Line(np.arange(1, len(shares) + 1), shares)], along, own)
    names, side = [shorten(name, 24) for name in result.corpora], min(2.6 + 0.45 * len(result.corpora), 16)
    counts = [[f"{count:,}" for count in row] for row in result.confusion]
    cells = HeatMap(laws_of(result.confusion), (0, 1), labels=counts)
    return Chart([cells], columns(names, _COLUMNS, slanted=True), rows(names, _ROWS), inches=(side + 0.6, side))


# The contexts that speak for each of two candidates, as a tree.

_CONTEXTS = (8, 4)  # for the first candidate, and for its rival
_CAPTION = "Each figure is the context's net share of all the evidence."


def reasons_diagram(reasons: Reasons, color_indices: Sequence[int]) -> TreeDiagram:
    """`color_indices` are those of the two candidates."""
    styles = [
        NodeStyle(f"speaks for {shorten(name, 30)}", style.color, 0.2, width=1.6, mark=style.glyph)
        for name, style in zip(reasons.names, map(corpus_style, color_indices), strict=True)
    ]
    weightiest: dict[Context, float] = {}
    for sign, limit in zip((1, -1), _CONTEXTS, strict=True):
        weightiest.update(islice(((own, term) for own, term in reasons.by_context.items() if sign * term > 0), limit))
    nodes = {context[start:]: DiagramNode() for context in weightiest for start in range(len(context), -1, -1)}
    for context, term in weightiest.items():
        nodes[context] = DiagramNode((), styles[term < 0], f"\u2002{abs(term) / reasons.weight:.1%}")
    describer, weights = reasons.describer, reasons.corpora[1].frequencies.astype(np.float64)
    return TreeDiagram(describer.alphabet, nodes, weights, describer.symbol_names, captions=(_CAPTION,))


def node_notes(reasons: Reasons, color_indices: Sequence[int], context: Context) -> NodeNotes:
    describer, laws = reasons.describer, []
    for index, (corpus, color_index) in enumerate(zip(reasons.corpora, [None, *color_indices], strict=True)):
        counts = np.bincount(corpus.symbols[describer.hits(index, context, None)], minlength=len(describer.alphabet))
        laws.append(LawColumn.of_counts(corpus.name, counts, color_index))
    if (leading := reasons.leading(context)) is None:
        return NodeNotes("Only its longer contexts are weighed.", laws)
    symbol, side = reasons.transitions[leading][-1], reasons.names[reasons.by_context[context] < 0]
    about = (
        f"On balance it speaks for {side}, most of all by how often {describer.without_text().then(context, symbol)}."
    )
    return NodeNotes(about, laws, symbol)


# Each candidate's similarity along a text.

_MAX_LINES = 5
_DASHES: tuple[Dash, ...] = ("solid", "dash", "dot")


def leaders(rolling: Rolling) -> list[int]:
    """The candidates that are most often the nearest, and at least two."""
    wins = np.bincount(rolling.closest, minlength=len(rolling.corpora))
    ranked = np.lexsort((-rolling.similarity.mean(axis=0), -wins))
    return ranked[: np.clip(np.count_nonzero(wins), 2, _MAX_LINES)].tolist()


def rolling_chart(rolling: Rolling, color_indices: Sequence[int]) -> Chart:
    middles = (rolling.edges[:-1] + rolling.edges[1:]) / 2
    marks: list[Mark] = [
        Stripe("x", first, end, corpus_style(color_indices[own]).color, 0.25 if clear else 0.08)
        for first, end, own, clear in rolling.stretches
        if own is not None
    ]
    for rank, own in enumerate(leaders(rolling)):
        name, color = shorten(rolling.corpora[own], 30), corpus_style(color_indices[own]).color
        dash = _DASHES[rank % len(_DASHES)]
        marks.append(Line(middles, rolling.similarity[:, own], dash=dash, name=name, color=color))
    along = Axis("Position, in symbols", limits=(0, int(rolling.edges[-1])))
    return Chart(marks, along, Axis("Similarity"), inches=(8, 3))
