"""The rhythm encoder: where sentences end, which vowels join across words, and each syllable's symbol.

A prosodic word is a stressed word with the function words before it.
"""

import re
from array import array
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import regex

from vlmc_core.arrays import Flags, Integers, offsets_of
from vlmc_core.corpus.document import Document
from vlmc_core.encoding.encoded import Encoded, in_batches
from vlmc_core.encoding.rhythm.corrections import correction_notices
from vlmc_core.encoding.rhythm.lexicon import Lexicon, Word
from vlmc_core.encoding.segmenting import divide_words
from vlmc_core.encoding.tiers import SENTENCES
from vlmc_core.encoding.tokens import Tokens, plain, spread
from vlmc_core.notices import Notice
from vlmc_core.replication import Progress, stage

# Where sentences end.

_NONE, _STOP, _SOFT, _ABBREVIATION = range(4)
_OTHER, _LOWER, _OPENER = range(3)
_SOFT_MARKS = ".…?!？！؟‼‽⁇⁈⁉﹖﹗፧\u037e"
_TERMINAL = regex.compile(r"(?!၊)[\p{Sentence_Terminal}។៕།༎]")  # the Burmese ၊ is a comma
# What keyboards give for the Greek question mark, the Armenian full stop and the danda.
_STAND_INS = {
    "el": ";",
    "grc": ";",
    "hy": ":",
    "hyw": ":",
    **dict.fromkeys(["hi", "mr", "ne", "bn", "as", "pa", "or"], "|"),
}


def sentence_ends(tokens: Tokens, lexicon: Lexicon, *, line_ends: bool, divided: Flags) -> Flags:
    """Whether a sentence ends after each token.

    A full stop ends one, unless it is glued to a word in lower case, as in file.txt. So do ?, ! and an ellipsis, unless
    the sentence goes on in lower case after an ellipsis, a quotation mark or a dash. An abbreviation ends one only
    before a capitalised function word, and a title never. A blank line and a document's end always do, and nothing
    else does in the documents that come `divided` into sentences.
    """
    kind = tokens.each((_kind(form, lexicon) for form in tokens.forms), np.uint8)
    kind[np.repeat(divided, np.diff(tokens.offsets))] = _NONE
    ends = np.append(tokens.line_breaks[1:] >= (1 if line_ends else 2), True)[: len(kind)]
    marks, words = np.flatnonzero(kind), np.flatnonzero(tokens.is_word)
    if not len(words):
        return ends
    following = words[np.minimum(np.searchsorted(words, marks, side="right"), len(words) - 1)]
    case = tokens.each((_case(form, lexicon) for form in tokens.forms), np.uint8)[following]
    case[following <= marks] = _OTHER
    glued = tokens.start[following] == tokens.end[marks]
    trails_off = tokens.each((form[0] in ".…" for form in tokens.forms), np.bool_)[marks]
    ends[marks] |= np.select(
        [kind[marks] == _STOP, kind[marks] == _SOFT],
        [~(glued & (case == _LOWER)), (case != _LOWER) | ((following == marks + 1) & ~trails_off)],
        case == _OPENER,
    )
    return ends


def _kind(form: str, lexicon: Lexicon) -> int:
    if form[0].isalnum():
        return _ABBREVIATION if form[-1] == "." and plain(form).lower() not in lexicon.language.titles else _NONE
    if form != "." and form[0] in _SOFT_MARKS:
        return _SOFT
    return _STOP if _TERMINAL.match(form) or form == _STAND_INS.get(lexicon.language.code) else _NONE


def _case(form: str, lexicon: Lexicon) -> int:
    if form[0].islower():
        return _LOWER
    return _OPENER if lexicon.lower(plain(form)) in lexicon.function_words else _OTHER


# Vowels that meet across words and are said as one syllable (synalepha), in Spanish and Portuguese.

STRESSED, FIRST = 1, 2  # the two bits of a syllable's symbol

_V = "aeiouáàâãéêíóôõúïü"
# An i or u before a vowel is a consonant at a word's start (hierba, hueso), and after one at its end (rey, meu).
_OPENS = {
    "es": re.compile(rf"(?!h?[iu][aeoáéó])h?[{_V}]|y$"),
    "pt": re.compile(rf"h?[{_V}]"),
}
_CLOSES = {
    "es": re.compile(rf"(?:[{_V}]h?|^y)$(?<![aeoáéó][iu])"),
    "pt": re.compile(rf"[{_V}]$(?<![aeoáéóêô][iu])(?<![^qg][iu][iu])(?<!ã)(?<![ãõ][eo])"),
}
_CONJUNCTIONS = {"es": ("y", "e", "o", "u"), "pt": ("e",)}


def vowel_edges(syllables: Sequence[str], language: str) -> Flags:
    """(n, 3): whether each can join the word before it, or the word after it, and whether it spells a conjunction."""
    opens, closes, conjunctions = _OPENS[language], _CLOSES[language], _CONJUNCTIONS[language]
    edges = [(bool(opens.match(text)), bool(closes.search(text)), text in conjunctions) for text in syllables]
    return np.array(edges, np.bool_).reshape(-1, 3)


def joins(edges: Flags, starts_word: Flags) -> Flags:
    """Whether each syllable is said with the one before it. The number of syllables in the line plays no part.

    A conjunction between vowels joins only the second, as it becomes a glide.
    """
    opens, closes, conjunction = edges.T
    joined = starts_word & opens
    joined[1:] &= closes[:-1]
    joined[:1] = False
    joined[:-1] &= ~(conjunction[:-1] & joined[1:])
    return joined


def merged(codes: Integers, joined: Flags) -> Integers:
    """A symbol for each run of joined syllables, such that each prosodic word still has one stress.

    A joined syllable belongs to the first word that stresses it, and else to the later word.

    >>> merged(np.array([2, 1, 2, 0, 1, 0, 2, 1]), np.array([0, 0, 1, 0, 0, 0, 1, 0], bool)).tolist()
    [2, 1, 2, 1, 2, 1]
    """
    heads, group = np.flatnonzero(~joined), np.cumsum(~joined) - 1
    stresses = np.cumsum(codes & STRESSED, dtype=np.int64)
    before = stresses - (codes & STRESSED)
    late = (codes & FIRST > 0) & (before > before[heads][group])  # it opens a word, after a stress in its own run
    result = np.bitwise_or.reduceat(np.where(late, codes & STRESSED, codes), heads)
    last = np.append(heads[1:], len(codes)) - 1
    result[group[late & (before == stresses[last][group])] + 1] |= FIRST
    return result


# Each syllable's symbol.

SYMBOL_NAMES = {
    "0": "unstressed",
    "1": "stressed",
    "2": "unstressed, first",
    "3": "stressed, first",
    "4": "sentence end",
}
_END = 4
_MANY_GUESSES = 0.1
_MAX_READINGS = 300_000

_Reading = tuple[bytes, bytes]
"""One form's part of a table's `rows` and `syllables`."""


class _Table(NamedTuple):
    """Each form's words, and then a sentence end, which only the tokens that end a sentence take."""

    rows: Integers  # (n, 5) the number of syllables, then the other fields of a Word; an end's stress is -1
    rows_by_form: list[int]
    syllables: Integers  # (n_syllables, 2) places in the form, row after row


@dataclass
class _Seen:
    """What is carried from batch to batch."""

    forms: set[str] = field(default_factory=set)
    words: int = 0
    guessed: int = 0
    readings: dict[str, _Reading] = field(default_factory=dict)  # so that a later batch need not look them up again


def rhythm(documents: Sequence[Document], settings: Mapping[str, Any], progress: Progress | None) -> Encoded:
    seen = _Seen()
    encoded = in_batches(partial(_encode, Lexicon(settings), settings, seen), documents, progress)
    notices = [*encoded.notices, *correction_notices(settings["corrections"], seen.forms)]
    if (share := seen.guessed / max(seen.words, 1)) > _MANY_GUESSES:
        text = f"The stress of {share:.0%} of the words was guessed. Check the language, or correct the words."
        notices.append(Notice("guessed_stress", text))
    return encoded._replace(notices=notices)


def _encode(
    lexicon: Lexicon, settings: Mapping[str, Any], seen: _Seen, documents: Sequence[Document], progress: Progress | None
) -> Encoded:
    tokens, notices, found = divide_words(documents, lexicon.pattern, stage(progress, 0, 3))
    if len(seen.readings) > _MAX_READINGS:
        seen.readings.clear()
    new = [form for form in tokens.forms if form not in seen.readings]
    seen.readings.update(zip(new, map(_reading, new, lexicon.read(new, stage(progress, 1, 3))), strict=True))
    table = _tabulate([seen.readings[form] for form in tokens.forms])
    divided = np.array([SENTENCES in document.tracks for document in documents])
    joining = settings.get("join_vowels", False)
    if joining and settings["line_ends"]:
        divided[:] = True  # in verse, vowels join across a full stop
    ends = sentence_ends(tokens, lexicon, line_ends=settings["line_ends"], divided=divided)

    token, word = spread(tokens.form, table.rows_by_form, ends.astype(np.int8) - 1)
    sizes, stress, weak, leans_back, guessed = table.rows.T
    is_end = (stress < 0)[word]
    kept = ~(is_end & _before(is_end, True))
    token, word, is_end = token[kept], word[kept], is_end[kept]

    # A function word that ends a sentence takes a stress, unless it can lean on a stressed word just before it.
    unstressed = (weak > 0)[word]
    stranded = unstressed & np.roll(is_end, -1)
    leaning = stranded & (leans_back > 0)[word] & ~_before(unstressed | is_end, True)
    unstressed &= ~stranded | leaning
    opens = ~_before(unstressed, False) & ~leaning

    owner, syllable = spread(word, sizes)
    first = offsets_of(sizes[word])[:-1]
    codes: Integers = np.zeros(len(owner), np.uint8)
    codes[first] = np.where(is_end, _END, FIRST * opens)
    codes[(first + stress[word])[~unstressed & ~is_end]] += STRESSED
    token = token[owner]
    spans = table.syllables.take(syllable, axis=0) + tokens.start[token, None]
    if joining and len(codes):
        starts_word = np.diff(owner, prepend=-1) > 0
        if settings.get("place_in_line"):
            starts_word &= np.diff(np.cumsum(tokens.line_breaks, dtype=np.int64)[token], prepend=0) == 0
        edges = vowel_edges(_spellings(tokens.forms, table), settings["language"])[syllable]
        joined = joins(edges & (codes != _END)[:, None], starts_word)
        spans = np.column_stack([spans[~joined, 0], spans[~np.roll(joined, -1), 1]])
        codes, token = merged(codes, joined), token[~joined]

    seen.forms.update(tokens.forms)
    seen.words += int((~is_end).sum())
    seen.guessed += int((guessed > 0)[word[~is_end]].sum())
    return Encoded(tokens.tracks(list(SYMBOL_NAMES), codes, token, spans), SYMBOL_NAMES, notices, found)


def _reading(form: str, words: Sequence[Word]) -> _Reading:
    rows: list[int] = []
    syllables: list[int] = []
    for spans, *about in words:
        rows += len(spans), *about
        syllables += chain.from_iterable(spans)
    # A sentence's end lies on the token's closing mark. Without one it has no width.
    rows += 1, -1, False, False, False
    syllables += len(form) - (form[-1] == ".") if form[0].isalnum() or words else 0, len(form)
    return array("i", rows).tobytes(), array("i", syllables).tobytes()


def _tabulate(readings: Sequence[_Reading]) -> _Table:
    rows, syllables = (np.frombuffer(b"".join(own[part] for own in readings), np.int32) for part in (0, 1))
    rows_by_form = [len(own) // (5 * rows.itemsize) for own, _ in readings]
    return _Table(rows.reshape(-1, 5), rows_by_form, syllables.reshape(-1, 2))


def _spellings(forms: Sequence[str], table: _Table) -> list[str]:
    """Of each of the table's syllables."""
    form = np.repeat(np.repeat(np.arange(len(forms)), table.rows_by_form), table.rows[:, 0]).tolist()
    places = table.syllables.tolist()
    return [plain(forms[index][start:end]).lower() for index, (start, end) in zip(form, places, strict=True)]


def _before(flags: np.ndarray, at_start: bool) -> np.ndarray:
    return np.append(at_start, flags[:-1])[: len(flags)]
