"""Lessons 1 and 2: a tree chooses each symbol, and needs fewer numbers than a chain of fixed order."""

import math
from itertools import product
from typing import NamedTuple

import numpy as np

from vlmc_core.corpus.alphabet import Context
from vlmc_core.counting.count import count_contexts
from vlmc_core.counting.tree import CountTree
from vlmc_core.replication import generator
from vlmc_core.single.paper.renewal import renewal_source
from vlmc_core.single.steps import select_tree
from vlmc_core.study.sources import divergence_rate, entropy_rate, sample_corpus

OPENING = tuple("00101100")
LONG_MEMORY = (0.3, 0.15, 0.15, 0.15, 0.9, 0.2)
MAX_ORDER = 8


class Draw(NamedTuple):
    past: Context
    context: Context
    chance: float  # of a 1
    uniform: float
    symbol: str


def walk(steps: int, seed: int) -> list[Draw]:
    """The renewal source continues `OPENING`. A uniform below the chance of a 0 gives a 0."""
    source, past, draws = renewal_source(), OPENING, []
    for uniform in generator(seed).integers(100, size=steps).tolist():  # hundredths, so that what is shown is exact
        row = next(row for row, context in enumerate(source.contexts) if past[-len(context) :] == context)
        chance = float(source.probabilities[row, 1])
        symbol = "0" if uniform < round(100 * (1 - chance)) else "1"
        draws.append(Draw(past, source.contexts[row], chance, uniform / 100, symbol))
        past = (*past, symbol)
    return draws


class Fit(NamedTuple):
    seen: dict[Context, int]  # how often the sample shows each context
    own_bits: float  # the loss a symbol on the sample that was fitted
    new_bits: float  # the loss a symbol that new text from the source would bring

    @property
    def parameters(self) -> int:
        """One for each context, as there are two symbols."""
        return len(self.seen)


class Contest(NamedTuple):
    chains: list[Fit]  # by order
    tree: Fit
    floor_bits: float  # the source's entropy rate


def chains_against_tree(length: int, seed: int) -> Contest:
    """Chains of each order and the BIC tree, fitted to one sample of a source with one long memory."""
    source = renewal_source(LONG_MEMORY)
    counts = count_contexts([sample_corpus(source, length, generator(seed))], MAX_ORDER)
    floor = entropy_rate(source)

    def fit(contexts: list[Context]) -> Fit:
        nodes = [counts.find(context) for context in contexts]
        leaves = {context: _counts_at(counts, node) for context, node in zip(contexts, nodes, strict=True)}
        own = -sum(float(counts.log_likelihood[node]) for node in nodes if node is not None) / int(counts.total[0])
        seen = {context: int(row.sum()) for context, row in leaves.items()}
        return Fit(seen, own / math.log(2), (floor + divergence_rate(source, leaves)) / math.log(2))

    contexts = select_tree(counts, complete=True).contexts
    chains = [fit(list(product(source.alphabet, repeat=order))) for order in range(MAX_ORDER + 1)]
    return Contest(chains, fit(list(contexts)), floor / math.log(2))


def _counts_at(counts: CountTree, node: int | None) -> np.ndarray:
    return np.zeros(len(counts.alphabet), np.int64) if node is None else counts.counts([node])[0]
