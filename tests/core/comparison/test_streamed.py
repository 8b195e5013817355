"""A streamed comparison against the same one in memory."""

import dataclasses
import json
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vlmc_core as vlmc
from vlmc_core.checks import transitions
from vlmc_core.corpus.corpus import moved_to_disk, on_one_alphabet
from vlmc_core.counting import chosen, passes
from vlmc_core.counting.count import count_contexts
from vlmc_core.reading import streaming

WORDS = ["the", "a", "of", "and", "garden", "window", "remember", "quietly", "before", "river", "she", "was"]


@pytest.fixture
def folders(tmp_path, monkeypatch):
    """Each side prefers other words. The same file names recur in each author's folder."""
    monkeypatch.setattr(streaming, "BATCH_BYTES", 5_000)
    rng = np.random.default_rng(0)
    for side, weights in zip("xy", (np.arange(12, 0, -1) / 78, np.arange(1, 13) / 78), strict=True):
        for number in range(10):
            path = tmp_path / side / f"{side}-author{number // 2}" / f"{number % 2}.txt"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(" ".join(f"{' '.join(rng.choice(WORDS, 9, p=weights)).capitalize()}." for _ in range(40)))
    return [tmp_path / "x", tmp_path / "y"]


@pytest.mark.parametrize(
    "words",
    [
        ("--as", "rhythm", "--language", "en", "--unit", "folder", "--workers", 2),
        ("--as", "letters", "--start", "pad", "--strata", "file", "--depth", 2),
        ("--as", "words", "--top", 6, "--blocks", 30, "--where", "file=1.txt"),
    ],
)
def test_a_stream_gives_the_same_test(cli, folders, words):
    command = ("compare", *folders, *words, "--permutations", 99, "--json")
    whole, streamed = (json.loads(cli(*command, flag)[1]) for flag in ("--no-stream", "--stream"))
    assert whole["p_value"] < 0.05
    assert streamed == whole


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.lists(st.lists(st.text("abc", min_size=5, max_size=60), min_size=1, max_size=4), min_size=2, max_size=3),
    st.integers(0, 4),
    st.sampled_from(["drop", "pad"]),
    st.booleans(),
)
def test_passes_count_what_one_pass_does(texts, depth, start, cramped):
    corpora = on_one_alphabet([vlmc.Corpus.from_sequences(own) for own in texts])
    spooled = list(map(moved_to_disk, corpora))
    with pytest.MonkeyPatch.context() as patch:
        for name, value in {"_STRETCH": 4, "_MAX_SHORTCUTS": 3, "_MAX_CELLS": 0}.items() if cramped else ():
            patch.setattr(passes, name, value)
        for min_gain in (2.0, 5.0, None, 1.0):  # kept counts serve some of these, and not others
            trees = [count_contexts(each, depth, start=start, min_gain=min_gain) for each in (spooled, corpora)]
            np.testing.assert_equal(*map(dataclasses.asdict, trees))


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.integers(0, 10**6), st.integers(0, 5), st.sampled_from(["drop", "pad"]))
def test_a_machine_tallies_what_the_walk_does(seed, depth, start):
    rng = np.random.default_rng(seed)
    draw = lambda: rng.choice(["a", "b", "c", "d", None], 60, p=[0.6, 0.25, 0.08, 0.01, 0.06]).tolist()  # noqa: E731
    corpora = [vlmc.Corpus.from_sequences([draw() for _ in range(8)]) for _ in range(2)]
    walked = transitions.count_transitions(corpora, depth, start=start)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(chosen, "_LONG", 0)
        patch.setattr(chosen, "_count_by_walking", None)
        patch.setattr(chosen, "_SYMBOLS_A_STATE", 1)
        ran = transitions.count_transitions(corpora, depth, start=start)
    np.testing.assert_equal([ran.counts, ran.totals, *ran.whole], [walked.counts, walked.totals, *walked.whole])


@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.integers(0, 10**6), st.booleans())
def test_very_long_passages_have_the_same_commonest_transitions_and_frequencies(seed, pad):
    rng = np.random.default_rng(seed)
    corpus = vlmc.Corpus.from_sequences([rng.choice(["a", "b", "c", None], 90, p=[0.6, 0.25, 0.1, 0.05]).tolist()])
    spans = np.array([[0, 31], [31, len(corpus)]])
    commonest = partial(chosen.commonest_transitions, corpus, spans, np.array([1, 2.5]), 3, per_depth=5, min_count=2)
    kept = commonest(pad=pad)
    walked = kept.frequencies(corpus, spans)
    with pytest.MonkeyPatch.context() as patch:
        for name, value in {"_LONG": 0, "_LONG_PASSAGE": 0, "_SYMBOLS_A_STATE": 1, "_count_nested": None}.items():
            patch.setattr(chosen, name, value)
        np.testing.assert_array_equal(kept.frequencies(corpus, spans), walked)
        patch.setattr(chosen, "_VERY_LONG", 0)
        assert commonest(pad=pad).spelt == kept.spelt
