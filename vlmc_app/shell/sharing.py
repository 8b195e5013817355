"""Tells a visitor what a link to the page carries, and where their work is kept."""

import json
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from urllib.parse import urlencode, urlsplit

import streamlit as st

from vlmc_app.state import examples
from vlmc_app.state.autosave.folders import KEPT_DAYS, MAX_BYTES_EACH, data_folder
from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.registry import declared
from vlmc_app.state.link_codec import link_query
from vlmc_app.state.serving import SERVING
from vlmc_app.state.visitors import AUTOSAVER, forget_work, kept_work, workspace
from vlmc_app.views.shared.project import save_project_button
from vlmc_app.widgets import kept
from vlmc_app.widgets.messages import aside, reported, say
from vlmc_app.widgets.widget_keys import renew_all, widget_key
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.escape import for_markdown

_THIS_COMPUTER = ("127.0.0.1", "localhost", "::1")
_OWN = {"perfect.model": ("saved", "model"), "groups.policy.source": ("log", "log")}
"""Each choice that shows something of the visitor's own, and what that is."""


def is_this_computer() -> bool:
    return urlsplit(st.context.url or "").hostname in _THIS_COMPUTER


@st.fragment
def offer_link(page: str) -> None:
    """The link is made when its menu opens, as a fragment may have changed a setting since the page last ran."""
    menu = st.popover("Link", icon=":material/link:", type="tertiary", key="vlmc-link", on_change="rerun")
    if not menu.open:
        return
    query, promise = link_to(page)
    with menu:
        say(promise)
        address = urlsplit(st.context.url or "")._replace(query=urlencode(query), fragment="")
        st.code(address.geturl(), language=None, wrap_lines=True)
        if is_this_computer():
            aside(
                "This address means the reader's own computer. To serve a class, start the app with vlmc open --host."
            )


def link_to(page: str) -> tuple[dict[str, str], str]:
    """The query, and a sentence on what it opens."""
    work, picked = workspace(), _picked(page)
    corpora = [work.corpora[name] for name in picked if name in work.corpora]
    needs = _left_behind(page, picked)
    example = examples.example_of(corpora)
    query = link_query(page, work.settings, example, _words_of(corpora) if example else ())
    if example is None and page == "minimal" and picked and not corpora:  # it shows its example without loading it
        query["example"] = example = "minimal-example-3-1"
    elif example is not None:
        slots = work.color_indices_of(cached(examples.EXAMPLES[example].make))
        query |= {} if slots == list(range(len(slots))) else {"colours": json.dumps(slots)}
    if needs:
        lacking = f"This link carries this page's settings, but not your {needs}. Send its file along with the link."
        return query | {"needs": needs}, lacking
    if example:
        return query, f"This link opens “{examples.EXAMPLES[example].title}” on this page, with your settings."
    if corpora:
        lacking = "This link carries this page's settings, but not your corpora: whoever opens it must load their own."
        return query | {"needs": "corpora"}, lacking
    return query, "This link opens this page with your settings and seed."


def _on_screen(page: str) -> dict[str, object]:
    """What the page's controls show. A control that has left the screen has left the session too."""
    shown = {setting.key: kept.shown(setting) for setting in declared(page) if setting.picker or setting.key in _OWN}
    return {key: value for key, value in shown.items() if value and widget_key(key) in st.session_state}


def _picked(page: str) -> list[str]:
    choices = [choice for key, choice in _on_screen(page).items() if key not in _OWN]
    return [str(name) for choice in choices for name in (choice if isinstance(choice, list) else [choice])]


def _left_behind(page: str, picked: list[str]) -> str:
    """What is on screen, beside corpora, that no link holds."""
    if page == "tree" and any(name not in workspace().corpora for name in picked):
        return "model"
    return next((_OWN[key][1] for key, value in _on_screen(page).items() if key in _OWN and value == _OWN[key][0]), "")


def _words_of(corpora: list[Corpus]) -> set[str]:
    fields = {f"field:{field}" for corpus in corpora for document in corpus.documents for field in document.metadata}
    return fields.union(*({corpus.name, *corpus.alphabet} for corpus in corpora))


@asynccontextmanager
async def keep_while_serving(app: object) -> AsyncIterator[None]:
    if SERVING.keep:
        AUTOSAVER.start(data_folder())
    try:
        yield
    finally:
        AUTOSAVER.stop()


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
                f"Up to {MAX_BYTES_EACH / 2**30:g} GB, for {KEPT_DAYS} days after you last open or change it. "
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
