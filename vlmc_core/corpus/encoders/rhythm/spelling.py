"""Where the syllables lie in a spelling that does not show them. This places highlights, and changes no symbol."""

import re

from vlmc_core.corpus.encoders.rhythm.language import Span, divide, word_set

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
