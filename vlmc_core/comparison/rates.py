"""How far the corpora's plain rates lie apart: those of single symbols, and those of short sequences.

A difference of style is usually spread thinly over many patterns, which a distance adds up. This is a weighted form of
Anderson's PERMANOVA (2001). Each unit keeps a weight that follows its length, and its own noise is taken off, as in
Chen and Qin (2010). So many short texts can be set against a few long ones.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Flags, Floats, Integers
from vlmc_core.checks.differences import add_rows, share
from vlmc_core.checks.transitions import SHORT, Transitions
from vlmc_core.compiled import kernel
from vlmc_core.corpus.alphabet import START

_MAX_CELLS = 500_000
_ROUNDS = 3


class Rates(NamedTuple):
    deviations: Floats  # (n_units, m) from the weighted mean of each unit's stratum
    weights: Floats  # (n_units,) 0 in a stratum that holds one corpus
    noise: Floats  # (n_units,) the squared length of each deviation, before the mean was drawn towards it
    stratum: Integers

    def statistic(self, labels: Integers, n_corpora: int) -> float:
        return _between(self.deviations, self.weights, self.noise, self.stratum, labels, n_corpora)

    def around(self, trust: Floats) -> Rates:
        """With deviations from another mean, in which each unit's weight is multiplied by its `trust`."""
        deviations = _centred(self.deviations, self.weights * trust, self.stratum)
        return self._replace(deviations=deviations, noise=_noise(deviations, self.weights * trust, self.stratum))

    def mirrored(self, flipped: Flags) -> Rates:
        """With these units' deviations turned the other way."""
        lengths = np.sqrt(share(self.noise, (self.deviations**2).sum(axis=1)))
        turned = self.deviations * np.where(flipped, -lengths, lengths)[:, None]
        return self._replace(deviations=_centred(turned, self.weights, self.stratum))

    def spreads(self, corpus: Integers) -> Floats:
        """How much each corpus's units vary around their own mean, allowing for their lengths."""
        noise = _noise(_centred(self.deviations, self.weights, corpus), self.weights, corpus)
        return np.bincount(corpus, noise * self.weights) / np.bincount(corpus)


def rates_of(transitions: Transitions) -> list[Rates]:
    """Of single symbols, each scaled by its spread; and of longer sequences, on the scale of χ². Either may be absent.

    A transition at the start of a document is left out, as its rate only says how long the documents are.
    """
    if transitions.positions is None:
        return []
    opens = np.array([START in context for context in transitions.contexts])[transitions.context]
    lengths, found = transitions.lengths, []
    for wanted in (lengths == 0, (lengths > 0) & (lengths <= SHORT) & ~opens):
        chosen = np.flatnonzero(wanted)
        commonest = np.argsort(-transitions.counts[:, chosen].sum(axis=0), kind="stable")
        if len(chosen := chosen[commonest[: max(_MAX_CELLS // len(transitions.units), 5)]]):
            found.append(_rates(transitions, chosen, transitions.positions[:, lengths[chosen]]))
    return found


def _rates(transitions: Transitions, chosen: Integers, positions: Floats) -> Rates:
    units, counts = transitions.units, transitions.counts[:, chosen]
    pooled, sizes, stratum = counts.sum(axis=0) / positions.sum(axis=0), positions.max(axis=1), units.stratum
    weights = sizes * units.mixed[stratum]
    rates = _centred(np.where(positions > 0, share(counts, positions), pooled), weights, stratum)
    rates = share(rates, np.sqrt(pooled if transitions.lengths[chosen[0]] else weights @ rates**2))
    if rates.shape[1] > len(rates):  # the same distances, in fewer columns
        rates = np.transpose(np.linalg.qr(rates.T, mode="r"))
    for _ in range(_ROUNDS):
        weights = _weights(_noise(_centred(rates, weights, stratum), weights, stratum), sizes, weights)
    rates = np.ascontiguousarray(_centred(rates, weights, stratum))
    # On this scale, no statistic is as small as a rounding error.
    rates *= np.sqrt(share(np.array(len(rates)), weights @ (rates**2).sum(axis=1)))
    return Rates(rates, weights, _noise(rates, weights, stratum), stratum)


def _centred(table: Floats, weights: Floats, group: Integers) -> Floats:
    return table - share(add_rows(table * weights[:, None], group), np.bincount(group, weights)[:, None])[group]


def _noise(deviations: Floats, weights: Floats, group: Integers) -> Floats:
    leverage = share(weights, np.bincount(group, weights)[group])
    return share((deviations**2).sum(axis=1), (1 - leverage).round(12))


def _weights(noise: Floats, sizes: Floats, earlier: Floats) -> Floats:
    """One over a + b / n: what varies between units, and what sampling adds. Neither looks at the units' corpora."""
    terms = np.column_stack([np.ones(len(sizes)), share(np.full(len(sizes), sizes.mean()), sizes)])
    fitted = np.linalg.lstsq(terms * earlier[:, None], noise * earlier)[0]
    variances = terms @ fitted if fitted.min() > 0 else terms[:, int(fitted.argmax())]
    weights = share((earlier > 0).astype(np.float64), variances)
    return share(weights, weights.sum())


@kernel
def _between(
    deviations: Floats, weights: Floats, noise: Floats, stratum: Integers, labels: Integers, n_corpora: int
) -> float:
    """For each corpus, the squared sum of its weighted deviations, less their own noise, over its variance."""
    mass, sums = np.zeros((stratum.max() + 1, n_corpora + 1)), np.zeros((n_corpora, deviations.shape[1]))
    for unit in range(len(labels)):
        mass[stratum[unit], labels[unit]] += weights[unit]
        mass[stratum[unit], n_corpora] += weights[unit]
        for column in range(deviations.shape[1]):
            sums[labels[unit], column] += weights[unit] * deviations[unit, column]
    statistic = 0.0
    for corpus in range(n_corpora):
        squares, variance = (sums[corpus] ** 2).sum(), 0.0
        for unit in range(len(labels)):
            if weights[unit] > 0:
                contrast = (labels[unit] == corpus) - mass[stratum[unit], corpus] / mass[stratum[unit], n_corpora]
                squares -= (weights[unit] * contrast) ** 2 * noise[unit]
                variance += weights[unit] * contrast**2
        if variance > 1e-12:
            statistic += squares / variance
    return statistic
