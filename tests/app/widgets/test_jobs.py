"""Long work in two tabs of one browser, and for two visitors."""

import secrets
import threading
import time

import pytest
from streamlit.testing.v1 import AppTest

from vlmc_app.state import job, visitors
from vlmc_app.state.workspace import Workspace
from vlmc_app.widgets import jobs
from vlmc_core import InputError

FINISH = threading.Event()
STARTED = []


def study(name, progress):
    STARTED.append(name)
    while not FINISH.wait(0.01):
        progress(0.5)
    if name.startswith("bad"):
        raise InputError("This study is bad.")
    return f"result of {name}"


def _page():
    import streamlit as st

    from tests.app.widgets.test_jobs import study
    from vlmc_app.state.visitors import workspace
    from vlmc_app.widgets.jobs import in_background
    from vlmc_app.widgets.messages import reported

    with reported():
        st.text(in_background(st.session_state.get("label", "Running"), study, workspace().settings["study"]))


@pytest.fixture
def work(monkeypatch):
    monkeypatch.setattr(jobs, "_PATIENCE", 0)
    FINISH.clear()
    STARTED.clear()
    visitors.WORKSPACES.put("j" * 43, work := Workspace())
    yield work
    FINISH.set()


def tab(token="j" * 43):
    app = AppTest.from_function(_page, default_timeout=60)
    app.session_state["visitor"] = token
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
    full.job.thread.join()
    other.job.thread.join()
    second.run()
    assert "Running: done" in first.run().toast[0].value
    choose(work, first, "full")
    assert (first.text[0].value, len(work.jobs)) == ("result of full", 0)


def test_a_tab_hears_that_its_displaced_job_has_failed(work):
    first, second = tab(), tab()
    bad = choose(work, first, "bad and displaced")
    choose(work, second, "good")
    FINISH.set()
    bad.job.thread.join()
    assert "Running: failed" in first.run().toast[0].value


def test_a_tab_that_changes_its_mind_stops_its_job_and_says_so(work):
    app = tab()
    long = choose(work, app, "long")
    long.job.started -= 60
    choose(work, app, "short")
    assert (long.job.stopped, "as its settings changed" in app.toast[0].value) == (True, True)


class Visitor:
    def __init__(self, name, label):
        token, self.work = secrets.token_urlsafe(32), Workspace(settings={"study": name})
        visitors.WORKSPACES.put(token, self.work)
        self.app = tab(token)
        self.app.session_state["label"] = label
        assert not self.app.run().exception
        self.job = self.work.jobs.get(label).job

    def cancel(self):
        self.app.button[0].click().run()

    def change_settings(self):
        self.work.settings["study"] = secrets.token_hex()
        self.app.run()

    def open_other_work(self):
        self.work.replace_all(self.work.snapshot(), "Open a project")

    def close_the_tab(self):
        self.app.session_state["jobs.tab"].is_open = lambda: False


LEAVING = [Visitor.cancel, Visitor.change_settings, Visitor.open_other_work, Visitor.close_the_tab]


@pytest.fixture
def pair(work, monkeypatch):
    """Two visitors who ask for the same result, under different labels."""
    monkeypatch.setattr(job, "_MAX_ABSENCE", 0)
    name = secrets.token_hex()
    return name, Visitor(name, "Running"), Visitor(name, "Working")


def next_report(running):
    running.done = 0.0
    while running.thread.is_alive() and not running.done:
        time.sleep(0.01)


def test_two_visitors_share_one_job_and_see_its_progress(pair):
    name, *both = pair
    next_report(both[0].job)
    assert [each.app.run().get("progress")[0].value for each in both] == [50, 50]
    FINISH.set()
    both[0].job.thread.join()
    assert ([each.app.run().text[0].value for each in both], STARTED) == ([f"result of {name}"] * 2, [name])


@pytest.mark.parametrize("leave", LEAVING)
def test_a_job_goes_on_for_the_visitor_who_stays(pair, leave):
    name, first, second = pair
    leave(first)
    next_report(second.job)
    FINISH.set()
    second.job.thread.join()
    assert (second.app.run().text[0].value, STARTED.count(name)) == (f"result of {name}", 1)


@pytest.mark.parametrize("leave", LEAVING)
def test_a_job_stops_when_nobody_waits_and_starts_again_for_the_next_visitor(pair, leave):
    name, first, second = pair
    leave(first)
    leave(second)
    first.job.thread.join(30)
    assert not first.job.thread.is_alive()
    next_report(Visitor(name, "Running").job)
    assert STARTED.count(name) == 2


def test_a_visitor_who_cancelled_can_join_again(pair):
    name, first, second = pair
    first.cancel()
    assert (len(first.app.get("progress")), len(second.app.run().get("progress"))) == (0, 1)
    first.app.button[0].click().run()
    assert (first.work.jobs.get("Running").job, STARTED) == (second.job, [name])


@pytest.mark.parametrize(("max_absence", "starts"), [(120, 1), (0, 2)])
def test_a_visitor_who_comes_back_gets_the_result(work, monkeypatch, max_absence, starts):
    monkeypatch.setattr(job, "_MAX_ABSENCE", max_absence)
    name, app = secrets.token_hex(), tab()
    before = choose(work, app, name).job
    app.session_state["jobs.tab"].is_open = lambda: False
    next_report(before)
    next_report(before)
    after = choose(work, reloaded := tab(), name).job
    FINISH.set()
    after.thread.join()
    assert (reloaded.run().text[0].value, len(STARTED)) == (f"result of {name}", starts)


def test_an_error_reaches_all_who_wait(work):
    both = [Visitor("bad", "Running") for _ in range(2)]
    FINISH.set()
    both[0].job.thread.join()
    assert (["This study is bad" in each.app.run().error[0].value for each in both], STARTED) == ([True] * 2, ["bad"])
