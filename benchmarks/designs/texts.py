"""Real texts, from which the designs are drawn at random."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from vlmc_core.arrays import Integers, offsets_of
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document
from vlmc_core.encoding.encode import encode

Rng = np.random.Generator
Text = tuple[Integers, Mapping[str, str]]  # symbols, and fields
NO_EFFECT = "no effect"

LEVELS: Mapping[str, Mapping[str, object]] = {
    "rhythm": {"as": "rhythm", "language": "en"},
    "word lengths": {"as": "word-lengths"},
    "letters": {"as": "letters"},
    "20 words": {"as": "words", "top": 20},
    "100 words": {"as": "words", "top": 100},
    "200 words": {"as": "words", "top": 200},
}


class Outcome(NamedTuple):
    found: bool  # a confident finding
    refused: bool = False  # the result said that it cannot tell, and why


class Row(NamedTuple):
    analysis: str
    design: str
    run: Callable[[Rng], Outcome]  # picklable
    truth: str = NO_EFFECT


class Pool(NamedTuple):
    """One table at one level. It is read on first use, once in each process."""

    path: Path
    level: str

    @property
    def corpus(self) -> Corpus:
        return _read(self.path, self.level)

    def text(self, index: int, rng: Rng | None = None, length: int | None = None) -> Text:
        """One document, or a random passage of it."""
        first, end = self.corpus.offsets[index : index + 2]
        if rng is not None and length is not None and length < end - first:
            first = rng.integers(first, end - length + 1)
            end = first + length
        return self.corpus.symbols[first:end], self.corpus.documents[index].metadata

    def by(self, field: str) -> dict[str, list[int]]:
        """The documents of each value."""
        members: dict[str, list[int]] = {}
        for index, document in enumerate(self.corpus.documents):
            members.setdefault(document.metadata[field], []).append(index)
        return members

    def corpus_of(self, texts: Sequence[Text], name: str = "texts") -> Corpus:
        offsets = offsets_of([len(symbols) for symbols, _ in texts])
        documents = tuple(Document(str(number), fields) for number, (_, fields) in enumerate(texts))
        symbols = np.concatenate([symbols for symbols, _ in texts])
        return replace(
            self.corpus, name=name, symbols=symbols, run_offsets=offsets, offsets=offsets, documents=documents
        )


class Texts(NamedTuple):
    """novels.csv (author, novel), federalist.csv (author) and eltec-english.csv (author, gender, year) have a column
    `text`. childes-utterances.csv (child, session, age) has a column `tags`.
    """

    folder: Path

    def pool(self, table: str, level: str) -> Pool:
        return Pool(self.folder / f"{table}.csv", level)


@cache
def _read(path: Path, level: str) -> Corpus:
    rows = pd.read_csv(path, dtype=str, keep_default_na=False).drop(columns="id").to_dict("records")
    texts = [row.pop("text") for row in rows]
    if level == "tags":
        return Corpus.from_sequences([row.pop("tags").split() for row in rows], metadata=rows)
    documents = [Document("text", row, text) for row, text in zip(rows, texts, strict=True)]
    return replace(encode(documents, LEVELS[level], name=path.stem), spans=None, warnings=())


def edited(symbols: Integers, share: float, rng: Rng) -> Integers:
    """A near copy, in which this share of the symbols is replaced by others from the same text."""
    return np.where(rng.random(len(symbols)) < share, rng.choice(symbols, len(symbols)), symbols)
