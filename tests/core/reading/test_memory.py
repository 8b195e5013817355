"""Data frames and strings give what the same texts give from files."""

import numpy as np
import pandas as pd
import pytest

import vlmc_core as vlmc

TEXTS = [
    "The miller walked to the river in the morning. He was not in a hurry.",
    "She had never seen the sea, and she did not expect that she would like it.",
    "It was late when they came home.\r\n\r\nThe cafe\u0301 on the corner was closed.",
]


@pytest.fixture
def frame():
    return pd.DataFrame(
        {"title": ["a", "b", "c"], "author": ["X", "X", "Y"], "year": [1900, 1910, None], "text": TEXTS}
    )


def sequences(corpus):
    return [corpus.sequence(index) for index in range(len(corpus.documents))]


@pytest.mark.parametrize("level", [None, "rhythm", "letters", "words"])
def test_a_frame_and_strings_give_the_symbols_of_the_same_files(frame, tmp_path, level):
    for title, text in zip(frame.title, TEXTS, strict=True):
        (tmp_path / f"{title}.txt").write_bytes(text.encode())
    wanted = sequences(vlmc.read(tmp_path, encoder=level, quiet=True))
    assert sequences(vlmc.read(frame, column="text", level=level, quiet=True)) == wanted
    assert sequences(vlmc.read_texts(TEXTS, level=level, quiet=True)) == wanted


def test_the_other_columns_become_fields(frame):
    corpus = vlmc.read(
        frame.assign(day=pd.Timestamp("2001-02-03"), file="x.txt", kept=True), level="letters", quiet=True
    )
    assert [each.name for each in corpus.documents] == ["a", "b", "c"]
    fields = {"title": "a", "author": "X", "year": "1900", "day": "2001-02-03", "file": "x.txt", "kept": "TRUE"}
    assert corpus.documents[0].metadata == fields
    assert "year" not in corpus.documents[2].metadata


def test_an_index_is_a_column_unless_it_numbers_the_rows(frame):
    def first(table):
        return vlmc.read(table, column="text", level="letters").documents[0]

    assert first(frame.set_index(["author", "title"])).metadata == {"author": "X", "title": "a", "year": "1900"}
    assert first(frame[["text"]].set_axis(["p", "q", "r"])).name == "p"
    assert first(frame[["text"]].iloc[1:]).metadata == {}


def test_a_corpus_comes_back_from_its_frame(frame):
    corpus = vlmc.read(frame, column="text", level="letters")
    table = corpus.to_frame()
    assert list(table) == ["document", "title", "author", "year", "text"]
    assert (table.year > 1905).tolist() == [False, True, False]
    assert vlmc.read(table, column="text", level="letters").digest == corpus.digest


def test_lists_of_symbols_keep_their_gaps_and_their_commas():
    corpus = vlmc.Corpus.from_sequences([["a b", None, ","], [1, 2]], metadata=[{"id": "007"}, {"id": "8"}])
    table = corpus.to_frame()
    assert (table.sequence.tolist(), table.id.tolist()) == ([["a b", None, ","], ["1", "2"]], ["007", "8"])
    assert vlmc.read(table).to_frame().equals(table)


def test_a_frame_may_have_one_symbol_in_each_row():
    table = pd.DataFrame({"speaker": list("AAABB"), "tone": [1, 2, np.nan, 2, 1], "age": [3, 3, 3, 4, 4]})
    corpus = vlmc.read(table, column="tone", document_column="speaker", quiet=True)
    assert (sequences(corpus), corpus.to_frame().age.tolist()) == ([["1", "2"], ["2", "1"]], [3, 4])


def test_rows_are_not_joined_by_an_identifier_that_repeats_late():
    table = pd.DataFrame({"id": [*range(2_100), 0], "text": TEXTS[0]})
    assert len(vlmc.read(table, column="text", level="letters", quiet=True).documents) == 2_101


def test_a_text_beside_its_tokens_is_not_their_name(frame):
    corpus = vlmc.read(frame.assign(tokens=frame.text.str.split()), column="tokens", quiet=True)
    assert (corpus.documents[0].name, corpus.sequence(0)) == ("a", TEXTS[0].split())


def test_a_row_without_text_is_reported(frame):
    with pytest.warns(UserWarning, match="1 row"):
        corpus = vlmc.read(frame.assign(text=[TEXTS[0], None, TEXTS[2]]), column="text", level="letters")
    assert [each.name for each in corpus.documents] == ["a", "c"]


def test_strings_take_names_and_fields_and_stay_in_step(frame):
    corpus = vlmc.read_texts({"a": TEXTS[0], "b": ""}, level="letters", metadata=frame[["author"]][1:], quiet=True)
    assert corpus.to_frame()[["document", "author"]].to_numpy().tolist() == [["a", "X"], ["b", "Y"]]
    assert [notice.code for notice in corpus.notices] == ["empty_documents"]


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda frame: vlmc.read(frame, column="body"), "no column 'body'"),
        (lambda frame: vlmc.read(frame.assign(text=None), column="text"), "'text' is empty"),
        (lambda frame: vlmc.stream(frame), "data frame"),
        (lambda frame: vlmc.read_texts(["abab"], level="symbols"), "from_sequences"),
        (lambda frame: vlmc.read(frame[:0]), "empty"),
        (lambda frame: vlmc.read(frame, level="words", encoder="letters"), "only one"),
        (lambda frame: vlmc.read(frame, where="author"), "as a dict"),
        (lambda frame: vlmc.read(TEXTS), "read_texts"),
        (lambda frame: vlmc.read(frame.text), "read_texts"),
        (lambda frame: vlmc.read_texts(frame), "data frame"),
        (lambda frame: vlmc.read_texts(["a", None]), "Text 2 is missing"),
        (lambda frame: vlmc.read_texts(TEXTS, metadata=frame[1:]), "3 texts but 2"),
        (lambda frame: vlmc.load_example("novels"), "addresses"),
    ],
)
def test_a_slip_gets_its_remedy(frame, call, said):
    with pytest.raises(vlmc.InputError, match=said):
        call(frame)
