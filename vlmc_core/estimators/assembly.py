"""From chosen nodes of a count tree to a model."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from vlmc_core.arrays import Integers, laws_of
from vlmc_core.corpus.alphabet import context_key
from vlmc_core.counting.tree import CountTree
from vlmc_core.estimators.advice import fit_warnings
from vlmc_core.estimators.leaf_scores import penalty_constant
from vlmc_core.models.tree import TreeModel


def model_of(tree: CountTree, leaves: Integers, score: float, settings: Mapping[str, Any]) -> TreeModel:
    counts = tree.counts(leaves)
    contexts = [tree.context(leaf) for leaf in leaves]
    order = sorted(range(len(contexts)), key=lambda row: context_key(contexts[row]))
    return TreeModel(
        alphabet=tree.alphabet,
        contexts=tuple(contexts[row] for row in order),
        probabilities=laws_of(counts[order]),
        counts=counts[order],
        name=tree.groups[0],
        symbol_names=tree.symbol_names,
        score=score,
        length=tree.length,
        depth=tree.max_depth,
        settings={**settings, "start": tree.start},
        warnings=tuple(fit_warnings(tree, contexts)),
    )


def fixed_order_chain(tree: CountTree, order: int) -> TreeModel:
    """The chain on all observed states of this order, with its BIC. Count the tree without `min_gain`."""
    leaves = np.flatnonzero((tree.depth == order) | ((tree.depth < order) & (np.diff(tree.child_start) == 0)))
    penalty = penalty_constant(None, len(tree.alphabet))
    score = float(tree.log_likelihood[leaves].sum()) - len(leaves) * penalty * math.log(tree.length)
    return model_of(tree, leaves, score, {"method": "chain", "order": order, "penalty": penalty})
