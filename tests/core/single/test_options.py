"""The variants of the single tree, against enumeration and against known sources."""

import math
from collections import Counter
from itertools import product

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.stats import chi2

import vlmc_core as vlmc
from tests.core import slow_trees as slow
from tests.core.helpers import notice_codes
from tests.core.tree_sources import COMPLETE, INCOMPLETE, RENEWAL, sample, spelt
from vlmc_core.counting.count import count_contexts
from vlmc_core.search.assembly import fixed_order_chain
from vlmc_core.single.options import TreeOptions
from vlmc_core.single.report import explain
from vlmc_core.single.selection import search
from vlmc_core.single.steps import select_tree

starts = st.sampled_from(["drop", "pad"])


def prepared(texts, depth, start, alphabet="abc"):
    assume(start == "pad" or max(map(len, texts)) > depth)
    return vlmc.Corpus.from_sequences(texts, alphabet=alphabet), slow.counts_of(texts, depth, start)


def worth(law, method, cost):
    return slow.log_kt(law, 3) if method == "kt" else slow.log_likelihood(law) - cost


def pooled_trees(counts, least, node=()):
    """Each tree as its laws, by context."""
    yield {node: counts[node]}
    children = [context for context in counts if context and context[1:] == node]
    rest = sum((counts[child] for child in children if counts[child].total() < least), Counter())
    frequent = [list(pooled_trees(counts, least, child)) for child in children if counts[child].total() >= least]
    for parts in product(*frequent) if frequent else ():
        yield {context: law for part in parts for context, law in part.items()} | ({node: rest} if rest else {})


def laws_of(model):
    rows = zip(model.contexts, model.counts.tolist(), strict=True)
    return {context: +Counter(dict(zip(model.alphabet, row, strict=True))) for context, row in rows}


@given(slow.documents(longest=40), starts, st.sampled_from(["bic", "kt"]), st.integers(2, 6))
def test_a_minimum_count_pools_rare_siblings(texts, start, method, least):
    corpus, counts = prepared(texts, 2, start)
    model = vlmc.fit_tree(corpus, method, 2, 0.1 if method == "bic" else None, start=start, min_count=least)
    trees = list(pooled_trees(counts, least))
    scores = [sum(worth(law, method, 0.1 * math.log(len(corpus))) for law in tree.values()) for tree in trees]
    assert model.score == pytest.approx(max(scores), abs=1e-8)
    assert scores[trees.index(laws_of(model))] == pytest.approx(model.score, abs=1e-8)


@given(slow.documents(longest=40), starts, st.floats(0.05, 0.6))
def test_frequent_kt_is_the_best_tree_without_a_rare_context(texts, start, exponent):
    corpus, counts = prepared(texts, 2, start)
    allowed = [
        tree
        for tree in slow.all_trees(counts)
        if tree == ((),) or all(counts[leaf].total() >= len(corpus) ** exponent - 1e-9 for leaf in tree)
    ]
    model = vlmc.fit_tree(corpus, "kt", 2, start=start, frequent=exponent)
    assert set(model.contexts) in map(set, allowed)
    assert model.score == pytest.approx(max(sum(slow.log_kt(counts[leaf], 3) for leaf in t) for t in allowed), abs=1e-8)


@given(slow.documents(longest=40), starts, st.floats(0, 0.4))
def test_a_complete_tree_pays_for_its_unseen_leaves(texts, start, penalty):
    corpus, counts = prepared(texts, 2, start)

    def filled(tree):
        inner = {leaf[cut:] for leaf in tree for cut in range(1, len(leaf) + 1)}
        return {*tree, *((symbol, *node) for node in inner for symbol in "abc")} - inner

    def score(tree):
        fit = sum(slow.log_likelihood(counts[leaf]) for leaf in tree)
        return fit - len(filled(tree)) * penalty * math.log(len(corpus))

    model = vlmc.fit_tree(corpus, depth=2, penalty=penalty, start=start, complete=True)
    seen = [context for context in model.contexts if context in counts]
    assert set(model.contexts) == filled(seen)
    assert model.score == pytest.approx(score(seen), abs=1e-8)
    assert model.score == pytest.approx(max(map(score, slow.all_trees(counts))), abs=1e-8)
    for context in set(model.contexts) - set(seen):
        parent = counts[context[1:]]
        assert model.predict(context) == pytest.approx({symbol: parent[symbol] / parent.total() for symbol in "abc"})


@given(slow.documents(longest=60), starts, st.floats(0.05, 0.9), st.integers(1, 3))
def test_the_context_algorithm_prunes_leaf_by_leaf(texts, start, level, least):
    corpus, counts = prepared(texts, 3, start)

    def statistic(node):
        own, above = counts[node], counts[node[1:]]
        return sum(n * math.log(n / own.total() / (above[a] / above.total())) for a, n in own.items())

    cutoff = chi2.isf(level, 2) / 2
    assume(all(abs(statistic(node) - cutoff) > 1e-6 for node in counts))
    nodes = {node for node in counts if not node or counts[node].total() >= least}
    while weak := {n for n in nodes - {node[1:] for node in nodes} if n and statistic(n) < cutoff}:
        nodes -= weak
    own = {node: counts[node] - sum((counts[c] for c in nodes if c and c[1:] == node), Counter()) for node in nodes}
    model = vlmc.fit_tree(corpus, "context", 3, start=start, significance=level, min_count=least)
    assert laws_of(model) == {node: law for node, law in own.items() if law}
    assert model.score == pytest.approx(sum(worth(law, "bic", math.log(len(corpus))) for law in own.values() if law))


def test_the_context_algorithm_completes_its_tree_with_each_child_s_own_counts():
    corpus = sample(INCOMPLETE, 20_000)
    model = vlmc.fit_tree(corpus, "context", 3, complete=True)
    assert spelt(model.contexts) == ["a", "ab", "ac", "bb", "bc", "cb", "cc"]
    assert model.score == pytest.approx(vlmc.fit_tree(corpus, depth=3, complete=True).score)


ESTIMATORS = {
    "bic": lambda corpus: vlmc.fit_tree(corpus),
    "kt": lambda corpus: vlmc.fit_tree(corpus, "kt"),
    "frequent kt": lambda corpus: vlmc.fit_tree(corpus, "kt", frequent=0.4),
    "context": lambda corpus: vlmc.fit_tree(corpus, "context"),
    "bct": lambda corpus: vlmc.fit_tree(corpus, "bct"),
    "on-line bic": lambda corpus: vlmc.OnlineTree(corpus.alphabet).feed(corpus),
    "on-line kt": lambda corpus: vlmc.OnlineTree(corpus.alphabet, "kt", frequent=0.4).feed(corpus),
}


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize(("source", "level"), [(COMPLETE, 9), (INCOMPLETE, 9), (RENEWAL, 3)])
def test_known_trees_are_recovered_as_the_sample_grows(estimator, source, level):
    def recovered(length):
        found = (ESTIMATORS[estimator](sample(source, length, seed)).contexts for seed in range(10))
        return sum({c[-level:] for c in contexts} == {c[-level:] for c in source.contexts} for contexts in found)

    # KT's chance of a false split falls only as a power of n.
    assert recovered(40) <= 3
    assert recovered(60_000) >= (8 if "kt" in estimator else 10)


def reason(corpus, context, **options):
    counts, chosen = count_contexts([corpus], 2), TreeOptions(**options)
    return explain(counts, chosen, search(counts, chosen), tuple(context))


def test_a_reason_gives_the_gain_against_the_penalty():
    text = "".join(sample(INCOMPLETE, 3_000).sequence(0))
    corpus, counts = vlmc.Corpus.from_sequences([text]), slow.counts_of([text], 2)
    for context, verdict, more in (("b", "Split", 1), ("a", "Not split", 2)):
        children = [law for node, law in counts.items() if node[1:] == (context,)]
        gain = sum(map(slow.log_likelihood, children)) - slow.log_likelihood(counts[(context,)])
        found = reason(corpus, context)
        assert found.sentence.startswith(verdict)
        assert (found.gain, found.cost) == pytest.approx((gain, more * math.log(3_000)))
        kt = reason(corpus, context, method="kt")
        margin = sum(slow.log_kt(law, 3) for law in children) - slow.log_kt(counts[(context,)], 3)
        assert kt.gain - kt.cost == pytest.approx(margin)
    assert "depth of 2" in reason(corpus, "bb").sentence
    assert "never seen" in reason(corpus, "cc", complete=True).sentence
    assert "a context needs 1,348" in reason(corpus, "", method="kt", frequent=0.9).sentence
    assert reason(corpus, "b", method="context", significance=0.05).cost == pytest.approx(-math.log(0.05))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "kt", "penalty": 1}, "KT method takes no penalty"),
        ({"beta": 0.6}, "use the method bct"),
        ({"method": "bct", "beta": 0.2}, "from 0.5 to 1"),
        ({"method": "bct", "beta": 1}, "between 0.5 and 1"),
        ({"method": "context", "significance": 0.1, "penalty": 1}, "only one"),
        ({"method": "kt", "frequent": math.nan}, "frequency exponent is nan"),
        ({"min_count": 3, "complete": True}, "a complete tree"),
        ({"min_count": 0}, "minimum count is 0"),
        ({"choose": "cv", "penalty": 1}, "no penalty"),
        ({"choose": "best"}, "no criterion"),
        ({"start": "skip"}, "no start"),
        ({"method": "bct", "start": "ragged"}, "the same symbols"),
    ],
)
def test_options_that_do_not_fit_are_refused(options, message):
    with pytest.raises(vlmc.InputError, match=message):
        vlmc.fit_tree(sample(COMPLETE, 50), **options)


@pytest.mark.parametrize("method", ["bic", "kt", "context", "bct"])
@pytest.mark.parametrize("text", ["a", "aaaaaaaa", "ab"])
def test_the_smallest_corpora_give_a_tree(method, text):
    model = vlmc.fit_tree(vlmc.Corpus.from_sequences([text]), method)
    assert model.contexts == ((),)
    assert math.isfinite(model.score)


@pytest.mark.parametrize("options", [{}, {"method": "kt", "min_count": 40}, {"method": "context"}, {"method": "bct"}])
def test_counts_by_document_give_the_same_model(options):
    corpus = vlmc.Corpus.from_sequences([sample(INCOMPLETE, 300, seed).sequence(0) for seed in range(4)])
    shared = select_tree(count_contexts([corpus], 3, by_document=True), **options)
    direct = vlmc.fit_tree(corpus, depth=3, **options)
    assert laws_of(shared) == laws_of(direct)
    assert shared.score == pytest.approx(direct.score)


def test_a_fixed_order_chain_has_every_observed_state():
    chain = fixed_order_chain(count_contexts([vlmc.Corpus.from_sequences(["aabab"])], 2, start="pad"), 2)
    assert chain.contexts == ((slow.START,), ("a", "a"), ("a", "b"), ("b", "a"), (slow.START, "a"))
    assert chain.score == pytest.approx(-5 * 0.5 * math.log(5))


def test_a_large_alphabet_is_pointed_to_the_sparse_method():
    corpus = vlmc.Corpus.from_sequences([np.random.default_rng(1).integers(27, size=2_000)])
    assert notice_codes(vlmc.fit_tree(corpus))[-1] == "large_alphabet"
    assert notice_codes(vlmc.fit_tree(corpus, "kt", 3))[-1] == "kt_overfits"
    assert vlmc.fit_tree(corpus, "bct").warnings == ()
