"""The value function and the best actions, when each group is an action (Belloni and Oliveira, Section 6.1)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from vlmc_core.arrays import Floats, Integers, freeze_arrays
from vlmc_core.corpus.alphabet import START, Context, Spelling, context_key
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.errors import InputError, of_kind, real_number
from vlmc_core.group.figures.trees import policy_diagram
from vlmc_core.group.model import GroupModel, known_past
from vlmc_core.limits import MAX_MODEL_CELLS
from vlmc_core.notices import Notice, notice_fields, serious_notices
from vlmc_core.result import Result
from vlmc_core.trees.automaton import build_automaton
from vlmc_core.trees.fields import FORMAT
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.nodes import longest_suffix
from vlmc_core.wording import listing, plural

if TYPE_CHECKING:
    import pandas as pd

MAX_STATES = 5_000
MAX_DISCOUNT = 0.9999
MAX_PAYOFF = 1e12
_TIE = 1e-11  # of the largest value


@dataclass(frozen=True, eq=False, repr=False)
class Policy(Result):
    """The result of `best_policy`. A past counts as the longest of `histories` that it ends with.

    Attributes
    ----------
    histories : tuple
        Each is a tuple of states, oldest first.
    values : ndarray
        The expected discounted payoff after each history.

    Examples
    --------
    >>> log = vlmc.ActionLog.from_columns("aabb" * 100, ["stay", "go"] * 200)
    >>> policy = vlmc.best_policy(vlmc.fit_actions(log, depth=1), [[0, 0], [1, 1]], 0.9)
    >>> policy.action("a"), policy.action("b")
    ('go', 'stay')
    """

    alphabet: tuple[str, ...]  # the states
    actions: tuple[str, ...]
    histories: tuple[Context, ...]  # by length, with all their suffixes but the empty one
    action_values: Floats  # (n_histories, n_actions) of taking that action now, and the best ones after it
    laws: Floats  # (n_histories, n_actions, n_states)
    added: frozenset[Context]  # the histories that the tree lacked
    payoffs: Floats  # (n_states, n_actions)
    discount: float
    symbol_names: Mapping[str, str] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @cached_property
    def index(self) -> dict[Context, int]:
        return {history: row for row, history in enumerate(self.histories)}

    @cached_property
    def spelling(self) -> Spelling:
        return Spelling(self.alphabet, self.symbol_names)

    @cached_property
    def values(self) -> Floats:
        return self.action_values.max(axis=1)

    @cached_property
    def best(self) -> Integers:
        """A tie goes to the first action."""
        return _near_best(self.action_values).argmax(axis=1)

    @cached_property
    def lasting(self) -> tuple[Context, ...]:
        """The histories that a long past can count as. One with all its children serves only as a run starts."""
        n_children = Counter(history[1:] for history in self.histories)
        return tuple(history for history in self.histories if n_children[history] < len(self.alphabet))

    def _row(self, past: Iterable[object]) -> int:
        if not (history := longest_suffix(known_past(past, self.alphabet, {}), self.index)):
            raise InputError("The past is empty, and a payoff depends on the present state. Give at least that one.")
        return self.index[history]

    def value(self, past: Iterable[object]) -> float:
        """Give the value of acting in the best way from now on.

        Parameters
        ----------
        past : str or list of str
            The states so far, oldest first.

        Returns
        -------
        float
            The expected discounted payoff.
        """
        return float(self.values[self._row(past)])

    def action(self, past: Iterable[object]) -> str:
        """Give the best action.

        Parameters
        ----------
        past : str or list of str
            The states so far, oldest first.

        Returns
        -------
        str
            The action. A tie goes to the first.
        """
        return self.actions[self.best[self._row(past)]]

    def summary(self) -> str:
        if len(self.actions) > 1 and _near_best(self.action_values).all():
            return "With these payoffs, all the actions are equally good."
        after: dict[str, list[str]] = {}
        for history in self.lasting:
            after.setdefault(self.action(history), []).append(f"“{self.spelling.context(history)}”")
        *others, usual = sorted(after, key=lambda action: len(after[action]))
        if not others:
            return f"The best action is always {usual}."
        if len(others) > 1 or len(after[others[0]]) > 3:
            shares = [
                f"“{action}” in {plural(len(after[action]), 'history', 'histories')}"
                for action in (usual, *reversed(others))
            ]
            return f"The best action is {listing(shares, 4)}."
        return f"The best action is {others[0]} after {listing(after[others[0]])}, and {usual} otherwise."

    def diagram(self) -> TreeDiagram:
        return policy_diagram(self)

    def draw(self, format: str = "svg") -> bytes:
        return self.diagram().draw(format)

    @property
    def report_title(self) -> str:
        return "The best action after each history"

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        rows = [self.index[history] for history in self.lasting]
        return pd.DataFrame(
            {
                "history": [self.spelling.context(history) for history in self.lasting],
                "best action": [self.actions[action] for action in self.best[rows]],
                "value": self.values[rows],
                **{f"value of {name}": self.action_values[rows, index] for index, name in enumerate(self.actions)},
            }
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "kind": "policy",
            "alphabet": list(self.alphabet),
            "actions": list(self.actions),
            "payoffs": self.payoffs.tolist(),
            "discount": self.discount,
            **notice_fields(self.notices),
            "histories": [
                {"context": list(history), "action": self.actions[best], "value": max(values), "action_values": values}
                for history, best, values in zip(self.histories, self.best, self.action_values.tolist(), strict=True)
            ],
        }


def best_policy(model: GroupModel | Sequence[TreeModel], payoffs: ArrayLike, discount: float) -> Policy:
    """Find the best action after each history of states, exactly, by policy iteration.

    The histories are the tree's nodes and all their prefixes, because a node alone may not say which node comes next.

    Parameters
    ----------
    model : GroupModel or list of TreeModel
        A group tree whose groups are the actions, or a tree for each action.
    payoffs : array-like
        The payoff of one step, with a row for each state of the alphabet and a column for each action.
    discount : float
        What a payoff is worth one step later, as a share below 1.

    Returns
    -------
    Policy
        The best actions and their values.

    Examples
    --------
    One state that pays 1 for ever is worth 1 / (1 − discount).

    >>> vlmc.best_policy([vlmc.TreeModel.from_laws("a", {"": [1]})], [[1]], 0.75).value("a")
    4.0
    """
    if isinstance(model, Iterable):
        trees = [of_kind(tree, TreeModel, "Give a tree for each action.") for tree in model]
        notices = serious_notices(trees)
    else:
        of_kind(model, GroupModel, "Fit one with vlmc.fit_actions, or give a list with a tree for each action.")
        trees, notices = [model.model(group) for group in model.groups], model.notices
    discount = real_number("discount", discount, 0, MAX_DISCOUNT)
    nodes = _nodes_of(trees)
    alphabet, table = trees[0].alphabet, _checked_payoffs(payoffs, len(trees[0].alphabet), len(trees))
    histories, following = history_moves(nodes, alphabet, len(trees))
    laws = np.stack([_laws_after(tree, histories) for tree in trees], axis=1)
    rewards = table[[alphabet.index(history[-1]) for history in histories]]
    values = iterate_policy(following, laws, rewards, discount)
    added, actions = frozenset(histories) - nodes, tuple(tree.name for tree in trees)
    return Policy(alphabet, actions, histories, values, laws, added, table, discount, trees[0].symbol_names, notices)


def history_moves(nodes: set[Context], alphabet: Sequence[str], n_actions: int) -> tuple[tuple[Context, ...], Integers]:
    """The histories that a tree's nodes need, and the one that each state leads to from each."""
    code = {state: index for index, state in enumerate(alphabet)}
    needed = nodes | {(state,) for state in alphabet}
    machine = build_automaton([tuple(code[state] for state in node) for node in needed], len(alphabet))
    named = [tuple(alphabet[index] for index in state) for state in machine.states]
    _check_size(len(named) - 1, n_actions * len(alphabet))
    order = sorted(range(1, len(named)), key=lambda state: context_key(named[state]))
    row_of = np.zeros(len(named), np.int64)
    row_of[order] = np.arange(len(order))
    return tuple(named[state] for state in order), row_of[machine.next_state[order, :-1]]


def _nodes_of(trees: Sequence[TreeModel]) -> set[Context]:
    if not trees or any(tree.alphabet != trees[0].alphabet for tree in trees):
        raise InputError("The actions' trees are missing or differ in their states. Give each the same alphabet.")
    _check_size(max(len(tree.contexts) for tree in trees) - 1, len(trees) * len(trees[0].alphabet))
    return {node for tree in trees for node in tree.nodes.contexts if START not in node}


def _check_size(n_histories: int, cells_each: int) -> None:
    limit = min(MAX_STATES, MAX_MODEL_CELLS // cells_each)
    if n_histories > limit:
        raise InputError(f"This tree needs over {limit:,} histories, which is the limit. Raise the scale.")


def _checked_payoffs(payoffs: ArrayLike, n_states: int, n_actions: int) -> Floats:
    try:
        table = np.array(payoffs, np.float64)
    except (TypeError, ValueError):
        table = np.empty(0)
    if table.shape != (n_states, n_actions) or not (np.abs(table) <= MAX_PAYOFF).all():
        raise InputError(
            f"The payoffs must be a table of numbers within ±{MAX_PAYOFF:g}. Give a row for each of the "
            f"{plural(n_states, 'state')}, and a column for each of the {plural(n_actions, 'action')}."
        )
    return table


def _laws_after(tree: TreeModel, histories: Sequence[Context]) -> Floats:
    index = tree.nodes.index
    return tree.nodes.probabilities[[index[longest_suffix(history, index)] for history in histories]]


def _near_best(action_values: Floats) -> Any:
    return action_values >= action_values.max(axis=1, keepdims=True) - _TIE * np.abs(action_values).max()


def iterate_policy(following: Integers, laws: Floats, rewards: Floats, discount: float) -> Floats:
    """Howard's policy iteration. An action changes only for a clearly better one, so rounding cannot make it cycle."""
    from scipy.sparse import csc_array, eye_array
    from scipy.sparse.linalg import spsolve

    size = len(following)
    rows, chosen = np.arange(size), rewards.argmax(axis=1)
    places = (np.repeat(rows, following.shape[1]), following.ravel())
    while True:
        moves = csc_array((laws[rows, chosen].ravel(), places), shape=(size, size))
        values = np.atleast_1d(spsolve(eye_array(size, format="csc") - discount * moves, rewards[rows, chosen]))
        action_values = rewards + discount * np.einsum("hus,hs->hu", laws, values[following])
        settled = _near_best(action_values)[rows, chosen]
        if settled.all():
            return action_values
        chosen = np.where(settled, chosen, action_values.argmax(axis=1))
