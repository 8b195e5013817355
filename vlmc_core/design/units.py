"""The units that a comparison permutes and resamples: documents, or else blocks or bundles of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Flags, Integers, freeze_arrays
from vlmc_core.corpus.corpus import Corpus, distinct_names, on_one_alphabet
from vlmc_core.corpus.document import Document
from vlmc_core.design.folds import in_blocks
from vlmc_core.errors import whole_number

MOST_UNITS = 500
"""A corpus with more documents is taken as this many bundles of neighbouring ones, which bounds time and memory."""


@dataclass(frozen=True, eq=False)
class Units:
    """Units are numbered through all the corpora, in order. Each has at least one scored symbol."""

    corpora: tuple[str, ...]
    names: tuple[str, ...]
    corpus: NDArray[np.int64]  # (n_units,) whose each is
    lengths: NDArray[np.int64]  # (n_units,) in symbols
    documents: tuple[int, ...]  # how many each corpus really has
    blocks: int | None
    bundled: tuple[str, ...]  # the corpora whose units are bundles

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def __len__(self) -> int:
        return len(self.names)

    @property
    def sizes(self) -> list[int]:
        """How many units each corpus has."""
        return np.bincount(self.corpus, minlength=len(self.corpora)).tolist()

    @property
    def noun(self) -> str:
        return "block" if self.blocks else "bundle" if self.bundled else "document"

    def resample(self, rng: np.random.Generator) -> Integers:
        """How often a bootstrap draws each unit, corpus by corpus."""
        return np.concatenate([rng.multinomial(size, np.full(size, 1 / size)) for size in self.sizes])


def divide(corpora: Sequence[Corpus], depth: int, start: str, blocks: int | None = None) -> tuple[list[Corpus], Units]:
    """The corpora on one alphabet with a unit for each document, and what is known of those units."""
    parts, bundled = [], []
    names = distinct_names(corpus.name for corpus in corpora)
    for name, corpus in zip(names, on_one_alphabet(corpora), strict=True):
        if blocks is not None:
            corpus = in_blocks(corpus, whole_number("number of blocks", blocks, 2, MOST_UNITS))
        scored = np.flatnonzero(is_scored(corpus, depth, start))
        parts.append(_bundles(corpus, scored))
        if len(scored) > MOST_UNITS:
            bundled.append(name)
    return parts, Units(
        corpora=names,
        names=tuple(document.name for part in parts for document in part.documents),
        corpus=np.repeat(np.arange(len(parts)), [len(part.documents) for part in parts]),
        lengths=np.concatenate([np.diff(part.offsets) for part in parts]),
        documents=tuple(len(corpus.documents) for corpus in corpora),
        blocks=blocks,
        bundled=tuple(bundled),
    )


def is_scored(corpus: Corpus, depth: int, start: str) -> Flags:
    """Whether each document has a symbol that is counted."""
    long_enough = np.diff(corpus.run_offsets) > (depth if start == "drop" else 0)
    return np.bincount(corpus.run_documents[long_enough], minlength=len(corpus.documents)) > 0


def _bundles(corpus: Corpus, scored: Integers) -> Corpus:
    """Only document offsets change. A document with nothing to count joins a neighbour, to which it adds nothing."""
    if len(scored) == 0:
        return corpus  # counting refuses it, with the remedy
    cuts = np.linspace(0, len(scored), min(len(scored), MOST_UNITS) + 1).round().astype(np.int64)
    documents = []
    for first, end in pairwise(cuts):
        opening, closing = corpus.documents[scored[first]], corpus.documents[scored[end - 1]]
        documents.append(opening if end - first == 1 else Document(f"{opening.name} to {closing.name}"))
    offsets = np.concatenate([[0], corpus.offsets[scored[cuts[1:-1]]], [len(corpus)]]).astype(np.int64)
    return replace(corpus, offsets=offsets, documents=tuple(documents), spans=None)
