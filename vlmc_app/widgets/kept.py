"""Widgets whose values live in the workspace, and so survive a page switch and a reload.

Each takes a key such as "compare.depth". Until the user moves it, it follows its default. A kept value that no
longer fits, such as a removed corpus, gives way to the default too.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

import streamlit as st

from vlmc_app.state.visitors import workspace
from vlmc_app.widgets.retirement import RUNS, while_shown

Option = TypeVar("Option")
Number = TypeVar("Number", int, float)


_WIDGETS = "kept.widgets"


class _Widget(NamedTuple):
    number: int  # of the widgets that have stood for this setting
    first_value: Any
    value: Any
    form: object


def bound(key: str, default: Any, fits: Callable[[Any], bool] | None = None) -> dict[str, Any]:
    """Arguments that keep any widget with a `value`: `st.text_input("Past", **bound("tree.past", ""))`."""
    widget, wiring = _bind(key, default, fits)
    return {"value": widget.value, **wiring}


def bound_choice(key: str, choices: Sequence[Any], default: Any = None) -> dict[str, Any]:
    """As `bound`, for a widget with an `index`."""
    widget, wiring = _bind(key, *_among(choices, default))
    return {"index": list(choices).index(widget.value), **wiring}


def shown(key: str) -> Any:
    """What this setting's widget last showed in this tab, be it the default."""
    widget = st.session_state.get(_WIDGETS, {}).get(key)
    return None if widget is None else widget.value


def _bind(
    key: str, default: Any, fits: Callable[[Any], bool] | None, form: object = None
) -> tuple[_Widget, dict[str, Any]]:
    """A value that the user did not set gets a new widget, which has it as its default.

    A value pushed into a widget through the session state is sent once. A browser that has not yet drawn the widget
    misses it, and later sends its own back as if the user had chosen that.
    """
    value = workspace().settings.get(key, default)
    if not (type(value) is type(default) if fits is None else fits(value)):
        value = default
    widgets = st.session_state.setdefault(_WIDGETS, {})
    widget = widgets.get(key) or _Widget(0, value, value, form)
    if key in widgets and (st.session_state.get(_name(key, widget), ...) != value or widget.form != form):
        widget = _Widget(widget.number + 1, value, value, form)
    widgets[key], name = widget._replace(value=value), _name(key, widget)
    return widgets[key], {"key": name, "on_change": while_shown(lambda: keep(key, st.session_state[name]))}


def _name(key: str, widget: _Widget) -> str:
    return f"{key}~{widget.number}" if widget.number else key


def keep(key: str, value: Any) -> None:
    workspace().settings[key] = value


def forget(*keys: str) -> None:
    """Return these widgets to their defaults."""
    for key in keys:
        workspace().settings.pop(key, None)


def forget_widgets() -> None:
    """Drop what this tab's widgets hold, so that they start again from the workspace."""
    for name in set(st.session_state) - {"visitor", _WIDGETS, RUNS}:
        del st.session_state[name]


def _within(low: Number, high: Number) -> Callable[[Any], bool]:
    return lambda value: type(value) is type(low) and low <= value <= high


def slider(label: str, key: str, low: Number, high: Number, default: Number, **options: Any) -> Number:
    return st.slider(label, low, high, **bound(key, default, _within(low, high)), **options)


def number(label: str, key: str, low: Number, high: Number, default: Number, **options: Any) -> Number:
    return st.number_input(label, low, high, **bound(key, default, _within(low, high)), **options)


def toggle(label: str, key: str, default: bool = False, **options: Any) -> bool:
    return st.toggle(label, **bound(key, default), **options)


def select(label: str, key: str, choices: Sequence[Option], default: Option | None = None, **options: Any) -> Option:
    return st.selectbox(label, choices, **bound_choice(key, choices, default), **options)


def segments(label: str, key: str, choices: Sequence[Option], default: Option | None = None, **options: Any) -> Option:
    widget, wiring = _bind(key, *_among(choices, default))
    return st.segmented_control(label, choices, default=widget.value, required=True, **wiring, **options)


def steps(label: str, key: str, choices: Sequence[Option], default: Option, **options: Any) -> Option:
    """A slider that stops at the given values."""
    return st.select_slider(label, choices, **bound(key, *_among(choices, default)), **options)


def multiselect(
    label: str, key: str, choices: Sequence[Option], default: Sequence[Option], **options: Any
) -> list[Option]:
    most = options.get("max_selections") or len(choices)

    def fits(value: Any) -> bool:
        return isinstance(value, list) and len(value) <= most and all(item in choices for item in value)

    widget, wiring = _bind(key, list(default), fits)
    return st.multiselect(label, choices, default=widget.value, **wiring, **options)


def tabs(key: str, labels: Sequence[str], default: str | None = None) -> Sequence[Any]:
    """Tabs that rerun the page, so that only the one whose `open` is true need be filled."""
    widget, wiring = _bind(key, *_among(labels, default), form=tuple(labels))
    # Another default would make new tabs at each click, and lose the keyboard's focus.
    return st.tabs(labels, default=widget.first_value, **wiring)


def _among(choices: Sequence[Any], default: Any) -> tuple[Any, Callable[[Any], bool]]:
    """The default, and the check of a kept value. True is no stand-in for 1."""

    def fits(value: Any) -> bool:
        return any(value == choice and isinstance(value, bool) == isinstance(choice, bool) for choice in choices)

    return default if fits(default) else choices[0], fits
