"""Fitting a minimal Markov model (García and González-López), and comparing it with the tree and the full chains."""

from collections.abc import Iterable
from concurrent.futures import Executor
from functools import partial

import numpy as np
from numpy.typing import NDArray

from vlmc_core.corpus.alphabet import Context, context_key
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import count_contexts, default_depth
from vlmc_core.counting.tree import CountTree
from vlmc_core.design.design import Unit
from vlmc_core.design.folds import held_out_bits
from vlmc_core.encoding.options import recorded_encoder
from vlmc_core.errors import InputError, TooDeep, one_of, whole_number
from vlmc_core.limits import MAX_DEPTH
from vlmc_core.minimal.choices import Choices, Past, merge_as_chosen, split_states
from vlmc_core.minimal.hierarchy import METHODS, Hierarchy, max_states
from vlmc_core.minimal.model import MinimalModel
from vlmc_core.minimal.options import ORIGINS, Cut, FitArguments
from vlmc_core.notices import Notice, serious_notices
from vlmc_core.replication import Progress, stage
from vlmc_core.result import with_corpora
from vlmc_core.search.advice import fit_notices, without_depth_notice
from vlmc_core.search.leaf_scores import penalty_constant
from vlmc_core.single.chains import ChainComparison, Chains, fit_chains
from vlmc_core.single.fit import fit_tree
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.scoring import as_one_corpus

_PROBES = 50_000

_States = tuple[tuple[Context, ...], NDArray[np.int64], tuple[Notice, ...]]  # the pasts, their counts, and notices


def fit_minimal(
    corpus: Corpus,
    depth: int | None = None,
    penalty: float | None = None,
    *,
    method: str = "greedy",
    states: str = "tree",
    cut: float | None = None,
    max_classes: int | None = None,
    max_parameters: int | None = None,
    start: str = "drop",
    together: Iterable[Iterable[Past]] = (),
    apart: Iterable[Iterable[Past]] = (),
    progress: Progress | None = None,
) -> MinimalModel:
    """Group the pasts that predict alike into classes.

    This is the minimal Markov model of García and González-López. Classes are merged while that raises the penalised
    log-likelihood.

    Parameters
    ----------
    corpus : Corpus
        The documents.
    depth : int, optional
        The length of the longest past to consider. The default is lowered, with a notice, until the pasts are few
        enough to merge.
    penalty : float, optional
        What a class costs, in multiples of ln n for n symbols. The default is BIC's.
    method : str, default "greedy"
        "greedy" is the paper's Algorithm 3.2, "sequential" its Algorithm 3.1, "relation" its Definition 3.1, and
        "complete" the complete linkage of its Section 3.1.
    states : str, default "tree"
        What is merged: "tree" for the contexts of the BIC tree, or "all" for every past of `depth` symbols that occurs.
    cut : float, optional
        Merging stops at the first distance of this size or more. The default is the penalty.
    max_classes : int, optional
        Merging goes on until there are no more classes than this.
    max_parameters : int, optional
        Merging goes on until there are no more parameters than this.
    together : list of lists, optional
        Each list of pasts starts as one class.
    apart : list of lists, optional
        No two pasts of a list ever share a class.
    start : str, default "drop"
        "drop" does not score the first `depth` symbols of each document. "pad" scores them, and takes the document's
        start as part of their past.
    progress : callable, optional
        Called with the share of the work that is done, from 0 to 1. It may raise `Cancelled`.

    Returns
    -------
    MinimalModel
        The classes, and all the merges.

    Examples
    --------
    Here a and c are both followed by b, so they predict alike.

    >>> model = vlmc.fit_minimal(vlmc.Corpus.from_sequences(["abcb" * 50]), depth=1)
    >>> [group.members for group in model.classes]
    [(('a',), ('c',)), (('b',),)]
    """
    corpus = as_one_corpus(corpus)
    one_of("method", method, METHODS)
    one_of("start", start, ("drop", "pad"))
    choices = Choices.read(corpus, together, apart)
    if choices and method != "greedy":
        raise InputError("Only greedy merging can keep pasts together or apart. Choose that method.")
    longest = max(map(len, choices.pasts), default=0)
    may_lower = depth is None
    if depth is None:
        depth = max(default_depth([corpus], start=start), longest)
    if (depth := whole_number("depth", depth, 0, MAX_DEPTH)) < longest:
        raise InputError(f"A chosen past has {longest} symbols, and the depth is {depth}. Raise the depth.")
    penalty = penalty_constant(penalty, len(corpus.alphabet))
    rule = Cut.checked(len(corpus.alphabet), cut, max_classes, max_parameters)
    limit = max_states(len(corpus.alphabet))
    find = _tree_states if one_of("set of states", states, ORIGINS) == "tree" else _all_states
    usual = depth
    while True:
        try:
            contexts, counts, notices = find(corpus, depth, penalty, start, limit)
            break
        except TooDeep:
            if not may_lower or depth == longest:
                raise
            depth -= 1
    if depth < usual:
        text = f"The depth was lowered from {usual} to {depth}, as at most {limit:,} states can be merged."
        text += " To look deeper, raise the penalty." * (states == "tree")
        notices = (Notice("depth_lowered", text), *without_depth_notice(notices))
    if choices:
        contexts, counts = split_states(contexts, counts, choices.pasts, corpus, depth if start == "drop" else 0)
        if len(contexts) > limit:
            raise InputError(f"The chosen pasts need over {limit:,} states, which is the limit. Choose shorter ones.")
        hierarchy = merge_as_chosen(contexts, counts, corpus, choices, progress)
    else:
        hierarchy = Hierarchy.of(contexts, counts, len(corpus), method, rule.height_or(penalty), progress)
    model = MinimalModel(
        alphabet=corpus.alphabet,
        hierarchy=hierarchy,
        penalty=penalty,
        depth=depth,
        origin=states,
        start=start,
        rule=rule,
        name=corpus.name,
        symbol_names=corpus.symbol_names,
        encoder=recorded_encoder([corpus.encoder]),
        fit_notices=notices,
        choices=choices,
    )
    return with_corpora(model, [corpus])


def _tree_states(corpus: Corpus, depth: int, penalty: float, start: str, limit: int) -> _States:
    tree = fit_tree(corpus, "bic", depth, penalty, start=start)
    if len(tree.contexts) > limit:
        raise TooDeep(
            f"The tree of {corpus.name} has {len(tree.contexts):,} contexts, and at most {limit:,} can be merged. "
            "Raise the penalty, or lower the depth."
        )
    return tree.contexts, np.array(tree.counts), tree.notices


def _all_states(corpus: Corpus, depth: int, penalty: float, start: str, limit: int) -> _States:
    counted = _count_states(corpus, depth, start, limit)
    if counted is None:
        raise TooDeep(
            f"{corpus.name} has more than {limit:,} different pasts at depth {depth}, which is the most that can "
            "be merged. Start from the tree's contexts, or lower the depth."
        )
    leaves = sorted(_leaves(counted), key=lambda leaf: context_key(counted.context(leaf)))
    notices = (*serious_notices([corpus]), *fit_notices(counted, ()))
    return tuple(map(counted.context, leaves)), counted.counts(leaves), notices


def _count_states(corpus: Corpus, depth: int, start: str, limit: int) -> CountTree | None:
    """The counts of every observed past of `depth` symbols, or None if there are more than `limit` of them."""
    if _sample_exceeds(corpus, depth, start, limit):
        return None
    counted = count_contexts([corpus], depth, start=start)
    return counted if len(_leaves(counted)) <= limit else None


def _leaves(counted: CountTree) -> list[int]:
    return np.flatnonzero(np.diff(counted.child_start) == 0).tolist()


def _sample_exceeds(corpus: Corpus, depth: int, start: str, limit: int) -> bool:
    """Whether a sample of positions already has too many pasts. It spares a deep count of a long corpus."""
    if len(corpus) <= limit or len(corpus.alphabet) ** depth <= limit:
        return False
    positions = np.linspace(0, len(corpus) - 1, min(len(corpus), max(_PROBES, 4 * limit))).astype(np.int64)
    before = positions - corpus.run_offsets[np.searchsorted(corpus.run_offsets, positions, side="right") - 1]
    if start == "drop":
        positions, before = positions[before >= depth], before[before >= depth]
    pasts, n_symbols = np.zeros(len(positions), np.int64), len(corpus.alphabet)
    for back in range(1, depth + 1):
        older = corpus.symbols[np.maximum(positions - back, 0)].astype(np.int64)
        older[before < back] = n_symbols
        distinct, pasts = np.unique(pasts * (n_symbols + 1) + older, return_inverse=True)
        if len(distinct) > limit:
            return True
    return False


# A minimal model beside the context tree and the full chains of the same corpus.


def compare_models(
    corpus: Corpus,
    model: MinimalModel,
    chains: Chains | None = None,
    *,
    unit: Unit = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> ChainComparison:
    """Parameters, BIC and held-out bits per symbol, for a model that was fitted to this corpus.

    For the held-out bits, the model is chosen afresh without each fold, under the same settings and cut.
    `chains` spares fitting those again: it must come from `fit_chains` with the default folds, and it decides
    the unit. If the corpus has copies, all the models are fitted without them.
    """
    if chains is None:
        first, progress = stage(progress, 0, 2), stage(progress, 1, 2)
        chains = fit_chains(corpus, model.depth, start=model.start, unit=unit, executor=executor, progress=first)
    if len(corpus := chains.corpus) != model.length:
        model = fit_minimal(corpus, model.depth, **model.settings)
    (bits,) = held_out_bits(corpus, partial(_refit, model.depth, model.settings), executor=executor, progress=progress)
    counts = np.array([group.counts for group in model.classes])
    tree = fit_tree(corpus, "bic", model.depth, model.penalty, start=model.start)
    return chains.beside(chains.row("Minimal model", counts, float(bits)), chains.tree_row(tree))


def _refit(depth: int, settings: FitArguments, corpus: Corpus) -> list[TreeModel]:
    return [fit_minimal(corpus, depth, **settings).model()]
