"""Opening a link, on every page."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from vlmc_app.state import examples
from vlmc_app.state.cache import cached
from vlmc_app.state.link_codec import VERSION, Link, forms_shown, read_colours, read_query, superseded, typed_in
from vlmc_app.state.visitors import workspace
from vlmc_core.escape import for_markdown
from vlmc_core.wording import listing, shorten

_NEEDS = {
    "model": "This link was made with a model that it cannot carry, so what you see is not what its sender saw. "
    "Ask for the model's file, and open it on the Tree page.",
    "corpora": "This link was made with corpora that it cannot carry, so what you see may not be what its sender saw. "
    "Ask for their files, and load them on the Corpora page.",
    "log": "This link was made with a log of actions that it cannot carry. Ask for its file, and load it here.",
}


def follow_link(page: str) -> None:
    """Take the address's settings into the workspace, once. They leave the address when the visitor changes one.

    So a reload undoes nothing, and the address is never a stale link. Clearing it at once would break the Back button.
    """
    query, followed = st.query_params.to_dict(), st.session_state.pop("link.followed", None)
    if "v" not in query and "example" not in query:
        return
    link, readable = read_query(page, query), query.get("v", VERSION) == VERSION
    if followed is None or followed[:2] != (page, query):
        if readable:
            _apply(page, query, link)
        else:
            _tell("This link comes from another version of the app, so its settings were not used.")
    elif followed[2] != _settings_of(page):
        return st.query_params.clear()
    st.session_state["link.followed"] = (page, query, _settings_of(page))
    if readable:
        _show_what_differs(query, link)


def _apply(page: str, query: dict[str, str], link: Link) -> None:
    work = workspace()
    if link.example is not None:
        if link.example not in examples.EXAMPLES:
            return _tell(f"There is no example called {shorten(link.example, 40)!r}. Choose one on the Start page.")
        with st.spinner("Preparing the example…"):
            cached(examples.EXAMPLES[link.example].make)
    with work.change("Open a link"):
        if link.example is not None:
            examples.open_example(work, link.example)
            _colour([corpus.name for corpus in cached(examples.EXAMPLES[link.example].make)], read_colours(query))
        if "v" in query:  # what the link leaves out is at its default for the sender
            work.forget(superseded(page, work.settings, with_example=link.example is not None, by=link.settings))
        held_back = typed_in(link.settings) if typed_in(work.settings) else {}
        work.settings.update({key: value for key, value in link.settings.items() if key not in held_back})
    if link.refused:
        names = listing([shorten(name, 30) for name in link.refused], 4)
        _tell(f"Part of this link could not be read, and was left out: {names}. Ask for the link again.")


def _colour(names: list[str], slots: list[int]) -> None:
    """The example takes the sender's colours, unless one of the visitor's own corpora has one of them."""
    work = workspace()
    taken = {slot for name, slot in work.slots.items() if name not in names}
    if len(slots) == len(names) and set(names) <= set(work.corpora) and taken.isdisjoint(slots):
        work.slots.update(zip(names, slots, strict=True))


def _show_what_differs(query: dict[str, str], link: Link) -> None:
    """For as long as the link is in the address."""
    chain = link.settings.get("perfect.model")  # links of the first release do not say what they need
    needs = "model" if chain == "saved" else "corpora" if chain == "fitted" and not link.example else query.get("needs")
    if needs in _NEEDS:
        st.warning(_NEEDS[needs], icon=":material/link_off:")
    forms = forms_shown(link.settings)
    mine, theirs = typed_in(workspace().settings, forms), typed_in(link.settings, forms)
    if mine and mine != theirs:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning("This link has a chain of its own. You see the one that you typed.", icon=":material/link:")
            st.button("Replace mine with the link's", on_click=_take_form, args=(mine, theirs))


def _take_form(mine: Mapping[str, Any], theirs: Mapping[str, Any]) -> None:
    with workspace().change("Take a link's chain"):
        workspace().forget(mine)
        workspace().settings.update(theirs)


def _settings_of(page: str) -> str:
    return repr({key: value for key, value in workspace().settings.items() if key.startswith(f"{page}.")})


def _tell(problem: str) -> None:
    st.toast(for_markdown(problem), icon=":material/link_off:", duration="infinite")
