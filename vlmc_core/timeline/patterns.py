"""The transitions that change most surely, each with its course."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from vlmc_core.arrays import Floats
from vlmc_core.corpus.alphabet import Context
from vlmc_core.timeline.axis import Series
from vlmc_core.timeline.curves import Curves, slopes, smooth
from vlmc_core.timeline.shuffling import ChangeTest
from vlmc_core.timeline.steps import Step

MOST_LISTED = 300
_POINTS = 60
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
    chosen = np.array(list(dict.fromkeys([*test.ranking[:MOST_LISTED].tolist(), *shown])), np.int64)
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


def leading(patterns: tuple[Pattern, ...], steps: tuple[Step, ...], most: int) -> list[Pattern]:
    """Those that change, without any that restates an earlier one. The ones that show the steps come first."""
    showing = {step.transition for step in steps}
    kept: list[Pattern] = []
    for pattern in sorted(patterns, key=lambda each: each.transition not in showing):
        wanted = pattern.changes and not pattern.echo
        if wanted and len(kept) < most and not any(_restates(pattern, other) for other in kept):
            kept.append(pattern)
    return kept


def _restates(one: Pattern, other: Pattern) -> bool:
    short, long = sorted([one.context, other.context], key=len)
    return long[len(long) - len(short) :] == short and (bool(short) or not long or one.next == other.next)
