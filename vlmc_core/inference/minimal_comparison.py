"""The full chain, the context tree and the minimal model of one corpus, side by side."""

from __future__ import annotations

import math
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import offsets_of, ranges
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import count_contexts
from vlmc_core.estimators.assembly import fixed_order_chain
from vlmc_core.estimators.minimal import count_states, fit_minimal
from vlmc_core.estimators.single import fit_tree
from vlmc_core.inference.folds import held_out_bits
from vlmc_core.limits import MAX_MODEL_CELLS
from vlmc_core.models.minimal import MinimalModel
from vlmc_core.models.tree import TreeModel
from vlmc_core.replication import Progress, Seed

if TYPE_CHECKING:
    import pandas as pd

FOLDS = 5
MAX_CHAIN_STATES = 50_000


def compare_models(
    corpus: Corpus,
    model: MinimalModel,
    *,
    seed: Seed = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """Laws, parameters, BIC and held-out bits per symbol, for a model that was fitted to this corpus.

    The chain's order is the length of the model's longest state, and only its observed states count. Its figures
    are missing when it has over `MAX_CHAIN_STATES`. All three scores cover the same symbols. For the held-out bits,
    each model is chosen afresh without each of five folds, under the same settings and cut.
    """
    import pandas as pd

    order, n_symbols = max(map(len, model.states)), len(model.alphabet)
    tree = fit_tree(corpus, "bic", model.depth, model.penalty, start=model.start)
    scored = _without_first(corpus, model.depth - order if model.start == "drop" else 0)
    chain = count_states(scored, order, model.start, min(MAX_CHAIN_STATES, MAX_MODEL_CELLS // (4 * n_symbols)))
    fit = partial(_fit_all, _settings(model), None if chain is None else order)
    bits = held_out_bits(corpus, fit, folds=FOLDS, seed=seed, executor=executor, progress=progress).tolist()
    rows: list[tuple[Any, ...]] = [
        (f"Full chain of order {order}", None, None, None),
        ("Context tree", len(tree.contexts), tree.score, bits[0]),
        ("Minimal model", len(model.classes), model.score, bits[1]),
    ]
    if chain is not None:
        leaves = np.diff(chain.child_start) == 0
        score = chain.log_likelihood[leaves].sum() - leaves.sum() * model.penalty * math.log(len(corpus))
        rows[0] = (rows[0][0], leaves.sum(), score, bits[2])
    frame = pd.DataFrame(rows, columns=["model", "laws", "BIC", "held-out bits per symbol"]).astype({"laws": "Int64"})
    frame.insert(2, "parameters", frame["laws"] * (n_symbols - 1))
    return frame


def _settings(model: MinimalModel) -> dict[str, Any]:
    return {
        "depth": model.depth,
        "penalty": model.penalty,
        "method": model.hierarchy.method,
        "states": model.origin,
        "cut": model.rule.height,
        "max_classes": model.rule.max_classes,
        "max_parameters": model.rule.max_parameters,
        "start": model.start,
    }


def _fit_all(settings: dict[str, Any], order: int | None, corpus: Corpus) -> list[TreeModel]:
    start = settings["start"]
    tree = fit_tree(corpus, "bic", settings["depth"], settings["penalty"], start=start)
    chains = [] if order is None else [fixed_order_chain(count_contexts([corpus], order, start=start), order)]
    return [tree, fit_minimal(corpus, **settings).model(), *chains]


def _without_first(corpus: Corpus, skipped: int) -> Corpus:
    """One document of runs that each lack their first symbols, so that a lower order scores the same positions."""
    if skipped == 0:
        return corpus
    sizes = np.maximum(np.diff(corpus.run_offsets) - skipped, 0)
    symbols = corpus.symbols[ranges(corpus.run_offsets[:-1] + skipped, sizes)]
    runs, whole = np.unique(offsets_of(sizes)), offsets_of([len(symbols)])
    return replace(corpus, symbols=symbols, run_offsets=runs, offsets=whole, documents=corpus.documents[:1], spans=None)
