"""The sources of Section 5 of Galves, Garivier and Gassiat, with their laws as printed."""

from collections.abc import Mapping

from vlmc_core.corpus.corpus import Corpus
from vlmc_core.models.tree import TreeModel
from vlmc_core.replication import Seed, generator


def binary_source(name: str, chance_of_1: Mapping[str, float]) -> TreeModel:
    return TreeModel.from_laws("12", {context: (p, 1 - p) for context, p in chance_of_1.items()}, name=name)


def favourable_sources() -> tuple[TreeModel, TreeModel]:
    """Section 5.1: 12 and 22 are shared, and 1 is specific to each."""
    shared = {"12": 1 / 3, "22": 2 / 3}
    return binary_source("X", {"1": 1 / 3, **shared}), binary_source("Y", {"1": 3 / 4, **shared})


def simulated_pair(seed: Seed = 1, *, documents: int = 20, length: int = 250) -> list[Corpus]:
    """A corpus drawn from each source of Section 5.1."""
    rng = generator(seed)
    return [
        Corpus.from_sequences([source.simulate(length, rng) for _ in range(documents)], name=f"Simulated {source.name}")
        for source in favourable_sources()
    ]
