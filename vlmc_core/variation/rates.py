"""Each document's rates of the commonest transitions at one level, and the map of the documents that they give."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.checks.differences import share
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.chosen import TransitionSet, commonest_transitions
from vlmc_core.counting.transitions import document_spans
from vlmc_core.variation.fields import Table, adding, dense

DEPTH, PER_DEPTH = 2, 300
_FEWEST, _AT_ONCE = 5, 5_000
_ROUNDS = 3
_FAR, _UNUSUAL = 4.0, 4.0  # an outlier's squared distance, in usual ones, and in robust standard deviations of its log
_FEWEST_FOR_OUTLIERS = 8


@dataclass(frozen=True, eq=False)
class Rates:
    """The rates are not transformed: the mean of their roots, for one, would depend on a document's length."""

    transitions: TransitionSet
    counts: Table  # (n_documents, n_transitions)
    positions: Floats  # (n_documents, DEPTH + 1) how many symbols follow a context of each length

    @classmethod
    def of(cls, corpus: Corpus) -> Rates:
        from scipy.sparse import csr_array, vstack

        spans = document_spans(corpus)
        chosen = commonest_transitions(
            corpus, spans, np.ones(len(spans)), DEPTH, per_depth=PER_DEPTH, min_count=_FEWEST, pad=False
        )
        if len(spans) <= _AT_ONCE:
            counts = chosen.frequencies(corpus, spans)
        else:
            parts = (spans[first : first + _AT_ONCE] for first in range(0, len(spans), _AT_ONCE))
            counts = vstack([csr_array(chosen.frequencies(corpus, part)) for part in parts], format="csr")
        runs = np.diff(corpus.run_offsets)
        fitting = (np.maximum(runs - depth, 0) for depth in range(DEPTH + 1))
        return cls(
            chosen, counts, np.column_stack([np.bincount(corpus.run_documents, own, len(spans)) for own in fitting])
        )

    def summed(self, row: Integers) -> tuple[Floats, Floats]:
        """The rates of the documents added up in rows, and each row's length. Where it has none, it gets the mean."""
        rows = adding(row, np.ones(len(row)))
        counts, positions = dense(rows @ self.counts), rows @ self.positions
        tries = positions[:, self.transitions.depth]
        return np.where(tries > 0, share(counts, tries), share(counts.sum(axis=0), tries.sum(axis=0))), positions[:, 0]

    def standardised(self, row: Integers) -> tuple[Floats, Floats]:
        """Each column is scaled by its spread among the rows. Short rows, which are noisy, count less in it.

        The spread is at least that of sampling. A rare pattern that the short texts lack by chance would otherwise be
        magnified, and would set all the long texts apart.
        """
        rates, lengths = self.summed(row)
        weights = np.minimum(lengths, np.median(lengths[lengths > 0]) if lengths.any() else 0)
        weights = share(weights, weights.sum())
        mean = weights @ rates
        variances = np.maximum(weights @ (rates - mean) ** 2, mean * (1 - mean) * share(weights, lengths).sum())
        return share(rates - mean, np.sqrt(variances).round(12)), lengths


def expected_noise(noise: Floats, lengths: Floats, weights: Floats) -> Floats:
    """Fits a + b / n to the rows' squared deviations: what varies between texts, and what sampling adds."""
    from scipy.optimize import nnls

    terms = np.column_stack([np.ones(len(lengths)), lengths.mean() / np.maximum(lengths, 1)])
    return np.maximum(terms @ nnls(terms * weights[:, None], noise * weights)[0], 1e-12)


class Outlier(NamedTuple):
    point: int
    distance: float  # from the middle of the corpus, in the usual distances for a text of its length


@dataclass(frozen=True, eq=False)
class Atlas:
    """The first two principal components of the rates."""

    rates: Rates
    point: Integers  # (n_documents,) several short documents may share one

    @cached_property
    def outliers(self) -> list[Outlier]:
        """The farthest first."""
        table, lengths = self.rates.standardised(self.point)
        filled = np.flatnonzero(lengths)
        if len(filled) < _FEWEST_FOR_OUTLIERS:
            return []
        noise = np.maximum(((table[filled] - np.median(table[filled], axis=0)) ** 2).sum(axis=1), 1e-12)
        expected = np.full(len(noise), np.median(noise))
        for _ in range(_ROUNDS):
            expected = expected_noise(np.minimum(noise, _FAR * expected), lengths[filled], 1 / expected)
        logs = np.log(noise / expected)
        logs -= np.median(logs)
        bar = max(np.log(_FAR), _UNUSUAL * 1.4826 * np.median(np.abs(logs)))
        if np.median(noise) <= 1e-12:  # most texts have the very same rates, so there is no usual distance
            return []
        return [Outlier(int(filled[i]), float(np.exp(logs[i] / 2))) for i in np.argsort(-logs) if logs[i] > bar]

    @cached_property
    def plane(self) -> tuple[Floats, float]:
        """Each point's place, and the share of the variation that the plane shows. Outliers do not turn it."""
        table, lengths = self.rates.standardised(self.point)
        weights = np.minimum(lengths, np.median(lengths[lengths > 0]))
        weights[[each.point for each in self.outliers]] = 0
        table -= weights @ table / weights.sum()
        _, sizes, axes = np.linalg.svd(table * np.sqrt(weights)[:, None], full_matrices=False)
        places = np.zeros((len(table), 2))
        places[:, : len(axes[:2])] = table @ axes[:2].T
        places *= np.where((places**3).sum(axis=0) < 0, -1, 1)
        return places, float(share((sizes[:2] ** 2).sum(), (sizes**2).sum()))
