"""Simulated groups: the designs of Belloni and Oliveira's Appendix C, and our examples of its applications."""

import math
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import product

import numpy as np

from vlmc_core.corpus.alphabet import Context
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.group.action_log import ActionLog
from vlmc_core.replication import Seed, generator
from vlmc_core.study.sources import corpus_of_codes, sample_corpus
from vlmc_core.trees.automaton import simulate_codes
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.nodes import longest_suffix, with_suffixes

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


# The simulated examples of the two applications of group trees. All their numbers are ours.

BRANDS = ("A", "B", "C")
_LOYALTY, _HABIT = (0.0, 0.3), (0.15, 0.45)  # each shopper's are uniform on these
SHOPPERS_EFFECT = (sum(_LOYALTY) + sum(_HABIT)) / 2
"""The population's true effect on the chance of A, of AA against BB."""

MACHINE_STATES = ("broken", "good", "worn")
MACHINE_PAYOFFS = ((-5.0, -12.0), (10.0, 2.0), (8.0, 0.0))  # by state, for "run" and "service"
_MACHINE = {
    "run": {
        ("good",): (0.01, 0.74, 0.25),
        ("worn",): (0.03, 0.3, 0.67),
        ("worn", "worn"): (0.45, 0.02, 0.53),
        ("broken",): (0.75, 0.05, 0.2),
    },
    "service": {
        ("good",): (0.01, 0.95, 0.04),
        ("worn",): (0.01, 0.9, 0.09),
        ("worn", "worn"): (0.04, 0.76, 0.2),
        ("broken",): (0.2, 0.4, 0.4),
    },
}
_SERVICE_SHARE = 0.25


def shoppers(n_agents: int = 150, length: int = 1_500, seed: Seed = 0) -> list[Corpus]:
    """Each buys the last brand again with a chance of their own, higher after two in a row, or else follows taste."""
    rng, pasts = generator(seed), tuple(product(BRANDS, repeat=2))
    last = np.array([[brand == past[1] for brand in BRANDS] for past in pasts])
    twice = np.array([[past[0] == past[1]] for past in pasts])
    agents = []
    for number in range(1, n_agents + 1):
        again = rng.uniform(*_LOYALTY) + rng.uniform(*_HABIT) * twice
        source = TreeModel(BRANDS, pasts, again * last + (1 - again) * rng.dirichlet([20.0] * len(BRANDS)))
        agents.append(corpus_of_codes([simulate_codes(source, length, rng)], BRANDS, f"shopper {number}"))
    return agents


def machine_actions() -> list[TreeModel]:
    """A machine that has been worn for two days is far likelier to break than one that has just become so."""
    return [TreeModel.from_laws(MACHINE_STATES, laws, name=action) for action, laws in _MACHINE.items()]


def machine_log(length: int = 20_000, seed: Seed = 0) -> ActionLog:
    """Days on which the machine was serviced at random, one in four."""
    rng, states = generator(seed), ["good"]
    actions = np.where(rng.random(length) < _SERVICE_SHARE, "service", "run").tolist()
    for action, uniform in zip(actions[:-1], rng.random(length - 1), strict=True):
        law = _MACHINE[action][longest_suffix(tuple(states[-2:]), _MACHINE[action])]
        states.append(MACHINE_STATES[int(uniform > law[0]) + int(uniform > law[0] + law[1])])
    return ActionLog.from_columns(states, actions, name="simulated machine")
