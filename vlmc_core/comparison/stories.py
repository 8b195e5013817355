"""Rows of the table of differences that tell one story."""

import math
from collections.abc import Sequence

from vlmc_core.comparison.differences import Difference

_MAIN_OUTCOMES = 0.4  # of what follows a context: then one symbol's gain is the other's loss
_SHARPER = 3  # times the log odds ratio: a longer past that differs so much more has a story of its own


def fold_rows(rows: Sequence[Difference]) -> list[list[Difference]]:
    """Each row joins the nearest story that it repeats, or opens one. Give the strongest first: it leads its story."""
    stories: list[list[Difference]] = []
    for row in rows:
        near = [
            (abs(len(row.context) - len(other.context)), number)
            for number, story in enumerate(stories)
            for other in story
            if (other is story[0] and _mirrors(row, other)) or _repeats(row, other)
        ]
        if near:
            stories[min(near)[1]].append(row)
        else:
            stories.append([row])
    return stories


def _mirrors(row: Difference, other: Difference) -> bool:
    """After one context, one symbol is rarer because another is more common."""
    both = (sum(row.counts) + sum(other.counts)) / sum(row.totals)
    opposed = row.corpus == other.corpus and 0 < -row.effect / other.effect <= 2
    return row.context == other.context and opposed and both >= _MAIN_OUTCOMES


def _repeats(row: Difference, other: Difference) -> bool:
    """The same symbol leans the same way, after a longer or a shorter part of the same past."""
    if row.symbol != other.symbol or row.corpus != other.corpus or row.effect * other.effect <= 0:
        return False
    short, long = sorted((row.context, other.context), key=len)
    sharper = long is row.context and _log_odds(row) > _SHARPER * _log_odds(other)
    return long[len(long) - len(short) :] == short and not sharper


def _log_odds(row: Difference) -> float:
    own, seen = row.counts[row.corpus], row.totals[row.corpus]
    rest, elsewhere = sum(row.counts) - own, sum(row.totals) - seen
    return abs(math.log((own + 0.5) / (seen - own + 0.5) * (elsewhere - rest + 0.5) / (rest + 0.5)))
