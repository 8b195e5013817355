"""Folds, fixed-order chains and the bootstrap."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import vlmc_core as vlmc
from tests.core import slow_trees as slow
from tests.core.helpers import PicklingPool, texts_of
from tests.core.tree_sources import COMPLETE, INCOMPLETE, in_documents, sample
from vlmc_core.counting.count import count_contexts
from vlmc_core.design.folds import document_folds, held_out_bits
from vlmc_core.design.units import in_blocks
from vlmc_core.replication import replicate
from vlmc_core.search.assembly import fixed_order_chain
from vlmc_core.single.bootstrap import bootstrap_tree, resampling_units
from vlmc_core.single.chains import fit_chains


@given(slow.documents(most=8), st.integers(2, 5))
def test_each_symbol_is_held_out_once_and_never_trained_on_then(texts, folds):
    corpus = vlmc.Corpus.from_sequences(texts)
    assume(len(corpus) >= folds)
    units = corpus if len(texts) >= folds else in_blocks(corpus, folds)
    assert "".join(texts_of(units)) == "".join(texts)
    pairs = document_folds(corpus, folds)
    assert sorted(text for _, held in pairs for text in texts_of(held)) == sorted(texts_of(units))
    for training, held in pairs:
        assert len(held) > 0
        assert sorted(d.name for d in training.documents + held.documents) == sorted(d.name for d in units.documents)


@pytest.mark.parametrize("start", ["drop", "pad"])
@pytest.mark.parametrize(
    "options", [{}, {"complete": True}, {"method": "kt", "min_count": 9}, {"method": "context", "significance": 0.2}]
)
def test_held_out_bits_from_counts_equal_scoring_the_documents(start, options):
    corpus = in_documents(INCOMPLETE, 12, 40)

    def models(training):
        counts = count_contexts([training], 4, start=start)
        chains = [fixed_order_chain(counts, order) for order in range(5)]
        return [vlmc.fit_tree(training, depth=4, start=start, **options), *chains]

    chains, whole = fit_chains(corpus, 4, start=start), models(corpus)
    rows = chains.beside(chains.tree_row(whole[0])).rows
    assert [row.held_out_bits for row in rows] == pytest.approx(held_out_bits(corpus, models), rel=1e-9)
    assert [row.parameters for row in rows] == [2 * len(model.contexts) for model in whole]
    assert [row.bic for row in rows[1:]] == pytest.approx([model.score for model in whole[1:]])


def test_the_true_tree_beats_every_chain():
    corpus = in_documents(COMPLETE, 10, 1_000)
    chains = fit_chains(corpus, 5)
    comparison = chains.beside(chains.tree_row(model := vlmc.fit_tree(corpus, depth=5)))
    assert comparison.rows[0].bic == pytest.approx(model.score)
    assert max(comparison.rows, key=lambda row: row.bic).name == "Context tree"
    assert "The best chain, of order 3" in comparison.summary()


@pytest.mark.parametrize("options", [{"penalty": 0.4}, {"method": "context", "significance": 0.1}, {"complete": True}])
def test_the_bootstrap_equals_refitting_each_resample(options):
    corpus = in_documents(INCOMPLETE, 20, 25)
    model, (_, units) = vlmc.fit_tree(corpus, depth=3, **options), resampling_units(corpus, 3, "drop")
    resamples = [corpus.select(np.repeat(range(20), drawn)) for drawn in replicate(units.resample, 40, seed=5)]
    refits = [set(vlmc.fit_tree(resample, depth=3, **options).contexts) for resample in resamples]
    with PicklingPool(2) as executor:
        result = bootstrap_tree(corpus, model, replications=40, seed=5, executor=executor)
    assert result.same_tree == np.mean([refit == set(model.contexts) for refit in refits])
    for context in (context for context in model.contexts if context in result.support):
        assert result.support[context] == np.mean([context in refit for refit in refits])

    tallies = np.zeros((40, *model.counts.shape))
    for number, resample in enumerate(resamples):
        for text in texts_of(resample):
            for end in range(3, len(text)):
                tallies[
                    number, model.contexts.index(model.context_of(text[end - 3 : end])), "abc".index(text[end])
                ] += 1
    for row, symbol, interval in zip(result.row, result.symbol, result.intervals, strict=True):
        seen = tallies[tallies[:, row].any(axis=1), row]
        assert interval == pytest.approx(np.quantile(seen[:, symbol] / seen.sum(axis=1), [0.025, 0.975]))


def test_one_long_document_is_resampled_in_blocks_with_the_binomial_spread():
    corpus = sample(COMPLETE, 20_000)
    result = bootstrap_tree(corpus, model := vlmc.fit_tree(corpus, depth=4))
    assert (result.units.noun, len(result.units)) == ("block", 50)
    chance, totals = model.probabilities[result.row, result.symbol], model.counts.sum(axis=1)[result.row]
    assert np.diff(result.intervals).ravel() == pytest.approx(3.92 * np.sqrt(chance * (1 - chance) / totals), rel=0.35)
    with pytest.raises(vlmc.InputError, match="was not fitted to"):
        bootstrap_tree(corpus, COMPLETE)
    with pytest.raises(vlmc.InputError, match="too short to resample"):
        bootstrap_tree(short := sample(COMPLETE, 60), vlmc.fit_tree(short))
