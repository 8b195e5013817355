"""Resampled action values. They look past the fitted tree, as a memory that it missed would bias them all alike."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from vlmc_core.arrays import Floats, Integers, laws_of
from vlmc_core.corpus.alphabet import Context
from vlmc_core.group.dynamic_programming import Policy, history_moves, iterate_policy
from vlmc_core.group.model import GroupModel
from vlmc_core.group.path import GroupPath
from vlmc_core.trees.nodes import longest_suffix


@dataclass(frozen=True, eq=False)
class ValueResampler:
    """Draws from a wider tree: the fitted one, with every child of its nodes that all the actions have seen."""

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
