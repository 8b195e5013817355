"""The contexts that speak for each of two candidates, as a tree."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing.diagram import DiagramNode, NodeStyle, TreeDiagram
from vlmc_core.drawing.law_table import LawColumn
from vlmc_core.drawing.palette import corpus_style
from vlmc_core.report.parts import NodeNotes
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    from vlmc_core.attribution.reasons import Reasons

_CONTEXTS = (8, 4)  # for the first candidate, and for its rival
_CAPTION = "Each figure is the context's net share of all the evidence."


def reasons_diagram(reasons: Reasons, slots: Sequence[int]) -> TreeDiagram:
    """`slots` are those of the two candidates."""
    styles = [
        NodeStyle(f"speaks for {shorten(name, 30)}", style.color, 0.2, width=1.6, mark=style.glyph)
        for name, style in zip(reasons.names, map(corpus_style, slots), strict=True)
    ]
    weightiest: dict[Context, float] = {}
    for sign, most in zip((1, -1), _CONTEXTS, strict=True):
        weightiest.update(islice(((own, term) for own, term in reasons.by_context.items() if sign * term > 0), most))
    nodes = {context[start:]: DiagramNode() for context in weightiest for start in range(len(context), -1, -1)}
    for context, term in weightiest.items():
        nodes[context] = DiagramNode((), styles[term < 0], f"\u2002{abs(term) / reasons.weight:.1%}")
    gloss, weights = reasons.gloss, reasons.corpora[1].frequencies.astype(np.float64)
    return TreeDiagram(gloss.alphabet, nodes, weights, gloss.symbol_names, captions=(_CAPTION,))


def node_notes(reasons: Reasons, slots: Sequence[int], context: Context) -> NodeNotes:
    gloss, laws = reasons.gloss, []
    for index, (corpus, slot) in enumerate(zip(reasons.corpora, [None, *slots], strict=True)):
        counts = np.bincount(corpus.symbols[gloss.hits(index, context, None)], minlength=len(gloss.alphabet))
        laws.append(LawColumn.of_counts(corpus.name, counts, slot))
    if (leading := reasons.leading(context)) is None:
        return NodeNotes("Only its longer contexts are weighed.", laws)
    symbol, side = reasons.transitions[leading][-1], reasons.names[reasons.by_context[context] < 0]
    about = f"On balance it speaks for {side}, most of all by how often {gloss.without_text().then(context, symbol)}."
    return NodeNotes(about, laws, symbol)
