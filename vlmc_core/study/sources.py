"""Known sources for the studies: sampling them, and working out exactly how well a fit predicts them."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import lru_cache

import numpy as np

from vlmc_core.arrays import Floats, Integers, laws_of, offsets_of
from vlmc_core.corpus.alphabet import Context
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document, Track
from vlmc_core.replication import Seed, generator
from vlmc_core.trees.automaton import simulate_codes, stationary_states
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.nodes import with_suffixes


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


# How well a fit predicts a known source, worked out exactly from the source's stationary law.

Leaves = Mapping[Context, Integers]
"""The next-symbol counts at each context of one tree."""

_stationary = lru_cache(maxsize=64)(stationary_states)


def entropy_rate(source: TreeModel) -> float:
    """In nats a symbol, for a complete tree without impossible symbols."""
    return -sum(
        chance * float(law @ np.log(law)) for chance, law in (_chance_and_law(source, c) for c in source.contexts)
    )


def divergence_rate(source: TreeModel, fitted: Leaves) -> float:
    """KL(source ‖ fit) in nats a symbol, exactly, for two complete trees.

    Each fitted count gains a half, or one symbol that a sample never showed would make the rate infinite.
    """
    nodes = with_suffixes([*source.contexts, *fitted])
    rate = 0.0
    # Sorted, as the order of a set, and so the rounding of a sum over it, differs between processes.
    for past in sorted(set(nodes) - {node[1:] for node in nodes if node}):
        context = next(past[first:] for first in range(len(past) + 1) if past[first:] in fitted)
        chance, law = _chance_and_law(source, past)
        rate += chance * float(law @ np.log(law / laws_of(fitted[context] + 0.5)))
    return rate


@lru_cache(maxsize=4096)
def _chance_and_law(source: TreeModel, past: Context) -> tuple[float, Floats]:
    """The stationary probability of a past that ends in one of the source's contexts, and the law after it."""
    machine, codes = source.automaton, source.encode(past)
    laws, weights = source.nodes.probabilities[machine.node], _stationary(source)
    for code in codes:
        weights = np.bincount(machine.next_state[:, code], weights * laws[:, code], len(weights)).astype(float)
    return float(weights.sum()), laws[machine.read(codes)]
