"""The Undo and Redo buttons of every page."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import streamlit as st

from vlmc_app.state.history import Step
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets.widget_keys import leave_other_fragment
from vlmc_core.errors import InputError
from vlmc_core.escape import for_markdown

_SAID = "undo.said"


@contextmanager
def undo_buttons(place: Any) -> Iterator[None]:
    """Shows them in an `st.empty()`, and again if the page that runs inside has changed the work."""
    if said := st.session_state.pop(_SAID, None):
        st.toast(for_markdown(said))
    offered = _offered()
    _show(place, offered)
    yield
    if _offered() != offered:
        _show(place, _offered())


def _offered() -> dict[str, Step | None]:
    history = workspace().history
    return {verb: steps[-1] if steps else None for verb, steps in (("undo", history.done), ("redo", history.undone))}


def _show(place: Any, offered: dict[str, Step | None]) -> None:
    if not any(offered.values()):
        return
    numbers = "-".join(str(step.number if step else 0) for step in offered.values())
    with place.container(horizontal=True, gap="xsmall", width="content"):
        for verb, step in offered.items():
            st.button(
                verb.title(),
                f"vlmc-{verb}-{numbers}",
                for_markdown(f"{verb.title()}: {step.name}") if step else None,
                _clicked,
                (verb, step.number if step else None),
                icon=f":material/{verb}:",
                type="tertiary",
                disabled=step is None,
            )


def _clicked(verb: str, number: int) -> None:
    _move(verb, number)
    leave_other_fragment()


def _move(verb: str, number: int) -> None:
    history, pending = workspace().history, workspace().pending
    if verb == "undo" and pending.loading is not None:  # it is the latest change, though not yet a step
        st.session_state[_SAID], pending.loading = "Undone: Read the files.", None
        return
    try:
        step = history.undo(number) if verb == "undo" else history.redo(number)
        st.session_state[_SAID] = f"{verb.title()}ne: {step.name}."
    except InputError as error:
        st.session_state[_SAID] = str(error)
