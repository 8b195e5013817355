"""One procedure, fitted without each fold and then to everything."""

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Integers
from vlmc_core.attribution.delta import DELTAS, SIZES, Baseline, delta_features, nearest_by_delta
from vlmc_core.attribution.grams import commonest
from vlmc_core.attribution.known import Known
from vlmc_core.attribution.profiles import Profiles, Rows, cut, fit_profiles, lengths_of
from vlmc_core.attribution.trials import Judgement, Scores, Trial, balanced, beats_chance, halvings
from vlmc_core.design.alike import by_words
from vlmc_core.replication import Progress, run_all

_MOST_SHORT = 1_000  # pieces in a trial of short texts, about
_NO_FOLD = -1


class _Round(NamedTuple):
    profiles: Profiles
    scores: Scores  # of the fold's documents
    by_delta: Integers
    delta_features: Integers


@dataclass(frozen=True, eq=False)
class Judge:
    known: Known
    profiles: Profiles  # of all the documents
    without: Mapping[int, Profiles]  # each fold
    scores: Scores  # of each document, held out
    baselines: tuple[Baseline, ...]
    _trials: dict[int, Trial] = field(default_factory=dict)

    @cached_property
    def informative(self) -> bool:
        return beats_chance(self.known.origin, self.scores.similarity.argmax(axis=1))

    def judge(self, scores: Scores, lengths: Integers, folds: Integers | None = None) -> Judgement:
        """Each text is set against held-out ones of about its length, but not those of its own fold."""
        levels = halvings(lengths, self.profiles.length)
        folds = np.full(len(levels), _NO_FOLD) if folds is None else folds
        found = np.zeros((3, len(levels)), np.int64)
        for level, fold in set(zip(levels.tolist(), folds.tolist(), strict=True)):
            own = (levels == level) & (folds == fold)
            found[:, own] = self._trial(level).without(fold).judge(scores.among(own))
        return Judgement((found[0] > 0) & self.informative, found[1], found[2])

    def accuracy_at(self, length: int) -> float:
        """Balanced, of held-out texts of about this length."""
        trial = self._trial(int(halvings(np.array([length]), self.profiles.length)[0]))
        return balanced(trial.origin, trial.similarity.argmax(axis=1))

    def _trial(self, level: int) -> Trial:
        if level not in self._trials:
            self._trials[level] = self._try_pieces(level) if level else self._try_documents()
        return self._trials[level]

    def _try_documents(self) -> Trial:
        own = halvings(lengths_of(self.known.spans), self.profiles.length) == 0
        return Trial(self.scores.among(own), self.known.origin[own], self.known.fold[own])

    def _try_pieces(self, level: int) -> Trial:
        known, length = self.known, max(self.profiles.length >> level, 1)
        chosen, owners = [], []
        for index in range(len(known.corpora)):
            documents = np.flatnonzero(known.origin == index)
            wanted = _MOST_SHORT // len(known.corpora)
            pieces, owner = cut(known.spans[documents], max(length, lengths_of(known.spans[documents]).sum() // wanted))
            pieces[:, 1] = np.minimum(pieces[:, 1], pieces[:, 0] + length)
            kept = np.unique(np.linspace(0, len(pieces) - 1, wanted).astype(np.int64))
            chosen.append(pieces[kept])
            owners.append(documents[owner[kept]])
        pieces, owner = np.concatenate(chosen), np.concatenate(owners)
        scores = Scores(np.zeros((len(pieces), len(known.corpora))), np.zeros(len(pieces)))
        for fold, profiles in self.without.items():
            own = known.fold[owner] == fold
            scores.similarity[own], scores.remoteness[own] = profiles.scores(known.tape, pieces[own])
        return Trial(scores, known.origin[owner], known.fold[owner])


def cross_validate(known: Known, depth: int, pad: bool, executor: Executor | None, progress: Progress | None) -> Judge:
    folds = np.unique(known.fold).tolist()
    *rounds, last = run_all(
        partial(_round, known, depth, pad), [*folds, _NO_FOLD], executor=executor, progress=progress
    )
    place = np.argsort(np.argsort(known.fold, kind="stable"))
    scores = Scores(*map(np.concatenate, zip(*(each.scores for each in rounds), strict=True))).among(place)
    by_delta = np.concatenate([each.by_delta for each in rounds])[place]
    order = int(last.profiles.grams.depth[last.delta_features[0]]) + 1
    kind = "words" if by_words(known.whole) else "symbols" if order == 1 else f"{order}-grams"
    baselines = []
    for index, name in enumerate(DELTAS):
        # Chosen with hindsight, which can only flatter the baseline.
        best = int(np.argmax([balanced(known.origin, nearest) for nearest in by_delta[:, index].T]))
        features = f"{min(SIZES[best], len(last.delta_features)):,} {kind}"
        baselines.append(Baseline(name, features, by_delta[:, index, best]))
    without = {fold: each.profiles for fold, each in zip(folds, rounds, strict=True)}
    return Judge(known, last.profiles, without, scores, tuple(baselines))


def _round(known: Known, depth: int, pad: bool, fold: int) -> _Round:
    """Nothing that is chosen here has seen the fold."""
    training, tape, held = known.fold != fold, known.tape, known.spans[known.fold == fold]
    length = known.piece_length(training)
    pieces, owner = cut(known.spans[training], length)
    origin = known.origin[training][owner]
    weights = 1 / np.bincount(origin, lengths_of(pieces))[origin]
    grams = commonest(tape, pieces, weights, known.whole.alphabet, depth, pad)
    rows = Rows.of(grams, tape, pieces, origin)
    profiles, features = fit_profiles(grams, rows, length), delta_features(grams, by_words(known.whole))
    by_delta = nearest_by_delta(grams, features, rows, tape, held)
    return _Round(profiles, profiles.scores(tape, held), by_delta, features)
