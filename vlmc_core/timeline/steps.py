"""A drift, or steps? A step is dated only where it beats a smooth curve, an S-curve and a random walk."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.comparison.permutation import LEVEL
from vlmc_core.replication import Progress
from vlmc_core.timeline.axis import Series
from vlmc_core.timeline.shuffling import ChangeTest, centred, mid_ranks, scatter, shares_of

# How well a series is explained with a jump at each time, and how well by a gradual course.
#
# A series is its strata's levels, plus scatter, plus perhaps a line, plus perhaps a smooth curve or a random walk.
# All of that is Gaussian, so the sizes of the line, of jumps and of the scatter integrate out exactly. What is left
# is averaged over a small grid.

# Variances, as multiples of the scatter's.
_WALKS = (0.01, 0.03, 0.1, 0.3, 1, 3, 10, 100)  # of a walk's move from one unit to the next
_CURVES = (1, 10, 100, 1e3, 1e4)  # of a curve's slowest wave
_JUMPS = (16, 150, 2_500)
_LINES = (0, 400)
_WAVES = np.arange(1, 31)


def log_mean(logs: Floats, axis: int | None = None) -> Floats:
    top = logs.max(axis=axis, keepdims=True)
    return np.squeeze(top + np.log(np.exp(logs - top).mean(axis=axis, keepdims=True)), axis)


class Courses:
    """`shapes` has a column for each jump or ramp that may be added. `places` run from 0 to 1."""

    def __init__(self, values: Floats, variances: Floats, places: Floats, stratum: Integers, shapes: Floats) -> None:
        weights = (np.median(variances) / variances)[:, None]

        def whitened(table: Floats) -> Floats:
            return centred(table, weights, stratum) * np.sqrt(weights)

        columns, waves = whitened(np.column_stack([shapes, places, values])), np.cos(np.pi * np.outer(places, _WAVES))
        families = (
            (len(np.unique(places)) * np.minimum.outer(places, places), (0, 0, 0, *_WALKS)),  # 0: neither of the two
            (waves / _WAVES**4.0 @ waves.T, _CURVES),
        )
        self._families, spreads = [], []
        for covariance, sizes in families:
            roots, axes = np.linalg.eigh(whitened(whitened(covariance).T))
            spreads.append(1 + np.outer(sizes, np.maximum(roots, 0)))
            self._families.append((axes.T @ columns, 1 / spreads[-1]))
        self._log_determinants = np.log(np.concatenate(spreads)).sum(axis=1)
        self._squares = np.concatenate([inverse @ turned**2 for turned, inverse in self._families])
        self._products: dict[int, Floats] = {}
        self._freedom = len(values) - stratum.max() - 1
        # Beside a wild walk, only a still larger jump means anything.
        self._scales = 1 + np.array([0, 0, 0, *_WALKS, *(0 for _ in _CURVES)])

    def evidence(self, held: Sequence[int]) -> tuple[float, Floats]:
        """ln P(series) with these shapes, up to a constant; and the same with each shape added."""
        grid = np.array([(line, jump) for line in _LINES for jump in _JUMPS])
        line, jump = (grid[:, which, None, None] * self._scales[:, None] for which in (0, 1))
        # Each shape that is taken in changes all the inner products by one rank: Sherman and Morrison's formula.
        columns = [-2, *held, -1]
        products = [self._with(column) for column in columns]
        squares, logs = self._squares, self._log_determinants[:, None]
        for index, column in enumerate(columns[:-1]):
            size, own = jump if index else line, products[index]
            growth = 1 + size * own[..., [column]]
            for later in range(index + 1, len(columns)):
                products[later] = products[later] - own * (own[..., [columns[later]]] * size / growth)
            squares, logs = squares - own**2 * (size / growth), logs + np.log(growth)
        left, growth = np.maximum(squares[..., -1:], 1e-300), 1 + jump * np.maximum(squares[..., :-2], 0)
        after = np.maximum(left - products[-1][..., :-2] ** 2 * jump / growth, 1e-12 * left)
        without = -(logs + self._freedom * np.log(left)) / 2
        added = -(logs + np.log(growth) + self._freedom * np.log(after)) / 2
        return float(log_mean(without)), log_mean(added.reshape(-1, added.shape[-1]), axis=0)

    def _with(self, column: int) -> Floats:
        if column not in self._products:
            parts = [(inverse * turned[:, column]) @ turned for turned, inverse in self._families]
            self._products[column] = np.concatenate(parts)
        return self._products[column]


ODDS = 3.0
"""How many times likelier the data must be with a step than with the gradual courses."""

SURE_ODDS = 10
"""Below these odds, a step is only called probable."""

FEWEST_TIMES, FEWEST_UNITS, MAX_STEPS = 8, 10, 4
_SEARCHED = (
    3  # units on each side of a cut. Nearer the ends than a step may be, a cut can still take up a few odd ones.
)
_ON_EACH_SIDE = (5, 10)  # units: a tenth of them all, within these bounds
_FEWEST_FOLLOWED, _NEARBY = 3, 3  # speakers who can confirm one another, and their samples on each side of a step
_FEWEST, _SINGLES, _BLENDS, _BLENDED = 3, 10, 2, 30  # how many series are weighed
_MAX_CUTS = 250
_RAMPS, _RAMP_PLACES = (0.2, 0.4), 20  # an S-curve makes four fifths of its change within this share of the span
_TAIL = 0.01  # of the posterior, at each end; less than 2.5%, as the clearest series is picked out


class Step(NamedTuple):
    at: float  # the first time of the new state
    interval: tuple[float, float]  # the last time surely before it, and the first surely after
    odds: float
    transition: int  # the one that shows it best


def can_date(series: Series) -> bool:
    freedom = len(series.times) - series.stratum.max()
    times = min(len(np.unique(series.times)), len(series.dated.distinct))
    return bool(times >= FEWEST_TIMES and freedom >= FEWEST_UNITS) and series.followed == series.lasting


def find_steps(series: Series, test: ChangeTest, progress: Progress | None = None) -> tuple[Step, ...]:
    """In order of time."""
    cuts, jumps = _cuts(series)
    if not len(cuts):
        return ()
    search = _Search(series, test, jumps, progress)
    held, gains = list[int](), [0.0]
    while len(held) < MAX_STEPS and (ratios := search.log_bayes_factors(held, ramps=False)).max() > -math.inf:
        gains.append(gains[-1] + search.log_odds(ratios) - math.log(ODDS))
        held.append(int(log_mean(ratios, axis=0).argmax()))
    # One step may hide another, so the search goes past a weak one before it settles on a number.
    held = held[: int(np.argmax(gains))]
    while held:
        for index in range(len(held)):
            held[index] = int(log_mean(search.log_bayes_factors(_but(held, index)), axis=0).argmax())
        each = [search.log_bayes_factors(_but(held, index)) for index in range(len(held))]
        odds = [search.log_odds(ratios) for ratios in each]
        if min(odds) < math.log(ODDS):
            held.pop(int(np.argmin(odds)))
            continue
        found = [_dated(series, cuts, ratios, own, search.singles) for ratios, own in zip(each, odds, strict=True)]
        if not (unsupported := [index for index, step in enumerate(found) if not _supported(series, step, found)]):
            return tuple(sorted(_widened(series, step) for step in found))
        held.pop(min(unsupported, key=odds.__getitem__))
    return ()


def _but(held: list[int], index: int) -> list[int]:
    return held[:index] + held[index + 1 :]


def _cuts(series: Series) -> tuple[Floats, Floats]:
    """The times at which a new state may open, and how much of each unit would be in it."""
    times = series.dated.times
    cuts = series.dated.distinct[1:]
    if len(cuts) > _MAX_CUTS:
        cuts = np.unique(times[np.linspace(0, len(times) - 1, _MAX_CUTS).astype(np.int64)])[1:]
    jumps = series.shares_from(cuts)
    after = jumps.sum(axis=0)
    inner = np.minimum(after, len(jumps) - after) >= _SEARCHED - 0.5
    return cuts[inner], jumps[:, inner]


class _Search:
    """Weighs the strongest transitions, and the main blends of all that change, in which slight steps add up."""

    def __init__(self, series: Series, test: ChangeTest, jumps: Floats, progress: Progress | None) -> None:
        times, stratum, transitions = series.times, series.stratum, series.transitions
        chosen = test.ranking[: int(np.clip((test.changing & ~test.echoes).sum(), _FEWEST, _BLENDED))]
        shares = shares_of(transitions.counts[:, chosen], transitions.totals[:, chosen])
        variances = scatter(shares, times, stratum)
        scores = centred(shares.values, 1 / variances, stratum) / np.sqrt(variances)
        singles = _unlike(scores)
        loadings = (
            np.linalg.svd(scores, full_matrices=False)[2][:_BLENDS].T / np.sqrt(np.median(variances, axis=0))[:, None]
        )
        values = np.column_stack([shares.values[:, singles], shares.values @ loadings])
        variances = np.column_stack([variances[:, singles], variances @ loadings**2])
        places = (times - times.min()) / np.ptp(times)
        shapes = np.column_stack([jumps, _ramps(places), _ramps(mid_ranks(times))])
        self.singles, self._sizes, self._courses = chosen[singles], jumps.sum(axis=0), []
        for index in range(values.shape[1]):
            self._courses.append(Courses(values[:, index], variances[:, index], places, stratum, shapes))
            if progress is not None:
                progress((index + 1) / values.shape[1])
        self._known: dict[tuple[int, ...], list[tuple[float, Floats]]] = {}

    def log_bayes_factors(self, held: Sequence[int], *, ramps: bool = True) -> Floats:
        """(n_series, n_cuts) the log Bayes factor of one more step, or −∞ where it would crowd a held one."""
        key, n_cuts = tuple(sorted(held)), len(self._sizes)
        if key not in self._known:
            self._known[key] = [courses.evidence(key) for courses in self._courses]
        rows = []
        for without, added in self._known[key]:
            gradual = np.logaddexp(without, log_mean(added[n_cuts:])) - math.log(2) if ramps else without
            rows.append(added[:n_cuts] - gradual)
        crowded = (np.abs(self._sizes[:, None] - self._sizes[list(key)]) < _SEARCHED - 0.5).any(axis=1)
        return np.where(crowded, -np.inf if crowded.all() else -1e9, np.array(rows))

    @staticmethod
    def log_odds(ratios: Floats) -> float:
        """A mean of Bayes factors stays fair, however much the series overlap. Their product would not."""
        return float(log_mean(ratios))


def _unlike(scores: Floats) -> list[int]:
    """The first few columns that do not just repeat an earlier one."""
    directions, kept = scores / np.maximum(np.linalg.norm(scores, axis=0), 1e-12), list[int]()
    for column in range(scores.shape[1]):
        if len(kept) < _SINGLES and (np.abs(directions[:, column] @ directions[:, kept]) < 0.995).all():
            kept.append(column)
    return kept


def _ramps(places: Floats) -> Floats:
    middles = (np.arange(_RAMP_PLACES) + 0.5) / _RAMP_PLACES
    return np.hstack([(1 + np.tanh((places[:, None] - middles) * math.log(9) / width)) / 2 for width in _RAMPS])


def _dated(series: Series, cuts: Floats, ratios: Floats, log_odds: float, singles: Integers) -> Step:
    posterior = np.exp(log_mean(ratios, axis=0) - log_odds) / len(cuts)
    best, (first, last) = int(posterior.argmax()), np.searchsorted(np.cumsum(posterior), [_TAIL, 1 - _TAIL])
    first, last, times = min(first, best), max(last, best), series.dated.distinct
    before = cuts[first - 1] if first else times[np.searchsorted(times, cuts[0]) - 1]
    showing = int(singles[ratios[: len(singles), best].argmax()])
    return Step(float(cuts[best]), (float(before), float(cuts[last])), math.exp(min(log_odds, 700)), showing)


def _supported(series: Series, step: Step, steps: Sequence[Step]) -> bool:
    """Whether enough units lie on each side, up to the next step. Followed speakers must also jump alike."""
    from scipy.special import stdtrit

    cuts = sorted(each.at for each in steps)
    sizes = -np.diff([len(series.times), *series.shares_from(np.array(cuts)).sum(axis=0), 0])
    place = cuts.index(step.at)
    if sizes[place : place + 2].min() < np.clip(len(series.times) / 10, *_ON_EACH_SIDE) - 0.5:
        return False
    if not series.followed or series.stratum.max() + 1 < _FEWEST_FOLLOWED:
        return True
    counts, totals = (table[:, step.transition] for table in (series.transitions.counts, series.transitions.totals))
    jumps = [
        counts[late].sum() / totals[late].sum() - counts[early].sum() / totals[early].sum()
        for early, late in _around(series, step.at)
        if totals[early].any() and totals[late].any()
    ]
    if len(jumps) < _FEWEST_FOLLOWED:
        return False
    return bool(
        abs(np.mean(jumps)) * math.sqrt(len(jumps)) >= stdtrit(len(jumps) - 1, 1 - LEVEL / 2) * np.std(jumps, ddof=1)
    )


def _around(series: Series, at: float) -> list[tuple[Integers, Integers]]:
    """For each followed speaker who is seen on both sides, or else for the whole series: the units nearest in time."""
    order, speaker = np.argsort(series.times, kind="stable"), series.stratum * series.followed
    # A unit's mean time is rounded, so it is set against the middle of the gap.
    middle = (at + series.dated.distinct[np.searchsorted(series.dated.distinct, at) - 1]) / 2
    owns = (order[speaker[order] == each] for each in np.unique(speaker))
    sides = ((own[series.times[own] < middle][-_NEARBY:], own[series.times[own] >= middle][:_NEARBY]) for own in owns)
    return [(early, late) for early, late in sides if len(early) and len(late)]


def _widened(series: Series, step: Step) -> Step:
    """Nothing dates a step more finely than the gap between two units, or between a typical speaker's own samples."""
    times, distinct = series.times, series.dated.distinct
    before, after = step.interval
    if gaps := [(times[early[-1]], times[late[0]]) for early, late in _around(series, step.at)]:
        (first, last), slack = np.median(gaps, axis=0), 1e-9 * np.ptp(distinct)
        before = min(before, distinct[distinct <= first + slack][-1])
        after = max(after, distinct[distinct >= last - slack][0])
    return step._replace(interval=(float(before), float(after)))
