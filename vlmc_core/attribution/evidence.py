"""The strength of the evidence for each candidate, and the answer that follows from it."""

import math
from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Flags, Floats, Integers
from vlmc_core.attribution.authors import ENOUGH_AUTHORS, Authors
from vlmc_core.attribution.calibration import STRONG, Calibration, Record, Trials, calibrate, record_of
from vlmc_core.attribution.classifier import NO_FOLD, Classifier, cut, lengths_of
from vlmc_core.attribution.prose import Reading, read_prose
from vlmc_core.attribution.scores import Discriminant, Features, KnownRows, fit_discriminant, known_rows
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.transitions import Spans
from vlmc_core.design.units import Units
from vlmc_core.encoding.options import encoder_of
from vlmc_core.replication import Progress, run_all

SHORTEST = 100
"""The fewest words, or else symbols, of a text that can be given a name."""

# What is found of a text. Only the first two are answers: the others are the reasons why we cannot tell.
NAMED, SOMEONE_ELSE = "named", "someone_else"
WEAK, FEW_AUTHORS, TOO_SHORT, UNLIKE, CHANGES_HANDS = "weak", "few_authors", "too_short", "unlike", "changes_hands"
OTHER_KIND = "other_genre_or_period"

_MAX_GROUPS, _FEWEST_ROUNDS, _TRIAL_FOLDS = 10, 8, 5
_PIECES = 600  # of one length that are tried, about
_LONG_WORK = 1_000  # symbols; a trial joins several works only if most are shorter
_ENOUGH_WORKS = 4  # by authors with several, for the trials to do without the authors who have one


class Weighed(NamedTuple):
    """For each of some texts."""

    log10_ratios: Floats  # (n, n_candidates)
    best: Integers  # the candidate with the highest
    outcome: np.ndarray  # of strings: NAMED and so on
    needed: Floats  # the log10 ratio that a name takes; infinite if none would do
    length: Integers  # of the trials that it was set against
    leads: Flags  # whether it is named, or would be but for the lack of strangers to try


class Round(NamedTuple):
    """What one model never saw."""

    fold: int  # of the folds of the trials, which are at most five
    strangers: Flags  # (n_authors,)
    model: Discriminant


@dataclass(frozen=True, eq=False)
class Weigher:
    authors: Authors
    classifier: Classifier
    reading: Reading
    reads_prose: bool
    features: Features
    without: Mapping[int, Discriminant]  # each fold, and NO_FOLD for the model of all the texts
    rounds: tuple[Round, ...]
    group: Integers  # (n_authors,) those of one group are left out together
    _trials: dict[int, Trials] = field(default_factory=dict)
    _calibrations: dict[tuple[int, int], Calibration] = field(default_factory=dict)
    _records: dict[int, Record] = field(default_factory=dict)

    @property
    def noun(self) -> str:
        encoder = encoder_of(self.authors.whole.encoder)
        return "symbol" if encoder.boundary else encoder.noun

    def read(self, texts: Corpus) -> Reading | None:
        """As the known texts were read. None if that takes a text which they lack."""
        return read_prose(texts, self.reading.corpus.alphabet) if self.reads_prose else Reading(texts)

    def weigh(
        self,
        reading: Reading,
        spans: Spans,
        nearest: Integers,
        folds: Integers | None = None,
        progress: Progress | None = None,
    ) -> Weighed:
        """A known text comes with its fold, which neither its model nor its calibration has seen.

        `nearest` is by the profiles. A candidate is named only where both methods agree.
        """
        count, n_candidates = len(spans), self.authors.n_candidates
        levels, folds = self.length_for(lengths_of(spans)), np.full(count, NO_FOLD) if folds is None else folds
        ratios, best, needed = np.zeros((count, n_candidates)), np.zeros(count, np.int64), np.zeros(count)
        outcome, leads = np.full(count, WEAK, object), np.zeros(count, np.bool_)
        kinds = sorted(set(zip(levels.tolist(), folds.tolist(), strict=True)))
        for done, (length, fold) in enumerate(kinds, 1):
            own, calibration = (levels == length) & (folds == fold), self.calibration(length, fold)
            scores, remoteness = self.scores(reading, spans[own], length, fold)
            found, remote = calibration.ratios(scores), remoteness > calibration.remotest
            # The trials say nothing about a text that is unlike them all, so it speaks for nobody.
            ratios[own] = np.minimum(found.stated[:, :n_candidates], np.where(remote, 0, np.inf)[:, None])
            best[own], agreed = scores[:, :n_candidates].argmax(axis=1), found.best == nearest[own]
            strong = agreed & (found.best < n_candidates) & (ratios[own].max(axis=1) >= STRONG)
            reasons = {
                TOO_SHORT: lengths_of(spans[own]) < self.shortest,
                UNLIKE: remote,
                FEW_AUTHORS: np.full(len(remote), not self.authors.has_strangers),
                NAMED: found.passes & agreed,
                SOMEONE_ELSE: found.excludes & ~self.authors.single[:n_candidates].any(),
            }
            outcome[own] = np.select(list(reasons.values()), list(reasons), WEAK)
            leads[own] = (outcome[own] == NAMED) | ((outcome[own] == FEW_AUTHORS) & strong)
            needed[own] = (
                calibration.naming if np.isinf(calibration.naming) else min(calibration.naming, calibration.limits[1])
            )
            if progress is not None:
                progress(done / len(kinds))
        return Weighed(ratios, best, outcome, needed, levels, leads)

    def scores(self, reading: Reading, spans: Spans, length: int, fold: int) -> tuple[Floats, Floats]:
        """And the remoteness. A text that is much longer than the trials gets the mean over its pieces."""
        model = self.without[fold]
        scores, remoteness = np.zeros((len(spans), len(self.authors))), np.zeros(len(spans))
        for owner, values, shares in self.features.pieces(reading, spans, length):
            np.add.at(scores, owner, model.scores(values) * shares[:, None])
            np.add.at(remoteness, owner, model.remoteness(values) * shares)
        return scores, remoteness

    @cached_property
    def shortest(self) -> int:
        """In the corpus's own symbols, of which a word may take several."""
        words = self.classifier.words
        if words is None:
            return SHORTEST
        return max(round(SHORTEST * len(self.authors.whole) / max(len(words.corpus), 1)), SHORTEST)

    def length_for(self, lengths: Integers) -> Integers:
        """That of the trials for texts of these lengths: the nearest power of √2, as far as the known works reach."""
        return np.minimum(np.round(2 ** (np.round(2 * np.log2(lengths)) / 2)), self._longest).astype(np.int64)

    def calibration(self, length: int, fold: int = NO_FOLD) -> Calibration:
        key = length, fold if fold == NO_FOLD else fold % _TRIAL_FOLDS
        if key not in self._calibrations:
            trials = self.trials(length)
            kept = trials.among(trials.fold != key[1])
            self._calibrations[key] = calibrate(kept, self.authors.n_candidates, self.authors.has_strangers)
        return self._calibrations[key]

    def record(self, length: int) -> Record:
        """Of the trials for a text of this length."""
        length = int(self.length_for(np.array([length]))[0])
        if length not in self._records:
            trials = self.trials(length)
            part = np.where(trials.own.any(axis=1), trials.fold, self.group[trials.origin])
            may_name = length >= self.length_for(np.array([self.shortest]))[0]
            self._records[length] = record_of(trials, self.calibration(length), part, length, may_name)
        return self._records[length]

    def trials(self, length: int) -> Trials:
        if length not in self._trials:
            self._trials[length] = self._try(length)
        return self._trials[length]

    @cached_property
    def _tried_as_true(self) -> Flags:
        """For each author. A piece of an author's only work is too easy to recognise, so it is a last resort."""
        several = ~self.authors.single
        enough = len(np.unique(self.authors.work[several[self.authors.origin]])) >= _ENOUGH_WORKS
        return several if enough else np.ones_like(several)

    @cached_property
    def _runs(self) -> tuple[Spans, Integers]:
        """The stretches that trials are cut from, and the first document of each."""
        authors = self.authors
        fold = authors.fold * self._tried_as_true[authors.origin]  # a mere stranger is left out with all folds
        runs, first = authors.runs(fold, authors.work)
        return (runs, first) if np.median(lengths_of(runs)) >= _LONG_WORK else authors.runs(fold)

    @cached_property
    def _longest(self) -> int:
        """The length that half of the true authors' runs reach, and at which enough authors can be strangers."""
        runs, first = self._runs
        lengths, origin = lengths_of(runs), self.authors.origin[first]
        each = np.sort(np.maximum.reduceat(lengths, np.flatnonzero(np.diff(origin, prepend=-1))))
        enough = min(ENOUGH_AUTHORS, math.ceil(len(each) * 2 / 3))
        return int(min(np.quantile(lengths[self._tried_as_true[origin]], 0.5, method="lower"), each[-enough]))

    def _try(self, length: int) -> Trials:
        authors, (pieces, document) = self.authors, self._pieces(length)
        origin, fold = authors.origin[document], authors.fold[document]
        nearest = np.zeros(len(pieces), np.bool_)
        for each, profiles in self.classifier.without.items():
            own = (fold == each) & (origin < authors.n_candidates)
            nearest[own] = profiles.nearest(authors.whole, pieces[own]) == origin[own]
        values, found = self.features.of(self.reading, pieces), []
        about = (origin, authors.work[document], fold % _TRIAL_FOLDS, nearest)
        for held, strangers, model in self.rounds:
            true = (fold % _TRIAL_FOLDS == held) & model.present[origin] & self._tried_as_true[origin]
            own = strangers[origin] | true
            found.append((model.scores(values[own]), model.remoteness(values[own]), *(each[own] for each in about)))
        return Trials(*map(np.concatenate, zip(*found, strict=True)))

    def _pieces(self, length: int) -> tuple[Spans, Integers]:
        """About as many of each author, evenly spread. Also the document in which each starts."""
        runs, first = self._runs
        origin, wanted = self.authors.origin[first], max(_PIECES // len(self.authors), 2)
        chosen = []
        for author in np.unique(origin):
            own = np.flatnonzero((origin == author) & (lengths_of(runs) >= length))
            if len(own):
                pieces, _ = cut(runs[own], max(length, lengths_of(runs[own]).sum() // (2 * wanted)))
                kept = np.unique(np.linspace(0, len(pieces) - 1, wanted).round().astype(np.int64))
                chosen.append(pieces[kept, :1] + [0, length])
        pieces = np.concatenate(chosen)
        return pieces, np.searchsorted(self.authors.whole.offsets, pieces[:, 0], side="right") - 1


def fit_weigher(
    authors: Authors,
    classifier: Classifier,
    prose: Reading | None,
    depth: int,
    pad: bool,
    group: Integers,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Weigher:
    """On `prose`, if it is given, and otherwise on the corpus's own symbols."""
    reading = Reading(authors.whole) if prose is None else prose
    features, rows = known_rows(authors, reading, depth if prose is None else min(depth, 1), pad)
    held, size = np.unique(authors.fold % _TRIAL_FOLDS).tolist(), int(group.max()) + 1
    if authors.has_strangers:
        turns = range(size * -(-_FEWEST_ROUNDS // size))
        plans = [(held[(turn + turn // size) % len(held)], group == turn % size) for turn in turns]
    else:
        plans = [(fold, np.zeros(len(authors), np.bool_)) for fold in held]
    folds = [*classifier.without, NO_FOLD]
    kept = [rows.fold != fold for fold in folds] + [_training_rows(rows, *plan) for plan in plans]
    distinct = {each.tobytes(): each for each in kept}
    fit = partial(fit_discriminant, features, rows, len(authors))
    fitted = dict(
        zip(distinct, run_all(fit, list(distinct.values()), executor=executor, progress=progress), strict=True)
    )
    models = [fitted[each.tobytes()] for each in kept]
    rounds = tuple(Round(*plan, model) for plan, model in zip(plans, models[len(folds) :], strict=True))
    without = dict(zip(folds, models, strict=False))
    return Weigher(authors, classifier, reading, prose is not None, features, without, rounds, group)


def author_groups(authors: Authors, rng: np.random.Generator) -> Integers:
    return Units.independent(len(authors)).folds(min(len(authors), _MAX_GROUPS), rng)


def _training_rows(rows: KnownRows, fold: int, strangers: Flags) -> Flags:
    """An author who would lose every row with the fold keeps them."""
    held = rows.fold % _TRIAL_FOLDS == fold
    return ~strangers[rows.origin] & (~held | (np.bincount(rows.origin, ~held) == 0)[rows.origin])
