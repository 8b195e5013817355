from pathlib import Path

import streamlit as st

from vlmc_app.state.settings import corpora as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.views.corpora import documents, loading, preview, splitting, symbols
from vlmc_app.views.corpora.changes import carry_out
from vlmc_app.views.corpora.encoder import draft_of, encoder_controls
from vlmc_app.views.corpora.reading import show_reading
from vlmc_app.views.shared.project import open_project_button, project_menu
from vlmc_app.widgets.messages import finding
from vlmc_app.widgets.page_part import show_open_tab
from vlmc_core.encoding.options import encoder_of
from vlmc_core.reading.describing import corpus_summary

QUESTION = "What did I load, and how was it encoded?"

st.html(Path(loading.__file__).with_name("corpora.css"))
heading = st.container()
side, main = st.columns([1, 3.3], gap="medium")
with side:
    loading.bring_in()
with main, st.container(key="corpora-messages"):
    settled = carry_out()
    loading.show_failures()
    loading.show_told()

if not workspace().corpora:
    with heading:
        finding(QUESTION, "Drop your files here, or paste a text.")
    with side:
        open_project_button()
    with main:
        loading.welcome()
    st.stop()

with side:
    corpus = loading.corpus_list()
    if settled:
        loading.next_steps(corpus)
    project_menu()
with heading:
    finding(QUESTION, f"{corpus_summary(corpus)} {preview.guessed_share(corpus)}".strip())

draft = draft_of(corpus)
tabs = {
    "symbols": lambda: symbols.symbols_tab(draft),
    "documents": lambda: documents.documents_tab(corpus),
    "stress": lambda: preview.stress_tab(draft),
    "classes": lambda: symbols.classes_tab(draft),
    "split": lambda: splitting.split_tab(corpus),
    "manage": lambda: splitting.manage_tab(corpus),
}
if not (encoder_of(draft.settings).stress and encoder_of(corpus.encoder).stress):
    del tabs["stress"]
with main, st.container(gap="xsmall"):
    encoder_controls(draft)
    show_reading(corpus)
    preview.show_preview(corpus)
    show_open_tab(settings.TAB, tabs)
