"""How a user writes a word's syllables and stress: ru-BRI-ca, or 010."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from vlmc_core.corpus.encoders.tokens import plain
from vlmc_core.errors import InputError


class Said(NamedTuple):
    syllables: list[str]
    stress: int | None  # None for a function word


def parse_corrections(corrections: Mapping[str, str]) -> dict[str, list[Said]]:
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
        parsed[plain(word.strip()).lower()] = [_parse(word, part) for part in plain(reading).split()]
    return parsed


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
