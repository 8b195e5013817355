import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import vlmc_core as vlmc
from tests.core import slow_trees as slow
from tests.core.tree_sources import COMPLETE, INCOMPLETE, in_documents, sample, spelt
from vlmc_core.design.folds import document_folds
from vlmc_core.single.choice import champion_bits, renewal_symbol, typical_penalties
from vlmc_core.single.held_out import count_folds


@given(st.sampled_from([("ab", 3), ("abc", 2)]), st.data(), st.sampled_from(["drop", "pad", "ragged"]))
def test_the_path_is_the_upper_hull_of_all_trees(shape, data, start):
    texts = data.draw(slow.documents(shape[0], longest=50))
    assume(max(map(len, texts)) > shape[1])
    counts, corpus = slow.counts_of(texts, shape[1], start), vlmc.Corpus.from_sequences(texts)
    points = {(len(t), sum(slow.log_likelihood(counts[leaf]) for leaf in t)) for t in slow.all_trees(counts)}
    hull, slopes = [max(point for point in points if point[0] == 1)], []
    while ahead := [
        ((fit - hull[-1][1]) / (size - hull[-1][0]), size, fit) for size, fit in points if size > hull[-1][0]
    ]:
        if (steepest := max(ahead)[0]) < 1e-9:
            break
        hull.append(max((size, fit) for slope, size, fit in ahead if slope > steepest - 1e-9))
        slopes.append(steepest)

    path = vlmc.champion_trees(corpus, shape[1], start=start)
    assert path.sizes.tolist() == [size for size, _ in hull]
    assert path.log_likelihoods == pytest.approx([fit for _, fit in hull], abs=1e-8)
    assert path.penalties * math.log(len(corpus)) == pytest.approx([*slopes, 0], abs=1e-8)


@pytest.mark.parametrize("options", [{}, {"complete": True}, {"min_count": 25}, {"frequent": 0.3}, {"start": "pad"}])
def test_each_champion_wins_from_its_breakpoint_and_not_below(options):
    corpus = in_documents(INCOMPLETE, 10, 200)
    path = vlmc.champion_trees(corpus, 5, **options)
    assert len(path) > 5
    for index, penalty in enumerate(path.penalties):
        model = vlmc.fit_tree(corpus, depth=5, penalty=penalty, **options)
        assert len(model.contexts) == path.sizes[index]
        assert model.score == pytest.approx(path.log_likelihoods[index] - penalty * math.log(2_000) * path.sizes[index])
        assert path.model(index).contexts == model.contexts
        assert path.index_at(penalty) == path.index_at(path.round_penalty(index)) == index
        if penalty > 0:
            assert len(path.model_at(penalty - 1e-7).contexts) == path.sizes[index + 1]
    short = vlmc.champion_trees(corpus, 5, lowest_penalty=0.2, **options)
    assert short.sizes.tolist() == path.sizes[: path.index_at(0.2) + 1].tolist()


@pytest.mark.parametrize("options", [{}, {"min_count": 25}, {"start": "pad"}])
def test_cross_validation_of_the_whole_path_equals_fitting_and_scoring_each_penalty(options):
    corpus = in_documents(INCOMPLETE, 10, 100)
    path = vlmc.champion_trees(corpus, 3, **options)
    expected = [
        sum(
            vlmc.fit_tree(training, depth=3, penalty=penalty, **options).surprisal_bits(held).sum()
            for training, held in document_folds(corpus)
        )
        for penalty in typical_penalties(path)
    ]
    found = champion_bits(path, count_folds(corpus, 3, start=path.counts.start))
    assert found == pytest.approx(np.array(expected) / len(corpus), rel=1e-9)


@pytest.mark.parametrize("criterion", ["bic", "cv", "smc"])
@pytest.mark.parametrize("source", [COMPLETE, INCOMPLETE])
def test_the_criteria_find_a_clear_tree(source, criterion):
    model = vlmc.fit_tree(sample(source, 20_000), depth=4, choose=criterion)
    assert spelt(model.contexts) == spelt(source.contexts)
    assert model.settings["choose"] == criterion


def test_aic_is_the_best_likelihood_less_parameters():
    corpus = sample(INCOMPLETE, 3_000)
    path = vlmc.champion_trees(corpus, 5)
    assert vlmc.fit_tree(corpus, depth=5, choose="aic").score == pytest.approx(
        max(path.log_likelihoods - 2 * path.sizes)
    )


def test_the_smallest_maximizer_resamples_documents_where_no_symbol_renews():
    source = vlmc.TreeModel.from_laws("01", {"00": (0.8, 0.2), "10": (0.3, 0.7), "01": (0.2, 0.8), "11": (0.6, 0.4)})
    corpus = in_documents(source, 30, 200)
    assert renewal_symbol(corpus, vlmc.champion_trees(corpus, 4)) is None
    assert spelt(vlmc.fit_tree(corpus, depth=4, choose="smc").contexts) == spelt(source.contexts)


def test_the_rhythm_data_renews_at_sentence_ends_and_its_champions_are_nested(folha):
    path = vlmc.champion_trees(folha, 4)
    assert folha.alphabet[renewal_symbol(folha, path)] == "4"
    assert path.sizes[path.index_at(2)] == 16
    trees = [set(path.model(index).nodes.contexts) for index in path.spread(8)]
    assert all(smaller < larger for smaller, larger in pairwise(trees))
