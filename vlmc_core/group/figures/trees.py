"""The diagrams of group trees."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.arrays import laws_of
from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing import palette
from vlmc_core.drawing.diagram import DiagramNode, LawBar, NodeStyle, TreeDiagram
from vlmc_core.trees.diagram import CONTEXT
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    from vlmc_core.group.dynamic_programming import Policy
    from vlmc_core.group.model import GroupModel

_FULL_SHADE = 0.04  # a smaller disagreement stays pale, even if it is the tree's largest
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
    passed, disputed = {gap.context for gap in model.gaps}, model.most_disputed
    firm = model.disagreement * [context in passed for context in model.contexts]
    colours = (palette.LINE, palette.SPECIFIC)
    styles = {
        context: NodeStyle(color=colours[context in passed], opacity=0.02 + 0.55 * shade, urgent=context == disputed)
        for context, shade in zip(model.contexts, (firm / max(firm.max(), _FULL_SHADE)).tolist(), strict=True)
    }
    return diagram.with_styles(styles).with_notes(
        {
            context: f"\u00a0±{100 * value:.1f}"
            for context, value in zip(model.contexts, model.disagreement, strict=True)
        },
        "±: how much the groups' probabilities vary, in percentage points"
        + ". Orange: the test finds a difference" * bool(passed),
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


def effect_diagram(model: GroupModel, contexts: Sequence[Context]) -> TreeDiagram:
    """With the nodes marked that an effect's two pasts end in."""
    looks = (palette.corpus_style(0), palette.corpus_style(1))
    labels = ("context of the first past", "context of the second past")
    if contexts[0] == contexts[1]:
        labels = ("context of both pasts",) * 2
    styles = {
        context: NodeStyle(label, look.color, 0.25, width=2.2, mark=look.glyph, urgent=True)
        for context, label, look in zip(contexts, labels, looks, strict=True)
    }
    return group_diagram(model, shaded=False).with_styles(styles)


def policy_diagram(policy: Policy) -> TreeDiagram:
    """The best action and the value of each history, with the law of the next state under that action."""
    nodes = dict.fromkeys([(), *policy.histories], DiagramNode())
    for history in policy.lasting:
        row = policy.index[history]
        best = int(policy.best[row])
        look = palette.corpus_style(best)
        border = "dashed" if history in policy.added else "solid"
        style = NodeStyle(color=look.color, opacity=0.2, border=border, width=1.4, mark=look.glyph)
        value = policy.values[row]
        note = f"\u00a0{shorten(policy.actions[best], 16)}: {value:{',.0f' if 1e3 <= abs(value) < 1e7 else '.4g'}}"
        nodes[history] = DiagramNode((LawBar(policy.laws[row, best]),), style, note)
    captions = ["Box: the best action, and the value of that history"]
    if policy.added.intersection(policy.lasting):
        captions.append("Dashed: added to the tree, so that a history and the next state always give a known history")
    weights = policy.laws.sum(axis=(0, 1))
    return TreeDiagram(policy.alphabet, nodes, weights, policy.symbol_names, captions=tuple(captions))
