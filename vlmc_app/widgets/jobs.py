"""Long work on a page, at once or on request, with a progress bar and a way to cancel."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import streamlit as st
from streamlit import runtime
from streamlit.delta_generator import DeltaGenerator
from streamlit.runtime.scriptrunner import get_script_run_ctx

from vlmc_app.state.cache import MISSING, RESULTS, call_key
from vlmc_app.state.job import Tab, Waiter
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets.messages import finding
from vlmc_core.errors import InputError

Value = TypeVar("Value")

_PATIENCE = 0.7  # seconds before a progress bar is worth showing
_MISSED = 5.0  # seconds of work whose end is worth a word
_TAB = "jobs.tab"


def in_background(label: str, function: Callable[..., Value], *args: Any, **kwargs: Any) -> Value | None:
    """Like `cached`, for a function that takes `progress`. Gives None until it ends, and then reruns the page.

    Visitors who make the same call share one job. `label` names the progress bar. When a tab gives the bar another
    call, it stops waiting for the one before.
    """
    key, jobs = call_key(function, args, kwargs), workspace().jobs
    for earlier in jobs.shown_as(label):
        if earlier.job.key != key:
            _make_way(earlier)
    if (value := RESULTS.get(key, MISSING)) is not MISSING:
        jobs.leave(key)
        return value
    waiter, is_new = jobs.join(key, lambda progress: function(*args, progress=progress, **kwargs), label, _tab())
    if waiter.cancelled:
        st.button(f"Cancelled. Start again: {label}", on_click=jobs.leave, args=(key,), icon=":material/replay:")
        return None
    job = waiter.job
    if is_new:
        job.thread.join(_PATIENCE)
    if job.error is not None:
        jobs.leave(key)
        raise job.error
    if job.value is not MISSING:
        jobs.leave(key)
        return job.value
    _watch(label, waiter)
    return None


def _tab() -> Tab:
    if _TAB not in st.session_state:
        context = get_script_run_ctx()
        assert context is not None
        st.session_state[_TAB] = Tab(partial(runtime.get_instance().is_active_session, context.session_id))
    return st.session_state[_TAB]


def _make_way(earlier: Waiter) -> None:
    """Tabs share their settings, so one tab's choice can displace the job that another is waiting for."""
    job, label = earlier.job, earlier.label
    is_elsewhere = earlier.open_tab not in (None, _tab())
    if earlier.waiting and (earlier.displaced or is_elsewhere):
        earlier.displaced = True
        _watch(f"{label}, with the settings from before another tab changed them", earlier)
        return
    if earlier.displaced and not (earlier.cancelled or job.stopped):
        if is_elsewhere:  # the news is for that tab
            return
        outcome, shown, icon = ("failed", "why", "error") if job.error else ("done", "the result", "check_circle")
        ended = f"{label}: {outcome}. Another tab has changed the settings. Put them back to see {shown}."
        st.toast(ended, icon=f":material/{icon}:", duration="infinite")
    elif earlier.waiting and time.monotonic() - job.started > _MISSED:
        st.toast(f"{label}: stopped at {job.done:.0%}, as its settings changed.", icon=":material/stop_circle:")
    workspace().jobs.leave(job.key)


def drop_job(label: str) -> None:
    """Stop waiting for what this progress bar shows."""
    if (waiter := workspace().jobs.get(label)) is not None:
        workspace().jobs.leave(waiter.job.key)


def on_request(label: str, function: Callable[..., Value], *args: Any, **kwargs: Any) -> Value | None:
    """`in_background`, behind a button, for work that passes over the data and so must not follow every slider.

    The button comes back when the arguments change to ones not yet computed.
    """
    call, asked = call_key(function, args, kwargs), f"asked.{label}"
    if st.session_state.get(asked) == call or call in RESULTS:
        return in_background(label, function, *args, **kwargs)
    st.button(label, type="primary", on_click=st.session_state.__setitem__, args=(asked, call))
    return None


@st.fragment(run_every=0.4)
def _watch(label: str, waiter: Waiter) -> None:
    if not waiter.waiting:
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(waiter.job.done, f"{label}…")
        st.button("Cancel", key=f"cancel.{label}.{id(waiter)}", on_click=waiter.cancel)


def headed_job(
    heading: DeltaGenerator, question: str, job: Callable[[], Value | None], *, waiting: str, refused: str
) -> Value | None:
    """A page's main job, which gives None until it ends. Until then, or if the input is bad, the heading says so."""
    try:
        result = job()
    except InputError:
        with heading:
            finding(question, refused)
        raise
    if result is None:
        with heading:
            finding(question, waiting)
    return result
