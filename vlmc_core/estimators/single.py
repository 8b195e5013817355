"""One context tree, by BIC or KT (Csiszár and Talata, 2006)."""

import math

from vlmc_core.corpus.corpus import Corpus, as_corpora
from vlmc_core.counting.count import count_contexts, default_depth
from vlmc_core.counting.tree import CountTree
from vlmc_core.errors import InputError, one_of
from vlmc_core.estimators.assembly import model_of
from vlmc_core.estimators.leaf_scores import bic_scores, kt_scores, penalty_constant
from vlmc_core.estimators.pruning import prune
from vlmc_core.models.tree import TreeModel

METHODS = ("bic", "kt")


def fit_tree(
    corpus: Corpus,
    method: str = "bic",
    depth: int | None = None,
    penalty: float | None = None,
    *,
    start: str = "drop",
) -> TreeModel:
    """The context tree with the best score, among those of at most `depth` symbols.

    With "bic" a context costs `penalty` × ln n, by default (|A| - 1) / 2 × ln n. "kt" takes no penalty.
    Each document's first `depth` symbols are not scored, unless `start` is "pad".

    Four balanced binary symbols at the root cost 4 ln 2 to fit, plus ln 2 of penalty:

    >>> tree = fit_tree(Corpus.from_sequences(["0011"]), depth=0)
    >>> math.isclose(tree.score, -5 * math.log(2))
    True
    """
    corpora = as_corpora(corpus)
    corpus = Corpus.merge(corpora, name=corpora[0].name)
    depth = default_depth([corpus], start=start) if depth is None else depth
    leaf_cost = penalty_constant(penalty, len(corpus.alphabet)) * math.log(max(len(corpus), 1))
    min_gain = None if start == "ragged" else leaf_cost if method == "bic" else 0.0
    return select_tree(count_contexts([corpus], depth, start=start, min_gain=min_gain), method=method, penalty=penalty)


def select_tree(tree: CountTree, *, method: str = "bic", penalty: float | None = None) -> TreeModel:
    """`fit_tree` on counts that are already made, so that many penalties can share them."""
    if one_of("method", method, METHODS) == "bic":
        penalty = penalty_constant(penalty, len(tree.alphabet))
        pruning = prune(tree, bic_scores(tree, penalty))
    elif penalty is not None:
        raise InputError("The KT method takes no penalty. Leave the penalty out, or use BIC.")
    else:
        pruning = prune(tree, kt_scores(tree))
    return model_of(tree, pruning.leaves, pruning.score, {"method": method, "penalty": penalty})
