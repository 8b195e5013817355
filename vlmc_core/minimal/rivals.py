"""A minimal model beside the context tree and the full chains of the same corpus."""

from concurrent.futures import Executor
from functools import partial

import numpy as np

from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.folds import held_out_bits
from vlmc_core.minimal.fit import fit_minimal
from vlmc_core.minimal.model import MinimalModel
from vlmc_core.minimal.options import FitArguments
from vlmc_core.replication import Progress, stage
from vlmc_core.single.chains import ChainComparison, Chains, fit_chains
from vlmc_core.single.fit import fit_tree
from vlmc_core.trees.model import TreeModel


def compare_models(
    corpus: Corpus,
    model: MinimalModel,
    chains: Chains | None = None,
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> ChainComparison:
    """Parameters, BIC and held-out bits per symbol, for a model that was fitted to this corpus.

    For the held-out bits, the model is chosen afresh without each fold, under the same settings and cut.
    `chains` spares fitting those again: it must come from `fit_chains` with the default folds.
    """
    if chains is None:
        chains = fit_chains(corpus, model.depth, start=model.start, executor=executor, progress=stage(progress, 0, 2))
        progress = stage(progress, 1, 2)
    (bits,) = held_out_bits(corpus, partial(_refit, model.depth, model.settings), executor=executor, progress=progress)
    counts = np.array([group.counts for group in model.classes])
    tree = fit_tree(corpus, "bic", model.depth, model.penalty, start=model.start)
    return chains.beside(chains.row("Minimal model", counts, float(bits)), chains.tree_row(tree))


def _refit(depth: int, settings: FitArguments, corpus: Corpus) -> list[TreeModel]:
    return [fit_minimal(corpus, depth, **settings).model()]
