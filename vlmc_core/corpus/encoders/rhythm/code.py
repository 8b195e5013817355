"""The rhythm code. A prosodic word is a stressed word with the function words before it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Integers, offsets_of
from vlmc_core.corpus.document import Document
from vlmc_core.corpus.encoders.batching import in_batches
from vlmc_core.corpus.encoders.encoded import Encoded
from vlmc_core.corpus.encoders.rhythm.corrections import correction_warnings
from vlmc_core.corpus.encoders.rhythm.joining import FIRST, STRESSED, joins, merged, vowel_edges
from vlmc_core.corpus.encoders.rhythm.lexicon import Lexicon, Word
from vlmc_core.corpus.encoders.rhythm.sentences import sentence_ends
from vlmc_core.corpus.encoders.segmenting import divide_words
from vlmc_core.corpus.encoders.tiers import SENTENCES
from vlmc_core.corpus.encoders.tokens import plain, spread
from vlmc_core.replication import Progress, stage

SYMBOL_NAMES = {
    "0": "unstressed",
    "1": "stressed",
    "2": "unstressed, first",
    "3": "stressed, first",
    "4": "sentence end",
}
_END = 4
_MANY_GUESSES = 0.1


class _Table(NamedTuple):
    """Each form's words, and then a sentence end, which only the tokens that end a sentence take."""

    rows: Integers  # (n, 5) the number of syllables, then the other fields of a Word; an end's stress is -1
    rows_by_form: list[int]
    syllables: Integers  # (n_syllables, 2) places in the form, row after row


@dataclass
class _Seen:
    """What the warnings need of all the batches."""

    forms: set[str] = field(default_factory=set)
    words: int = 0
    guessed: int = 0


def rhythm(documents: Sequence[Document], settings: Mapping[str, Any], progress: Progress | None) -> Encoded:
    seen = _Seen()
    encoded = in_batches(partial(_encode, Lexicon(settings), settings, seen), documents, progress)
    warnings = [*encoded.warnings, *correction_warnings(settings["corrections"], seen.forms)]
    if (share := seen.guessed / max(seen.words, 1)) > _MANY_GUESSES:
        warnings.append(
            f"The stress of {share:.0%} of the words was guessed. Check the language, or correct the words."
        )
    return encoded._replace(warnings=warnings)


def _encode(
    lexicon: Lexicon, settings: Mapping[str, Any], seen: _Seen, documents: Sequence[Document], progress: Progress | None
) -> Encoded:
    tokens, warnings, found = divide_words(documents, lexicon.pattern, stage(progress, 0, 3))
    table = _tabulate(tokens.forms, lexicon.read(tokens.forms, stage(progress, 1, 3)))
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
    return Encoded(tokens.tracks(list(SYMBOL_NAMES), codes, token, spans), SYMBOL_NAMES, warnings, found)


def _tabulate(forms: Sequence[str], readings: Iterable[list[Word]]) -> _Table:
    rows: list[int] = []
    syllables: list[int] = []
    rows_by_form = []
    for form, words in zip(forms, readings, strict=True):
        for spans, *about in words:
            rows += len(spans), *about
            syllables += chain.from_iterable(spans)
        # A sentence's end lies on the token's closing mark. Without one it has no width.
        rows += 1, -1, False, False, False
        syllables += len(form) - (form[-1] == ".") if form[0].isalnum() or words else 0, len(form)
        rows_by_form.append(len(words) + 1)
    return _Table(np.array(rows, np.int32).reshape(-1, 5), rows_by_form, np.array(syllables, np.int32).reshape(-1, 2))


def _spellings(forms: Sequence[str], table: _Table) -> list[str]:
    """Of each of the table's syllables."""
    form = np.repeat(np.repeat(np.arange(len(forms)), table.rows_by_form), table.rows[:, 0]).tolist()
    places = table.syllables.tolist()
    return [plain(forms[index][start:end]).lower() for index, (start, end) in zip(form, places, strict=True)]


def _before(flags: np.ndarray, at_start: bool) -> np.ndarray:
    return np.append(at_start, flags[:-1])[: len(flags)]
