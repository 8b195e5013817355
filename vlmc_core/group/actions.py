"""A group tree from a log of states and actions. An action's group is the steps that it was taken at."""

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from vlmc_core.arrays import Flags, offsets_of
from vlmc_core.corpus.alphabet import code_type
from vlmc_core.counting.growth import CountSpec, Runs
from vlmc_core.errors import InputError, of_kind
from vlmc_core.group.action_log import ActionLog
from vlmc_core.group.fit import fit_sample
from vlmc_core.group.model import GroupModel
from vlmc_core.group.rule import GroupRule
from vlmc_core.group.samples import FOLDS, Fold, group_depth, lacking_groups, short_groups
from vlmc_core.notices import Notice, serious_notices
from vlmc_core.replication import Progress, Seed
from vlmc_core.wording import listing

MAX_LOG_CELLS = 50_000_000  # steps × (depth + 1)
ACTION_RULE = GroupRule("1", "l1", math.inf, math.inf)
"""The settings of the paper's Theorem 6, on the value function."""


@dataclass(frozen=True, eq=False)
class LogSample:
    log: ActionLog
    depth: int
    notices: tuple[Notice, ...]
    caveats: tuple[str, ...] = ("the actions of one log are not independent sequences",)

    def whole(self) -> tuple[Runs, CountSpec]:
        return self._part(np.ones(len(self.log.taken), np.bool_))

    def folds(self, seed: Seed) -> list[Fold]:
        """Each action's steps in consecutive blocks, so nothing is random. A rare action is never held out."""
        taken, sizes = self.log.taken, self.log.n_steps
        fold = np.where(
            sizes[taken] < FOLDS, -1, (np.arange(len(taken)) - offsets_of(sizes)[taken]) * FOLDS // sizes[taken]
        )
        return [Fold(*self._part(fold != k), self._part(fold == k)[0]) for k in range(FOLDS)]

    def _part(self, steps: Flags) -> tuple[Runs, CountSpec]:
        """Each step is a run of its own: its past, then its next state. One extra code fills a short past."""
        states, positions, taken = self.log.states, self.log.positions[steps], self.log.taken[steps]
        filler, n_actions = len(states.alphabet), len(self.log.actions)
        first = states.run_offsets[np.searchsorted(states.run_offsets, positions, side="right") - 1]
        rows = np.full((len(positions), self.depth + 1), filler, code_type(filler + 1))
        for back in range(self.depth + 1):
            known = positions - back >= first
            rows[known, self.depth - back] = states.symbols[positions[known] - back]
        offsets = np.arange(len(positions) + 1, dtype=np.int64) * (self.depth + 1)
        lengths = np.bincount(taken, minlength=n_actions)
        return (
            Runs(rows.ravel(), offsets, taken.astype(np.int32), n_actions, filler + 1, False, self.depth),
            CountSpec(states.alphabet, states.symbol_names, self.log.actions, lengths, self.depth, "ragged", None, {}),
        )


def log_sample(log: ActionLog, depth: int | None = None) -> LogSample:
    alphabet, lengths = log.states.alphabet, log.n_steps
    depth = group_depth(depth, lengths, len(alphabet))
    if len(log.taken) * (depth + 1) > MAX_LOG_CELLS:
        raise InputError(
            f"{log.states.name} has too many steps for depth {depth}: steps × (depth + 1) may be at most "
            f"{MAX_LOG_CELLS:,}. Lower the depth, or use part of the log."
        )
    tried = np.zeros((len(log.actions), len(alphabet)), np.bool_)
    tried[log.taken, log.states.symbols[log.positions - 1]] = True
    remedy = "Do not trust the best action in such a state: its probabilities are only averages over all states."
    notices = [
        *serious_notices([log.states]),
        *short_groups(log.actions, lengths, "step", "log that action more often"),
        *lacking_groups(log.actions, alphabet, tried, "was never tried in", remedy),
    ]
    if untried := [repr(state) for code, state in enumerate(alphabet) if not tried[:, code].any()]:
        notices.append(Notice("state_never_left", f"No step leaves {listing(untried)}. {remedy}"))
    return LogSample(log, depth, tuple(notices))


def fit_actions(
    log: ActionLog,
    depth: int | None = None,
    *,
    scale: float | None = None,
    radius: int | str = ACTION_RULE.radius,
    metric: str = ACTION_RULE.metric,
    norms: Sequence[float] = (ACTION_RULE.distance_norm, ACTION_RULE.radius_norm),
    slack: float = ACTION_RULE.slack,
    delta: float = ACTION_RULE.delta,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> GroupModel:
    """Fit a group tree to a log, with a group for each action. It predicts the next state from the states so far.

    Parameters
    ----------
    log : ActionLog
        The states and the actions.
    depth : int, optional
        The length of the longest context to consider. By default it is chosen from the size of the data.
    scale : float, optional
        A factor for the confidence radii. A higher scale gives a smaller tree, and the paper's is 1. By default it is
        chosen by cross-validation.
    radius : int or str, default "1"
        1 or 2 for the paper's two definitions of the radius, or "variance" for that of its Section 8.3.
    metric : str, default "l1"
        The distance between two distributions: "sup" for the largest difference, or "l1" for half the sum of the
        differences.
    norms : pair of float, default (inf, inf)
        The paper's F and r, the norms that combine the groups' distances and their radii.
    slack : float, default 1.01
        The paper's c, by which a distance must exceed the radii.
    delta : float, default 0.05
        The paper's δ, the chance that its guarantee fails.
    executor : concurrent.futures.Executor, optional
        Threads, processes or a cluster to share the work. The result is the same without it.
    progress : callable, optional
        Called with the share of the work that is done, from 0 to 1. It may raise `Cancelled`.

    Returns
    -------
    GroupModel
        The tree, for `best_policy`.

    Examples
    --------
    >>> log = vlmc.ActionLog.from_columns("aabb" * 100, ["stay", "go"] * 200)
    >>> vlmc.fit_actions(log, depth=1).model("go").predict("a")
    {'a': 0.0, 'b': 1.0}
    """
    of_kind(log, ActionLog, "Make one with vlmc.ActionLog.from_columns(states, actions).")
    rule = GroupRule.of(radius, metric, norms, slack, delta)
    return fit_sample(log_sample(log, depth), rule, scale, executor=executor, progress=progress)
