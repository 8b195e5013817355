"""One number of a study: the paper's, ours, the sampling error, and whether they agree."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vlmc_core.wording import listing

AGREES, DIFFERS, NO_FIGURE, TOO_FEW = "agrees", "differs", "ours only", "too few runs"
VERBS = {AGREES: ("agrees", "agree"), DIFFERS: ("differs", "differ"), TOO_FEW: ("needs more runs", "need more runs")}
STANDARD_ERRORS = 3.0
"""How far apart two numbers may be. Two would call one sound row in twenty different, and tables have dozens."""
FEWEST_RUNS = 5
"""With fewer, neither a spread nor a share is known well enough for a margin."""


@dataclass(frozen=True)
class Row:
    """Make one with `share_row`, `mean_row` or `fact_row`, and place it in the figure with `at`."""

    label: str  # stands alone, and is unique in its study
    paper: float | None
    ours: float
    error: float | None = None  # the standard error of ours
    margin: float | None = None  # the largest gap that sampling and the paper's rounding explain
    exact: float | None = None  # a value from theory, by which ours is judged when the paper prints none
    unit: str = "number"  # "share" (0 to 1), "number" or "yes/no" (1 or 0)
    panel: str = ""  # the title of its panel; without one, it is in the table only
    x: float | str = ""
    series: str = ""
    full_margin: float | None = None  # of a full run, if this one is shorter; only a gap within it agrees

    def at(self, panel: str, x: float | str, series: str = "") -> Row:
        """A number `x` is a point on a curve, and a text is a line of a dot plot."""
        return replace(self, panel=panel, x=x, series=series)

    @property
    def gap(self) -> float | None:
        reference = self.exact if self.paper is None else self.paper
        return None if reference is None else abs(self.ours - reference)

    @property
    def verdict(self) -> str:
        """A short run excuses more gaps than a full one, and that is no agreement."""
        if self.gap is None:
            return NO_FIGURE
        if self.margin is None:
            return TOO_FEW
        if self.gap > self.margin + 1e-12:
            return DIFFERS
        return AGREES if self.full_margin is None or self.gap <= self.full_margin + 1e-12 else TOO_FEW

    def show(self, value: float | None) -> str:
        """A value in this row's unit."""
        if value is None:
            return "–"
        if self.unit == "yes/no":
            return "yes" if value else "no"
        if self.unit == "share":
            return f"{value:.1%}"
        return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"

    def to_dict(self) -> dict[str, Any]:
        numbers = {"paper": self.paper, "ours": self.ours, "error": self.error, "margin": self.margin}
        more = {"full_margin": self.full_margin, "exact": self.exact, "unit": self.unit, "verdict": self.verdict}
        return {"label": self.label, **numbers, **more}


def share_row(
    label: str, hits: ArrayLike, paper: float | None = None, *, paper_replications: int = 1000, rounding: float = 0.0
) -> Row:
    """How often something happened, from a flag for each replication. `rounding` is half the last printed digit.

    The margin is that of a two-sample test of proportions, with half a hit of continuity correction.

    >>> row = share_row("heads", [True, False] * 50, 0.55)
    >>> row.ours, row.error, row.verdict
    (0.5, 0.05, 'agrees')
    """
    flags = np.asarray(hits, np.bool_)
    ours = float(flags.mean())
    inside = min(max(ours, 0.5 / len(flags)), 1 - 0.5 / len(flags))  # all hits, or none, is no proof of no error
    row = Row(label, paper, ours, math.sqrt(inside * (1 - inside) / len(flags)), unit="share")
    if paper is None:
        return row

    def margin(runs: int) -> float:
        pooled = (ours * runs + paper * paper_replications) / (runs + paper_replications)
        weight = 1 / runs + 1 / paper_replications
        return STANDARD_ERRORS * math.sqrt(pooled * (1 - pooled) * weight) + weight / 2 + rounding

    return _with_margins(row, margin, len(flags), paper_replications)


def mean_row(
    label: str,
    values: ArrayLike,
    paper: float | None = None,
    *,
    paper_replications: int = 1000,
    rounding: float = 0.0,
    exact: float | None = None,
) -> Row:
    """The mean of a value for each replication. The paper's runs are taken to have the same spread as ours.

    Counts that happen to be all alike still vary: by half a hit, as a share does, and by as much as whole numbers must
    to have the paper's mean.
    """
    sample = np.asarray(values)
    if len(sample) < 2:
        return Row(label, paper, float(sample.mean()), exact=exact)
    counts, reference = sample.dtype.kind in "iu", exact if paper is None else paper
    variance = max(float(sample.var(ddof=1)), counts * 0.5 / len(sample))
    row = Row(label, paper, float(sample.mean()), math.sqrt(variance / len(sample)), exact=exact)
    if reference is None:
        return row
    variance = max(variance, counts * (reference % 1) * (1 - reference % 1))

    def margin(runs: int) -> float:
        weight = 1 / runs + (0 if paper is None else 1 / paper_replications)
        return _student(runs) * math.sqrt(variance * weight) + rounding

    return _with_margins(row, margin, len(sample), paper_replications)


def _with_margins(row: Row, margin: Callable[[int], float], runs: int, full: int) -> Row:
    if runs < FEWEST_RUNS:
        return row
    return replace(row, margin=margin(runs), full_margin=min(margin(full), margin(runs)) if runs < full else None)


def fact_row(label: str, ours: bool, paper: bool | None = None, *, settled: bool = True) -> Row:
    """A claim that holds or does not. It is not `settled` if a full run could well answer otherwise."""
    margin = 0.0 if settled else None
    return Row(label, None if paper is None else float(paper), float(ours), margin=margin, unit="yes/no")


def clear_of(row: Row, threshold: float) -> bool:
    """Whether sampling error leaves no doubt on which side of a threshold our number lies."""
    return row.error is not None and abs(row.ours - threshold) > STANDARD_ERRORS * row.error


def count_verdicts(rows: Iterable[Row]) -> str:
    """
    >>> count_verdicts([fact_row("", True, True), *[fact_row("", True, True, settled=False)] * 2])
    '1 agrees and 2 need more runs'
    """
    counts = Counter(row.verdict for row in rows)
    return listing(
        [f"{counts[verdict]} {verbs[counts[verdict] > 1]}" for verdict, verbs in VERBS.items() if counts[verdict]]
    )


def _student(runs: int) -> float:
    """`STANDARD_ERRORS`, widened for a spread that is itself estimated."""
    from scipy.special import ndtr, stdtrit

    return float(stdtrit(runs - 1, ndtr(STANDARD_ERRORS)))
