import json

import numpy as np
import pytest

import vlmc_core as vlmc
from vlmc_core.joint.paper.trials import paper_pair
from vlmc_core.joint.slope import SlopePenalty, slope_penalty


def test_each_size_is_that_of_a_fit_at_that_penalty():
    corpora = paper_pair("unfavourable").sample(np.random.default_rng(1))
    slope = slope_penalty(corpora, 8)
    assert slope.laws[::3].tolist() == [len(vlmc.fit_joint(corpora, 8, c).leaves) for c in slope.penalties[::3]]
    assert len(vlmc.fit_joint(corpora, 8, slope.penalty).leaves) < 10 < 100 < slope.laws[-1]
    assert json.loads(slope.to_json())["penalty"] == pytest.approx(2 * slope.minimal, rel=0.005)
    assert slope.draw().startswith(b"<?xml")


def test_on_noise_the_jump_is_where_wilks_theorem_puts_it():
    """Parting two laws over A symbols gains χ²(A - 1) / 2 by chance, and costs c ln(n / 4) in corpora of n / 2."""
    rng = np.random.default_rng(0)
    corpora = [vlmc.Corpus.from_sequences([rng.integers(12, size=30_000).tolist()], name=name) for name in "ab"]
    slope = slope_penalty(corpora, 2)
    assert slope.minimal == pytest.approx(11 / 2 / np.log(15_000), rel=0.2)
    assert len(vlmc.fit_joint(corpora, 2, slope.penalty).leaves) <= 2


def test_without_a_jump_bic_stands():
    penalties = 0.5 ** (np.arange(20) / 4)
    steady = SlopePenalty(penalties, (10 / penalties).astype(int), 0.5, 4)
    assert (steady.minimal, steady.penalty) == (None, 0.5)
    constant = slope_penalty([vlmc.Corpus.from_sequences(["aaaa"], name=name) for name in "xy"], 1)
    assert "cannot choose" in constant.summary()
    assert constant.draw().startswith(b"<?xml")
