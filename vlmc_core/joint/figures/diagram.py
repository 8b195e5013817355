"""The diagram of a joint tree."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.arrays import laws_of
from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing import palette
from vlmc_core.drawing.diagram import DiagramNode, LawBar, NodeStyle, TreeDiagram
from vlmc_core.trees.nodes import with_suffixes

if TYPE_CHECKING:
    from vlmc_core.joint.model import JointModel

FATES = {
    "shared": NodeStyle("shared law", palette.SHARED, 0.12),
    "specific": NodeStyle("specific: the laws differ", palette.SPECIFIC, 0.26, width=2.4, mark="≠", urgent=True),
    "only": NodeStyle("seen in one corpus only", palette.LINE, border="dashed"),
}


def joint_diagram(model: JointModel, corpus: int | None = None) -> TreeDiagram:
    """All the corpora's trees overlaid or, given a corpus, its tree alone."""
    bars: dict[Context, tuple[LawBar, ...]] = {}
    for leaf, law, count in zip(model.leaves, laws_of(model.counts), model.counts.sum(axis=1).tolist(), strict=True):
        if corpus is None or corpus in leaf.corpora:
            owners = leaf.corpora if len(leaf.corpora) < len(model.corpora) else ()
            bars[leaf.context] = (*bars.get(leaf.context, ()), LawBar(law, count, owners))
    nodes, fates = dict.fromkeys(with_suffixes(list(bars)), DiagramNode()), model.fates
    nodes.update((context, DiagramNode(own, FATES[fates[context]])) for context, own in bars.items())
    weights = model.counts.sum(axis=0, dtype=np.float64)
    title = "" if corpus is None else model.corpora[corpus]
    return TreeDiagram(model.alphabet, nodes, weights, model.symbol_names, model.corpora, title=title)
