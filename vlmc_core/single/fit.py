"""One context tree: by BIC or KT (Csiszár and Talata, 2006), by the Context algorithm, Bayesian or sparse."""

from concurrent.futures import Executor
from dataclasses import replace

from vlmc_core.corpus.cautions import cautions_of
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.streaming import Stream
from vlmc_core.counting.count import count_contexts, default_depth
from vlmc_core.counting.streamed import count_streams
from vlmc_core.design.design import with_unit
from vlmc_core.errors import InputError, one_of
from vlmc_core.replication import Progress, Seed
from vlmc_core.single.case_weights import fit_weighted
from vlmc_core.single.champions import champion_path
from vlmc_core.single.choice import choose_champion
from vlmc_core.single.deeper import look_past
from vlmc_core.single.options import CRITERIA, TreeOptions
from vlmc_core.single.selection import search
from vlmc_core.single.steps import count_and_search, model_from
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.scoring import as_one_corpus


def fit_tree(
    corpus: Corpus | Stream,
    method: str = "bic",
    depth: int | None = None,
    penalty: float | None = None,
    *,
    start: str = "drop",
    complete: bool = False,
    min_count: int = 1,
    frequent: float | None = None,
    significance: float | None = None,
    beta: float | None = None,
    choose: str | None = None,
    unit: str | None = None,
    weight: str | None = None,
    seed: Seed = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> TreeModel:
    """The best context tree among those of at most `depth` symbols, by default ⌊ln n / ln ln n⌋.

    "bic" charges `penalty` × ln n for a context, by default (|A| - 1) / 2 × ln n. `choose` sets that penalty by
    "bic", "aic", "cv" (cross-validation) or "smc" (the smallest maximizer criterion); the last two use `seed`.
    They hold out or resample whole values of the field `unit`, such as "author".
    "kt" maximises the Krichevsky-Trofimov probability.
    "context" prunes by a cut-off: `penalty` × ln n, or half the χ² quantile at `significance`, by default 1/n.
    "bct" gives the most probable tree, under a prior that makes each node a leaf with probability `beta`.
    "sparse" hardly charges for symbols that never follow a context, and so suits letters, tags and words.
    Without a `depth`, a warning says what a greater one would find.

    `weight` names a field that gives each document a weight, as in a survey. Only "bic" can honour it.

    Each document's first `depth` symbols are not scored, unless `start` is "pad".
    With "ragged", a context of length k counts every position after the first k, as in some published studies.
    A `complete` tree gives each inner node all its children, seen or not.
    Siblings seen fewer than `min_count` times share one law, which is listed under their parent.
    With `frequent` = α, a node is not split if any child of it was seen fewer than n^α times.

    Four balanced binary symbols at the root cost 4 ln 2 to fit, plus ln 2 of penalty:

    >>> import math
    >>> tree = fit_tree(Corpus.from_sequences(["0011"]), depth=0)
    >>> math.isclose(tree.score, -5 * math.log(2))
    True
    """
    options = TreeOptions(method, penalty, complete, min_count, frequent, significance, beta)
    if isinstance(corpus, Stream):
        if choose is not None or unit is not None or weight is not None:
            raise InputError(
                "A criterion, a unit or a weight needs all the documents in memory. Leave it out, or read them whole."
            )
        counts, warnings = count_streams([corpus], depth, start=start, executor=executor, progress=progress)
        model = model_from(counts, options, search(counts, options))
        return replace(model, warnings=(*warnings, *model.warnings))
    corpus = with_unit(as_one_corpus(corpus), unit)
    bound = default_depth([corpus], start=start) if depth is None else depth
    if weight is not None:
        if choose is not None:
            raise InputError("A criterion cannot honour weights. Give a penalty yourself, or leave the weights out.")
        model = fit_weighted(corpus, weight, bound, start, options)
        return replace(model, warnings=(*cautions_of([corpus]), *model.warnings))
    if choose is None:
        counts, selection = count_and_search(corpus, bound, start, options, executor=executor)
        model = model_from(counts, options, selection)
    else:
        one_of("criterion", choose, CRITERIA)
        if method != "bic" or penalty is not None:
            raise InputError("A criterion chooses the penalty of the BIC method. Give no other method, and no penalty.")
        path = champion_path(count_contexts([corpus], bound, start=start, min_gain=0.0, executor=executor), options)
        choice = choose_champion(corpus, path, choose, seed=seed, executor=executor, progress=progress)
        model, options = path.model_at(choice.penalty), replace(options, penalty=choice.penalty)
        settings = {**model.settings, "choose": choose, **({} if unit is None else {"unit": unit})}
        model = replace(model, settings=settings, warnings=(*model.warnings, *choice.warnings))
    found = look_past(corpus, bound, start, options).added_to(model.warnings) if depth is None else model.warnings
    return replace(model, warnings=(*cautions_of([corpus]), *found))
