"""Long work in two tabs of one browser."""

import threading

import pytest
from streamlit.testing.v1 import AppTest

from vlmc_app.state import visitors
from vlmc_app.state.workspace import Workspace
from vlmc_app.widgets import jobs

FINISH = threading.Event()


def study(name, progress):
    while not FINISH.wait(0.01):
        progress(0.5)
    return f"result of {name}"


def _page():
    import streamlit as st

    from tests.app.widgets.test_jobs import study
    from vlmc_app.state.visitors import workspace
    from vlmc_app.widgets.jobs import in_background

    st.text(in_background("Running", study, workspace().settings["study"]))


@pytest.fixture
def work(monkeypatch):
    monkeypatch.setattr(jobs, "_PATIENCE", 0)
    FINISH.clear()
    visitors.WORKSPACES.put("j" * 43, work := Workspace())
    yield work
    FINISH.set()


def tab():
    app = AppTest.from_function(_page, default_timeout=60)
    app.session_state["visitor"] = "j" * 43
    return app


def choose(work, app, name):
    work.settings["study"] = name
    assert not app.run().exception
    return work.jobs.get("Running")


def test_a_second_tab_leaves_the_first_one_s_job_running(work):
    first, second = tab(), tab()
    full = choose(work, first, "full")
    choose(work, second, "full")
    other = choose(work, second, "other")
    assert (full.cancelled, len(second.button), len(first.run().button)) == (False, 2, 2)  # each can be cancelled
    FINISH.set()
    full.thread.join()
    other.thread.join()
    second.run()
    assert "Running: done" in first.run().toast[0].value
    choose(work, first, "full")
    assert (first.text[0].value, work.jobs) == ("result of full", {})


def test_a_tab_that_changes_its_mind_stops_its_job_and_says_so(work):
    app = tab()
    long = choose(work, app, "long")
    long.started -= 60
    choose(work, app, "short")
    assert (long.cancelled, "as its settings changed" in app.toast[0].value) == (True, True)
