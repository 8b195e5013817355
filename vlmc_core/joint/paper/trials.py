"""One replication of the joint paper's experiment: two samples, fitted apart and together."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Integers
from vlmc_core.corpus.alphabet import Context
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.joint.fit import count_joint, select_joint
from vlmc_core.joint.model import JointModel
from vlmc_core.joint.paper.sources import Pair
from vlmc_core.limits import MAX_DEPTH
from vlmc_core.study.divergence import Leaves, divergence_rate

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
