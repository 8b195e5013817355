"""Lesson 3: the pruning recursion, one decision at a time, and what it finds as the sample grows."""

import math
from typing import NamedTuple

import numpy as np

from vlmc_core.corpus.alphabet import Context
from vlmc_core.counting.count import count_contexts
from vlmc_core.counting.tree import CountTree
from vlmc_core.replication import generator
from vlmc_core.search.leaf_scores import bic_scores
from vlmc_core.search.pruning import prune
from vlmc_core.single.paper.renewal import renewal_source
from vlmc_core.single.steps import select_tree
from vlmc_core.study.sources import sample_corpus
from vlmc_core.trees.model import TreeModel

TINY_SOURCE, TINY_LENGTH, TINY_DEPTH = (0.2, 0.25, 0.8), 60, 3
PENALTIES = (0.05, 0.1, 0.25, 0.5, 1.0, 2.0, 4.0)
GROWING_DEPTH = 4


class Decision(NamedTuple):
    context: Context
    as_leaf: float
    children: tuple[float, ...]  # the best score of each
    split: bool


class Trace(NamedTuple):
    sample: str
    counts: CountTree
    leaf_scores: dict[Context, float]
    decisions: list[Decision]  # the deepest nodes first

    @property
    def splits(self) -> set[Context]:
        """Those of the best tree."""
        return {decision.context for decision in self.decisions if decision.split} - self.cut_after(len(self.decisions))

    def counts_after(self, context: Context) -> list[int]:
        return self.counts.counts([self.counts.find(context) or 0])[0].tolist()

    def best_after(self, steps: int) -> dict[Context, float]:
        """The nodes whose best score is known after so many decisions."""
        deciding = {decision.context for decision in self.decisions}
        known = {context: score for context, score in self.leaf_scores.items() if context not in deciding}
        return known | {d.context: sum(d.children) if d.split else d.as_leaf for d in self.decisions[:steps]}

    def cut_after(self, steps: int) -> set[Context]:
        stops = {decision.context for decision in self.decisions[:steps] if not decision.split}
        return {c for c in self.leaf_scores if any(c[first:] in stops for first in range(1, len(c) + 1))}

    def leaves_after(self, steps: int) -> list[Context]:
        cut, split = self.cut_after(steps), {decision.context for decision in self.decisions[:steps] if decision.split}
        return [context for context in self.best_after(steps) if context not in cut and context not in split]


def pruning_trace(penalty: float, seed: int) -> Trace:
    """What `prune` itself worked out on a tiny sample."""
    corpus = sample_corpus(renewal_source(TINY_SOURCE), TINY_LENGTH, generator(seed))
    counts = count_contexts([corpus], TINY_DEPTH)
    scores = bic_scores(counts, penalty)
    pruning = prune(counts, scores)
    inner = sorted((node for node in range(len(counts)) if counts.children(node)), key=lambda node: -counts.depth[node])
    decisions = [
        Decision(
            counts.context(node),
            float(scores[node]),
            tuple(pruning.best[list(counts.children(node))].tolist()),
            bool(pruning.split[node]),
        )
        for node in inner
    ]
    leaf_scores = {counts.context(node): float(scores[node]) for node in range(len(counts))}
    return Trace("".join(corpus.sequence(0)), counts, leaf_scores, decisions)


class Recovery(NamedTuple):
    source: TreeModel
    fitted: TreeModel
    hardest: Context  # the source's deepest split, or its root if it has none
    gain: float  # in log-likelihood, of that split on this sample
    cost: float  # of one more context

    @property
    def is_split(self) -> bool:
        """Whether the fit has the deepest split."""
        return any(node and node[1:] == self.hardest for node in self.fitted.nodes.contexts)

    @property
    def missed(self) -> list[Context]:
        return [context for context in self.source.contexts if context not in self.fitted.contexts]

    @property
    def extra(self) -> list[Context]:
        return [context for context in self.fitted.contexts if context not in self.source.contexts]


def recovery(chances: tuple[float, ...], length: int, seed: int) -> Recovery:
    """The BIC tree of a sample from a renewal source. For one seed, a longer sample continues a shorter one."""
    source = renewal_source(chances)
    counts = count_contexts([sample_corpus(source, length, generator(seed))], GROWING_DEPTH)
    hardest, gain = source.contexts[-1][1:], 0.0
    if (node := counts.find(hardest)) is not None:
        gain = float(np.sum(counts.log_likelihood[list(counts.children(node))]) - counts.log_likelihood[node])
    return Recovery(source, select_tree(counts), hardest, max(gain, 0.0), math.log(length) / 2)
