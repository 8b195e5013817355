"""Every stored model answers the same questions."""

from pathlib import Path

import numpy as np
import pytest

import vlmc_core as vlmc
from vlmc_core.trees.protocol import Model, one_model

SAMPLES = Path(__file__).parents[2] / "samples"


@pytest.mark.parametrize("kind", ["tree", "joint", "group", "minimal", "mixture"])
def test_a_model_of_any_kind_predicts_scores_and_simulates(kind):
    stored = vlmc.load(SAMPLES / f"{kind}-format-1.json")
    model = stored if isinstance(stored, Model) else one_model(stored)
    assert isinstance(model, Model)
    symbols = model.simulate(30, seed=1)
    assert all(model.predict(symbols[:end])[symbols[end]] > 0 for end in range(10, 30))
    bits = model.surprisal_bits(vlmc.Corpus.from_sequences([symbols]))
    assert bits.shape == (30,)
    assert np.isfinite(bits).all()


def test_an_unbounded_tree_says_that_it_can_only_be_simulated():
    with pytest.raises(vlmc.InputError, match="can only be simulated"):
        one_model(vlmc.load(SAMPLES / "unbounded-format-1.json"))
