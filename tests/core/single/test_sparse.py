"""The sparse criterion against brute force, and the look past the default depth."""

import math
from collections import Counter
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vlmc_core as vlmc
from tests.core.helpers import notice_codes
from tests.core.slow_trees import all_trees, counts_of, documents, log_likelihood, partitions
from tests.core.tree_sources import sparse_source


def urn_score(law, overall):
    """Symbol by symbol, from a Pólya urn."""

    def chance(alpha):
        above = math.prod(alpha * overall[a] / overall.total() + seen for a in law for seen in range(law[a]))
        return above / math.prod(alpha + seen for seen in range(law.total()))

    return math.log(sum(map(chance, (1, 4, 16, 64))) / 4 / 2)


def patterned(most):
    """Random texts seldom repay a split."""
    runs = st.lists(st.sampled_from(["ab" * 4, "aab" * 3, "cab" * 3, "b", "ac"]), min_size=2, max_size=5).map("".join)
    return st.lists(runs.filter(lambda text: len(text) > 3), min_size=1, max_size=most)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(texts=patterned(2) | documents().filter(lambda texts: len(texts[0]) > 3), start=st.sampled_from(["drop", "pad"]))
def test_the_search_finds_the_best_of_all_trees(texts, start):
    counts = counts_of(texts, 3, start)
    worth = {node: urn_score(law, counts[()]) for node, law in counts.items()}
    worth[()] = log_likelihood(counts[()]) - math.log(2)
    model = vlmc.fit_tree(vlmc.Corpus.from_sequences(texts), "sparse", 3, start=start)
    assert model.score == pytest.approx(max(sum(map(worth.get, tree)) for tree in all_trees(counts)))
    assert model.score == pytest.approx(sum(map(worth.get, model.contexts)))


@settings(max_examples=30, deadline=None, derandomize=True)
@given(corpora=st.lists(patterned(2), min_size=1, max_size=3))
def test_the_joint_search_finds_the_best_of_all_trees_and_sharings(corpora):
    everything = [text for texts in corpora for text in texts]
    pooled = counts_of(everything, 2)
    splittable = [
        {s: law for s, law in counts_of(own, 2).items() if not s or len(pooled[s[1:]]) > 1} for own in corpora
    ]

    def worth(context, members):
        law = sum((splittable[member][context] for member in members), Counter())
        if law != pooled[context]:
            return urn_score(law, pooled[()]) - math.log(sum(map(len, everything))) / 2
        return urn_score(law, pooled[()]) if context else log_likelihood(law) - math.log(2)

    def at(context, trees):
        owners = [index for index, tree in enumerate(trees) if context in tree]
        return max(sum(worth(context, part) for part in parts) for parts in partitions(owners))

    best = max(sum(at(s, trees) for s in set(sum(trees, ()))) for trees in product(*map(all_trees, splittable)))
    model = vlmc.fit_joint([vlmc.Corpus.from_sequences(texts) for texts in corpora], 2, method="sparse")
    assert model.score == pytest.approx(best)


def test_it_finds_a_sparse_source_s_tree_where_bic_does_not():
    source = sparse_source(30, np.random.default_rng(0))
    corpus = vlmc.Corpus.from_sequences([source.simulate(10_000, 1)])
    assert set(vlmc.fit_tree(corpus, "sparse", 4).contexts) == set(source.contexts)
    assert set(vlmc.fit_tree(corpus, "bic", 4).contexts) != set(source.contexts)


def test_scoring_borrows_from_the_shorter_context():
    model = vlmc.fit_tree(vlmc.Corpus.from_sequences(["aab" * 10 + "aa"]), "sparse", 2)
    root = (10 + 6 / 2) / (30 + 6)
    after_a = (10 + 6 * root) / (20 + 6)
    bits = model.surprisal_bits(vlmc.Corpus.from_sequences(["aab"]))
    assert 2 ** -bits[2] == pytest.approx((10 + 3 * after_a) / (10 + 3))


@pytest.mark.parametrize("method", ["bic", "kt", "context", "bct", "sparse", "joint"])
def test_a_default_depth_says_what_it_hides(method):
    """Each symbol copies the sixth before it, so no shorter context shows anything."""
    rng = np.random.default_rng(0)
    echo = (np.cumsum(rng.random((600, 6)) < 0.2, axis=0) % 2).ravel()
    hidden, plain = (vlmc.Corpus.from_sequences([codes]) for codes in (echo, rng.integers(2, size=3_600)))

    def notices(corpus, depth=None):
        fit = vlmc.fit_joint([corpus], depth) if method == "joint" else vlmc.fit_tree(corpus, method, depth)
        return {notice.code: notice.text for notice in fit.notices}

    assert "At depth 8" in notices(hidden)["depth_hides_contexts"]
    assert "depth_bound" not in notices(hidden)
    assert "depth_hides_contexts" not in notices(plain) | notices(hidden, 3)


def test_a_depth_that_short_documents_lowered_is_named():
    tree = vlmc.fit_tree(vlmc.Corpus.from_sequences(["abb", "bab"] * 200))
    assert tree.depth == 1
    assert "depth_lowered" in notice_codes(tree)
