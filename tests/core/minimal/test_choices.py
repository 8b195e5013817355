from collections import Counter
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.cluster.hierarchy import is_valid_linkage
from scipy.special import xlogy

import vlmc_core as vlmc
from tests.core.helpers import notice_codes
from vlmc_core.minimal.figures.charts import score_chart
from vlmc_core.minimal.fit import compare_models
from vlmc_core.minimal.model import MinimalModel
from vlmc_core.minimal.paper import TRUE_CLASSES, example_corpus, recovers_truth

PASTS = ["".join(past) for past in product("abc", repeat=2)]


def slow_classes(text, together, apart, penalty):
    """Algorithm 3.2 from a given partition, with every allowed pair tried at every step."""
    grams = Counter(text[i : i + 3] for i in range(len(text) - 2))

    def fit(pasts):
        counts = np.array([sum(grams[past + symbol] for past in pasts) for symbol in "abc"])
        return xlogy(counts, counts / counts.sum()).sum()

    classes = [frozenset(together), *(frozenset([past]) for past in PASTS if past not in together)]
    while pairs := [(a, b) for a, b in combinations(classes, 2) if len((a | b) & set(apart)) < 2]:
        one, other = min(pairs, key=lambda pair: fit(pair[0]) + fit(pair[1]) - fit(pair[0] | pair[1]))
        if fit(one) + fit(other) - fit(one | other) >= penalty * np.log(len(text)):
            break
        classes = [each for each in classes if each not in (one, other)] + [one | other]
    return set(classes)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(0, 999), st.permutations(PASTS), st.sampled_from([0.05, 0.3, 1000.0]))
def test_choices_give_the_classes_of_a_slow_search(seed, order, penalty):
    text = "".join(np.random.default_rng(seed).choice(list("abc"), 3000))
    together, apart = order[:3], order[2:5]
    corpus = vlmc.Corpus.from_sequences([text])
    model = vlmc.fit_minimal(corpus, 2, penalty, states="all", together=[together], apart=[apart])
    found = {frozenset(map("".join, group.members)) for group in model.classes}
    assert found == slow_classes(text, together, apart, penalty)
    assert is_valid_linkage(model.linkage)
    assert (len(model.recut(0).classes), len(model.recut(max_classes=1).classes)) == (7, 3)
    assert MinimalModel.from_dict(model.recut(1e9).to_dict()).to_dict() == model.recut(1e9).to_dict()


@pytest.mark.parametrize("start", ["drop", "pad"])
def test_a_past_longer_than_the_tree_gets_its_own_counts(start):
    texts = ["".join(np.random.default_rng(seed).choice(list("ab"), 200)) for seed in range(9)]
    model = vlmc.fit_minimal(vlmc.Corpus.from_sequences(texts), 3, start=start, apart=[["aab", "bab"]])
    counts = dict(zip(map("".join, model.states), model.hierarchy.counts.tolist(), strict=True))
    grams = Counter(text[i : i + 4] for text in texts for i in range(197))
    assert counts["aab"] == [grams["aaba"], grams["aabb"]]
    assert model.hierarchy.counts.sum() == 9 * (197 if start == "drop" else 200)
    assert model.class_of("aab") is not model.class_of("bab")


def test_a_whole_partition_is_kept_and_named_as_a_choice():
    corpus = example_corpus(2000, 1)
    model = vlmc.fit_minimal(corpus, 3, together=[ends for ends in TRUE_CLASSES.values() if len(ends) > 1], cut=0)
    assert model.class_of("0") is model.class_of("22")
    assert "as you chose" in model.summary()
    assert notice_codes(model)[0] == "pasts_chosen"
    assert len(compare_models(corpus, model).to_frame()) > 2
    assert model.draw().startswith(b"<?xml")
    sides = [ends[0] for ends in TRUE_CLASSES.values()]
    assert recovers_truth(vlmc.fit_minimal(corpus, 3, together=model.settings["together"], apart=[sides]))


def test_a_choice_is_in_the_headline_only_if_it_changes_the_classes():
    corpus = example_corpus(9_000, 1)
    free = vlmc.fit_minimal(corpus, 3)
    idle = vlmc.fit_minimal(corpus, 3, together=[["0", "22"]], apart=[["1", "12"]])
    assert idle.summary() == free.summary()
    assert (idle.notices[0].code, idle.notices[0].severity) == ("pasts_chosen", "info")
    assert "kept apart as you chose" in vlmc.fit_minimal(corpus, 3, apart=[["0", "22"]]).summary()
    assert idle.recut(max_classes=1).choices_matter


def test_the_chart_of_scores_has_only_the_cuts_that_the_choices_allow():
    model = vlmc.fit_minimal(example_corpus(9_000, 1), 3, together=[["0", "22"]], apart=[["1", "12", "202"]])
    possible = {len(model.recut(0, max_classes=limit).classes) for limit in range(1, 30)}
    assert set(score_chart(model).marks[0].x) == possible == set(range(3, len(model.states)))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"together": [["0", "1"], ["1", "22"]], "apart": [["00", "22"]]}, "both together and apart"),
        ({"together": ["0", "1"]}, "not a list of pasts"),
        ({"apart": [["0", "10"]]}, "is also a"),
        ({"apart": [["0", "7"]]}, "not a symbol"),
        ({"apart": [["0", "0"]]}, "stands alone"),
        ({"apart": [["0", "1111"]]}, "Raise the depth"),
        ({"apart": [["0", "1"]], "method": "complete"}, "Only greedy"),
    ],
)
def test_choices_that_cannot_be_met_are_refused(options, message):
    with pytest.raises(vlmc.InputError, match=message):
        vlmc.fit_minimal(example_corpus(500, 1), 3, **options)
