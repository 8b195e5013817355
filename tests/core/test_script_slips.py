"""What a script may pass by mistake is understood or refused, and never misread."""

import json

import numpy as np
import pandas as pd
import pytest

import vlmc_core as vlmc
from vlmc_core.group import path as group_pairs
from vlmc_core.limits import MAX_PENALTY
from vlmc_core.trees import nodes

CORPUS = vlmc.Corpus.from_sequences(["aab" * 30, "abb" * 30])


def test_a_dict_of_sequences_names_its_documents():
    corpus = vlmc.Corpus.from_sequences({"first": "011", 2: [1, 0]})
    assert [document.name for document in corpus.documents] == ["first", "2"]
    assert [corpus.sequence(0), corpus.sequence(1)] == [["0", "1", "1"], ["1", "0"]]


@pytest.mark.parametrize("given", [pd.DataFrame({"x": [0, 1], "y": [1, 1]}), None], ids=["table", "none"])
def test_what_is_not_sequences_is_refused(given):
    with pytest.raises(vlmc.InputError, match="document"):
        vlmc.Corpus.from_sequences(given)


def test_a_law_may_map_symbols_to_probabilities():
    model = vlmc.TreeModel.from_laws("01", {0: {"1": 0.25, "0": 0.75}, 1: {0: 1}})
    assert [model.predict("0"), model.predict("1")] == [{"0": 0.75, "1": 0.25}, {"0": 1, "1": 0}]
    with pytest.raises(vlmc.InputError, match="'2', which is not in the alphabet"):
        vlmc.TreeModel.from_laws("01", {"": {"0": 1, "2": 0}})


@pytest.mark.parametrize("fit", [vlmc.fit_tree, vlmc.fit_joint, vlmc.fit_minimal])
def test_any_penalty_is_refused_or_gives_a_finite_score(fit):
    assert np.isfinite(json.loads(fit([CORPUS], depth=2, penalty=MAX_PENALTY).to_json())["score"])
    for penalty in (1e308, 10**400):
        with pytest.raises(vlmc.InputError, match="The penalty is"):
            fit([CORPUS], depth=2, penalty=penalty)


def test_a_number_given_as_text_is_shown_as_text():
    with pytest.raises(vlmc.InputError, match="The depth is '3'"):
        vlmc.fit_tree(CORPUS, depth="3")


@pytest.mark.parametrize(
    ("call", "remedy"),
    [
        (lambda tree: vlmc.bootstrap_tree(CORPUS, vlmc.fit_minimal(CORPUS)), "fit_tree"),
        (lambda tree: vlmc.dynamic_effect(tree, "a", "a", "b"), "fit_group"),
        (lambda tree: vlmc.best_policy(tree, [[0], [1]], 0.5), "fit_actions"),
        (lambda tree: vlmc.best_policy([CORPUS], [[0], [1]], 0.5), "a tree for each action"),
        (lambda tree: vlmc.fit_actions(CORPUS), "from_columns"),
    ],
)
def test_the_wrong_kind_of_argument_is_told_the_right_one(call, remedy):
    with pytest.raises(vlmc.InputError, match=remedy):
        call(vlmc.fit_tree(CORPUS))


def test_a_log_describes_itself():
    log = vlmc.ActionLog.from_columns("abab", ["go", "stay", "go", None])
    assert repr(log) == "<ActionLog 'log': 3 steps, actions go and stay>"


@pytest.mark.parametrize(
    ("limit", "value", "use"),
    [
        ("MAX_STATE_CELLS", 60, "predict"),  # 41 nodes × 2 symbols
        ("MAX_STATE_SYMBOLS", 800, "predict"),  # their lengths add up to 820
        ("MAX_STATE_SYMBOLS", 1_000, "simulate"),  # the automaton adds the nodes' prefixes
    ],
)
def test_a_long_context_cannot_take_unbounded_memory(monkeypatch, limit, value, use):
    monkeypatch.setattr(nodes, limit, value)
    model = vlmc.TreeModel.from_laws("ab", {"a" * 20 + "b" * 20: [1, 0]})
    with pytest.raises(vlmc.InputError, match="too many states"):
        model.predict("a") if use == "predict" else model.simulate(1)


@pytest.mark.parametrize("command", [["simulate", "work.VLMC"], ["score", "work.vlmc", "text.txt"]])
def test_a_project_is_not_taken_for_a_model(cli, command):
    status, _, errors = cli(*command)
    assert status == 2
    assert "is a saved project, and not a model" in errors


def test_short_sequences_keep_their_own_symbols(tmp_path):
    (tmp_path / "lines.txt").write_text("210\n\n0 0\n33\n")
    corpus = vlmc.read(tmp_path / "lines.txt", separator="character", split="line")
    assert ["".join(corpus.sequence(index)) for index in range(len(corpus.documents))] == ["210", "00", "33"]


def test_a_group_tree_refuses_work_that_would_not_end(monkeypatch):
    groups = [vlmc.Corpus.from_sequences(["abc" * 9])] * 2
    # Each of the root's 3 children meets the 6 nodes below the root, and each grandchild meets only itself.
    monkeypatch.setattr(group_pairs, "MAX_COMPARISONS", 21)
    assert len(vlmc.fit_group(groups, depth=2, scale=0.01).contexts) > 1
    monkeypatch.setattr(group_pairs, "MAX_COMPARISONS", 20)
    with pytest.raises(vlmc.InputError, match="call for 21 comparisons"):
        vlmc.fit_group(groups, depth=2, scale=0.01)
