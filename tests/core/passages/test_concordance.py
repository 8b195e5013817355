import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import vlmc_core as vlmc
from vlmc_core.corpus.alphabet import START
from vlmc_core.corpus.document import Document
from vlmc_core.counting.count import count_contexts
from vlmc_core.encoding.encode import encode
from vlmc_core.errors import InputError
from vlmc_core.passages import concordance as module
from vlmc_core.passages import occurrences
from vlmc_core.passages.concordance import concordance
from vlmc_core.passages.figures import passages_html
from vlmc_core.tables import to_csv

WITH_GAPS = st.lists(st.lists(st.sampled_from(["a", "a", "b", "c", None]), max_size=10), max_size=3)


def by_rhythm(*texts):
    documents = [Document(f"text {number}", text=text) for number, text in enumerate(texts, 1)]
    return encode(documents, {"as": "rhythm", "language": "pt"}, name="texts")


@given(WITH_GAPS, WITH_GAPS, st.integers(0, 3), st.sampled_from(["drop", "pad", "ragged"]))
def test_hits_equal_the_counts_of_every_node(first, second, depth, start):
    corpora = [vlmc.Corpus.from_sequences([*first, "abab"]), vlmc.Corpus.from_sequences(["bbbb", *second])]
    tree = count_contexts(corpora, depth, start=start)
    for node in range(len(tree)):
        found, counts = (
            concordance(corpora, tree.context(node), depth=depth, start=start),
            tree.counts_by_group([node])[0],
        )
        assert found.hits == counts.sum(axis=1).tolist()
        assert [found.followed_by(symbol).hits for symbol in tree.alphabet] == counts.T.tolist()


@given(st.text("ab", min_size=1, max_size=30), st.lists(st.text("ab", max_size=3), min_size=1, max_size=4))
def test_several_contexts_give_each_place_once_and_mark_the_longest(text, contexts):
    text += "ab"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(occurrences, "_BLOCK", 4)
        found = concordance(vlmc.Corpus.from_sequences([text]), [tuple(context) for context in contexts])
    endings = {at + 1: [c for c in contexts if text[:at].endswith(c)] for at in range(len(text))}
    expected = [(at, max(own, key=len)) for at, own in endings.items() if own]
    assert [(line.position, "".join(line.context)) for line in found.passages(count=99)] == expected
    in_pages = [line for first in range(0, 35, 5) for line in found.passages(first=first, count=5, mixed=True)]
    assert sorted(in_pages) == found.passages(count=99)


def test_the_reference_corpora_against_their_joint_fit(folha, publico):
    for leaf in vlmc.fit_joint([folha, publico], depth=4).to_dict()["contexts"]:
        found = concordance([[folha, publico][index] for index in leaf["corpora"]], leaf["context"], depth=4)
        assert list(found.next_counts.values()) == leaf["counts"]


def test_passages_mark_the_syllables():
    corpus = by_rhythm("Sol.", "Ontem o menino\ncomeu 20 doces")
    (line,) = concordance(corpus, "20", next_symbol="1").passages()
    assert (line.document, line.position) == ("text 2", 5)
    assert (line.before, line.marked, line.after) == ("Ontem ", "o me[ni]", "no comeu 20 doces")
    assert [line.marked for line in concordance(corpus, "30").passages()] == ["Ontem [o]", "20 [do]", "doces[¶]"]
    assert [line.marked for line in concordance(corpus, [START, "3"], start="pad").passages()] == ["Sol[.]", "On[tem]"]


def test_bare_symbols_stay_inside_their_run():
    corpus = vlmc.Corpus.from_sequences([["x"], ["DET", "NOUN", "VERB", "ADV", None, "DET"], ["y"]])
    (line,) = concordance(corpus, "NOUN").passages()
    assert (line.before, line.marked, line.after) == ("DET ", "NOUN [VERB]", " ADV")


def test_ways_to_write_a_context():
    corpus = vlmc.Corpus.from_sequences([[1, 2, 12, 1, 2, 1]])
    assert {concordance(corpus, given).contexts for given in ("1 2", [1, 2], [("1", "2")])} == {(("1", "2"),)}
    assert concordance(corpus, "12").contexts == (("12",),)
    assert len(concordance(corpus, ())) == 6
    for arguments in ({"contexts": "1 7"}, {"contexts": "1", "next_symbol": "7"}):
        with pytest.raises(InputError, match="no symbol '7'"):
            concordance(corpus, **arguments)


def test_exports_keep_text_as_text_and_count_every_hit(monkeypatch):
    corpus = encode([Document("=<i>$a", text="=1 <b>sol</b> mar luz")], {"as": "words"}, name="<u>")
    found = concordance(corpus, ())
    assert not any(tag in passages_html(found, [0]) for tag in ("<b>", "<i>", "<u>"))
    assert "'=<i>$a" in to_csv(found.to_frame()).decode()
    assert "=&lt;i&gt;$a" in found.draw().decode()
    monkeypatch.setattr(module, "MAX_LINES", 2)
    record = json.loads(found.to_json())
    assert (record["hits"], len(record["lines"])) == ([6], 2)
    assert np.array_equal(found.by_document(), [6])
