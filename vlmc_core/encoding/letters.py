"""Encoders that give a symbol for each letter."""

import re
import unicodedata
from array import array
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from itertools import chain
from typing import Any

import numpy as np

from vlmc_core.corpus.document import Document, Track
from vlmc_core.encoding.encoded import Encoded, in_batches, label_counts
from vlmc_core.encoding.languages import ready_to_lower
from vlmc_core.encoding.tokens import graphemes, plain, spread, tokenise
from vlmc_core.errors import InputError
from vlmc_core.replication import Progress, stage

SPACE = " "

_ACCENT = re.compile("[\u0300-\u035b\u035d-\u0360\u0362-\u036f]")  # not tie bars, nor the vowel signs of other scripts
_SEMIVOWELS = "йў"  # vowel letters with a breve, which makes consonants of them
_QUOTES = str.maketrans("‘“”", '\'""')


def letters(documents: Sequence[Document], settings: Mapping[str, Any], progress: Progress | None) -> Encoded:
    def symbol(letter: str) -> str:
        letter = letter if settings["keep_case"] else plain(letter.lower())
        return (letter if settings["keep_accents"] else without_accents(letter)).translate(_QUOTES)

    if not settings["keep_case"]:
        documents = ready_to_lower(documents, settings.get("casing", "auto"))
    tracks = _spell(documents, symbol, spaces=settings["spaces"], marks=settings["keep_marks"], progress=progress)
    return Encoded(tracks, {SPACE: "space"} if settings["spaces"] else {})


def consonants_and_vowels(
    documents: Sequence[Document], settings: Mapping[str, Any], progress: Progress | None
) -> Encoded:
    vowels = {letter for letter, _, _ in graphemes(settings["vowels"].lower())}

    def symbol(letter: str) -> str:
        letter = letter.lower()
        if unicodedata.category(letter[0]) == "Lm":  # ʰ, ⁿ and ː only modify their neighbour
            return ""
        return "V" if letter in vowels or (letter not in _SEMIVOWELS and without_accents(letter)[0] in vowels) else "C"

    tracks = _spell(documents, symbol, spaces=settings["spaces"], marks=False, progress=progress)
    counts = label_counts(tracks)
    if counts["C"] > 20 and not counts["V"]:
        raise InputError(
            f"{documents[0].name}: none of its letters is in the list of vowels. Add its vowels to the list."
        )
    return Encoded(tracks, {"C": "consonant", "V": "vowel", **({SPACE: "space"} if settings["spaces"] else {})})


def without_accents(letter: str) -> str:
    return unicodedata.normalize("NFC", _ACCENT.sub("", unicodedata.normalize("NFD", letter))) or letter


def _spell(
    documents: Sequence[Document], symbol: Callable[[str], str], *, spaces: bool, marks: bool, progress: Progress | None
) -> Sequence[Track]:
    def encode(batch: Sequence[Document], progress: Progress | None) -> Encoded:
        return Encoded(_spell_batch(batch, symbol, spaces, marks, progress))

    return in_batches(encode, documents, progress).tracks


def _spell_batch(
    documents: Sequence[Document], symbol: Callable[[str], str], spaces: bool, marks: bool, progress: Progress | None
) -> list[Track]:
    """Without `marks`, whatever is not a letter divides words, but for an apostrophe inside one."""
    tokens = tokenise(documents, progress=stage(progress, 0, 2))
    codes = {SPACE: 0}

    @cache
    def code(letter: str) -> int:
        if not (marks or letter[0].isalpha()):
            return -1 if letter == "'" else 0
        return codes.setdefault(label, len(codes)) if (label := symbol(letter)) else -1

    # Each form starts with a space, which is dropped again where it divides nothing.
    rows, sizes = array("i"), []
    for done, form in enumerate(tokens.forms):
        own = [(found, start, end) for letter, start, end in graphemes(form) if (found := code(letter)) >= 0]
        rows.extend(chain((0, 0, 0), *own))
        sizes.append(len(own) + 1)
        if progress is not None and done % 1000 == 0:
            progress((1 + done / len(tokens.forms)) / 2)
    table = np.array(rows, np.int32).reshape(-1, 3)
    token, row = spread(tokens.form, sizes)
    kept = (table[:, 0] > 0)[row]
    if spaces:
        before, after = np.flatnonzero(kept[:-1] & ~kept[1:]), np.flatnonzero(~kept[:-1] & kept[1:])[1:] + 1
        before = before[: len(after)]
        document = np.repeat(np.arange(len(documents), dtype=np.int32), np.diff(tokens.offsets))
        apart = tokens.start[token[before]] + table[row[before], 2] < tokens.start[token[after]] + table[row[after], 1]
        kept[after[apart & (document[token[before]] == document[token[after]])] - 1] = True
    token, row = token[kept], row[kept]
    symbols, spans = table[row, 0], table[row, 1:]
    spans += tokens.start[token, None]
    gaps = np.flatnonzero(symbols == 0)
    spans[gaps, 0], spans[gaps, 1] = spans[gaps - 1, 1], spans[gaps + 1, 0]
    return tokens.tracks(list(codes), symbols, token, spans)
