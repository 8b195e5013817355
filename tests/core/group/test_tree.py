import json
import math
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vlmc_core as vlmc
from tests.core.group.slow_groups import SlowGroupTree, ends_with, steps_of
from tests.core.helpers import corpora_of
from vlmc_core.design.groups import make_groups
from vlmc_core.group import path as group_pairs
from vlmc_core.group.paper.sources import ORDER_THREE_NODES, binary_source, order_three_groups
from vlmc_core.group.path import group_path
from vlmc_core.group.rule import GroupRule
from vlmc_core.group.samples import group_folds, sequence_sample
from vlmc_core.group.scale import scale_curve
from vlmc_core.storage.model_files import from_dict
from vlmc_core.study.sources import sample_corpus
from vlmc_core.trees.scoring import surprisal_bits

SAMPLE = Path(__file__).parents[2] / "samples" / "group-format-1.json"
NORMS = st.sampled_from([1, 2, 3.5, math.inf])
GROUPS = st.lists(st.lists(st.text("abc", min_size=4, max_size=25), min_size=1, max_size=2), min_size=1, max_size=4)


def assert_agrees(groups, depth, scale, **rule):
    slow = SlowGroupTree([steps_of(texts) for texts in groups], depth, **rule)
    path = group_path(
        sequence_sample(make_groups(corpora_of(groups)), depth), GroupRule.of(**rule, slack=1, delta=0.05)
    )
    contexts = [path.tree.context(node) for node in range(len(path.tree))]
    assert set(contexts) == slow.nodes
    for node, context in enumerate(contexts):
        assert path.radii[node] == pytest.approx([slow.radius(g, context) for g in range(len(groups))], rel=1e-9)
        if context:
            one, other = (contexts[member] for member in path.pairs[node])
            assert path.critical[node] == pytest.approx(slow.critical(context), rel=1e-9, abs=1e-12)
            assert path.critical[node] == pytest.approx(slow.ratios[one, other], rel=1e-9, abs=1e-12)
            assert ends_with(one, context)
            assert ends_with(other, context[1:])
    assert set(vlmc.fit_group(corpora_of(groups), depth, scale=scale, **rule).contexts) == slow.pruned(1.01 * scale)


@pytest.mark.parametrize("metric", ["sup", "l1"])
@pytest.mark.parametrize("radius", [1, 2, "variance"])
@settings(max_examples=15)
@given(GROUPS, st.integers(0, 3), st.sampled_from([0.013, 0.031, 0.057]), st.tuples(NORMS, NORMS), st.booleans())
def test_agrees_with_the_literal_pruning(radius, metric, groups, depth, scale, norms, sparse):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(group_pairs, "_LEAST_GROUPS", 99 if sparse else 1)
        assert_agrees(groups, depth, scale, radius=radius, metric=metric, norms=norms)


@pytest.mark.parametrize("metric", ["sup", "l1"])
def test_the_variance_radius_agrees_where_there_is_data_enough_for_it(metric):
    rng = np.random.default_rng(1)
    groups = [["".join(rng.choice(list("abc"), 6_000, p=law))] for law in ([0.85, 0.1, 0.05], [0.4, 0.3, 0.3])]
    assert_agrees(groups, 2, 0.05, radius="variance", metric=metric, norms=(2, 2))
    first, narrow = (vlmc.fit_group(corpora_of(groups), 0, radius=r, metric=metric, scale=1) for r in (1, "variance"))
    assert narrow.radii[0, 0] < 0.66 * first.radii[0, 0]


def test_critical_values_of_folha_in_two_halves(folha):
    model = vlmc.fit_group(folha, 4, by="halves", radius=1, norms=(1, 1), scale=0.1)
    expected = {"0": 2.704999, "00": 1.950393, "000": 0.909988, "01": 0.289774, "001": 0.259637, "02": 0.166645}
    for context, value in {**expected, "010": 0.132423}.items():
        assert model.critical[model.index[tuple(context)]] == pytest.approx(value, abs=5e-7)


@pytest.mark.parametrize(
    ("n_groups", "length", "rule"),
    [(3, 5_000, {"radius": 1}), (3, 5_000, {"radius": "variance", "metric": "l1"}), (110, 1_500, {"radius": 2})],
)
def test_with_the_theorems_settings_the_tree_lies_inside_the_true_one(n_groups, length, rule):
    models = [vlmc.fit_group(order_three_groups(n_groups, length, seed), 6, scale=1, **rule) for seed in range(20)]
    assert all(model.unmet == () for model in models)
    assert sum(set(model.contexts) <= set(ORDER_THREE_NODES) for model in models) >= 19


def test_the_stated_ratio_follows_from_the_radii_that_are_shown():
    model = vlmc.fit_group([vlmc.Corpus.from_sequences(["aab" * 300])], depth=1, scale=0.25)
    pair = [model.index[past] for past in model.pairs[model.index[("b",)]]]
    ratio = np.abs(np.diff(model.probabilities[pair, 0], axis=0)).max() / model.radii[pair].sum()
    assert f"is {ratio:.3g} times the sum of their radii" in model.explain_pair(("b",))


def test_says_why_the_guarantee_does_not_apply():
    groups = order_three_groups(2, 1_000, 0)
    assert "at least 101 groups" in vlmc.fit_group(groups, scale=1).guarantee()  # 6 ln(1000² / 0.05) = 100.9
    assert vlmc.fit_group(groups, scale=0.3, radius=1).unmet == ("the scale is below 1",)
    assert vlmc.fit_group(groups, scale=1, radius=1, norms=(2, 1), slack=0.5).unmet == (
        "the slack is not above 1",
        "r is below F",
    )


def test_many_short_groups_find_the_tree_by_default_on_any_executor():
    groups = order_three_groups(40, 400, 3)
    model = vlmc.fit_group(groups)
    assert set(model.contexts) == set(ORDER_THREE_NODES)
    with ThreadPoolExecutor(2) as pool:
        assert vlmc.fit_group(groups, executor=pool).to_dict() == model.to_dict()


def test_the_held_out_curve_is_what_each_groups_model_scores():
    groups = [*order_three_groups(2, 600, 1), vlmc.Corpus.from_sequences(["0110100"] * 9 + ["01", "1110001" * 5])]
    curve = scale_curve(sequence_sample(make_groups(groups), 4), GroupRule(), seed=5)
    for scale in (0.02, 0.07, 1.0):
        bits = 0.0
        for training, held_out in group_folds(groups, 5):
            model = vlmc.fit_group(training, 4, scale=scale)
            bits += sum(surprisal_bits(model.model(g), part).sum() for g, part in enumerate(held_out))
        assert curve.bits_per_symbol([scale])[0] == pytest.approx(bits / sum(map(len, groups)), rel=1e-10)


def test_the_stops_give_ever_larger_nested_trees():
    path = group_path(sequence_sample(make_groups(order_three_groups(2, 2_000, 0)), 8), GroupRule())
    trees = [set(path.model(scale).contexts) for scale in path.stops(200)]
    assert trees[0] == {()}
    assert all(trees[index] < trees[index + 1] for index in range(len(trees) - 1))
    assert 100 < len(trees[-1]) <= 200


def test_disagreement_is_the_spread_of_the_true_laws_and_not_their_noise():
    rng = np.random.default_rng(0)
    after_one = rng.uniform(0.6, 0.9, 400)
    groups = [sample_corpus(binary_source({("0",): 0.3, ("1",): p}, "g"), 300, rng) for p in after_one]
    model = vlmc.fit_group(groups, 1, scale=0.05)
    assert model.disagreement[model.index["1",]] == pytest.approx(after_one.std(), rel=0.1)
    assert model.disagreement[model.index["0",]] < 0.02 < model.probabilities[model.index["0",], :, 1].std() / 2


def test_groups_come_from_a_field_or_from_documents():
    parties = [{"party": party} for party in "xyxy"]
    corpus = vlmc.Corpus.from_sequences(["ab" * 20, "aab" * 20, "ba" * 30, ""], names=list("pqrs"), metadata=parties)
    assert vlmc.fit_group(corpus, field="party").lengths == [100, 60]
    model = vlmc.fit_group(corpus, by="document", min_length=50)
    assert model.groups == ("q", "r")
    assert model.warnings[:2] == ("Left out, as empty: s.", "Left out, as shorter than 50 symbols: p.")


def test_short_empty_and_lacking_groups_are_named():
    long, other = corpora_of([["abc" * 300], ["cab" * 300]])
    tiny, poor = vlmc.Corpus.from_sequences(["cab"], name="tiny"), vlmc.Corpus.from_sequences(["ab" * 400], name="poor")
    assert vlmc.fit_group([long, other]).warnings == ()
    short, lacking = (vlmc.fit_group(groups).notices[0] for groups in ([long, other, tiny], [long, poor]))
    assert (short.code, lacking.code) == ("short_groups", "group_lacks_symbols")
    assert "tiny (3 symbols)" in short.text
    assert "poor lacks 'c'" in lacking.text
    with pytest.raises(vlmc.InputError, match="void has no symbols"):
        vlmc.fit_group([long, long.select([], name="void")])


@pytest.mark.parametrize("texts", [["a"], ["aaaaaaaa"], ["a", "b"], [["a", None, "b", "a", None, "b", "b"]]])
def test_the_smallest_samples_fit_draw_and_save(texts):
    model = vlmc.fit_group(vlmc.Corpus.from_sequences(texts), by="document")
    assert from_dict(json.loads(model.to_json())).summary() == model.summary()
    assert b"<svg" in model.draw()


@pytest.mark.parametrize(
    "options",
    [
        *({"norms": norms} for norms in [(0.5, 1), (1,), "12", (1, math.nan)]),
        *({"scale": -1}, {"scale": math.nan}, {"slack": 0}, {"delta": 0}, {"delta": 1}, {"radius": 3}),
        *({"metric": "l2"}, {"depth": -1}, {"by": "year"}, {"field": "year"}, {"min_length": 99}),
    ],
)
def test_bad_settings_are_refused(options):
    with pytest.raises(vlmc.InputError):
        vlmc.fit_group(corpora_of([["abab"]]), **options)


def test_too_many_groups_are_refused():
    with pytest.raises(vlmc.InputError, match="1,001 groups"):
        vlmc.fit_group(vlmc.Corpus.from_sequences(["ab"] * 1_001), by="document")


def test_the_stored_sample_opens_and_saves_unchanged():
    model = vlmc.load(SAMPLE)
    stored, written = json.loads(SAMPLE.read_text("utf-8")), model.to_dict()
    assert [notice["text"] for notice in written.pop("notices")] == stored["warnings"]
    assert [node.pop("error_bound") for node in written["nodes"]] == [None, *model.error_bounds().values()]
    assert written == stored
    assert model.context_of("ba") == ("a",)
    assert model.simulate(4, seed=0, group="alternating", prefix="a") == list("baba")
    assert model.model("sticky").probabilities.tolist() == model.model(1).probabilities.tolist()


@pytest.mark.parametrize(
    "damage",
    [
        lambda record: record["nodes"].pop(0),
        lambda record: record["nodes"].append(record["nodes"][1]),
        lambda record: record["nodes"][1]["counts"].pop(),
        lambda record: record["nodes"][1].update(counts=[[0, 0], [1, 1]]),
        lambda record: record["nodes"][1].update(pair=[]),
        lambda record: record.update(groups=["x", "x"]),
        lambda record: record.update(slack=0),
    ],
)
def test_a_damaged_file_is_refused(damage):
    record = json.loads(SAMPLE.read_text("utf-8"))
    damage(record)
    with pytest.raises(vlmc.InputError):
        from_dict(record)
