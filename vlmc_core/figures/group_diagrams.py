"""The diagrams of group trees."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.arrays import laws_of
from vlmc_core.figures import palette
from vlmc_core.figures.diagram import DiagramNode, LawBar, NodeStyle, TreeDiagram
from vlmc_core.figures.model_diagrams import CONTEXT

if TYPE_CHECKING:
    from vlmc_core.models.group import GroupModel

_FULL_SHADE = 0.05  # a smaller disagreement stays pale, even if it is the tree's largest
_IN_ONE_TREE = NodeStyle("in this tree only", palette.SPECIFIC, 0.26, width=2.4, mark="*", urgent=True)
_IN_BOTH = NodeStyle("in both trees", palette.SHARED, 0.12)


def group_diagram(model: GroupModel, *, shaded: bool = True) -> TreeDiagram:
    """Each bar is the law of all the groups pooled."""
    pooled = model.counts.sum(axis=1)
    nodes = {
        context: DiagramNode((LawBar(laws_of(counts), int(counts.sum())),), CONTEXT)
        for context, counts in zip(model.contexts, pooled, strict=True)
    }
    diagram = TreeDiagram(model.alphabet, nodes, pooled[0].astype(np.float64), model.symbol_names)
    if not shaded or len(model.groups) == 1:
        return diagram
    spread = dict(zip(model.contexts, model.disagreement.tolist(), strict=True))
    widest, disputed = max(*spread.values(), _FULL_SHADE), model.most_disputed
    styles = {
        context: NodeStyle(color=palette.SPECIFIC, opacity=0.02 + 0.55 * value / widest, urgent=context == disputed)
        for context, value in spread.items()
    }
    return diagram.with_styles(styles).with_notes(
        {context: f"±{100 * value:.1f}" for context, value in spread.items()},
        "Shade and ±: how much the groups disagree, in percentage points beyond sampling noise",
    )


def contrasted_group_diagrams(models: Sequence[GroupModel], titles: Sequence[str]) -> list[TreeDiagram]:
    """Two group trees on one alphabet, each with the nodes marked that the other lacks."""
    common = set.intersection(*(set(model.contexts) for model in models))
    diagrams = [group_diagram(model, shaded=False) for model in models]
    weights = np.sum([diagram.symbol_weights for diagram in diagrams], axis=0)
    return [
        replace(diagram, symbol_weights=weights, title=title).with_styles(
            {context: _IN_BOTH if context in common else _IN_ONE_TREE for context in diagram.nodes}
        )
        for diagram, title in zip(diagrams, titles, strict=True)
    ]
