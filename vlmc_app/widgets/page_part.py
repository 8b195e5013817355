"""Running less than a whole page: only the part that follows a slider, or only the tab that is open."""

from collections.abc import Callable, Collection, Mapping
from typing import Any, TypeVar

import streamlit as st

from vlmc_app.state.declaring.kinds import Choice, Setting
from vlmc_app.state.job import ahead_of_jobs
from vlmc_app.state.snapshot import Snapshot, changed_settings, describe
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets import kept
from vlmc_app.widgets.messages import reported
from vlmc_core.errors import InputError

Value = TypeVar("Value")


def page_part(show: Callable[[], Value], own: Collection[Setting[Any]]) -> Value:
    """`show()`. Nothing else on the page may depend on the settings that are its `own`.

    Any other change to the work, made here or in another tab, runs the whole page. So does any change while the
    address holds a link, which the page must then take out. That loses a click, so a button here acts by `on_click`.
    """
    keys, seen, alone = set(map(kept.stored_key, own)), workspace().snapshot(), False

    @st.fragment
    def part() -> Value | InputError:
        nonlocal seen
        if alone and not _differs_only_in(set() if st.query_params else keys, seen, workspace().snapshot()):
            st.rerun()
        try:
            with ahead_of_jobs():
                shown = show()
        except InputError as error:  # for the page to report, as a fragment would show a traceback
            keys.clear()
            if alone:
                st.rerun()
            return error
        seen = workspace().snapshot()
        return shown

    try:
        outcome = part()
    finally:
        alone = True
    if isinstance(outcome, InputError):
        raise outcome
    return outcome


def _differs_only_in(keys: set[str], before: Snapshot, after: Snapshot) -> bool:
    same_work = before.slots is after.slots and not describe(before, after)
    return same_work and keys.issuperset(changed_settings(before, after))


def show_open_tab(setting: Choice[str], sections: Mapping[str, Callable[[], object]]) -> None:
    """`sections` gives what fills each tab, by its value in the setting."""
    for tab, show in zip(kept.tabs(setting, list(sections)), sections.values(), strict=True):
        if tab.open:
            with tab, reported():
                show()
