"""How sure a fitted policy is: an interval for each value, and whether each best action is clear."""

from __future__ import annotations

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from vlmc_core.arrays import Flags, Floats, Integers, freeze_arrays, laws_of
from vlmc_core.corpus.alphabet import Context
from vlmc_core.corpus.corpus import Corpus, as_corpora
from vlmc_core.design.groups import make_groups
from vlmc_core.drawing.chart import Chart
from vlmc_core.errors import whole_number
from vlmc_core.group.action_log import ActionLog
from vlmc_core.group.actions import ACTION_RULE, log_sample
from vlmc_core.group.dynamic_programming import Policy, best_policy, history_moves, iterate_policy
from vlmc_core.group.figures.charts import value_chart
from vlmc_core.group.model import GroupModel
from vlmc_core.group.path import GroupPath, group_path
from vlmc_core.group.rule import GroupRule
from vlmc_core.group.samples import Sample, sequence_sample
from vlmc_core.group.scale import scale_curve
from vlmc_core.notices import Notice, notice_fields
from vlmc_core.replication import Progress, Seed, replicate
from vlmc_core.result import Result
from vlmc_core.trees.nodes import longest_suffix
from vlmc_core.wording import listing, plural, quoted

if TYPE_CHECKING:
    import pandas as pd

_THEOREM = "Belloni and Oliveira's Theorem 6"


@dataclass(frozen=True, eq=False)
class ValueResampler:
    """Draws from a wider tree: the fitted one, with every child of its nodes that all the actions have seen.

    A memory that the fitted tree missed would otherwise bias all the resampled values alike.
    """

    counts: Integers  # (n_nodes, n_actions, n_states)
    node: Integers  # (n_histories,) of the wider tree's histories
    following: Integers  # (n_histories, n_states)
    rewards: Floats  # (n_histories, n_actions)
    discount: float
    longer: list[tuple[Integers, Floats]]  # for each of the policy's histories: those that count as it, and how often

    @classmethod
    def of(cls, path: GroupPath, model: GroupModel, policy: Policy) -> ValueResampler:
        tree, kept = path.tree, path.kept(model.scale)
        rows = np.flatnonzero(np.isin(tree.parent, kept) | (tree.parent < 0))
        index = {tree.context(row): number for number, row in enumerate(rows.tolist())}
        histories, following = history_moves(set(index), model.alphabet, len(model.groups))
        last = [model.alphabet.index(history[-1]) for history in histories]
        node = np.array([index[longest_suffix(history, index)] for history in histories])
        longer = _longer(path, histories, policy)
        return cls(tree.counts_by_group(rows), node, following, policy.payoffs[last], policy.discount, longer)

    def __call__(self, rng: np.random.Generator) -> Floats:
        """(n_lasting, n_actions), by the Bayesian bootstrap. One step more, spread over the states, gives width to a
        law that has only ever led to one.
        """
        laws = laws_of(rng.gamma(self.counts + 1 / self.counts.shape[2]))
        values = iterate_policy(self.following, laws[self.node], self.rewards, self.discount)
        return values[[rng.choice(own, p=shares) for own, shares in self.longer]]


def _longer(path: GroupPath, histories: tuple[Context, ...], policy: Policy) -> list[tuple[Integers, Floats]]:
    tree, number = path.tree, {history: row for row, history in enumerate(histories)}
    seen = np.array([0 if row is None else tree.total[row] for row in map(tree.find, histories)], np.float64)
    alone = seen.copy()
    for history, count in zip(histories, seen, strict=True):
        if len(history) > 1:
            alone[number[history[1:]]] -= count
    members: dict[Context, list[int]] = {}
    for row, history in enumerate(histories):
        members.setdefault(longest_suffix(history, policy.index), []).append(row)
    return [(np.array(own), laws_of(alone[own] + 1e-9)) for own in (members[history] for history in policy.lasting)]


class ValueBound(NamedTuple):
    """Belloni and Oliveira's Theorem 6: how far a fitted value function can be from the true one."""

    error: float  # infinite if the slack is not above 1
    obvious: float  # what the payoffs alone allow
    unmet: tuple[str, ...]  # the theorem's conditions that the fit does not meet

    @property
    def tells(self) -> bool:
        return not self.unmet and self.error < self.obvious

    def sentence(self) -> str:
        if self.unmet:
            return f"{_THEOREM} does not cover this fit: {'; '.join(self.unmet)}."
        if self.tells:
            return f"By {_THEOREM}, if the tree is deep enough, no value has an error above {self.error:,.3g}."
        if self.obvious == 0:
            return "With these payoffs and this discount, the values do not depend on the data."
        return (
            f"{_THEOREM} says nothing here: its bound on a value's error is {self.error / self.obvious:,.1f} times "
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


RESAMPLES = 400
_TAIL = 0.025


@dataclass(frozen=True, eq=False, repr=False)
class PolicyCertainty(Result):
    """The result of `policy_certainty`. Its arrays follow the rows of its table.

    Attributes
    ----------
    policy : Policy
        The best policy.
    intervals : ndarray
        A 95% interval for the value of each history.
    clear : ndarray
        Whether the best action is clear after each history.
    bound : object
        The bound of Theorem 6 in the paper of Belloni and Oliveira.

    Examples
    --------
    >>> log = vlmc.ActionLog.from_columns("aabb" * 100, ["stay", "go"] * 200)
    >>> vlmc.policy_certainty(log, [[0, 0], [1, 1]], 0.9, depth=1, resamples=100).clear.tolist()
    [True, True]
    """

    policy: Policy
    intervals: Floats  # (n, 2) 95%, for the value
    support: Floats  # (n,) the share of resamples in which no other action is as good as the policy's
    tried: Flags  # (n,) whether every action was taken in the history's last state
    bound: ValueBound
    resamples: int
    notices: tuple[Notice, ...] = ()

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @cached_property
    def clear(self) -> Flags:
        return (self.support >= 1 - _TAIL) & self.tried

    def summary(self) -> str:
        lasting = self.policy.lasting
        unclear = [quoted(self.policy.spelling.context(lasting[row])) for row in np.flatnonzero(~self.clear)]
        if not unclear:
            return "The best action is clear after every history."
        if len(unclear) == len(lasting):
            return "These data cannot tell which action is best after any history."
        return (
            f"The best action is clear after {len(lasting) - len(unclear):,} of the "
            f"{plural(len(lasting), 'history', 'histories')}. These data cannot tell after {listing(unclear, 4)}."
        )

    @property
    def report_title(self) -> str:
        return "How sure the best policy is"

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
            **notice_fields(self.notices),
        }

    def chart(self) -> Chart:
        return value_chart(self)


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
    """Find the best policy, and measure by a bootstrap how sure it is.

    The steps are taken as independent, given their histories.

    Parameters
    ----------
    data : ActionLog or list of Corpus
        A log, or a corpus for each action.
    payoffs : array-like
        The payoff of one step, with a row for each state of the alphabet and a column for each action.
    discount : float
        What a payoff is worth one step later, as a share below 1.
    depth : int, optional
        The length of the longest context to consider. By default it is chosen from the size of the data.
    scale : float, optional
        A factor for the confidence radii. A higher scale gives a smaller tree, and the paper's is 1. By default it is
        chosen by cross-validation.
    slack : float, default 1.01
        The paper's c, by which a distance must exceed the radii.
    resamples : int, default 400
        How many times to resample.
    seed : int, default 0
        The seed of the random numbers. The same seed gives the same result.
    executor : concurrent.futures.Executor, optional
        Threads, processes or a cluster to share the work. The result is the same without it.
    progress : callable, optional
        Called with the share of the work that is done, from 0 to 1. It may raise `Cancelled`.

    Returns
    -------
    PolicyCertainty
        The policy, with intervals for its values.

    Examples
    --------
    >>> log = vlmc.ActionLog.from_columns("aabb" * 100, ["stay", "go"] * 200)
    >>> vlmc.policy_certainty(log, [[0, 0], [1, 1]], 0.9, depth=1, resamples=100).policy.action("a")
    'go'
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
    return PolicyCertainty(policy, intervals, (lead > 0).mean(axis=0), tried, bound, resamples, model.notices)
