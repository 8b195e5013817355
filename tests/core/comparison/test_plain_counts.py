"""The keyness table, and what context adds."""

import json
import math

import numpy as np
import pytest

import vlmc_core as vlmc
from vlmc_core import Corpus, TreeModel


def chain(name, stay, seed, count=12, **options):
    source = TreeModel.from_laws("ab", {"a": [stay, 1 - stay], "b": [1 - stay, stay]})
    return Corpus.from_sequences([source.simulate(400, seed + k) for k in range(count)], name=name, **options)


def test_rates_log_ratio_and_dispersion_match_a_count_by_hand():
    pair = [Corpus.from_sequences(["aaab", "bb", "bc"], name="x"), Corpus.from_sequences(["ab", "bb"], name="y")]
    keyness = vlmc.compare(pair, 0, permutations=0).keyness()
    rows = {row["symbol"]: row for row in json.loads(keyness.to_json())["rows"]}
    assert (rows["a"]["rates"], rows["a"]["documents"], rows["a"]["adjusted_p"]) == ([375, 250], [1, 1], None)
    assert rows["a"]["log_ratio"] == pytest.approx(math.log2(1.5))
    assert rows["a"]["dispersion"] == pytest.approx([(0.5 + 0.25 + 0.25) / 2, 0.5])
    assert (rows["c"]["log_ratio"], rows["c"]["dispersion"]) == (pytest.approx(0), [0.75, None])


def test_keyness_counts_each_author_once():
    rng = np.random.default_rng(0)

    def side(name, chances):
        rows = [rng.choice(list("abc"), 500, p=[p, 0.3, 0.7 - p]) for p in chances for _ in range(6)]
        return Corpus.from_sequences(rows, name=name, metadata=[{"author": f"{name}{k // 6}"} for k in range(24)])

    pair = [side("x", [0.2, 0.4, 0.55, 0.6]), side("y", [0.1, 0.2, 0.3, 0.45])]
    assert vlmc.compare(pair, 1, unit="document").keyness().p_values.min() < 0.05
    by_author = vlmc.compare(pair, 1).keyness()
    assert by_author.p_values.min() > 0.05
    assert "whole authors" in by_author.key


def test_context_adds_what_frequencies_cannot_show():
    gain = vlmc.compare([chain("x", 0.4, 0, 20), chain("y", 0.6, 100, 20)], 2, permutations=0).context_gain()
    assert gain.intervals[0][0] < gain.chance < 0.9 < gain.accuracy[1]
    assert gain.p_values[1] < 0.05
    assert "more than chance" in gain.summary()


def test_strata_do_not_give_the_answer_away():
    about = [{"pair": str(k)} for k in range(20)]
    runs = [
        [chain(name, 0.5, 1_000 * run + 100 * k, 20, metadata=about) for k, name in enumerate("xy")] for run in range(8)
    ]
    gains = [vlmc.compare(pair, 3, strata="pair", permutations=0).context_gain() for pair in runs]
    assert np.mean([gain.accuracy[-1] for gain in gains]) == pytest.approx(0.5, abs=0.1)


def test_two_documents_a_side_are_too_few_to_leave_out():
    gain = vlmc.compare([chain("x", 0.4, 0, 2), chain("y", 0.6, 9, 2)], 1).context_gain()
    assert (gain.to_dict()["rows"], len(gain.to_frame())) == ([], 0)
    assert gain.summary().startswith("There are too few documents")
