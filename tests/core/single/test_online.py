import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vlmc_core as vlmc
from tests.core import slow_trees as slow
from tests.core.tree_sources import COMPLETE, INCOMPLETE, in_documents, sample
from vlmc_core.single import online as module
from vlmc_core.single.online_growth import tree_growth
from vlmc_core.single.options import TreeOptions


def off_line(corpus, method, depth, start="drop", penalty=None, frequent=None):
    """`fit_tree` with ln n stepped down to ⌊log_A n⌋ ln A."""
    n, size = len(corpus), len(corpus.alphabet)
    share = (len(np.base_repr(n, size)) - 1) * math.log(size) / math.log(max(n, 2))
    constant = (size - 1) / 2 if penalty is None else penalty
    exponent = frequent * share if frequent and share else None
    return vlmc.fit_tree(
        corpus, method, depth, constant * share if method == "bic" else None, start=start, frequent=exponent
    )


def check_every_prefix(texts, alphabet, method, depth, start, **options):
    online = vlmc.OnlineTree(alphabet, method, depth, start=start, min_length=20, **options)
    before, last_change, stable_at = (), 0, None
    for number, text in enumerate(texts):
        online.new_document()
        for end, symbol in enumerate(text, 1):
            read = [*texts[:number], text[:end]]
            n = online.feed(symbol).length
            bound = depth if depth is not None else int(math.log(n) / math.log(math.log(n))) if n >= 16 else 1
            contexts = ()
            if start == "pad" or max(map(len, read)) > bound:
                expected = off_line(
                    vlmc.Corpus.from_sequences(read, alphabet=alphabet), method, bound, start, **options
                )
                contexts, model = expected.contexts, online.model()
                assert model.score == pytest.approx(expected.score, abs=1e-8)
                assert model.counts.tolist() == expected.counts.tolist()
            before, last_change = contexts, n if contexts != before else last_change
            stable_at = stable_at or (n if contexts and n >= max(20, 2 * last_change) else None)
            assert (online.contexts, online.last_change, online.stable_at) == (contexts, last_change, stable_at)
    whole = vlmc.OnlineTree(alphabet, method, depth, start=start, min_length=20, **options)
    whole.feed(vlmc.Corpus.from_sequences(texts))
    assert (whole.contexts, whole.last_change, whole.stable_at) == (before, last_change, stable_at)


@settings(max_examples=40)
@given(
    st.sampled_from(["ab", "abc"]).flatmap(lambda alphabet: st.tuples(st.just(alphabet), slow.documents(alphabet))),
    st.sampled_from([("bic", {}), ("bic", {"penalty": 0.1}), ("kt", {}), ("kt", {"frequent": 0.5})]),
    st.sampled_from([None, 0, 1, 3]),
    st.sampled_from(["drop", "pad"]),
)
def test_every_prefix_of_any_documents_equals_the_off_line_tree(case, variant, depth, start):
    check_every_prefix(case[1], case[0], variant[0], depth, start, **variant[1])


@pytest.mark.parametrize(("method", "options"), [("bic", {}), ("kt", {}), ("kt", {"frequent": 0.5})])
@pytest.mark.parametrize(("source", "depth"), [(COMPLETE, None), (INCOMPLETE, 4)])
def test_every_prefix_of_a_random_sample_equals_the_off_line_tree(source, depth, method, options):
    text = "".join(sample(source, 330).sequence(0))  # the growing depth reaches 3 at 94
    check_every_prefix([text], source.alphabet, method, depth, "drop", **options)


@pytest.mark.parametrize(("method", "depth"), [("bic", 12), ("kt", 12), ("bic", None), ("kt", None)])
def test_rounding_does_not_pile_up_in_a_long_stream(method, depth):
    corpus = sample(INCOMPLETE, 300_000)
    online = vlmc.OnlineTree("abc", method, depth, 0.05 if method == "bic" else None).feed(corpus)
    expected = off_line(corpus, method, online.depth, penalty=0.05)
    assert online.contexts == expected.contexts
    assert online.model().score == pytest.approx(expected.score, rel=1e-12)


def test_the_stopping_rule_leaves_the_rest_unread():
    symbols = sample(COMPLETE, 50_000).symbols
    stopped = vlmc.OnlineTree([0, 1], depth=4).feed(symbols, until_stable=True)
    assert stopped.stable
    assert stopped.length == stopped.stable_at == max(400, 2 * stopped.last_change) < 50_000
    resumed = stopped.feed(symbols[stopped.length :]).model()
    assert resumed.to_dict() == vlmc.OnlineTree("01", depth=4).feed(symbols).model().to_dict()


def test_bad_input_loses_nothing(monkeypatch):
    online = vlmc.OnlineTree("ab", depth=6)
    with pytest.raises(vlmc.InputError, match="No symbol has been scored"):
        online.model()
    with pytest.raises(vlmc.InputError, match="lacks 'x'"):
        online.feed("abab").feed("abx")
    assert online.length == 4
    monkeypatch.setattr(module, "MAX_CELLS", 90)
    with pytest.raises(vlmc.InputError, match="lower depth"):
        online.feed(np.random.default_rng(1).choice(["a", "b"], 500))
    assert online.model().counts.sum() == online.length - 6


def test_growth_takes_snapshots_of_the_on_line_tree():
    corpus = in_documents(INCOMPLETE, 7, 150)
    growth = tree_growth(corpus, TreeOptions(), 2)
    texts = [corpus.sequence(index) for index in range(7)]
    for shot in growth.snapshots[::9]:
        whole, rest = divmod(shot.length, 150)
        read = vlmc.Corpus.from_sequences([*texts[:whole], *[t[:rest] for t in texts[whole:][:1]]], alphabet="abc")
        assert set(shot.contexts) == set(off_line(read, "bic", 2).contexts)
    assert growth.snapshots[-1].length == len(corpus)
    assert growth.frames()[-1]["paths"] == [["a"], ["b", "bb"], ["b", "cb"], ["c", "ac"], ["c", "bc"]]
