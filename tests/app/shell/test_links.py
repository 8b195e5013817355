"""A link harms nothing that was typed, and says what it cannot carry."""

import pytest
from streamlit.testing.v1 import AppTest

import vlmc_core as vlmc
from vlmc_app.state import visitors
from vlmc_app.state.examples import open_example
from vlmc_app.state.link_codec import link_query, read_colours, read_query, typed_in
from vlmc_app.state.workspace import Workspace
from vlmc_app.widgets import jobs

TYPED = {"perfect.own.epsilon": 0.1, "perfect.own.otherwise": "0.45, 0.55"}


def _script(page, run_page):
    import runpy
    from unittest.mock import patch

    import streamlit as st

    from tests.released.pages import PAGES
    from vlmc_app.shell.links import follow_link
    from vlmc_app.shell.sharing import link_to

    st.session_state["offered"] = link_to(page)  # as the menu does, from what the last run left
    follow_link(page)
    if run_page:
        with patch("streamlit.page_link"):
            runpy.run_path(str(PAGES / f"{page}.py"))


def visit(work, page, query=(), run_page=False):
    token = f"{id(work):043}"
    visitors.WORKSPACES.put(token, work)
    app = AppTest.from_function(_script, args=(page, run_page), default_timeout=120)
    app.session_state["visitor"] = token
    app.query_params.update(query)
    assert not app.run().exception
    return app


def offered(app):
    return app.run().run().session_state["offered"]


@pytest.fixture(autouse=True)
def _wait_for_jobs(monkeypatch):
    monkeypatch.setattr(jobs, "_PATIENCE", 120)


@pytest.mark.parametrize("more", [{}, {"own.epsilon": "0.3"}])
def test_a_link_to_another_chain_leaves_the_typed_one(more):
    work = Workspace(settings={**TYPED, "perfect.model": "own", "perfect.length": 30})
    app = visit(work, "perfect", {"v": "1", "model": "renewal", "seed": "3"} | more)
    assert (dict(work.settings), list(app.warning)) == ({**TYPED, "perfect.model": "renewal", "perfect.seed": 3}, [])


@pytest.mark.parametrize("theirs", [{}, {"own.epsilon": "0.3"}])
def test_a_link_with_a_chain_asks_before_it_replaces_the_typed_one(theirs):
    work = Workspace(settings=TYPED)
    app = visit(work, "perfect", {"v": "1", "model": "own"} | theirs)
    assert (typed_in(work.settings), "the one that you typed" in app.warning[0].value) == (TYPED, True)
    app.button[0].click().run()
    assert typed_in(work.settings) == ({"perfect.own.epsilon": 0.3} if theirs else {})
    work.history.undo()
    assert typed_in(work.settings) == TYPED


def test_a_chain_travels_only_while_it_is_on_screen():
    assert link_query("perfect", TYPED | {"perfect.model": "renewal"}) == {"v": "1", "model": "renewal"}
    assert link_query("perfect", TYPED | {"perfect.tab": "form"})["own.epsilon"] == "0.1"


def test_a_fitted_chain_travels_with_the_settings_of_its_fit():
    settings = {"perfect.model": "fitted", "tree.method": "kt"}
    assert read_query("perfect", link_query("perfect", settings | {"tree.unknown": "typed"})).settings == settings
    assert read_query("perfect", {"tree.method": "kt"}).refused == ["tree.method"]


@pytest.mark.parametrize(
    ("page", "settings", "needs"),
    [
        ("perfect", {"perfect.model": "saved"}, "model"),
        ("perfect", {"perfect.model": "fitted"}, "corpora"),
        ("tree", {"tree.corpus": "Model: coin"}, "model"),
    ],
)
def test_both_ends_are_told_what_a_link_leaves_behind(page, settings, needs):
    work = Workspace(settings=settings, models={"coin": vlmc.TreeModel.from_laws("ab", {"": [0.25, 0.75]})})
    work.add(vlmc.Corpus.from_sequences(["abbab" * 40], name="mine"))
    query, promise = offered(visit(work, page, run_page=True))
    assert f"but not your {needs}" in promise
    assert f"{needs} that it cannot carry" in visit(Workspace(), page, query).warning[0].value


def test_an_example_travels_with_its_colours_and_only_while_on_screen():
    work, reader = Workspace(), Workspace()
    work.add(vlmc.Corpus.from_sequences(["ab"], name="mine"))
    open_example(work, "simulated-pair")
    work.settings["perfect.model"] = "fitted"
    app = visit(work, "perfect", run_page=True)
    visit(reader, "perfect", offered(app)[0])
    assert dict(reader.slots) == {"Simulated X": 1, "Simulated Y": 2}
    work.settings["perfect.model"] = "renewal"
    assert offered(app)[0] == {"v": "1", "model": "renewal"}


@pytest.mark.parametrize("text", ["[1, 1]", "[-1, 2]", "[[1], 2]", "red", "{}", "[1e9, 2]"])
def test_damaged_colours_are_left_out(text):
    assert read_colours({"colours": text}) == []
