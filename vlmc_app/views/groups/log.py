"""Uploading a log of states and actions. Its text is kept in the settings, and so in a saved project."""

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.shared import UNCHOSEN
from vlmc_app.state.settings import groups as settings
from vlmc_app.widgets import kept
from vlmc_app.widgets.messages import aside, reported
from vlmc_core.escape import for_markdown
from vlmc_core.group.action_log import MAX_LOG_BYTES, ActionLog, log_columns, log_text
from vlmc_core.group.log_roles import Roles, guess_roles
from vlmc_core.wording import shorten

_FORMAT = (
    "A CSV or TSV file with a row for each step, in order of time: the state, and the action that was then taken. "
    "The first row names the columns. A third column may name the episode: no history crosses from one to another."
)


def pick_log() -> ActionLog | None:
    stored = kept.value(settings.LOG)
    if stored is None:
        _ask_for_log()
        return None
    name, text = stored["name"], stored["text"]
    row = st.container(horizontal=True, vertical_alignment="bottom")
    choices = row.container(horizontal=True, width="content")
    row.button(
        for_markdown(f"Remove {shorten(name, 30)}"), icon=":material/close:", on_click=kept.forget, args=(settings.LOG,)
    )
    titles = list(cached(log_columns, name, text))
    state, action, episode = cached(_roles, name, text)
    with choices:
        columns = (
            kept.select("States", settings.STATE_COLUMN, titles, state, width=190),
            kept.select("Actions", settings.ACTION_COLUMN, titles, action, width=190),
            kept.select("Episodes", settings.EPISODE_COLUMN, [UNCHOSEN, *titles], episode, width=190),
        )
    return cached(_read, name, text, *columns)


def _ask_for_log() -> None:
    file = st.file_uploader("Log", ["csv", "tsv", "txt"], max_upload_size=MAX_LOG_BYTES // 2**20, width=560)
    aside(_FORMAT)
    st.code("episode,state,action\n1,good,run\n1,worn,service\n1,good,run", language=None, width=560)
    if file is not None:
        with reported():
            text = log_text(file.name, file.getvalue())
            cached(log_columns, file.name, text)
            kept.keep(settings.LOG, {"name": file.name, "text": text})
            st.rerun()


def _roles(name: str, text: str) -> Roles:
    return guess_roles(cached(log_columns, name, text))


def _read(name: str, text: str, state: str, action: str, episode: str) -> ActionLog:
    return ActionLog.from_table(cached(log_columns, name, text), state, action, episode, name)
