import math

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import vlmc_core as vlmc
from tests.core.helpers import notice_codes
from tests.core.slow_trees import all_trees, counts_of, documents, log_kt, log_likelihood

FOLHA = "2 3 4 20 21 30 001 100 200 201 210 300 0000 0010 2000 2010"
PUBLICO = "2 3 4 20 21 30 000 001 010 100 200 201 210 300"


@pytest.mark.parametrize(
    ("name", "method", "depth", "score", "contexts"),
    [
        ("folha", "bic", 4, -77497.196, FOLHA),
        ("folha", "bic", 6, -77429.498, FOLHA),
        ("publico", "bic", 4, -83481.006, PUBLICO),
        ("publico", "bic", 6, -83416.001, PUBLICO),
        ("folha", "kt", 4, -77375.771, 22),
        ("publico", "kt", 4, -83389.283, "2 3 4 20 21 30 000 001 100 200 201 210 300 0010 2010"),
    ],
)
def test_the_rhythm_corpora(request, name, method, depth, score, contexts):
    tree = vlmc.fit_tree(request.getfixturevalue(name), method=method, depth=depth)
    assert tree.score == pytest.approx(score, abs=5e-4)
    assert contexts in (len(tree.contexts), " ".join(map("".join, tree.contexts)))


@given(
    documents(),
    st.integers(0, 3),
    st.sampled_from(["drop", "pad", "ragged"]),
    st.sampled_from(["kt", None, 0, 0.05, 0.3]),
)
def test_no_tree_scores_higher_and_a_tie_goes_to_the_smallest(texts, depth, start, penalty):
    assume(max(map(len, texts)) > depth)
    counts, n_symbols = counts_of(texts, depth, start), len(set("".join(texts)))
    if penalty == "kt":
        tree = vlmc.fit_tree(vlmc.Corpus.from_sequences(texts), "kt", depth, start=start)
        worth = {context: log_kt(law, n_symbols) for context, law in counts.items()}
    else:
        tree = vlmc.fit_tree(vlmc.Corpus.from_sequences(texts), "bic", depth, penalty, start=start)
        cost = ((n_symbols - 1) / 2 if penalty is None else penalty) * math.log(sum(map(len, texts)))
        worth = {context: log_likelihood(law) - cost for context, law in counts.items()}
    scores = {leaves: sum(worth[leaf] for leaf in leaves) for leaves in all_trees(counts)}
    best = max(scores.values())
    smallest = min((leaves for leaves in scores if scores[leaves] > best - 1e-9), key=lambda t: sum(map(len, t)))
    assert tree.score == pytest.approx(best, abs=1e-8)
    assert set(tree.contexts) == set(smallest)
    assert tree.counts.tolist() == [[counts[leaf][symbol] for symbol in tree.alphabet] for leaf in tree.contexts]


def test_one_symbol_gives_the_root_and_a_warning():
    tree = vlmc.fit_tree(vlmc.Corpus.from_sequences(["aaaaaaaa"]), depth=3)
    assert (tree.contexts, tree.score, tree.simulate(3)) == (((),), 0, ["a", "a", "a"])
    assert notice_codes(tree)[0] == "one_symbol"


def test_a_corpus_shorter_than_the_depth_is_told_what_fits():
    short = vlmc.Corpus.from_sequences(["abab", "ab"], name="short")
    with pytest.raises(vlmc.InputError, match=r"short is too short for depth 4.* 3 or less, or pad"):
        vlmc.fit_tree(short, depth=4)
    assert vlmc.fit_tree(short, depth=4, start="pad").counts.sum() == 6


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"depth": -1}, "depth is -1"),
        ({"depth": 257}, "0 to 256"),
        ({"depth": 1.5}, "whole number"),
        ({"penalty": -1}, "penalty is -1"),
        ({"penalty": math.nan}, "penalty is nan"),
        ({"method": "best"}, "no method called 'best'"),
        ({"method": "kt", "penalty": 1}, "no penalty"),
    ],
)
def test_wrong_settings_are_named(options, message):
    with pytest.raises(vlmc.InputError, match=message):
        vlmc.fit_tree(vlmc.Corpus.from_sequences(["abab" * 9]), **options)
