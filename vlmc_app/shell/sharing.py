"""Tells a visitor what a link to the page carries."""

import re
from urllib.parse import urlencode, urlsplit

import streamlit as st

from vlmc_app.state import examples
from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.kinds import Selection, Text, Travel
from vlmc_app.state.declaring.registry import declaration_of, declared
from vlmc_app.state.declaring.shared import UNIT, Shown
from vlmc_app.state.link_codec import link_query, texts_in
from vlmc_app.state.scopes import NOTHING, Subject, as_seen
from vlmc_app.state.settings import compare, papers
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets import kept
from vlmc_app.widgets.messages import say
from vlmc_app.widgets.widget_keys import is_on_screen
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.design import AUTO, DOCUMENT, NAME_START

_THIS_COMPUTER = ("127.0.0.1", "localhost", "::1")
_WORD = re.compile(r"[^\W\d]+")
_APP_WORDS = f"field group corpus halves first second half no to {DOCUMENT} {NAME_START} {AUTO}"
"""Those that the app adds to a field or a value, in a stored choice."""
_PASTED = 100_000  # characters that a box must allow, to be one for pasted text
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
            st.caption(
                "This address works only on this computer. To serve a class, start the app with "
                "`vlmc open --host 0.0.0.0 --ask-passcode`."
            )


def link_to(page: str) -> tuple[dict[str, str], str]:
    """The query, and a sentence on what it opens."""
    work, (shown_on, subject) = workspace(), kept.subject()
    subject = subject if shown_on == page and _shows_texts(page) else NOTHING
    names = [name for name, slot in work.slots.items() if str(slot) in subject.corpus.split("+")]
    example = examples.example_of(work, names, page)
    settings = _as_shown(page, subject, names)
    if page == "minimal" and subject.corpus and not names:  # it shows its example without loading it
        example = "minimal-example-3-1"
    elif example is not None:
        settings = _without_earlier_names(settings, work.corpora[names[0]])
    query = link_query(page, settings, example)
    if needs := _left_behind(page, bool(subject.corpus and not names)):
        lacking = f"This link carries this page's settings, but not your {needs}. Send its file along with the link."
        return query | {"needs": needs}, lacking
    if example and _has_pasted_text(page, example):
        lacking = "This link opens this example with your settings, but without the text that you pasted."
        return query | {"needs": "text"}, f"{lacking} Send that along with the link."
    if example:
        return query, "This link opens this example on this page, with your settings."
    if names or (page == "papers" and work.corpora and is_on_screen(papers.CORPUS.of(1).key)):
        lacking = (
            "This link carries this page's settings, but none of your texts. Whoever opens it must load their own."
        )
        return query | {"needs": "corpora"}, lacking
    return query, "This link opens this page with your settings and seed."


def _has_pasted_text(page: str, example: str) -> bool:
    """On the screen, and other than what the example itself brings."""
    brought = examples.EXAMPLES[example].more_settings(examples.corpus_of(example))
    boxes = (each for each in declared(page) if isinstance(each, Text) and each.link is Travel.NEVER)
    long_boxes = (each for each in boxes if (each.longest or 0) >= _PASTED and is_on_screen(each.key))
    return any((kept.value(each) or "").strip() != brought.get(each.key, "").strip() for each in long_boxes)


def _shows_texts(page: str) -> bool:
    return page == "corpora" or is_on_screen("live-Corpus")


def _as_shown(page: str, subject: Subject, names: list[str]) -> dict[str, object]:
    """With what the page takes from the corpus, which may be otherwise for whoever opens the link."""
    work, settings = workspace(), as_seen(workspace().settings, subject)
    section = Shown("groups.pair" if settings.get("groups.view") == "pair" and page == "groups" else page)
    if names and subject.level:
        settings[section.level.key] = subject.level
    if names and (unit := work.about(names[0], UNIT)):
        settings.setdefault(section.unit.key, unit)
    return settings


def _without_earlier_names(settings: dict[str, object], example: Corpus) -> dict[str, object]:
    """A setting may still name a field or a value that the visitor added to an example, and then took away."""
    known = cached(_words_about, example)

    def is_public(key: str, value: object) -> bool:
        setting = declaration_of(key)
        if setting is None or setting.link is not Travel.WITH_EXAMPLE or isinstance(setting, Selection):
            return True
        if key == compare.SELECTION.key:
            return settings.get(compare.TEXTS.field.key) == compare.SELECTED
        is_shown = is_on_screen(key) and kept.shown(setting.named(key)) == value
        return is_shown or known.issuperset(_WORD.findall(" ".join(texts_in(value))))

    return {key: value for key, value in settings.items() if is_public(key, value)}


def _words_about(example: Corpus) -> frozenset[str]:
    about = [part for each in example.documents for part in (each.name, *each.metadata, *each.metadata.values())]
    return frozenset(_WORD.findall(" ".join([_APP_WORDS, example.name, *example.alphabet, *about])))


def _left_behind(page: str, shows_other: bool) -> str:
    """What is on screen, beside corpora, that no link holds."""
    if page == "tree" and shows_other:
        return "model"
    own = (key for key in _OWN if key.startswith(f"{page}.") and is_on_screen(key))
    return next((_OWN[key][1] for key in own if workspace().settings.get(key) == _OWN[key][0]), "")
