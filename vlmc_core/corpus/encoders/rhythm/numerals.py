"""Numbers as they are said, by Unicode's spell-out rules."""

import re
from functools import cache
from typing import Any

from vlmc_core.corpus.encoders.rhythm.language import Language

NUMBER = r"\d+(?:[.,]\d+)*(?:\.?[ºª]|(?:st|nd|rd|th|'?s)$)?"

_LONGEST = 15  # digits; a longer run is a code, and is read digit by digit
_ORDINALS = {"º": "-masculine", "ª": "-feminine", "st": "", "nd": "", "rd": "", "th": ""}


def say_number(number: str, language: Language) -> list[str]:
    """
    >>> say_number("1.500,25", Language("pt", list, decimal_word="vírgula"))
    ['mil', 'e', 'quinhentos', 'vírgula', 'vinte', 'e', 'cinco']
    """
    digits = number.rstrip("ºªstndrh'.")
    ending = number[len(digits) :].lstrip(".'")
    thousands = "," if language.decimal_mark == "." else "."
    whole, *fractions = re.split("[.,]", re.sub(rf"\{thousands}(?=\d{{3}}(?!\d))", "", digits))
    if ending in _ORDINALS:
        rules = f"spellout-ordinal{_ORDINALS[ending]}"
    else:
        rules = "spellout-numbering" + "-year" * (whole == digits and len(whole) == 4)
    words = _say(whole, rules, language.code)
    for fraction in fractions:
        parts = list(fraction) if language.code == "en" else [fraction]
        words += language.decimal_word.split()
        words += [word for part in parts for word in _say(part, "spellout-numbering", language.code)]
    return words


def _say(digits: str, rules: str, code: str) -> list[str]:
    engine = _engine(code.partition("-")[0])
    if len(digits) > _LONGEST or (len(digits) > 1 and digits[0] == "0"):
        return [word for digit in digits for word in _say(digit, "spellout-numbering", code)]
    if engine is None or not digits.isdecimal():
        return [digits]  # eSpeak NG reads it
    if rules not in engine.rulesets or int(digits) > 10**6:
        rules = "spellout-numbering"
    return re.split(r"[\s,-]+", engine.format_number(int(digits), ruleset_names=[rules]).text.lower())


@cache
def _engine(code: str) -> Any:
    from unicode_rbnf import RbnfEngine

    return RbnfEngine.for_language(code) if code in ("pt", "es", "en") else None
