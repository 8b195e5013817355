"""Long work in a thread of its own, with a progress bar and a way to cancel."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import streamlit as st

from vlmc_app.state.cache import MISSING, RESULTS, call_key
from vlmc_app.state.visitors import workspace
from vlmc_core.errors import Cancelled

Value = TypeVar("Value")

_PATIENCE = 0.7  # seconds before a progress bar is worth showing


class Job:
    def __init__(self, key: Hashable, work: Callable[[Callable[[float], None]], Any]) -> None:
        self.key, self.done, self.cancelled = key, 0.0, False
        self.value: Any = MISSING
        self.error: Exception | None = None
        self.thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        self.thread.start()

    def _run(self, work: Callable[[Callable[[float], None]], Any]) -> None:
        try:
            self.value = work(self._report)
            RESULTS.put(self.key, self.value)
        except Cancelled:
            pass
        except Exception as error:
            self.error = error

    def _report(self, done: float) -> None:
        if self.cancelled:
            raise Cancelled
        self.done = min(max(done, 0.0), 1.0)

    def cancel(self) -> None:
        self.cancelled = True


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
        raise jobs.pop(label).error
    if job.value is not MISSING:
        return jobs.pop(label).value
    if job.cancelled:
        st.button(f"Cancelled. Start again: {label}", on_click=jobs.pop, args=(label, None), icon=":material/replay:")
    else:
        _watch(label, job)
    return None


@st.fragment(run_every=0.4)
def _watch(label: str, job: Job) -> None:
    if job.cancelled or not job.thread.is_alive():
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(job.done, f"{label}…")
        st.button("Cancel", key=f"cancel.{label}", on_click=job.cancel)
