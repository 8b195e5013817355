"""The laws to show beside a node of a tree."""

import numpy as np

from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing.law_table import LawColumn
from vlmc_core.trees.model import TreeModel


def node_laws(model: TreeModel, context: Context, name: str, *, whole: bool) -> list[LawColumn]:
    """The law that applies, and the past's own counts beside it if the law rests on others too."""
    nodes = model.whole_nodes if whole else model.nodes
    law = nodes.probabilities[nodes.index[context]]
    if nodes.counts is None:
        return [LawColumn(name, law)]
    counts = nodes.counts[nodes.index[context]]
    if model.law_totals is not None and context in model.contexts:
        total = model.law_totals[model.contexts.index(context)]
        if total > counts.sum():
            pooled = LawColumn("Shared law", law, np.rint(law * total).astype(np.int64))
            return [pooled, LawColumn.of_counts("This past alone", counts)]
    return [LawColumn(name, law, counts)]
