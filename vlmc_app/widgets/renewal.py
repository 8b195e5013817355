"""The one way to reset a widget, or to make it show another value: give it a new key, and so make it anew.

A value that is pushed into a widget through the session state is sent once. A browser that has not yet drawn the
widget misses it, and later sends its own back as if the user had chosen that. Uploaders and tables take none at all.
"""

from dataclasses import dataclass

import streamlit as st

from vlmc_app.state.visitors import VISITOR
from vlmc_app.widgets.retirement import RUNS

_WIDGETS = "renewal.widgets"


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
    return f"{name}~{widget.renewals}" if widget.renewals else name


def renew(*names: str) -> None:
    for name in _widgets().keys() & names:
        _widgets()[name].renewals += 1


def renew_all() -> None:
    """Drop all that this tab holds, so that it starts again from the workspace."""
    renew(*_widgets())
    for name in set(st.session_state) - {VISITOR, _WIDGETS, RUNS}:
        del st.session_state[name]
