"""The words and phrases in which a pattern of symbols occurs."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vlmc_core.corpus.corpus import Corpus
from vlmc_core.passages.findings import Phrase
from vlmc_core.passages.occurrences import mixing_step
from vlmc_core.wording import listing, percents, quoted, shorten

MOST_READ = 20_000
"""Of a pattern's occurrences in one corpus. Past it, shares come from an even sample."""

_LONGEST_PART = 24  # characters; a script without spaces has no word edges to stop at
_REST_OF_WORD = re.compile(rf"(?:[\w\u0300-\u036f]|['’](?=\w)){{0,{_LONGEST_PART}}}")
_NEXT_WORD = re.compile(rf"(?:[\s,]{{1,2}}\w(?:\w|['’](?=\w)){{0,{_LONGEST_PART}}})?")
_LISTED = 3
_LEAST_SHARE = 0.02


class Reach(NamedTuple):
    """The text that an occurrence stands for, from its oldest symbol to its newest, counted back from its position."""

    oldest: int
    newest: int
    whole_words: bool = False  # its symbols are parts of words
    one_more: bool = False  # its symbols spell it out, so only the next word can tell anything


def by_phrase(
    corpus: Corpus, positions: NDArray[np.int64], reach: Reach, most: int = MOST_READ
) -> dict[str, list[int]]:
    """The positions, or `most` of them, under their phrases in small letters. The commonest phrase comes first."""
    if corpus.spans is None or reach.oldest < reach.newest:
        return {}
    if len(positions) > most:
        positions = np.sort(positions[np.arange(most) * mixing_step(len(positions)) % len(positions)])
    documents = (np.searchsorted(corpus.offsets, positions, side="right") - 1).tolist()
    starts, ends = (
        corpus.spans[positions - reach.oldest, 0].tolist(),
        corpus.spans[positions - reach.newest, 1].tolist(),
    )
    found = defaultdict(list)
    for position, document, start, end in zip(positions.tolist(), documents, starts, ends, strict=True):
        if phrase := _phrase(corpus.documents[document].text, start, end, reach).lower():
            found[phrase].append(position)
    return dict(sorted(found.items(), key=lambda item: -len(item[1])))


def as_written(corpus: Corpus, positions: Sequence[int], reach: Reach) -> str:
    """One phrase of `by_phrase`, with the capitals that it always has."""
    assert corpus.spans is not None
    forms = set()
    for position in positions[:: len(positions) // 12 + 1]:
        text = corpus.documents[int(np.searchsorted(corpus.offsets, position, side="right")) - 1].text
        start, end = corpus.spans[position - reach.oldest, 0], corpus.spans[position - reach.newest, 1]
        forms.add(_phrase(text, int(start), int(end), reach))
    return max(forms)  # small letters sort last


def _phrase(text: str, start: int, end: int, reach: Reach) -> str:
    if reach.whole_words:
        backwards = text[max(start - _LONGEST_PART - 1, 0) : start][::-1]
        start -= _length(_REST_OF_WORD, backwards, 0) if text[start : start + 1].isalnum() else 0
        end += _length(_REST_OF_WORD, text, end) if text[end - 1 : end].isalnum() else 0
    if reach.one_more:
        end += _length(_NEXT_WORD, text, end)
    return " ".join(text[start:end].split())


def _length(pattern: re.Pattern[str], text: str, at: int) -> int:
    match = pattern.match(text, at)
    return len(match[0]) if match else 0


def leading(shares: Mapping[str, float]) -> list[str]:
    """The few phrases that are worth naming."""
    ranked = sorted(shares, key=lambda phrase: -shares[phrase])[:_LISTED]
    return [
        phrase for phrase in ranked if shares[phrase] >= min(_LEAST_SHARE, shares[ranked[0]] / 2) and shares[phrase] > 0
    ]


def phrases_sentence(phrases: Sequence[Phrase], whole: str) -> str:
    """
    >>> phrases_sentence([Phrase("thank you", 0.61), Phrase("we must", 0.05)], "the gap")
    'Mostly “thank you” (61% of the gap), then “we must” (5%).'
    """
    if not phrases:
        return ""
    texts = [quoted(shorten(phrase.text, 50)) for phrase in phrases]
    first = phrases[0].share
    if first >= 0.995:
        return f"{texts[0]} alone accounts for {whole}."
    if first < 0.05:
        return f"Spread over many wordings, led by {listing(texts)}: none makes 5% of {whole}."
    shares = [percents(phrase.share)[0] if phrase.share < 0.01 else f"{phrase.share:.0%}" for phrase in phrases]
    others = listing([f"{text} ({share})" for text, share in zip(texts[1:], shares[1:], strict=True)])
    opening = f"{'Mostly' if first > 0.5 else 'Led by'} {texts[0]} ({shares[0]} of {whole})"
    return f"{opening}, then {others}." if others else f"{opening}."
