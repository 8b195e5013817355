"""Long work on a page, at once or on request, with a progress bar and a way to cancel."""

from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from vlmc_app.state.cache import MISSING, RESULTS, call_key
from vlmc_app.state.job import Job
from vlmc_app.state.visitors import workspace

Value = TypeVar("Value")

_PATIENCE = 0.7  # seconds before a progress bar is worth showing


def in_background(label: str, function: Callable[..., Value], *args: Any, **kwargs: Any) -> Value | None:
    """Like `cached`, for a function that takes `progress`. Gives None until it ends, and then reruns the page.

    A visitor has one job for each label: asking for another cancels the one before.
    """
    key, jobs = call_key(function, args, kwargs), workspace().jobs
    if label in jobs and jobs[label].key != key:
        jobs.pop(label).cancel()
    if (value := RESULTS.get(key, MISSING)) is not MISSING:
        jobs.pop(label, None)
        return value
    if label not in jobs:
        jobs[label] = Job(key, lambda progress: function(*args, progress=progress, **kwargs))
        jobs[label].thread.join(_PATIENCE)
    job = jobs[label]
    if job.error is not None:
        del jobs[label]
        raise job.error
    if job.value is not MISSING:
        return jobs.pop(label).value
    if job.cancelled:
        st.button(f"Cancelled. Start again: {label}", on_click=drop_job, args=(label,), icon=":material/replay:")
    else:
        _watch(label, job)
    return None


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
def _watch(label: str, job: Job) -> None:
    if job.cancelled or not job.thread.is_alive():
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(job.done, f"{label}…")
        st.button("Cancel", key=f"cancel.{label}", on_click=job.cancel)
