"""Models to start from, built from their descriptions."""

from functools import cache

from vlmc_core.errors import one_of
from vlmc_core.perfect.catalogue import AS_FAR_AGAIN, FINITE
from vlmc_core.perfect.results import PerfectSample
from vlmc_core.perfect.sample import perfect_sample
from vlmc_core.perfect.unbounded import UnboundedTree
from vlmc_core.trees.model import TreeModel

WORKED_UNIFORMS = dict(enumerate([0.05, 0.25, 0.45, 0.55, 0.25, 0.15, 0.55, 0.45], -5))


@cache
def unbounded_preset(name: str) -> UnboundedTree:
    return UnboundedTree.preset(name)


@cache
def finite_preset(name: str) -> TreeModel:
    return TreeModel.from_laws(name="This chain", **FINITE[one_of("preset", name, FINITE)].parts)


def figure_8_model(epsilon: float) -> UnboundedTree:
    """Section 9.2: the tree of Section 3.2, with a chance of ε for a 2 after every context."""
    rule = [{"probabilities": [1 - epsilon, epsilon]}]
    return UnboundedTree.from_rule(
        "12", rule, reference="2", lookback=AS_FAR_AGAIN, epsilon=epsilon, name="Figure 8's chain"
    )


def worked_example() -> PerfectSample:
    """Three symbols from eight round uniforms, to follow by hand. θ is −5."""
    return perfect_sample(unbounded_preset("section-3.2"), (0, 2), 0, uniforms=WORKED_UNIFORMS)
