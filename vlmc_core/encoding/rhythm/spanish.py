"""Spanish syllables and stress, from the spelling."""

import re

from vlmc_core.encoding.rhythm.language import (
    CLUSTERS,
    Language,
    Pronunciation,
    divide,
    is_spelled_out,
    spelled_out,
    table,
)

_STRONG = "aeoà-æè-ïò-öø-û"  # an accent makes i and u strong too
_GLIDE = rf"(?:[iu]|(?<=[gq])ü|y(?![iu{_STRONG}]))"
_DIAERESIS = "(?<![gq])ü"  # a poet's sign that the u is a syllable, as in sü-a-ve
_NUCLEUS = re.compile(rf"{_DIAERESIS}|[iuü]{{0,2}}[{_STRONG}](?:{_GLIDE}(?![{_STRONG}]))?|i(?=i)|{_GLIDE}{{1,3}}")
_ACCENT = re.compile("[áéíóú]")
_WEAK_ENDING = re.compile("(?:[aeiou][ns]?|[^aeiou]y)$")
_FOREIGN = re.compile(r"[^a-jl-vx-záéíóúüñ]|([bdfgmpstvz])\1|[^aeiouáéíóúydjlnrsxz]$|[pst]h|^s[^aeiouáéíóú]|[^aeiou]y$")
_ONSETS = CLUSTERS | {"ll", "rr"}
_LETTERS = {**dict.fromkeys("fhjlmnñrsvxz", (2, 0)), "w": (4, 2), "y": (3, 1)}

_TITLES = table(
    """sr. señor, sra. señora, sres. señores, srta. señorita, dr. doctor, dra. doctora, prof. profesor, dña. doña,
    lic. licenciado, ing. ingeniero, gral. general, sto. santo, sta. santa, av. avenida, avda. avenida, pág. página,
    págs. páginas, art. artículo, núm. número, vol. volumen, tel. teléfono, ee. estados"""
)
_READINGS = table(
    """etc. etcétera, ud. usted, uds. ustedes, vd. usted, cía. compañía, uu. unidos, nº número,
    n.º número, etc etcétera, sr señor, sra señora, dr doctor,
    km kilómetros,
    kg kilos, cm centímetros, mm milímetros, % por ciento, & y, $ dólares, us$ dólares, € euros, £ libras"""
)


def spanish() -> Language:
    return Language(
        "es",
        lambda words: list(map(pronounce, words)),
        letter_names=_LETTERS,
        readings=_TITLES | _READINGS,
        titles=_TITLES,
        decimal_word="coma",
    )


def pronounce(word: str) -> Pronunciation:
    """
    >>> pronounce("país")
    Pronunciation(syllables=[(0, 2), (2, 4)], stress=1, guessed=False)
    """
    spelling = word.lower()
    nuclei = [match.span() for match in _NUCLEUS.finditer(spelling)]
    if not nuclei or is_spelled_out(word):
        return spelled_out(word, _LETTERS)
    # An adverb such as fácilmente keeps its adjective's accent, but its main stress is on -mente.
    if (accent := _ACCENT.search(spelling)) and not spelling.endswith("mente"):
        stress = next(index for index, (_, end) in enumerate(nuclei) if accent.start() < end)
    else:
        stress = max(len(nuclei) - 1 - bool(_WEAK_ENDING.search(spelling)), 0)
    return Pronunciation(divide(spelling, nuclei, _ONSETS), stress, len(word) > 1 and bool(_FOREIGN.search(spelling)))
