"""Keeps a browser from bringing back a widget's old value.

To reset a widget or change its value, give it a new key. The browser can miss a value that is set through
`st.session_state`, and it then sends its own back as if the user had chosen that.

Every request carries the values of all the widgets that the browser shows. If one arrives after a widget has left the
page, Streamlit takes its value for a change and calls its callback. `while_shown` ignores such calls.

The browser sends changes that come at the same moment as one request. If one of them is a fragment's, Streamlit runs
only that fragment. `while_shown` then runs the whole page, which would otherwise keep its old answer.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import streamlit as st
from streamlit.runtime.scriptrunner_utils.script_run_context import ThreadState, get_script_run_ctx

from vlmc_app.state.job import ahead_of_jobs
from vlmc_app.state.visitors import VISITOR

RUNS = "widget_keys.runs"
_WIDGETS = "widget_keys.widgets"


@dataclass
class _Runs:
    started: int = 0
    completed: int = 0  # the number of the last run that reached the page's end


def _runs() -> _Runs:
    return st.session_state.setdefault(RUNS, _Runs())


@contextmanager
def counted_run() -> Iterator[None]:
    """Around a whole page. A run that is cut short removes no widget, as the browser keeps what it did not reach."""
    runs = _runs()
    runs.started = number = runs.started + 1
    with ahead_of_jobs():
        yield
    runs.completed = max(runs.completed, number)


def while_shown(callback: Callable[[], object]) -> Callable[[], None]:
    """For a widget's `on_change` or `on_select`. A button needs none, as its click is sent only once."""
    runs = _runs()
    drawn_in, fragment = runs.started, ThreadState.get().fragment_id

    def guarded() -> None:
        if drawn_in >= runs.completed:
            callback()
            leave_other_fragment(fragment)

    return guarded


def leave_other_fragment(own: str | None = None) -> None:
    """In a callback: run the whole page if its change came with the request of a fragment other than its `own`."""
    context = get_script_run_ctx()
    if context is not None and context.fragment_ids_this_run and own not in context.fragment_ids_this_run:
        st.rerun()


@dataclass
class _Widget:
    made_from: str
    renewals: int = 0


def _widgets() -> dict[str, _Widget]:
    return st.session_state.setdefault(_WIDGETS, {})


def widget_key(name: str, *made_from: object) -> str:
    """The same key until `renew(name)`, or until the plain values that the widget is made from change."""
    written = repr(made_from)
    widget = _widgets().setdefault(name, _Widget(written))
    if widget.made_from != written:
        widget.made_from = written
        renew(name)
    return _key_of(name)


def _key_of(name: str) -> str:
    renewals = _widgets()[name].renewals
    return f"{name}~{renewals}" if renewals else name


def is_on_screen(name: str) -> bool:
    """A control that has left the screen has left the session too."""
    return name in _widgets() and _key_of(name) in st.session_state


def renew(*names: str) -> None:
    for name in _widgets().keys() & names:
        _widgets()[name].renewals += 1


def renew_all() -> None:
    """Drop all that this tab holds, so that it starts again from the workspace."""
    renew(*_widgets())
    for name in set(st.session_state) - {VISITOR, _WIDGETS, RUNS}:
        del st.session_state[name]
