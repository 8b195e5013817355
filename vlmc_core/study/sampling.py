"""Corpora drawn from a known source, without spelling out their symbols."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from vlmc_core.arrays import Integers, laws_of, offsets_of
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document, Track
from vlmc_core.replication import Seed, generator
from vlmc_core.trees.forward import simulate_codes
from vlmc_core.trees.model import TreeModel


def sample_corpus(source: TreeModel, length: int, rng: np.random.Generator) -> Corpus:
    """One document. From the same random numbers, a longer one continues a shorter one."""
    return corpus_of_codes([simulate_codes(source, length, rng)], source.alphabet, source.name)


def corpus_of_codes(documents: list[Integers], alphabet: tuple[str, ...], name: str) -> Corpus:
    offsets = offsets_of([len(codes) for codes in documents])
    named = tuple(Document(f"{name} {index + 1}", {}) for index in range(len(documents)))
    return Corpus(name, alphabet, np.concatenate(documents), offsets, offsets, named)


def varied_corpus(
    source: TreeModel, lengths: Iterable[int], seed: Seed = None, *, spread: float = 0.05, name: str = "corpus"
) -> Corpus:
    """Each document has the source's contexts, and laws of its own drawn around the source's from a Dirichlet law.

    `spread`, below 1/2, is the standard deviation between documents of a probability of 1/2.
    """
    rng, tracks = generator(seed), []
    for length in lengths:
        laws = (
            source.probabilities if spread == 0 else laws_of(rng.gamma(source.probabilities * (0.25 / spread**2 - 1)))
        )
        codes = simulate_codes(replace(source, probabilities=np.array(laws)), int(length), rng, burn_in=50)
        tracks.append(Track(source.alphabet, codes))
    documents = [Document(f"{name} {number}") for number in range(1, len(tracks) + 1)]
    return Corpus.from_tracks(documents, tracks, name=name)
