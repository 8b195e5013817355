"""The joint paper's sources, and one replication of its experiment: two samples, fitted apart and together."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Integers
from vlmc_core.corpus.alphabet import Context
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.joint.fit import count_joint, select_joint
from vlmc_core.joint.model import JointModel
from vlmc_core.limits import MAX_DEPTH
from vlmc_core.replication import Seed, generator
from vlmc_core.study.sources import Leaves, divergence_rate, sample_corpus
from vlmc_core.trees.model import TreeModel

# The sources of Section 5 of Galves, Garivier and Gassiat.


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


BIC = 0.5  # (|A| - 1) / 2
CHI_SQUARE = 3.84  # the 95% point, with one degree of freedom


class Marks(NamedTuple):
    """What one method got right, and how far its laws are from the sources'."""

    tree_x: bool
    tree_y: bool
    both_trees: bool
    shared: bool
    specific_x: bool
    specific_y: bool
    divergence_x: float  # nats a symbol
    divergence_y: float


class Trial(NamedTuple):
    separate: Marks
    joint: Marks


def paper_fits(corpora: Sequence[Corpus], penalties: Sequence[float]) -> list[JointModel]:
    """The paper's estimator at each penalty. Counting stops exactly, long before the bound on the depth."""
    tree = count_joint(corpora, MAX_DEPTH, lowest_penalty=min(penalties), start="ragged", complete=True)
    return [select_joint(tree, penalty=penalty, complete=True) for penalty in penalties]


def trials(pair: Pair, penalties: Sequence[float], rng: np.random.Generator) -> list[Trial]:
    """One pair of samples, fitted at each penalty."""
    corpora = pair.sample(rng)
    fits = (paper_fits(some, penalties) for some in (corpora[:1], corpora[1:], corpora))
    return [_trial(pair, *models) for models in zip(*fits, strict=True)]


def _trial(pair: Pair, alone_x: JointModel, alone_y: JointModel, joint: JointModel) -> Trial:
    x, y = joint_leaves(alone_x, 0), joint_leaves(alone_y, 0)
    alike = {context for context in x if context in y and pearson(x[context], y[context]) < CHI_SQUARE}
    pooled = {context: x[context] + y[context] for context in alike}  # a shared context has one law
    shared = {leaf.context for leaf in joint.leaves if len(leaf.corpora) == 2}
    separate = _marks(pair, {**x, **pooled}, {**y, **pooled}, alike)
    return Trial(separate, _marks(pair, joint_leaves(joint, 0), joint_leaves(joint, 1), shared))


def _marks(pair: Pair, x: Leaves, y: Leaves, shared: set[Context]) -> Marks:
    (source_x, source_y), truly_shared = pair.sources, pair.shared
    true_x, true_y = set(source_x.contexts), set(source_y.contexts)
    return Marks(
        tree_x=set(x) == true_x,
        tree_y=set(y) == true_y,
        both_trees=set(x) == true_x and set(y) == true_y,
        shared=shared == truly_shared,
        specific_x=set(x) - shared == true_x - truly_shared,
        specific_y=set(y) - shared == true_y - truly_shared,
        divergence_x=divergence_rate(source_x, x),
        divergence_y=divergence_rate(source_y, y),
    )


def pearson(one: Integers, other: Integers) -> float:
    """Pearson's χ² for two rows of counts.

    >>> pearson(np.array([30, 10]), np.array([10, 30]))
    20.0
    """
    table = np.array([one, other], np.float64)
    expected = np.outer(table.sum(axis=1), table.sum(axis=0)) / max(table.sum(), 1)
    return float(((table - expected)[expected > 0] ** 2 / expected[expected > 0]).sum())


def joint_leaves(model: JointModel, corpus: int = 0) -> Leaves:
    return {leaf.context: leaf.counts for leaf in model.leaves if corpus in leaf.corpora}
