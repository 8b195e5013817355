import math
from collections import Counter

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import vlmc_core as vlmc
from tests.core.slow_trees import best_joint_score, counts_of, documents, log_likelihood


@pytest.mark.parametrize(
    ("depth", "penalty", "score", "n_shared", "specific"),
    [
        (4, None, -160713.862, 19, []),
        (4, 1.5, -160583.024, 25, ["2"]),
        (4, 1.2, -160480.404, 29, ["200"]),
        (4, 1.0, -160400.550, 32, ["030", "200"]),
        (6, None, -160581.151, 16, []),
    ],
)
def test_the_rhythm_corpora(folha, publico, depth, penalty, score, n_shared, specific):
    model = vlmc.fit_joint([folha, publico], depth=depth, penalty=penalty)
    assert model.score == pytest.approx(score, abs=5e-4)
    assert (len(model.shared), list(map("".join, model.specific))) == (n_shared, specific)


@pytest.mark.parametrize(("n_corpora", "alphabet", "depth"), [(1, "abc", 3), (2, "ab", 3), (2, "abc", 2), (3, "ab", 2)])
@given(data=st.data(), penalty=st.sampled_from([0.0, 0.05, 0.2, 0.5, 1.0]))
def test_no_choice_of_trees_and_sharing_scores_higher(n_corpora, alphabet, depth, data, penalty):
    corpora = [data.draw(documents(alphabet, longest=30)) for _ in range(n_corpora)]
    assume(all(max(map(len, texts)) > depth for texts in corpora))
    model = vlmc.fit_joint(map(vlmc.Corpus.from_sequences, corpora), depth, penalty)
    assert model.score == pytest.approx(best_joint_score(corpora, depth, penalty), abs=1e-8)

    counts = [counts_of(texts, depth) for texts in corpora]
    rescored = sum(
        log_likelihood(sum((counts[member][leaf.context] for member in leaf.corpora), Counter()))
        - penalty * math.log(sum(model.lengths[member] for member in leaf.corpora))
        for leaf in model.leaves
    )
    assert rescored == pytest.approx(model.score, abs=1e-8)


def test_different_alphabets_are_joined_and_named():
    pair = [vlmc.Corpus.from_sequences([text], name=name) for name, text in (("x", "ab" * 99), ("y", "abc" * 99))]
    model = vlmc.fit_joint(pair, depth=1)
    assert model.alphabet == ("a", "b", "c")
    assert (model.shared, model.specific, model.seen_in_one) == ((("a",),), (("b",),), (("c",),))
    assert "x lacks 'c'" in model.warnings[0]
    assert "no evidence of a difference" in model.summary()
    assert model.simulate(6, corpus="y", prefix="a") == list("bcabca")


def test_too_many_corpora_point_to_the_group_tree():
    with pytest.raises(vlmc.InputError, match="group tree"):
        vlmc.fit_joint([vlmc.Corpus.from_sequences(["abab"])] * 11)
