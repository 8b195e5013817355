"""Saying where work is kept, and when it is not."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import streamlit as st

from vlmc_app.shell.sharing import is_this_computer
from vlmc_app.state.keeping.folders import KEPT_DAYS, MOST_BYTES_EACH, data_folder
from vlmc_app.state.serving import SERVING
from vlmc_app.state.visitors import KEEPER, forget_work, kept_work
from vlmc_app.views.shared.project import save_project_button
from vlmc_app.widgets.messages import aside, reported, say
from vlmc_app.widgets.renewal import renew_all
from vlmc_core.escape import for_markdown


@asynccontextmanager
async def keep_while_serving(app: object) -> AsyncIterator[None]:
    if SERVING.keep:
        KEEPER.start(data_folder())
    try:
        yield
    finally:
        KEEPER.stop()


@st.fragment
def offer_keeping() -> None:
    kept = kept_work()
    safe = kept is not None and not kept.problem
    label, icon = ("Kept", ":material/save:") if safe else ("Not kept", ":material/warning:")
    menu = st.popover(label, icon=icon, type="tertiary", key="vlmc-kept", on_change="rerun")
    if not menu.open:
        return
    with menu, st.container(width=400), reported():
        if kept is None:
            st.write("This app was started with `--no-keep`, so your work ends with it. Save a project to keep it.")
        else:
            where = "on this computer, in:" if is_this_computer() else "on the computer that serves this app."
            say(f"Your work is saved as it changes, and this browser finds it again. It is kept {where}")
            if is_this_computer():
                st.code(str(kept.store.folder), language=None, wrap_lines=True)
            aside(
                f"Up to {MOST_BYTES_EACH / 2**30:g} GB, for {KEPT_DAYS} days after you last open or change it. "
                "To keep it for good, or to take it elsewhere, save a project."
            )
        _buttons()


def _buttons() -> None:
    with st.container(horizontal=True):
        save_project_button(key="vlmc-kept-save")
        asked = st.button("Forget my work", icon=":material/delete:")
    if asked:
        say("This removes your corpora, corrections, models and settings, here and on disk. It cannot be undone.")
        st.button("Forget it all", type="primary", key="vlmc-forget")
    elif st.session_state.get("vlmc-forget"):
        forget_work()
        renew_all()
        st.switch_page("pages/start.py")


def tell_of_keeping() -> None:
    kept = kept_work()
    if kept is None or not (kept.problem or kept.notice):
        return
    if kept.problem:
        lost = f"Your latest changes are not being kept. {kept.problem} The open work and the last save are unharmed."
        st.error(for_markdown(f"{lost} Save a project to be safe."), icon=":material/warning:")
    if kept.notice:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(for_markdown(kept.notice), icon=":material/info:")
            st.button("Dismiss", key="vlmc-kept-dismiss", on_click=setattr, args=(kept, "notice", ""))
