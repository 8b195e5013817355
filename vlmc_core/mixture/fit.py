"""Fitting a mixture: one more symbol of the past at a time, for as long as held-out text gains by it.

At each depth, the smoothing minimises the held-out loss, by L-BFGS with the exact gradient.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.checks.study import check_one
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import depth_for_length, longest_run
from vlmc_core.design.design import Unit, design_of
from vlmc_core.design.folds import document_folds
from vlmc_core.design.units import by_corpus, in_blocks
from vlmc_core.errors import whole_number
from vlmc_core.mixture.model import DEEPEST, MixtureModel
from vlmc_core.mixture.smoothing import (
    LIMITS,
    STRENGTH,
    count_trie,
)
from vlmc_core.mixture.trial import Trial, scored
from vlmc_core.notices import Notice, serious_notices
from vlmc_core.replication import Progress, Seed
from vlmc_core.result import with_corpora
from vlmc_core.search.advice import depth_notice
from vlmc_core.trees.scoring import as_one_corpus

_LOG_SCALE = 4  # θ is searched as ln θ / 4, so that a step matters about as much as in the other two


def best_smoothing(trials: Sequence[Trial], first: Floats) -> tuple[Floats, Floats]:
    """From a first guess. Also gives each held-out symbol's loss."""
    from scipy.optimize import minimize

    def unpacked(point: Floats) -> Floats:
        smoothing = point.reshape(-1, 3).copy()
        smoothing[:, STRENGTH] = np.exp(_LOG_SCALE * smoothing[:, STRENGTH]).clip(*LIMITS["strength"])
        return smoothing

    def packed(smoothing: Floats) -> Floats:
        return np.column_stack([smoothing[:, :STRENGTH], np.log(smoothing[:, STRENGTH]) / _LOG_SCALE]).ravel()

    def loss(point: Floats) -> tuple[float, Floats]:
        smoothing = unpacked(point)
        nats, slopes = zip(*(trial.loss(smoothing) for trial in trials), strict=True)
        slope, size = np.sum(slopes, axis=0), sum(map(len, trials)) / 10
        slope[:, STRENGTH] *= _LOG_SCALE * smoothing[:, STRENGTH]
        return sum(nats) / size, slope.ravel() / size

    low, high = (packed(np.tile(ends, (len(first), 1))) for ends in zip(*LIMITS.values(), strict=True))
    limits, options = list(zip(low, high, strict=True)), {"ftol": 2e-5, "maxfun": 60}
    best = unpacked(minimize(loss, packed(first), jac=True, method="L-BFGS-B", bounds=limits, options=options).x)
    return best, np.concatenate([trial.losses(best) for trial in trials])


_ENOUGH_HELD = 40_000  # symbols, after which no more folds are used
_MAX_ENTRIES = 4_000_000  # without a depth, the search stops before the counts outgrow this
_LEAST_GAIN = 0.001 * math.log(2)  # a symbol, for a greater depth to be worth its size
_LEAST_NATS = 8  # in all, as each depth has three more numbers to fit to the held-out text
_FEWEST_UNITS = 5
_NEW_LEVEL = (0.8, 0.3, 1.0)


def fit_mixture(
    corpus: Corpus,
    depth: int | None = None,
    *,
    unit: Unit = None,
    seed: Seed = 0,
    progress: Progress | None = None,
) -> MixtureModel:
    """Fit a model that averages the predictions of all pasts up to some length. It suits letters, tags and words.

    That length, and the weight of each shorter one, are chosen by cross-validation over whole units. Copies of a
    document are left out.

    Parameters
    ----------
    corpus : Corpus
        The documents.
    depth : int, optional
        The greatest length to try. By default the search stops when longer pasts no longer help.
    unit : str or list of str, optional
        The field whose values count as independent, such as "author". Give nested fields with the outermost first, or
        "document" for none. By default it is found from the fields.
    seed : int, default 0
        The seed of the random numbers. The same seed gives the same result.
    progress : callable, optional
        Called with the share of the work that is done, from 0 to 1. It may raise `Cancelled`.

    Returns
    -------
    MixtureModel
        The model, counted on the whole corpus.

    Examples
    --------
    >>> vlmc.fit_mixture(vlmc.Corpus.from_sequences(["aab" * 200])).depth
    2
    """
    corpus, checked = check_one(as_one_corpus(corpus), unit)
    bound = DEEPEST if depth is None else whole_number("depth", depth, 0, DEEPEST)
    folds, losses, smoothings, sizes = _folds(corpus, seed), list[Floats](), [np.empty((0, 3))], [1]
    chosen, notices = 0, [*serious_notices([corpus]), *checked]
    units = _held_units([held for _, held in folds])
    trials = [Trial(training, held) for training, held in folds]
    for level in range(min(bound, longest_run(corpus)) + 1):
        for trial in trials:
            trial.deepen()
        smoothing, nats = best_smoothing(trials, np.vstack([smoothings[-1], _NEW_LEVEL]))
        smoothings.append(smoothing)
        losses.append(nats)
        sizes.append(trials[0].size)
        chosen = _shortest_good(losses, units)
        last = min(bound, max(chosen + 2, _least_look(corpus)))
        if progress is not None:
            progress(min((level + 1) / (level + 3), 0.95) ** 3)
        if level >= last:
            notices += [depth_notice(bound)] * (0 < chosen == bound)
            break
        if depth is None and level > 0 and min(sizes[-1] ** 2 / sizes[-2], sizes[-1] + len(corpus)) > _MAX_ENTRIES:
            text = f"Pasts longer than {level} were not tried, to save time and memory. Give a depth to look further."
            notices.append(Notice("depth_not_searched", text))
            break
    del trials
    trie = count_trie(corpus, chosen)
    model = MixtureModel(
        alphabet=corpus.alphabet,
        trie=trie,
        smoothing=smoothings[chosen + 1][: trie.depth + 1],
        held_out_bits=tuple(float(nats.mean()) / math.log(2) for nats in losses),
        name=corpus.name,
        symbol_names=corpus.symbol_names,
        encoder=corpus.encoder,
        notices=tuple(notices),
    )
    script = "show(vlmc.fit_mixture(corpora[0], **given))"
    return with_corpora(model, [corpus], script, depth=depth, unit=unit, seed=seed)


def _folds(corpus: Corpus, seed: Seed) -> list[tuple[Corpus, Corpus]]:
    """Long documents are cut, so that no fold holds out most of the corpus."""
    folds = document_folds(in_blocks(replace(corpus, spans=None), 10), 5, seed)
    held = np.cumsum([len(fold[1]) for fold in folds])
    return folds[: int(np.searchsorted(held, _ENOUGH_HELD)) + 1]


def _least_look(corpus: Corpus) -> int:
    """A past can matter though shorter ones do not, so look at least until pasts stop recurring by chance."""
    by_chance = math.ceil(math.log(len(corpus), max(len(corpus.alphabet), 2)))
    return min(by_chance, 2 * depth_for_length(len(corpus)) + 2)


def _held_units(parts: Sequence[Corpus]) -> Integers | None:
    """The unit of each symbol that is scored, if the corpus has enough units to show how much they differ."""
    if (design := design_of(parts[0])).unit is None:
        return None
    names, unit = np.unique(design.unit_values(parts), return_inverse=True)
    each = (
        np.repeat(own, np.diff(part.offsets))[scored(part)]
        for part, own in zip(parts, by_corpus(parts, unit), strict=True)
    )
    return np.concatenate(list(each)) if len(names) >= _FEWEST_UNITS else None


def _standard_error(gaps: Floats, units: Integers | None) -> float:
    """Of their mean. The symbols of one unit are no independent evidence."""
    error = float(gaps.std() / len(gaps) ** 0.5)
    if units is None:
        return error
    sums = np.bincount(units, gaps - gaps.mean())
    return max(error, math.sqrt(sums @ sums * len(sums) / (len(sums) - 1)) / len(gaps))


def _shortest_good(losses: Sequence[Floats], units: Integers | None) -> int:
    """The least depth that the best one does not clearly beat: by two standard errors, and by enough to matter."""
    best, least = min(losses, key=np.mean), max(_LEAST_GAIN, _LEAST_NATS / len(losses[0]))
    gaps = (nats - best for nats in losses)
    return next(at for at, gap in enumerate(gaps) if gap.mean() <= max(2 * _standard_error(gap, units), least))
