"""Lesson 6: from a tree to a minimal model, one merge at a time."""

import math
from typing import NamedTuple

from vlmc_core.corpus.alphabet import Context
from vlmc_core.minimal.fit import fit_minimal
from vlmc_core.minimal.model import MinimalModel
from vlmc_core.minimal.paper import ORDER, example_corpus


class Merge(NamedTuple):
    sides: list[list[Context]]
    loss: float  # in log-likelihood
    saving: float  # in penalty

    @property
    def pays(self) -> bool:
        return self.loss <= self.saving


def example_model(length: int, seed: int) -> MinimalModel:
    return fit_minimal(example_corpus(length, seed), ORDER)


def after_merges(model: MinimalModel, merges: int) -> MinimalModel:
    return model.recut(0.0, max_classes=len(model.states) - merges)


def merges_of(model: MinimalModel) -> list[Merge]:
    """All of them, down to one class."""
    hierarchy, log_length = model.hierarchy, math.log(model.length)

    def contexts(node: int) -> list[Context]:
        return [model.states[state] for state in hierarchy.members(node)]

    return [
        Merge(list(map(contexts, sides)), distance * log_length, model.penalty * log_length)
        for sides, distance in zip(hierarchy.children, hierarchy.distances.tolist(), strict=True)
    ]
