import streamlit as st

from vlmc_app.views.timeline.changes import show_changes
from vlmc_app.views.timeline.choice import QUESTION, pick_corpus, pick_view
from vlmc_app.views.timeline.field import show_trend
from vlmc_app.widgets import pickers

pickers.require_corpora(QUESTION, example="addresses")
heading, controls = st.container(gap="xsmall"), st.container(horizontal=True, vertical_alignment="bottom")
with controls:
    corpus = pick_corpus()
    view = pick_view(corpus)
(show_trend if view == "field" else show_changes)(corpus, heading, controls)
