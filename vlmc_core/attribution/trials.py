"""How held-out texts fared. That says what a margin is worth, and when a text is like none of the candidates."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Flags, Floats, Integers

DOUBTED = 0.1
"""The share of rightly attributed held-out texts that are allowed to pass for strangers."""

_NEVER_DOUBTED = 0.8  # of the similarity that a candidate's own texts usually have
_LIKE = 1.5  # margins within this factor count as alike
_TINY = 1e-9


def margins_of(similarity: Floats) -> Floats:
    ranked = np.sort(similarity, axis=1)
    return ranked[:, -1] - ranked[:, -2]


def halvings(lengths: Integers, usual: int) -> Integers:
    """How often the usual length must be halved to come near each of these.

    >>> halvings(np.array([9000, 800, 500, 130]), 1000).tolist()
    [0, 0, 1, 3]
    """
    return np.maximum(np.round(np.log2(usual / lengths)), 0).astype(np.int64)


class Judgement(NamedTuple):
    accepted: Flags  # whether each text is as like its nearest candidate as that one's own texts are
    right: Integers  # of the held-out texts with a margin like each text's
    tried: Integers


@dataclass(frozen=True, eq=False)
class Trial:
    """Held-out texts of about one length."""

    similarity: Floats  # (n, n_candidates)
    origin: Integers
    fold: Integers

    def without(self, fold: int) -> "Trial":
        kept = self.fold != fold
        return Trial(self.similarity[kept], self.origin[kept], self.fold[kept])

    def judge(self, similarity: Floats) -> Judgement:
        hit = self.similarity.argmax(axis=1) == self.origin
        if not hit.any():
            nothing = np.zeros(len(similarity), np.int64)
            return Judgement(nothing > 0, nothing, nothing + len(hit))
        own = self.similarity[np.arange(len(hit)), self.origin]
        counts = np.bincount(self.origin, minlength=similarity.shape[1])
        usual = np.bincount(self.origin, own, len(counts)) / np.maximum(counts, 1)
        # A candidate whose own texts are hardly recognised must not let every stranger in.
        overall = own[hit].mean()
        usual = np.maximum(np.where(counts > 0, usual, overall), max(overall / 3, _TINY))
        bar = min(float(np.quantile((own / usual[self.origin])[hit], DOUBTED)), _NEVER_DOUBTED)
        accepted = similarity.max(axis=1) / usual[similarity.argmax(axis=1)] >= max(bar, _TINY)

        theirs = margins_of(self.similarity)
        order = np.argsort(theirs)
        mine = np.minimum(margins_of(similarity), np.quantile(theirs, 0.9))
        low, high = np.searchsorted(theirs[order], mine / _LIKE), np.searchsorted(theirs[order], mine * _LIKE, "right")
        hits = np.append(0, np.cumsum(hit[order]))
        return Judgement(accepted, hits[high] - hits[low], high - low)


def confusion_of(origin: Integers, nearest: Integers, size: int) -> Integers:
    return np.bincount(origin * size + nearest, minlength=size**2).reshape(size, size)


def balanced(origin: Integers, nearest: Integers) -> float:
    """The mean over the candidates of the share of their texts that go to them."""
    counts = np.bincount(origin)
    return float(np.mean(np.bincount(origin, nearest == origin)[counts > 0] / counts[counts > 0]))


def beats_chance(origin: Integers, nearest: Integers) -> bool:
    """Whether the balanced accuracy is three standard errors above guessing, or two with no text wrong.

    Held-out verdicts are correlated, as each text helps to judge the others, so two alone would be passed too often.
    """
    counts = np.bincount(origin)
    chance = 1 / len(counts)
    error = np.sqrt(chance * (1 - chance) * (1 / counts).sum()) / len(counts)
    return bool(balanced(origin, nearest) - chance >= (2 if (origin == nearest).all() else 3) * error - _TINY)
