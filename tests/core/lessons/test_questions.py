"""The correct choice of each question is what the lesson's own sentence then says."""

import re

import pytest

from vlmc_core.lessons import change, questions, remarks
from vlmc_core.lessons.contexts import chains_against_tree, walk
from vlmc_core.lessons.groups import TRUE_NODES, Pooling
from vlmc_core.lessons.pruning import pruning_trace, recovery
from vlmc_core.lessons.synonyms import after_merges, example_model


def test_the_drummer_looks_back_to_her_last_beat():
    for draw in walk(40, 1):
        back = min("".join(reversed(draw.past)).index("1") + 1, 3)
        assert questions.about_context(draw).answer.startswith(f"{back} symbol")


@pytest.mark.parametrize("length", [100, 20_000])
def test_the_best_order_is_in_the_correct_range(length):
    contest = chains_against_tree(length, 1)
    low, high = map(int, re.findall(r"\d", questions.about_contest(contest, length).answer))
    losses = [chain.new_bits for chain in contest.chains]
    assert min(losses[low : high + 1]) == min(losses)


@pytest.mark.parametrize("seed", range(1, 6))
def test_a_decision_quotes_the_sample_s_counts(seed):
    trace = pruning_trace(0.5, seed)
    for step in range(1, len(trace.decisions) + 1):
        question = questions.about_decision(trace, step)
        assert remarks.on_decision(trace, step).count(question.answer.lower()) == 1
        quoted = re.findall(r"After “(\d+)” came (\d+) zeros? and (\d+) one", question.text)
        assert len(quoted) == len(trace.decisions[step - 1].children)
        for context, *counts in quoted:
            text = trace.sample[3 - len(context) :]
            assert counts == [str(len(re.findall(f"(?={context}{symbol})", text))) for symbol in "01"]


def test_none_some_and_all():
    found = {
        questions.about_recovery(each, length).answer: remarks.on_recovery(each, length)
        for length in (20, 50, 100_000)
        for each in (recovery((0.3, 0.6, 0.2, 0.8), length, seed) for seed in range(1, 6))
    }
    assert ("misses 4 of the 4" in found["None"], "exactly right" in found["All"]) == (True, True)
    assert re.search("misses [123] of the 4", found["Some, but not all"])
    nodes = sorted(TRUE_NODES)
    pooled = [Pooling([frozenset()] * 2, frozenset(nodes[:count]), None) for count in (7, 8, 13, 14)]
    assert [questions.about_pooling(each).answer for each in pooled] == ["Half or fewer", "Most", "Most", "All"]


@pytest.mark.parametrize(("length", "seed"), [(length, seed) for length in (2_000, 9_000) for seed in (1, 2, 3)])
def test_the_first_merge_is_among_several_pairs(length, seed):
    best = example_model(length, seed)
    question, said = questions.about_merging(best), remarks.on_merges(best, after_merges(best, 1))
    assert set(question.answer.split(" and ")) == set(re.findall(r"“(\d+)”", said))
    assert len(question.choices) > 1


def test_the_chance_of_each_depth_is_geometric():
    said = [questions.about_depth(0.2, depth) for depth in (4, 5, 14, 15)]
    assert [question.correct for question in said] == [0, 1, 1, 2]
    assert said[1].reason == f"That happens in {sum(0.2 * 0.8**depth for depth in range(5, 15)):.0%} of runs."


def test_a_cut_differs_up_to_the_level():
    assert [questions.about_cut(change.Cut(1825, 0, 0, p), 15, 0).answer for p in (0.05, 0.051)] == ["Yes", "No"]
