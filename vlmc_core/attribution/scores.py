"""The score behind a likelihood ratio: how far a text leans from the mean author towards each one.

It is a linear discriminant on the square roots of the counts of transitions. The roots keep a word that is often
repeated from deciding. Each model can be fitted without some works and without some whole authors.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Flags, Floats, Integers, freeze_arrays
from vlmc_core.attribution.authors import Authors
from vlmc_core.attribution.classifier import Rows, Table, batches, cut, lengths_of, separate
from vlmc_core.attribution.prose import Reading
from vlmc_core.counting.chosen import TransitionSet, commonest_transitions, transition_set
from vlmc_core.counting.transitions import Spans

_MAX_TRANSITIONS, _MAX_CELLS, _MIN_COUNT = 6_000, 4_000_000, 5  # the cells are authors × transitions
_MIN_SEEN = 3  # of a symbol by itself
_ROW_LENGTH, _MAX_ROWS, _ROWS_AN_AUTHOR = 800, 700, 8
_RIDGE = 0.2  # of the mean eigenvalue of the variation within authors
_LEAST_VARIANCE = 0.25  # of the median transition's, added to each one's
_COMMONEST = 100  # symbols, by which a text is found unlike all the others
_ANSCOMBE = 3 / 8
_TINY = 1e-20


@dataclass(frozen=True, eq=False)
class Features:
    transitions: TransitionSet
    rates: Table  # (n,) of the mean author

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def of(self, reading: Reading, spans: Spans) -> Table:
        """(n_spans, n)."""
        return self.of_counts(self.transitions.frequencies(reading.corpus, reading.at(spans)), lengths_of(spans))

    def of_counts(self, counts: Table, lengths: Integers) -> Table:
        """Anscombe's roots, less those expected of the mean author, on a scale that does not depend on the length."""
        distinct, row = np.unique(lengths, return_inverse=True)
        sizes = distinct.astype(np.float32)[:, None]
        expected = sizes * self.rates
        centre = np.sqrt(expected + _ANSCOMBE - expected / (4 * expected + 4.3))  # the mean root of a Poisson count
        scale = np.sqrt((expected + 0.7) / (expected * sizes))
        rows = row if len(distinct) > 1 else slice(None)
        return (np.sqrt(counts + _ANSCOMBE) - centre[rows]) * scale[rows]

    def pieces(self, reading: Reading, spans: Spans, length: int) -> Iterator[tuple[Integers, Table, Floats]]:
        """In batches: the stretch that each piece of about this length is from, its features, and its share."""
        pieces, owner = cut(spans, max(3 * length // 4, 1))
        shares = 1 / np.bincount(owner)[owner]
        for part in batches(len(pieces)):
            yield owner[part], self.of(reading, pieces[part]), shares[part]


class KnownRows(NamedTuple):
    """What is learnt from: the known texts, in pieces."""

    values: Table
    lengths: Integers
    origin: Integers
    fold: Integers


def known_rows(authors: Authors, reading: Reading, depth: int, pad: bool) -> tuple[Features, KnownRows]:
    runs, first = authors.runs(authors.fold)
    origin, total = authors.origin[first], len(authors.whole)
    weights = 1 / np.bincount(origin, lengths_of(runs))[origin]
    per_depth = min(_MAX_TRANSITIONS, _MAX_CELLS // len(authors)) // (depth + 1)
    transitions = commonest_transitions(
        reading.corpus, reading.at(runs), weights, depth, per_depth=per_depth, min_count=_MIN_COUNT, pad=pad
    )
    seen = dict(zip(reading.corpus.alphabet, reading.corpus.frequencies.tolist(), strict=True))
    least = min(_MIN_SEEN, max(seen.values()))
    transitions = transition_set(transitions.alphabet, [each for each in transitions.spelt if seen[each[-1]] >= least])
    length = max(min(_ROW_LENGTH, total // (_ROWS_AN_AUTHOR * len(authors))), total // _MAX_ROWS, 1)
    pieces, run = cut(runs, length)
    values, lengths = transitions.frequencies(reading.corpus, reading.at(pieces)), lengths_of(pieces)
    features = Features(transitions, (weights[run] / len(authors)).astype(np.float32) @ values)
    for part in batches(len(values)):
        values[part] = features.of_counts(values[part], lengths[part])
    return features, KnownRows(values, lengths, origin[run], authors.fold[first][run])


@dataclass(frozen=True, eq=False)
class Discriminant:
    present: Flags  # (n_authors,) those whom it was fitted to
    middle: Table  # (n,) the mean author's features
    directions: Table  # (n_present, n)
    offsets: Floats  # (n_present,) makes up for the noise in the mean of an author with little text
    common: Table  # the scale of each of the commonest symbols, which are the first transitions

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def scores(self, values: Table) -> Floats:
        """(n_texts, n_authors), with NaN for the absent."""
        found = np.full((len(values), len(self.present)), np.nan)
        found[:, self.present] = values @ self.directions.T - self.directions @ self.middle + self.offsets
        return found

    def remoteness(self, values: Table) -> Floats:
        """Of each text from the mean author, by the commonest symbols alone."""
        size = len(self.common)
        return np.mean(((values[:, :size] - self.middle[:size]) * self.common) ** 2, axis=1, dtype=np.float64)


def fit_discriminant(features: Features, known: KnownRows, n_authors: int, among: Flags) -> Discriminant:
    """From these rows."""
    present, depth = np.bincount(known.origin[among], minlength=n_authors) > 0, features.transitions.depth
    rows = Rows(known.values[among], known.lengths[among].astype(float), (np.cumsum(present) - 1)[known.origin[among]])
    centroids = rows.centroids
    scale, _, directions, offsets = separate(rows, centroids, depth, _least_variance, _ridge)
    common = scale[: min(np.count_nonzero(depth == 0), _COMMONEST)]
    return Discriminant(present, centroids.mean(axis=0).astype(np.float32), directions * scale, offsets, common)


def _least_variance(variance: Floats) -> float:
    """A Poisson count has a variance of 1/4 here. The median is less only where most transitions are hardly seen."""
    return _LEAST_VARIANCE * max(float(np.median(variance)), 1 / 4)


def _ridge(products: Floats) -> float:
    return _RIDGE * total / len(products) if (total := float(np.trace(products))) > _TINY else 1.0
