"""A widget that has left the page changes nothing.

Every request carries the values of all the widgets that the browser shows. One that is sent while the page is
changing, such as a progress bar's poll, arrives after Streamlit has forgotten the old widgets' values. It then takes
each of them for a change, and calls its callback, which would bring the old settings back.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import streamlit as st

from vlmc_app.state.job import ahead_of_jobs

RUNS = "retirement.runs"


@dataclass
class _Runs:
    started: int = 0
    completed: int = 0  # the number of the last run that reached the page's end


def _runs() -> _Runs:
    return st.session_state.setdefault(RUNS, _Runs())


@contextmanager
def counted_run() -> Iterator[None]:
    """Around a whole page. A run that is cut short retires nothing, as the browser keeps what it did not reach."""
    runs = _runs()
    runs.started = number = runs.started + 1
    with ahead_of_jobs():
        yield
    runs.completed = max(runs.completed, number)


def while_shown(callback: Callable[[], object]) -> Callable[[], None]:
    """For a widget's `on_change` or `on_select`. A button needs none, as its click is sent only once."""
    runs = _runs()
    drawn_in = runs.started

    def guarded() -> None:
        if drawn_in >= runs.completed:
            callback()

    return guarded
