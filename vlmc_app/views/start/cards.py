"""The Start page's questions, with their pages and examples, its links to the teaching pages, and its experiment."""

from pathlib import Path

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring import shared
from vlmc_app.state.examples import EXAMPLES, open_example
from vlmc_app.state.settings import start as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets import kept
from vlmc_app.widgets.messages import aside
from vlmc_app.widgets.notation import as_shown
from vlmc_core.corpus.alphabet import STRESS_MARKS
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document
from vlmc_core.drawing.encoding_preview import preview, preview_html
from vlmc_core.encoding.encode import encode
from vlmc_core.errors import InputError
from vlmc_core.escape import for_html

_FIRST_QUESTION = ("overview", "What matters in my corpus: the author, the genre or the year?")
_MAIN_QUESTION = ("compare", "Where do my texts differ, and is it real?")
_QUESTIONS = (
    ("attribution", "Who wrote this?"),
    ("similarity", "Which texts are alike?"),
    ("timeline", "What changed, and when?"),
    ("tree", "What does a corpus remember?"),
    ("groups", "What patterns do groups share?"),
    ("minimal", "Which pasts predict alike?"),
)
_ACROSS = 3
_WAYS_IN = (
    ("learn", "Learn", "school", "Play against a tree, and learn each method from a small experiment."),
    ("perfect", "Perfect simulation", "all_inclusive", "See how to draw an exact random sample from a tree."),
    ("papers", "Papers", "fact_check", "Repeat the published studies, and check their results."),
)
_FIRST = next(iter(EXAMPLES))


def style() -> None:
    st.html(Path(__file__).with_name("start.css"))


def question_cards() -> None:
    page, question = _FIRST_QUESTION
    with st.container(border=True, horizontal=True, vertical_alignment="center", key=f"start-card-{page}"):
        st.page_link(f"pages/{page}.py", label=f"**{question}**")
        for name in _examples_of(page):
            _example_button(name, page)
    main, others = st.columns([1, 2])
    with main.container(border=True, height="stretch", key="start-card-main", gap="xsmall"):
        _main_card(*_MAIN_QUESTION)
    for start in range(0, len(_QUESTIONS), _ACROSS):
        for column, (page, question) in zip(others.columns(_ACROSS), _QUESTIONS[start:], strict=False):
            with column.container(border=True, height="stretch", key=f"start-card-{page}", gap=None):
                st.page_link(f"pages/{page}.py", label=f"**{question}**")
                for name in _examples_of(page) or [_FIRST]:
                    _example_button(name, page)


def _main_card(page: str, question: str) -> None:
    st.page_link(f"pages/{page}.py", label=f"**{question}**")
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        first = EXAMPLES[_FIRST]
        st.html(f'<p class="vlmc-legend"><b>{for_html(first.title)}</b>, by the rhythm of their speeches</p>')
        if st.button("Start here", key=f"example.{_FIRST}", type="primary"):
            _open(_FIRST, page)
    with st.container(gap=None):
        for name in _examples_of(page)[1:]:
            _example_button(name, page)


def _examples_of(page: str) -> list[str]:
    return [name for name, example in EXAMPLES.items() if example.page == page]


def _example_button(name: str, page: str) -> None:
    example = EXAMPLES[name]
    own = example.page == page
    key = f"example.{name}" if own else f"example.{name}.{page}"
    about = example.about if own else None
    if st.button(example.title, key=key, help=about, type="tertiary", icon=":material/insights:"):
        _open(name, page)


def _open(name: str, page: str) -> None:
    with st.spinner("Preparing…"):
        open_example(workspace(), name, page)
    st.switch_page(f"pages/{page}.py")


def ways_in() -> None:
    for column, (page, title, icon, about) in zip(st.columns(len(_WAYS_IN)), _WAYS_IN, strict=True):
        with column.container(key=f"start-way-{page}", gap=None):
            st.page_link(f"pages/{page}.py", label=f"**{title}**", icon=f":material/{icon}:")
            st.html(f'<p class="vlmc-legend">{about}</p>')


# The experiment: a sentence, and its rhythm as symbols.

_SENTENCES = {
    "en": "Good writers listen to the music of words.",
    "pt": "O menino já comeu o doce.",
    "es": "Cada lengua tiene su propio ritmo.",
}
_LEGEND = (
    "{1} is a stressed syllable, and {0} an unstressed one. {3} and {2} also open a prosodic word: a stressed word "
    "with the small words before it. {4} ends the sentence."
)


@st.fragment
def try_a_sentence() -> None:
    with st.container(key="start-sentence"):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            box = st.container()
            language = kept.segments("Language", settings.LANGUAGE, label_visibility="collapsed")
        with box:
            text = kept.text(
                "Text becomes symbols. Try a sentence:", settings.SENTENCE.of(language), _SENTENCES[language]
            )
        try:
            st.html(preview_html(preview(as_shown(cached(_rhythm, text[: settings.SENTENCE.longest], language)))))
        except InputError:
            aside("Type a few words, and press Enter.")
        signs = STRESS_MARKS.values() if kept.value(shared.STRESS_MARKS) else STRESS_MARKS.keys()
        st.html(f'<p class="vlmc-legend">{_LEGEND.format(*(f"<b>{sign}</b>" for sign in signs))}</p>')


def _rhythm(text: str, language: str) -> Corpus:
    return encode([Document("sentence", text=text)], {"as": "rhythm", "language": language}, name="sentence")
