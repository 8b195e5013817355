import json
import math
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import vlmc_core as vlmc
from tests.core.helpers import notice_codes
from tests.core.slow_trees import START, counts_of, documents, log_likelihood
from vlmc_core.design.folds import document_folds
from vlmc_core.minimal.fit import compare_models, fit_minimal
from vlmc_core.minimal.hierarchy import METHODS
from vlmc_core.minimal.paper import example_corpus, example_source, recovers_truth, true_classes
from vlmc_core.papers import reproduce
from vlmc_core.storage.model_files import from_dict


@pytest.fixture(scope="module")
def example():
    return fit_minimal(example_corpus(30_000), 3, states="all")


def spelled(contexts):
    return {"".join(context) for context in contexts}


@pytest.mark.parametrize(
    ("name", "score", "merged"),
    [
        ("folha", -77455.416, [{"100", "300"}, {"20", "200"}, {"210", "2010"}, {"21", "201"}]),
        ("publico", -83444.826, [{"100", "300"}, {"21", "201"}]),
    ],
)
def test_the_rhythm_corpora(name, score, merged, request):
    model = fit_minimal(request.getfixturevalue(name), depth=4)
    assert (model.score, len(model.classes)) == (pytest.approx(score, abs=5e-4), 12)
    found = [spelled(group.members) for group in model.classes if len(group.members) > 1]
    assert sorted(map(sorted, found)) == sorted(map(sorted, merged))


@given(documents(), st.integers(0, 3), st.sampled_from(list(METHODS)), st.sampled_from(["tree", "all"]), st.data())
def test_a_model_holds_the_counts_of_its_classes_and_survives_saving(texts, depth, method, states, data):
    start = "pad" if max(map(len, texts)) <= depth else data.draw(st.sampled_from(["drop", "pad"]))
    corpus, counts = vlmc.Corpus.from_sequences(texts), counts_of(texts, depth, start)
    most = data.draw(st.none() | st.integers(1, 5))
    model = fit_minimal(corpus, depth, 0.2, method=method, states=states, start=start, max_classes=most)
    if states == "all":
        assert set(model.states) == {past for past in counts if len(past) == depth or past[:1] == (START,)}
    assert sorted(member for group in model.classes for member in group.members) == sorted(model.states)
    assert len(model.classes) == min(len(model.recut().classes), most or math.inf)
    score = 0.0
    for group in model.classes:
        law = sum((counts[member] for member in group.members), Counter())
        assert law == sum((counts[ending] for ending in group.endings), Counter())
        score += log_likelihood(law) - 0.2 * math.log(len(corpus))
        for member in group.members:
            assert model.class_of(member) is group
            assert model.predict(member) == pytest.approx({a: law[a] / law.total() for a in model.alphabet})
    assert model.score == pytest.approx(score, abs=1e-9)
    assert from_dict(json.loads(model.to_json())).to_dict() == model.to_dict()
    assert (len(model.to_frame()), len(model.state_frame())) == (len(model.classes), len(model.states))
    assert model.summary()


def test_a_long_sample_of_the_example_gives_its_classes_and_its_tree(example):
    assert [spelled(group.endings) for group in example.classes if len(group.endings) > 1] == [
        {"0", "22"},
        {"12", "002"},
    ]
    assert set(example.model().contexts) == set(example_source().contexts)
    assert recovers_truth(example)
    assert not any(recovers_truth(example.recut(cut)) for cut in (0.1, 8))
    sizes = Counter(true_classes(past) for past in product("012", repeat=3))
    assert sizes == {("L1",): 12, ("L2",): 9, ("L3",): 4, ("L4",): 1, ("L5",): 1}


def test_limits_merge_further_and_never_split(example):
    sizes = [len(example.recut(**limit).classes) for limit in ({"max_classes": 3}, {"max_parameters": 7})]
    assert (sizes, len(example.recut(max_classes=20).classes)) == ([3, 3], 5)
    assert len(example.recut(0, max_classes=20).classes) == 20
    for limit in (1, 3):
        assert len(example.recut(example.recut(max_classes=limit).cut).classes) == limit


def test_a_past_in_no_class_takes_the_law_of_its_ending(example):
    after_2 = counts_of(["".join(example_corpus(30_000).sequence(0))], 3)[("2",)]
    assert example.class_of("2") is None
    assert example.predict("2") == pytest.approx({a: after_2[a] / after_2.total() for a in "012"})


def test_scoring_smooths_the_class_counts_and_simulation_follows_them(example):
    law = example.class_of("0").counts
    bits = example.model().surprisal_bits(vlmc.Corpus.from_sequences(["2210", "01"]))
    assert [bits[2], bits[5]] == pytest.approx([-math.log2((law[1] + 0.5) / (law.sum() + 1.5))] * 2)
    sample = vlmc.Corpus.from_sequences([example.simulate(60_000, seed=2)])
    assert recovers_truth(fit_minimal(sample, 3))
    entropy = example.model().entropy_rate_bits()
    assert example.score_corpus(sample).bits_per_symbol == pytest.approx(entropy, abs=0.01)


def test_the_comparison_chooses_the_model_again_in_each_fold():
    corpus = example_corpus(5_000)
    model = fit_minimal(corpus, 3, max_classes=3)
    minimal, tree, *chains = compare_models(corpus, model).rows
    folds = [(fit_minimal(rest, 3, max_classes=3).model(), fold) for rest, fold in document_folds(corpus)]
    assert minimal.held_out_bits == pytest.approx(sum(m.surprisal_bits(fold).sum() for m, fold in folds) / 5_000)
    assert (minimal.parameters, chains[-1].parameters) == (6, 54)
    full = fit_minimal(corpus, 3, states="all", cut=0)
    assert [minimal.bic, tree.bic, chains[-1].bic] == pytest.approx([model.score, model.scores[0], full.score])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "ward"}, "greedy, sequential, relation, complete"),
        ({"states": "some"}, "tree, all"),
        ({"start": "ragged"}, "drop, pad"),
        ({"cut": math.nan}, "The cut is nan"),
        ({"max_classes": 0}, "limit on classes is 0"),
        ({"max_parameters": 1}, "one class over 3 symbols has 2"),
        ({"depth": 2.5, "states": "all"}, "depth is 2.5"),
        ({"depth": 12, "states": "all"}, "more than 5,000 .* Start from the tree"),
        ({"depth": 12, "states": "all", "start": "pad"}, "more than 5,000 .* Start from the tree"),
        ({"depth": 12, "penalty": 0}, "at most 5,000 .* Raise the penalty"),
    ],
)
def test_bad_settings_are_told_their_remedy(options, message):
    with pytest.raises(vlmc.InputError, match=message):
        fit_minimal(example_corpus(15_000), **options)


@pytest.mark.parametrize(("size", "refused"), [(20, False), (21, True)])
@pytest.mark.parametrize("probes", [1, 50_000])
def test_the_limit_on_states_is_exact(size, refused, probes, monkeypatch):
    monkeypatch.setattr("vlmc_core.minimal.hierarchy.MAX_STATES", 20)
    monkeypatch.setattr("vlmc_core.minimal.fit._PROBES", probes)
    corpus = vlmc.Corpus.from_sequences([[0] * 500 + list(range(1, size - 1)) + [0] * 500])
    try:
        assert len(fit_minimal(corpus, 2, states="all").states) == size
    except vlmc.InputError:
        assert refused
    else:
        assert not refused


def test_rare_pasts_draw_a_warning(example):
    assert notice_codes(fit_minimal(example_corpus(500), 5, states="all"))[0] == "rare_pasts"
    assert example.warnings == ()


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda record: record["classes"][0].update(probabilities=[1, 0, 0]), "Item 1 of 'classes' does not follow"),
        (lambda record: record["classes"].pop(), "lists 4 'classes'"),
        (lambda record: record["merges"].reverse(), "Item 1 of 'merges'"),
        (lambda record: record["states"][0].update(context=["0"]), "ends another"),
        (lambda record: record.pop("states"), "by hand"),
    ],
)
def test_an_edited_file_is_refused_rather_than_misread(example, edit, message):
    record = example.to_dict()
    edit(record)
    with pytest.raises(vlmc.InputError, match=message):
        from_dict(record)


@pytest.mark.parametrize("name", ["minimal-table-1", "minimal-table-2"])
def test_the_papers_tables_come_out_and_the_default_errs_less(name):
    rows = reproduce(name, replications=200).rows
    printed, default = rows[:4], rows[-4:]
    assert [row.verdict for row in printed] == ["agrees"] * 4
    assert sum(row.ours for row in default) < sum(row.paper for row in printed)
    with ThreadPoolExecutor(2) as pool:
        assert reproduce(name, replications=4, executor=pool).rows == reproduce(name, replications=4).rows
