"""Documents made of annotated tokens in sentences, as treebanks and transcripts have them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate

import numpy as np

from vlmc_core.corpus.document import Document, Track

CLOSERS = frozenset([*".,;:!?…)]}”’。，、！？", "..."])
"""The marks that follow a word with no space."""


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
    name: str, metadata: Mapping[str, str], sentences: Sequence[Sentence], columns: Sequence[str]
) -> Document:
    """A blank line follows each sentence. A word without an annotation is a gap in that track."""
    texts = [sentence.text.rstrip(" ") for sentence in sentences]
    spans = np.array([span for sentence in sentences for span in sentence.spans], np.int32).reshape(-1, 2)
    sizes = [len(sentence.spans) for sentence in sentences]
    spans = np.minimum(spans, np.repeat(np.array(list(map(len, texts)), np.int32), sizes)[:, None])  # for empty forms
    spans += np.repeat(_starts(texts), sizes)[:, None]
    cells = zip(*(row for sentence in sentences for row in sentence.rows), strict=True)
    tracks = {
        column: Track.of(items, spans=spans) if all(items) else Track.with_gaps(items, spans=spans)
        for column, items in zip(columns, cells, strict=False)
        if any(items)
    }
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
