"""Warnings about questioned texts that the trials on the known texts cannot speak for."""

import re

import numpy as np

from vlmc_core.arrays import Flags
from vlmc_core.attribution.authors import ENOUGH_AUTHORS, FEWEST_AUTHORS, Authors
from vlmc_core.attribution.evidence import FEW_AUTHORS, TOO_SHORT, UNLIKE, Weighed
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.fields import scale_of
from vlmc_core.design.design import fields_of, values
from vlmc_core.errors import InputError
from vlmc_core.notices import Notice
from vlmc_core.wording import listing

_GENRES = frozenset(
    ["genre", "subgenre", "register", "type", "form", "medium", "delivery", "gênero", "género", "gattung"]
)
_PERIODS = frozenset(["period", "century", "decade", "era", "epoch", "período", "época", "époque", "epoche"])
_DATES = frozenset(["year", "date", "published", "ano", "año", "année", "jahr", "anno", "data", "fecha", "datum"])
_FAR = 15  # years
_EFFECT = "Style changes with genre and period, so the true author may be missed, and the ratios may mislead."


def field_cautions(authors: Authors, texts: Corpus) -> tuple[Flags, list[Notice]]:
    """Which texts differ from all the known ones in genre or period, by the fields that both have."""
    known, asked = authors.whole.documents, texts.documents
    differing, notices = np.zeros(len(asked), np.bool_), []
    for field in (each for each in fields_of(asked) if each in fields_of(known)):
        words, theirs, own = set(re.findall(r"[^\W\d_]+", field.lower())), values(known, field), values(asked, field)
        if words & (_GENRES | _PERIODS):
            holders: dict[str, set[int]] = {}
            for value, author in zip(theirs, authors.origin.tolist(), strict=True):
                holders.setdefault(value.casefold(), set()).add(author)
            counts = np.array([len(holders.get(value.casefold(), ())) if value else -1 for value in own])
            found, code = (counts == 0) & any(theirs), "other_genre" if words & _GENRES else "other_period"
            if (counts == 1).any() and all(theirs):
                said = (
                    f"Only one author has known texts with the same “{field}” as {_names(texts, counts == 1)}. The "
                    "evidence may point to that author for this reason alone. Add such texts by the others."
                )
                notices.append(Notice("confounded", said, "serious"))
            how = f"No known text has the same “{field}” as"
        elif words & _DATES:
            found, code = _far_in_time(theirs, own, field), "other_period"
            how = f"All the known texts are more than {_FAR} years away from"
        else:
            continue
        if found.any():
            notices.append(Notice(code, f"{how} {_names(texts, found)}. {_EFFECT}", "serious"))
        differing |= found
    return differing, notices


def _far_in_time(known: list[str], asked: list[str], field: str) -> Flags:
    try:
        theirs, own = np.split(scale_of([*known, *asked], field=field).points, [len(known)])
    except InputError:
        return np.zeros(len(asked), np.bool_)
    theirs = np.unique(theirs[np.isfinite(theirs)])
    return np.isfinite(own) & (len(theirs) > 0) & ~(np.abs(own[:, None] - theirs) <= _FAR).any(axis=1)


def text_cautions(authors: Authors, texts: Corpus, weighed: Weighed, shortest: str) -> list[Notice]:
    notices = []
    if not authors.has_strangers:
        said = (
            f"With only {len(authors)} authors, nothing shows how a stranger's text would look, so nobody can be "
            f"named. Add reference texts of the same genre and period by other authors. It takes {FEWEST_AUTHORS} "
            f"authors in all, and {ENOUGH_AUTHORS} or more are better."
        )
        notices.append(Notice(FEW_AUTHORS, said))
    elif len(authors) < ENOUGH_AUTHORS:
        said = (
            f"Only {len(authors)} authors could play the stranger in the trials, so real strangers may be named more "
            f"often. Reference texts by more authors would help: {ENOUGH_AUTHORS} in all is a good number."
        )
        notices.append(Notice("few_strangers", said))
    if (short := weighed.outcome == TOO_SHORT).any():
        notices.append(
            Notice("too_short", f"Too short to be given a name, which takes {shortest}: {_names(texts, short)}.")
        )
    if (unlike := weighed.outcome == UNLIKE).any():
        said = (
            f"Unlike all the known texts, so the trials say nothing about it: {_names(texts, unlike)}. Check whether "
            "its genre, period, language or spelling differs, and add known texts that match it."
        )
        notices.append(Notice("unlike_known", said, "serious"))
    return notices


def _names(texts: Corpus, chosen: Flags) -> str:
    return listing([texts.documents[index].name for index in np.flatnonzero(chosen)], 3)
