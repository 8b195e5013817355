"""The lessons' numbers are the library's own, and show what the lessons say they show."""

import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import vlmc_core as vlmc
from vlmc_core.group.fit import fit_group
from vlmc_core.group.paper.sources import order_three_groups
from vlmc_core.lessons import groups as lesson_groups
from vlmc_core.lessons import halves as lesson_halves
from vlmc_core.lessons import parties as lesson_parties
from vlmc_core.lessons import past as lesson_past
from vlmc_core.lessons import pruning as lesson_pruning
from vlmc_core.lessons import sharing as lesson_sharing
from vlmc_core.lessons.contexts import LONG_MEMORY, chains_against_tree, walk
from vlmc_core.lessons.figures import EXTRA, FOUND, MISSED, against_truth
from vlmc_core.lessons.synonyms import after_merges, example_model, merges_of
from vlmc_core.single.paper.renewal import CHANCES, renewal_source

seeds = st.integers(0, 999_999)


def test_the_walk_looks_back_to_the_last_beat_and_follows_its_laws():
    draws = walk(3000, seed=1)
    for draw in draws:
        recent = "".join(draw.past[-3:])
        assert "".join(draw.context) == recent[max(recent.rfind("1"), 0) :]
    seen, beats = Counter(d.context for d in draws), Counter(d.context for d in draws if d.symbol == "1")
    for context, chance in zip(renewal_source().contexts, CHANCES, strict=True):
        assert beats[context] / seen[context] == pytest.approx(chance, abs=4 * math.sqrt(0.25 / seen[context]))


def test_the_tree_beats_every_chain_with_fewer_parameters():
    contest = chains_against_tree(500, seed=1)
    new, own = zip(*((chain.new_bits, chain.own_bits) for chain in contest.chains), strict=True)
    assert [chain.parameters for chain in contest.chains] == [2**order for order in range(9)]
    assert set(contest.tree.seen) == set(renewal_source(LONG_MEMORY).contexts)
    assert contest.floor_bits < contest.tree.new_bits < min(new) == new[5]
    assert list(own) == sorted(own, reverse=True)


@given(seeds, st.sampled_from([0.05, 0.5, 4.0]))
def test_the_last_step_of_the_trace_is_the_fitted_tree(seed, penalty):
    trace = lesson_pruning.pruning_trace(penalty, seed)
    fitted, last = vlmc.fit_tree(vlmc.Corpus.from_sequences([trace.sample]), "bic", 3, penalty), len(trace.decisions)
    assert set(trace.leaves_after(last)) == set(fitted.contexts)
    assert trace.best_after(last)[()] == pytest.approx(fitted.score, abs=1e-9)
    for step, decision in enumerate(trace.decisions):
        known = [
            score for context, score in trace.best_after(step).items() if context and context[1:] == decision.context
        ]
        assert sorted(known) == pytest.approx(sorted(decision.children), abs=1e-9)


def test_a_growing_sample_finds_the_tree_that_the_learner_set():
    short, long = (lesson_pruning.recovery(CHANCES, length, seed=1) for length in (50, 5000))
    assert (len(short.missed), short.extra, short.gain < short.cost) == (3, [("0",)], True)
    assert (long.missed, long.extra, long.gain > long.cost) == ([], [], True)
    assert (
        lesson_pruning.recovery((0.4,) * 4, 5000, seed=1).fitted.contexts
        == renewal_source((0.4,) * 4).contexts
        == ((),)
    )


def test_missed_and_extra_contexts_are_marked():
    nodes = against_truth(("0", "1"), {("1",), ("0", "0"), ("1", "0")}, {("1",), ("0",)}).nodes
    assert [nodes[tuple(context)].style for context in ("1", "0", "00", "10")] == [FOUND, EXTRA, MISSED, MISSED]


@given(seeds, st.sampled_from(lesson_sharing.GAPS))
def test_the_sum_that_is_shown_is_the_one_that_decided_a_context(seed, gap):
    found = lesson_sharing.sharing(gap, seed)
    assert (found.context in found.model.shared) == (found.loss <= found.saving)


def test_sharing_helps_and_then_hurts(monkeypatch):
    monkeypatch.setattr(lesson_sharing, "RUNS", 20)
    curve = lesson_sharing.sharing_curve()
    assert curve.merging[0] == 20 > 2 > curve.merging[-1]
    ratio = dict(zip(lesson_sharing.GAPS, np.divide(curve.together, curve.apart), strict=True))
    assert ratio[0.0] < 0.9 < 1.1 < ratio[0.08]
    assert ratio[0.3] == pytest.approx(1, abs=0.1)


def test_moods_fool_the_trees_and_not_the_test():
    separate, joint, test = lesson_halves.false_alarms(0.06).values()
    assert min(separate, joint) > 0.25
    assert test <= 0.05 + 3 * math.sqrt(0.05 * 0.95 / lesson_halves.REPLICATIONS)


def test_groups_find_together_what_a_typical_one_misses_alone():
    found = lesson_groups.pooling(35, 150, seed=1)
    model = fit_group(order_three_groups(35, 150, 1, lesson_groups.CHANCES), lesson_groups.DEPTH)
    assert found.together == set(model.contexts[1:]) == lesson_groups.TRUE_NODES
    assert found.typical_alone != lesson_groups.TRUE_NODES
    one, other = (
        model.probabilities[model.index[past], :, 1] for past in model.pairs[model.index[found.weakest.context]]
    )
    assert found.weakest.distance == pytest.approx(np.abs(one - other).mean(), rel=1e-9)


def test_each_merge_changes_the_score_by_the_sum_that_is_shown():
    model = example_model(9000, seed=1)
    scores = [after_merges(model, made).score for made in range(len(model.states))]
    assert np.diff(scores) == pytest.approx([merge.saving - merge.loss for merge in merges_of(model)], abs=1e-6)


@pytest.mark.parametrize("epsilon", [0.1, 0.3])
def test_the_drummer_s_depth_and_law_are_as_stated(epsilon):
    samples = [lesson_past.drummer_sample(epsilon, seed) for seed in range(600)]
    depths = [sample.depth for sample in samples]
    assert np.mean(depths) == pytest.approx(lesson_past.mean_depth(epsilon), abs=4 * np.std(depths) / math.sqrt(600))
    # A wait is (1 + 0.7) / (1 - 0.7 × 0.4) long on average, whatever ε is.
    assert np.mean([sample.symbols[0] == "1" for sample in samples]) == pytest.approx(0.72 / 1.7, abs=0.08)


def test_shuffling_pieces_is_fooled_by_habits_and_shuffling_players_is_not():
    by_piece, by_player = lesson_parties.false_alarms(0.1).values()
    assert by_piece > 0.6
    assert by_player <= 0.05 + 3 * math.sqrt(0.05 * 0.95 / lesson_parties.REPLICATIONS)
