"""Lesson 8: any cut of a drift looks like a break."""

from typing import NamedTuple

import numpy as np

from vlmc_core.comparison.permutation import LEVEL
from vlmc_core.comparison.run import compare
from vlmc_core.timeline.patterns import Pattern
from vlmc_core.timeline.result import Trend, trend
from vlmc_core.timeline.simulated import simulated_history, years_of

AUTHORS, STEP_YEAR = 60, 1840
YEARS = years_of(AUTHORS, 1)
CUTS, SIZES = tuple(range(1810, 1851, 5)), (0, 5, 10, 15, 20)


class Cut(NamedTuple):
    year: int
    before: float  # the mean share
    after: float
    p_value: float


def history(drift: int, step: int, seed: int) -> Trend:
    """The chance of a after a gains `drift` percentage points over the period, and `step` more in 1840."""
    shift = (drift * np.linspace(-0.5, 0.5, AUTHORS) + step * ((YEARS >= STEP_YEAR) - 0.5)) / 100
    corpus = simulated_history(YEARS, np.arange(AUTHORS), {"a": shift}, np.random.default_rng(seed), spread=0.01)
    return trend(corpus, "year", depth=1)


def followed(found: Trend) -> Pattern:
    return next(pattern for pattern in found.trends if (pattern.context, pattern.next) == (("a",), "a"))


def cut_at(found: Trend, year: int) -> Cut:
    dated, shares = found.dated, found.by_document(followed(found))[0]
    p_value = compare([dated.between(YEARS[0], year - 1), dated.between(year, YEARS[-1])], depth=1).p_value
    assert p_value is not None
    return Cut(year, float(shares[dated.times < year].mean()), float(shares[dated.times >= year].mean()), p_value)


def remark(found: Trend, cut: Cut) -> str:
    verdict = "a clear difference" if cut.p_value <= LEVEL else "no clear difference"
    steps = " and ".join(found.dated.text(step.at) for step in found.steps)
    whole = {"none": "no change", "drift": "a drift, and no step", "steps": f"a step at {steps}"}[found.shape]
    return (
        f"Before and after {cut.year} show {verdict} (p\xa0=\xa0{cut.p_value:.3f}). The whole timeline shows {whole}."
    )
