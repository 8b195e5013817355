"""One setting shows rhythm in stress marks, in place of digits, on every page."""

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.shared import STRESS_MARKS
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets import kept
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.passages.patterns import MARKS_KEY, in_marks, is_rhythm


def as_shown(corpus: Corpus) -> Corpus:
    """Whatever is fitted to it is written in the visitor's notation. Never put it back in the workspace."""
    return cached(in_marks, corpus) if is_rhythm(corpus) and kept.value(STRESS_MARKS) else corpus


def offer_marks(diagram: TreeDiagram, key: str) -> None:
    """Only under a tree of rhythm. It is a button, as a page can have several."""
    marked, names = diagram.spelling.in_marks, diagram.symbol_names
    rhythms = filter(is_rhythm, workspace().corpora.values())
    if marked or any(corpus.alphabet == diagram.alphabet and corpus.symbol_names == names for corpus in rhythms):
        label = "Show digits" if marked else "Show stress marks"
        st.button(label, key=f"{key}.marks", help=MARKS_KEY, on_click=_use_marks, args=(not marked,))


def _use_marks(marked: bool) -> None:
    kept.keep(STRESS_MARKS, marked)
    st.rerun()  # the whole page, and not only the button's fragment
