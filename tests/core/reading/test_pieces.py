from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vlmc_core as vlmc
from tests.core.corpus import made_files as made
from vlmc_core.encoding.recoding import recode
from vlmc_core.errors import InputError
from vlmc_core.reading.grouping import field_values, suggested_split
from vlmc_core.reading.pieces import chapter_starts, cut_corpus

BODY = "It was a fine day, and all of them went out to see the ships come in from the sea. " * 3


def stretches(corpus):
    """The text that each symbol stands on."""
    return [
        document.text[first:end]
        for document, own in zip(corpus.documents, pairwise(corpus.offsets), strict=True)
        for first, end in corpus.spans[slice(*own)]
    ]


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.lists(st.text("ab", min_size=1, max_size=30), min_size=1, max_size=3), st.integers(1, 10))
def test_pieces_of_symbols_are_slices(rows, size):
    pieces = cut_corpus(vlmc.Corpus.from_sequences(rows, names=range(len(rows))), size)
    expected = [(str(name), row[at : at + size]) for name, row in enumerate(rows) for at in range(0, len(row), size)]
    assert [
        (each.metadata["source"], "".join(pieces.sequence(i))) for i, each in enumerate(pieces.documents)
    ] == expected


@pytest.mark.parametrize("encoder", ["rhythm", "letters", "words"])
def test_pieces_of_words_keep_every_symbol_and_its_place(encoder):
    whole = made.read_one("a.txt", made.PROSE * 3, encoder=encoder)
    pieces = cut_corpus(whole, 25)
    assert [len(each.text.split()) for each in pieces.documents] == [25, 26]
    assert "".join(each.text for each in pieces.documents) == whole.documents[0].text
    assert np.array_equal(pieces.symbols, whole.symbols)
    assert stretches(pieces) == stretches(whole)


def test_pieces_of_a_treebank_can_be_encoded_another_way():
    whole = made.read_one("a.conllu", made.CONLLU)
    again = recode([cut_corpus(whole, "3 symbols")], {"as": "relation"})[0]
    assert np.array_equal(again.symbols, recode([whole], {"as": "relation"})[0].symbols)
    assert set(field_values(again, "source")) == {each.name for each in whole.documents}


def test_a_piece_of_a_piece_remembers_the_first_source():
    book = made.read_one("book.txt", f"Chapter 1\n\n{BODY}\n\nChapter 2\n\n{BODY}", encoder="letters")
    pieces = cut_corpus(cut_corpus(book, "chapters"), 30)
    assert field_values(pieces, "source") == ["book.txt"] * 4
    assert field_values(pieces, "chapter") == ["Chapter 1", "Chapter 1", "Chapter 2", "Chapter 2"]


@pytest.mark.parametrize(
    "headings", [["CHAPTER I.", "CHAPTER II."], ["Capítulo primeiro", "Capítulo segundo"], ["I", "II"], ["# A", "# B"]]
)
def test_chapters_start_at_headings_and_not_in_a_table_of_contents_or_a_sentence(headings):
    text = "".join(f"{each}\n\n{BODY}\nchapter 3 of it\n\n" for each in headings)
    contents = "\n".join(headings) + "\n\n"
    assert [at for at, _ in chapter_starts(contents + text)] == [len(contents) + text.index(h + "\n") for h in headings]


@pytest.mark.parametrize("size", [0, -5, 2.5, True, "many", "5 words", "chapters"])
def test_a_size_that_cannot_serve_is_refused(size):
    with pytest.raises(InputError, match=r"not a size|no running text"):
        cut_corpus(vlmc.Corpus.from_sequences(["abab"]), size)


@pytest.mark.parametrize(
    "chosen",
    [[False, True, True], np.array([False, True, True]), pd.Series([False, True, True]), [-2, -1], range(1, 3)],
)
def test_documents_are_selected_by_a_mask_or_from_the_end(chosen):
    part = vlmc.Corpus.from_sequences(["aaa", ["b", None, "a"], "cccc"]).select(chosen)
    assert [part.sequence(0), part.sequence(1)] == [["b", "a"], ["c"] * 4]
    assert part.run_offsets.tolist() == [0, 1, 2, 6]


@pytest.mark.parametrize("chosen", [[True], [2], [-3], [0.5], ["a"], 1])
def test_a_selection_that_does_not_fit_is_refused(chosen):
    with pytest.raises(InputError, match=r"mask has|the index|choose documents"):
        vlmc.Corpus.from_sequences(["a", "b"]).select(chosen)


def test_pieces_are_not_offered_to_be_split_by_their_numbers():
    authors = [{"author": f"A{number}"} for number in range(14)]
    assert suggested_split(cut_corpus(vlmc.Corpus.from_sequences(["abab"] * 14, metadata=authors), 2))[0] == "author"


LOG = pd.DataFrame({"who": [7, 7, 8], "state": [0, 1, 1]})


@pytest.mark.parametrize(
    ("sequences", "names", "expected"),
    [
        (LOG.groupby("who")["state"], None, {"7": "01", "8": "1"}),
        (LOG.groupby(["who"])["state"], None, {"7": "01", "8": "1"}),
        (LOG.groupby("who")["state"].apply(list), None, {"7": "01", "8": "1"}),
        (pd.Series(["ab", "b"]), pd.Series([3, 4]), {"3": "ab", "4": "b"}),
        (np.array([[0, 1], [1, 1]]), np.arange(2), {"0": "01", "1": "11"}),
        (LOG["state"], None, {"corpus 1": "011"}),
        (np.array([0, 1, 1]), None, {"corpus 1": "011"}),
        (pd.Series(["a", None, "b"]), None, {"corpus 1": "ab"}),
    ],
)
def test_sequences_come_from_pandas_and_numpy(sequences, names, expected):
    corpus = vlmc.Corpus.from_sequences(sequences, names=names)
    assert {each.name: "".join(corpus.sequence(i)) for i, each in enumerate(corpus.documents)} == expected


def test_a_column_of_tags_is_not_spelt_out_in_silence():
    tags = pd.Series(["DET", "NOUN"] * 2)
    assert made.codes(vlmc.fit_tree(vlmc.Corpus.from_sequences(tags), depth=1))[0] == "possibly_misread"
    assert vlmc.Corpus.from_sequences([tags]).sequence(0) == list(tags)


def test_metadata_comes_from_a_frame_as_text():
    corpus = vlmc.Corpus.from_sequences(["a", "b"], metadata=pd.DataFrame({"year": [1888, None]}))
    assert [each.metadata for each in corpus.documents] == [{"year": "1888"}, {"year": ""}]
