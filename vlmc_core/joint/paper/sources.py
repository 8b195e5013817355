"""The sources of Section 5 of Galves, Garivier and Gassiat."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from vlmc_core.corpus.alphabet import Context
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.replication import Seed, generator
from vlmc_core.study.sampling import sample_corpus
from vlmc_core.trees.model import TreeModel


class Pair(NamedTuple):
    """Two sources, and how many symbols are drawn from each."""

    sources: tuple[TreeModel, TreeModel]
    lengths: tuple[int, int]

    @property
    def shared(self) -> frozenset[Context]:
        x, y = (dict(zip(source.contexts, source.probabilities.tolist(), strict=True)) for source in self.sources)
        return frozenset(context for context in x if x[context] == y.get(context))

    def sample(self, rng: np.random.Generator) -> list[Corpus]:
        return [sample_corpus(source, n, rng) for source, n in zip(self.sources, self.lengths, strict=True)]


def binary_source(name: str, chance_of_1: Mapping[str, float]) -> TreeModel:
    return TreeModel.from_laws("12", {context: (p, 1 - p) for context, p in chance_of_1.items()}, name=name)


def favourable_sources(after_12: float = 1 / 3, after_22: float = 2 / 3) -> tuple[TreeModel, TreeModel]:
    """Section 5.1, by default with its laws as printed: 12 and 22 are shared, and 1 is specific to each."""
    shared = {"12": after_12, "22": after_22}
    return binary_source("X", {"1": 1 / 3, **shared}), binary_source("Y", {"1": 3 / 4, **shared})


@cache
def paper_pair(name: str) -> Pair:
    """Section 5.1 as "printed", or "amended" with Section 5.2's laws at 12 and 22; or Section 5.2, "unfavourable"."""
    if name == "unfavourable":
        x, y = {"1": 1 / 2, "2": 2 / 3}, {"1": 1 / 2, "12": 3 / 5, "22": 3 / 4}
        return Pair((binary_source("X", x), binary_source("Y", y)), (1000, 1500))
    return Pair({"printed": favourable_sources(), "amended": favourable_sources(3 / 5, 3 / 4)}[name], (500, 1000))


def simulated_pair(seed: Seed = 1, *, documents: int = 20, length: int = 250) -> list[Corpus]:
    """A corpus drawn from each source of Section 5.1."""
    rng = generator(seed)
    return [
        Corpus.from_sequences([source.simulate(length, rng) for _ in range(documents)], name=f"Simulated {source.name}")
        for source in favourable_sources()
    ]
