"""A streamed comparison against the same one in memory."""

import dataclasses
import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vlmc_core as vlmc
from vlmc_core.checks import transitions
from vlmc_core.corpus.corpus import on_one_alphabet
from vlmc_core.counting import chosen, passes
from vlmc_core.counting.count import count_contexts
from vlmc_core.reading import streaming
from vlmc_core.reading.read import read_alike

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


def test_a_long_stream_quotes_a_sample_at_its_true_places(folders, monkeypatch):
    monkeypatch.setattr(streaming, "QUOTED_BYTES", 15_000)
    monkeypatch.setattr(streaming, "_EXCERPT", 100)
    whole = vlmc.compare(read_alike(folders, encoder="letters"), 2, permutations=99)
    with ThreadPoolExecutor(2) as pool:
        streams = [vlmc.stream(folder, encoder="letters") for folder in folders]
        streamed = vlmc.compare(streams, 2, permutations=99, executor=pool)
    assert not any(document.text for corpus in streamed.corpora for document in corpus.documents)
    assert streamed.differences.to_dict() == whole.differences.to_dict()
    examples = [example for finding in streamed.findings for example in finding.examples]
    assert examples
    for example in examples:
        corpus, line = whole.corpora[example.place], example.passage
        index = [document.name for document in corpus.documents].index(line.document)
        assert corpus.sequence(index)[: line.position][-len(line.context) - 1 :] == [*line.context, line.next]
        assert example.to_dict()["text"].strip() in corpus.documents[index].text


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.lists(st.lists(st.text("abc", min_size=5, max_size=60), min_size=1, max_size=4), min_size=2, max_size=3),
    st.integers(0, 4),
    st.sampled_from(["drop", "pad"]),
    st.booleans(),
)
def test_passes_count_what_one_pass_does(texts, depth, start, cramped):
    corpora = on_one_alphabet([vlmc.Corpus.from_sequences(own) for own in texts])
    spooled = [streaming.Spooled(c.name, c.alphabet, c.symbols, c.run_offsets, c.offsets, c.documents) for c in corpora]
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
