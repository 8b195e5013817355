"""Fitting a mixture: one more symbol of the past at a time, for as long as held-out text gains by it."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vlmc_core.arrays import Floats
from vlmc_core.corpus.cautions import cautions_of
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import depth_for_length, longest_run
from vlmc_core.design.design import with_unit
from vlmc_core.design.folds import document_folds, in_blocks
from vlmc_core.errors import whole_number
from vlmc_core.mixture.model import DEEPEST, MixtureModel
from vlmc_core.mixture.trials import Trial, best_smoothing
from vlmc_core.mixture.trie import count_trie
from vlmc_core.replication import Progress, Seed
from vlmc_core.search.advice import depth_warning
from vlmc_core.trees.scoring import as_one_corpus

_ENOUGH_HELD = 40_000  # symbols, after which no more folds are used
_MOST_ENTRIES = 4_000_000  # without a depth, the search stops before the counts outgrow this
_LEAST_GAIN = 0.001 * math.log(2)  # a symbol, for a greater depth to be worth its size
_LEAST_NATS = 8  # in all, as each depth has three more numbers to fit to the held-out text
_NEW_LEVEL = (0.8, 0.3, 1.0)


def fit_mixture(
    corpus: Corpus,
    depth: int | None = None,
    *,
    unit: str | None = None,
    seed: Seed = 0,
    progress: Progress | None = None,
) -> MixtureModel:
    """A model that averages the predictions of all pasts up to some length. It suits letters, tags and words.

    That length, at most `depth`, and the weight of each shorter one are those that best predict held-out parts of the
    corpus. `seed` draws these parts, which keep whole the values of the field `unit`. Then all of it is counted.

    >>> model = fit_mixture(Corpus.from_sequences(["aab" * 200]))
    >>> model.depth, model.predict("baa")["b"] > 0.99
    (2, True)
    """
    corpus = with_unit(as_one_corpus(corpus), unit)
    bound = DEEPEST if depth is None else whole_number("depth", depth, 0, DEEPEST)
    folds, losses, smoothings, sizes = _folds(corpus, seed), list[Floats](), [np.empty((0, 3))], [1]
    chosen, warnings = 0, list(cautions_of([corpus]))
    for level in range(min(bound, longest_run(corpus)) + 1):
        trials = [Trial(training, held, level) for training, held in folds]
        smoothing, nats = best_smoothing(trials, np.vstack([smoothings[-1], _NEW_LEVEL]))
        smoothings.append(smoothing)
        losses.append(nats)
        sizes.append(len(trials[0].trie.seen))
        del trials
        chosen = _shortest_good(losses)
        last = min(bound, max(chosen + 2, _least_look(corpus)))
        if progress is not None:
            progress(min((level + 1) / (level + 3), 0.95) ** 3)
        if level >= last:
            warnings += [depth_warning(bound)] * (0 < chosen == bound)
            break
        if depth is None and level > 0 and min(sizes[-1] ** 2 / sizes[-2], sizes[-1] + len(corpus)) > _MOST_ENTRIES:
            warnings.append(
                f"Pasts longer than {level} were not tried, to save time and memory. Give a depth to look further."
            )
            break
    trie = count_trie(corpus, chosen)
    return MixtureModel(
        alphabet=corpus.alphabet,
        trie=trie,
        smoothing=smoothings[chosen + 1][: trie.depth + 1],
        held_out_bits=tuple(float(nats.mean()) / math.log(2) for nats in losses),
        name=corpus.name,
        symbol_names=corpus.symbol_names,
        encoder=corpus.encoder,
        warnings=tuple(warnings),
    )


def _folds(corpus: Corpus, seed: Seed) -> list[tuple[Corpus, Corpus]]:
    """Long documents are cut, so that no fold holds out most of the corpus."""
    folds = document_folds(in_blocks(replace(corpus, spans=None), 10), 5, seed)
    held = np.cumsum([len(fold[1]) for fold in folds])
    return folds[: int(np.searchsorted(held, _ENOUGH_HELD)) + 1]


def _least_look(corpus: Corpus) -> int:
    """A past can matter though shorter ones do not, so look at least until pasts stop recurring by chance."""
    by_chance = math.ceil(math.log(len(corpus), max(len(corpus.alphabet), 2)))
    return min(by_chance, 2 * depth_for_length(len(corpus)) + 2)


def _shortest_good(losses: Sequence[Floats]) -> int:
    """The least depth that the best one does not clearly beat: by two standard errors, and by enough to matter."""
    best, least = min(losses, key=np.mean), max(_LEAST_GAIN, _LEAST_NATS / len(losses[0]))
    gaps = (nats - best for nats in losses)
    return next(at for at, gap in enumerate(gaps) if gap.mean() <= max(2 * gap.std() / len(gap) ** 0.5, least))
