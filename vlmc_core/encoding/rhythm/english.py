"""English syllables and stress: from the CMU Pronouncing Dictionary, or else guessed."""

import lzma
import re
from functools import cache, lru_cache
from pathlib import Path

from vlmc_core.encoding.letters import without_accents
from vlmc_core.encoding.rhythm.language import (
    Language,
    Pronunciation,
    likely_syllables,
    spelled_out,
    syllables_in,
    table,
)

STRESS_TABLE = Path(__file__).with_name("english_stress.txt.xz")
"""On each line a number of syllables, the index of the stressed one, and the words that have them."""

Shape = tuple[int, int]  # syllables, and the stressed one

_LETTERS = {"w": (3, 0)}
# The dictionary lists these too, but after a form that is rarer in running speech.
_USUAL_FORMS = {
    (1, 0): "our ours",
    (2, 0): """every different difference decade decades subject subjects perfect impact imports transfer sometimes
        record records""",
    (2, 1): "ourselves require requires required",
    (3, 0): "differences",
    (4, 2): "governmental",
}
_RESPELLINGS = [
    (re.compile(variant), usual)
    for variant, usual in [
        ("(?<=..)our", "or"),
        ("(?<=..[iy])s(?=e|ing|ation)", "z"),
        ("(?<=..i)z(?=e|ing)", "s"),
        ("re(?=s?$)", "er"),
        ("ence(?=s?$)", "ense"),
        ("ll(?=ed|ing|er|ous|ment|ful)", "l"),
        ("'d$", "ed"),
    ]
]
_SUFFIXES = {"'s": 0, "s": 0, "es": 0, "ed": 0, "'ll": 0, "'d": 0, "'ve": 0, "ing": 1, "ly": 1, "ness": 1, "less": 1}
_SUFFIXES |= {"ment": 1, "ful": 1, "er": 1, "est": 1, "eth": 1, "ship": 1, "able": 2, "ably": 2, "ism": 2, "ist": 1}
_PREFIXES = {"un": 1, "re": 1, "dis": 1, "mis": 1, "non": 1, "pre": 1, "in": 1, "im": 1, "over": 2, "under": 2}
_PREFIXES |= {"inter": 2, "anti": 2}
_HISSING = re.compile("(?:[sxz]|[cs]h|[cgsz]e)$")
_STRESS_FROM_END = [
    (re.compile("(?:ee|eer|ese|ette|esque|ique|oon)s?$"), 1),
    (re.compile("(?:[cst]ion|[ct]ian|[ct]ial|[cgt]ious|ic|[ct]ient|[aio])s?$"), 2),
]

_TITLES = table(
    """mr. mister, mrs. missus, ms. miz, messrs. messers, dr. doctor, prof. professor, st. saint, mt. mount,
    gen. general, gov. governor, sen. senator, rep. representative, rev. reverend, hon. honorable, col. colonel,
    capt. captain, lt. lieutenant, sgt. sergeant, vs. versus, vol. volume, pp. pages, cf. compare, viz. namely,
    jan. january, feb. february, aug. august, sept. september, oct. october, nov. november, dec. december"""
)
_READINGS = table(
    """mr mister, mrs missus, dr doctor, etc. etcetera, jr. junior, sr. senior, inc. incorporated, co. company,
    corp. corporation, ltd. limited, ave. avenue, dept. department, esq. esquire, km kilometers, kg kilograms,
    US U.S., % percent, & and, $ dollars, us$ dollars, € euros, £ pounds"""
)


def english() -> Language:
    return Language(
        "en",
        lambda words: list(map(pronounce, words)),
        letter_names=_LETTERS,
        readings=_TITLES | _READINGS,
        titles=_TITLES,
        final_clitics=frozenset({"it", "me", "you", "him", "her", "us", "them"}),
        decimal_mark=".",
        decimal_word="point",
    )


@lru_cache(1 << 16)  # the batches of a long text share most of their words
def pronounce(word: str) -> Pronunciation:
    """
    >>> pronounce("before")
    Pronunciation(syllables=[(0, 2), (2, 6)], stress=1, guessed=False)
    """
    spelling = word.lower()
    key = spelling if spelling.isascii() else without_accents(spelling)
    shape = known = dictionary().get(key)
    if shape is None:
        if (word.isupper() and len(word) < 5) or (key.isascii() and not re.search("[aeiouy]", key)):
            return spelled_out(word, _LETTERS)
        shape = _derived(key) or _compound(key) or _by_rule(key)
    return Pronunciation(syllables_in(spelling, shape[0]), shape[1], guessed=known is None)


@cache
def dictionary() -> dict[str, Shape]:
    shapes: dict[str, Shape] = {}
    for line in lzma.decompress(STRESS_TABLE.read_bytes()).decode().splitlines():
        size, stress, *words = line.split()
        shapes.update(dict.fromkeys(words, (int(size), int(stress))))
    return shapes | {word: shape for shape, words in _USUAL_FORMS.items() for word in words.split()}


def _derived(word: str, affixes: int = 2) -> Shape | None:
    """From a known word, in another spelling or with up to this many affixes that leave its stress alone."""
    known = dictionary()
    for spelling in (word, *(pattern.sub(usual, word) for pattern, usual in _RESPELLINGS)):
        if spelling in known:
            return known[spelling]
    if affixes == 0:
        return None
    for suffix, added in _SUFFIXES.items():
        if word.endswith(suffix) and len(cut := word.removesuffix(suffix)) > 2:
            stems = [cut + "e", cut] if suffix[0] in "aei" else [cut]
            stems += [cut[:-1] + "y"] if cut[-1] == "i" else [cut[:-1]] if cut[-1] == cut[-2] else []
            for stem in stems:
                if shape := _derived(stem, affixes - 1):
                    voiced = (
                        _HISSING.search(stem) if suffix in ("'s", "s", "es") else suffix == "ed" and cut[-1] in "td"
                    )
                    return shape[0] + added + bool(voiced), shape[1]
    for prefix, added in _PREFIXES.items():
        stem = word.removeprefix(prefix)
        if 3 < len(stem) < len(word) and (shape := _derived(stem, affixes - 1)):
            return shape[0] + added, shape[1] + added
    return None


def _compound(word: str) -> Shape | None:
    known = dictionary()
    for cut in range(min(len(word) - 4, 20), 3, -1):
        if (first := known.get(word[:cut])) and (second := known.get(word[cut:])):
            return first[0] + second[0], first[1]
    return None


def _by_rule(word: str) -> Shape:
    size = likely_syllables(word)
    from_end = next((place for ending, place in _STRESS_FROM_END if ending.search(word)), 3)
    return size, max(size - from_end, 0)
