"""Vowels that meet across words and are said as one syllable (synalepha), in Spanish and Portuguese."""

import re
from collections.abc import Sequence

import numpy as np

from vlmc_core.arrays import Flags, Integers

STRESSED, FIRST = 1, 2  # the two bits of a syllable's symbol

_V = "aeiouáàâãéêíóôõúïü"
# An i or u before a vowel is a consonant at a word's start (hierba, hueso), and after one at its end (rey, meu).
_OPENS = {
    "es": re.compile(rf"(?!h?[iu][aeoáéó])h?[{_V}]|y$"),
    "pt": re.compile(rf"h?[{_V}]"),
}
_CLOSES = {
    "es": re.compile(rf"(?:[{_V}]h?|^y)$(?<![aeoáéó][iu])"),
    "pt": re.compile(rf"[{_V}]$(?<![aeoáéóêô][iu])(?<![^qg][iu][iu])(?<!ã)(?<![ãõ][eo])"),
}
_CONJUNCTIONS = {"es": ("y", "e", "o", "u"), "pt": ("e",)}


def vowel_edges(syllables: Sequence[str], language: str) -> Flags:
    """(n, 3): whether each can join the word before it, or the word after it, and whether it spells a conjunction."""
    opens, closes, conjunctions = _OPENS[language], _CLOSES[language], _CONJUNCTIONS[language]
    edges = [(bool(opens.match(text)), bool(closes.search(text)), text in conjunctions) for text in syllables]
    return np.array(edges, np.bool_).reshape(-1, 3)


def joins(edges: Flags, starts_word: Flags) -> Flags:
    """Whether each syllable is said with the one before it. The number of syllables in the line plays no part.

    A conjunction between vowels joins only the second, as it becomes a glide.
    """
    opens, closes, conjunction = edges.T
    joined = starts_word & opens
    joined[1:] &= closes[:-1]
    joined[:1] = False
    joined[:-1] &= ~(conjunction[:-1] & joined[1:])
    return joined


def merged(codes: Integers, joined: Flags) -> Integers:
    """A symbol for each run of joined syllables, such that each prosodic word still has one stress.

    A joined syllable belongs to the first word that stresses it, and else to the later word.

    >>> merged(np.array([2, 1, 2, 0, 1, 0, 2, 1]), np.array([0, 0, 1, 0, 0, 0, 1, 0], bool)).tolist()
    [2, 1, 2, 1, 2, 1]
    """
    heads, group = np.flatnonzero(~joined), np.cumsum(~joined) - 1
    stresses = np.cumsum(codes & STRESSED, dtype=np.int64)
    before = stresses - (codes & STRESSED)
    late = (codes & FIRST > 0) & (before > before[heads][group])  # it opens a word, after a stress in its own run
    result = np.bitwise_or.reduceat(np.where(late, codes & STRESSED, codes), heads)
    last = np.append(heads[1:], len(codes)) - 1
    result[group[late & (before == stresses[last][group])] + 1] |= FIRST
    return result
