"""The search of each method, from counts to the nodes that become contexts."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Floats
from vlmc_core.counting.entropy import log_likelihood
from vlmc_core.counting.tree import CountTree
from vlmc_core.errors import InputError
from vlmc_core.search.leaf_scores import bic_scores, penalty_constant, sparse_scores
from vlmc_core.search.pruning import Pruning, Subtree, count_matrix, prune, unseen_children
from vlmc_core.single.candidates import Terms, contexts_of, fit_terms, size_terms
from vlmc_core.single.ctw import Prior, context_tree_weighting, posterior_terms
from vlmc_core.single.options import TreeOptions

# The Context algorithm: a leaf is pruned while its law is too like its parent's.


def cutoff(n_symbols: int, length: int, options: TreeOptions) -> float:
    """c ln n, or else half the χ² quantile on |A| - 1 degrees of freedom.

    The default level is 1/n: a fixed level keeps a fixed share of false contexts, however long the sample.
    """
    from scipy.special import chdtri

    if options.penalty is not None:
        return options.leaf_cost(n_symbols, length)
    return float(chdtri(max(n_symbols - 1, 1), options.significance or 1 / length)) / 2


def divergences(tree: CountTree) -> Floats:
    """Σ N(s, a) ln(P(a | s) / P(a | the parent of s)) for each node s. The root has 0."""
    counts = count_matrix(tree)
    node = np.repeat(np.arange(len(tree)), np.diff(counts.indptr))
    parent = np.maximum(tree.parent[node], 0).astype(np.int64)
    width = len(tree.alphabet)
    above = counts.data[np.searchsorted(node * width + counts.indices, parent * width + counts.indices)]
    ratios = counts.data * tree.total[parent] / (above * tree.total[node])
    return np.add.reduceat(counts.data * np.log(ratios), counts.indptr[:-1])


def surviving(tree: CountTree, options: TreeOptions) -> Subtree:
    """Pruning stops at each node that passes the cut-off, so those nodes and their ancestors remain."""
    passes = (divergences(tree) > cutoff(len(tree.alphabet), tree.length, options) + 1e-9) & (
        tree.total >= options.min_count
    )
    return Subtree.spanning(tree, np.flatnonzero(passes))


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
        evidence = (
            context_tree_weighting(tree, prior, terms.leaf).log_evidence if log_evidence is None else log_evidence
        )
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
    kept = surviving(tree, options)
    if options.complete:
        kept = Subtree.spanning(tree, np.flatnonzero(np.isin(tree.parent, kept.nodes[kept.inner])))
    contexts = kept.contexts(tree)
    size = len(contexts) + (int(unseen_children(tree)[kept.nodes[kept.inner]].sum()) if options.complete else 0)
    fit = float(log_likelihood(kept.own(tree.counts(kept.nodes))).sum())
    score = fit - size * TreeOptions().leaf_cost(len(tree.alphabet), tree.length)
    return Selection(contexts, score, facts={"cutoff": cutoff(len(tree.alphabet), tree.length, options)})
