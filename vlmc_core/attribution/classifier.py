"""The classifier, its baselines, and their cross-validation.

A profile is a text's rate of each transition, and the score is a cosine between profiles. The cosine is taken after
discounting the directions in which a candidate's own texts vary, as in a linear discriminant. Most of those are
subject matter.
"""

from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Floats, Integers, freeze_arrays, offsets_of, ranges
from vlmc_core.attribution.prose import Reading
from vlmc_core.attribution.training import Tally, TrainingSet, Trial, balanced, beats_chance, halvings
from vlmc_core.corpus.corpus import Corpus, without_text
from vlmc_core.counting.chosen import TransitionSet, commonest_transitions
from vlmc_core.counting.transitions import Spans
from vlmc_core.encoding.alignment import by_words
from vlmc_core.encoding.options import OTHER
from vlmc_core.replication import Progress, run_all

MAX_PROFILE_DEPTH = 30
_MIN_COUNT = 10  # of a transition that is kept
_MAX_AT_A_DEPTH, _MAX_IN_ALL = 1_000, 6_000
_POSSIBLE, _DEEPEST_USUAL = 10**6, 8
_BATCH = 1_000
_MAX_ROWS = 800  # to learn from, about; past it, neighbouring pieces are added up
_MAX_CONTRASTS = 1_000  # between rows, which only very many candidates exceed
_LEAST_VARIANCE = 0.25  # added to a count's variance, once as a share of its mean and once by itself
_LEAST_RIDGE, _MAX_RIDGE = 0.25, 1_000.0
_TINY = 1e-30


Table = NDArray[np.float32]  # (n_spans, n_transitions)


def usual_depth(n_symbols: int) -> int:
    """The least at which a million transitions are possible.

    >>> [usual_depth(size) for size in (2, 27, 301)]
    [8, 4, 2]
    """
    return next((depth for depth in range(1, _DEEPEST_USUAL) if n_symbols ** (depth + 1) >= _POSSIBLE), _DEEPEST_USUAL)


def lengths_of(spans: Spans) -> Integers:
    return spans[:, 1] - spans[:, 0]


def cut(spans: Spans, length: int) -> tuple[Spans, Integers]:
    """Each stretch in equal pieces of at least this length, if it has room for two. Also where each piece is from.

    >>> cut(np.array([[0, 3], [3, 13]]), 4)[0].tolist()
    [[0, 3], [3, 8], [8, 13]]
    """
    counts = np.maximum(lengths_of(spans) // length, 1)
    owner, place = np.repeat(np.arange(len(spans)), counts), ranges(np.zeros_like(counts), counts)
    edges = (place[:, None] + np.arange(2)) * lengths_of(spans)[owner, None] // counts[owner, None]
    return spans[owner, :1] + edges, owner


@dataclass(frozen=True, eq=False)
class Rows:
    """What is learnt from, by candidate."""

    rates: Table
    lengths: Floats
    origin: Integers

    @classmethod
    def of(cls, grams: TransitionSet, texts: Corpus, pieces: Spans, origin: Integers) -> "Rows":
        ends = offsets_of(lengths_of(pieces))
        place = ends[:-1] * _MAX_ROWS // ends[-1] if len(pieces) > _MAX_ROWS else np.arange(len(pieces))
        _, first, row = np.unique(origin * (place.max() + 1) + place, return_index=True, return_inverse=True)
        counts = np.zeros((len(first), len(grams)), np.float32)
        for part in batches(len(pieces)):
            own, starts = np.unique(row[part], return_index=True)
            found = grams.frequencies(texts, pieces[part])
            counts[own] += found if len(own) == len(found) else np.add.reduceat(found, starts)
        lengths = np.bincount(row, lengths_of(pieces)).astype(np.float64)
        return cls(np.divide(counts, lengths[:, None], dtype=np.float32), lengths, origin[first])

    @property
    def sizes(self) -> Floats:
        return np.bincount(self.origin, self.lengths).astype(np.float64)

    @property
    def centroids(self) -> Floats:
        from scipy.sparse import csr_array

        shares = (self.lengths / self.sizes[self.origin]).astype(np.float32)
        return (csr_array((shares, (self.origin, np.arange(len(shares))))) @ self.rates).astype(np.float64)


@dataclass(frozen=True, eq=False)
class Profiles:
    grams: TransitionSet
    length: int  # of a piece
    centroids: Floats  # (n_candidates, n) each candidate's rates
    scale: Table  # (n,) one over each rate's spread within the candidates
    nuisance: Table  # (m, n) a scaled profile z has the squared length |z|² − |nuisance z|²
    directions: Table  # (n_candidates, n) from the mean candidate towards each
    offsets: Floats  # (n_candidates,) makes up for the noise in a small candidate's centroid

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def similarity(self, texts: Corpus, spans: Spans) -> Floats:
        """(n_spans, n_candidates). That of a long stretch is the mean over its pieces."""
        found = np.zeros((len(spans), len(self.offsets)))
        for owner, scaled, weight in self._pieces(texts, spans):
            np.add.at(found, owner, (scaled @ self.directions.T + self.offsets) * weight[:, None])
        return found

    def nearest(self, texts: Corpus, spans: Spans) -> Integers:
        """As by `similarity`. A stretch of one piece needs no norm for that, which saves most of the work."""
        found, several = np.zeros(len(spans), np.int64), lengths_of(spans) >= 2 * self.length
        if several.any():
            found[several] = self.similarity(texts, spans[several]).argmax(axis=1)
        whole = np.flatnonzero(~several)
        for part in batches(len(whole)):
            found[whole[part]] = (self._scaled(texts, spans[whole[part]]) @ self.directions.T + self.offsets).argmax(
                axis=1
            )
        return found

    def terms(self, texts: Corpus, span: Spans) -> Floats:
        """(n_candidates, n) each transition's part in the similarity of one stretch. The offsets make up the rest."""
        return np.sum([weight @ scaled for _, scaled, weight in self._pieces(texts, span)], axis=0) * self.directions

    def _pieces(self, texts: Corpus, spans: Spans) -> Iterator[tuple[Integers, Table, Floats]]:
        pieces, owner = cut(spans, self.length)
        shares = 1 / np.bincount(owner)[owner]
        for part in batches(len(pieces)):
            scaled = self._scaled(texts, pieces[part])
            squared = _squares(scaled) - _squares(scaled @ self.nuisance.T)
            yield owner[part], scaled, np.where(squared > _TINY, shares[part] / np.sqrt(np.maximum(squared, _TINY)), 0)

    def _scaled(self, texts: Corpus, pieces: Spans) -> Table:
        scaled = self.grams.frequencies(texts, pieces)
        scaled /= lengths_of(pieces)[:, None]
        scaled -= self.centroids.mean(axis=0).astype(np.float32)
        scaled *= self.scale
        return scaled


def fit_profiles(grams: TransitionSet, rows: Rows, length: int) -> Profiles:
    centroids, usual = rows.centroids, float(np.median(rows.lengths))
    least = _LEAST_VARIANCE * (centroids.mean(axis=0) + 1 / usual)
    found = separate(rows, centroids, grams.depth, lambda _: least, partial(_ridge, dimension=len(grams)))
    return Profiles(grams, length, centroids, *found)


class Separation(NamedTuple):
    """As in `Profiles`."""

    scale: Table
    nuisance: Table
    directions: Table
    offsets: Floats


def separate(
    rows: Rows,
    centroids: Floats,
    depth: Integers,
    least_variance: Callable[[Floats], Floats | float],
    ridge_for: Callable[[Floats], float],
) -> Separation:
    """A linear discriminant, in which each candidate counts alike, however much text it has.

    One function gives what to add to the variances, and the other what to add to the diagonal of their Gram matrix.
    """
    from scipy.linalg import lapack

    sizes, (contrasts, origin) = rows.sizes, _contrasts(rows)
    if len(origin) > _MAX_CONTRASTS:
        kept = np.linspace(0, len(origin) - 1, _MAX_CONTRASTS).astype(np.int64)
        contrasts, origin = contrasts[kept], origin[kept]
    freedom = np.bincount(origin, minlength=len(sizes))
    # A candidate with very few pieces says little about the spread, and gets that much less of a say.
    weights = 1 / (freedom[origin] + 2.0)
    weights /= max(weights.sum(), _TINY)
    variance = (weights @ contrasts**2).astype(np.float64)
    # A longer context repeats part of what the shorter ones say.
    scale = (1 / np.sqrt((variance + least_variance(variance)) * (1 + depth))).astype(np.float32)
    contrasts *= scale
    contrasts *= np.sqrt(weights)[:, None]

    products = (contrasts @ contrasts.T).astype(np.float64)
    ridge = ridge_for(products)
    root = np.linalg.cholesky(products + ridge * np.eye(len(products)))
    root = lapack.dtrtri(root, lower=True)[0] if len(root) else root
    nuisance = root.astype(np.float32) @ contrasts
    apart = ((centroids - centroids.mean(axis=0)) * scale).astype(np.float32)
    directions = apart - apart @ nuisance.T @ nuisance
    norms = np.sqrt(np.maximum((directions * apart).sum(axis=1, dtype=np.float64), _TINY))

    # Noise puts a small corpus's centroid further from all texts. Each contrast, left out in turn, says how far.
    own_share = contrasts**2 * (1 + depth).astype(np.float32)
    inflation = _squares(contrasts / np.sqrt(np.maximum(1 - own_share, 1e-3))) / np.maximum(_squares(contrasts), _TINY)
    unseen = (1 / (root**2).sum(axis=0) - ridge) / weights * inflation
    pooled = float(weights @ unseen)
    noise = (np.bincount(origin, unseen, len(sizes)) + pooled) / (freedom + 1) / sizes
    offsets = np.where(norms > np.sqrt(_TINY), (noise - noise.mean()) / len(sizes) / norms, 0)
    return Separation(scale, nuisance, (directions / norms[:, None]).astype(np.float32), offsets)


def batches(count: int) -> list[slice]:
    return [slice(first, first + _BATCH) for first in range(0, count, _BATCH)]


def _squares(table: Table | Floats) -> Floats:
    return np.einsum("ij,ij->i", table, table).astype(np.float64)


def _contrasts(rows: Rows) -> tuple[Table, Integers]:
    """Each row less the mean of its candidate's earlier ones, scaled to the variance of one symbol.

    Unlike residuals from the centroid, these are uncorrelated with one another.
    """
    later = np.flatnonzero(np.diff(rows.origin, prepend=-1) == 0)
    contrasts = np.zeros((len(later), rows.rates.shape[1]), np.float32)
    for index, row in enumerate(later):
        if rows.origin[row - 1] != rows.origin[row - 2] or row == 1:
            mean, seen = rows.rates[row - 1].astype(np.float64), rows.lengths[row - 1]
        step, length = rows.rates[row] - mean, rows.lengths[row]
        contrasts[index] = step * np.sqrt(length * seen / (length + seen))
        seen += length
        mean += step * length / seen
    return contrasts, rows.origin[later]


def _ridge(products: Floats, dimension: int) -> float:
    """Ledoit and Wolf's shrinkage of the covariance, as what to add to its diagonal. `products` is its Gram matrix."""
    mean, total = np.trace(products) / dimension, (products**2).sum()
    if mean <= _TINY:
        return 1.0
    error, signal = (np.diag(products) ** 2).sum() - total / len(products), total - dimension * mean**2
    return float(mean * np.clip(error / max(signal - error, _TINY), _LEAST_RIDGE, _MAX_RIDGE))


# Burrows's Delta and cosine Delta, the usual baselines of stylometry, each to the nearest candidate's mean.

DELTAS = ("Burrows's Delta", "Cosine Delta")
SIZES = (100, 300, 1_000, 2_000)
_ENOUGH = 300  # different n-grams, to stand in for words


class Baseline(NamedTuple):
    name: str
    features: str  # such as "300 words"
    nearest: Integers  # for each held-out document


def delta_features(grams: TransitionSet, by_words: bool) -> Integers:
    """Words, or else the shortest n-grams of which there are enough. The commonest come first."""
    sizes = np.bincount(grams.depth)
    depth = 0 if by_words else int(np.argmax(np.minimum(sizes, _ENOUGH)))
    own = np.flatnonzero(grams.depth == depth)
    real = own[[grams.spelt[index] != (OTHER,) for index in own]]
    return real if len(real) else own


def nearest_by_delta(grams: TransitionSet, features: Integers, rows: Rows, texts: Corpus, spans: Spans) -> Integers:
    """(n_spans, len(DELTAS), len(SIZES))."""
    from scipy.spatial.distance import cdist

    known = rows.rates[:, features].astype(np.float64)
    mean, spread = known.mean(axis=0), known.std(axis=0)
    scale = np.divide(1, spread, out=np.zeros_like(spread), where=spread > 1e-12)
    centroids = (rows.centroids[:, features] - mean) * scale
    nearest = np.zeros((len(spans), len(DELTAS), len(SIZES)), np.int64)
    for part in batches(len(spans)):
        scores = (grams.frequencies(texts, spans[part])[:, features] / lengths_of(spans[part])[:, None] - mean) * scale
        for index, size in enumerate(SIZES):
            own, theirs = scores[:, :size], centroids[:, :size]
            nearest[part, 0, index] = cdist(own, theirs, "cityblock").argmin(axis=1)
            cosines = own @ theirs.T / np.maximum(np.linalg.norm(theirs, axis=1), 1e-12)
            nearest[part, 1, index] = cosines.argmax(axis=1)
    return nearest


# One procedure, fitted without each fold and then to everything.

_MAX_SHORT = 1_000  # pieces in a trial of short texts, about
NO_FOLD = -1


class _Round(NamedTuple):
    profiles: Profiles
    similarity: Floats  # of the fold's documents
    by_delta: Integers
    n_features: int  # that the Deltas have to choose from
    kind: str  # of those features


@dataclass(frozen=True, eq=False)
class Classifier:
    known: TrainingSet
    profiles: Profiles  # of all the documents
    without: Mapping[int, Profiles]  # each fold
    similarity: Floats  # of each document, held out
    words: Reading | None  # of the documents, if they are prose
    baselines: tuple[Baseline, ...]
    _trials: dict[int, Trial] = field(default_factory=dict)

    @cached_property
    def informative(self) -> bool:
        return beats_chance(self.known.origin, self.similarity.argmax(axis=1), self.known.group)

    def tally(self, similarity: Floats, lengths: Integers, folds: Integers | None = None) -> Tally:
        """Each text is set against held-out ones of about its length, but not those of its own fold."""
        levels = halvings(lengths, self.profiles.length)
        folds = np.full(len(levels), NO_FOLD) if folds is None else folds
        found = np.zeros((2, len(levels)), np.int64)
        for level, fold in set(zip(levels.tolist(), folds.tolist(), strict=True)):
            own = (levels == level) & (folds == fold)
            found[:, own] = self._trial(level).without(fold).tally(similarity[own])
        return Tally(*found)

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
        return Trial(self.similarity[own], self.known.origin[own], self.known.fold[own])

    def _try_pieces(self, level: int) -> Trial:
        known, length = self.known, max(self.profiles.length >> level, 1)
        chosen, owners = [], []
        for index in range(len(known.corpora)):
            documents = np.flatnonzero(known.origin == index)
            wanted = max(_MAX_SHORT // len(known.corpora), 1)
            pieces, owner = cut(known.spans[documents], max(length, lengths_of(known.spans[documents]).sum() // wanted))
            pieces[:, 1] = np.minimum(pieces[:, 1], pieces[:, 0] + length)
            kept = np.unique(np.linspace(0, len(pieces) - 1, wanted).astype(np.int64))
            chosen.append(pieces[kept])
            owners.append(documents[owner[kept]])
        pieces, owner = np.concatenate(chosen), np.concatenate(owners)
        similarity = np.zeros((len(pieces), len(known.corpora)))
        for fold, profiles in self.without.items():
            own = known.fold[owner] == fold
            similarity[own] = profiles.similarity(known.whole, pieces[own])
        return Trial(similarity, known.origin[owner], known.fold[owner])


def cross_validate(
    known: TrainingSet,
    depth: int,
    pad: bool,
    executor: Executor | None,
    progress: Progress | None,
    words: Reading | None = None,
) -> Classifier:
    """The baselines run on `words`, and on the corpus's own symbols only if it has none."""
    folds = np.unique(known.fold).tolist()
    # A round needs only the joined symbols, and nothing else is sent to a worker.
    bare = replace(known, whole=without_text(known.whole), corpora=())
    *rounds, last = run_all(
        partial(_round, bare, words, depth, pad), [*folds, NO_FOLD], executor=executor, progress=progress
    )
    place = np.argsort(np.argsort(known.fold, kind="stable"))
    similarity = np.concatenate([each.similarity for each in rounds])[place]
    by_delta = np.concatenate([each.by_delta for each in rounds])[place]
    baselines = []
    for index, name in enumerate(DELTAS):
        # Chosen with hindsight, which can only flatter the baseline.
        best = int(np.argmax([balanced(known.origin, nearest) for nearest in by_delta[:, index].T]))
        features = f"{min(SIZES[best], last.n_features):,} {last.kind}"
        baselines.append(Baseline(name, features, by_delta[:, index, best]))
    without = {fold: each.profiles for fold, each in zip(folds, rounds, strict=True)}
    return Classifier(known, last.profiles, without, similarity, words, tuple(baselines))


def _round(known: TrainingSet, words: Reading | None, depth: int, pad: bool, fold: int) -> _Round:
    """Nothing that is chosen here has seen the fold."""
    training, texts, held = known.fold != fold, known.whole, known.spans[known.fold == fold]
    length = known.piece_length(training)
    pieces, owner = cut(known.spans[training], length)
    origin = known.origin[training][owner]
    weights = 1 / np.bincount(origin, lengths_of(pieces))[origin]
    per_depth = min(_MAX_AT_A_DEPTH, _MAX_IN_ALL // (depth + 1))
    grams = commonest_transitions(texts, pieces, weights, depth, per_depth=per_depth, min_count=_MIN_COUNT, pad=pad)
    rows = Rows.of(grams, texts, pieces, origin)
    profiles, on_words = fit_profiles(grams, rows, length), words is not None or by_words(texts)
    similarity = profiles.similarity(texts, held)
    if words is not None:
        texts, pieces, held = words.corpus, _filled(words, pieces), _filled(words, held)
        grams = commonest_transitions(texts, pieces, weights, 0, per_depth=SIZES[-1] + 1, min_count=1, pad=False)
        rows = Rows.of(grams, texts, pieces, origin)
    features = delta_features(grams, on_words)
    order = int(grams.depth[features[0]]) + 1
    kind = "words" if on_words else "symbols" if order == 1 else f"{order}-grams"
    return _Round(profiles, similarity, nearest_by_delta(grams, features, rows, texts, held), len(features), kind)


def _filled(words: Reading, spans: Spans) -> Spans:
    """The same stretches among the words. One that lies within a word, or holds only marks, takes a word nearby."""
    first, end = words.at(spans).T
    first = np.minimum(first, len(words.corpus) - 1)
    return np.column_stack([first, np.maximum(end, first + 1)])
