"""How sure a fitted policy is: an interval for each value, and whether each best action is clear."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from vlmc_core.arrays import Flags, Floats, freeze_arrays
from vlmc_core.corpus.corpus import Corpus, as_corpora
from vlmc_core.design.groups import make_groups
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.errors import whole_number
from vlmc_core.group.action_log import ActionLog
from vlmc_core.group.actions import ACTION_RULE, log_sample
from vlmc_core.group.dynamic_programming import Policy, best_policy
from vlmc_core.group.figures.values import value_chart
from vlmc_core.group.model import GroupModel
from vlmc_core.group.path import GroupPath, group_path
from vlmc_core.group.rule import GroupRule
from vlmc_core.group.samples import Sample, sequence_sample
from vlmc_core.group.scale import scale_curve
from vlmc_core.group.value_bootstrap import ValueResampler
from vlmc_core.group.value_bound import ValueBound, value_bound
from vlmc_core.replication import Progress, Seed, replicate
from vlmc_core.result import Result
from vlmc_core.wording import listing, plural, quoted

if TYPE_CHECKING:
    import pandas as pd

RESAMPLES = 400
_TAIL = 0.025


@dataclass(frozen=True, eq=False, repr=False)
class PolicyCertainty(Result):
    """Arrays have a row for each of `policy.lasting`."""

    policy: Policy
    intervals: Floats  # (n, 2) 95%, for the value
    support: Floats  # (n,) the share of resamples in which no other action is as good as the policy's
    tried: Flags  # (n,) whether every action was taken in the history's last state
    bound: ValueBound
    resamples: int
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @cached_property
    def clear(self) -> Flags:
        return (self.support >= 1 - _TAIL) & self.tried

    def summary(self) -> str:
        lasting = self.policy.lasting
        doubted = [quoted(self.policy.spelling.context(lasting[row])) for row in np.flatnonzero(~self.clear)]
        if not doubted:
            return "The best action is clear after every history."
        if len(doubted) == len(lasting):
            return "This data cannot tell which action is best after any history."
        return (
            f"The best action is clear after {len(lasting) - len(doubted):,} of the "
            f"{plural(len(lasting), 'history', 'histories')}. This data cannot tell after {listing(doubted, 4)}."
        )

    def to_frame(self) -> pd.DataFrame:
        frame = self.policy.to_frame()
        frame.insert(2, "clear", np.where(self.clear, "yes", "no"))
        frame.insert(3, "best in share of resamples", self.support)
        frame.insert(5, "95% from", self.intervals[:, 0])
        frame.insert(6, "95% to", self.intervals[:, 1])
        return frame

    def to_dict(self) -> dict[str, Any]:
        rows = zip(
            self.policy.lasting, self.intervals.tolist(), self.support.tolist(), self.clear.tolist(), strict=True
        )
        return {
            "policy": self.policy.to_dict(),
            "histories": [{"context": list(h), "interval": i, "support": s, "clear": c} for h, i, s, c in rows],
            "resamples": self.resamples,
            "theorem_bound": self.bound.error if self.bound.tells else None,
            "theorem": self.bound.sentence(),
        }

    def draw(self, format: str = "svg") -> bytes:
        return draw_chart(value_chart(self), format)


def policy_certainty(
    data: ActionLog | Sequence[Corpus],
    payoffs: ArrayLike,
    discount: float,
    *,
    depth: int | None = None,
    scale: float | None = None,
    slack: float = ACTION_RULE.slack,
    resamples: int = RESAMPLES,
    seed: Seed = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> PolicyCertainty:
    """`fit_actions` and `best_policy`, with a bootstrap and the bound of Theorem 6.

    `data` is a log, or a corpus for each action. Its steps are taken as independent, given their histories.
    """
    sample: Sample
    if isinstance(data, ActionLog):
        sample = log_sample(data, depth)
    else:
        sample = sequence_sample(make_groups(as_corpora(data), "corpus", None, 0), depth)
    norms = (ACTION_RULE.distance_norm, ACTION_RULE.radius_norm)
    rule = GroupRule.of(ACTION_RULE.radius, ACTION_RULE.metric, norms, slack, ACTION_RULE.delta)
    path = group_path(sample, rule)
    model = path.model(scale_curve(sample, rule, executor=executor).choice() if scale is None else scale)
    policy = best_policy(model, payoffs, discount)
    return certainty_of(path, model, policy, resamples=resamples, seed=seed, executor=executor, progress=progress)


def certainty_of(
    path: GroupPath,
    model: GroupModel,
    policy: Policy,
    *,
    resamples: int = RESAMPLES,
    seed: Seed = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> PolicyCertainty:
    """For a policy that was solved on `model`, which is one of the path's trees."""
    resamples = whole_number("number of resamples", resamples, 100, 10_000)
    resampler = ValueResampler.of(path, model, policy)
    drawn = np.array(replicate(resampler, resamples, seed=seed, executor=executor, progress=progress))
    rows = [policy.index[history] for history in policy.lasting]
    chosen = np.arange(len(policy.actions)) == policy.best[rows, None]
    lead = np.where(chosen, drawn, -np.inf).max(axis=2) - np.where(chosen, -np.inf, drawn).max(axis=2)
    intervals = np.quantile(drawn.max(axis=2), [_TAIL, 1 - _TAIL], axis=0).T
    tried = np.array([path.tree.find(history[-1:]) is not None for history in policy.lasting])
    bound = value_bound(path, model, policy)
    return PolicyCertainty(policy, intervals, (lead > 0).mean(axis=0), tried, bound, resamples, model.warnings)
