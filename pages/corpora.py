from pathlib import Path

import streamlit as st

from vlmc_app import views
from vlmc_app.views import corpora_loading, corpora_preview, corpora_splitting, corpora_symbols
from vlmc_app.views.corpora_changes import carry_out
from vlmc_app.views.corpora_encoder import draft_of, encoder_controls
from vlmc_app.views.corpora_reading import show_reading
from vlmc_app.views.project import open_project_button, project_menu
from vlmc_app.visitors import workspace
from vlmc_app.widgets.messages import finding
from vlmc_app.widgets.sections import show_open_tab
from vlmc_core.corpus.describing import corpus_summary

QUESTION = "What did I load, and how was it encoded?"

st.html(Path(views.__file__).with_name("corpora.css"))
heading = st.container()
side, main = st.columns([1, 3.3], gap="medium")
with side:
    corpora_loading.bring_in()
with main, st.container(key="corpora-messages"):
    settled = carry_out()
    corpora_loading.show_failures()

if not workspace().corpora:
    with heading:
        finding(QUESTION, "Drop your files here, or paste a text.")
    with side:
        open_project_button()
    with main:
        corpora_loading.welcome()
    st.stop()

with side:
    corpus = corpora_loading.corpus_list()
    if settled:
        corpora_loading.next_steps(corpus)
    project_menu()
with heading:
    finding(QUESTION, f"{corpus_summary(corpus)} {corpora_preview.guessed_share(corpus)}".strip())

draft = draft_of(corpus)
tabs = {
    "Symbols": lambda: corpora_symbols.symbols_tab(draft),
    "Documents": lambda: corpora_symbols.documents_tab(corpus),
    "Correct the stress": lambda: corpora_preview.stress_tab(draft),
    "Classes and pooling": lambda: corpora_symbols.classes_tab(draft),
    corpora_loading.SPLIT_TAB: lambda: corpora_splitting.split_tab(corpus),
    "Rename, merge, remove": lambda: corpora_splitting.manage_tab(corpus),
}
if not draft.settings["as"] == corpus.encoder.get("as") == "rhythm":
    del tabs["Correct the stress"]
with main, st.container(gap="xsmall"):
    encoder_controls(draft)
    show_reading(corpus)
    corpora_preview.show_preview(corpus)
    show_open_tab("corpora.tab", tabs)
