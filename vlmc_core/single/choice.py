"""Choosing one of the champion trees: by BIC, AIC, cross-validation or the smallest maximizer criterion."""

import math
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Floats
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.errors import one_of
from vlmc_core.replication import Progress, Seed
from vlmc_core.single.champions import ChampionPath, champion_path
from vlmc_core.single.held_out import Fold, count_folds, per_symbol
from vlmc_core.single.options import CRITERIA
from vlmc_core.single.smallest_maximizer import smallest_maximizer


class Choice(NamedTuple):
    champion: int
    penalty: float
    about: str
    warnings: tuple[str, ...] = ()


def choose_champion(
    corpus: Corpus,
    path: ChampionPath,
    criterion: str,
    *,
    seed: Seed = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Choice:
    """`path` holds the champions of `corpus`."""
    counts = path.counts
    if one_of("criterion", criterion, CRITERIA) == "bic":
        return Choice(path.index_at(path.bic_penalty), path.bic_penalty, "Each parameter costs ½ ln n.")
    if criterion == "aic":
        penalty = 2 * path.bic_penalty / math.log(max(counts.length, 2))
        return Choice(path.index_at(penalty), penalty, "Each parameter costs 1. It favours prediction over brevity.")
    if criterion == "cv":
        folds = count_folds(
            corpus, counts.max_depth, start=counts.start, seed=seed, executor=executor, progress=progress
        )
        bits = champion_bits(path, folds)
        index = int(np.argmax(bits <= bits.min() + 1e-12))
        about = f"Its penalty predicts held-out text best, at {bits[index]:.4f} bits per symbol."
        return Choice(index, path.round_penalty(index), about)
    index, about, warnings = smallest_maximizer(corpus, path, seed=seed, executor=executor, progress=progress)
    return Choice(index, path.round_penalty(index), about, warnings)


def typical_penalties(path: ChampionPath) -> Floats:
    """The geometric middle of each champion's range, with an open end taken as four times the other."""
    high = np.append(4 * max(path.penalties[0], path.bic_penalty), path.penalties[:-1])
    return np.sqrt(high * np.where(path.penalties > 0, path.penalties, high / 4))


def champion_bits(path: ChampionPath, folds: list[Fold]) -> Floats:
    """For each champion: bits per held-out symbol, when each fold is fitted with that champion's typical penalty."""
    penalties, bits = typical_penalties(path), []
    for fold in folds:
        own = champion_path(fold.training, path.options)
        kept = own.subtree(len(own) - 1)
        changes = np.bincount(own.split_from[kept.nodes], fold.split_bits(kept), len(own))[: len(own)]
        bits.append((fold.bits(own.subtree(0)) + np.cumsum(changes))[np.searchsorted(-own.penalties, -penalties)])
    return per_symbol(folds, bits)
