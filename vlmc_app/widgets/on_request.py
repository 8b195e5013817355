"""Work that passes over the data, and so waits for a click instead of following every slider."""

from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from vlmc_app.state.cache import MISSING, RESULTS, call_key
from vlmc_app.widgets.jobs import in_background

Value = TypeVar("Value")


def on_request(label: str, function: Callable[..., Value], *args: Any, **kwargs: Any) -> Value | None:
    """`in_background`, behind a button. The button comes back when the arguments change to ones not yet computed."""
    call, asked = call_key(function, args, kwargs), f"asked.{label}"
    if st.session_state.get(asked) == call or RESULTS.get(call, MISSING) is not MISSING:
        return in_background(label, function, *args, **kwargs)
    st.button(label, type="primary", on_click=st.session_state.__setitem__, args=(asked, call))
    return None
