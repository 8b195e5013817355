import dataclasses
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from tests.core.slow_trees import counts_of, documents, log_likelihood
from vlmc_core import Corpus, InputError
from vlmc_core.counting import growth
from vlmc_core.counting.count import count_contexts, default_depth
from vlmc_core.search.leaf_scores import bic_scores
from vlmc_core.search.pruning import prune

starts = st.sampled_from(["drop", "pad", "ragged"])


def as_dict(tree, group):
    rows = tree.counts_by_group(range(len(tree)))[:, group]
    return {
        tree.context(node): {symbol: count for symbol, count in zip(tree.alphabet, row, strict=True) if count}
        for node, row in enumerate(rows)
        if row.any()
    }


def assert_identical(tree, other):
    for field in dataclasses.fields(tree):
        np.testing.assert_equal(getattr(tree, field.name), getattr(other, field.name), field.name)


@pytest.mark.parametrize("dense", [True, False, 0, 1, 2])
@given(st.lists(documents(), min_size=1, max_size=3), st.integers(0, 4), starts)
def test_counts_equal_a_literal_count(dense, corpora, depth, start):
    assume(start != "drop" or all(max(map(len, texts)) > depth for texts in corpora))
    tree = count_contexts([Corpus.from_sequences(texts) for texts in corpora], depth, start=start, dense=dense)
    for group, texts in enumerate(corpora):
        assert as_dict(tree, group) == counts_of(texts, depth, start)
    pooled = counts_of([text for texts in corpora for text in texts], depth, start)
    assert len(tree) == len(pooled)
    for context, law in pooled.items():
        assert tree.total[tree.find(context)] == law.total()
        assert tree.log_likelihood[tree.find(context)] == pytest.approx(log_likelihood(law), abs=1e-9)


@given(documents(most=12), st.integers(0, 4), starts, st.booleans(), st.sampled_from([None, 0.0, 2.0]))
def test_every_way_to_count_gives_the_same_bits(texts, depth, start, by_document, min_gain):
    assume(max(map(len, texts)) > depth)
    options = {"start": start, "by_document": by_document, "min_gain": min_gain}
    corpora = [Corpus.from_sequences(texts)]
    tree = count_contexts(corpora, depth, dense=True, **options)
    assert_identical(tree, count_contexts(corpora, depth, dense=False, **options))
    assert_identical(tree, count_contexts(corpora, depth, dense=1, **options))
    with ThreadPoolExecutor(2) as executor:
        assert_identical(tree, count_contexts(corpora, depth, executor=executor, **options))
    if by_document and min_gain is None:
        assert [as_dict(tree, group) for group in range(len(texts))] == [counts_of([t], depth, start) for t in texts]


@pytest.mark.parametrize("start", ["drop", "pad"])
@pytest.mark.parametrize("dense", [None, True, False, 1, 3])
def test_stopping_early_never_changes_the_best_tree(start, dense):
    rng, saved = np.random.default_rng(0), 0
    for _ in range(40):
        motif = rng.integers(0, 3, rng.integers(2, 12))
        noisy = [np.where(rng.random(150) < 0.1, rng.integers(0, 3, 150), np.resize(motif, 150)) for _ in range(3)]
        corpus, penalty = Corpus.from_sequences(noisy), rng.uniform(0.05, 1.5)
        full = count_contexts([corpus], 6, start=start)
        short = count_contexts([corpus], 6, start=start, leaf_cost=penalty * np.log(len(corpus)), dense=dense)
        saved += len(full) - len(short)
        for higher in (penalty, 2 * penalty):
            best = [[tree.context(n) for n in prune(tree, bic_scores(tree, higher)).leaves] for tree in (full, short)]
            assert best[0] == best[1]
    assert saved > 0


@pytest.mark.parametrize("n_symbols", [1, 256, 257, 65_535])
@pytest.mark.parametrize("start", ["drop", "pad"])
def test_alphabets_at_the_edges_of_their_types(n_symbols, start):
    cycle = np.tile(np.arange(n_symbols), 2 if n_symbols > 1 else 9)
    tree = count_contexts([Corpus.from_sequences([cycle])], 2, start=start)
    last = str(n_symbols - 1)
    assert tree.total[0] == len(cycle) - 2 * (start == "drop")
    assert tree.counts([tree.find([last])])[0].nonzero()[0].tolist() == [0]
    assert len(tree) <= 2 * n_symbols + 3


@pytest.mark.parametrize(("depth", "start"), [(256, "drop"), (40, "pad"), (40, "ragged")])
def test_nodes_follow_what_was_seen_at_great_depths(depth, start):
    text = "".join(np.random.default_rng(1).choice(list("abcd"), depth + 30))
    tree = count_contexts([Corpus.from_sequences([text, text[5:]])], depth, start=start)
    assert as_dict(tree, 0) == counts_of([text, text[5:]], depth, start)


def test_no_context_crosses_a_gap():
    tree = count_contexts([Corpus.from_sequences([["a", "b", None, "b", "a"]])], 1)
    assert as_dict(tree, 0) == {(): {"a": 1, "b": 1}, ("a",): {"b": 1}, ("b",): {"a": 1}}


def test_the_default_depth_suits_the_length_and_the_documents():
    assert default_depth([Corpus.from_sequences(["ab" * 50_000])]) == 4
    words = Corpus.from_sequences(["abc"] * 30_000)
    assert (default_depth([words]), default_depth([words], start="pad")) == (1, 4)


@pytest.mark.parametrize("limit", ["MAX_NODES", "MAX_ENTRIES"])
def test_too_large_a_tree_is_refused_with_a_depth_that_fits(monkeypatch, limit):
    monkeypatch.setattr(growth, limit, {"MAX_NODES": 20, "MAX_ENTRIES": 40}[limit])
    corpus = Corpus.from_sequences([np.random.default_rng(2).integers(0, 2, 2_000)])
    with pytest.raises(InputError, match="Lower the depth to 3 or less"):
        count_contexts([corpus], 9)
    assert len(count_contexts([corpus], 3)) == 15
