import math
from collections import Counter
from itertools import product

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import vlmc_core as vlmc
from tests.core import slow_trees as slow


def complete_trees(alphabet, depth, counts, node=()):
    yield (node,)
    if len(node) < depth and slow.START not in node:
        children = [(symbol, *node) for symbol in alphabet] + [(slow.START, *node)] * ((slow.START, *node) in counts)
        for parts in product(*(list(complete_trees(alphabet, depth, counts, child)) for child in children)):
            yield sum(parts, ())


def log_prior(tree, n_symbols, depth, beta):
    """π(T) = α^(|T| - 1) β^(|T| - L(T)). A document's start is no choice, so it is not counted."""
    leaves = [leaf for leaf in tree if slow.START not in leaf]
    log_alpha = math.log(1 - beta) / (n_symbols - 1)
    return (len(leaves) - 1) * log_alpha + sum(len(leaf) < depth for leaf in leaves) * math.log(beta)


@settings(max_examples=40)
@given(
    st.sampled_from([("ab", 0), ("ab", 3), ("abc", 2)]),
    st.data(),
    st.sampled_from(["drop", "pad"]),
    st.sampled_from([None, 0.5, 0.9]),
)
def test_the_whole_posterior_equals_enumeration(shape, data, start, beta):
    (alphabet, depth), size = shape, len(shape[0])
    texts = data.draw(slow.documents(alphabet))
    assume(start == "pad" or max(map(len, texts)) > depth)
    corpus, counts = vlmc.Corpus.from_sequences(texts, alphabet=alphabet), slow.counts_of(texts, depth, start)
    priors = {
        frozenset(tree): math.exp(log_prior(tree, size, depth, beta or 1 - 2 ** (1 - size)))
        for tree in complete_trees(alphabet, depth, counts)
    }
    assert sum(priors.values()) == pytest.approx(1)
    joint = {
        t: p * math.exp(sum(slow.log_kt(counts.get(leaf, Counter()), size) for leaf in t)) for t, p in priors.items()
    }
    posterior = {tree: value / sum(joint.values()) for tree, value in joint.items()}

    trees = vlmc.fit_bayesian(corpus, depth, top=30, beta=beta, start=start)
    listed = [frozenset(trees.model(rank).contexts) for rank in range(len(trees.posteriors))]
    assert trees.log_evidence == pytest.approx(math.log(sum(joint.values())), abs=1e-9)
    assert Counter(listed) == Counter(set(posterior))
    assert trees.posteriors == pytest.approx([posterior[tree] for tree in listed], rel=1e-7)
    assert trees.posteriors == pytest.approx(sorted(posterior.values(), reverse=True), rel=1e-7)
    assert vlmc.fit_bayesian(corpus, depth, top=3, beta=beta, start=start).posteriors == trees.posteriors[:3]
    for node in set().union(*posterior):
        as_leaf = sum(p for tree, p in posterior.items() if node in tree)
        below = sum(
            p
            for tree, p in posterior.items()
            if any(leaf[cut:] == node for leaf in tree for cut in (1, 2, 3) if cut <= len(leaf))
        )
        assert trees.node_posterior(node) == pytest.approx((as_leaf, below), abs=1e-9)

    best = vlmc.fit_tree(corpus, "bct", depth, beta=beta, start=start, complete=True)
    assert frozenset(best.contexts) == listed[0]
    assert best.settings["posterior"] == pytest.approx(max(posterior.values()))


def test_the_prior_holds_in_an_alphabet_where_one_less_beta_underflows():
    corpus = vlmc.Corpus.from_sequences([np.tile(np.arange(1_100), 12)])
    trees = vlmc.fit_bayesian(corpus, 1, top=2)
    assert [len(tree.leaves) for tree in trees.ranked] == [1_100, 1]
    assert trees.posteriors[0] == pytest.approx(1)


def test_the_table_says_how_each_tree_differs_and_the_drawing_has_the_layer(publico):
    trees = vlmc.fit_bayesian(publico, 4, top=2)
    assert trees.to_frame()["also splits"].tolist() == ["", "010"]
    assert f"{trees.node_posterior(('0', '1', '0'))[0]:.0%}".encode() in trees.draw()
