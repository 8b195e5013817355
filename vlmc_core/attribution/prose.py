"""A corpus read again as its words and punctuation marks, for the strength of evidence and for the Delta baselines."""

import re
from collections.abc import Collection
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Integers, offsets_of
from vlmc_core.corpus.corpus import Corpus, is_on_disk
from vlmc_core.corpus.document import Document, stored_like
from vlmc_core.corpus.stored_rows import Rows, joined_rows, kept_like
from vlmc_core.encoding.alignment import MANY_WORDS, by_words
from vlmc_core.encoding.encoded import label_counts, relabel
from vlmc_core.encoding.options import OTHER, encoder_of
from vlmc_core.encoding.words import words_and_marks
from vlmc_core.errors import InputError
from vlmc_core.scratch import NoRoom, mapped_array

VOCABULARY = 3_000
_LONGEST_WORDS = 20  # characters on average; beyond that it is a sequence such as DNA, and has no words
_BLOCK = 1 << 20  # symbols at a time
_LETTER = re.compile(r"\w")


class Reading(NamedTuple):
    """The documents of a corpus, perhaps in other symbols. Positions and lengths always refer to the first corpus."""

    corpus: Corpus
    place: Rows | None = None  # (n_symbols + 1,) where each position of the first corpus lies in this other one

    def at(self, positions: NDArray[np.int64]) -> NDArray[np.int64]:
        return positions if self.place is None else self.place[positions].astype(np.int64)

    def without_marks(self) -> "Reading":
        corpus, is_kept = self.corpus, np.array([is_word(symbol) for symbol in self.corpus.alphabet])
        assert self.place is not None
        blocks = [corpus.symbols[first : first + _BLOCK] for first in range(0, len(corpus), _BLOCK)]
        before = offsets_of([np.count_nonzero(is_kept[block]) for block in blocks])

        def moved(rising: Integers) -> Integers:
            """The number of words before each of these positions."""
            block = min(int(rising[0]) // _BLOCK, len(blocks) - 1)
            counts = offsets_of(is_kept[corpus.symbols[block * _BLOCK : rising[-1]]])
            return (counts + before[block])[rising - block * _BLOCK]

        def moved_edges(edges: Integers) -> NDArray[np.int64]:
            by_block = np.split(edges, np.flatnonzero(np.diff(edges // _BLOCK)) + 1)
            return np.concatenate(list(map(moved, by_block)))

        kept = (block[is_kept[block]] for block in blocks)
        dtype, on_disk = corpus.symbols.dtype, is_on_disk(corpus)
        symbols = mapped_array(kept, int(before[-1]), dtype) if on_disk else np.concatenate(list(kept))
        offsets, runs = moved_edges(corpus.offsets), np.unique(moved_edges(corpus.run_offsets))
        words = replace(corpus, symbols=symbols, spans=None, offsets=offsets, run_offsets=runs)
        places = (self.place[first : first + _BLOCK] for first in range(0, len(self.place), _BLOCK))
        return Reading(words, joined_rows([kept_like(self.place, moved(own)) for own in places]))


def is_word(symbol: str) -> bool:
    return symbol == OTHER or symbol[:1].isalnum()


def is_prose(corpus: Corpus) -> bool:
    """Whether its symbols were made from running text, which every document still has."""
    from_text = corpus.spans is not None and encoder_of(corpus.encoder).needs != "track"
    return (
        from_text and not encoder_of(corpus.encoder).ready_made and all(each.text_length for each in corpus.documents)
    )


def allows_more_words(corpus: Corpus) -> bool:
    """Letters and long lists of words do. Any other level, or a short list, is chosen to keep subject matter out."""
    settings = corpus.encoder
    short = by_words(corpus) and settings.get("top", 0) < MANY_WORDS["top"]
    return encoder_of(settings).verbatim and not (short or settings.get("vocabulary") or settings.get("classes"))


def read_prose(corpus: Corpus, vocabulary: Collection[str] | None = None) -> Reading | None:
    """With its own commonest words and marks, unless they are given. None if it has no words. No document is empty."""
    if corpus.spans is None or not is_prose(corpus):
        return None
    spans, edges = corpus.spans, list(pairwise(corpus.offsets.tolist()))
    covered = [_covered(each, spans[first:end]) for each, (first, end) in zip(corpus.documents, edges, strict=True)]
    try:
        tracks = words_and_marks([document for document, _ in covered], corpus.encoder)
    except NoRoom:
        raise
    except InputError:  # a script without spaces, and nothing to divide it with
        return None
    if not all(len(track) for track in tracks):
        return None
    if vocabulary is None:
        if sum(document.text_length for document, _ in covered) > _LONGEST_WORDS * sum(map(len, tracks)):
            return None
        vocabulary = [word for word, _ in label_counts(tracks).most_common(VOCABULARY)]
    kept = set(vocabulary)
    tracks = relabel(tracks, lambda label: label if label in kept else OTHER)
    documents = [document for document, _ in covered]  # passages are quoted from their text
    prose, places = Corpus.from_tracks(documents, tracks, name=corpus.name, encoder={"as": "words"}), []
    for track, (first, end), (_, shift), before in zip(tracks, edges, covered, prose.offsets, strict=False):
        assert track.spans is not None
        own = np.searchsorted(np.ascontiguousarray(track.spans[:, 0]), spans[first:end, 0] - shift)
        own[0] = 0
        places.append(kept_like(spans, np.maximum.accumulate(own) + before))
    return Reading(prose, joined_rows([*places, np.array([len(prose)])]))


def _covered(document: Document, spans: Integers) -> tuple[Document, int]:
    """A block of a document carries the whole text. This gives its own part, and where that starts."""
    text, start, end = document.text, int(spans[0, 0]), int(spans[:, 1].max())
    if _LETTER.search(text, 0, start) or _LETTER.search(text, end):
        return stored_like(document, Document(document.name, document.metadata, text[start:end])), start
    return document, 0
