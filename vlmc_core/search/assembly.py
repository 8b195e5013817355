"""From chosen nodes of a count tree to a model."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from vlmc_core.arrays import Integers, laws_of
from vlmc_core.corpus.alphabet import START, Context, natural_key
from vlmc_core.counting.tree import CountTree
from vlmc_core.errors import InputError
from vlmc_core.limits import MAX_MODEL_CELLS
from vlmc_core.notices import with_notices
from vlmc_core.search.advice import fit_notices
from vlmc_core.search.leaf_scores import penalty_constant
from vlmc_core.search.pruning import Subtree
from vlmc_core.trees.fields import encoder_setting
from vlmc_core.trees.model import TreeModel


def model_of(
    tree: CountTree, leaves: Integers, score: float, settings: Mapping[str, Any], *, complete: bool = False
) -> TreeModel:
    """A node of `leaves` that is an ancestor of others keeps only the counts that they leave to it."""
    kept = Subtree.spanning(tree, leaves)
    symbols = (*tree.alphabet, START)
    spelt: list[Context] = [()]
    for parent, symbol in zip(kept.parent[1:].tolist(), kept.symbol[1:].tolist(), strict=True):
        spelt.append((symbols[symbol], *spelt[parent]))
    rows = kept.nodes.searchsorted(leaves)
    rows = rows[_natural_order(tree.alphabet, [spelt[row] for row in rows.tolist()])]
    contexts = tuple(spelt[row] for row in rows.tolist())
    counts = kept.own(tree.counts(kept.nodes))[rows] if kept.inner[rows].any() else tree.counts(kept.nodes[rows])
    model = TreeModel(
        alphabet=tree.alphabet,
        contexts=contexts,
        probabilities=laws_of(counts),
        counts=counts,
        name=tree.groups[0],
        symbol_names=tree.symbol_names,
        score=score,
        length=tree.length,
        depth=tree.max_depth,
        settings={**settings, "start": tree.start, **encoder_setting(tree.encoder)},
    )
    if notices := fit_notices(tree, contexts):
        model = with_notices(model, notices)
    return completed(model, {node[1:] for node in spelt[1:]}) if complete else model


def _natural_order(alphabet: Sequence[str], contexts: Sequence[Context]) -> list[int]:
    rank = {symbol: place for place, symbol in enumerate(sorted((*alphabet, START), key=natural_key))}
    keys = [(len(context), *map(rank.__getitem__, context)) for context in contexts]
    return sorted(range(len(keys)), key=keys.__getitem__)


def in_order(model: TreeModel) -> TreeModel:
    """With its contexts sorted by length, and then naturally."""
    order = _natural_order(model.alphabet, model.contexts)
    contexts = tuple(model.contexts[row] for row in order)
    counts = None if model.counts is None else model.counts[order]
    return replace(model, contexts=contexts, probabilities=model.probabilities[order], counts=counts)


def completed(model: TreeModel, inner: Collection[Context]) -> TreeModel:
    """Gives each of the `inner` nodes all its children. One that was never seen has no counts, and its parent's law."""
    if len(inner) * len(model.alphabet) * (len(model.alphabet) - 1) > MAX_MODEL_CELLS:
        raise InputError(
            f"A complete tree over {len(model.alphabet):,} symbols is past the limit of {MAX_MODEL_CELLS:,} "
            "probabilities here. Keep only the observed contexts, or pool rare symbols."
        )
    assert model.counts is not None
    present = {*model.contexts, *inner}
    added = [child for node in inner for symbol in model.alphabet if (child := (symbol, *node)) not in present]
    laws = model.nodes.probabilities[[model.nodes.index[model.context_of(child)] for child in added]]
    return in_order(
        replace(
            model,
            contexts=(*model.contexts, *added),
            probabilities=np.concatenate([model.probabilities, laws]),
            counts=np.concatenate([model.counts, np.zeros(laws.shape, np.int64)]),
        )
    )


def fixed_order_chain(tree: CountTree, order: int) -> TreeModel:
    """The chain on all observed states of this order, with its BIC. Count the tree without `min_gain`."""
    leaves = np.flatnonzero((tree.depth == order) | ((tree.depth < order) & (np.diff(tree.child_start) == 0)))
    penalty = penalty_constant(None, len(tree.alphabet))
    score = float(tree.log_likelihood[leaves].sum()) - len(leaves) * penalty * math.log(tree.length)
    return model_of(tree, leaves, score, {"method": "chain", "order": order, "penalty": penalty})
