from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.core.helpers import texts_of
from tests.core.slow_trees import documents
from vlmc_core import Corpus, InputError
from vlmc_core.corpus.document import Track


@pytest.mark.parametrize("repeats", [1, 100])
def test_lists_strings_and_arrays_give_the_same_corpus(repeats):
    digits = [2, 0, 1] * repeats
    for row in (digits, "201" * repeats, np.array(digits), np.array(digits, float), tuple(map(str, digits))):
        corpus = Corpus.from_sequences([row])
        assert (corpus.alphabet, corpus.symbols.tolist()) == (("0", "1", "2"), digits)


@given(documents(most=5), documents("bcd"), st.data())
def test_merging_and_selecting_keep_each_document(first, second, data):
    merged = Corpus.merge([Corpus.from_sequences(first), Corpus.from_sequences(second)], name="both")
    assert texts_of(merged) == first + second
    chosen = data.draw(st.lists(st.integers(0, len(first + second) - 1), min_size=1))
    assert texts_of(merged.select(chosen)) == [(first + second)[index] for index in chosen]


def test_gaps_follow_their_documents():
    corpus = Corpus.from_sequences([["a", None, "b"], [], ["a", "b", float("nan"), "a"]])
    assert corpus.select([2, 1, 0]).run_offsets.tolist() == [0, 2, 3, 4, 5]


def test_the_digest_sees_one_changed_symbol_and_a_changed_tier():
    codes = np.zeros(200_000, int)
    codes[0] = 1
    corpus = Corpus.from_sequences([codes])
    tiered = [replace(corpus, documents=(replace(corpus.documents[0], tracks={"t": Track.of(t)}),)) for t in "ab"]
    assert corpus.digest == Corpus.from_sequences([codes]).digest
    codes[123_457] = 1
    assert len({each.digest for each in (corpus, Corpus.from_sequences([codes]), *tiered)}) == 4


@pytest.mark.parametrize(
    ("sequences", "message"),
    [
        ("abab", "list of sequences"),
        ([0, 1, 1], "list of sequences"),
        ([[]], "no symbols"),
        ([np.zeros((2, 2))], "shape"),
        ([np.arange(65_536)], "limit is 65,535"),
    ],
)
def test_what_is_no_corpus_is_refused(sequences, message):
    with pytest.raises(InputError, match=message):
        Corpus.from_sequences(sequences)
