from pathlib import Path

import streamlit as st

from vlmc_app.state import levels
from vlmc_app.state.settings import corpora as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.views.corpora import documents, loading, managing, preview, symbols
from vlmc_app.views.corpora.changes import carry_out
from vlmc_app.views.corpora.encoder import pick_usual_level
from vlmc_app.views.corpora.reading import pick_play_split, show_reading
from vlmc_app.widgets import kept
from vlmc_app.widgets.messages import finding, reported
from vlmc_app.widgets.notation import as_shown
from vlmc_app.widgets.page_part import show_open_tab
from vlmc_app.widgets.texts import encoded, pick_author_field
from vlmc_core.encoding.options import encoder_of
from vlmc_core.reading.describing import corpus_summary

QUESTION = "What did I load, and how was it read?"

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
    with main:
        loading.welcome()
    st.stop()

with side:
    stored = loading.corpus_list()
    kept.enter(settings.TEXTS, workspace().subject([stored.name]))
    loading.add_more(stored)
    if settled:
        loading.next_steps(stored)

body, tabs = main.container(gap="xsmall"), {}
with body:
    with (controls := st.container(horizontal=True, vertical_alignment="bottom", key="corpora-controls")):
        draft = pick_usual_level(stored)
    with reported():  # the tabs that mend a level must stay in reach
        [recipe] = levels.recipes(workspace(), [stored.name], draft.settings["as"])
        corpus = as_shown(encoded([recipe], heading, QUESTION).whole)
        with heading:
            finding(QUESTION, f"{corpus_summary(corpus)} {preview.guessed_share(corpus)}".strip())
        with controls:
            pick_play_split(stored)
            pick_author_field(corpus)
        show_reading(stored, corpus)
        preview.show_preview(corpus)
        tabs = {
            "symbols": lambda: symbols.symbols_tab(corpus),
            "stress": lambda: preview.stress_tab(draft, corpus),
        }
        if not encoder_of(corpus.encoder).stress:
            del tabs["stress"]
    tabs |= {
        "documents": lambda: documents.documents_tab(stored, recipe),
        "classes": lambda: symbols.classes_tab(draft, recipe),
        "manage": lambda: managing.manage_tab(stored),
    }
    show_open_tab(settings.TAB, {name: tabs[name] for name in settings.TAB.labels if name in tabs})
