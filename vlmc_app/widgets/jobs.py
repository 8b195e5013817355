"""Long work on a page, at once or on request, with a progress bar and a way to cancel."""

import secrets
import threading
import time
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vlmc_app.state.cache import MISSING, RESULTS, call_key
from vlmc_app.state.job import Job
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets.messages import finding
from vlmc_core.errors import InputError

Value = TypeVar("Value")

_PATIENCE = 0.7  # seconds before a progress bar is worth showing
_MISSED = 5.0  # seconds of work whose end is worth a word
_CHANGING = threading.Lock()


def in_background(label: str, function: Callable[..., Value], *args: Any, **kwargs: Any) -> Value | None:
    """Like `cached`, for a function that takes `progress`. Gives None until it ends, and then reruns the page.

    A tab has one job for each label: asking for another cancels the one before. Another tab's job runs on.
    """
    key, jobs = call_key(function, args, kwargs), workspace().jobs
    with _CHANGING:
        _make_way(label, key, jobs)
    _show_others(label, jobs)
    if (value := RESULTS.get(key, MISSING)) is not MISSING:
        jobs.pop(label, None)
        return value
    if (job := jobs.get(label)) is None or job.key != key:
        job = jobs[label] = Job(key, lambda progress: function(*args, progress=progress, **kwargs), _tab())
        job.thread.join(_PATIENCE)
    if job.error is not None:
        jobs.pop(label, None)
        raise job.error
    if job.value is not MISSING:
        jobs.pop(label, None)
        return job.value
    if job.cancelled:
        st.button(f"Cancelled. Start again: {label}", on_click=drop_job, args=(label,), icon=":material/replay:")
    else:
        _watch(label, label, job)
    return None


def _tab() -> str:
    return st.session_state.setdefault("jobs.tab", secrets.token_hex(8))


def _set_aside(label: str, jobs: dict[str, Job]) -> list[str]:
    return [place for place in list(jobs) if place.startswith(f"{label}@")]


def _make_way(label: str, key: Hashable, jobs: dict[str, Job]) -> None:
    """Tabs share their settings, so one tab's choice can displace the job that another is waiting for."""
    if (job := jobs.get(label)) is not None and job.key != key:
        del jobs[label]
        running = job.thread.is_alive() and not job.cancelled
        if running and job.tab != _tab():
            jobs[f"{label}@{id(job)}"] = job
        else:
            job.cancel()
            if running and time.monotonic() - job.started > _MISSED:
                st.toast(f"{label}: stopped at {job.done:.0%}, as its settings changed.", icon=":material/stop_circle:")
    for place in _set_aside(label, jobs):
        if label not in jobs and jobs[place].key == key:
            jobs[label] = jobs.pop(place)


def _show_others(label: str, jobs: dict[str, Job]) -> None:
    for place in _set_aside(label, jobs):
        if (job := jobs.get(place)) is None:
            continue
        if job.thread.is_alive() and not job.cancelled:
            _watch(place, f"{label}, with the settings from before another tab changed them", job)
        elif job.value is MISSING or job.tab == _tab():
            jobs.pop(place, None)
            if job.value is not MISSING:
                ended = f"{label}: done. Another tab has changed the settings. Put them back to see the result."
                st.toast(ended, icon=":material/check_circle:", duration="infinite")
        else:
            job.value = None  # the cache has it, and the tab that waited may never come back


def drop_job(label: str) -> None:
    workspace().jobs.pop(label, None)


def on_request(label: str, function: Callable[..., Value], *args: Any, **kwargs: Any) -> Value | None:
    """`in_background`, behind a button, for work that passes over the data and so must not follow every slider.

    The button comes back when the arguments change to ones not yet computed.
    """
    call, asked = call_key(function, args, kwargs), f"asked.{label}"
    if st.session_state.get(asked) == call or RESULTS.get(call, MISSING) is not MISSING:
        return in_background(label, function, *args, **kwargs)
    st.button(label, type="primary", on_click=st.session_state.__setitem__, args=(asked, call))
    return None


@st.fragment(run_every=0.4)
def _watch(place: str, label: str, job: Job) -> None:
    if job.cancelled or not job.thread.is_alive():
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(job.done, f"{label}…")
        st.button("Cancel", key=f"cancel.{place}", on_click=job.cancel)


# A page's main job, with a heading that is never blank.


def headed_job(
    heading: DeltaGenerator, question: str, job: Callable[[], Value | None], *, waiting: str, refused: str
) -> Value | None:
    """What `job` gives, which is None until it ends. Until then, or if it refuses its input, the heading says so."""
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
