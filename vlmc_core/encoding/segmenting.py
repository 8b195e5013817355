"""Words in scripts that put no spaces between them: Chinese, Japanese, Thai, Lao, Khmer and Burmese."""

import re
from collections.abc import Sequence
from dataclasses import replace
from importlib.util import find_spec
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np
import regex

from vlmc_core.corpus.document import Document
from vlmc_core.encoding.options import FOUND_SEGMENTER
from vlmc_core.encoding.tokens import WORDS_AND_MARKS, Tokens, check_size, tokenise
from vlmc_core.errors import InputError
from vlmc_core.notices import Notice
from vlmc_core.replication import Progress, stage

_IDEOGRAPHIC = r"\p{Han}\p{Hiragana}\p{Katakana}ーｰﾞﾟ"
_LETTER = rf"[[{_IDEOGRAPHIC}\p{{Thai}}\p{{Lao}}\p{{Khmer}}\p{{Myanmar}}]&&[\p{{L}}\p{{M}}\p{{Nl}}]]"
_RUN = regex.compile(rf"(?V1){_LETTER}+")
_BEYOND_EUROPE = re.compile("[\u0e00-\u1dff\u2e80-\U0010ffff]")  # a much quicker search
_SPACED = regex.compile(rf"(?V1){_LETTER}[ \t\u3000\u200b]+{_LETTER}")
_IS_IDEOGRAPHIC = regex.compile(f"[{_IDEOGRAPHIC}]")
_WORD_SIZES = {True: 3, False: 7}  # mean characters between spaces, above which they divide phrases and not words
_MUCH = 0.1  # of the characters
_REMEDY = 'Install the segmenter with: pip install ".[segmenter]" in the project. Or put spaces between the words.'


class Divided(NamedTuple):
    tokens: Tokens
    notices: list[Notice]
    found: dict[str, str]


def has_segmenter() -> bool:
    return find_spec("icu4py") is not None


def divide_words(
    documents: Sequence[Document], pattern: Any = WORDS_AND_MARKS, progress: Progress | None = None
) -> Divided:
    """`tokenise`, with unspaced text cut where the file's own tokens end, or else where ICU's dictionaries say."""
    check_size(documents)
    runs = {index: own for index, document in enumerate(documents) if (own := _unspaced_runs(document.text))}
    if not runs:
        return Divided(tokenise(documents, pattern, progress), [], {})
    cuts = {index: made for index in runs if (made := _own_cuts(documents[index], runs[index])) is not None}
    left = [index for index in runs if index not in cuts]
    notices, found = [], {}
    if left and has_segmenter():
        from icu4py import icu_version

        found[FOUND_SEGMENTER] = f"ICU {icu_version}"
        for done, index in enumerate(left):
            cuts[index] = _dictionary_cuts(documents[index].text, runs[index])
            if progress is not None:
                progress((done + 1) / len(left) / 2)
    elif left:
        sizes = {index: sum(end - start for start, end in runs[index]) for index in left}
        worst = max(left, key=lambda index: sizes[index] / len(documents[index].text))
        cause = "in a script without spaces between words, so whole clauses"
        if sizes[worst] > _MUCH * len(documents[worst].text):
            raise InputError(
                f"{documents[worst].name} is written {cause} would count as words. {_REMEDY} Letters need neither."
            )
        text = f"A little of {documents[worst].name} is {cause} count as words. {_REMEDY}"
        notices.append(Notice("unspaced_script", text))
    return Divided(_cut_tokens(documents, cuts, pattern, stage(progress, 1, 2)), notices, found)


def _unspaced_runs(text: str) -> list[tuple[int, int]]:
    """None in a text that someone has already divided with spaces."""
    runs = [] if text.isascii() or not _BEYOND_EUROPE.search(text) else [match.span() for match in _RUN.finditer(text)]
    if not runs:
        return []
    size = sum(end - start for start, end in runs) / len(runs)
    ideographic = 2 * sum(bool(_IS_IDEOGRAPHIC.match(text, start)) for start, _ in runs) > len(runs)
    return [] if size == 1 or (size <= _WORD_SIZES[ideographic] and _SPACED.search(text)) else runs


def _own_cuts(document: Document, runs: Sequence[tuple[int, int]]) -> list[int] | None:
    track = document.tracks.get("form")
    if track is None or track.spans is None:
        return None
    edges = set(np.ravel(track.spans).tolist())
    return [place for start, end in runs for place in range(start, end + 1) if place in edges]


def _dictionary_cuts(text: str, runs: Sequence[tuple[int, int]]) -> list[int]:
    from icu4py.breakers import WordBreaker

    # One call for all the runs. ICU's own offsets count UTF-16 units, so the words' lengths are added up instead.
    ends = np.array(list(accumulate(map(len, WordBreaker("\n".join(text[a:b] for a, b in runs), "und")), initial=0)))
    firsts = np.array(list(accumulate((end - start + 1 for start, end in runs[:-1]), initial=0)))
    run = np.searchsorted(firsts, ends, side="right") - 1
    return (ends - firsts[run] + np.array(runs)[run, 0]).tolist()


def _cut_tokens(
    documents: Sequence[Document], cuts: dict[int, list[int]], pattern: Any, progress: Progress | None
) -> Tokens:
    """The tokens of the texts with a space at each cut, and their places in the texts as they are."""
    spaced = list(documents)
    for index, own in cuts.items():
        text = documents[index].text
        spaced[index] = Document("", text=" ".join(text[a:b] for a, b in pairwise([0, *own, len(text)])))
    tokens = tokenise(spaced, pattern, progress)
    start = tokens.start.copy()
    for index, own in cuts.items():
        part = start[tokens.offsets[index] : tokens.offsets[index + 1]]
        part -= np.searchsorted(np.array(own) + np.arange(len(own)), part).astype(part.dtype)
    return replace(tokens, start=start)
