"""Each transition's statistic, under any deal of the units."""

import math
from copy import copy

import numpy as np

from vlmc_core.arrays import Flags, Floats, Integers, read_only
from vlmc_core.compiled import kernel
from vlmc_core.design.gaps import add_rows, share
from vlmc_core.design.transitions import Transitions

_POOLED_SHARE = 10  # the pooled tree's transitions weigh this much more than all the others together
_LEAST_DISPERSION = 0.01


def handicaps(transitions: Transitions) -> Floats:
    """What is taken off the statistics outside the pooled tree.

    Pooling can hide a difference, as when two corpora lean opposite ways, so those contexts are tested too. They are
    many, and would drown the others: 2 ln h off a χ² statistic asks for a p-value about h times smaller.
    """
    inside, outside = int(transitions.pooled.sum()), int((~transitions.pooled).sum())
    ratio = max(_POOLED_SHARE * outside / inside, 1.0) if inside else 1.0
    return np.where(transitions.pooled, 0.0, 2 * math.log(ratio))


class Table:
    """What a worker needs of the transitions: bare arrays."""

    def __init__(self, transitions: Transitions) -> None:
        self.units = units = transitions.units
        self.counts, self.totals, self.dispersion = transitions.counts, transitions.totals, 1.0
        if units.stratified:
            self.counts, self.totals, self.dispersion = _within_strata(transitions)
        self.handicaps = handicaps(transitions)
        self.weights = np.zeros(len(transitions))
        self.weights[transitions.main] = 1
        self.largest = int(np.argmax(units.sizes))
        self.overall = self._sums(np.zeros_like(units.corpus), skipped=-1)[0]

    def statistics(self, labels: Integers) -> Floats:
        """Two rows: Wald's statistics, and the same on the scale of χ², given how few units their variances rest on."""
        sums, statistics = self._sums(labels, skipped=self.largest), np.zeros((2, len(self.handicaps)))
        sums[self.largest] = self.overall - sums.sum(axis=0)
        _wald(sums, self.dispersion, statistics)
        return statistics

    def summaries(self, labels: Integers) -> tuple[float, float, float]:
        """The largest of Wald's statistics. Then, on the scale of χ², the largest and the sum."""
        plain, steadied = self.statistics(labels)
        largest = ((values - self.handicaps).max(initial=0.0) for values in (plain, steadied))
        return float(next(largest)), float(next(largest)), float(steadied @ self.weights)

    def mirrored(self, flipped: Flags) -> "Table":
        """With these units' deviations from the common law turned the other way. Each keeps its own spread."""
        table = copy(self)
        expected = self.totals * share(self.overall[0], self.overall[1])
        table.counts = np.where(flipped[:, None], 2 * expected - self.counts, self.counts)
        table.overall = table._sums(np.zeros_like(self.units.corpus), skipped=-1)[0]
        return table

    def _sums(self, labels: Integers, *, skipped: int) -> Floats:
        sums = np.zeros((len(self.units.corpora), 5, len(self.handicaps)))
        _add_up(read_only(self.counts), read_only(self.totals), read_only(labels), skipped, sums)
        return sums


def _within_strata(transitions: Transitions) -> tuple[Floats, Integers, float]:
    """Counts moved from each stratum's own level to the common one, and their variance over independent symbols'.

    Parallel texts vary much less than independent symbols, and the floor of a variance must come down with them.
    """
    units = transitions.units
    usable = units.mixed[units.stratum, None]
    counts, totals = transitions.counts * usable, transitions.totals * usable
    level = share(add_rows(counts, units.stratum), add_rows(totals, units.stratum))
    residuals, common = counts - totals * level[units.stratum], share(counts.sum(axis=0), totals.sum(axis=0))
    ratios = share((residuals**2).sum(axis=0), totals.sum(axis=0) * common * (1 - common))
    dispersion = float(np.clip(np.median(ratios), _LEAST_DISPERSION, 1)) if len(ratios) else 1.0
    return residuals + totals * common, totals, dispersion


@kernel
def _add_up(counts: np.ndarray, totals: Integers, labels: Integers, skipped: int, sums: Floats) -> None:
    """For each corpus but one, Σx, Σn, Σx², Σxn and Σn² over its units."""
    for unit in range(len(labels)):
        if labels[unit] == skipped:
            continue
        own, row, seen = sums[labels[unit]], counts[unit], totals[unit]
        sum_x, sum_n, sum_xx, sum_xn, sum_nn = own[0], own[1], own[2], own[3], own[4]
        for transition in range(len(row)):
            x, n = float(row[transition]), float(seen[transition])
            sum_x[transition] += x
            sum_n[transition] += n
            sum_xx[transition] += x * x
            sum_xn[transition] += x * n
            sum_nn[transition] += n * n


@kernel
def _wald(sums: Floats, dispersion: float, statistics: Floats) -> None:
    """A corpus that never saw the context drops out."""
    own = np.zeros(len(sums))
    for transition in range(statistics.shape[1]):
        count = total = 0.0
        for corpus in range(len(sums)):
            count += sums[corpus, 0, transition]
            total += sums[corpus, 1, transition]
        pooled = count / max(total, 1.0)
        weights = first_moment = second_moment = 0.0
        present = 0
        for corpus in range(len(sums)):
            x, n, xx = sums[corpus, 0, transition], sums[corpus, 1, transition], sums[corpus, 2, transition]
            xn, nn = sums[corpus, 3, transition], sums[corpus, 4, transition]
            if n == 0:
                continue
            share, smoothed = x / n, (min(max(x, 0.0), n) + 1) / (n + 2)
            # Never below the variance of independent symbols, as a few documents can agree by luck.
            variance = dispersion * max(pooled * (1 - pooled), smoothed * (1 - smoothed)) / n
            if nn < n * n:
                variance = max(variance, (xx - 2 * share * xn + share * share * nn) / (n * n - nn))
            present += 1
            own[corpus] = 1 / variance
            weights += 1 / variance
            first_moment += (share - pooled) / variance
            second_moment += (share - pooled) ** 2 / variance
        if present < 2:
            continue
        statistics[0, transition] = wald = second_moment - first_moment**2 / weights
        # Welch's degrees of freedom, with each corpus's units counted by their weight.
        unsteady = 0.0
        for corpus in range(len(sums)):
            n, nn = sums[corpus, 1, transition], sums[corpus, 4, transition]
            if n > 0:
                unsteady += (1 - own[corpus] / weights) ** 2 / max(n * n / nn - 1, 1.0)
        freedom = (present * present - 1) / (3 * unsteady)
        statistics[1, transition] = (freedom + (present - 3) / 2) * math.log1p(wald / freedom)
