"""Lesson 7: an exact sample from a source whose memory has no bound."""

from typing import Any

from vlmc_core.perfect.results import PerfectSample
from vlmc_core.perfect.sample import perfect_sample
from vlmc_core.perfect.unbounded import UnboundedTree

WINDOW = 6
EPSILONS = (0.05, 0.1, 0.15, 0.2, 0.25, 0.3)
AFTER_EVEN, AFTER_ODD = 0.3, 0.6  # the chance of a 1, by the number of 0s since the last one


def counting_drummer(epsilon: float) -> UnboundedTree:
    """A renewal chain. Its law is the same for every ε, which is only the part of the chance that needs no past."""
    even = {"distance": 0, "period": 2, "probabilities": [1 - AFTER_EVEN, AFTER_EVEN]}
    rule: list[dict[str, Any]] = [even, {"probabilities": [1 - AFTER_ODD, AFTER_ODD]}]
    lookback = {"family": "power", "scale": 0}
    return UnboundedTree.from_rule("01", rule, reference="1", lookback=lookback, epsilon=epsilon, name="The drummer")


def drummer_sample(epsilon: float, seed: int) -> PerfectSample:
    return perfect_sample(counting_drummer(epsilon), WINDOW, seed)


def mean_depth(epsilon: float) -> float:
    """The wait, backwards, for the first uniform below ε is geometric."""
    return (1 - epsilon) / epsilon
