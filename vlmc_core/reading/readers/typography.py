"""Undoing what printers do to words: ligatures, hyphens at line ends, and accents that stand apart."""

import re
import unicodedata

# Soft hyphens and zero-width spaces; then Latin and Armenian ligatures, and the Hebrew and Arabic presentation forms.
_PRINTED = re.compile("[\xad\u200b\u2060\ufb00-\ufdff\ufe70-\ufefc]")
_LINE_END_HYPHEN = re.compile(r"[-\u2010¬](?<=[^\W\d_].)[ \t]*\n[ \t\f]*(-?)([^\W\d_]\w*)")
_LAST_WORD = re.compile(r"\w+$")
_AFTER_SUSPENDED = ("and", "und", "oder", "bzw", "och", "eller")  # as in "pre- and post-war"
_EVIDENCE = 1_000_000  # characters that are searched for other uses of a word

_ACCENTS = dict(
    zip("´`ˆ˜¨¸ˇ˘˙˚˝¯˛", "\u0301\u0300\u0302\u0303\u0308\u0327\u030c\u0306\u0307\u030a\u030b\u0304\u0328", strict=True)
)
_LOOSE_ACCENT = re.compile(
    r"(?P<before>[cC]) ?¸(?![cC])"
    r"|(?:[ˆ˜¨¸ˇ˘˙˚˝¯˛]|´(?![sS]\b)|(?<=\w)`|`(?=[aAeE]s?\s))(?P<after>[A-Za-zı])"  # it´s and `so' have no accent
)


def tidy(text: str) -> str:
    """In ordinary composed letters, without soft hyphens, and with nothing on its blank lines."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _PRINTED.sub(_ordinary, text.replace("\xad\n", "")))
    return re.sub(r"\n[^\S\n]+(?=\n)", "\n", text).strip()


def _ordinary(found: re.Match[str]) -> str:
    return unicodedata.normalize("NFKC", found[0]) if found[0] >= "\ufb00" else ""


def rejoined(text: str) -> tuple[str, int]:
    r"""The text with the words that a line end divides made whole, and their number.

    The hyphen stays before a capital, and where the rest of the text has the word with it, or only its two halves.

    >>> rejoined("an oppor-\ntunity for Anglo-\nSaxons")
    ('an opportunity for Anglo-Saxons', 2)
    """
    if not any(mark in text for mark in ("-\n", "- \n", "\u2010\n", "¬\n")):
        return text, 0
    words: set[str] = set()

    def join(found: re.Match[str]) -> str:
        if not words:
            pieces = set(_LINE_END_HYPHEN.sub(r"\0\2", text[:_EVIDENCE]).lower().split())
            words.update(piece.strip(".,;:!?\"'“”‘’«»()") for piece in pieces)
        before = _LAST_WORD.search(text[max(found.start() - 40, 0) : found.start()])
        head, tail = before[0] if before else "", found[2]
        first, second = head.lower(), tail.lower()
        if found[1] or f"{first}-{second}" in words or (tail[0].isupper() and not (head + tail).isupper()):
            return f"-{tail}"
        if first + second in words:
            return tail
        if second in _AFTER_SUSPENDED:
            return f"- {tail}"
        return f"-{tail}" if len(first) > 2 and first in words and second in words else tail

    return _LINE_END_HYPHEN.subn(join, text)


def with_accents_placed(text: str) -> str:
    """TeX's older fonts print an accent and then its letter. A text with accented letters of its own is left alone.

    >>> with_accents_placed("a¸c˜ao, pa´ıs"), with_accents_placed("copo d´agua é")
    ('ação, país', 'copo d´agua é')
    """
    if len(_LOOSE_ACCENT.findall(text)) <= len(re.findall("[à-öù-ýÀ-ÖÙ-Ý]", text)):
        return text

    def place(found: re.Match[str]) -> str:
        letter, accent = (found["before"], "¸") if found["before"] else (found["after"], found[0][0])
        whole = unicodedata.normalize("NFC", letter.replace("ı", "i") + _ACCENTS[accent])
        return whole if len(whole) == 1 else found[0]

    return _LOOSE_ACCENT.sub(place, text)
