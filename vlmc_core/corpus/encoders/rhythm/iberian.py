"""What Portuguese and Spanish spelling have in common."""

import re

from vlmc_core.corpus.encoders.rhythm.language import word_set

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
