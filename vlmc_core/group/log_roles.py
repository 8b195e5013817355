"""Which columns of a log hold the states, the actions and the episodes."""

import unicodedata
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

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
