"""Attribution, on sources whose truth is known, and its counts against brute force."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vlmc_core as vlmc
from tests.core.helpers import PicklingPool, codes
from tests.core.tree_sources import COMPLETE, INCOMPLETE, in_documents, sample
from vlmc_core.corpus.alphabet import START
from vlmc_core.corpus.document import Document
from vlmc_core.counting.chosen import commonest_transitions
from vlmc_core.counting.transitions import document_spans
from vlmc_core.encoding.encode import encode

LETTERS = "abcdefgh"


def author(seed, apart=0.25):
    weights = np.exp(np.random.default_rng(seed).normal(0, apart, (8, 8)))
    return vlmc.TreeModel.from_laws(LETTERS, {a: row / row.sum() for a, row in zip(LETTERS, weights, strict=True)})


def texts(source, count, length, seed=0, **about):
    return vlmc.Corpus.from_sequences([source.simulate(length, 1_000 * seed + k) for k in range(count)], **about)


@pytest.fixture(scope="module")
def three():
    return vlmc.classify([texts(author(k), 12, 2_000, k, name=name) for k, name in enumerate("ABC")], depth=1)


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.lists(st.text("abc", min_size=1, max_size=12), min_size=1, max_size=4), st.integers(0, 3), st.booleans())
def test_transitions_are_counted_as_by_hand(rows, depth, pad):
    corpus = vlmc.Corpus.from_sequences(rows * 10)
    spans = document_spans(corpus)
    grams = commonest_transitions(corpus, spans, np.ones(len(spans)), depth, per_depth=1000, min_count=10, pad=pad)
    for row, counts in zip(rows, grams.frequencies(corpus, spans), strict=False):
        padded = (START,) * pad + tuple(row)
        ends = range(1 + pad, len(padded) + 1)
        expected = Counter(padded[end - size : end] for end in ends for size in range(1, min(depth + 1, end) + 1))
        assert {gram: count for gram, count in zip(grams.spelt, counts, strict=True) if count} == expected


def test_the_size_of_a_corpus_does_not_decide():
    to_small, unnamed = [], []
    for seed in range(12):
        source = author(seed)
        pair = [texts(source, 60, 300, 1, name="large"), texts(source, 8, 300, 2, name="small")]
        new = vlmc.classify(pair, texts(source, 40, 300, 3), depth=1).new
        to_small.append(new.closest.mean())
        unnamed.append(not new.informative and not new.weighed.leads.any())
    assert np.mean(to_small) == pytest.approx(0.5, abs=0.15)
    assert sum(unnamed) >= 11


def test_pieces_of_one_book_do_not_vouch_for_each_other():
    def shelf(name, first):
        books = [texts(author(first + k), 10, 1_000, k, metadata=[{"book": f"{name}{k}"}] * 10) for k in range(6)]
        return vlmc.Corpus.merge(books, name=name)

    corpora = [shelf("A", 10), shelf("B", 20)]
    assert vlmc.classify(corpora, unit="document", depth=1).accuracy > 0.9
    assert vlmc.classify(corpora, unit="book", depth=1).accuracy < 0.75
    assert vlmc.classify(corpora, depth=1).unit == "book"


def test_the_reasons_add_up_to_the_margin_and_quote_true_rates(three):
    text = texts(author(1), 1, 2_000, 9)
    result = three.with_unknown(text)
    why = result.why()
    plain = replace(result.classifier.profiles, offsets=np.zeros(3)).similarity(why.query.text, why.query.span)[0]
    assert why.names[0] == "B"
    assert why.terms.sum() == pytest.approx(plain[why.pair[0]] - plain[why.pair[1]], rel=1e-4)
    first, symbols = why.findings()[0], "".join(text.sequence(0))
    count = sum(symbols.startswith("".join(first.context) + first.next, at) for at in range(len(symbols)))
    assert f" {count / 2:.1f} times in 1,000 symbols here" in first.sentence
    with pytest.raises(vlmc.InputError, match="No document is called"):
        result.why("absent")


def test_a_splice_is_found_along_the_text(three):
    parts = [author(0).simulate(4_000, 1), author(2).simulate(3_000, 2), author(0).simulate(3_000, 3)]
    rolling = three.with_unknown(vlmc.Corpus.from_sequences([[s for part in parts for s in part]])).rolling()
    named = [stretch for stretch in rolling.stretches if stretch.candidate is not None]
    assert [stretch.candidate for stretch in named] == [0, 2, 0]
    assert named[1][:2] == pytest.approx((4_000, 7_000), abs=rolling.window / 2)


def test_a_report_s_script_prints_its_numbers(three, capsys):
    result = three.with_unknown(texts(author(1), 2, 900, 9, names=["<b>one", "two"]))
    report = result.to_report()
    assert "<b>one" not in report.html()
    scope = {"__name__": "script"}
    exec(report.script.source(), scope)
    scope["main"]()
    assert result.new.table().to_string() in capsys.readouterr().out


def test_bad_input_is_named():
    def prose(name, encoder, *rows):
        return encode([Document(f"{name}{k}", text=row) for k, row in enumerate(rows)], {"as": encoder}, name=name)

    first, second = prose("A", "letters", "a cat sat " * 9, "a mat " * 9), prose("B", "letters", "dogs go " * 9, "")
    said = {notice.code: notice.text for notice in vlmc.classify([first, second]).notices}
    assert "B1" in said["empty_documents"]
    assert "in B" in said["blocks"]
    with pytest.raises(vlmc.InputError, match="A is encoded as letters, and C as common words"):
        vlmc.classify([first, prose("C", "words", "dogs go " * 9)])
    with pytest.raises(vlmc.InputError, match="no symbols"):
        vlmc.classify([first, second], second.select([1]))


def test_different_sources_are_told_apart_and_a_new_document_is_assigned():
    other = vlmc.TreeModel.from_laws("01", {"0": (0.7, 0.3), "1": (0.4, 0.6)})
    corpora = [in_documents(COMPLETE, 10, 200, seed=1), in_documents(other, 15, 200, seed=2)]
    new = vlmc.Corpus.from_sequences([other.simulate(200, 3), [], COMPLETE.simulate(200, 4)])
    result = vlmc.classify(corpora, new, method="kt")
    assert result.confusion.tolist() == [[10, 0], [0, 15]]
    assert result.to_frame()["nearest"].tolist() == ["sample 2", "sample 1"]
    assert result.new.bits[0, 0] == pytest.approx(vlmc.fit_tree(corpora[0], "kt", 3).score_corpus(new).by_document[0])
    with PicklingPool(2) as executor:
        assert vlmc.classify(corpora, new, method="kt", executor=executor).to_dict() == result.to_dict()


def test_one_source_is_not_told_from_itself_however_much_the_trees_overfit():
    corpora = [in_documents(COMPLETE, 60, 40, seed) for seed in (1, 2)]
    assert abs(vlmc.classify(corpora, depth=10, penalty=0).accuracy - 0.5) < 3 * math.sqrt(0.25 / 120)


def test_classification_says_what_weakens_it():
    result = vlmc.classify([sample(COMPLETE, 300), sample(INCOMPLETE, 300)])
    assert result.corpora == ("Simulated from model", "Simulated from model (2)")
    assert (codes(result)[0], codes(result)[-1]) == ("missing_symbols", "blocks")
    with pytest.raises(vlmc.InputError, match="from 2 to 1,000 candidates"):
        vlmc.classify([sample(COMPLETE, 300)])


def test_the_released_list_of_held_out_documents_stays(three):
    rows = three.to_dict()["held_out"]
    assert [row["corpus"] for row in rows] == [name for name in "ABC" for _ in range(12)]
    assert [row["bits_per_symbol"] for row in rows] == three.held_out.bits.tolist()


def test_candidates_that_share_documents_are_warned_of():
    rows = np.random.default_rng(0).choice(list("abc"), (12, 200))
    whole = vlmc.Corpus.from_sequences(["".join(row) for row in rows], name="all")
    first, second = whole.select(range(6), name="first"), whole.select(range(6, 12), name="second")
    assert codes(vlmc.classify([whole, first], depth=1))[0] == "duplicates"
    assert "duplicates" not in codes(vlmc.classify([first, second], depth=1))
