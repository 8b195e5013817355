"""The rhythm code. A prosodic word is a stressed word with the function words before it."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Integers, offsets_of
from vlmc_core.corpus.document import Document
from vlmc_core.corpus.encoders.encoded import Encoded
from vlmc_core.corpus.encoders.rhythm.lexicon import Lexicon, Word
from vlmc_core.corpus.encoders.rhythm.sentences import sentence_ends
from vlmc_core.corpus.encoders.tiers import SENTENCES
from vlmc_core.corpus.encoders.tokens import spread, tokenise
from vlmc_core.replication import Progress, stage

SYMBOL_NAMES = {
    "0": "unstressed",
    "1": "stressed",
    "2": "unstressed, first",
    "3": "stressed, first",
    "4": "sentence end",
}
_STRESSED, _FIRST, _END = 1, 2, 4
_MANY_GUESSES = 0.1


class _Table(NamedTuple):
    """Each form's words, and then a sentence end, which only the tokens that end a sentence take."""

    rows: Integers  # (n, 5) the number of syllables, then the other fields of a Word; an end's stress is -1
    rows_by_form: list[int]
    syllables: Integers  # (n_syllables, 2) places in the form, row after row


def rhythm(documents: Sequence[Document], settings: Mapping[str, Any], progress: Progress | None) -> Encoded:
    lexicon = Lexicon(settings)
    tokens = tokenise(documents, lexicon.pattern, stage(progress, 0, 3))
    table = _tabulate(tokens.forms, lexicon.read(tokens.forms, stage(progress, 1, 3)))
    divided = np.array([SENTENCES in document.tracks for document in documents])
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
    codes = np.zeros(len(owner), np.uint8)
    codes[first] = np.where(is_end, _END, _FIRST * opens)
    codes[(first + stress[word])[~unstressed & ~is_end]] += _STRESSED
    token = token[owner]
    spans = table.syllables.take(syllable, axis=0) + tokens.start[token, None]

    warnings = []
    share = (guessed > 0)[word[~is_end]].mean() if len(word) else 0
    if share > _MANY_GUESSES:
        warnings.append(
            f"The stress of {share:.0%} of the words was guessed. Check the language, or correct the words."
        )
    return Encoded(tokens.tracks(list(SYMBOL_NAMES), codes, token, spans), SYMBOL_NAMES, warnings)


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


def _before(flags: np.ndarray, at_start: bool) -> np.ndarray:
    return np.append(at_start, flags[:-1])[: len(flags)]
