"""The context tree of a minimal model, coloured by class."""

from __future__ import annotations

from typing import TYPE_CHECKING

from vlmc_core.drawing.diagram import DiagramNode, LawBar, NodeStyle, TreeDiagram
from vlmc_core.minimal.figures.colors import node_colors
from vlmc_core.trees.nodes import with_suffixes

if TYPE_CHECKING:
    from vlmc_core.minimal.model import MinimalClass, MinimalModel

_CAPTION = "Contexts with one class name (C1, C2…) share a law. Coloured ones are synonyms that no tree can express."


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
