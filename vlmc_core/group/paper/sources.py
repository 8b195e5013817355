"""Simulated groups: the designs of Belloni and Oliveira's Appendix C."""

import math
from collections.abc import Iterator, Mapping
from functools import cache

import numpy as np

from vlmc_core.corpus.alphabet import Context
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.replication import Seed, generator
from vlmc_core.study.sampling import sample_corpus
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.nodes import with_suffixes

_BINARY = ("0", "1")
_LONGEST_WAIT = 250  # a longer run of 0s has a chance of 5 in a million

# P(1 | past). These are ours: the paper gives its own only in a figure.
ORDER_THREE = {"000": 0.15, "100": 0.45, "010": 0.55, "110": 0.85, "001": 0.85, "101": 0.55, "011": 0.45, "111": 0.15}
ORDER_THREE_NODES = tuple(with_suffixes([tuple(past) for past in ORDER_THREE]))
ORDER_THREE_JITTER = 0.1


def binary_source(chances: dict[Context, float], name: str) -> TreeModel:
    """From each context's chance of a 1."""
    ones = np.array(list(chances.values()))
    return TreeModel(_BINARY, tuple(chances), np.column_stack([1 - ones, ones]), name=name)


def order_three_groups(
    n_groups: int, length: int, seed: Seed, usual: Mapping[str, float] = ORDER_THREE
) -> list[Corpus]:
    """Full binary chains of order 3. Each group shifts each `usual` chance of a 1 by up to 0.1, at random.

    A group does not depend on how many follow it, and a longer one continues a shorter one.
    """
    return [sample_corpus(source, length, rng) for source, rng in order_three_sources(n_groups, seed, usual)]


def order_three_sources(
    n_groups: int, seed: Seed, usual: Mapping[str, float] = ORDER_THREE
) -> Iterator[tuple[TreeModel, np.random.Generator]]:
    """Each group's source, and the generator to sample it with."""
    for number, rng in enumerate(generator(seed).spawn(n_groups), 1):
        chances = {tuple(past): one + ORDER_THREE_JITTER * rng.uniform(-1, 1) for past, one in usual.items()}
        yield binary_source(chances, f"group {number}"), rng


@cache
def renewal_source() -> TreeModel:
    """The wait between two 1s is k with probability 1 / ((2 ln 2 - 1) k (4k² - 1)).

    >>> round(renewal_source().probabilities[0, 1].item(), 4)
    0.8629
    """
    chances: dict[Context, float] = {}
    left = 1.0
    for wait in range(1, _LONGEST_WAIT + 1):
        chance = 1 / ((2 * math.log(2) - 1) * wait * (4 * wait**2 - 1))
        chances[("1", *"0" * (wait - 1))] = chance / left
        left -= chance
    chances[("0",) * _LONGEST_WAIT] = 2 / _LONGEST_WAIT
    return binary_source(chances, "renewal")


def renewal_groups(n_groups: int, length: int, seed: Seed) -> list[Corpus]:
    rng = generator(seed)
    return [sample_corpus(renewal_source(), length, rng) for _ in range(n_groups)]
