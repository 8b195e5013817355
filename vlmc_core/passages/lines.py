"""One line of a concordance: the text around a symbol, cut where its context lies."""

import re
from typing import Literal, NamedTuple

import numpy as np

from vlmc_core.corpus.alphabet import Spelling
from vlmc_core.corpus.corpus import Corpus

_SPACES = re.compile(r"\s+")


class Piece(NamedTuple):
    text: str
    role: Literal["context", "next", "between"]
    symbols: tuple[str, ...] = ()  # several, where they share one stretch of text, as the syllables of 1984 do


class Passage(NamedTuple):
    document: str
    position: int  # of the next symbol in its document, from 1
    context: tuple[str, ...]
    next: str
    before: str
    pieces: tuple[Piece, ...]
    after: str

    @property
    def marked(self) -> str:
        """The matching text, with the next symbol's part in square brackets."""
        return "".join(f"[{piece.text}]" if piece.role == "next" else piece.text for piece in self.pieces)


def passage(corpus: Corpus, spelling: Spelling, position: int, length: int, width: int) -> Passage:
    """Around the symbol at `position` and the `length` before it, with about `width` characters on each side."""
    index = int(np.searchsorted(corpus.offsets, position, side="right")) - 1
    document, first = corpus.documents[index], position - length
    symbols = [corpus.alphabet[code] for code in corpus.symbols[first : position + 1].tolist()]
    if corpus.spans is None or not document.text_length:
        before, pieces, after = _among_symbols(corpus, spelling, symbols, first, width)
    else:
        before, pieces, after = _in_text(document.text, corpus.spans[first : position + 1].tolist(), symbols, width)
    place = position - int(corpus.offsets[index]) + 1
    return Passage(document.name, place, tuple(symbols[:-1]), symbols[-1], before, tuple(pieces), after)


def _in_text(text: str, spans: list[list[int]], symbols: list[str], width: int) -> tuple[str, list[Piece], str]:
    pieces: list[Piece] = []
    left = cursor = spans[0][0]
    for number, (symbol, (start, end)) in enumerate(zip(symbols, spans, strict=True), 1):
        role: Literal["context", "next"] = "next" if number == len(symbols) else "context"
        if pieces and start < end <= cursor:
            pieces[-1] = Piece(pieces[-1].text, role, (*pieces[-1].symbols, symbol))
            continue
        if start > cursor:
            pieces.append(Piece(_one_line(text[cursor:start]), "between"))
        pieces.append(Piece(_one_line(text[max(start, cursor) : end]) or "¶", role, (symbol,)))
        cursor = max(cursor, end)
    before, after = text[max(left - width, 0) : left], text[cursor : cursor + width]
    # Half a word at either edge is left out.
    before = before if left <= width else re.sub(r"^\S{0,20}\s", "", before)
    after = after if cursor + width >= len(text) else re.sub(r"\s\S{0,20}$", "", after)
    return _one_line(before), pieces, _one_line(after)


def _among_symbols(
    corpus: Corpus, spelling: Spelling, symbols: list[str], first: int, width: int
) -> tuple[str, list[Piece], str]:
    joiner = spelling.joiner
    run = int(np.searchsorted(corpus.run_offsets, first, side="right"))
    start, end = corpus.run_offsets[run - 1 : run + 1].tolist()
    reach, last = width // 4 if joiner else width, first + len(symbols)

    def shown(part: slice) -> list[str]:
        return [spelling.sign(corpus.alphabet[code]) for code in corpus.symbols[part].tolist()]

    pieces = []
    for symbol in symbols[:-1]:
        pieces += [Piece(spelling.sign(symbol), "context", (symbol,)), Piece(joiner, "between")]
    pieces.append(Piece(spelling.sign(symbols[-1]), "next", (symbols[-1],)))
    before, after = shown(slice(max(first - reach, start), first)), shown(slice(last, min(last + reach, end)))
    return joiner.join([*before, ""]), pieces, joiner.join(["", *after])


def _one_line(text: str) -> str:
    return _SPACES.sub(" ", text)


# A stretch of one document, as it was written.

_HALF_WORD = 20  # characters


def stretch(corpus: Corpus, first: int, end: int, limit: int) -> str:
    """From the symbol at `first` to that before `end`, in at most about `limit` characters. Without text, the symbols.

    >>> stretch(Corpus.from_sequences(["abcdefgh"]), 2, 8, limit=3)
    '…cde…'
    """
    index = int(corpus.offsets.searchsorted(first, side="right")) - 1
    text, (opening, closing) = corpus.documents[index].text, corpus.offsets[index : index + 2].tolist()
    end = min(end, closing)
    if corpus.spans is None or not text:
        spelling = Spelling(corpus.alphabet, corpus.symbol_names)
        last = min(end, first + max(limit // (4 if spelling.joiner else 1), 1))
        shown = spelling.joiner.join(spelling.sign(corpus.alphabet[code]) for code in corpus.symbols[first:last])
        return "…" * (first > opening) + shown + "…" * (last < closing)
    left = int(corpus.spans[first, 0]) if first > opening else 0
    right = min(int(corpus.spans[end, 0]) if end < closing else len(text), left + limit)
    left -= _rest_of_word(text[max(left - _HALF_WORD, 0) : left][::-1])
    right += _rest_of_word(text[right : right + _HALF_WORD]) if text[right - 1 : right].strip() else 0
    return "…" * (left > 0) + _SPACES.sub(" ", text[left:right]).strip() + "…" * bool(text[right:].strip())


def _rest_of_word(text: str) -> int:
    space = _SPACES.search(text)
    return space.start() if space else len(text) * (len(text) < _HALF_WORD)
