"""A stretch of one document, as it was written."""

import re

from vlmc_core.corpus.alphabet import Spelling
from vlmc_core.corpus.corpus import Corpus

_SPACES = re.compile(r"\s+")
_HALF_WORD = 20  # characters


def stretch(corpus: Corpus, first: int, end: int, most: int) -> str:
    """From the symbol at `first` to that before `end`, in about `most` characters at most. Without a text, the symbols.

    >>> stretch(Corpus.from_sequences(["abcdefgh"]), 2, 8, most=3)
    '…cde…'
    """
    index = int(corpus.offsets.searchsorted(first, side="right")) - 1
    text, (opening, closing) = corpus.documents[index].text, corpus.offsets[index : index + 2].tolist()
    end = min(end, closing)
    if corpus.spans is None or not text:
        spelling = Spelling(corpus.alphabet, corpus.symbol_names)
        last = min(end, first + max(most // (4 if spelling.joiner else 1), 1))
        shown = spelling.joiner.join(spelling.sign(corpus.alphabet[code]) for code in corpus.symbols[first:last])
        return "…" * (first > opening) + shown + "…" * (last < closing)
    left = int(corpus.spans[first, 0]) if first > opening else 0
    right = min(int(corpus.spans[end, 0]) if end < closing else len(text), left + most)
    left -= _rest_of_word(text[max(left - _HALF_WORD, 0) : left][::-1])
    right += _rest_of_word(text[right : right + _HALF_WORD]) if text[right - 1 : right].strip() else 0
    return "…" * (left > 0) + _SPACES.sub(" ", text[left:right]).strip() + "…" * bool(text[right:].strip())


def _rest_of_word(text: str) -> int:
    space = _SPACES.search(text)
    return space.start() if space else len(text) * (len(text) < _HALF_WORD)
