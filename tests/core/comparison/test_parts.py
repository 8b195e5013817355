"""The penalty path, stability, distances, the map and the warnings, each against a slower way to the same answer."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.core.comparison.test_permutation import PLANTED, SOURCE
from tests.core.helpers import codes, corpora_of
from tests.core.slow_trees import documents
from vlmc_core import Corpus, InputError, fit_joint
from vlmc_core.comparison.run import compare, comparison_depth
from vlmc_core.comparison.stability import count_by_unit, joint_stability
from vlmc_core.design.units import divide
from vlmc_core.joint.fit import count_joint, select_joint
from vlmc_core.replication import replicate
from vlmc_core.storage.model_files import from_dict
from vlmc_core.study.sources import varied_corpus
from vlmc_core.trees.model import TreeModel


@pytest.fixture(scope="module")
def trio():
    sources = enumerate([PLANTED, SOURCE, SOURCE])
    return [varied_corpus(source, [600] * 8, seed, spread=0.03, name=f"c{seed}") for seed, source in sources]


def test_the_path_says_at_each_penalty_what_a_fit_there_says(trio):
    path = compare(trio, 3, permutations=0).penalty_path()
    edges = np.array([edge for spans in path.spans.values() for span in spans for edge in span])
    counts = count_joint(trio, 3, lowest_penalty=0.1)
    assert len(path.spans) > 3
    for penalty in np.geomspace(path.lowest, 2 * edges.max(), 60):
        if np.abs(np.log(edges / penalty)).min() > 0.001:
            covered = {key for key, spans in path.spans.items() if any(low < penalty < high for low, high in spans)}
            assert covered == set(select_joint(counts, penalty=penalty).specific)


def test_the_path_of_folha_and_publico(folha, publico):
    spans = compare([folha, publico], 4, permutations=0).penalty_path().spans
    assert ["".join(context) for context in spans][:3] == ["2", "200", "030"]
    assert 1.2 < spans["2",][0][0] < 1.5 < spans["2",][0][1] < 2


def test_stability_equals_refitting_redrawn_corpora(trio):
    result = compare(trio, 3, 0.6, permutations=0, seed=4)
    units = divide(trio, 3, "drop")[1]

    def refit(rng):
        weights = np.split(units.resample(rng), 3)
        redrawn = [corpus.select(np.repeat(np.arange(8), own)) for corpus, own in zip(trio, weights, strict=True)]
        fates = fit_joint(redrawn, 3, 0.6).fates
        return [fates.get(context) == fate for context, fate in result.model.fates.items()]

    kept = result.stability(25).kept
    assert kept.tolist() == np.mean(replicate(refit, 25, seed=4), axis=0).tolist()
    assert kept.min() < 0.9
    assert joint_stability(count_by_unit(trio, 3, 0.0), result.model, 25, seed=4).kept.tolist() == kept.tolist()


def test_distances_are_the_mean_total_variation():
    chances = [(0.1, 0.8), (0.2, 0.8), (0.1, 0.5)]
    sources = [TreeModel.from_laws("ab", {"a": (p, 1 - p), "b": (q, 1 - q)}) for p, q in chances]
    corpora = [varied_corpus(source, [20_000] * 5, seed, spread=0) for seed, source in enumerate(sources)]
    distances = compare(corpora, 1, permutations=0).distances()
    share_of_a = np.mean([q / (1 - p + q) for p, q in chances])
    expected = [[share_of_a * abs(p - r) + (1 - share_of_a) * abs(q - s) for r, s in chances] for p, q in chances]
    assert distances.points == pytest.approx(100 * np.array(expected), abs=0.5)
    assert (distances.by_chance <= distances.points).all()


def test_the_map_separates_the_odd_corpus_without_knowing_the_labels(trio):
    atlas = compare(trio, 2, permutations=0).document_map()
    assert atlas.positions[:8, 0].mean() - atlas.positions[8:, 0].mean() > 2 * atlas.positions[8:, 0].std()
    relabelled = [Corpus.merge(trio[:2], name="both"), trio[2]]
    assert compare(relabelled, 2, permutations=0).document_map().positions == pytest.approx(atlas.positions)


def test_each_weakness_gets_its_notice(trio):
    first, second = trio[:2]

    def said(*corpora):
        return codes(compare(corpora, 3, permutations=19))

    assert said(first, second) == []
    assert "few_units" in said(first.select(range(5)), second)
    assert "unequal_sizes" in said(first.select([0]), second)
    assert "duplicates" in said(first.select([*range(8), 2]), second)
    calm, varied = (varied_corpus(SOURCE, [2000] * n, 1, spread=spread) for n, spread in [(30, 0.02), (10, 0.1)])
    assert "unequal_spread" in said(calm, varied)
    assert "unequal_spread" not in said(calm, varied_corpus(SOURCE, [2000] * 10, 2, spread=0.02))
    encoded = [
        replace(corpus, encoder={"as": "rhythm", "language": code}) for corpus, code in [(first, "pt"), (second, "es")]
    ]
    assert "encoded_differently" in said(*encoded)


@settings(max_examples=40)
@given(
    st.lists(documents(longest=40) | documents("a") | documents("de", most=6), min_size=2, max_size=3),
    st.integers(0, 3),
    st.sampled_from(["drop", "pad"]),
    st.sampled_from([None, 3]),
    st.sampled_from([None, 0.0]),
)
def test_any_small_corpora_give_every_part_or_a_message(groups, depth, start, blocks, penalty):
    try:
        result = compare(corpora_of(groups), depth, penalty, permutations=19, start=start, blocks=blocks)
    except InputError as error:
        assert "too short" in str(error)  # noqa: PT017
        return
    assert 0.05 <= result.p_value <= 1
    assert from_dict(result.to_dict()).contexts == result.model.contexts
    parts = [result, result.differences, result.distances(), result.document_map(), result.penalty_path()]
    if min(result.differences.transitions.units.sizes) > 1:
        parts.append(result.stability(3))
    for part in parts:
        assert part.summary().endswith(".")
        assert part.to_json()
        part.to_frame()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"permutations": -1}, "number of permutations"),
        ({"permutations": 10**6}, "100,000"),
        ({"seed": -1}, "seed"),
        ({"blocks": 1}, "number of blocks"),
        ({"start": "ragged"}, "drop, pad"),
    ],
)
def test_bad_settings_are_refused(trio, options, message):
    with pytest.raises(InputError, match=message):
        compare(trio, **options)


def test_ten_corpora_start_at_a_depth_that_the_joint_tree_can_take():
    rng = np.random.default_rng(0)
    corpora = [Corpus.from_sequences([rng.integers(8, size=200_000)]) for _ in range(10)]
    assert (comparison_depth(corpora[:3]), comparison_depth(corpora)) == (5, 3)
    assert compare(corpora, permutations=0).model.contexts == ((),)


def test_one_corpus_or_eleven_are_refused(trio):
    with pytest.raises(InputError, match="at least two"):
        compare(trio[:1])
    with pytest.raises(InputError, match="group tree"):
        compare(trio[:1] * 11)
