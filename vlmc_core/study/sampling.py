"""A corpus drawn from a known source, without spelling out its symbols."""

import numpy as np

from vlmc_core.arrays import Integers, offsets_of
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document
from vlmc_core.trees.forward import simulate_codes
from vlmc_core.trees.model import TreeModel


def sample_corpus(source: TreeModel, length: int, rng: np.random.Generator) -> Corpus:
    """One document. From the same random numbers, a longer one continues a shorter one."""
    return corpus_of_codes([simulate_codes(source, length, rng)], source.alphabet, source.name)


def corpus_of_codes(documents: list[Integers], alphabet: tuple[str, ...], name: str) -> Corpus:
    offsets = offsets_of([len(codes) for codes in documents])
    named = tuple(Document(f"{name} {index + 1}", {}) for index in range(len(documents)))
    return Corpus(name, alphabet, np.concatenate(documents), offsets, offsets, named)
