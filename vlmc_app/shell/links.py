"""Opening a link, on every page."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from vlmc_app.state import examples
from vlmc_app.state.declaring.kinds import Setting, Text, Travel
from vlmc_app.state.declaring.registry import declaration_of
from vlmc_app.state.declaring.shared import FOCUS, UNIT, Shown
from vlmc_app.state.link_codec import (
    VERSION,
    Link,
    checked,
    forms_shown,
    query_settings,
    superseded,
    typed_in,
    value_of,
)
from vlmc_app.state.migrations.examples import released_corpora
from vlmc_app.state.migrations.links import upgraded_link
from vlmc_app.state.migrations.pages import put_pages
from vlmc_app.state.scopes import plain_key
from vlmc_app.state.visitors import workspace
from vlmc_core.design.design import AUTO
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
    link: Link | None = None
    if followed is not None and followed[:2] == (page, query):
        if followed[2] != _settings_of(page):
            return st.query_params.clear()
        link = followed[3]
    elif query.get("v", VERSION) not in ("1", VERSION):
        _tell("This link comes from another version of the app, so its settings were not used.")
    elif (example := query.get("example")) is not None and example not in examples.EXAMPLES:
        _tell(f"There is no example called {shorten(example, 40)!r}. Choose one on the Start page.")
    else:
        link = _apply(page, query)
    st.session_state["link.followed"] = (page, query, _settings_of(page), link)
    if link is not None:
        _show_what_differs(query, link)


def _apply(page: str, query: dict[str, str]) -> Link:
    work, example, is_old = workspace(), query.get("example"), query.get("v") == "1"
    settings, next_page = query_settings(page, query), page
    if example is not None:
        with st.spinner("Preparing the example…"):
            (released_corpora if is_old else examples.corpus_of)(example)
    with work.change("Open a link"):
        if is_old:
            settings, next_page = upgraded_link(work, page, settings, example, value_of(query.get("colours", "")))
        elif example is not None:
            typed = {key: work.settings[key] for key in work.keys_where(_is_private_text)}
            examples.open_example(work, example, page)
            work.settings.update(typed)
        if not is_old:  # only a link of format 1 chooses among corpora
            settings = {key: value for key, value in settings.items() if not key.endswith(".corpora")}
        link = checked(next_page, settings)
        if "v" in query:
            _return_to_defaults(next_page, link, with_example=example is not None)
        held_back = typed_in(link.settings) if typed_in(work.settings) else {}
        put_pages(work, {key: value for key, value in link.settings.items() if key not in held_back})
    if link.refused:
        names = listing([shorten(name, 30) for name in link.refused], 4)
        _tell(f"Part of this link could not be read, and was left out: {names}. Ask for the link again.")
    if next_page != page:
        st.switch_page(f"pages/{next_page}.py")
    return link


def _is_private_text(setting: Setting[Any]) -> bool:
    return isinstance(setting, Text) and setting.link is Travel.NEVER


def _return_to_defaults(page: str, link: Link, *, with_example: bool) -> None:
    """What a link leaves out was at its default for the sender."""
    work, section = workspace(), Shown(page)
    shown = link.settings.get(section.corpora.key) or work.shown(section)
    slots = {work.slots[name] for name in shown}
    work.forget(superseded(page, work.settings, slots, with_example=with_example, by=link.settings))
    if with_example and declaration_of(section.unit.key) and any(work.about(name, UNIT) for name in shown):
        work.write(section.unit, AUTO, work.subject(shown))  # the visitor's own unit stays on the other pages


def _show_what_differs(query: dict[str, str], link: Link) -> None:
    """For as long as the link is in the address."""
    chain = link.settings.get("perfect.model")  # links of the first release do not say what they need
    needs = (
        "model"
        if chain == "saved"
        else "corpora"
        if chain == "fitted" and "example" not in query
        else query.get("needs")
    )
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
    """The same before and after the page has given a link's settings to its corpus."""
    settings = workspace().settings
    own = {repr((plain_key(key), value)) for key, value in settings.items() if key.startswith(f"{page}.")}
    return repr([sorted(own), settings.get(FOCUS.key)])


def _tell(problem: str) -> None:
    st.toast(for_markdown(problem), icon=":material/link_off:", duration="infinite")
