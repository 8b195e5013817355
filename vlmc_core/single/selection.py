"""The search of each method, from counts to the nodes that become contexts."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vlmc_core.counting.entropy import log_likelihood
from vlmc_core.counting.tree import CountTree
from vlmc_core.errors import InputError
from vlmc_core.search.leaf_scores import bic_scores, penalty_constant
from vlmc_core.search.pruning import Pruning, prune
from vlmc_core.search.sparse_scores import sparse_scores
from vlmc_core.search.subtrees import Subtree, unseen_children
from vlmc_core.single import context_algorithm
from vlmc_core.single.candidates import Terms, contexts_of, fit_terms, size_terms
from vlmc_core.single.options import TreeOptions
from vlmc_core.single.weighting import Prior, posterior_terms, weigh_trees


@dataclass(frozen=True, eq=False)
class Selection:
    contexts: NDArray[np.int64]  # node ids
    score: float
    pruning: Pruning | None = None  # the Context algorithm has none
    facts: Mapping[str, Any] = field(default_factory=dict)  # what the model's settings gain


def search(tree: CountTree, options: TreeOptions, *, log_evidence: float | None = None) -> Selection:
    """A Bayesian search that is given the evidence needs only the nodes of the best tree."""
    if options.method == "bct" and tree.start == "ragged":
        raise InputError(
            "The Bayesian method weighs trees on the same symbols, which ragged counts do not give. "
            "Drop or pad the start of each document, or use another method."
        )
    if options.method == "context":
        return _by_cutoff(tree, options)
    terms = score_terms(tree, options)
    pruning = prune(tree, *terms)
    facts = {}
    if options.method == "bct":
        prior = Prior.of(options.beta, len(tree.alphabet))
        evidence = weigh_trees(tree, prior, terms.leaf).log_evidence if log_evidence is None else log_evidence
        facts = {"log_evidence": evidence, "posterior": min(math.exp(pruning.score - evidence), 1.0)}
    return Selection(contexts_of(tree, options, pruning.leaves), pruning.score, pruning, facts)


def score_terms(tree: CountTree, options: TreeOptions) -> Terms:
    if options.method == "bct":
        return posterior_terms(tree, Prior.of(options.beta, len(tree.alphabet)))
    if options.method == "sparse":
        return Terms(sparse_scores(tree), np.zeros(len(tree)))
    fit = fit_terms(tree, options, kt=options.method == "kt")
    if options.method == "kt":
        return fit
    if options.min_count == 1 and not options.complete:
        return Terms(bic_scores(tree, penalty_constant(options.penalty, len(tree.alphabet))), fit.split)
    size, cost = size_terms(tree, options), options.leaf_cost(len(tree.alphabet), tree.length)
    return Terms(fit.leaf - cost * size.leaf, fit.split - cost * size.split)


def _by_cutoff(tree: CountTree, options: TreeOptions) -> Selection:
    """The algorithm maximises nothing, so its tree is scored by the usual BIC."""
    kept = context_algorithm.surviving(tree, options)
    if options.complete:
        kept = Subtree.spanning(tree, np.flatnonzero(np.isin(tree.parent, kept.nodes[kept.inner])))
    contexts = kept.contexts(tree)
    size = len(contexts) + (int(unseen_children(tree)[kept.nodes[kept.inner]].sum()) if options.complete else 0)
    fit = float(log_likelihood(kept.own(tree.counts(kept.nodes))).sum())
    score = fit - size * TreeOptions().leaf_cost(len(tree.alphabet), tree.length)
    return Selection(
        contexts, score, facts={"cutoff": context_algorithm.cutoff(len(tree.alphabet), tree.length, options)}
    )
