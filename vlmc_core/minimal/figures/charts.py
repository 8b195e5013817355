"""The figures of a minimal model: its tree coloured by class, its score, and the laws that a test compares."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Bars, Chart, Hatch, Line, Points, columns
from vlmc_core.drawing.diagram import DiagramNode, LawBar, NodeStyle, TreeDiagram
from vlmc_core.minimal.figures.layout import node_colors
from vlmc_core.trees.nodes import with_suffixes
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    from vlmc_core.minimal.model import MinimalClass, MinimalModel
    from vlmc_core.minimal.synonymy import SynonymTest


_CAPTION = "Contexts with one class name (C1, C2…) predict alike. A coloured class joins separate branches."


def class_diagram(model: MinimalModel, lit: MinimalClass | None = None) -> TreeDiagram:
    """The smallest tree that tells the classes apart: a branch that lies in one class is drawn as a leaf."""
    colors = node_colors(model.hierarchy)
    nodes = dict.fromkeys(with_suffixes([ending for group in model.classes for ending in group.endings]), DiagramNode())
    for group in model.classes:
        style = NodeStyle(width=3.0 if group is lit else 1.0, urgent=group is lit)
        if len(group.endings) > 1:
            width = 3.0 if group is lit else 1.6
            style = NodeStyle(color=colors[group.node], opacity=0.3, width=width, urgent=lit is None or group is lit)
        for ending, counts in group.endings.items():
            nodes[ending] = DiagramNode((LawBar(group.probabilities, int(counts.sum())),), style, group.name)
    weights = model.hierarchy.counts.sum(axis=0, dtype=float)
    return TreeDiagram(model.alphabet, nodes, weights, model.symbol_names, captions=(_CAPTION,))


# The score of a minimal model against its number of classes.


def score_chart(model: MinimalModel, height: int = 240) -> Chart:
    """Only the cuts that the user's choices allow.

    The ends of the curve score so badly that they would flatten its peak, so they may fall off the chart.
    """
    allowed, usual = model.hierarchy.allowed, model.recut()
    scores, n_classes = model.scores[allowed], len(model.states) - np.array(allowed)
    here, many = model.n_merges - allowed.start, len(allowed) > 60
    hover = [f"{count:,} classes: {score:,.1f}" for count, score in zip(n_classes, scores, strict=True)]
    curve = (
        Line(n_classes, scores, hover=hover) if many else Points(n_classes, scores, size=5, joined=True, hover=hover)
    )
    bic = usual.n_merges - allowed.start
    about = f"{n_classes[bic]:,} classes: {usual.score:,.1f}"
    chosen = Points([n_classes[bic]], [usual.score], "diamond", 9, name="BIC cut", hover=[about])
    ring = Points(
        [n_classes[here]],
        [scores[here]],
        size=17,
        hollow=True,
        name="This cut",
        color=palette.SPECIFIC,
        hover=[hover[here]],
    )
    best = max(scores.max(), usual.score)
    span = max(
        best
        - min(scores[n_classes <= max(5 * n_classes[bic], 30)][0], scores[here], scores[min(bic + 2, len(scores) - 1)]),
        1.0,
    )
    x = Axis("Classes", log=many, numbers="whole")
    y = Axis("BIC", limits=(best - 1.15 * span, best + 0.15 * span))
    return Chart([curve, chosen, ring], x, y, height=height, zoom=False)


# The laws of the pasts that a test compares, side by side.

_MAX_SYMBOLS = 12
_HATCHES: tuple[Hatch, ...] = ("", "/", ".", "x")


def synonym_chart(test: SynonymTest) -> Chart:
    laws, spelling = test.probabilities, test.describer.spelling
    interest = laws.max(axis=0) + (np.arange(laws.shape[1]) == test.gap.symbol)
    codes = np.sort(np.argsort(-interest, kind="stable")[:_MAX_SYMBOLS])
    labels, width = [shorten(spelling.sign(test.describer.alphabet[code]), 14) for code in codes], 0.8 / len(laws)
    bars = [
        Bars(
            np.arange(len(codes)) + (index + 0.5) * width - 0.4,
            law[codes],
            width,
            name=f"after {shorten(spelling.context(past), 30)} ({test.counts[index].sum():,} times)",
            color=palette.SYMBOLS[index],
            hatch=_HATCHES[index // 2],
            hover=[f"{label}: {chance:.1%}" for label, chance in zip(labels, law[codes], strict=True)],
        )
        for index, (past, law) in enumerate(zip(test.pasts, laws, strict=True))
    ]
    title = "Next symbol" if len(codes) == laws.shape[1] else f"The {len(codes)} likeliest next symbols"
    return Chart(bars, columns(labels, title), Axis("Share", numbers="percent"), height=280)
