"""A tree for documents of unequal weight, such as the lives in a survey."""

from dataclasses import replace
from typing import Any

import numpy as np

from vlmc_core.arrays import Floats, laws_of
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.fields.editing import field_names
from vlmc_core.corpus.fields.kinds import kind_of, scale_of
from vlmc_core.counting.count import count_contexts
from vlmc_core.counting.tree import CountTree
from vlmc_core.errors import InputError
from vlmc_core.search.subtrees import Subtree, count_matrix
from vlmc_core.single.options import METHOD_NAMES, TreeOptions
from vlmc_core.single.selection import search
from vlmc_core.single.steps import model_from
from vlmc_core.trees.model import TreeModel
from vlmc_core.wording import listing, plural

_HEAVIEST = 1e9


def numeric_fields(corpus: Corpus) -> list[str]:
    return [field for field in field_names(corpus) if kind_of(_values(corpus, field)) == "number"]


def weights_of(corpus: Corpus, field: str) -> Floats:
    """One for each document."""
    if field not in numeric_fields(corpus):
        if field in field_names(corpus):
            scale_of(_values(corpus, field), field=field)  # which names the value that is no number
        choices = f"Choose among {listing(found)}." if (found := numeric_fields(corpus)) else "Add one as metadata."
        raise InputError(f"{corpus.name} has no field {field!r} with one number for each document. {choices}")
    weights = scale_of(_values(corpus, field), field=field).points
    if len(wrong := np.flatnonzero(~((weights >= 0) & (weights <= _HEAVIEST)))):
        names = listing([corpus.documents[index].name for index in wrong], 3)
        raise InputError(f"{names}: the weight {field!r} is missing or out of range. Give a number from 0 to 10⁹.")
    if not weights @ np.diff(corpus.offsets):
        raise InputError(f"Every weight in {field!r} is 0. Give some documents a weight above that.")
    return weights


def fit_weighted(corpus: Corpus, field: str, depth: int, start: str, options: TreeOptions) -> TreeModel:
    """A document's weight multiplies each of its transitions. Minimum counts and the n of ln n stay unweighted.

    Weights are no extra data, so the likelihood is scaled to Kish's effective size, (Σ w)² / Σ w² transitions.
    """
    if options.method != "bic":
        raise InputError(
            f"The {METHOD_NAMES[options.method]} method cannot honour weights. Use BIC, or leave them out."
        )
    weights = weights_of(corpus, field)
    corpus, weights = corpus.select(weights > 0), weights[weights > 0]
    tree = count_contexts([corpus], depth, start=start, by_document=True, min_gain=0.0)
    weighted = _with_entries(tree, tree.entry_count * weights[tree.entry_group])
    at_root = slice(tree.entry_start[1])
    total = weighted.entry_count[at_root].sum()
    squares = weighted.entry_count[at_root] @ weights[tree.entry_group[at_root]]
    selection = search(_rescaled(weighted, total / squares), options)
    model = model_from(tree, options, selection)
    counts, laws = _weighted_laws(model, Subtree.spanning(tree, selection.contexts), weighted)
    effective = float(total**2 / squares)
    note = (
        f"The weights are so unequal that {plural(int(tree.total[0]), 'symbol')} tell as much as {effective:,.0f} "
        "of equal weight would. The tree was chosen for that size."
    )
    return replace(
        model,
        name=corpus.name,
        probabilities=laws,
        weighted_counts=counts,
        settings={**model.settings, "weight": field, "effective_size": effective},
        warnings=(*model.warnings, *[note] * bool(effective < tree.total[0] / 2)),
    )


def _weighted_laws(model: TreeModel, kept: Subtree, weighted: CountTree) -> tuple[Floats, Floats]:
    """Each context's weighted counts, and its law. A complete tree's unseen contexts have their parent's law."""
    assert model.counts is not None
    row_of = {weighted.context(node): row for row, node in enumerate(kept.nodes.tolist())}
    rows = [row_of[context if context in row_of else context[1:]] for context in model.contexts]
    whole = count_matrix(weighted)[kept.nodes].toarray()
    counts = np.where(model.counts > 0, np.maximum(kept.own(whole)[rows], 0), 0)  # subtraction leaves crumbs
    return counts, laws_of(np.where(counts.any(axis=1, keepdims=True), counts, whole[rows]))


def _values(corpus: Corpus, field: str) -> list[str]:
    return [document.metadata.get(field, "") for document in corpus.documents]


def _with_entries(tree: CountTree, entries: Any) -> CountTree:
    """For this module alone, as the entries are no longer whole numbers."""
    return replace(tree, entry_count=entries)


def _rescaled(weighted: CountTree, scale: float) -> CountTree:
    tree = _with_entries(weighted, weighted.entry_count * scale)
    counts = count_matrix(tree)
    node = np.repeat(np.arange(len(tree)), np.diff(counts.indptr))
    shares = counts.data / np.bincount(node, counts.data)[node]
    return replace(tree, log_likelihood=np.bincount(node, counts.data * np.log(shares), len(tree)).astype(float))
