"""A log of a controlled system: at each step, its state and the action that was then taken."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Integers, freeze_arrays
from vlmc_core.corpus.alphabet import make_alphabet
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.groups import MAX_GROUPS
from vlmc_core.errors import InputError
from vlmc_core.wording import listing, plural

# Which columns of a log hold the states, the actions and the episodes.

_STATES = "state estado etat stato zustand status"
_ACTIONS = "action acao accao accion azione aktion decision"
_EPISODES = "episode episodio run trial session sessao sesion id"
_TIMES = "day date time step t week month year dia data fecha hora jour giorno datum"
_FEWEST_ROWS = 20  # that show whether values recur


class Roles(NamedTuple):
    state: str
    action: str
    episode: str  # empty for none


def guess_roles(columns: Mapping[str, Sequence[str]]) -> Roles:
    """By title where one tells. Otherwise the first columns whose values recur, as states and actions must.

    >>> guess_roles({"No.": list("1234"), "Mood": list("abab"), "Did": list("xxyx")})
    Roles(state='Mood', action='Did', episode='')
    """

    def named(words: str) -> list[str]:
        return [title for title in columns if _plain(title) in words.split()]

    states, actions, times = named(_STATES), named(_ACTIONS), named(_TIMES)
    episode = next(iter(named(_EPISODES)), "") if len(columns) > 2 else ""
    likeliest = sorted(columns, key=lambda title: (title == episode, title in times, not _comes_back(columns[title])))
    state = next(iter(states or [title for title in likeliest if title not in actions[:1]]))
    return Roles(state, next(title for title in actions + likeliest if title != state), episode)


def never_recurs(cells: Sequence[object]) -> bool:
    """Whether nearly every row has a value of its own, as with dates or row numbers."""
    return len(cells) >= _FEWEST_ROWS and len(set(cells)) > 0.9 * len(cells)


def _comes_back(cells: Sequence[str]) -> bool:
    """Not so for a date or a subject's name, which has one stretch of rows, nor for a count of steps."""
    changes = [(one, other) for one, other in pairwise(filter(None, cells)) if one != other]
    counting = sum(one.isdecimal() and len(one) < 19 and other == str(int(one) + 1) for one, other in changes)
    values = set(cells) - {""}
    return (
        len(changes) >= len(values) and not never_recurs(cells) and (len(values) < 4 or counting < 0.75 * len(changes))
    )


def _plain(title: str) -> str:
    return "".join(letter for letter in unicodedata.normalize("NFD", title.casefold()) if letter.isalnum())


MAX_LOG_BYTES = 10 * 2**20


@dataclass(frozen=True, eq=False, repr=False)
class ActionLog:
    """A record of states and of the actions that were taken in them. Make one with `ActionLog.from_columns`.

    A step goes from one row's state, by that row's action, to the next row's state.

    Attributes
    ----------
    actions : tuple of str
        The different actions.
    n_steps : ndarray
        The number of steps by each action.

    Examples
    --------
    >>> log = vlmc.ActionLog.from_columns("abab", ["go", "stay", "go", None])
    >>> log.actions, log.n_steps.tolist()
    (('go', 'stay'), [2, 1])
    """

    states: Corpus  # one run for each stretch of an episode without a gap
    actions: tuple[str, ...]
    # Both (n_steps,), sorted by action and then by time: where each step's next state is in `states`, and its action.
    positions: NDArray[np.int64]
    taken: Integers

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def __repr__(self) -> str:
        return f"<ActionLog {self.states.name!r}: {plural(len(self.taken), 'step')}, actions {listing(self.actions)}>"

    @property
    def n_steps(self) -> Integers:
        """Of each action."""
        return np.bincount(self.taken)

    @classmethod
    def from_columns(
        cls, states: Iterable[Any], actions: Iterable[Any], episodes: Iterable[Any] | None = None, *, name: str = "log"
    ) -> ActionLog:
        """Make a log from the columns of a table, whose rows are in order of time within each episode.

        Parameters
        ----------
        states : list
            The state in each row. A missing state is a gap.
        actions : list
            The action in each row. A missing action is a step that was not seen.
        episodes : list, optional
            The episode of each row. By default there is one.
        name : str, default "log"
            The log's name in sentences and figures.

        Returns
        -------
        ActionLog
            The log.
        """
        state_cells, action_cells = _cells(states), _cells(actions)
        episode_cells = [None] * len(state_cells) if episodes is None else _cells(episodes)
        if not len(state_cells) == len(action_cells) == len(episode_cells):
            raise InputError(f"{name}: its columns differ in length. Give one state and one action for each row.")
        rows_of: dict[str | None, list[int]] = {}
        episode = None
        for row, cell in enumerate(episode_cells):
            episode = cell or episode  # as under a merged cell
            rows_of.setdefault(episode, []).append(row)
        # One document, with a gap after each episode.
        sequence = [cell for rows in rows_of.values() for cell in (*(state_cells[row] for row in rows), None)]
        corpus = Corpus.from_sequences([sequence], name=name)
        chosen = [action_cells[row] for rows in rows_of.values() for row in rows if state_cells[row] is not None]
        starts = set(corpus.run_offsets.tolist())
        steps = {after: action for after, action in enumerate(chosen, 1) if action and after not in starts}
        names = make_alphabet(steps.values(), place=name)
        if not names:
            raise InputError(f"{name}: no action is followed by a state of the same episode. Check the columns.")
        if len(names) > MAX_GROUPS:
            raise InputError(f"{name} has {len(names):,} actions, and the limit is {MAX_GROUPS:,}. Check the columns.")
        code = {action: index for index, action in enumerate(names)}
        taken = np.array([code[action] for action in steps.values()], np.int32)
        order = np.argsort(taken, kind="stable")
        return cls(corpus, names, np.fromiter(steps, np.int64)[order], taken[order])

    @classmethod
    def from_table(
        cls, columns: Mapping[str, Sequence[Any]], state: str, action: str, episode: str | None, name: str
    ) -> ActionLog:
        if missing := [column for column in (state, action, episode) if column and column not in columns]:
            raise InputError(f"{name} has no column {missing[0]!r}. Choose among {listing(list(columns), 12)}.")
        if state == action:
            raise InputError(f"{name}: {state!r} cannot hold both the states and the actions. Choose two columns.")
        for title, role in ((state, "states"), (action, "actions")):
            if never_recurs(columns[title]):
                raise InputError(
                    f"{name}: nearly every row of {title!r} has a value of its own, so it cannot hold the {role}. "
                    "Choose a column whose values recur."
                )
        return cls.from_columns(columns[state], columns[action], columns[episode] if episode else None, name=name)


def log_text(name: str, data: bytes) -> str:
    from vlmc_core.reading.file import File

    if len(data) > MAX_LOG_BYTES:
        raise InputError(f"{name}: larger than the limit of {MAX_LOG_BYTES // 2**20} MB for a log. Use part of it.")
    return File(name, data).text


def log_columns(name: str, text: str) -> dict[str, list[str]]:
    """The columns of a CSV or TSV file whose first row names them."""
    from vlmc_core.reading.file import MISSING, File, ReadOptions
    from vlmc_core.reading.readers.cells import delimited_rows
    from vlmc_core.reading.readers.grid import make_grid

    file = File(name, text.encode("utf-8", "replace"), ReadOptions(encoding="utf-8", header=True))
    columns = make_grid(file, delimited_rows(file)).columns
    if len(columns) < 2:
        raise file.error("it has one column. A log needs a column of states and a column of actions.")
    return {title: ["" if cell in MISSING else cell for cell in cells] for title, cells in columns.items()}


def _cells(column: Iterable[Any]) -> list[str | None]:
    """As text, with None for what is missing."""
    return [
        None
        if value is None or type(value).__name__ == "NAType" or value != value or value == ""
        else str(int(value) if isinstance(value, float) and value.is_integer() else value)
        for value in column
    ]
