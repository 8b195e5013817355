"""The transitions that change most surely, each with its course."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats
from vlmc_core.comparison.differences import after_selection
from vlmc_core.comparison.effect import less_frequencies
from vlmc_core.corpus.alphabet import Context
from vlmc_core.passages.findings import Size
from vlmc_core.timeline.axis import Series
from vlmc_core.timeline.shuffling import ONE_TEST, ChangeTest, Shuffles, centred, scatter, shares_of
from vlmc_core.timeline.steps import Step

# The smooth course of each share, with its band: a smoothing spline whose stiffness is averaged over.

_WAVES = np.arange(1, 13)
_SUPPLENESS = (0.1, 1, 10, 100, 1e3, 1e4)  # the variance of the slowest wave, as a multiple of the scatter's
_LINE, _JUMPS = 1e4, (1e-9, 100)  # a step of the whole may leave this share alone
_LONGEST_GAP = 10  # usual gaps
_MAX_CELLS = 2_000_000


class Curves(NamedTuple):
    """Each has a row for each time asked for, and a column for each transition."""

    middle: Floats
    low: Floats  # 95%, at each time by itself
    high: Floats


def smooth(series: Series, counts: np.ndarray, totals: np.ndarray, at: Floats, steps: Sequence[float] = ()) -> Curves:
    """For units of the strata's usual mix. It may jump at the steps, and is level beyond the outer units."""
    from scipy.special import stdtrit

    times, cuts = series.times, np.array(steps, np.float64)
    terms = np.column_stack([_terms(times, times), series.shares_from(cuts)])
    wanted = np.column_stack([_terms(np.clip(at, times.min(), times.max()), times), at[:, None] >= cuts])
    size = max(_MAX_CELLS // terms.size, 1)
    parts = [
        _fit(series, counts[:, first : first + size], totals[:, first : first + size], terms, wanted)
        for first in range(0, max(counts.shape[1], 1), size)
    ]
    middle, error = np.concatenate(parts, axis=2)
    margin = stdtrit(max(_freedom(series) - 2, 1), 0.975) * error
    return Curves(*(np.clip(middle + side * margin, 0, 1) for side in (0, -1, 1)))


def slopes(series: Series, counts: np.ndarray, totals: np.ndarray) -> Floats:
    """Of the weighted straight line within strata, for one unit of the field."""
    shares = shares_of(counts, totals)
    weights = 1 / scatter(shares, series.times, series.stratum)
    times = centred((series.times - series.times[0])[:, None], weights, series.stratum)
    return (weights * times * shares.values).sum(axis=0) / np.maximum((weights * times**2).sum(axis=0), 1e-300)


def _freedom(series: Series) -> int:
    return int(len(series.times) - series.stratum.max() - 1)


def _terms(at: Floats, times: Floats) -> Floats:
    """A long gap in time is shortened, or one far-off date would leave no bends for the rest, and a wild arc."""
    distinct = np.unique(times)
    gaps = np.diff(distinct)
    along = np.cumsum([0, *np.minimum(gaps, _LONGEST_GAP * np.quantile(gaps, 0.8))] if len(gaps) else [0])
    places = np.interp(at, distinct, along / (along[-1] or 1))
    return np.column_stack([places, np.cos(np.pi * np.outer(places, _WAVES)) / _WAVES**2])


def _fit(series: Series, counts: np.ndarray, totals: np.ndarray, terms: Floats, wanted: Floats) -> Floats:
    """(2, n_wanted, n) the posterior mean and standard deviation."""
    shares, stratum, (n_units, n_terms) = shares_of(counts, totals), series.stratum, terms.shape
    weights = 1 / scatter(shares, series.times, stratum)
    weights /= np.median(weights, axis=0)
    mass, freedom = weights.sum(axis=0), max(_freedom(series), 1)
    level, offsets = (weights * shares.values).sum(axis=0) / mass, wanted - (weights.T @ terms / mass[:, None])[:, None]
    spread = centred(np.tile(terms, len(mass)), np.repeat(weights, n_terms, axis=1), stratum)
    own, values = spread.reshape(n_units, -1, n_terms).swapaxes(0, 1), centred(shares.values, weights, stratum)
    weighted = own.swapaxes(1, 2) * weights.T[:, None]
    gram, moments, squares = weighted @ own, weighted @ values.T[..., None], (weights * values**2).sum(axis=0)
    least = 1 / np.median(1 / shares.sampling, axis=0)  # a few units may lie on a curve by luck
    n_steps, logs, means, variances = n_terms - 1 - len(_WAVES), [], [], []
    for wave in _SUPPLENESS:
        for jump in _JUMPS if n_steps else _JUMPS[:1]:
            sizes = np.sqrt([_LINE, *[wave] * len(_WAVES), *[jump] * n_steps])
            precision = gram * np.outer(sizes, sizes) + np.eye(n_terms)
            covariance = np.linalg.inv(precision) * np.outer(sizes, sizes)
            fitted = covariance @ moments
            left = np.maximum(squares - (fitted * moments).sum(axis=(1, 2)), 1e-18)
            logs.append(-(np.linalg.slogdet(precision)[1] + freedom * np.log(left)) / 2)
            means.append(level + (offsets @ fitted)[..., 0].T)
            variances.append(
                np.maximum(left / freedom, least) * (1 / mass + (offsets @ covariance * offsets).sum(axis=2).T)
            )
    chances = np.exp(np.array(logs) - np.max(logs, axis=0))
    chances = (chances / chances.sum(axis=0))[:, None]
    mean = (chances * means).sum(axis=0)
    return np.stack([mean, np.sqrt((chances * (variances + (np.array(means) - mean) ** 2)).sum(axis=0))])


MAX_LISTED = 300
_POINTS, _FEW_PERMUTATIONS = 60, 199
_MAIN_SYMBOLS = 0.4  # of the text
_TURN = 1 / 3  # of its whole range, a curve must go back to be said to turn

Course = Literal["rises", "falls", "rises, then falls", "falls, then rises", "no clear change"]


@dataclass(frozen=True, eq=False)
class Pattern:
    transition: int
    context: Context
    next: str
    slope: float  # of the probability, for one unit of the field
    adjusted_p: float
    course: Course
    echo: bool  # of a pattern with a shorter context
    times: Floats
    curve: Curves  # at those times

    @property
    def changes(self) -> bool:
        return self.course != "no clear change"

    @property
    def first(self) -> float:
        return float(self.curve.middle[0])

    @property
    def last(self) -> float:
        return float(self.curve.middle[-1])

    def jumps_at(self, step: Step) -> bool:
        """A step of the whole corpus may leave this pattern alone."""
        at, (middle, low, high) = int(np.searchsorted(self.times, step.at)), self.curve
        return step.transition == self.transition or abs(middle[at] - middle[at - 1]) > (high[at] - low[at]) / 2

    def to_dict(self) -> dict[str, Any]:
        told = ("next", "slope", "adjusted_p", "course", "first", "last")
        return {"context": list(self.context), **{name: getattr(self, name) for name in told}}


def patterns_of(series: Series, test: ChangeTest, steps: tuple[Step, ...]) -> tuple[Pattern, ...]:
    """The surest first."""
    transitions, cuts = series.transitions, [step.at for step in steps]
    shown = [step.transition for step in steps]
    chosen = np.array(list(dict.fromkeys([*test.ranking[:MAX_LISTED].tolist(), *shown])), np.int64)
    if not len(chosen):
        return ()
    first, last = series.dated.times[[0, -1]]
    dense = np.quantile(series.dated.times, np.linspace(0, 1, _POINTS // 2), method="nearest")
    times = np.unique([*np.linspace(first, last, _POINTS), *dense, *cuts, *np.nextafter(cuts, -np.inf)])
    counts, totals = transitions.counts[:, chosen], transitions.totals[:, chosen]
    curves = smooth(series, counts, totals, times, cuts)
    return tuple(
        Pattern(
            transition=index,
            context=transitions.contexts[transitions.context[index]],
            next=transitions.alphabet[transitions.symbol[index]],
            slope=float(slope),
            adjusted_p=float(test.adjusted[index]),
            course=course_of(curves.middle[:, column]) if test.changing[index] else "no clear change",
            echo=bool(test.echoes[index]),
            times=times,
            curve=Curves(*(each[:, column] for each in curves)),
        )
        for column, (index, slope) in enumerate(zip(chosen.tolist(), slopes(series, counts, totals), strict=True))
    )


def course_of(curve: Floats) -> Course:
    """
    >>> course_of(np.array([0.2, 0.5, 0.45])), course_of(np.array([0.2, 0.5, 0.3]))
    ('rises', 'rises, then falls')
    """
    above, below = curve.max() - max(curve[0], curve[-1]), min(curve[0], curve[-1]) - curve.min()
    if max(above, below) > _TURN * np.ptp(curve):
        return "rises, then falls" if above > below else "falls, then rises"
    return "rises" if curve[-1] > curve[0] else "falls"


def size_of(pattern: Pattern, test: ChangeTest) -> Size:
    """Of the change between the curve's ends, or between its extremes if it turns.

    As in a comparison, the size is shrunk for having passed the test, and the interval holds for all the patterns.
    """
    middle, low, high = pattern.curve
    ends = [middle.argmin(), middle.argmax()] if "then" in pattern.course else [0, -1]
    change, score = abs(float(np.diff(middle[ends])[0])), max(test.scores[pattern.transition], 1e-6)
    one_test = ONE_TEST**0.5
    bar = max(test.bars[pattern.transition], one_test)
    error = max(change / score, float(np.linalg.norm((high - low)[ends])) / (2 * one_test))
    shrunk = change * after_selection(score, bar) / score
    return Size(
        100 * float(shrunk), (100 * float(max(change - bar * error, -1)), 100 * float(min(change + bar * error, 1)))
    )


def beyond_frequencies(series: Series, patterns: Sequence[Pattern], seed: int) -> list[Pattern]:
    """Those that change, less any whose context adds nothing to the change in its next symbol's overall frequency.

    The test of all the contexts beyond frequencies must pass, and so must the pattern's own.
    """
    transitions, changing = series.transitions, [each for each in patterns if each.changes and not each.echo]
    if not (rows := [each.transition for each in changing if each.context]):
        return changing
    left = less_frequencies([series.dated.corpus], transitions, np.array(rows))
    test = Shuffles(replace(series, transitions=left), _FEW_PERMUTATIONS, seed=seed).test
    passed = (test.statistics >= ONE_TEST) & test.changed
    adding = set(zip(left.context[passed].tolist(), left.symbol[passed].tolist(), strict=True))
    return [
        each
        for each in changing
        if not each.context or (transitions.context[each.transition], transitions.symbol[each.transition]) in adding
    ]


def leading(patterns: Sequence[Pattern], steps: tuple[Step, ...], limit: int) -> list[Pattern]:
    """Without any that restates an earlier one. The ones that show the steps come first."""
    showing = {step.transition for step in steps}
    kept: list[Pattern] = []
    for pattern in sorted(patterns, key=lambda each: each.transition not in showing):
        if len(kept) < limit and not any(_restates(pattern, other) for other in kept):
            kept.append(pattern)
    return kept


def _restates(one: Pattern, other: Pattern) -> bool:
    if not one.context and not other.context:  # a common symbol gains what another loses
        return one.first + other.first >= _MAIN_SYMBOLS
    short, long = sorted([one.context, other.context], key=len)
    return long[len(long) - len(short) :] == short and (bool(short) or one.next == other.next)
