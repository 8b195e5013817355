"""The rhythm code. A prosodic word is a stressed word with the function words before it."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from vlmc_core.arrays import offsets_of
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


def rhythm(documents: Sequence[Document], settings: Mapping[str, Any], progress: Progress | None) -> Encoded:
    lexicon = Lexicon(settings)
    tokens = tokenise(documents, lexicon.pattern, stage(progress, 0, 3))
    readings = lexicon.read(tokens.forms, stage(progress, 1, 3))
    divided = np.array([SENTENCES in document.tracks for document in documents])
    ends = sentence_ends(tokens, lexicon, line_ends=settings["line_ends"], divided=divided)

    # In the table each form's words are followed by a sentence end, which only the tokens that end one take.
    table = [word for form, words in zip(tokens.forms, readings, strict=True) for word in (*words, _end_of(form))]
    token, word = spread(tokens.form, [len(words) + 1 for words in readings], ends.astype(np.int8) - 1)
    stress, weak, leans_back, guessed = np.array([row[1:] for row in table], np.int16).reshape(-1, 4).T
    is_end = (stress < 0)[word]
    kept = ~(is_end & _before(is_end, True))
    token, word, is_end = token[kept], word[kept], is_end[kept]

    # A function word that ends a sentence takes a stress, unless it can lean on a stressed word just before it.
    unstressed = (weak > 0)[word]
    stranded = unstressed & np.roll(is_end, -1)
    leaning = stranded & (leans_back > 0)[word] & ~_before(unstressed | is_end, True)
    unstressed &= ~stranded | leaning
    opens = ~_before(unstressed, False) & ~leaning

    sizes = np.array([len(row.syllables) for row in table], np.int64)
    owner, syllable = spread(word, sizes)
    first = offsets_of(sizes[word])[:-1]
    codes = np.zeros(len(owner), np.uint8)
    codes[first] = np.where(is_end, _END, _FIRST * opens)
    codes[(first + stress[word])[~unstressed & ~is_end]] += _STRESSED
    places = np.array([at for row in table for span in row.syllables for at in span], np.int32).reshape(-1, 2)
    token = token[owner]
    spans = places.take(syllable, axis=0) + tokens.start[token, None]

    warnings = []
    share = guessed[word[~is_end]].mean() if len(word) else 0
    if share > _MANY_GUESSES and settings["language"] in ("pt", "es", "en"):
        warnings.append(
            f"The stress of {share:.0%} of the words was guessed. Check the language, or correct the words."
        )
    return Encoded(tokens.tracks(list(SYMBOL_NAMES), codes, token, spans), SYMBOL_NAMES, warnings)


def _end_of(form: str) -> Word:
    """It lies on the token's closing mark. Without one it has no width."""
    size = len(form)
    return Word([(size - (form[-1] == ".") if form[0].isalnum() else 0, size)], stress=-1)


def _before(flags: np.ndarray, at_start: bool) -> np.ndarray:
    return np.append(at_start, flags[:-1])[: len(flags)]
