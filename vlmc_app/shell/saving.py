"""The Save and Open menus of the top bar, and the messages about kept work."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import streamlit as st

from vlmc_app.shell.sharing import is_this_computer
from vlmc_app.state.autosave.folders import KEPT_DAYS, MAX_BYTES_EACH, data_folder
from vlmc_app.state.autosave.saver import KeptWork
from vlmc_app.state.autosave.store import Summary, contents_of
from vlmc_app.state.cache import cached
from vlmc_app.state.projects import restore
from vlmc_app.state.serving import SERVING
from vlmc_app.state.visitors import AUTOSAVER, delete_work, forget_work, kept_work, reopen_work, workspace
from vlmc_app.views.shared.project import save_project_button
from vlmc_app.widgets.messages import aside, reported, say
from vlmc_app.widgets.widget_keys import renew_all, widget_key
from vlmc_core.escape import for_markdown
from vlmc_core.storage.project import PROJECT_ENDING, unpack
from vlmc_core.wording import capital, shorten

_NAMED = "saving.named"  # the work that the question about forgetting named


@asynccontextmanager
async def keep_while_serving(app: object) -> AsyncIterator[None]:
    if SERVING.keep:
        AUTOSAVER.start(data_folder())
    try:
        yield
    finally:
        AUTOSAVER.stop()


@st.fragment
def save_menu() -> None:
    kept = kept_work()
    safe = kept is not None and not kept.problem
    label, icon = ("Save", ":material/save:") if safe else ("Save (not kept)", ":material/warning:")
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
                f"Up to {MAX_BYTES_EACH / 2**30:g} GB, for {KEPT_DAYS} days after you last open or change it. "
                "To keep it for good, or to take it elsewhere, save a project."
            )
        with st.container(horizontal=True):
            save_project_button(key="vlmc-kept-save")
            asked = st.button("Forget my work", icon=":material/delete:")
        _offer_forgetting(kept, asked)


def _offer_forgetting(kept: KeptWork | None, asked: bool) -> None:
    work = workspace().snapshot()
    contents = contents_of(work.corpora, work.models)
    shown, confirmed = (contents, kept and kept.store.folder), st.session_state.get("vlmc-forget")
    if confirmed and st.session_state.get(_NAMED) == shown:
        forget_work()
        _start_again("pages/start.py")
    elif asked or confirmed:  # if another tab has changed what is open, the question is asked again
        st.session_state[_NAMED] = shown
        what = f"{contents}, with your corrections and settings" if work.corpora or work.models else "your settings"
        say(f"This deletes the work that is open: {what}. It cannot be undone.")
        if kept is not None and kept.earlier():
            aside("Your earlier work stays. You can reopen or delete it under Open.")
        st.button("Forget it all", type="primary", key="vlmc-forget")


@st.fragment
def open_menu() -> None:
    kept = kept_work()
    menu = st.popover("Open", icon=":material/folder_open:", type="tertiary", key="vlmc-open", on_change="rerun")
    with menu, st.container(width=440):
        with st.container(), reported():
            _offer_project(kept)
        if menu.open and kept is not None:
            _list_earlier_work(kept)


def _offer_project(kept: KeptWork | None) -> None:
    upload = st.file_uploader(f"A project that you saved, as a {PROJECT_ENDING} file", key=widget_key("project.upload"))
    if upload is None:
        return
    project = cached(unpack, upload.getvalue(), place=upload.name)
    if workspace().corpora or workspace().models:
        say(f"It holds {project.summary()}.")
        if keeps := kept is not None and not kept.problem:
            aside("It takes the place of the work that is open, which you can then reopen from this menu.")
        else:
            aside("It takes the place of the work that is open. To keep that too, save it first.")
        if not st.button("Replace the open work", type="primary"):
            return
        if kept is not None and keeps:
            kept.keep_a_copy()
    restore(workspace(), project)
    _start_again("pages/corpora.py")


def _list_earlier_work(kept: KeptWork) -> None:
    if earlier := kept.earlier():
        st.markdown("**Earlier work**")
        aside("When you reopen one of these, the work that is open now joins this list.")
    for each in earlier:
        with st.container(gap="xsmall"), reported():
            _show_earlier(each)
    if is_this_computer():
        st.caption("To find the work of another browser, run `vlmc open --list-kept` in a terminal.")


def _show_earlier(earlier: Summary) -> None:
    key = f"vlmc-earlier-{hash(earlier)}"
    with st.container(horizontal=True, vertical_alignment="center", gap="small", wrap=False):
        name = shorten(earlier.contents, 90) if earlier.has_data else capital(earlier.contents)
        st.markdown(f"{for_markdown(name)}  \n:small[:gray[Last used {for_markdown(earlier.when)}]]", width="stretch")
        reopened = st.button("Reopen", key=f"{key}-reopen")
        asked = st.button("Delete", key=f"{key}-delete", type="tertiary")
    if reopened:
        reopen_work(earlier)
        _start_again("pages/corpora.py")
    elif asked:
        say(f"This deletes the earlier work ({earlier.contents}). It cannot be undone.")
        st.button("Delete this work", type="primary", key=f"{key}-confirm")
    elif st.session_state.get(f"{key}-confirm"):
        delete_work(earlier)
        st.rerun()


def _start_again(page: str) -> None:
    renew_all()
    st.switch_page(page)


def tell_of_keeping() -> None:
    kept = kept_work()
    if kept is None or not (kept.problem or kept.notice):
        return
    if kept.problem:
        lost = f"Your latest changes are not being kept. {kept.problem} The open work and the last save are unharmed."
        st.error(for_markdown(f"{lost} Save a project to be safe."), icon=":material/warning:")
    if kept.notice:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.warning(for_markdown(kept.notice), icon=":material/info:")
            st.button("Dismiss", key="vlmc-kept-dismiss", on_click=setattr, args=(kept, "notice", ""))
