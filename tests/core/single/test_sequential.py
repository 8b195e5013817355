"""Prediction by the average of all trees, against ratios of evidences."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vlmc_core as vlmc


def corpus_of(texts):
    return vlmc.Corpus.from_sequences(texts, alphabet="abc")


@settings(max_examples=15, deadline=None, derandomize=True)
@given(
    before=st.text("aabc", min_size=4, max_size=20),
    text=st.text("aabc", min_size=5, max_size=8),
    start=st.sampled_from(["drop", "pad"]),
)
def test_each_prediction_is_a_ratio_of_evidences(before, text, start):
    def fit(last):
        return vlmc.fit_bayesian(corpus_of([before, last]), 2, beta=0.5, start=start)

    found = vlmc.predict_sequentially(corpus_of([before, text]), 2, training=len(before) + 3, beta=0.5, start=start)
    for end, nats, guess in zip(range(3, len(text)), found.nats, found.guesses, strict=True):
        law = [math.exp(fit(text[:end] + symbol).log_evidence - fit(text[:end]).log_evidence) for symbol in "abc"]
        assert math.exp(-nats) == pytest.approx(law["abc".index(text[end])])
        assert law[guess] == pytest.approx(max(law))
        assert list(fit(text[:end]).predict(text[:end]).values()) == pytest.approx(law)


def test_without_memory_the_entropy_rate_s_mean_is_the_dirichlet_s():
    from scipy.special import digamma

    weights = np.array([30, 10, 0]) + 0.5
    exact = (digamma(weights.sum() + 1) - weights @ digamma(weights + 1) / weights.sum()) / math.log(2)
    rate = vlmc.fit_bayesian(corpus_of(["a" * 30 + "b" * 10]), 0).entropy_rate(400)
    assert rate.bits == pytest.approx(exact, abs=4 * rate.draws.std() / 20)
