"""Burrows's Delta and cosine Delta, the usual baselines of stylometry, each to the nearest candidate's mean."""

from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Integers
from vlmc_core.attribution.grams import Grams, Spans, Tape
from vlmc_core.attribution.profiles import Rows, batches, lengths_of
from vlmc_core.corpus.encoders.options import OTHER

DELTAS = ("Burrows's Delta", "Cosine Delta")
SIZES = (100, 300, 1_000)
_ENOUGH = 300  # different n-grams, to stand in for words


class Baseline(NamedTuple):
    name: str
    features: str  # such as "300 words"
    nearest: Integers  # for each held-out document


def delta_features(grams: Grams, by_words: bool) -> Integers:
    """Words, or else the shortest n-grams of which there are enough. The commonest come first."""
    sizes = np.bincount(grams.depth)
    depth = 0 if by_words else int(np.argmax(np.minimum(sizes, _ENOUGH)))
    own = np.flatnonzero(grams.depth == depth)
    real = own[[grams.spelt[index] != (OTHER,) for index in own]]
    return real if len(real) else own


def nearest_by_delta(grams: Grams, features: Integers, rows: Rows, tape: Tape, spans: Spans) -> Integers:
    """(n_spans, len(DELTAS), len(SIZES))."""
    known = rows.rates[:, features].astype(np.float64)
    mean, spread = known.mean(axis=0), known.std(axis=0)
    scale = np.divide(1, spread, out=np.zeros_like(spread), where=spread > 1e-12)
    centroids = (rows.centroids[:, features] - mean) * scale
    nearest = np.zeros((len(spans), len(DELTAS), len(SIZES)), np.int64)
    for part in batches(len(spans)):
        scores = (grams.count(tape, spans[part])[:, features] / lengths_of(spans[part])[:, None] - mean) * scale
        for index, size in enumerate(SIZES):
            own, theirs = scores[:, :size], centroids[:, :size]
            nearest[part, 0, index] = np.argmin([np.abs(own - each).sum(axis=1) for each in theirs], axis=0)
            cosines = own @ theirs.T / np.maximum(np.linalg.norm(theirs, axis=1), 1e-12)
            nearest[part, 1, index] = cosines.argmax(axis=1)
    return nearest
