"""The report of one tree, and the reason why its fit split each node or kept it whole."""

import math
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Flags, ranges
from vlmc_core.corpus.alphabet import START, Context
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import count_contexts
from vlmc_core.counting.tree import CountTree
from vlmc_core.notices import distinct
from vlmc_core.report.page import (
    WITHOUT_TEXTS,
    NodeNotes,
    Report,
    Section,
    Table,
    Tree,
    boundary_sentence,
    describer_for,
    opening_sentences,
)
from vlmc_core.report.script import Script
from vlmc_core.result import provenance_of
from vlmc_core.search.leaf_scores import SPARSE_IN_WORDS
from vlmc_core.search.pruning import Subtree
from vlmc_core.single.candidates import Terms, fit_terms, size_terms
from vlmc_core.single.options import CRITERIA, TreeOptions, least_count
from vlmc_core.single.selection import Selection, score_terms, search
from vlmc_core.trees.diagram import node_laws
from vlmc_core.trees.findings import tree_findings
from vlmc_core.trees.model import TreeModel
from vlmc_core.wording import listing, plural


class Reason(NamedTuple):
    sentence: str
    gain: float | None = None  # in log-likelihood, nats
    cost: float | None = None


def explain(tree: CountTree, options: TreeOptions, selection: Selection, context: Context) -> Reason:
    """For a node of the fitted tree. Count without `leaf_cost`, which drops the splits that a leaf turned down."""
    node = tree.find(context)
    if node is None:
        return Reason("This past was never seen. It completes the tree, and takes its parent's probabilities.")
    if selection.pruning is None:
        return _by_cutoff(tree, options, selection, node)
    if not tree.children(node):
        return Reason(f"Not split: {_why_childless(tree, node)}.")
    terms = score_terms(tree, options)
    if terms.split[node] == -np.inf:
        rarest = int(tree.total[tree.children(node)].min())
        least = least_count(tree.length, options.frequent)
        return Reason(f"Not split: a longer past was seen {plural(rarest, 'time')}, and a context needs {least:,}.")
    inner, leaves = _best_split(tree, selection.pruning.split, node)

    def change(of: Terms) -> float:
        return float(of.leaf[leaves].sum() + of.split[inner].sum() - of.leaf[node])

    gain, more = max(change(fit_terms(tree, options)), 0.0), round(change(size_terms(tree, options)))
    cost = gain - change(terms)
    if more == 0:
        return Reason(
            "Not split: one longer past, or one group of rare ones, covers it, and splitting that gains too little."
        )
    if options.method == "bic":
        constant = options.settings(len(tree.alphabet))["penalty"]
        price = f"a penalty of {more:,} × {constant:g} × ln {tree.length:,} = {cost:,.1f}"
    else:
        price = f"{cost:,.1f} for learning the new probabilities" + " and for the prior" * (options.method == "bct")
    added = plural(more, "more context")
    if selection.pruning.split[node]:
        return Reason(
            f"Split: with {added} under it, the fit (the log-likelihood) improves by {gain:,.1f}, against {price}.",
            gain,
            cost,
        )
    return Reason(
        f"Not split: at best, {added} would improve the fit (the log-likelihood) by {gain:,.1f}, against {price}.",
        gain,
        cost,
    )


def _why_childless(tree: CountTree, node: int) -> str:
    if tree.context(node)[:1] == (START,):
        return "it reaches the start of a document"
    if tree.log_likelihood[node] > -1e-9:
        return "the same symbol always follows it, so a longer past has nothing to add"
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
        return Reason(f"Not split: {rare if tree.children(node) else _why_childless(tree, node)}.")
    law = tree.counts([node])[0] / tree.total[node]
    gain = max(_divergence(tree.counts([child])[0], law) for child in children)
    numbers = (
        f"the best longer past improves the fit (the log-likelihood) by {gain:,.1f}, against a cut-off of {cutoff:,.1f}"
    )
    if node not in kept.nodes[kept.inner]:
        return Reason(f"Not split: {numbers}.", gain, cutoff)
    deeper = " But a still longer past passes it." if gain <= cutoff else ""
    return Reason(f"Split: {numbers}.{deeper}", gain, cutoff)


def _divergence(counts: np.ndarray, law: np.ndarray) -> float:
    seen = np.flatnonzero(counts)
    return math.fsum(counts[seen] * np.log(counts[seen] / counts.sum() / law[seen]))


_BIC_AND_KT = (
    "Csiszár, I. and Talata, Z. (2006). Context tree estimation for not necessarily finite memory processes, via BIC "
    "and MDL. IEEE Transactions on Information Theory 52, 1007–1016."
)
_METHODS = {
    "bic": ("the Bayesian information criterion (Csiszár and Talata 2006)", _BIC_AND_KT),
    "kt": ("the Krichevsky–Trofimov code length (Csiszár and Talata 2006)", _BIC_AND_KT),
    "sparse": (
        f"{SPARSE_IN_WORDS} (after MacKay and Peto 1995)",
        "MacKay, D. J. C. and Peto, L. C. B. (1995). A hierarchical Dirichlet language model. Natural Language "
        "Engineering 1, 289–308.",
    ),
    "context": (
        "the Context algorithm (Bühlmann and Wyner 1999)",
        "Bühlmann, P. and Wyner, A. J. (1999). Variable length Markov chains. Annals of Statistics 27, 480–513.",
    ),
    "bct": (
        "its posterior probability (Kontoyiannis et al. 2022)",
        "Kontoyiannis, I., Mertzanis, L., Panotopoulou, A., Papageorgiou, I. and Skoularidou, M. (2022). Bayesian "
        "context trees: modelling and exact inference for discrete time series. Journal of the Royal Statistical "
        "Society B 84, 1287–1323.",
    ),
}
_OPTIONS = {
    "penalty": "a penalty of {:g} ln n for each context",
    "complete": "every inner node given all its children",
    "min_count": "shared probabilities for the branches of a node that were seen fewer than {:,} times",
    "frequent": "each context seen at least n^{:g} times",
    "significance": "a significance level of {:g}",
    "beta": "a prior probability of {:g} that a node is a leaf",
}
_CAPTION = "A context is the part of the past that matters for the next symbol. Its bar shows what follows it."


def tree_report(model: TreeModel) -> Report:
    """A tree that remembers its corpus also gets passages, each node's reason, and a script."""
    corpora, start = provenance_of(model).corpora, str(model.settings.get("start"))
    describer = describer_for(model, model.depth, start)
    findings = tree_findings(model, describer)
    named = {finding.context: finding.next for finding in findings}
    weight = model.settings.get("weight")
    reason = _reasons(corpora[0], model) if corpora and weight is None else None

    def notes(context: Context) -> NodeNotes:
        laws = node_laws(model, context, model.name, whole=True)
        kind = "This is a context." if context in model.contexts else "This past has longer contexts under it."
        return NodeNotes(kind if reason is None else reason(context).sentence, laws, named.get(context))

    methods, script = opening_sentences("We fitted a context tree", corpora), None
    method, reference = _METHODS.get(str(model.settings.get("method")), ("", ""))
    if corpora:
        methods += _fit_sentences(model, method)
        given = {**asdict(_options_of(model)), "depth": model.depth, "start": start, "weight": weight}
        script = Script("tree.py", corpora, "show(vlmc.fit_tree(corpora[0], **given))", given)
    elif model.counts is None:
        methods.append("The probabilities were written by hand, and not fitted to a corpus.")
    else:
        methods += [f"The tree was chosen by {method}."] * bool(method) + [WITHOUT_TEXTS]
    score = "" if model.score is None else f"The score is {model.score:,.3f} nats."
    return Report(
        title=f"The context tree of {model.name}",
        headline=model.outline(),
        lead=model.sentences[-1:] if model.weighting else [],
        findings=findings,
        key=describer.key,
        notices=distinct((*(corpora[0].notices if corpora else ()), *model.notices)),
        sections=[
            Section("The tree", [Tree(model.diagram(), describer, notes, _CAPTION)]),
            Section("Contexts and their probabilities", [score, Table(model.to_frame())]),
        ],
        methods=" ".join(methods),
        references=[reference] if reference else [],
        script=script,
    )


def _options_of(model: TreeModel) -> TreeOptions:
    return TreeOptions.of({name: value for name, value in model.settings.items() if name != "weight"})


def _reasons(corpus: Corpus, model: TreeModel) -> Callable[[Context], Reason]:
    """Counts again, as a fit keeps no counts and stops before the splits that it turns down."""
    assert model.depth is not None
    options, start = _options_of(model), model.settings["start"]
    stopping = options.counting(len(corpus.alphabet), len(corpus), start)
    counts = count_contexts(
        [corpus], model.depth, start=start, min_gain=stopping.get("min_gain", stopping.get("leaf_cost"))
    )
    return partial(explain, counts, options, search(counts, options))


def _fit_sentences(model: TreeModel, method: str) -> list[str]:
    assert model.depth is not None
    settings = model.settings
    used = [_OPTIONS[name].format(value) for name, value in settings.items() if name in _OPTIONS and value]
    sentences = [
        f"The alphabet had {plural(len(model.alphabet), 'symbol')}.",
        f"Among the trees of depth up to {model.depth}, the tree was chosen by {method}"
        f"{', with ' * bool(used)}{listing(used)}.",
    ]
    if "choose" in settings:
        sentences.append(f"The criterion that chose this penalty was “{CRITERIA[settings['choose']]}”.")
    if "weight" in settings:
        sentences.append(f"Each document was weighted by its field “{settings['weight']}”.")
    return [*sentences, boundary_sentence(model.depth, settings["start"])]
