"""A part runs alone only when nothing else on the page can have changed."""

import pytest
from streamlit.testing.v1 import AppTest

from vlmc_app.state import visitors
from vlmc_app.state.workspace import Workspace


def _page():
    import streamlit as st

    from vlmc_app.state.settings import tree
    from vlmc_app.widgets import kept
    from vlmc_app.widgets.messages import reported
    from vlmc_app.widgets.page_part import page_part
    from vlmc_core.errors import InputError

    def show():
        kept.number("Other", tree.MIN_COUNT)
        if (depth := kept.number("Own", tree.DEPTH, 1)) == 9:
            raise InputError("Too deep")
        st.text(depth)

    st.session_state["runs"] = st.session_state.get("runs", 0) + 1
    with reported():
        page_part(show, [tree.DEPTH])


@pytest.fixture
def work():
    visitors.WORKSPACES.put("p" * 43, work := Workspace())
    return work


@pytest.fixture
def app(work):
    app = AppTest.from_function(_page, default_timeout=60)
    app.session_state["visitor"] = "p" * 43
    return app.run()


def whole_runs(app, widget, value):
    before = app.session_state["runs"]
    assert not app.number_input[widget].set_value(value).run().exception
    return app.session_state["runs"] - before


def test_only_its_own_setting_spares_the_page(app, work):
    assert (whole_runs(app, 1, 2), app.text[0].value) == (0, "2")
    assert whole_runs(app, 0, 5) == 1
    work.settings["tree.view"] = "sunburst"  # as another tab would
    assert [whole_runs(app, 1, depth) for depth in (3, 4)] == [1, 0]


def test_bad_input_reaches_the_page_and_leaves_it_again(app):
    assert (whole_runs(app, 1, 9), app.error[0].value) == (1, "Too deep")
    assert (whole_runs(app, 1, 1), len(app.error)) == (1, 0)


def test_a_link_in_the_address_needs_the_page(app):
    app.query_params["v"] = "1"
    assert whole_runs(app.run(), 1, 2) == 1
