"""Each remark is read back and set against its picture, over the range of each control and several seeds."""

import re
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vlmc_core as vlmc
from vlmc_core.lessons import remarks
from vlmc_core.lessons.contexts import chains_against_tree
from vlmc_core.lessons.figures import EXTRA, FOUND, MISSED, against_truth, merged_diagram
from vlmc_core.lessons.groups import TRUE_NODES, Pooling, pooling
from vlmc_core.lessons.pruning import PENALTIES, pruning_trace, recovery
from vlmc_core.lessons.sharing import GAPS, SharingCurve, sharing
from vlmc_core.lessons.synonyms import after_merges, example_model, merges_of

SEEDS = range(1, 6)


def named(text):
    return {tuple(context) for context in re.findall("“(\\d+)”", text)} | ({()} if "the root" in text else set())


@pytest.mark.parametrize("length", [100, 500, 20_000])
def test_a_chain_that_beats_the_tree_is_named(length):
    for contest in (chains_against_tree(length, seed) for seed in SEEDS[:3]):
        losses = [round(chain.new_bits, 3) for chain in contest.chains]
        winner = re.search(r"order (\d) beats", remarks.on_contest(contest, 0))
        assert min(*losses, round(contest.tree.new_bits, 3)) == (
            losses[int(winner[1])] if winner else round(contest.tree.new_bits, 3)
        )


@pytest.mark.parametrize("seed", SEEDS)
def test_each_decision_follows_from_its_two_scores_and_the_splits_that_go_are_named(seed):
    corpus = vlmc.Corpus.from_sequences([pruning_trace(1.0, seed).sample])
    splits = {c: {node[1:] for node in vlmc.fit_tree(corpus, "bic", 3, c).nodes.contexts if node} for c in PENALTIES}
    for penalty in PENALTIES:
        trace = pruning_trace(penalty, seed)
        for step in range(1, len(trace.decisions) + 1):
            said = remarks.on_decision(trace, step)
            below, alone = (-float(score) for score in re.findall(r"−(\d+\.\d)", said))
            assert ("So keep" in said, "So cut" in said) == (below > alone, below < alone)
        changed = [c for c in PENALTIES if c > penalty and splits[c] != splits[penalty]]
        said = remarks.on_raising(penalty, seed)
        assert named(said) == (splits[penalty] - splits[changed[0]] if changed else set())
        assert said.startswith(f"At c = {changed[0]:g}," if changed else "No higher")


@settings(max_examples=150)
@given(
    st.tuples(*[st.sampled_from([0.05, 0.3, 0.6, 0.95])] * 4), st.sampled_from([20, 50, 200, 5_000]), st.integers(1, 99)
)
def test_the_contexts_that_are_named_are_those_that_are_marked(chances, length, seed):
    found = recovery(chances, length, seed)
    nodes = against_truth(("0", "1"), found.source.contexts, found.fitted.contexts).nodes
    wrong = {context for context, node in nodes.items() if node.style in (MISSED, EXTRA)}
    said = remarks.on_recovery(found, length)
    assert ("exactly right" in said) == (not wrong)
    assert named(said) <= wrong
    assert not said.endswith(" .")
    if len(found.source.contexts) > 1:
        assert remarks.on_deepest_split(found).startswith("The rise") == (found.is_split == (found.gain > found.cost))


def test_merged_laws_are_said_of_the_pair_that_is_shown():
    curve = SharingCurve([4.0] * len(GAPS), [5.0] * len(GAPS), [30] * len(GAPS))
    for gap, seed in product(GAPS, SEEDS):
        found = sharing(gap, seed)
        shared = sum(node.style.label == "shared" for node in found.model.diagram().nodes.values())
        said = remarks.on_sharing(curve, gap, found)
        assert f"The pair below shares {f'{shared} context' if shared else 'none'}" in said
        assert ("truly differ" in said) == (gap > 0)


@pytest.mark.parametrize("length", [100, 150])
def test_groups_help_on_typical_seeds(length):
    samples = [pooling(20, length, seed) for seed in SEEDS]
    assert sum("help each other" in remarks.on_pooling(found) for found in samples) >= len(SEEDS) - 1
    for found in samples:
        trees = (against_truth(("0", "1"), TRUE_NODES, nodes) for nodes in (found.together, found.typical_alone))
        ticks = [str(sum(node.style == FOUND for node in tree.nodes.values())) for tree in trees]
        assert re.findall(r"finds? (\d+)", remarks.on_pooling(found)) == ticks


def test_a_sample_that_goes_the_other_way_is_said_to():
    assert "the other way" in remarks.on_pooling(Pooling([TRUE_NODES] * 3, frozenset(), None))
    assert "needs no help" in remarks.on_pooling(Pooling([TRUE_NODES] * 3, TRUE_NODES, None))


@pytest.mark.parametrize("length", [2_000, 4_000, 9_000, 20_000, 50_000])
def test_the_remark_the_sum_and_the_legend_agree_on_synonyms(length):
    for best in (example_model(length, seed) for seed in SEEDS):
        merges = merges_of(best)
        for made, merge in enumerate(merges, 1):
            model = after_merges(best, made)
            said, (legend,) = remarks.on_merges(best, model), merged_diagram(model, best).captions
            assert ("It saves more" in said) == (merge.loss <= merge.saving)
            assert ("BIC accepts" in legend) == all(own.loss <= own.saving for own in merges[:made])
            if "stop here" in said:
                assert all(own.loss > own.saving for own in merges[made : made + 1])
