"""Why a fit split a node, or kept it whole: its gain against its cost."""

import math
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Flags, ranges
from vlmc_core.corpus.alphabet import START, Context
from vlmc_core.counting.tree import CountTree
from vlmc_core.search.subtrees import Subtree
from vlmc_core.single.candidates import Terms, fit_terms, size_terms
from vlmc_core.single.options import TreeOptions, least_count
from vlmc_core.single.selection import Selection, score_terms
from vlmc_core.wording import plural


class Reason(NamedTuple):
    sentence: str
    gain: float | None = None  # in log-likelihood, nats
    cost: float | None = None


def explain(tree: CountTree, options: TreeOptions, selection: Selection, context: Context) -> Reason:
    """For a node of the fitted tree. Count without `leaf_cost`, which drops the splits that a leaf turned down."""
    node = tree.find(context)
    if node is None:
        return Reason("This past was never seen. It completes the tree, and takes its parent's law.")
    if selection.pruning is None:
        return _by_cutoff(tree, options, selection, node)
    if not tree.children(node):
        return Reason(f"Kept whole: {_why_childless(tree, node)}.")
    terms = score_terms(tree, options)
    if terms.split[node] == -np.inf:
        rarest = int(tree.total[tree.children(node)].min())
        least = least_count(tree.length, options.frequent)
        return Reason(f"Kept whole: a longer past was seen {plural(rarest, 'time')}, and a context needs {least:,}.")
    inner, leaves = _best_split(tree, selection.pruning.split, node)

    def change(of: Terms) -> float:
        return float(of.leaf[leaves].sum() + of.split[inner].sum() - of.leaf[node])

    gain, more = max(change(fit_terms(tree, options)), 0.0), round(change(size_terms(tree, options)))
    cost = gain - change(terms)
    if more == 0:
        return Reason("Kept whole: one longer past, or one pool of rare ones, covers it, and no split of that pays.")
    if options.method == "bic":
        constant = options.settings(len(tree.alphabet))["penalty"]
        price = f"a penalty of {more:,} × {constant:g} × ln {tree.length:,} = {cost:,.1f}"
    else:
        price = f"{cost:,.1f} for learning the new laws" + " and for the prior" * (options.method == "bct")
    added = plural(more, "more context")
    if selection.pruning.split[node]:
        return Reason(f"Split: {added} under it gain {gain:,.1f} in log-likelihood, against {price}.", gain, cost)
    return Reason(
        f"Kept whole: at best, {added} would gain {gain:,.1f} in log-likelihood, against {price}.", gain, cost
    )


def _why_childless(tree: CountTree, node: int) -> str:
    if tree.context(node)[:1] == (START,):
        return "it reaches the start of a document"
    if tree.log_likelihood[node] > -1e-9:
        return "one symbol always follows it, so a longer past has nothing to add"
    if tree.depth[node] == tree.max_depth:
        return f"it is as long as the depth of {tree.max_depth} allows"
    return f"even a perfect split would gain only {-tree.log_likelihood[node]:,.1f}, less than one context costs"


def _best_split(tree: CountTree, split: Flags, node: int) -> tuple[np.ndarray, np.ndarray]:
    """The inner nodes and the leaves of the best subtree that does split this node."""
    inner, leaves = [np.array([node])], []
    while len(inner[-1]):
        first = tree.child_start[inner[-1]]
        children = ranges(first, tree.child_start[inner[-1] + 1] - first)
        inner.append(children[split[children]])
        leaves.append(children[~split[children]])
    return np.concatenate(inner), np.concatenate(leaves)


def _by_cutoff(tree: CountTree, options: TreeOptions, selection: Selection, node: int) -> Reason:
    cutoff, kept = selection.facts["cutoff"], Subtree.spanning(tree, selection.contexts)
    children = [child for child in tree.children(node) if tree.total[child] >= options.min_count]
    if not children:
        rare = f"no longer past was seen {plural(options.min_count, 'time')}"
        return Reason(f"Kept whole: {rare if tree.children(node) else _why_childless(tree, node)}.")
    law = tree.counts([node])[0] / tree.total[node]
    gain = max(_divergence(tree.counts([child])[0], law) for child in children)
    numbers = f"the most telling longer past gains {gain:,.1f} in log-likelihood, against a cut-off of {cutoff:,.1f}"
    if node not in kept.nodes[kept.inner]:
        return Reason(f"Kept whole: {numbers}.", gain, cutoff)
    deeper = " But a still longer past passes it." if gain <= cutoff else ""
    return Reason(f"Split: {numbers}.{deeper}", gain, cutoff)


def _divergence(counts: np.ndarray, law: np.ndarray) -> float:
    seen = np.flatnonzero(counts)
    return math.fsum(counts[seen] * np.log(counts[seen] / counts.sum() / law[seen]))
