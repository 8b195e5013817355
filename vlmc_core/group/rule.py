"""The settings of Belloni and Oliveira's pruning rule, its confidence radii, and when its theorem applies."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from numbers import Real
from typing import Any

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.counting.tree import CountTree
from vlmc_core.errors import InputError, one_of, real_number

RADII = ("1", "2", "variance")
METRICS = ("sup", "l1")
LEAST_SLACK, MAX_SLACK, MAX_SCALE = 0.01, 100.0, 100.0
NARROW_SCALE = 0.3
"""Near this scale the paper's Table 3 and Section 7 come out, which they do not at 1."""


@dataclass(frozen=True)
class GroupRule:
    """Everything but the scale, which only moves a threshold. Make one with `of`, which checks it."""

    radius: str = "2"  # Definition 1, Definition 2, or Section 8.3's
    metric: str = "sup"  # or "l1": half the ℓ1 distance
    distance_norm: float = 1.0  # F
    radius_norm: float = 2.0  # r
    slack: float = 1.01  # c
    delta: float = 0.05

    @classmethod
    def of(cls, radius: int | str, metric: str, norms: Sequence[float], slack: float, delta: float) -> GroupRule:
        if np.shape(norms) != (2,) or not all(isinstance(norm, Real) and float(norm) >= 1 for norm in norms):
            raise InputError(f"The norms are {norms}. Give two, F and r, each a number of 1 or more, or inf.")
        if not 0 < real_number("delta", delta, 0, 1) < 1:
            raise InputError(f"The delta is {delta}. Give a number between 0 and 1, such as 0.05.")
        return cls(
            one_of("radius", str(radius), RADII),
            one_of("metric", metric, METRICS),
            float(norms[0]),
            float(norms[1]),
            real_number("slack", slack, LEAST_SLACK, MAX_SLACK),
            float(delta),
        )

    def to_dict(self) -> dict[str, Any]:
        norms = ["inf" if math.isinf(norm) else norm for norm in (self.distance_norm, self.radius_norm)]
        return {"radius": self.radius, "metric": self.metric, "norms": norms, "slack": self.slack, "delta": self.delta}

    def radii(self, tree: CountTree, totals: Integers, peaks: Floats) -> Floats:
        """The printed radii, from each (node, group)'s count N and its largest probability.

        Definition 1: √(4/N · (2 ln(2 + log₂ N) + ln(n² L |S| / δ))).
        Definition 2: √(4/N · (2 ln(2 + log₂ N) + ln |S| + 1 + √(6 ln(n²/δ) / L))).
        """
        n_groups, n_symbols = len(tree.groups), len(tree.alphabet)
        log_sets = math.log(n_symbols) if self.metric == "sup" else n_symbols * math.log(2)
        log_union = self._log_union(int(tree.lengths.max()))
        if self.radius == "2":
            constant = log_sets + 1 + math.sqrt(6 * log_union / n_groups)
        else:
            constant = log_sets + log_union + math.log(n_groups)
        radii = np.sqrt(4 / totals * (2 * np.log(2 + np.log2(totals)) + constant))
        if self.radius == "variance":
            radii *= self._variance_factors(radii, totals, peaks, log_sets + log_union)
            for first, end in pairwise(tree.level_start[1:]):  # no narrower than at any suffix
                np.maximum(radii[first:end], radii[tree.parent[first:end]], out=radii[first:end])
        return radii

    def _variance_factors(self, radii: Floats, totals: Integers, peaks: Floats, log_events: float) -> Floats:
        """Section 8.3's σ̃. It needs an upper bound on the variance: the largest within Definition 1's radius."""
        # The likeliest symbol is the one nearest to ½. Under l1, a set of several may come nearer.
        from_half = np.abs(peaks - 0.5) if self.metric == "sup" else peaks - 0.5
        variance = 0.25 - np.maximum(from_half - radii, 0) ** 2
        needed = 2 * log_events + 4 * np.log(2 + 2 * np.log(np.maximum(variance * totals, 1)))
        return np.where(totals * variance * math.log(1.5) ** 2 >= needed, np.sqrt(2 * variance), 1.0)

    def _log_union(self, longest: int) -> float:
        return 2 * math.log(longest) - math.log(self.delta)

    def unmet_conditions(self, scale: float, lengths: Integers) -> list[str]:
        """Why Theorem 1 does not cover a fit. Radii wider than it asks for, by the scale or by r, are covered."""
        least_groups = math.ceil(6 * self._log_union(int(lengths.max())))
        many = self.radius == "2"
        checks = {
            "the scale is below 1": scale < 1,
            "the slack is not above 1": self.slack <= 1,
            f"Definition 2 needs at least {least_groups:,} groups of this length": many and len(lengths) < least_groups,
            "Definition 2 needs F = 1 and r of 2 or more": many and (self.distance_norm != 1 or self.radius_norm < 2),
            "r is below F": not many and self.radius_norm < self.distance_norm,
            "a group has fewer than 9 symbols": lengths.min() < 9,
        }
        return [reason for reason, unmet in checks.items() if unmet]


def group_norm(values: Floats, order: float) -> Floats:
    """Equation (1.1) along the last axis, for values above zero: (mean of vᑫ)^(1/q).

    >>> group_norm(np.array([1.0, 7.0]), 2).item(), group_norm(np.array([1.0, 7.0]), math.inf).item()
    (5.0, 7.0)
    """
    largest = values.max(axis=-1)
    if math.isinf(order):
        return largest
    return largest * ((values / largest[..., None]) ** order).mean(axis=-1) ** (1 / order)
