"""The lessons' trees: a recursion caught halfway, and an estimate marked against the truth."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing import palette
from vlmc_core.drawing.diagram import DiagramNode, NodeStyle, TreeDiagram
from vlmc_core.lessons.pruning import Trace
from vlmc_core.minimal.model import MinimalModel
from vlmc_core.trees.diagram import CONTEXT
from vlmc_core.trees.nodes import with_suffixes

FOUND = NodeStyle("found", palette.SHARED, 0.16, mark="✓")
MISSED = NodeStyle("missed: true, but not in the fit", palette.SPECIFIC, 0.1, border="dashed", width=1.8, mark="?")
EXTRA = NodeStyle("extra: in the fit, but not true", palette.SYMBOLS[4], 0.24, width=1.8, mark="+")

_LEAF = replace(CONTEXT, label="a context so far", opacity=0.24)
_CUT = NodeStyle("cut off", palette.LINE, border="dotted", mark="×")
_DECIDING = NodeStyle("just decided", palette.SPECIFIC, 0.26, width=2.6, mark="►")


def _diagram(alphabet: tuple[str, ...], nodes: Mapping[Context, DiagramNode], *captions: str) -> TreeDiagram:
    return TreeDiagram(alphabet, nodes, np.ones(len(alphabet)), captions=captions)


def trace_diagram(trace: Trace, steps: int) -> TreeDiagram:
    """Every node stays in the picture, even once it is cut, so that the eye can follow."""
    best = trace.best_after(steps)
    styles = dict.fromkeys(trace.cut_after(steps), _CUT) | dict.fromkeys(trace.leaves_after(steps), _LEAF)
    if steps:
        styles[trace.decisions[steps - 1].context] = _DECIDING
    notes = {context: f"{score:.1f}".replace("-", "−") for context, score in best.items()}
    nodes = {
        context: DiagramNode(style=styles.get(context, NodeStyle()), note="\u2002" + notes.get(context, "?"))
        for context in trace.leaf_scores
    }
    return _diagram(trace.counts.alphabet, nodes, "Number: the node's best score, alone or split")


def merged_diagram(model: MinimalModel, best: MinimalModel) -> TreeDiagram:
    """A class that was merged against BIC's advice is not one of synonyms."""
    caption = "Contexts with one class name (C1, C2…) share a law."
    if model.n_merges > best.n_merges:
        caption += " Some were merged by force."
    elif model.n_merges:
        caption += " They count as synonyms."
    return replace(model.diagram(), captions=(caption,))


def against_truth(alphabet: tuple[str, ...], true: Collection[Context], fitted: Collection[Context]) -> TreeDiagram:
    """Both trees overlaid."""
    styles = {context: FOUND if context in fitted else MISSED for context in true}
    styles |= {context: EXTRA for context in fitted if context not in true}
    nodes = {context: DiagramNode(style=styles.get(context, NodeStyle())) for context in with_suffixes(list(styles))}
    return _diagram(alphabet, nodes)
