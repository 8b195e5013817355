"""The estimators follow scikit-learn's rules, learn nothing from test texts, and agree with the library."""

import pickle
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV, GroupKFold, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import LinearSVC
from sklearn.utils import estimator_checks

import vlmc_core as vlmc
from vlmc_core.sklearn import AttributionClassifier, TransitionVectorizer

ESTIMATORS = [TransitionVectorizer("symbols"), AttributionClassifier("symbols")]
# scikit-learn's other checks feed the estimator with numbers, and it skips them for its own text vectorizers too.
CHECKS = [
    "check_estimator_cloneable",
    "check_estimator_repr",
    "check_estimator_tags_renamed",
    "check_valid_tag_types",
    "check_mixin_order",
    "check_no_attributes_set_in_init",
    "check_parameters_default_constructible",
    "check_do_not_raise_errors_in_init_or_set_params",
    "check_get_params_invariance",
    "check_set_params",
]
PROSE = [
    "The miller walked to the river in the morning, and he was not in a hurry.",
    "She had never seen the sea. She did not expect that she would like it!",
    "Was it late when they came home? The shop on the corner was closed.",
]


@pytest.fixture(scope="module")
def known():
    return vlmc.load_example("two-sources").to_frame()


@pytest.mark.parametrize("estimator", ESTIMATORS, ids=type)
@pytest.mark.parametrize("check", CHECKS)
def test_the_estimator_checks_that_need_no_numbers(estimator, check):
    getattr(estimator_checks, check)(type(estimator).__name__, estimator)


@pytest.mark.parametrize("estimator", ESTIMATORS, ids=type)
@pytest.mark.filterwarnings("ignore:Also among the candidates")
def test_the_other_checks_hold_for_texts(estimator, known):
    def output(model, texts):
        return model.transform(texts).toarray() if hasattr(model, "transform") else model.decision_function(texts)

    texts, model = known.sequence, clone(estimator)
    with pytest.raises(NotFittedError):
        output(model, texts)
    assert model.fit(texts, known.group) is model
    assert model.get_params() == estimator.get_params()
    whole = output(model, texts)
    np.testing.assert_allclose(output(model, texts[::-7]), whole[::-7], atol=1e-9)
    np.testing.assert_array_equal(output(pickle.loads(pickle.dumps(model)), list(texts)), whole)
    np.testing.assert_array_equal(output(model.fit(texts, known.group), texts), whole)
    for wrong in ("abab", known[["sequence"]]):
        with pytest.raises(ValueError, match="single column"):
            output(model, wrong)


@given(
    st.lists(st.text("abc", min_size=1, max_size=12), min_size=1, max_size=3),
    st.lists(st.text("abcd", max_size=12), min_size=1, max_size=3),
    st.integers(0, 3),
    st.sampled_from([None, 4]),
)
def test_the_rates_are_those_of_a_plain_count(training, texts, depth, commonest):
    def grams(text, size):
        return [text[at : at + size] for at in range(len(text) - size + 1)]

    model = TransitionVectorizer("symbols", depth=depth, commonest=commonest).fit(training)
    columns = ["".join(past) + symbol for past, symbol in model.transitions_]
    counts = Counter(gram for text in training for size in range(1, depth + 2) for gram in grams(text, size))
    assert sorted((counts[gram] for gram in columns), reverse=True) == [n for _, n in counts.most_common(commonest)]
    wanted = [[grams(t, len(g)).count(g) / max(len(t) - len(g) + 1, 1) for g in columns] for t in texts]
    np.testing.assert_allclose(model.transform(texts).toarray(), wanted)


@pytest.mark.parametrize(
    ("level", "options"),
    [("words", {"top": 5}), ("letters", {"pool": 4}), ("rhythm", None), ("word-lengths", None)],
)
def test_new_texts_are_encoded_as_the_training_texts_were(level, options):
    model = TransitionVectorizer(level, depth=0, options=options).fit(PROSE)
    counts = vlmc.transition_counts(
        vlmc.read_texts(PROSE, level=level, quiet=True, **options or {}), 0
    ).counts.toarray()
    alone = [model.transform([text, "zebra " * 50]).toarray()[0] for text in PROSE]
    np.testing.assert_allclose(alone, counts / counts.sum(axis=1, keepdims=True))


def test_the_classifier_gives_the_ratios_of_classify_under_any_labels(known):
    corpus, new = vlmc.load_example("two-sources"), np.arange(40) % 10 == 0
    ratios = vlmc.classify(corpus.select(~new), corpus.select(new), by="group").verdicts.log10_ratios
    model = AttributionClassifier("symbols").fit(known.sequence[~new], known.group[~new].map({"X": 9, "Y": 10}))
    np.testing.assert_allclose(model.decision_function(known.sequence[new]), ratios[:, 1] - ratios[:, 0])
    assert model.predict(known.sequence[new]).tolist() == [9, 9, 10, 10]
    with pytest.raises(vlmc.InputError, match="Text 2 has no symbols"):
        model.predict(["1212", ""])


def test_a_serious_notice_becomes_a_warning(known):
    with pytest.warns(UserWarning, match="proves nothing"):
        AttributionClassifier("symbols").fit(known.sequence, known.group).predict(known.sequence[:1])


def test_authors_are_told_apart_on_works_that_were_left_out():
    speeches = vlmc.load_example("four-presidents").to_frame()
    rows = [(s.text[at : at + 4000], s.president, s.document) for s in speeches.itertuples() for at in (0, 4000)]
    texts, authors, works = (column for _, column in pd.DataFrame(rows).items())
    pipeline = make_pipeline(TransitionVectorizer(), StandardScaler(with_mean=False), LinearSVC())
    search = GridSearchCV(pipeline, {"transitionvectorizer__depth": [0, 1]}, cv=GroupKFold(3), error_score="raise")
    assert search.fit(texts, authors, groups=works).best_score_ > 0.5  # guessing gets a quarter
    pipeline, inner = make_pipeline(AttributionClassifier()), {"attributionclassifier__groups": works}
    assert cross_val_score(pipeline, texts, authors, groups=works, cv=GroupKFold(3), params=inner).mean() > 0.5
