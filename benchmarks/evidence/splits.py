"""The corpora, and the splits that every method gets."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from vlmc_core.reading.speeches import speeches

LENGTHS = (200, 1_000, 5_000)  # of a questioned text, in words
ROUNDS = 3
_MOST_KNOWN = 30_000  # words of one author, which keeps LambdaG affordable
_MOST_TEXTS = (16, 8, 4)  # of one author at each length
_SAME, _DIFFERENT = (6, 3, 1), (8, 4, 1)  # trials of one candidate at each length, in the sample for LambdaG

Works = dict[str, dict[str, list[str]]]
"""For each author and each work, its passages."""


class Questioned(NamedTuple):
    author: str
    length: int
    text: str


class Split(NamedTuple):
    known: Works
    questioned: list[Questioned]
    trials: list[tuple[int, int]]  # the sample: a questioned text and a candidate


def _plain(text: str) -> str:
    """Quotation marks and the form of a dash show the edition, so no method sees them."""
    unquoted = re.sub(r"""["“”„«»‹›_*]|(?<!\w)['‘’]|['‘’](?!\w)""", "", text).replace("’", "'")
    return re.sub(r"\s*(?:--+|[–—―]|\s-\s)\s*", " — ", unquoted)


def _table(name: str, work: str, folder: Path) -> Works:
    works: Works = defaultdict(lambda: defaultdict(list))
    for _, row in pd.read_csv(folder / name).iterrows():
        if row["author"] not in ("Joint", "Disputed"):
            works[row["author"]][row[work]].append(_plain(row["text"]))
    return works


def _addresses(first: int, last: int, folder: Path) -> Works:
    """The presidents with at least three addresses."""
    works: Works = defaultdict(dict)
    for each in speeches(lambda fields: first <= int(fields["year"]) <= last):
        works[each.metadata["president_full"]][each.name] = [_plain(each.text)]
    return {author: own for author, own in works.items() if len(own) >= 3}


# The settings of every method were chosen on the first two.
CORPORA = {
    "British novels": partial(_table, "novels.csv", "novel"),
    "Addresses to 1912": partial(_addresses, 1790, 1912),
    "German novels": partial(_table, "german-novels.csv", "title"),
    "Addresses from 1913": partial(_addresses, 1913, 2100),
    "Federalist papers": partial(_table, "federalist.csv", "id"),
}


def splits(works: Works) -> Iterator[Split]:
    """Each round holds out a third of each author's works. Of eight or more authors, a quarter are strangers."""
    for turn in range(ROUNDS):
        yield split(works, turn, list(works)[turn::4] if len(works) >= 8 else [])


def split(works: Works, turn: int, strangers: list[str]) -> Split:
    known: Works = {}
    questioned = []
    for author, own in works.items():
        held = list(own)[turn % len(own) :: ROUNDS]
        if author not in strangers:
            known[author] = _shortened({work: own[work] for work in own if work not in held})
        words = [word for work in (own if author in strangers else held) for text in own[work] for word in text.split()]
        for length, most in zip(LENGTHS, _MOST_TEXTS, strict=True):
            count = min(len(words) // length, most)
            starts = [place * (len(words) // count) for place in range(count)]
            questioned += [Questioned(author, length, " ".join(words[at : at + length])) for at in starts]
    return Split(known, questioned, _sampled_trials(list(known), questioned, np.random.default_rng(turn)))


def _shortened(own: dict[str, list[str]]) -> dict[str, list[str]]:
    """Each passage loses the same share of its end."""
    share = min(_MOST_KNOWN / sum(len(text.split()) for texts in own.values() for text in texts), 1)
    return {
        work: [" ".join(words[: int(share * len(words))]) for words in map(str.split, texts)]
        for work, texts in own.items()
    }


def _sampled_trials(names: list[str], questioned: list[Questioned], rng: np.random.Generator) -> list[tuple[int, int]]:
    """With very few candidates, each gets more trials."""
    trials, times = [], 2 if len(names) < 8 else 1
    for candidate, name in enumerate(names):
        for same, sizes in ((True, _SAME), (False, _DIFFERENT)):
            for length, size in zip(LENGTHS, sizes, strict=True):
                pool = [
                    at for at, own in enumerate(questioned) if own.length == length and (own.author == name) == same
                ]
                trials += [(int(text), candidate) for text in rng.permutation(pool)[: size * times]]
    return trials
