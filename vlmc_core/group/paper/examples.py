"""The simulated examples of the two applications of group trees. All their numbers are ours."""

from itertools import product

import numpy as np

from vlmc_core.corpus.corpus import Corpus
from vlmc_core.group.action_log import ActionLog
from vlmc_core.replication import Seed, generator
from vlmc_core.study.sampling import corpus_of_codes
from vlmc_core.trees.forward import simulate_codes
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.nodes import longest_suffix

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
