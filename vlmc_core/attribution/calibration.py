"""From scores to likelihood ratios, by trials on the known texts.

In a trial, a piece of a work that was left out is scored against the authors. Its own author is either among them, or
was left out too, and is then a stranger. A logistic regression on the trials gives each author's ratio l against a
stranger. The ratio that is stated has every other author as its alternative: half the time a stranger, and half the
time one of the other known authors,

    l / (1/2 + 1/2 × the mean of the others' l).

Without trials of strangers, only the known authors are the alternative.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Flags, Floats, Integers
from vlmc_core.wording import plural

STRONG = 1.0
"""The log10 ratio below which nobody is named."""

_MISLED = 0.025  # of the trials: strangers who may pass for a candidate, and true authors who may pass for strangers
_PRIOR_PRECISION = np.array([0.01, 0.001])  # of the slope and the intercept, which keeps perfect trials finite
_EXCLUDED = 3  # no candidate of a text by someone else has a ratio above this, and their mean is below its inverse
_REMOTE = 1.5  # times the remoteness that 99% of the trials stay within
_TINY = 1e-12


class Trials(NamedTuple):
    """All of about one length."""

    scores: Floats  # (n, n_authors), with NaN for the authors who were left out
    remoteness: Floats
    origin: Integers
    work: Integers
    fold: Integers
    nearest: Flags  # whether each is nearest to its own author by the profiles, as it must be to get a name

    def among(self, chosen: Flags) -> "Trials":
        return Trials(*(column[chosen] for column in self))  # type: ignore[arg-type]

    @property
    def own(self) -> Flags:
        """(n, n_authors) where a trial meets its own author."""
        return (self.origin[:, None] == np.arange(self.scores.shape[1])) & ~np.isnan(self.scores)


class Ratios(NamedTuple):
    stated: Floats  # (n, n_authors) log10, within what the trials can support
    best: Integers  # (n,) the author with the highest
    passes: Flags  # (n,) whether that is a candidate, with a ratio that strangers seldom reach
    excludes: Flags  # (n,) whether every candidate has a ratio that true authors seldom fall to


@dataclass(frozen=True)
class Calibration:
    n_candidates: int
    has_strangers: bool
    variance: float  # of the scores among the other authors, in the usual trial
    slope: float = 0.0
    intercept: float = 0.0
    limits: tuple[float, float] = (0.0, 0.0)  # of a stated log10 ratio
    naming: float = math.inf  # the log10 ratio above which a candidate is named
    excluding: float = -math.inf  # and below which one is ruled out
    remotest: float = math.inf

    def standardised(self, scores: Floats) -> tuple[Floats, Floats]:
        """Each score's lead over the other authors' mean, and the spread that it is measured in."""
        lead, variance = _against_others(scores)
        return lead, np.sqrt(variance * self.has_strangers + self.variance)

    def log10_ratios(self, scores: Floats) -> Floats:
        """Without limits."""
        logits = self.slope * np.divide(*self.standardised(scores)) + self.intercept
        odds, count = np.exp(np.clip(logits, -300, 300)), np.isfinite(scores).sum(axis=1, keepdims=True)
        # Sums from both sides, as a total less one term loses the small ones.
        filled = np.pad(np.nan_to_num(odds), ((0, 0), (1, 1)))
        others = (np.cumsum(filled, axis=1)[:, :-2] + np.cumsum(filled[:, ::-1], axis=1)[:, -3::-1]) / (count - 1)
        return np.log10(odds) - np.log10((1 + others) / 2 if self.has_strangers else others)

    def ratios(self, scores: Floats) -> Ratios:
        found = self.log10_ratios(scores)
        best, strongest = np.nanargmax(scores, axis=1), _strongest(found, self.n_candidates)
        passes = (best < self.n_candidates) & (strongest > self.naming)
        theirs = found[:, : self.n_candidates]
        unlikely = np.nansum(10**theirs, axis=1) < np.isfinite(theirs).sum(axis=1) / _EXCLUDED
        return Ratios(np.clip(found, *self.limits), best, passes, unlikely & (strongest < self.excluding))


def calibrate(trials: Trials, n_candidates: int, has_strangers: bool) -> Calibration:
    """With no trials of one of the two kinds, every ratio is 1."""
    own = trials.own
    true = own.any(axis=1)
    if not true.any() or (has_strangers and true.all()):
        return Calibration(n_candidates, has_strangers, 1.0)
    lead, variance = _against_others(trials.scores)
    usual = max(float(np.nanmean(variance if has_strangers else lead**2)), _TINY)
    leads = np.divide(*Calibration(n_candidates, has_strangers, usual).standardised(trials.scores))
    # Pieces of one work are not independent, so the works are what is counted.
    works, work = np.unique(trials.work, return_inverse=True)
    slope, intercept = _regression(leads, own, trials.origin, len(works), has_strangers)
    order = np.argsort(work, kind="stable")
    met = np.logical_or.reduceat(
        (~own & ~np.isnan(trials.scores))[order], np.searchsorted(work[order], range(len(works)))
    )
    limits = (-math.log10(1 + len(np.unique(work[true]))), math.log10(1 + met.sum()))

    naming, excluding = math.inf, -math.inf
    found = Calibration(n_candidates, has_strangers, usual, slope, intercept).log10_ratios(trials.scores)
    strangers = _strongest(found[~true], n_candidates)
    if len(strangers := strangers[np.isfinite(strangers)]):
        # Among many candidates, a ratio must be that much higher to make one of them more likely than not.
        least = max(STRONG, math.log10(2 * n_candidates))
        if limits[1] >= STRONG:
            naming = max(float(np.quantile(strangers, 1 - _MISLED, method="higher")), least)
        if limits[0] <= -STRONG:
            most = math.log10(_EXCLUDED) if n_candidates > 1 else -STRONG
            highest = np.maximum(found[own], _strongest(found[true], n_candidates))
            excluding = min(float(np.quantile(highest, _MISLED, method="lower")), most)
    remotest = _REMOTE * float(np.quantile(trials.remoteness, 0.99, method="higher")) + _TINY
    return Calibration(n_candidates, has_strangers, usual, slope, intercept, limits, naming, excluding, remotest)


def _strongest(ratios: Floats, n_candidates: int) -> Floats:
    return np.fmax.reduce(ratios[:, :n_candidates], axis=1, initial=-np.inf)


def _against_others(scores: Floats) -> tuple[Floats, Floats]:
    """Each score less the mean of the others in its row, and the variance of those others.

    >>> [part.tolist() for part in _against_others(np.array([[5.0, 1.0, 3.0]]))]
    [[[3.0, -3.0, 0.0]], [[2.0, 2.0, 8.0]]]
    """
    others = np.isfinite(scores).sum(axis=1, keepdims=True) - 1
    mean = (np.nansum(scores, axis=1, keepdims=True) - scores) / others
    squares = np.nansum(scores**2, axis=1, keepdims=True) - scores**2 - others * mean**2
    return scores - mean, np.maximum(squares, 0) / np.maximum(others - 1, 1)


def _regression(leads: Floats, own: Flags, origin: Integers, size: int, has_strangers: bool) -> tuple[float, float]:
    """The slope and intercept of a choice among the authors and a stranger.

    Both kinds of trial weigh the same, and so does each author within a kind. The weights add up to `size`.
    """
    from scipy.optimize import minimize

    true, present = own.any(axis=1), np.isfinite(leads)
    weights = 1 / np.bincount(2 * origin + true)[2 * origin + true]
    weights *= size / (1 + has_strangers) / np.where(true, weights[true].sum(), weights[~true].sum())
    leads, prior = np.nan_to_num(leads), np.where(present, -np.log(present.sum(axis=1, keepdims=True)), -np.inf)
    observed = np.array([weights[true] @ leads[own], weights[true].sum()])

    def loss(point: Floats) -> tuple[float, Floats]:
        logits = point[0] * leads + (prior + point[1])
        top = logits.max(axis=1, initial=0 if has_strangers else -np.inf)
        odds = np.exp(logits - top[:, None])
        total = odds.sum(axis=1) + (np.exp(-top) if has_strangers else 0)
        expected = np.stack([np.einsum("ij,ij->i", odds, leads), odds.sum(axis=1)]) @ (weights / total)
        value = weights @ (np.log(total) + top) - point @ observed + _PRIOR_PRECISION @ point**2 / 2
        return value, expected - observed + _PRIOR_PRECISION * point

    start = np.array([2.0, -2.0 * has_strangers])
    found = minimize(loss, start, jac=True, method="L-BFGS-B", bounds=[(0, None), (None, None)], tol=1e-11).x
    return float(found[0]), float(found[1])


def cllr(same: Floats, different: Floats) -> float:
    """Brümmer and du Preez's cost of log10 ratios. It is 0 if they are perfect, and 1 if they say nothing.

    >>> cllr(np.zeros(2), np.zeros(5)), round(cllr(np.log10([3]), np.log10([1 / 3])), 3)
    (1.0, 0.415)
    """
    costs = [np.logaddexp2(0, ratios * math.log2(10)).mean() for ratios in (-same, different)]
    return float(np.mean(costs))


class Record(NamedTuple):
    """How the trials of one length came out. A share is None where there were no trials for it."""

    length: int
    cllr: float | None
    strangers_named: float | None
    authors_named: float | None
    stranger_trials: int
    author_trials: int
    authors: int
    largest_ratio: float  # that the trials can support

    def to_dict(self) -> dict[str, Any]:
        return self._asdict()

    def summary(self, noun: str) -> str:
        """`noun` is what one symbol stands for."""
        if self.strangers_named is None or self.authors_named is None:
            return ""
        size = f"passages of about {plural(int(float(f'{self.length:.2g}')), noun)}"
        if max(self.strangers_named, self.authors_named) < 0.005:
            return f"In trials on {size}, the evidence was almost never strong enough to name a candidate."
        right, wrong = (
            round(self.authors_named * self.author_trials),
            round(self.strangers_named * self.stranger_trials),
        )
        return (
            f"In trials on {size}, {right:,} of {self.author_trials:,} by the candidates got the right name "
            f"({self.authors_named:.0%}). Of {self.stranger_trials:,} by other people, {wrong:,} wrongly went to a "
            f"candidate ({self.strangers_named:.0%})."
        )

    def details(self) -> str:
        if self.cllr is None:
            return ""
        strangers = f", and in {self.stranger_trials:,} by a stranger" * bool(self.stranger_trials)
        return (
            f"The trials used the texts of {self.authors:,} authors. In {self.author_trials:,} trials the text was by "
            f"a candidate{strangers}. These texts can support a ratio of up to {self.largest_ratio:,}. The cost of the "
            f"trials' ratios (Cllr) is {self.cllr:.2f}, where 0 is perfect and 1 says nothing."
        )


def record_of(trials: Trials, whole: Calibration, part: Integers, length: int, may_name: bool) -> Record:
    """Each `part` of the trials is judged by a calibration on the other parts."""
    stated, named, own = np.zeros_like(trials.scores), np.full(len(part), -1), trials.own
    for each in np.unique(part):
        calibration = calibrate(trials.among(part != each), whole.n_candidates, whole.has_strangers)
        found = calibration.ratios(trials.scores[part == each])
        stated[part == each], named[part == each] = found.stated, np.where(found.passes & may_name, found.best, -1)
    present = ~np.isnan(trials.scores)
    strangers = ~own.any(axis=1) & present[:, : whole.n_candidates].any(axis=1)
    true = own[:, : whole.n_candidates].any(axis=1)
    right = (named == trials.origin) & trials.nearest
    return Record(
        length,
        cllr(stated[own], stated[present & ~own]) if own.any() else None,
        float(np.mean(named[strangers] >= 0)) if strangers.any() else None,
        float(np.mean(right[true])) if true.any() else None,
        int(strangers.sum()),
        int(true.sum()),
        own.shape[1],
        round(10 ** whole.limits[1]),
    )
