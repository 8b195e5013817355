"""The cache, the memory budget, background jobs and the workspace."""

import threading

import numpy as np
import pytest

from vlmc_app.state.cache import cached
from vlmc_app.state.job import Tab, VisitorJobs
from vlmc_app.state.memory import BoundedStore
from vlmc_app.state.workspace import Workspace
from vlmc_core import Corpus, fit_tree


def test_the_cache_goes_by_content():
    first, same, other = (Corpus.from_sequences([text]) for text in ("ab" * 50, "ab" * 50, "ab" * 49 + "aa"))
    assert cached(fit_tree, first, depth=1) is cached(fit_tree, same, depth=1)
    assert cached(fit_tree, other, depth=1).counts.tolist() == [[1, 49], [49, 0]]
    assert cached(fit_tree, first, depth=0).contexts == ((),)
    with pytest.raises(TypeError, match="plain function"):
        cached(lambda: first)


def test_a_store_forgets_what_was_used_longest_ago():
    store = BoundedStore(max_bytes=2_500, max_items=10)
    for key in "abc":
        store.put(key, np.zeros(1_000, np.uint8))
        store.get("a")
    assert ([key for key in "abc" if store.get(key) is not None], store.bytes) == (["a", "c"], 2_000)


def test_a_store_counts_its_items_and_keeps_the_newest_however_large():
    store = BoundedStore(max_bytes=2_500, max_items=2)
    for key in "abc":
        store.put(key, 0)
    assert [key for key in "abc" if key in store] == ["b", "c"]
    store.put("large", np.zeros(9_000, np.uint8))
    assert (len(store), len(store.get("large"))) == (1, 9_000)


def test_an_item_that_grows_is_counted_once():
    store = BoundedStore(max_bytes=2_500, max_items=10)
    for key, size in [("a", 1_000), ("b", 1_000), ("b", 1_400)]:
        store.put(key, np.zeros(size, np.uint8))
    assert (len(store), store.bytes) == (2, 2_400)


def test_a_cancelled_job_stops_at_its_next_report():
    go, reached = threading.Event(), []

    def work(progress):
        go.wait()
        progress(0.5)
        reached.append(True)

    waiter, _ = VisitorJobs().join("key", work, "Working", Tab(is_open=lambda: True))
    waiter.cancel()
    go.set()
    waiter.job.thread.join()
    assert (reached, waiter.job.error) == ([], None)


def test_corpora_keep_their_names_apart_and_their_colours():
    work, (one, two) = Workspace(), (Corpus.from_sequences([text], name="x") for text in ("ab", "ba"))
    assert [work.add(one), work.add(one), work.add(two)] == ["x", "x", "x (2)"]
    work.remove("x")
    assert work.slots == {"x (2)": 1}
