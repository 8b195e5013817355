"""The diagram of a tree."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.drawing import palette
from vlmc_core.drawing.diagram import DiagramNode, LawBar, NodeStyle, TreeDiagram
from vlmc_core.trees.nodes import with_suffixes

if TYPE_CHECKING:
    from vlmc_core.trees.model import TreeModel

CONTEXT = NodeStyle(color=palette.ACCENT, opacity=0.08)
LEFTOVERS = "A context that has longer ones under it shows only the occurrences that they leave over."


def tree_diagram(model: TreeModel) -> TreeDiagram:
    nodes = dict.fromkeys(with_suffixes(model.contexts), DiagramNode())
    for row, context in enumerate(model.contexts):
        count = None if model.counts is None else int(model.counts[row].sum())
        nodes[context] = DiagramNode((LawBar(model.probabilities[row], count),), CONTEXT)
    weights = (model.probabilities if model.counts is None else model.counts).sum(axis=0, dtype=np.float64)
    splits = {node[1:] for node in nodes if node}
    leftovers = model.counts is not None and not model.counts_overlap and not splits.isdisjoint(model.contexts)
    return TreeDiagram(model.alphabet, nodes, weights, model.symbol_names, captions=(LEFTOVERS,) * leftovers)


def contrasted_diagrams(models: list[TreeModel]) -> list[TreeDiagram]:
    """Trees on one alphabet that were fitted apart. A context that another of them lacks is marked."""
    common = set.intersection(*(set(model.contexts) for model in models))
    lone = NodeStyle("not in every tree", palette.SPECIFIC, 0.1, border="dotted", width=1.8, mark="*", urgent=True)
    diagrams = [tree_diagram(model) for model in models]
    weights = np.sum([diagram.symbol_weights for diagram in diagrams], axis=0)
    return [
        replace(diagram, symbol_weights=weights, title=model.name).with_styles(
            dict.fromkeys(set(model.contexts) - common, lone)
        )
        for model, diagram in zip(models, diagrams, strict=True)
    ]
