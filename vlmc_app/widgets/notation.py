"""One setting shows rhythm in stress marks, in place of digits, on every page."""

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.shared import STRESS_MARKS
from vlmc_app.widgets import kept
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.passages.patterns import MARKS_KEY, in_marks, is_rhythm

_RHYTHM = "notation.rhythm"  # the symbols' names in the corpus of rhythm that this tab last showed


def as_shown(corpus: Corpus) -> Corpus:
    """Whatever is fitted to it is written in the visitor's notation. Never put it back in the workspace."""
    if not is_rhythm(corpus):
        return corpus
    st.session_state[_RHYTHM] = dict(corpus.symbol_names)
    return cached(in_marks, corpus) if kept.value(STRESS_MARKS) else corpus


def offer_marks(diagram: TreeDiagram, key: str) -> None:
    """Only under a tree of rhythm. It is a button, as a page can have several."""
    marked = diagram.spelling.in_marks
    if marked or st.session_state.get(_RHYTHM) == dict(diagram.symbol_names):
        label = "Show digits" if marked else "Show stress marks"
        st.button(label, key=f"{key}.marks", help=MARKS_KEY, on_click=_use_marks, args=(not marked,))


def _use_marks(marked: bool) -> None:
    kept.keep(STRESS_MARKS, marked)
    st.rerun()  # the whole page, and not only the button's fragment
