"""Widgets whose values live in the workspace, and so survive a page switch and a reload.

Each takes a declaration from `state/settings`, and what only the data can give: a default, choices or a bound.
Until the user moves it, it follows its default. A kept value that no longer fits, such as a removed corpus, gives way
to the default too.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import streamlit as st

from vlmc_app.state.declaring.kinds import Choice, Names, Number, Numeric, Section, Setting, Text, Toggle, Value
from vlmc_app.state.scopes import NOTHING, Subject
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets.widget_keys import renew, while_shown, widget_key

_SHOWN, _SUBJECT = "kept.shown", "kept.subject"


class _Widget(NamedTuple):
    key: str
    first: Any  # what it held when it was made
    value: Any


def enter(section: Section, subject: Subject) -> None:
    """From here on, the page's settings are those that were chosen for this corpus, level and field."""
    page = section.key.partition(".")[0]
    st.session_state[_SUBJECT] = (page, subject)
    workspace().claim(section.key, subject)
    if page != section.key:
        workspace().claim(page, subject._replace(field=""))


def subject() -> tuple[str, Subject]:
    """The page that this tab last showed texts on, and what it showed."""
    return st.session_state.get(_SUBJECT, ("", NOTHING))


def _subject_for(setting: Setting[Any]) -> Subject:
    page, shown = subject()
    return shown if setting.key.startswith(f"{page}.") else NOTHING


def stored_key(setting: Setting[Any]) -> str:
    return _subject_for(setting).key(setting)


def fresh_key(setting: Setting[Any], *made_from: object) -> str:
    """For a widget that only drafts a value: it starts empty again when the data or `made_from` change."""
    return widget_key(f"{setting.key}.draft", stored_key(setting), *made_from)


def value(setting: Setting[Value]) -> Value | None:
    """What is kept, if it fits the declaration, or else the declared default."""
    return workspace().read(setting, _subject_for(setting))


def keep(setting: Setting[Value], value: Value) -> None:
    workspace().settings[stored_key(setting)] = value


def forget(*settings: Setting[Any]) -> None:
    """Return these to their defaults."""
    workspace().forget(map(stored_key, settings))


def shown(setting: Setting[Value]) -> Value | None:
    """What this setting's widget last showed in this tab, be it the default."""
    widget = st.session_state.get(_SHOWN, {}).get(setting.key)
    return None if widget is None else widget.value


def _current(setting: Setting[Any], default: Any, fits: Callable[[Any], bool]) -> Any:
    settings, key = workspace().settings, stored_key(setting)
    if key in settings and fits(settings[key]):
        return settings[key]
    return setting.default if default is None else default


def _chosen(setting: Setting[Any], choices: Sequence[Any], default: Any) -> Any:
    def fits(value: Any) -> bool:
        return setting.has_type(value) and value in choices

    chosen = _current(setting, default, fits)
    return chosen if chosen in choices else choices[0]


def _wire(
    setting: Setting[Any], value: Any, *made_from: object, read: Callable[[Any], Any] = lambda held: held
) -> dict[str, Any]:
    """A value that the user did not set gets a new widget. `read` turns what the widget holds into a value."""
    widgets: dict[str, _Widget] = st.session_state.setdefault(_SHOWN, {})
    last = widgets.get(setting.key)
    if last is not None and (last.key not in st.session_state or read(st.session_state[last.key]) != value):
        renew(setting.key)
    key = widget_key(setting.key, *made_from)
    widgets[setting.key] = _Widget(key, last.first if last is not None and last.key == key else value, value)
    return {"key": key, "on_change": while_shown(lambda: keep(setting, read(st.session_state[key])))}


def bound(setting: Setting[Value], default: Value | None = None) -> dict[str, Any]:
    """Arguments that keep any other widget with a `value`."""
    current = _current(setting, default, setting.fits)
    return {"value": current, **_wire(setting, current)}


def bound_choice(setting: Setting[Value], choices: Sequence[Value], default: Value | None = None) -> dict[str, Any]:
    """As `bound`, for a widget with an `index`."""
    chosen = _chosen(setting, choices, default)
    return {"index": list(choices).index(chosen), **_wire(setting, chosen)}


def _ranged(setting: Number[Numeric], default: Numeric | None, high: Numeric | None) -> dict[str, Any]:
    limit = setting.high if high is None else high
    current = type(setting.low)(_current(setting, default, lambda value: setting.fits(value) and value <= limit))
    return {"min_value": setting.low, "max_value": limit, "value": current, **_wire(setting, current)}


def slider(
    label: str, setting: Number[Numeric], default: Numeric | None = None, *, high: Numeric | None = None, **options: Any
) -> Numeric:
    return st.slider(label, **_ranged(setting, default, high), **options)


def number(
    label: str, setting: Number[Numeric], default: Numeric | None = None, *, high: Numeric | None = None, **options: Any
) -> Numeric:
    return st.number_input(label, **_ranged(setting, default, high), **options)


def steps(
    label: str, setting: Number[Numeric], stops: Sequence[Numeric], default: Numeric | None = None, **options: Any
) -> Numeric:
    """A slider that stops at the given values."""
    chosen = stops[stops.index(_chosen(setting, stops, default))]
    return st.select_slider(label, stops, chosen, **_wire(setting, chosen), **options)


def span(
    label: str, setting: Setting[list[float]], stops: Sequence[float], default: list[float], **options: Any
) -> list[float]:
    """As `steps`, with a handle for each end."""
    chosen = _current(setting, default, lambda value: setting.fits(value) and all(end in stops for end in value))
    return list(st.select_slider(label, stops, chosen, **_wire(setting, chosen, read=list), **options))


def toggle(label: str, setting: Toggle, default: bool | None = None, **options: Any) -> bool:
    return st.toggle(label, **bound(setting, default), **options)


def text(label: str, setting: Text, default: str | None = None, **options: Any) -> str:
    return st.text_input(label, max_chars=setting.longest, **bound(setting, default), **options)


def text_area(label: str, setting: Text, **options: Any) -> str:
    return st.text_area(label, max_chars=setting.longest, **bound(setting), **options)


def _offer(
    setting: Setting[Value], choices: Sequence[Value] | None, options: dict[str, Any]
) -> tuple[Sequence[Value], dict[str, Any]]:
    """Unless the page gives others, the declared choices. A `format_func` names those that have no label."""
    labels, describe = setting.labels if isinstance(setting, Choice) else {}, options.get("format_func", str)
    named = {**options, "format_func": lambda choice: labels[choice] if choice in labels else describe(choice)}
    return list(labels) if choices is None else choices, named


def select(
    label: str,
    setting: Setting[Value],
    choices: Sequence[Value] | None = None,
    default: Value | None = None,
    **options: Any,
) -> Value:
    choices, options = _offer(setting, choices, options)
    return st.selectbox(label, choices, **bound_choice(setting, choices, default), **options)


def segments(label: str, setting: Setting[Value], choices: Sequence[Value] | None = None, **options: Any) -> Value:
    """Here a `format_func` may add to the labels, so it names every choice."""
    choices, named = _offer(setting, choices, options)
    chosen = _chosen(setting, choices, None)
    wiring = _wire(setting, chosen)
    return st.segmented_control(label, choices, default=chosen, required=True, **wiring, **named | options)


def multiselect(
    label: str, setting: Names, choices: Sequence[str], default: Sequence[str] = (), **options: Any
) -> list[str]:
    """What was chosen and is not on offer now is left out, but stays chosen for when it is back."""
    limit, offered = options.get("max_selections") or len(choices), set(choices)

    def fits(value: Any) -> bool:
        return setting.fits(value) and (not value or not offered.isdisjoint(value))

    stored = _current(setting, list(default), fits)
    chosen = [item for item in dict.fromkeys(stored) if item in offered][:limit]
    return st.multiselect(label, choices, default=chosen, **_wire(setting, chosen), **options)


def tabs(setting: Choice[str], choices: Sequence[str] | None = None, default: str | None = None) -> Sequence[Any]:
    """Tabs that rerun the page, so that only the one whose `open` is true need be filled."""
    choices = list(setting.labels) if choices is None else choices
    by_label = {setting.labels[choice]: choice for choice in choices}
    wiring = _wire(setting, _chosen(setting, choices, default), *choices, read=by_label.get)
    # Another default would make new tabs at each click, and lose the keyboard's focus.
    return st.tabs(list(by_label), default=setting.labels[st.session_state[_SHOWN][setting.key].first], **wiring)
