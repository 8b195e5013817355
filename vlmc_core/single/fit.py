"""One context tree: by BIC or KT (Csiszár and Talata, 2006), by the Context algorithm, Bayesian or sparse."""

from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import numpy as np

from vlmc_core.arrays import Floats, laws_of
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.fields import is_identifier, kind_of, scale_of
from vlmc_core.counting.count import count_contexts, default_depth
from vlmc_core.counting.streamed import count_streams
from vlmc_core.counting.tree import CountTree
from vlmc_core.design.design import Unit
from vlmc_core.errors import InputError, one_of
from vlmc_core.former_calls import depth_may_come_first, renamed
from vlmc_core.notices import Notice, serious_notices, with_notices
from vlmc_core.reading.matching import field_names
from vlmc_core.reading.streaming import Stream
from vlmc_core.replication import Progress, Seed
from vlmc_core.result import with_corpora
from vlmc_core.search.advice import Look, look_deeper
from vlmc_core.search.pruning import Subtree, count_matrix
from vlmc_core.single.champions import champion_path
from vlmc_core.single.choice import check_for, choose_among
from vlmc_core.single.options import CRITERIA, METHOD_NAMES, TreeOptions
from vlmc_core.single.selection import search
from vlmc_core.single.steps import count_and_search, model_from
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.scoring import as_one_corpus
from vlmc_core.wording import listing, plural


def look_past(corpus: Corpus, depth: int, start: str, options: TreeOptions) -> Look:
    """What a greater depth would find. Plain KT keeps noise at great depths, so the Bayesian tree looks for it."""
    noisy = options.method == "kt" and options.frequent is None and options.min_count == 1
    start = "drop" if start == "ragged" else start  # ragged counts reward any depth
    options = TreeOptions("bct") if noisy else options

    def lengths(deeper: int) -> list[int]:
        counts, selection = count_and_search(corpus, deeper, start, options)
        return counts.depth[selection.contexts].tolist()

    stops_early = options.method == "bic" and options.penalty is None
    return look_deeper(
        [corpus], depth, start, lengths, stops_early=stops_early, tree="Bayesian tree" if noisy else "tree"
    )


# A tree for documents of unequal weight, such as the lives in a survey.

_HEAVIEST = 1e9


def numeric_fields(corpus: Corpus) -> list[str]:
    return [field for field in field_names(corpus) if kind_of(_values(corpus, field)) == "number"]


def weight_fields(corpus: Corpus) -> list[str]:
    """Those worth offering."""
    names = [document.name for document in corpus.documents]
    return [f for f in numeric_fields(corpus) if not is_identifier(_values(corpus, f), field=f, names=names)]


def weights_of(corpus: Corpus, field: str) -> Floats:
    """One for each document."""
    if field not in numeric_fields(corpus):
        if field in field_names(corpus):
            scale_of(_values(corpus, field), field=field)  # which names the value that is no number
        choices = f"Choose among {listing(found)}." if (found := weight_fields(corpus)) else "Add one as metadata."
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
        raise InputError(f"The {METHOD_NAMES[options.method]} method cannot use weights. Use BIC, or leave them out.")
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
    text = (
        f"The weights are so unequal that {plural(int(tree.total[0]), 'symbol')} give only as much information as "
        f"{effective:,.0f} of equal weight would. The tree was chosen for that size."
    )
    if effective < tree.total[0] / 2:
        model = with_notices(model, (*model.notices, Notice("unequal_weights", text)))
    return replace(
        model,
        name=corpus.name,
        probabilities=laws,
        weighted_counts=counts,
        settings={**model.settings, "weight": field, "effective_size": effective},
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


@depth_may_come_first
def fit_tree(
    corpus: Corpus | Stream,
    method: str = "bic",
    depth: int | None = None,
    penalty: float | None = None,
    *,
    start: str = "drop",
    complete: bool = False,
    min_count: int = 1,
    min_count_exponent: float | None = None,
    significance: float | None = None,
    beta: float | None = None,
    criterion: str | None = None,
    unit: Unit = None,
    weight: str | None = None,
    seed: Seed = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
    frequent: float | None = None,
    choose: str | None = None,
) -> TreeModel:
    """Fit the context tree that describes a corpus best.

    Parameters
    ----------
    corpus : Corpus or Stream
        The documents.
    depth : int, optional
        The length of the longest context to consider. By default it is about ln n / ln ln n for n symbols, and a notice
        says what a greater depth would find.
    penalty : float, optional
        What a context costs, in multiples of ln n for n symbols. A higher penalty gives a smaller tree. The default is
        BIC's, (A − 1) / 2 for an alphabet of A symbols.
    method : str, default "bic"
        "bic" maximises the penalised likelihood, and "kt" the Krichevsky-Trofimov probability. "context" is the Context
        algorithm, and "bct" gives the most probable Bayesian tree. "sparse" hardly charges for symbols that never
        follow a context, and so suits letters, tags and words.
    criterion : str, optional
        Chooses the penalty of "bic" from the data: "bic", "aic", "cv" (cross-validation) or "smc" (the smallest
        maximizer criterion). The last two leave out copies of documents, and use `unit` and `seed`.
    start : str, default "drop"
        "drop" does not score the first `depth` symbols of each document, and "pad" does. With "ragged", a context of
        length k counts every position after the first k, as in some published studies.
    complete : bool, default False
        Whether a split has a branch for every symbol, even one that was never seen.
    min_count : int, default 1
        Sibling contexts that occur fewer times than this share one distribution, which is listed under their parent.
    min_count_exponent : float, optional
        With the value α, a node is not split if one of its children occurs fewer than n^α times.
    significance : float, optional
        For "context", in place of a penalty: the level of each χ² test. The default is 1/n.
    beta : float, optional
        The prior probability that a node is a leaf. It is at least 0.5, and by default 1 − 2^(1 − A) for an alphabet of
        A symbols.
    weight : str, optional
        A field that gives each document a weight, as in a survey. Only "bic" can use it.
    unit : str or list of str, optional
        The field whose values count as independent, such as "author". Give nested fields with the outermost first, or
        "document" for none. By default it is found from the fields.
    seed : int, default 0
        The seed of the random numbers. The same seed gives the same result.
    executor : concurrent.futures.Executor, optional
        Threads, processes or a cluster to share the work. The result is the same without it.
    progress : callable, optional
        Called with the share of the work that is done, from 0 to 1. It may raise `Cancelled`.

    Returns
    -------
    TreeModel
        The contexts, and the probabilities of the next symbol after each.

    Examples
    --------
    Four balanced binary symbols at the root cost 4 ln 2 to fit, plus a penalty of ln 2.

    >>> import math
    >>> tree = vlmc.fit_tree(vlmc.Corpus.from_sequences(["0011"]), depth=0)
    >>> math.isclose(tree.score, -5 * math.log(2))
    True
    """
    frequent, choose = renamed(min_count_exponent, former=frequent), renamed(criterion, former=choose)
    options = TreeOptions(method, penalty, complete, min_count, frequent, significance, beta)
    if isinstance(corpus, Stream):
        if choose is not None or unit is not None or weight is not None:
            raise InputError(
                "A criterion, a sampling unit or a weight needs all the documents in memory. Leave it out, or read "
                "them whole."
            )
        counts, notices = count_streams([corpus], depth, start=start, executor=executor, progress=progress)
        model = model_from(counts, options, search(counts, options))
        return with_notices(model, (*notices, *model.notices))
    corpus, checked = check_for(choose, as_one_corpus(corpus), unit)
    bound = default_depth([corpus], start=start) if depth is None else depth
    if weight is not None:
        if choose is not None:
            raise InputError("A criterion cannot use weights. Give a penalty yourself, or leave the weights out.")
        model = fit_weighted(corpus, weight, bound, start, options)
        return with_corpora(with_notices(model, (*serious_notices([corpus]), *model.notices)), [corpus])
    if choose is None:
        counts, selection = count_and_search(corpus, bound, start, options, executor=executor)
        model = model_from(counts, options, selection)
    else:
        one_of("criterion", choose, CRITERIA)
        if method != "bic" or penalty is not None:
            raise InputError("A criterion chooses the penalty of the BIC method. Give no other method, and no penalty.")
        path = champion_path(count_contexts([corpus], bound, start=start, min_gain=0.0, executor=executor), options)
        choice = choose_among(corpus, path, choose, seed=seed, executor=executor, progress=progress)
        model, options = path.model_at(choice.penalty), replace(options, penalty=choice.penalty)
        settings = {**model.settings, "choose": choose, **({} if unit is None else {"unit": unit})}
        model = with_notices(replace(model, settings=settings), (*checked, *model.notices, *choice.notices))
    found = look_past(corpus, bound, start, options).added_to(model.notices) if depth is None else model.notices
    return with_corpora(with_notices(model, (*serious_notices([corpus]), *found)), [corpus])
