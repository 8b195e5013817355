"""Where the chapters of a running text begin, by their headings."""

import re

_WORDS = (
    "chapter|chap\\.|cap[ií]tulo|cap\\.|chapitre|kapitel|capitolo|cap[ií]tol|hoofdstuk|rozdział|глава|"
    "canto|песнь|stave|letter|carta|lettre"
)
_ROMAN = r"(?=[CLXVI])C{0,3}(?:XC|XL|L?X{0,3})(?:IX|IV|V?I{0,3})"
_NUMBERED = rf"(?:{_WORDS})[ \t]+(?:\d+|{_ROMAN})\b.{{0,100}}"
_SPELT = rf"(?:{_WORDS})[ \t]+(?:the )?\w+(?:[- ]\w+)?(?:[.:][ \t]*$|[ \t]*[.:–—-][ \t].{{0,100}}|[ \t]*$)"
_ALONE = r"(?:\A|(?<=\n\n))[ \t]*(?:#+ )?({})[ \t]*$"
# From the surest kind of heading to the least sure. The first kind that a text has twice divides it.
_HEADINGS = [
    re.compile(
        rf"^[ \t]*(?:#+ )?(?=[^\W\d_])(?-i:(?![a-zа-я]))({_NUMBERED}|{_SPELT})$|^(第.{{1,8}}[章回].{{0,40}})$",
        re.I | re.M,
    ),
    *(re.compile(rf"^#{{{level}}} +(.{{1,100}})$", re.M) for level in (1, 2, 3)),
    re.compile(_ALONE.format(rf"{_ROMAN}\.?|{_ROMAN}(?:\.| [-–—]) .{{1,80}}") + r"(?=\n\n)", re.M),
    re.compile(_ALONE.format(r"\d{1,3}\.?") + r"(?=\n\n)", re.M),
]
_SHORTEST = 100  # characters from one heading to the next, below which they may be a table of contents


def chapter_starts(text: str) -> list[tuple[int, str]]:
    """Each heading's place and text. A table of contents is passed over.

    >>> chapter_starts("Chapter 1\\nChapter 2\\n\\nChapter 1\\n\\nIt began.\\n\\nChapter 2\\n\\nIt ended.")
    [(21, 'Chapter 1'), (43, 'Chapter 2')]
    """
    for pattern in _HEADINGS:
        found = [(match.start(), match[match.lastindex or 0].strip()) for match in pattern.finditer(text)]
        if len(found := _without_contents(found)) > 1:
            return found
    return []


def _without_contents(found: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """A table of contents is a run of close headings, after which the first of them comes again."""
    labels = [re.findall(r"\w+", heading.casefold())[:2] for _, heading in found]
    close = 1
    while close < len(found) and found[close][0] - found[close - 1][0] - len(found[close - 1][1]) < _SHORTEST:
        close += 1
    again = [index for index in range(2, min(close + 1, len(found))) if labels[index] == labels[0]]
    return found[again[-1] :] if again else found
