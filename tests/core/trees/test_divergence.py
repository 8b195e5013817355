import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vlmc_core as vlmc
from vlmc_core.joint.paper.trials import favourable_sources
from vlmc_core.study.sources import divergence_rate, sample_corpus

PASTS = ["".join(past) for past in product("abc", repeat=3)]


def any_tree(contexts, rng):
    return vlmc.TreeModel.from_laws("abc", {context: rng.dirichlet([2, 2, 2]) for context in {"", *contexts}})


def on_the_full_chain(source, other):
    p, q = (np.array([list(model.predict("a" + past).values()) for past in PASTS]) for model in (source, other))
    moves = np.zeros((27, 27))
    for (row, past), (code, symbol) in product(enumerate(PASTS), enumerate("abc")):
        moves[row, PASTS.index(past[1:] + symbol)] = p[row, code]
    return np.linalg.matrix_power(moves, 2**14)[0] @ (p * np.log2(p / q)).sum(axis=1)


contexts = st.lists(st.text("abc", min_size=1, max_size=3), max_size=6)


@settings(max_examples=30, deadline=None, derandomize=True)
@given(contexts, contexts, st.integers(0, 999))
def test_the_rate_is_that_of_the_full_chain(ours, theirs, seed):
    rng = np.random.default_rng(seed)
    source, other = any_tree(ours, rng), any_tree(theirs, rng)
    assert source.divergence_rate_bits(other) == pytest.approx(on_the_full_chain(source, other), rel=1e-7)
    assert source.divergence_rate_bits(source) == 0


def test_the_smoothed_rate_is_that_of_the_joint_paper_s_study():
    source = favourable_sources()[1]
    fit = vlmc.fit_tree(sample_corpus(source, 500, np.random.default_rng(0)), depth=3, complete=True)
    nats = divergence_rate(source, dict(zip(fit.contexts, fit.counts, strict=True)))
    assert source.divergence_rate_bits(fit, smoothed=True) * math.log(2) == pytest.approx(nats)


def test_symbols_are_matched_by_name_and_models_of_other_things_are_refused():
    source = vlmc.TreeModel.from_laws("bc", {"": [0.5, 0.5]})
    wider = vlmc.TreeModel.from_laws("abc", {"a": [1, 0, 0], "b": [0.5, 0.25, 0.25], "c": [0.5, 0.25, 0.25]})
    assert (source.divergence_rate_bits(wider), wider.divergence_rate_bits(source)) == (pytest.approx(1), math.inf)
    assert source.divergence_rate_bits(vlmc.fit_minimal(vlmc.Corpus.from_sequences(["bccb" * 50]), 0)) == 0
    texts = vlmc.read_texts(["One cat sat on a mat, and then it slept."], level="words")
    words, letters = (vlmc.fit_tree(texts.encode(level), depth=0) for level in ("words", "letters"))
    with pytest.raises(vlmc.InputError, match="Encode them alike"):
        words.divergence_rate_bits(letters)
    with pytest.raises(vlmc.InputError, match="needs two trees"):
        source.divergence_rate_bits(vlmc.fit_joint([texts, texts]))
