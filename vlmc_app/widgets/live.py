"""Widgets that show a value which lives elsewhere, such as in a corpus, and call `change` with a new one.

Each is renewed whenever its value changes, with that value as its default.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import streamlit as st

from vlmc_app.state.visitors import workspace
from vlmc_app.widgets.widget_keys import renew, while_shown, widget_key
from vlmc_core.errors import InputError

Change = Callable[[Any], object]


def attempt(action: Callable[..., object], *arguments: Any) -> None:
    """For a callback, which runs before the page does. Its error waits in the workspace for the page to show it."""
    try:
        action(*arguments)
    except InputError as error:
        workspace().pending.error = str(error)


def _wired(name: str, value: Any, change: Change, choices: object = None) -> dict[str, Any]:
    name = f"live-{name}"
    key = widget_key(name, value, choices)

    @while_shown
    def changed() -> None:
        renew(name)  # which also resets a widget whose change is refused
        if st.session_state[key] != value:
            attempt(change, st.session_state[key])

    return {"key": key, "on_change": changed}


def _labelled(choices: Iterable[Any]) -> dict[Any, str]:
    return dict(choices) if isinstance(choices, Mapping) else {choice: str(choice) for choice in choices}


def select(label: str, choices: Iterable[Any], value: Any, change: Change, *, name: str = "", **options: Any) -> None:
    """`choices` may map values to their labels. `name` tells apart two widgets with one label."""
    labels = _labelled(choices)
    index = list(labels).index(value) if value in labels else None
    wired = _wired(name or label, value, change, labels)
    st.selectbox(label, list(labels), index, labels.__getitem__, **wired, **options)


def radio(label: str, labels: Mapping[Any, str], value: Any, change: Change, *, name: str, **options: Any) -> None:
    wired = _wired(name, value, change, labels)
    st.radio(label, list(labels), list(labels).index(value), labels.__getitem__, **wired, **options)


def multiselect(label: str, choices: Iterable[Any], value: list[Any], change: Change, **options: Any) -> None:
    labels = _labelled(choices)
    st.multiselect(label, list(labels), value, labels.__getitem__, **_wired(label, value, change, labels), **options)


def toggle(label: str, value: bool, change: Change, **options: Any) -> None:
    st.toggle(label, value, **_wired(label, value, change), **options)


def number(label: str, low: int, high: int, value: int, change: Change, **options: Any) -> None:
    st.number_input(label, low, high, value, **_wired(label, value, change), **options)


def text(label: str, value: str, change: Change, **options: Any) -> None:
    st.text_input(label, value, **_wired(label, value, change), **options)


def text_area(label: str, value: str, change: Change, **options: Any) -> None:
    st.text_area(label, value, **_wired(label, value, change), **options)


def span(label: str, stops: Mapping[float, str], ends: list[float], change: Change, **options: Any) -> None:
    """A slider with a handle for each end. `stops` gives each point's label."""
    wired = _wired(label, tuple(ends), change, stops)
    st.select_slider(label, list(stops), ends, stops.__getitem__, **wired, **options)
