"""One number of a study: the paper's, ours, the sampling error, and whether they agree."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

AGREES, DIFFERS, NO_FIGURE, TOO_FEW = "agrees", "differs", "ours only", "too few runs"
STANDARD_ERRORS = 3.0
"""How far apart two numbers may be. Two would call one sound row in twenty different, and tables have dozens."""
WIDE_SHARE = 0.15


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

    def at(self, panel: str, x: float | str, series: str = "") -> Row:
        """A number `x` is a point on a curve, and a text is a line of a dot plot."""
        return replace(self, panel=panel, x=x, series=series)

    @property
    def verdict(self) -> str:
        reference = self.exact if self.paper is None else self.paper
        if reference is None:
            return NO_FIGURE
        if self.margin is None:
            return TOO_FEW
        gap = abs(self.ours - reference)
        if gap > self.margin + 1e-12:
            return DIFFERS
        # A handful of runs can excuse any gap, and that is no agreement.
        wide = WIDE_SHARE if self.unit == "share" else max(abs(self.ours), abs(reference)) / 2
        return TOO_FEW if self.error and gap > wide else AGREES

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
        return {"label": self.label, **numbers, "exact": self.exact, "unit": self.unit, "verdict": self.verdict}


def share_row(
    label: str, hits: ArrayLike, paper: float | None = None, *, paper_replications: int = 1000, rounding: float = 0.0
) -> Row:
    """How often something happened, from a flag for each replication. `rounding` is half the last printed digit.

    The margin is that of a two-sample test of proportions, with half a hit of continuity correction.

    >>> row = share_row("heads", [True, False] * 50, 0.6)
    >>> row.ours, row.error, row.verdict
    (0.5, 0.05, 'agrees')
    """
    flags = np.asarray(hits, np.bool_)
    runs, ours, margin = len(flags), float(flags.mean()), None
    if paper is not None:
        pooled = (ours * runs + paper * paper_replications) / (runs + paper_replications)
        weight = 1 / runs + 1 / paper_replications
        margin = STANDARD_ERRORS * math.sqrt(pooled * (1 - pooled) * weight) + weight / 2 + rounding
    inside = min(max(ours, 0.5 / runs), 1 - 0.5 / runs)  # all hits, or none, is no proof of a share without error
    return Row(label, paper, ours, math.sqrt(inside * (1 - inside) / runs), margin, unit="share")


def mean_row(
    label: str,
    values: ArrayLike,
    paper: float | None = None,
    *,
    paper_replications: int = 1000,
    rounding: float = 0.0,
    exact: float | None = None,
) -> Row:
    """The mean of a value for each replication. The paper's runs are taken to have the same spread as ours."""
    sample = np.asarray(values, np.float64)
    if len(sample) < 2:
        return Row(label, paper, float(sample.mean()), exact=exact)
    spread, margin = float(sample.std(ddof=1)), None
    if paper is not None or exact is not None:
        weight = 1 / len(sample) + (0 if paper is None else 1 / paper_replications)
        margin = _student(len(sample)) * spread * math.sqrt(weight) + rounding
    return Row(label, paper, float(sample.mean()), spread / math.sqrt(len(sample)), margin, exact)


def fact_row(label: str, ours: bool, paper: bool | None = None) -> Row:
    """A claim that holds or does not."""
    return Row(label, None if paper is None else float(paper), float(ours), margin=0.0, unit="yes/no")


def _student(runs: int) -> float:
    """`STANDARD_ERRORS`, widened for a spread that is itself estimated."""
    from scipy.special import ndtr, stdtrit

    return float(stdtrit(runs - 1, ndtr(STANDARD_ERRORS)))
