"""Documents made of annotated tokens in sentences, as treebanks and transcripts have them."""

import sys
from array import array
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, count, islice

import numpy as np

from vlmc_core.corpus.document import Document, Track

CLOSERS = frozenset([*".,;:!?…)]}”’。，、！？", "..."])
"""The marks that follow a word with no space."""

_AT_ONCE = 1_000  # sentences, whose words take far more memory as rows than in tracks


@dataclass
class Sentence:
    text: str = ""
    spans: list[tuple[int, int]] = field(default_factory=list)  # of each word, in the text
    rows: list[Sequence[str]] = field(default_factory=list)  # each word's annotations; "" where it has none

    def write(self, surface: str, *, space: bool = True) -> tuple[int, int]:
        """Add to the text, and give the span."""
        start = len(self.text)
        self.text += surface + " " * space
        return start, start + len(surface)


def token_document(
    name: str, metadata: Mapping[str, str], sentences: Iterable[Sentence], columns: Sequence[str]
) -> Document:
    """A blank line follows each sentence. A word without an annotation is a gap in that track."""
    texts: list[str] = []
    sizes, edges, remaining = array("i"), array("i"), iter(sentences)
    labels = [defaultdict[str, int](count().__next__) for _ in columns]
    codes = [array("i") for _ in columns]
    while some := list(islice(remaining, _AT_ONCE)):
        texts += (sentence.text.rstrip(" ") for sentence in some)
        sizes.extend(len(sentence.spans) for sentence in some)
        edges.extend(edge for sentence in some for span in sentence.spans for edge in span)
        cells = zip(*(row for sentence in some for row in sentence.rows), strict=True)
        for code, own, items in zip(labels, codes, cells, strict=False):
            own.extend(map(code.__getitem__, items))
    spans = np.array(edges, np.int32).reshape(-1, 2)
    spans = np.minimum(spans, np.repeat(np.array(list(map(len, texts)), np.int32), sizes)[:, None])  # for empty forms
    spans += np.repeat(_starts(texts), sizes)[:, None]
    tracks = {}
    for column, code, own in zip(columns, labels, codes, strict=True):
        if any(code):
            # Many documents have the same words, and then share one string for each.
            track = Track(tuple(map(sys.intern, code)), np.array(own, np.min_scalar_type(len(code))), spans)
            tracks[column] = track.with_gaps_for_empty(spans) if "" in code else track
    tracks["sentence"] = sentence_track(texts)
    return Document(name, metadata, "\n\n".join(texts), tracks)


def sentence_track(texts: Sequence[str]) -> Track:
    """Where the sentences are, once blank lines join them."""
    starts = _starts(texts)
    return Track.of(
        ["sentence"] * len(texts), spans=np.array([starts, np.add(starts, list(map(len, texts)))], np.int32).T
    )


def _starts(texts: Sequence[str]) -> list[int]:
    return list(accumulate((len(text) + 2 for text in texts[:-1]), initial=0))
