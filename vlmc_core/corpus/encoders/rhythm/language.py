"""What the rhythm encoder needs to know of a language."""

from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

Span = tuple[int, int]


class Pronunciation(NamedTuple):
    syllables: Sequence[Span]  # places in the spelling; the whole word for each, where it cannot be divided
    stress: int  # the index of the syllable with the main stress
    guessed: bool = False


class Language(NamedTuple):
    code: str
    pronounce: Callable[[Sequence[str]], list[Pronunciation]]  # takes words in lower case, and acronyms in capitals
    letter_names: Mapping[str, tuple[int, int]] = {}  # syllables and stress, where a letter's name has several
    readings: Mapping[str, str] = {}  # abbreviations and signs, in full
    titles: Collection[str] = ()  # abbreviations that never end a sentence
    hyphen_clitics: Collection[str] = ()  # unstressed after a hyphen, as in dá-me
    final_clitics: Collection[str] = ()  # function words that stay unstressed at the end of a sentence
    decimal_mark: str = ","
    decimal_word: str = ""
    batch: int = 100  # how many words to pronounce at a time


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


def table(text: str) -> dict[str, str]:
    """
    >>> table("sr. senhor, % por cento")
    {'sr.': 'senhor', '%': 'por cento'}
    """
    return {short: " ".join(full) for short, *full in map(str.split, text.split(","))}


def divide(word: str, nuclei: Sequence[Span], onsets: Collection[str]) -> list[Span]:
    """Syllables around these vowels. Each takes the consonant before it, or two or three if they are in `onsets`.

    >>> divide("abrasto", [(0, 1), (3, 4), (6, 7)], {"br"})
    [(0, 1), (1, 5), (5, 7)]
    """
    cuts = [0]
    for (_, end), (start, _) in pairwise(nuclei):
        size = start - end
        if size > 1:
            size = 3 if size > 2 and word[start - 3 : start] in onsets else 1 + (word[start - 2 : start] in onsets)
        cuts.append(start - size)
    return list(pairwise([*cuts, len(word)]))


def spelled_out(word: str, long_names: Mapping[str, tuple[int, int]]) -> Pronunciation:
    """Letter by letter, stressed on the last. `long_names` has the syllables and stress of names longer than one."""
    names = [long_names.get(letter, (1, 0)) for letter in word.lower()]
    syllables = [(index, index + 1) for index, (size, _) in enumerate(names) for _ in range(size)]
    return Pronunciation(syllables, len(syllables) - names[-1][0] + names[-1][1], guessed=len(word) > 1)
