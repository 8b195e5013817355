"""Checking an encoding by eye: each piece of text above its symbol, and the words whose stress was guessed."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from vlmc_core.corpus.alphabet import Spelling
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document
from vlmc_core.drawing import palette
from vlmc_core.encoding.options import encoder_of
from vlmc_core.encoding.places import without_place
from vlmc_core.encoding.rhythm.lexicon import Lexicon, Word
from vlmc_core.encoding.tokens import count_forms, plain, tokenise
from vlmc_core.escape import for_html
from vlmc_core.wording import shorten

_SPACES = re.compile(r"\s+")
_GAP = '<span title="A gap: no context crosses it" style="border-left:2px dashed #888;margin-right:0.6em"></span>'


class Cell(NamedTuple):
    text: str  # empty for a bare symbol, and · where several symbols share the text before it
    symbol: str  # as it is shown
    guessed: bool = False
    stressed: bool = False
    after_gap: bool = False


class Guesses(NamedTuple):
    words: int
    guessed: int
    share: float
    frequent: list[tuple[str, int, str]]  # a word, its count, and its reading as a correction would give it


def preview(corpus: Corpus, document: int = 0, *, first: int = 0, count: int = 150) -> list[list[Cell]]:
    """`count` symbols of a document from its `first`, word by word."""
    start, end = corpus.offsets[document : document + 2].tolist()
    chosen = slice(min(start + max(first, 0), end), min(start + max(first, 0) + count, end))
    symbols = [corpus.alphabet[code] for code in corpus.symbols[chosen]]
    sign = Spelling(corpus.alphabet, corpus.symbol_names).sign
    text = corpus.documents[document].text
    places = np.arange(chosen.start, chosen.stop)
    gaps = (np.isin(places, corpus.run_offsets) & (places > start)).tolist()
    if corpus.spans is None or not text or not symbols:
        return [[Cell("", sign(symbol), after_gap=gap)] for symbol, gap in zip(symbols, gaps, strict=True)]
    spans = corpus.spans[chosen].tolist()
    by_rhythm = encoder_of(corpus.encoder).stress
    guessed = _guessed_places(corpus, text, spans[0][0], spans[-1][1]) if by_rhythm else set()
    words: list[list[Cell]] = []
    for symbol, gap, (before, (left, right)) in zip(symbols, gaps, pairwise([[-1, -1], *spans]), strict=True):
        piece = "·" if before == [left, right] else text[left:right]
        if corpus.encoder.get("join_vowels"):
            piece = _SPACES.sub("‿", piece)
        between = text[before[1] : left]
        if not words or between not in ("", "-", "'", "’") or _SPACES.search(words[-1][-1].text + piece):
            words.append([])
        stressed = by_rhythm and not corpus.encoder.get("classes") and without_place(symbol) in ("1", "3")
        words[-1].append(Cell(between + piece if words[-1] else piece, sign(symbol), left in guessed, stressed, gap))
    return words


def preview_html(words: Sequence[Sequence[Cell]]) -> str:
    """Stressed syllables are bold, guessed words have a dotted line under them, and a gap is a dashed bar."""
    with_text = any(cell.text for word in words for cell in word)
    shown = "".join(
        f'<span style="display:flex;flex-wrap:wrap;gap:2px">{"".join(_html(cell, with_text) for cell in word)}</span>'
        for word in words
    )
    return (
        f'<div class="vlmc-preview" style="display:flex;flex-wrap:wrap;gap:0.6em 0.7em;line-height:1.35">{shown}</div>'
    )


def guessed_words(corpus: Corpus, *, limit: int = 30) -> Guesses | None:
    """None unless the corpus is encoded by rhythm."""
    if not encoder_of(corpus.encoder).stress:
        return None
    lexicon = Lexicon(corpus.encoder)
    counts = count_forms(corpus.documents, lexicon.pattern)
    total, readings = 0, {}
    guessed: Counter[str] = Counter()
    for (form, count), words in zip(counts.items(), lexicon.read(list(counts)), strict=True):
        total += count * bool(words)
        if any(word.guessed for word in words):
            guessed[key := plain(form).lower()] += count
            readings[key] = (form, words)
    frequent = [(key, count, written_reading(*readings[key])) for key, count in guessed.most_common(limit)]
    return Guesses(total, guessed.total(), guessed.total() / max(total, 1), frequent)


def written_forms(corpus: Corpus) -> list[str]:
    """The distinct tokens of its text, which a correction may name."""
    return list(count_forms(corpus.documents))


def written_reading(form: str, words: Sequence[Word]) -> str:
    """In the notation of corrections: by syllables where the spelling shows them, and else by digits."""

    def written(word: Word) -> str:
        stressed = [index == word.stress and not word.weak for index in range(len(word.syllables))]
        syllables = [plain(form[start:end]).lower() for start, end in word.syllables]
        shown = len(set(word.syllables)) == len(syllables) and all(s.isalpha() and s.islower() for s in syllables)
        if word.weak or not shown:
            return "".join("01"[flag] for flag in stressed)
        return "-".join(text.upper() if flag else text for text, flag in zip(syllables, stressed, strict=True))

    return " ".join(map(written, words))


def _guessed_places(corpus: Corpus, text: str, start: int, end: int) -> set[int]:
    """Where the syllables of guessed words start, from a little before `start` to a little after `end`."""
    origin, lexicon = max(start - 200, 0), Lexicon(corpus.encoder)
    tokens = tokenise([Document("", text=text[origin : end + 200])], lexicon.pattern)
    readings = list(lexicon.read(tokens.forms))
    return {
        origin + at + left
        for form, at in zip(tokens.form.tolist(), tokens.start.tolist(), strict=True)
        for word in readings[form]
        if word.guessed
        for left, _ in word.syllables
    }


def _html(cell: Cell, with_text: bool) -> str:
    text_style = "font-weight:700;" * cell.stressed
    if cell.guessed:
        text_style += f"text-decoration:underline dotted {palette.SPECIFIC} 2px;text-underline-offset:3px"
    title = ' title="Guessed"' * cell.guessed
    text = for_html(shorten(cell.text, 60)) if cell.text.strip() else "&nbsp;" * with_text
    shade = palette.tint(palette.ACCENT, 0.42 if cell.stressed else 0.15)
    return _GAP * cell.after_gap + (
        '<span style="display:flex;flex-direction:column;text-align:center;min-width:1.1em">'
        f'<span style="{text_style}"{title}>{text}</span>'
        f'<span style="font-size:0.82em;padding:0 3px;border-radius:3px;background:{shade}">'
        f"{for_html(shorten(cell.symbol, 40))}</span></span>"
    )
