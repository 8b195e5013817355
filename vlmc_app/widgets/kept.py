"""Widgets whose values live in the workspace, and so survive a page switch and a reload.

Each takes a key such as "compare.depth". Until the user moves it, it follows its default. A kept value that no
longer fits, such as a removed corpus, gives way to the default too.
"""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import streamlit as st

from vlmc_app.visitors import workspace

Option = TypeVar("Option")
Number = TypeVar("Number", int, float)


def bound(key: str, default: Any, fits: Callable[[Any], bool] | None = None) -> dict[str, Any]:
    """Arguments that keep any widget: `st.text_input("Past", **bound("tree.past", ""))`."""
    value = workspace().settings.get(key, default)
    if not (type(value) is type(default) if fits is None else fits(value)):
        value = default
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {"key": key, "on_change": lambda: keep(key, st.session_state[key])}


def keep(key: str, value: Any) -> None:
    workspace().settings[key] = value


def forget(*keys: str) -> None:
    """Return these widgets to their defaults."""
    for key in keys:
        workspace().settings.pop(key, None)


def _within(low: Number, high: Number) -> Callable[[Any], bool]:
    return lambda value: type(value) is type(low) and low <= value <= high


def slider(label: str, key: str, low: Number, high: Number, default: Number, **options: Any) -> Number:
    return st.slider(label, low, high, **bound(key, default, _within(low, high)), **options)


def number(label: str, key: str, low: Number, high: Number, default: Number, **options: Any) -> Number:
    return st.number_input(label, low, high, **bound(key, default, _within(low, high)), **options)


def toggle(label: str, key: str, default: bool = False, **options: Any) -> bool:
    return st.toggle(label, **bound(key, default), **options)


def select(label: str, key: str, choices: Sequence[Option], default: Option | None = None, **options: Any) -> Option:
    return st.selectbox(label, choices, **_one_of(key, choices, default), **options)


def segments(label: str, key: str, choices: Sequence[Option], default: Option | None = None, **options: Any) -> Option:
    return st.segmented_control(label, choices, required=True, **_one_of(key, choices, default), **options)


def steps(label: str, key: str, choices: Sequence[Option], default: Option, **options: Any) -> Option:
    """A slider that stops at the given values."""
    return st.select_slider(label, choices, **_one_of(key, choices, default), **options)


def multiselect(
    label: str, key: str, choices: Sequence[Option], default: Sequence[Option], **options: Any
) -> list[Option]:
    def fits(value: Any) -> bool:
        return isinstance(value, list) and all(item in choices for item in value)

    return st.multiselect(label, choices, **bound(key, list(default), fits), **options)


def tabs(key: str, labels: Sequence[str]) -> Sequence[Any]:
    """Tabs that rerun the page, so that only the one whose `open` is true need be filled."""
    return st.tabs(labels, **_one_of(key, labels, None))


def _one_of(key: str, choices: Sequence[Any], default: Any) -> dict[str, Any]:
    return bound(key, choices[0] if default is None else default, lambda value: value in choices)
