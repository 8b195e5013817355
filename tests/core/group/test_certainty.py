import json

import numpy as np
import pytest
from scipy.stats import beta

import vlmc_core as vlmc
from benchmarks.policy import judge
from vlmc_core.group.certainty import policy_certainty
from vlmc_core.group.paper.sources import MACHINE_PAYOFFS, machine_log
from vlmc_core.study.sources import sample_corpus


def coin_log(length, chances, seed=0):
    """The next state is 1 with a chance that depends on the action alone."""
    rng = np.random.default_rng(seed)
    actions = rng.integers(len(chances), size=length)
    states = np.append(0, rng.random(length - 1) < np.array(chances)[actions[:-1]]).astype(int)
    return vlmc.ActionLog.from_columns(states.tolist(), actions.tolist()), states


def test_without_memory_the_interval_is_jeffreys():
    log, states = coin_log(200, [0.3])
    found = policy_certainty(log, [[0], [1]], 0.5, depth=0, scale=1, resamples=1_000)
    ones = states[1:].sum()  # V(0) = p λ / (1 - λ) = p
    assert found.intervals[0] == pytest.approx(beta(ones + 0.5, 199 - ones + 0.5).ppf([0.025, 0.975]), abs=0.01)


def test_a_better_action_is_clear_and_equal_ones_are_not():
    better, equal = (
        policy_certainty(coin_log(2_000, [0.4, p])[0], [[0, 0], [1, 1]], 0.9, resamples=100) for p in (0.7, 0.4)
    )
    assert better.summary() == "The best action is clear after every history."
    assert equal.summary() == "These data cannot tell which action is best after any history."
    assert json.loads(better.to_json())["theorem_bound"] is None
    assert list(better.to_frame()["clear"]) == ["yes"] * len(better.policy.lasting)


def test_short_logs_whose_tree_misses_the_memory_are_still_covered():
    covered, _, misled = np.mean([judge(1_000, seed, 100) for seed in range(8)], axis=0)
    assert covered >= 0.85
    assert misled <= 1 / 8


def test_theorem_6_is_its_formula_and_speaks_only_with_much_data():
    log, _ = coin_log(200_000, [0.3])
    found = policy_certainty(log, [[0], [1]], 0.1, depth=1, scale=1, slack=2.4, resamples=100)
    n = 199_999
    radius = np.sqrt(4 / n * (2 * np.log(2 + np.log2(n)) + np.log(n**2 * 4 / 0.05)))
    assert found.bound.error == pytest.approx(0.1 / 0.9 * 4 * 2.4 * 3.4 / 1.4 * (0.5 / 0.9) * radius)
    assert abs(found.policy.value("0") - 0.3 / 9) < found.bound.error < 1 / 9
    assert b"Theorem 6" in found.draw()
    usual = policy_certainty(machine_log(2_000), MACHINE_PAYOFFS, 0.9, scale=1, resamples=100)
    assert "says nothing here" in usual.bound.sentence()
    narrow = policy_certainty(log, [[0], [1]], 0.1, depth=1, scale=0.3, slack=2.4, resamples=100).bound
    assert (narrow.tells, narrow.unmet) == (False, ("the scale is below 1",))


def theorem_1_trial(seed, length):
    """Whether every bound holds. The second symbol back matters too little to be found, so γ is not 0."""
    laws = [{"1": 0.2 + shift, "00": 0.70 + shift, "10": 0.71 + shift} for shift in (0, 0.1)]
    sources = [vlmc.TreeModel.from_laws("01", {past: (1 - p, p) for past, p in own.items()}) for own in laws]
    rng = np.random.default_rng(seed)
    model = vlmc.fit_group([sample_corpus(each, length, rng) for each in sources], 3, radius=1, scale=1, slack=2.4)
    errors = {
        past: np.mean([abs(own[past] - model.model(group).predict(past)["1"]) for group, own in enumerate(laws)])
        for past in laws[0]
    }
    return model, all(errors[past] <= model.error_bounds(0.01 * (past != "1"))[past[-1],] for past in errors)


def test_theorem_1_is_its_formula_and_holds():
    model, holds = theorem_1_trial(0, 60_000)
    seen = model.counts[model.index["0",]].sum(axis=1)
    radii = np.sqrt(4 / seen * (2 * np.log(2 + np.log2(seen)) + np.log(60_000**2 * 2 * 2 / 0.05)))
    assert model.error_bounds(0.01)["0",] == pytest.approx(6.8 / 1.4 * 0.01 + 5.8 * np.sqrt(np.mean(radii**2)))
    assert holds
    assert "percentage points" in model.guarantee()
    assert type(model).from_dict(model.to_dict()).error_bounds() == model.error_bounds()
    assert model.to_frame()["error bound"].count() == len(model.leaves) == 2


def test_theorem_1_gives_no_bound_outside_its_conditions():
    corpus = vlmc.Corpus.from_sequences(["ab" * 5_000])
    for options in ({"radius": 1, "scale": 0.3}, {"radius": 2, "scale": 1}, {"radius": 1, "scale": 1, "slack": 1}):
        model = vlmc.fit_group(corpus, 1, **options)
        assert model.error_bounds() == {}
        assert {node["error_bound"] for node in model.to_dict()["nodes"]} == {None}
