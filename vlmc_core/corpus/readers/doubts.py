"""Signs that a file which was read without error may still not mean what its owner thinks."""

import re
import unicodedata
from collections.abc import Sequence

from vlmc_core.corpus.document import Document
from vlmc_core.corpus.readers.file import File
from vlmc_core.wording import listing

_SAMPLE = 2_000  # documents
_TYPED = ("symbols", "csv", "tsv", "xlsx")  # formats whose symbols people type
_TAG = re.compile(r"</(?:p|b|i|a|em|strong|div|span)>|<br ?/?>")
_GARBLED = re.compile("Ã[\xa0-\xbf]|â€[™œ“”]|\ufffd")


def warn_of_doubts(file: File, documents: Sequence[Document]) -> None:
    format, sample = file.detected["format"], documents[:_SAMPLE]
    if format in _TYPED:
        labels = {label for each in sample for track in list(each.tracks.values())[:1] for label in track.labels}
        guessed = format == "symbols" and not (file.options.format or file.options.separator or file.wanted)
        if guessed and _may_be_language(labels):
            file.warn("read as ready-made symbols. If it is running text, read it as plain text and choose an encoder.")
        elif len(labels) < 200 and (pairs := _near_twins(labels)):
            file.warn(f"these count as different symbols: {listing(pairs, 3)}. Give them one class if they are not.")
    for pattern, message in (
        (_TAG, "its text holds HTML tags such as {}, which count as words. Remove them, or read it as HTML."),
        (_GARBLED, "its text holds {}, which looks like a garbled letter. Check its character encoding."),
    ):
        if found := next(filter(None, (pattern.search(each.text, 0, 100_000) for each in sample)), None):
            file.warn(message.format(found[0]))


def _may_be_language(labels: set[str]) -> bool:
    """Whether symbols could be the letters or the words of a text."""
    small = [label for label in labels if label.isalpha() and not label.isupper()]
    return len(small) > (12 if all(len(label) == 1 for label in labels) else 20)


def _near_twins(labels: set[str]) -> list[str]:
    """Words that differ only by case, width or a final stop. Short codes such as `a` and `A` often do so by design.

    >>> _near_twins({"walk", "Walk.", "a", "A"})
    ["'Walk.' and 'walk'"]
    """
    spellings: dict[str, list[str]] = {}
    for label in sorted(labels):
        spellings.setdefault(unicodedata.normalize("NFKC", label).casefold().rstrip("."), []).append(label)
    return [f"{own[0]!r} and {own[1]!r}" for plain, own in spellings.items() if len(plain) > 2 and len(own) > 1]
