"""A corpus read again as its words and punctuation marks, for the strength of evidence and for the Delta baselines."""

import re
from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import offsets_of
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document
from vlmc_core.encoding.alignment import MANY_WORDS, by_words
from vlmc_core.encoding.encoded import label_counts, relabel
from vlmc_core.encoding.options import OTHER, encoder_of
from vlmc_core.encoding.words import words_and_marks
from vlmc_core.errors import InputError

VOCABULARY = 3_000
_LONGEST_WORDS = 20  # characters on average; beyond that it is a sequence such as DNA, and has no words
_LETTER = re.compile(r"\w")


class Reading(NamedTuple):
    """The documents of a corpus, perhaps in other symbols. Positions and lengths always refer to the first corpus."""

    corpus: Corpus
    place: NDArray[np.int64]  # (n_symbols + 1,) where each position of the first corpus lies in this one

    @classmethod
    def unchanged(cls, corpus: Corpus) -> "Reading":
        return cls(corpus, np.arange(len(corpus) + 1, dtype=np.int64))

    def without_marks(self) -> "Reading":
        corpus = self.corpus
        kept = np.array([is_word(symbol) for symbol in corpus.alphabet])[corpus.symbols]
        moved = offsets_of(kept)
        offsets, runs = moved[corpus.offsets], np.unique(moved[corpus.run_offsets])
        words = replace(corpus, symbols=corpus.symbols[kept], spans=None, offsets=offsets, run_offsets=runs)
        return Reading(words, moved[self.place])


def is_word(symbol: str) -> bool:
    return symbol == OTHER or symbol[:1].isalnum()


def is_prose(corpus: Corpus) -> bool:
    """Whether its symbols were made from running text, which every document still has."""
    from_text = corpus.spans is not None and encoder_of(corpus.encoder).needs != "track"
    return from_text and not encoder_of(corpus.encoder).ready_made and all(each.text for each in corpus.documents)


def allows_more_words(corpus: Corpus) -> bool:
    """Letters and long lists of words do. Any other level, or a short list, is chosen to keep subject matter out."""
    settings = corpus.encoder
    short = by_words(corpus) and settings.get("top", 0) < MANY_WORDS["top"]
    return encoder_of(settings).verbatim and not (short or settings.get("vocabulary") or settings.get("classes"))


def read_prose(corpus: Corpus, vocabulary: Collection[str] | None = None) -> Reading | None:
    """With its own commonest words and marks, unless they are given. None if it has no words. No document is empty."""
    if corpus.spans is None or not is_prose(corpus):
        return None
    starts = np.split(corpus.spans[:, 0], corpus.offsets[1:-1])
    ends = np.maximum.reduceat(corpus.spans[:, 1], corpus.offsets[:-1]).tolist()
    covered = [_covered(each, int(own[0]), end) for each, own, end in zip(corpus.documents, starts, ends, strict=True)]
    try:
        tracks = words_and_marks([document for document, _ in covered], corpus.encoder)
    except InputError:  # a script without spaces, and nothing to divide it with
        return None
    if not all(len(track) for track in tracks):
        return None
    if vocabulary is None:
        if sum(len(document.text) for document, _ in covered) > _LONGEST_WORDS * sum(map(len, tracks)):
            return None
        vocabulary = [word for word, _ in label_counts(tracks).most_common(VOCABULARY)]
    kept = set(vocabulary)
    tracks = relabel(tracks, lambda label: label if label in kept else OTHER)
    prose = Corpus.from_tracks([document for document, _ in covered], tracks, name=corpus.name, encoder={"as": "words"})
    places = []
    for track, own, (_, shift), first in zip(tracks, starts, covered, prose.offsets, strict=False):
        assert track.spans is not None
        places += [[first], first + np.searchsorted(track.spans[:, 0], own[1:] - shift)]
    return Reading(prose, np.maximum.accumulate(np.concatenate([*places, [len(prose)]])))


def _covered(document: Document, start: int, end: int) -> tuple[Document, int]:
    """A block of a document carries the whole text. This gives its own part, and where that starts."""
    if _LETTER.search(document.text, 0, start) or _LETTER.search(document.text, end):
        return Document(document.name, document.metadata, document.text[start:end]), start
    return document, 0
