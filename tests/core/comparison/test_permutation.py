"""The permutation test and its table, against literal counts and the exact permutation law."""

import math
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from tests.core.helpers import codes, corpora_of
from tests.core.slow_trees import counts_of
from vlmc_core import InputError
from vlmc_core.checks.transitions import count_transitions
from vlmc_core.comparison.halves import check_halves
from vlmc_core.comparison.permutation import handicaps, permutation_test
from vlmc_core.comparison.run import compare
from vlmc_core.comparison.verdict import strength
from vlmc_core.design import units
from vlmc_core.design.folds import random_halves
from vlmc_core.errors import Cancelled
from vlmc_core.study.sources import varied_corpus
from vlmc_core.trees.model import TreeModel

LAWS = {"b": (0.5, 0.2, 0.3), "c": (0.3, 0.5, 0.2), "aa": (0.2, 0.3, 0.5), "ba": (0.4, 0.4, 0.2), "ca": (0.6, 0.1, 0.3)}
SOURCE = TreeModel.from_laws("abc", LAWS)
PLANTED = TreeModel.from_laws("abc", {**LAWS, "ba": (0.6, 0.2, 0.2)})

TEXTS = st.lists(st.text("abc", min_size=8, max_size=60), min_size=1, max_size=4)


def named(transitions):
    pairs = zip(transitions.context, transitions.symbol, strict=True)
    return [(transitions.contexts[context], transitions.alphabet[symbol]) for context, symbol in pairs]


def slow_statistic(groups):
    """Each group is a list of (count, total), one for each document."""
    groups = [group for group in groups if sum(n for _, n in group)]
    pooled = sum(x for group in groups for x, _ in group) / sum(n for group in groups for _, n in group)
    shares, variances = [], []
    for group in groups:
        count, total = map(sum, zip(*group, strict=True))
        share, smoothed = count / total, (count + 1) / (total + 2)
        between = sum((x - share * n) ** 2 for x, n in group) / total**2
        freedom = 1 - sum((n / total) ** 2 for _, n in group)
        floor = max(pooled * (1 - pooled), smoothed * (1 - smoothed)) / total
        shares.append(share)
        variances.append(max(floor, between / freedom) if freedom > 1e-12 else floor)
    mean = np.average(shares, weights=1 / np.array(variances))
    return sum((share - mean) ** 2 / variance for share, variance in zip(shares, variances, strict=True))


def slow_statistics(groups, transitions, depth, start="drop"):
    counts = [[counts_of([text], depth, start) for text in texts] for texts in groups]

    def cell(document, context, symbol):
        law = document.get(context, Counter())
        return law[symbol], law.total()

    return np.array([slow_statistic([[cell(d, *pair) for d in own] for own in counts]) for pair in named(transitions)])


@given(st.lists(TEXTS, min_size=2, max_size=4), st.integers(0, 3), st.sampled_from(["drop", "pad"]))
def test_counts_and_statistics_match_a_literal_version(groups, depth, start):
    transitions = count_transitions(corpora_of(groups), depth, start=start)
    counts = [[counts_of([text], depth, start) for text in texts] for texts in groups]
    for column, (context, symbol) in enumerate(named(transitions)):
        laws = [[document.get(context, Counter()) for document in own] for own in counts]
        assert transitions.counts[:, column].tolist() == [law[symbol] for own in laws for law in own]
        assert transitions.totals[:, column].tolist() == [law.total() for own in laws for law in own]
        assert transitions.whole.documents[:, column].tolist() == [sum(law[symbol] > 0 for law in own) for own in laws]
    found = permutation_test(transitions, 1).statistics + handicaps(transitions)
    assert found == pytest.approx(slow_statistics(groups, transitions, depth, start), rel=1e-7, abs=1e-7)


@given(TEXTS, TEXTS, TEXTS)
def test_the_tested_transitions_do_not_depend_on_the_labels(first, second, moved):
    one = count_transitions(corpora_of([first + moved, second]), 2)
    other = count_transitions(corpora_of([first, second, moved]), 2)
    assert named(one) == named(other)
    assert one.pooled.tolist() == other.pooled.tolist()


def test_p_values_approach_the_exact_permutation_law():
    texts = ["".join(source.simulate(150, seed)) for seed, source in enumerate([PLANTED] * 3 + [SOURCE] * 4)]
    transitions = count_transitions(corpora_of([texts[:3], texts[3:]]), 2)
    deals = [[list(own), [text for text in texts if text not in own]] for own in combinations(texts, 3)]
    every = np.array([slow_statistics(deal, transitions, 2) for deal in deals]) - handicaps(transitions)
    exact = (np.maximum(every.max(axis=1), 0)[:, None] >= every[0] - 1e-9).mean(axis=0)
    assert 0 < exact.min() < 0.9
    assert permutation_test(transitions, 9_999).adjusted == pytest.approx(exact, abs=0.02)


def test_false_findings_stay_near_the_level_where_the_joint_tree_is_fooled():
    rng = np.random.default_rng(1)
    pairs = ([varied_corpus(SOURCE, [1500] * 8, rng, spread=0.1) for _ in range(2)] for _ in range(400))
    results = [compare(pair, 2, permutations=39, seed=rng) for pair in pairs]
    assert np.mean([bool(result.model.specific) for result in results]) > 0.5
    assert np.mean([result.p_value <= 0.05 for result in results]) < 0.05 + 2 * math.sqrt(0.05 * 0.95 / 400)


def test_a_planted_difference_is_found_named_and_measured():
    result = compare([varied_corpus(source, [2000] * 15, seed) for seed, source in enumerate([PLANTED, SOURCE])], 3)
    top = result.differences[0]
    assert (top.context, top.symbol, result.p_value) in [(("b", "a"), symbol, 0.001) for symbol in "ab"]
    assert top.interval[0] < (0.2 if top.symbol == "a" else -0.2) < top.interval[1]
    assert top.effect == pytest.approx(top.counts[0] / top.totals[0] - top.counts[1] / top.totals[1])
    assert result.verdict.startswith("Clear evidence")
    assert result.findings[0].sentence.startswith("After “ba”, ")
    assert result.diagram().nodes["b", "a"].style.mark == "≠"


def test_among_many_corpora_the_odd_one_is_named():
    sources = [SOURCE, SOURCE, PLANTED, SOURCE]
    corpora = [varied_corpus(source, [2000] * 8, seed, spread=0.01) for seed, source in enumerate(sources)]
    result = compare(corpora, 2, permutations=99)
    assert (result.differences[0].context, result.differences[0].corpus) == (("b", "a"), 2)
    assert [leaf.corpora for leaf in result.model.leaves if leaf.context == ("b", "a")] == [(0, 1, 3), (2,)]


def test_a_difference_that_pooling_hides_is_still_found():
    sticky, restless = (TreeModel.from_laws("ab", {"a": (p, 1 - p), "b": (1 - p, p)}) for p in (0.56, 0.44))
    result = compare([varied_corpus(source, [500] * 12, 5, spread=0) for source in (sticky, restless)], 2)
    assert result.evidence.test.strongest != ()
    assert not result.evidence.test.transitions.pooled[result.differences[0].transition]
    assert result.p_value < 0.01


def test_one_odd_document_makes_a_specific_context_but_no_verdict():
    odd = TreeModel.from_laws("abc", {**LAWS, "b": (0.02, 0.9, 0.08)}).simulate(3000, 1)
    plain = [SOURCE.simulate(1000, seed) for seed in range(20)]
    result = compare(corpora_of([[odd, *plain[:10]], plain[10:]]), 2)
    assert any(context[-1] == "b" for context in result.model.specific)
    assert strength(result.evidence.test) == "none"
    assert {result.diagram().nodes[context].style.mark for context in result.model.specific} == {""}


def test_the_interval_has_the_width_that_the_documents_imply():
    pair = [varied_corpus(source, [3000] * 30, seed, spread=0.08) for seed, source in enumerate([PLANTED, SOURCE])]
    table = compare(pair, 2, permutations=19).differences
    shares = table.transitions.counts[:, table[0].transition] / table.transitions.totals[:, table[0].transition]
    error = math.sqrt(sum(half.var(ddof=1) / 30 for half in np.split(shares, 2)))
    (low, high), (wider_low, wider_high) = table[0].unadjusted_interval, table[0].interval
    assert high - low == pytest.approx(2 * 1.96 * error, rel=0.2)
    # Bonferroni's bound for all the tested transitions, with some room for an estimated variance.
    assert high - low < wider_high - wider_low < 1.2 * 2 * norm.isf(0.025 / len(table.transitions)) * error


@pytest.mark.parametrize(("sizes", "least"), [([1, 1], 1), ([3, 4], 1 / 35), ([4, 4], 2 / 70), ([2, 2, 2], 6 / 90)])
def test_least_p_value(sizes, least):
    def least_p_value(sizes):
        return units.assign_units(corpora_of([["ab"] * size for size in sizes]), 0, "drop")[1].least_p_value

    assert least_p_value(sizes) == pytest.approx(least)
    assert least_p_value([500] * 10) == 0


def test_single_documents_cannot_be_tested_but_their_blocks_can():
    pair = corpora_of([[PLANTED.simulate(9000, 1)], [SOURCE.simulate(9000, 2)]])
    whole, cut = compare(pair, 2), compare(pair, 2, blocks=20)
    assert (whole.p_value, whole.differences[0].interval) == (1, None)
    assert "Too few documents to tell" in whole.verdict
    assert "too_few_units" in codes(whole)
    assert (cut.p_value, cut.differences[0].documents, cut.model.score) == (0.001, (1, 1), whole.model.score)
    assert "these texts" in cut.verdict


def test_many_documents_are_bundled_but_still_counted_one_by_one(monkeypatch):
    groups = [["".join(source.simulate(seed % 30 + 1, seed)) for seed in range(90)] for source in (PLANTED, SOURCE)]
    apart = count_transitions(corpora_of(groups), 2)
    monkeypatch.setattr(units, "MAX_UNITS", 10)
    bundled = count_transitions(corpora_of(groups), 2)
    assert (apart.units.sizes, bundled.units.sizes) == ([84, 84], [10, 10])
    assert (bundled.whole.documents == apart.whole.documents).all()
    assert (bundled.whole.counts == apart.whole.counts).all()


def test_the_seed_alone_decides_the_result():
    pair = [varied_corpus(SOURCE, [400] * 6, seed) for seed in range(2)]
    alone = compare(pair, 2, permutations=199, seed=np.random.default_rng(3))
    with ThreadPoolExecutor(2) as pool:
        assert compare(pair, 2, permutations=199, seed=alone.seed, executor=pool).to_dict() == alone.to_dict()
    assert compare(pair, 2, 0.3, permutations=199, seed=alone.seed).p_value == alone.p_value
    assert compare(pair, 2, permutations=199, seed=1).differences.to_dict() != alone.differences.to_dict()

    def cancel(done):
        raise Cancelled

    with pytest.raises(Cancelled):
        compare(pair, 2, progress=cancel)


def test_random_halves_share_out_the_documents():
    corpus = varied_corpus(SOURCE, range(100, 109), 1)
    halves = random_halves(corpus, 2)
    assert sorted(size for half in halves for size in np.diff(half.offsets)) == list(range(100, 109))
    assert [len(half.documents) for half in halves] == [5, 4]
    with pytest.raises(InputError, match="one document"):
        random_halves(corpus.select([0]))
    assert len(check_halves(corpus.select([0]), 1, blocks=8, permutations=19).comparison.corpora[0].documents) == 4


def test_folha_and_publico_have_one_borderline_difference_and_no_overall_one(folha, publico):
    result = compare([folha, publico], 4)
    top = result.differences[0]
    assert (result.model.specific, len(result.model.shared)) == ((), 19)
    assert (top.context, top.symbol) == (tuple("200"), "1")
    assert top.probabilities == pytest.approx((0.596, 0.642), abs=5e-4)
    assert result.p_value == pytest.approx(0.079)
    assert result.verdict == "No evidence that folha and publico differ (p = 0.14, 80 documents)."
    summary = compare([folha, publico], 4, 1.5).tree_summary()
    assert summary.endswith("differ at context 2. The test does not confirm the difference at 2.")


def test_the_tree_reaches_what_the_test_confirms_and_gives_each_corpus_its_bar():
    corpora = [varied_corpus(source, [2000] * 15, seed) for seed, source in enumerate([PLANTED, SOURCE])]
    result = compare(corpora, 3, 1e6)
    assert result.model.contexts == ((),)
    marked = {context: node for context, node in result.diagram().nodes.items() if node.style.mark}
    assert ("b", "a") in marked
    assert set(marked) == {context for context, p in result.test.p_at.items() if p <= 0.05}
    for context, node in marked.items():
        for corpus, bar in zip(corpora, node.bars, strict=True):
            texts = [
                [corpus.alphabet[code] for code in part] for part in np.split(corpus.symbols, corpus.offsets[1:-1])
            ]
            after = [t[i] for t in texts for i in range(3, len(t)) if tuple(t[i - len(context) : i]) == context]
            assert bar.count == len(after)
            assert bar.probabilities[0] == pytest.approx(after.count("a") / len(after))
