"""Opening a link, and offering one, on every page."""

from urllib.parse import urlencode, urlsplit

import streamlit as st

from vlmc_app.state import examples
from vlmc_app.state.declaring.registry import declared
from vlmc_app.state.link_codec import VERSION, link_query, read_query, superseded
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets import kept
from vlmc_app.widgets.messages import aside, say
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.escape import for_markdown
from vlmc_core.wording import listing, shorten

_WITHOUT_CORPORA = ("start", "learn", "papers")
_THIS_COMPUTER = ("127.0.0.1", "localhost", "::1")


def follow_link(page: str) -> None:
    """Take the address's settings into the workspace, once. They leave the address when the visitor changes one.

    So a reload undoes nothing, and the address is never a stale link. Clearing it at once would break the Back button.
    """
    query, followed = st.query_params.to_dict(), st.session_state.pop("link.followed", None)
    if "v" not in query and "example" not in query:
        return
    if followed is None or followed[:2] != (page, query):
        _apply(page, query)
    elif followed[2] != _settings_of(page):
        return st.query_params.clear()
    st.session_state["link.followed"] = (page, query, _settings_of(page))


def _apply(page: str, query: dict[str, str]) -> None:
    link, settings = read_query(page, query), workspace().settings
    if query.get("v", VERSION) != VERSION:
        return _tell("This link comes from another version of the app, so its settings were not used.")
    if link.example is not None:
        if link.example not in examples.EXAMPLES:
            return _tell(f"There is no example called {shorten(link.example, 40)!r}. Choose one on the Start page.")
        with st.spinner("Preparing the example…"):
            examples.open_example(workspace(), link.example)
    if "v" in query:  # what the link leaves out is at its default for the sender
        workspace().forget(superseded(page, settings, with_example=link.example is not None))
    settings.update(link.settings)
    if link.refused:
        names = listing([shorten(name, 30) for name in link.refused], 4)
        _tell(f"Part of this link could not be read, and was left out: {names}. Ask for the link again.")


def _settings_of(page: str) -> str:
    return repr({key: value for key, value in workspace().settings.items() if key.startswith(f"{page}.")})


def _tell(problem: str) -> None:
    st.toast(for_markdown(problem), icon=":material/link_off:", duration="infinite")


@st.fragment
def offer_link(page: str) -> None:
    """The link is made when its menu opens, as a fragment may have changed a setting since the page last ran."""
    menu = st.popover("Link", icon=":material/link:", type="tertiary", key="vlmc-link", on_change="rerun")
    if not menu.open:
        return
    corpora = [] if page in _WITHOUT_CORPORA else _corpora_on(page)
    example = examples.example_of(corpora) if corpora else _unloaded_example(page)
    address = urlsplit(st.context.url or "")
    query = urlencode(link_query(page, workspace().settings, example, _words_of(corpora) if example else ()))
    with menu:
        if example:
            say(f"This link opens “{examples.EXAMPLES[example].title}” on this page, with your settings.")
        elif corpora:
            say("This link carries this page's settings, but not your corpora: whoever opens it must load their own.")
        else:
            say("This link opens this page with your settings and seed.")
        st.code(address._replace(query=query, fragment="").geturl(), language=None, wrap_lines=True)
        if address.hostname in _THIS_COMPUTER:
            aside(
                "This address means the reader's own computer. To serve a class, start the app with vlmc open --host."
            )


def _corpora_on(page: str) -> list[Corpus]:
    """Those that the page's picker shows."""
    loaded = workspace().corpora
    chosen = [kept.shown(setting) for setting in declared(page) if setting.picker]
    names = next((choice if isinstance(choice, list) else [choice] for choice in chosen if choice), [])
    return [loaded[name] for name in names if name in loaded]


def _words_of(corpora: list[Corpus]) -> set[str]:
    fields = {f"field:{field}" for corpus in corpora for document in corpus.documents for field in document.metadata}
    return fields.union(*({corpus.name, *corpus.alphabet} for corpus in corpora))


def _unloaded_example(page: str) -> str | None:
    """The Minimal model page offers its example without putting it in the workspace."""
    picked = any(kept.shown(setting) for setting in declared(page) if setting.picker)
    return "minimal-example-3-1" if page == "minimal" and picked else None
