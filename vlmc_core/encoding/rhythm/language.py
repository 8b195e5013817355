"""What the rhythm encoder needs to know of a language, and the rules of spelling that several languages share."""

import re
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


# Where the syllables lie in a spelling that does not show them. This places highlights, and changes no symbol.

_V = "aeiouà-æè-ïò-öø-ýāăąēėęěīıōőœūůűαεηιουωάέήίόύώаеёиоуыэюяіїє"
_VOWELS = re.compile(rf"(?!(?<=q)u[{_V}]|(?<![^{_V}])y[{_V}])(?:[{_V}]+(?:[yw](?![{_V}]))?|y)")
_ONSETS = word_set("bl br cl cr dr fl fr gl gr pl pr tr ch sh th ph wh qu thr str chr")
# Each list runs from the likeliest.
_SILENT = [
    re.compile(r"(?:(?<![^aeiouyl]l)e|(?<=g)ue)(?='|$)|(?<![td])(?<![^aeiouyl]l)ed$|(?<![cgsxzh])(?<![^aeiouyl]l)es$"),
    re.compile(r"(?<=[aeiouy][^aeiouy])e(?=ly|ment|ful|less|ness|ty|thing|[bfhw])"),
    re.compile(r"e[ds]?$"),
    re.compile(r"e(?![aeiouy])"),
    re.compile(r"."),
]
_HIATUS = [
    re.compile(r"[aeiou](?=ing)|(?<![cgst])i(?=[aou])|(?<![gq])u(?=[ao])|i(?=e[rt]|at)"),
    re.compile(r"[iu](?=[aeiou])|e(?=[ao])|o(?=e)"),
    re.compile(r"."),
]
_SYLLABIC = re.compile(r"(?<=[^aeiou])(?:n(?='t)|m(?=s?$))|(?<=[sxzh])'(?=s)")


def likely_syllables(word: str) -> int:
    """How many syllables an English spelling suggests.

    >>> [likely_syllables(word) for word in ("grake", "blorpled", "zambia")]
    [1, 2, 3]
    """
    groups = [match.span() for match in _VOWELS.finditer(word)]
    silent = sum(any(pattern.match(word, start) for pattern in _SILENT[:2]) for start, _ in groups[1:])
    split = sum(bool(_HIATUS[0].match(word, index)) for start, end in groups for index in range(start, end - 1))
    return max(len(groups) - silent + split + word.endswith("ism"), 1)


def syllables_in(word: str, size: int) -> list[Span]:
    """
    >>> [["lately"[start:end] for start, end in syllables_in("lately", 2)], syllables_in("tv", 2)]
    [['late', 'ly'], [(0, 1), (1, 2)]]
    """
    if size <= 1:
        return [(0, len(word))] * size
    nuclei = [match.span() for match in _VOWELS.finditer(word)]
    while len(nuclei) > size:
        later = range(len(nuclei) - 1, 0, -1)
        silent = next(index for pattern in _SILENT for index in later if pattern.match(word, nuclei[index][0]))
        end = nuclei.pop(silent)[1]
        if silent < len(nuclei) and word[end - 1] == "e" and word[end] != "r":
            nuclei[silent - 1] = (nuclei[silent - 1][0], end)
    if len(nuclei) < size and nuclei and (consonant := _SYLLABIC.search(word, nuclei[-1][1])):
        nuclei.append(consonant.span())
    while len(nuclei) < size:
        inside = [(index, at) for index, (start, end) in enumerate(nuclei) for at in range(start, end - 1)]
        if not inside:
            return [(index, index + 1) for index in range(size)] if size == len(word) else [(0, len(word))] * size
        index, at = next(place for pattern in _HIATUS for place in inside if pattern.match(word, place[1]))
        nuclei[index : index + 1] = [(nuclei[index][0], at + 1), (at + 1, nuclei[index][1])]
    return divide(word, nuclei, _ONSETS)


# What Portuguese and Spanish spelling have in common.

CLUSTERS = word_set("bl br cl cr dr fl fr gl gr kl kr pl pr tr vr ch sh th ph gu qu gü qü")

_VOWEL = re.compile("[aeiouyà-æè-ïò-öø-ý]")
_SAYABLE = re.compile(
    "([bcfgpt][lr]|[dv]r|[clp]h|ll|[^aeiouy])?([aeiouy]+[^aeiouy]{1,3})*[aeiouy]+(?:[lmnrsxzbcdfpt]|ns)?"
)


def is_spelled_out(word: str) -> bool:
    """Whether a word is said letter by letter: it has no vowel, or is an acronym that cannot be said as a word.

    >>> [is_spelled_out(word) for word in ("PSDB", "CPI", "ONU", "kg")]
    [True, True, False, True]
    """
    if word.isupper() and word.isascii():
        return not _SAYABLE.fullmatch(word.lower())
    return not _VOWEL.search(word.lower())
