from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from vlmc_core.perfect.backward import Lookback
from vlmc_core.perfect.catalogue import UNBOUNDED
from vlmc_core.perfect.figures.charts import tail_chart
from vlmc_core.perfect.paper.studies import measure_depths, return_chances, tail_bound
from vlmc_core.perfect.sample import perfect_samples
from vlmc_core.perfect.unbounded import UnboundedTree


def is_at_zero(blocks, model):
    """Equations (16), (17) and (23), to the letter."""
    size, zero, stars = len(model.reference), 0, 0
    for time, spontaneous in enumerate(blocks, 1):
        arrow = 0 if spontaneous else stars + 1 + -(-model.lookback((stars + 1) * size - 1) // size)
        zero, stars = time if time - zero - arrow <= 0 else zero, 0 if spontaneous else stars + 1
    return zero == len(blocks)


@pytest.mark.parametrize("name", UNBOUNDED)
def test_return_chances_are_those_of_every_sequence_of_blocks(name):
    model = UnboundedTree.preset(name)
    p = model.epsilon ** len(model.reference)
    exact = [
        sum(p ** sum(z) * (1 - p) ** (k - sum(z)) for z in product((0, 1), repeat=k) if is_at_zero(z, model))
        for k in range(11)
    ]
    assert return_chances(model, 10) == pytest.approx(exact, rel=1e-12)


@pytest.mark.parametrize(("name", "length"), list(product(UNBOUNDED, [1, 6])))
def test_sampled_depths_stay_under_the_bound(name, length):
    model = UnboundedTree.preset(name)
    depths = perfect_samples(model, length, 4_000, seed=1).depths
    shares = (depths[:, None] > np.arange(201)).mean(axis=0)
    assert (shares <= tail_bound(model, length, 200) + 3 * np.sqrt(shares / 4_000)).all()


def test_the_histogram_carries_the_bound_of_a_renewal_chain():
    rule = [{"probabilities": [0.7, 0.3]}]
    model = UnboundedTree.from_rule("12", rule, reference="2", lookback={"family": "table", "values": [0]}, epsilon=0.3)
    found = measure_depths(model, 1, runs=2_000)
    _, sampled, bound = tail_chart(found.depths, found.bound).marks
    assert bound.y[:4] == pytest.approx([1, 0.7, 0.49, 0.343])
    assert sampled.y[:4] == pytest.approx(0.7 ** np.arange(1, 5), abs=0.03)
    assert "more than 9 steps" in found.bound_note()  # 0.7⁹ is the first power below 5%
    assert found.draw().startswith(b"<?xml")
    steep = replace(model, lookback=Lookback("exponential", base=3.0))
    assert tail_bound(steep, 1, 500)[-1] > 0.5  # condition (9) fails
