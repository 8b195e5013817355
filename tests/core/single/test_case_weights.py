import json
import math
from collections import Counter

import numpy as np
import pytest

import vlmc_core as vlmc
from vlmc_core.single.fit import weight_fields
from vlmc_core.trees.diagram import node_laws
from vlmc_core.trees.findings import tree_findings


def weighted(sequences, weights):
    rows = [[None if symbol == "*" else symbol for symbol in sequence] for sequence in sequences]
    return vlmc.Corpus.from_sequences(rows, metadata=[{"w": weight} for weight in weights])


def test_the_weighted_counts_of_pst():
    model = vlmc.fit_tree(weighted(["aab*ba", "abba", "*aabab"], [2, 0.5, 1]), depth=1, penalty=0, weight="w")
    assert model.weighted_counts.tolist() == [[3, 4.5], [3.5, 0.5]]
    assert model.counts.tolist() == [[2, 4], [3, 1]]
    reopened = vlmc.TreeModel.from_dict(json.loads(model.to_json()))
    assert reopened.to_dict() == model.to_dict()
    assert reopened.predict("a") == pytest.approx({"a": 3 / 7.5, "b": 4.5 / 7.5})
    assert reopened.predict("") == pytest.approx({"a": 6.5 / 11.5, "b": 5 / 11.5})


@pytest.mark.parametrize("seed", range(8))
def test_the_tree_is_the_best_of_all_whatever_the_scale(seed):
    rng = np.random.default_rng(seed)
    texts, weights = ["".join(rng.choice(["a", "b"], 12)) for _ in range(6)], rng.lognormal(size=6)
    grams = Counter()
    for text, weight in zip(texts, weights, strict=True):
        for end in range(2, 12):
            grams[text[end - 2 : end + 1]] += weight * weights.sum() / (weights @ weights)

    def score(tree):
        rows = [[sum(n for gram, n in grams.items() if gram.endswith(c + s)) for s in "ab"] for c in tree]
        return sum(n * math.log(n / sum(row)) for row in rows for n in row if n) - 0.1 * len(tree) * math.log(72)

    trees = [[""], *([*left, *right] for left in (["a"], ["aa", "ba"]) for right in (["b"], ["ab", "bb"]))]
    for scale in (1, 1_000):
        model = vlmc.fit_tree(weighted(texts, (scale * weights).tolist()), depth=2, penalty=0.1, weight="w")
        assert model.score == pytest.approx(max(map(score, trees)))


@pytest.mark.parametrize("options", [{}, {"min_count": 9}, {"complete": True}, {"start": "pad"}])
def test_equal_weights_change_nothing_and_zero_leaves_a_document_out(options):
    texts = ["".join(np.random.default_rng(seed).choice(list("abc"), 30, p=[0.6, 0.3, 0.1])) for seed in range(4)]
    plain = vlmc.fit_tree(vlmc.Corpus.from_sequences(texts[:3]), depth=3, penalty=0.2, **options)
    model = vlmc.fit_tree(weighted(texts, [7, 7, 7, 0]), depth=3, penalty=0.2, weight="w", **options)
    assert (model.contexts, model.score) == (plain.contexts, pytest.approx(plain.score))
    assert model.whole_nodes.probabilities == pytest.approx(plain.whole_nodes.probabilities)


@pytest.mark.parametrize(
    ("weights", "options", "message"),
    [
        ([1, 2], {"method": "kt"}, "KT method cannot use weights"),
        ([1, 2], {"choose": "cv"}, "cannot use weights"),
        ([1, -2], {}, "missing or out of range"),
        ([1, ""], {}, "missing or out of range"),
        ([1, "heavy"], {}, "'heavy'"),
        ([0, 0], {}, "Every weight"),
    ],
)
def test_what_cannot_be_weighted_says_so(weights, options, message):
    with pytest.raises(vlmc.InputError, match=message):
        vlmc.fit_tree(weighted(["abab", "abba"], weights), weight="w", **options)


def test_the_commands_weigh_or_say_that_they_cannot(tmp_path, cli):
    (lives := tmp_path / "lives.csv").write_text("id,w,sequence\np,2,a-a-b-NA-b-a\nq,0.5,a-b-b-a\nr,1,NA-a-a-b-a-b\n")
    model = json.loads(cli("fit", lives, "--weight", "w", "--depth", 1, "--penalty", 0, "--json")[1])
    assert [row["weighted_counts"] for row in model["contexts"]] == [[3, 4.5], [3.5, 0.5]]
    assert "cannot use weights" in cli("fit", lives, "--weight", "w", "--depth", 1, "--bootstrap", 10)[2]
    assert "cannot use weights" in cli("minimal", lives, "--weight", "w")[2]


def test_a_weighted_tree_says_so_and_shows_the_counts_behind_its_probabilities():
    about = [{"id": 7, "w": 1}, {"id": 9, "w": 2 + 2 / 3}]
    corpus = vlmc.Corpus.from_sequences(["ab" * 8, "aa"], metadata=about, name="lives")
    model = vlmc.fit_tree(corpus, depth=1, penalty=0, weight="w")
    weighted, plain = node_laws(model, ("a",), "", whole=True)
    assert (weighted.counts.tolist(), plain.counts.tolist()) == (pytest.approx([8 / 3, 8]), [1, 8])
    assert (weighted.probabilities[1], plain.probabilities[1]) == pytest.approx((0.75, 8 / 9))
    assert model.summary().startswith("lives (weighted by “w”) has 2 contexts")
    assert "25% of the time with the weights, and 11% without them" in model.summary()
    assert "75% of the time" in tree_findings(model, limit=2)[0].sentence + tree_findings(model, limit=2)[1].sentence
    assert "Without weights" in model.report()
    assert weight_fields(corpus) == ["w"]
