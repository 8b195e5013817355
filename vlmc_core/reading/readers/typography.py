"""Undoing what printers do to words: ligatures, old letter forms, hyphens at line ends, and loose accents."""

import re
import unicodedata
from itertools import pairwise
from statistics import median

# Soft hyphens and zero-width spaces; then Latin and Armenian ligatures, and the Hebrew and Arabic presentation forms.
_PRINTED = re.compile("[\xad\u200b\u2060\ufb00-\ufdff\ufe70-\ufefc]")
HYPHENS = "-\u2010\u2011¬⸗⹀="  # black letter has a double hyphen, which OCR often gives as = or ¬

_OLD_FORMS = {"ſ": "s", "ẛ": "ṡ", "ꝛ": "r", "\u0364": "\u0308"}  # the last is the small e that became the umlaut
_PAGE_NUMBER = r"[-–—\[( ]*(?:(?:Page|Pg|p\.|S\.) ?)?[0-9]{1,4}[-–—\]) ]*"
_LINE_END_HYPHEN = re.compile(
    rf"[{HYPHENS}](?<=[^\W\d_].)(?<!\b\w=)(?P<gap>[ \t]*+[\n\f]\s*+(?:{_PAGE_NUMBER}[\n\f]\s*+)?|(?<=¬) ?)"
    r"(?P<again>-?)(?P<tail>[^\W\d_]\w*)"
)
_DOUBLE_HYPHEN = re.compile(r"[⸗⹀](?=\w)")
_PAGE_END = re.compile(
    rf"(?<=[\w,;])[ \t]*+(?:\n\s{{0,8}}?{_PAGE_NUMBER})?[ \n]{{0,8}}\f\s*+(?:{_PAGE_NUMBER}\n\s*+)?(?=(\w))"
)
_SENTENCE_END = re.compile(r"[.!?…:][\W_]{0,4}$")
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
        for old, modern in _OLD_FORMS.items():
            text = text.replace(old, modern)
        text = re.sub(r"\xad[ \t]*+[\n\f]\s*", "", text)
        text = unicodedata.normalize("NFC", _PRINTED.sub(_ordinary, text))
    if "\f" in text:  # a sentence goes on over a page's end
        text = _PAGE_END.sub(lambda found: "\n" if found[1].islower() else found[0], text)
    return re.sub(r"\n[^\S\n]+(?=\n)", "\n", text).strip()


def has_old_forms(text: str) -> bool:
    return any(old in text for old in _OLD_FORMS)


def single_spaced(text: str) -> str:
    r"""Where a blank line follows every line, as in a typescript or in verse with a paragraph for each line, it ends
    no sentence. Such lines are of about one length, and most of them stop in the middle of a sentence.

    >>> single_spaced("The ferry left the\n\nharbour at dawn and\n\ncame back when it\n\nwas dark.\n\n\nThe end.")
    'The ferry left the\nharbour at dawn and\ncame back when it\nwas dark.\n\nThe end.'
    """
    blocks = re.split(r"\n\s*\n", text[: _EVIDENCE // 10].strip())
    if len(blocks) < 4 or sum("\n" in block for block in blocks) > len(blocks) / 10:
        return text
    unfinished = [(line, after) for line, after in pairwise(blocks) if not _SENTENCE_END.search(line[-5:])]
    if len(unfinished) < len(blocks) / 2 or len(re.findall(r"\w[.!?]", " ".join(blocks))) < len(blocks) / 20:
        return text
    usual = median(len(line) for line, _ in unfinished)
    even = sum(abs(len(line) - usual) <= 0.35 * usual for line, _ in unfinished)
    continued = sum(line.rstrip()[-1:] in f",;{HYPHENS}" or after.lstrip()[:1].islower() for line, after in unfinished)
    if not 15 <= usual <= 120 or even < 0.7 * len(unfinished) or continued < 0.25 * len(unfinished):
        return text
    return re.sub(r"\n\s*\n", lambda found: "\n" if found[0].count("\n") == 2 else "\n\n", text)


def _ordinary(found: re.Match[str]) -> str:
    return unicodedata.normalize("NFKC", found[0]) if found[0] >= "\ufb00" else ""


def rejoined(text: str) -> tuple[str, int]:
    r"""The text with the words that a line end divides made whole, and their number.

    The hyphen stays before a capital, and where the rest of the text has the word with it, or only its two halves.

    >>> rejoined("an oppor-\ntunity for Anglo-\nSaxons")
    ('an opportunity for Anglo-Saxons', 2)
    """
    if not any(mark in text for mark in (*HYPHENS[1:], "-\n", "- \n", "-  ", "-\t", "\f")):
        return text, 0
    words: set[str] = set()
    joins: list[int] = []

    def join(found: re.Match[str]) -> str:
        is_far = found["gap"].count("\n") > 1  # over a blank line, a dash may end a paragraph
        if is_far and not found["tail"][0].islower():
            return found[0]
        joins.append(found.start())
        if not words:
            pieces = set(_LINE_END_HYPHEN.sub(r"\0\g<tail>", text[:_EVIDENCE]).lower().split())
            words.update(piece.strip(".,;:!?\"'“”‘’«»()") for piece in pieces)
        before = _LAST_WORD.search(text[max(found.start() - 40, 0) : found.start()])
        head, tail = before[0] if before else "", found["tail"]
        first, second = head.lower(), tail.lower()
        if found["again"] or f"{first}-{second}" in words or (tail[0].isupper() and not (head + tail).isupper()):
            return f"-{tail}"
        if first + second in words:
            return tail
        if second in _AFTER_SUSPENDED:
            return f"- {tail}"
        return f"-{tail}" if len(first) > 2 and first in words and second in words else tail

    whole = _LINE_END_HYPHEN.sub(join, text)
    return whole if whole.isascii() else _DOUBLE_HYPHEN.sub("-", whole), len(joins)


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
