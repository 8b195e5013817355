"""How a user writes a word's syllables and stress: ru-BRI-ca, or 010."""

import re
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from vlmc_core.encoding.languages import lower
from vlmc_core.encoding.rhythm.language import likely_syllables
from vlmc_core.encoding.tokens import plain
from vlmc_core.errors import InputError
from vlmc_core.notices import Notice
from vlmc_core.wording import listing

_DIVIDERS = re.compile(r"[-·.\s]")
_DIGITS = re.compile(r"[01\s]+")


class Said(NamedTuple):
    syllables: list[str]
    stress: int | None  # None for a function word


def parse_corrections(corrections: Mapping[str, str], *, turkic: bool = False) -> dict[str, list[Said]]:
    """
    >>> parse_corrections({"Rubrica": "ru-BRI-ca", "xyz": "0 01"})
    {'rubrica': [Said(syllables=['ru', 'bri', 'ca'], stress=1)], 'xyz': [Said(syllables=['0'], stress=None), \
Said(syllables=['0', '1'], stress=1)]}
    """
    parsed = {}
    for word, reading in corrections.items():
        if len(word.split()) != 1 or not reading.strip():
            raise InputError(
                f"The correction {word!r} → {reading!r} needs one word and its reading, such as ru-BRI-ca."
            )
        parsed[plain(lower(word.strip(), turkic=turkic))] = [_parse(word, part) for part in plain(reading).split()]
    return parsed


def typed_correction(typed: str, forms: Iterable[str]) -> dict[str, str]:
    """What someone typed, as a correction of each way in which the text's `forms` spell that word.

    >>> typed_correction("good-hu-MOURED", ["Good-humoured", "good"])
    {'good-humoured': 'good-hu-MOURED'}
    """
    word, equals, reading = (part.strip() for part in plain(typed).partition("="))
    if not equals:
        word, reading = re.sub("[-·.]", "", word), word
    if not (word and reading) or (not equals and _DIGITS.fullmatch(reading)):
        raise InputError(f"{typed!r} is not a correction. Write it as in ru-BRI-ca, or as in rubrica = 010.")
    word = lower(word)
    if reading.islower():
        raise InputError(
            f"{reading!r} shows no stress. Put hyphens between its syllables and the stressed one in capitals, as in "
            f"ru-BRI-ca. To make it unstressed, add it to the function words, or write a 0 for each syllable: "
            f"{word} = {'0' * max(len(reading.split('-')), likely_syllables(word))}."
        )
    if reading.isalpha() and reading.isupper() and likely_syllables(lower(reading)) > 1:
        raise InputError(
            f"{reading!r} would be one syllable. Put hyphens between its syllables, as in ru-BRI-ca. "
            f"If it is one, write: {word} = 1."
        )
    # The word may have a hyphen or a dot of its own wherever the reading is divided.
    spelled = re.compile("[-.]?".join(map(re.escape, re.split(r"[-·.\s]+", lower(reading)))))
    found = [] if equals else sorted({key for form in forms if spelled.fullmatch(key := lower(plain(form)))})
    corrections = dict.fromkeys(found or [word], reading)
    parse_corrections(corrections)
    return corrections


def same_word(first: str, second: str) -> bool:
    """But for hyphens, dots, spaces and capitals."""
    return _DIVIDERS.sub("", lower(first)) == _DIVIDERS.sub("", lower(second))


def correction_notices(corrections: Mapping[str, str], forms: Collection[str]) -> list[Notice]:
    """For corrections that hardly do what was meant. They stay in force, as stored work may hold them."""
    notices = []
    if unmarked := [repr(word) for word, reading in corrections.items() if reading.islower()]:
        text = (
            f"No stress is marked in the correction of {listing(unmarked)}, which makes a function word. Put the "
            "stressed syllable in capitals, or, if that is meant, write a 0 for each syllable."
        )
        notices.append(Notice("correction_without_stress", text))
    keys = {lower(plain(word.strip())) for word in corrections}
    hyphenated = {lower(plain(form)) for form in forms if not form.isalnum()} if keys else set()
    if missed := sorted(form for form in hyphenated - keys if form.replace("-", "") in keys):
        text = (
            f"The text also has {listing(list(map(repr, missed)))}, which a correction without the hyphen does not "
            "change. Correct that spelling too."
        )
        notices.append(Notice("uncorrected_spelling", text))
    return notices


def _parse(word: str, reading: str) -> Said:
    if re.fullmatch("[01]+", reading):
        syllables, stressed = list(reading), [index for index, digit in enumerate(reading) if digit == "1"]
    else:
        syllables = [syllable for syllable in re.split("[-·.]", reading) if syllable]
        stressed = [index for index, syllable in enumerate(syllables) if syllable.isupper()]
    if not syllables or len(stressed) > 1 or not (stressed or reading.islower() or set(reading) == {"0"}):
        raise InputError(
            f"The correction of {word!r} is {reading!r}, which does not show one stress. Put hyphens between the "
            "syllables and just one of them in capitals, as in ru-BRI-ca, or write digits, as in 010."
        )
    return Said([syllable.lower() for syllable in syllables], stressed[0] if stressed else None)
