"""Every tab of the Tree page under every method, without a browser."""

import time
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from tests.core.tree_sources import INCOMPLETE, in_documents
from vlmc_app.state import cache, visitors
from vlmc_app.state.workspace import Workspace
from vlmc_core import Corpus
from vlmc_core.counting import count
from vlmc_core.trees import scoring

PAGE = Path(__file__).parents[4] / "pages" / "tree.py"
BUTTONS = {"bootstrap": "Run the bootstrap", "growth": "Grow the tree"}


@pytest.fixture
def run():
    """Runs the page with these settings, until its background work is done."""
    space, token = Workspace(), "t" * 43
    for seed in (2, 1):  # the page shows the newest
        space.add(in_documents(INCOMPLETE, 20, 60, seed))
    visitors.WORKSPACES.put(token, space)
    app = AppTest.from_file(PAGE, default_timeout=120)
    app.session_state["visitor"] = token

    def run(**settings):
        space.settings.update({f"tree.{key}": value for key, value in settings.items()})
        app.run()
        for button in app.button:
            if button.label == BUTTONS.get(settings.get("tab")):
                button.click().run()
        while space.jobs and not app.exception:
            time.sleep(0.05)
            app.run()
        assert not app.exception
        return " ".join(element.value for element in (*app.markdown, *app.caption, *app.error)).replace("\\", "")

    run.space, run.app = space, app
    return run


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"tab": "choose"}, "**Smallest maximizer**: 5 contexts"),
        ({"tab": "choose", "method": "bct", "complete": True, "selected": ["c", "c"]}, "never seen"),
        ({"tab": "chains", "method": "context", "view": "icicle"}, "The best chain, of order 2"),
        ({"tab": "bootstrap", "method": "kt", "min-count": 9, "pad": True, "resamples": 100}, "of 100 resamples"),
        ({"tab": "growth", "method": "kt", "frequent": 0.3, "growing": True}, "It ends with"),
        ({"tab": "use", "use.use": "simulate", "use.prefix": "x"}, "'x' is not in the alphabet"),
        ({"tab": "models", "draft": [["a"], [["a", "?"]]], "penalty.3": "?", "selected": [1]}, "oldest symbol"),
    ],
)
def test_each_tab_shows_its_result(run, settings, words):
    assert words in run(**settings)


@pytest.mark.parametrize(("tab", "penalty"), [("choose", 0.06), ("chains", 0.07), ("passages", 0.08)])
def test_moving_the_penalty_makes_no_pass_over_the_data(run, monkeypatch, tab, penalty):
    run(tab=tab, selected=["b"])
    monkeypatch.setattr(count, "lay_out", None)
    monkeypatch.setattr(scoring, "_score", None)
    stored, put = [], cache.RESULTS.put
    monkeypatch.setattr(cache.RESULTS, "put", lambda *entry, **more: (stored.append(entry), put(*entry, **more))[1])
    run(**{"penalty.3": penalty})
    assert stored  # so the page did compute something new


@pytest.mark.parametrize("text", ["a", "aaaa", "ab"])
def test_the_smallest_corpora_raise_nothing(run, text):
    run.space.add(Corpus.from_sequences([text], name="tiny"))
    assert "too short" in run(tab="choose")


@pytest.mark.parametrize(
    "path", sorted((PAGE.parents[1] / "tests" / "samples").glob("*-format-*.json")), ids=lambda p: p.name
)
def test_a_model_file_of_any_kind_can_be_uploaded(run, path):
    run(tab="models")
    run.app.file_uploader[0].set_value((path.name, path.read_bytes(), "application/json")).run()
    run(tab="use")
    assert run.space.models
    assert not run.app.error


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({}, "passes some of its weight"),
        ({"tab": "use", "use.past": "ab?"}, "chosen by cross-validation"),
        ({"tab": "use", "use.use": "score"}, "The mixture of"),
        ({"tab": "use", "use.use": "simulate", "use.prefix": "x"}, "'x' is not in the alphabet"),
    ],
)
def test_a_mixture_has_its_own_view(run, settings, words):
    assert words in run(method="mixture", **settings)


def test_a_large_alphabet_gets_the_sparse_method_until_another_is_chosen(run):
    run.space.add(Corpus.from_sequences(["the quick brown fox jumps " * 30], name="letters"))
    assert "With 20 different symbols, the sparse method finds" in run()
    assert "the sparse method finds" not in run(method="bic")
    assert "Try Sparse" in [button.label for button in run.app.button]


def test_the_page_offers_the_depth_that_its_default_hides(run):
    run.space.add(Corpus.from_sequences(["aaaaaab" * 100], name="slow"))
    run()
    assert "Try depth 6" in [button.label for button in run.app.button]
