"""The matrix of documents × transitions, and its chosen columns, against counts made one position at a time."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import vlmc_core as vlmc
from vlmc_core.corpus.alphabet import START
from vlmc_core.counting import chosen, transitions
from vlmc_core.reading import streaming


def texts(alphabet):
    """A star is a gap."""
    return st.lists(st.text(alphabet + "*", max_size=14), min_size=1, max_size=4).filter(
        lambda rows: "".join(rows).strip("*")
    )


def corpus_of(rows):
    return vlmc.Corpus.from_sequences([[None if symbol == "*" else symbol for symbol in row] for row in rows])


def by_hand(row, depth):
    ends = [(run, end) for run in row.split("*") for end in range(len(run))]
    return Counter((tuple(run[end - n : end]), run[end]) for run, end in ends for n in range(min(depth, end) + 1))


def as_counters(table):
    rows = table.counts.toarray().tolist()
    return [Counter({pair: n for pair, n in zip(table.transitions, row, strict=True) if n}) for row in rows]


@given(texts("abc"), texts("bde"), st.integers(0, 4), st.sampled_from([3, 1 << 21]))
def test_every_transition_is_counted_where_its_context_fits(first, second, depth, at_once):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(transitions, "_AT_ONCE", at_once)
        table = vlmc.transition_counts([corpus_of(first), corpus_of(second)], depth)
    assert as_counters(table) == [by_hand(row, depth) for row in first + second]
    assert table.transitions == sorted(table.transitions, key=lambda pair: (len(pair[0]), pair))
    assert table.depths.tolist() == [len(context) for context, _ in table.transitions]


def test_the_commonest_are_kept_and_rows_add_up():
    table = vlmc.transition_counts(corpus_of(["aab", "aaa", "cb"]), depth=1, commonest=3)
    assert table.transitions == [((), "a"), ((), "b"), (("a",), "a")]
    assert table.summed(np.array([0, 0, 1])).toarray().tolist() == [[5, 1, 3], [0, 1, 0]]
    assert table.to_frame()["a → a"].tolist() == [1, 2, 0]


def test_files_are_counted_a_batch_at_a_time(tmp_path, monkeypatch):
    rng = np.random.default_rng(0)
    for number in range(9):  # later files bring new symbols
        (tmp_path / f"{number}.txt").write_text("".join(rng.choice(list("0123456789"[: 2 + number]), 300)))
    monkeypatch.setattr(streaming, "BATCH_BYTES", 700)
    stream, whole = vlmc.stream(tmp_path), vlmc.transition_counts(vlmc.read(tmp_path, quiet=True))
    assert len(stream.batches) > 3
    with ThreadPoolExecutor(2) as executor:
        for table in (vlmc.transition_counts(stream), vlmc.transition_counts(stream, executor=executor)):
            assert (table.documents, table.transitions) == (whole.documents, whole.transitions)
            assert (table.counts != whole.counts).nnz == 0


def test_a_depth_past_the_codes_is_refused_with_one_that_works():
    corpus = vlmc.Corpus.from_sequences([np.arange(999)])
    with pytest.raises(vlmc.InputError, match="Lower it to 5"):
        vlmc.transition_counts(corpus, 6)
    assert vlmc.transition_counts(corpus, 5).transitions[-1] == (("993", "994", "995", "996", "997"), "998")


@given(texts("ab"), st.lists(st.text("ab", min_size=1, max_size=4), min_size=1, unique=True), st.data())
def test_chosen_transitions_are_counted_in_any_passage(rows, wanted, data):
    corpus = corpus_of(rows)
    spelt = [tuple(each) for each in wanted] + [(START, *wanted[0])]
    spans = np.sort(data.draw(st.lists(st.tuples(*[st.integers(0, len(corpus))] * 2), min_size=1, max_size=3)))
    pasts = [(START, *run[: end + 1]) for row in rows for run in row.split("*") for end in range(len(run))]
    counts = [[sum(past[-len(each) :] == each for past in pasts[a:b]) for each in spelt] for a, b in spans]
    totals = [[sum(past[-len(each) : -1] == each[:-1] for past in pasts[a:b]) for each in spelt] for a, b in spans]
    for long in (10**9, 0):  # by walking, and by the state machine
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(chosen, "_LONG", long)
            patch.setattr(chosen, "_SYMBOLS_A_STATE", 0.001)
            found = chosen.transition_set(("a", "b"), spelt).count(corpus, spans)
        assert (found.counts.tolist(), found.totals.tolist()) == (counts, totals)
        assert found.passages.tolist() == np.count_nonzero(counts, axis=0).tolist()
