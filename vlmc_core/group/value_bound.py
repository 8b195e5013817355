"""Belloni and Oliveira's Theorem 6: how far a fitted value function can be from the true one."""

import math
from typing import NamedTuple

import numpy as np

from vlmc_core.group.dynamic_programming import Policy
from vlmc_core.group.model import GroupModel
from vlmc_core.group.path import GroupPath


class ValueBound(NamedTuple):
    error: float  # infinite if the slack is not above 1
    obvious: float  # what the payoffs alone allow
    unmet: tuple[str, ...]  # the theorem's conditions that the fit does not meet

    @property
    def tells(self) -> bool:
        return not self.unmet and self.error < self.obvious

    def sentence(self) -> str:
        if self.unmet:
            return f"Theorem 6 does not cover this fit: {'; '.join(self.unmet)}."
        if self.tells:
            return f"By Theorem 6, if the tree holds all the memory, no value is off by more than {self.error:,.3g}."
        if self.obvious == 0:
            return "With these payoffs and this discount, the values do not depend on the data."
        return (
            f"Theorem 6 says nothing here: its bound on a value's error is {self.error / self.obvious:,.1f} times "
            "what the payoffs alone allow."
        )


def value_bound(path: GroupPath, model: GroupModel, policy: Policy) -> ValueBound:
    """λ / (1 - λ) · 4c (c + 1) / (c - 1) · ‖V‖ · the widest radius, with probability 1 - δ.

    The theorem's tree T is the fitted one, made complete, and its continuity rates γ are taken as 0: no sample can
    bound them. Adding a constant to the payoffs changes no error, so ‖V‖ is half the range that values can have.
    """
    rule, slack, discount = path.rule, path.rule.slack, policy.discount
    unmet = rule.unmet_conditions(model.scale, path.tree.lengths)
    if (rule.radius, rule.metric, rule.distance_norm, rule.radius_norm) != ("1", "l1", math.inf, math.inf):
        unmet = ["it needs Definition 1, the ℓ1 metric, and F = r = ∞"]
    inner = {context[1:] for context in model.contexts if context}
    leaves = {(symbol, *node) for node in inner for symbol in model.alphabet} - inner or {()}
    radius = max(1.0 if row is None else model.scale * path.radii[row].max() for row in map(path.tree.find, leaves))
    obvious = discount * float(np.ptp(policy.payoffs.max(axis=1))) / (1 - discount)
    if slack <= 1:
        return ValueBound(math.inf, obvious, tuple(unmet))
    error = 4 * slack * (slack + 1) / (slack - 1) * obvious / 2 / (1 - discount) * min(float(radius), 1.0)
    return ValueBound(error, obvious, tuple(unmet))
