"""Choosing one of the champion trees: by BIC, AIC, cross-validation or the smallest maximizer criterion."""

import math
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers, offsets_of, ranges
from vlmc_core.checks.study import check_one, design_for
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document
from vlmc_core.counting.count import count_contexts
from vlmc_core.counting.entropy import log_likelihood
from vlmc_core.design.design import Unit, design_of
from vlmc_core.design.units import Units
from vlmc_core.errors import one_of
from vlmc_core.notices import Notice
from vlmc_core.replication import Progress, Seed, replicate
from vlmc_core.search.pruning import Subtree
from vlmc_core.single.bootstrap import FEWEST_UNITS, resampling_units
from vlmc_core.single.champions import ChampionPath, champion_path
from vlmc_core.single.held_out import Fold, count_folds, per_symbol
from vlmc_core.single.options import CRITERIA

# The smallest maximizer criterion of Galves, Galves, García, Garcia and Leonardi.
#
# The step from a champion to the next gains in proportion to the sample's size if it finds real structure, and hardly
# grows if it fits noise. So resamples of two sizes are drawn, each gain is divided by size^0.9, and the choice is the
# smallest champion whose next step comes out lower in the larger resamples, by a one-sided t-test.

SHARES = (0.3, 0.9)  # of the corpus, in the two resamples
LEVEL = 0.01
REPLICATIONS = 200
FEWEST_RENEWALS = 100
_EXPONENT = 0.9


def smallest_maximizer(
    corpus: Corpus,
    path: ChampionPath,
    *,
    seed: Seed = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> tuple[int, str, tuple[Notice, ...]]:
    """The champion's index, a sentence on how it was found, and notices. It tries those down to ¼ of BIC's penalty."""
    from scipy.special import stdtr

    last = path.index_at(max(path.bic_penalty / 4, path.penalties[-1]))
    kept, counts = path.subtree(last), path.counts
    has_units = design_of(corpus).unit_field([corpus]) is not None
    renewal = renewal_symbol(corpus, path) if counts.start == "drop" and not has_units else None
    if renewal is None:
        source, units = resampling_units(corpus, counts.max_depth, counts.start)
        draw, drawn = partial(_draw_units, source, units), f"{units.noun}s"
    else:
        starts, sizes = _blocks(corpus, renewal)
        bare = replace(corpus, spans=None, documents=())
        draw = partial(_draw_blocks, bare, Units.independent(len(sizes)), starts, sizes)
        drawn = f"the blocks between occurrences of {corpus.alphabet[renewal]}"
    about = f"The first tree past which the gain stops growing with the sample, in resamples of {drawn}."
    if last == 0:
        return 0, about, ()

    step = np.minimum(path.split_from[kept.nodes], last + 1)
    task = partial(_scaled_gains, draw, kept, step, counts.start)
    gains = np.array(replicate(task, REPLICATIONS, seed=seed, executor=executor, progress=progress))
    small, large = gains[:, 0, 1 : last + 1], gains[:, 1, 1 : last + 1]
    error = np.sqrt((small.var(axis=0, ddof=1) + large.var(axis=0, ddof=1)) / REPLICATIONS)
    shrinks = stdtr(2 * REPLICATIONS - 2, (large - small).mean(axis=0) / np.maximum(error, 1e-12)) < LEVEL
    if shrinks.any():
        return int(shrinks.argmax()), about, ()
    text = "The gain kept growing at every champion that was tried, so this is the largest of them."
    return last, about, (Notice("largest_champion", text),)


def renewal_symbol(corpus: Corpus, path: ChampionPath) -> int | None:
    """The rarest symbol that no context of the BIC tree looks behind, among those that make enough blocks."""
    kept = path.subtree(path.index_at(max(path.bic_penalty, path.penalties[-1])))
    renewals = np.setdiff1d(kept.symbol[kept.depth == 1], kept.symbol[1:][kept.inner[1:]])
    usable = [int(symbol) for symbol in renewals if len(_blocks(corpus, symbol)[0]) >= FEWEST_RENEWALS]
    return min(usable, key=lambda symbol: corpus.frequencies[symbol], default=None)


def _blocks(corpus: Corpus, renewal: int) -> tuple[Integers, Integers]:
    """The start and the size of each stretch from just after the symbol to its next occurrence in the same run."""
    places = np.flatnonzero(corpus.symbols == renewal)
    same_run = np.diff(np.searchsorted(corpus.run_offsets, places, side="right")) == 0
    return places[:-1][same_run] + 1, np.diff(places)[same_run]


def _draw_blocks(
    corpus: Corpus, blocks: Units, starts: Integers, sizes: Integers, share: float, rng: np.random.Generator
) -> Corpus:
    drawn = blocks.draw(round(share * len(corpus) / sizes.mean()), rng)
    symbols = corpus.symbols[ranges(starts[drawn], sizes[drawn])]
    ends = offsets_of([len(symbols)])
    return Corpus(corpus.name, corpus.alphabet, symbols, ends, ends, (Document(corpus.name),))


def _draw_units(corpus: Corpus, units: Units, share: float, rng: np.random.Generator) -> Corpus:
    return corpus.select(units.draw(max(round(share * len(units)), 1), rng))


def _scaled_gains(
    draw: "partial[Corpus]", kept: Subtree, step: Integers, start: str, rng: np.random.Generator
) -> list[Floats]:
    """For each size of resample: what each champion gains over the one before."""
    gains = []
    for share in SHARES:
        sample = draw(share, rng)
        tree = count_contexts([sample], int(kept.depth[-1]), start=start)
        found = kept.find_in(tree)
        counts = tree.counts(np.maximum(found, 0)) * (found >= 0)[:, None]
        fits = log_likelihood(counts)
        gain = kept.below(fits) + log_likelihood(kept.own(counts)) - fits
        gains.append(np.bincount(step, gain) / len(sample) ** _EXPONENT)
    return gains


class Choice(NamedTuple):
    champion: int
    penalty: float
    about: str
    notices: tuple[Notice, ...] = ()


def check_for(criterion: str | None, corpus: Corpus, unit: Unit) -> tuple[Corpus, list[Notice]]:
    """Only a criterion that holds out or resamples documents follows the design."""
    if criterion in ("cv", "smc"):
        return check_one(corpus, unit, min_units=FEWEST_UNITS if criterion == "smc" else 2)
    if unit is not None:
        design_for([corpus], unit).unit_values([corpus])  # a wrong field is still refused
    return corpus, []


def choose_champion(
    corpus: Corpus,
    path: ChampionPath,
    criterion: str,
    *,
    unit: Unit = None,
    seed: Seed = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Choice:
    """`path` holds the champions of `corpus`. If that has copies, the size of the tree is chosen without them."""
    checked, notices = check_for(criterion, corpus, unit)
    own, counts = path, path.counts
    if len(checked) < len(corpus):
        own = champion_path(count_contexts([checked], counts.max_depth, start=counts.start, min_gain=0.0), path.options)
    choice = choose_among(checked, own, criterion, seed=seed, executor=executor, progress=progress)
    if own is not path:
        index = max(int(np.searchsorted(path.sizes, own.sizes[choice.champion], side="right")) - 1, 0)
        choice = choice._replace(champion=index, penalty=path.round_penalty(index))
    return choice._replace(notices=(*notices, *choice.notices))


def choose_among(
    corpus: Corpus,
    path: ChampionPath,
    criterion: str,
    *,
    seed: Seed = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Choice:
    """For a corpus that has been through `check_for`, and its own champions."""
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
    index, about, notices = smallest_maximizer(corpus, path, seed=seed, executor=executor, progress=progress)
    return Choice(index, path.round_penalty(index), about, notices)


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
