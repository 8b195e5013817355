import streamlit as st

from vlmc_app.state.settings.timeline import TEXTS
from vlmc_app.views.timeline.changes import show_changes
from vlmc_app.views.timeline.choice import QUESTION, pick_view
from vlmc_app.views.timeline.field import show_trend
from vlmc_app.widgets.texts import control_row, pick_texts, require_corpus

require_corpus(QUESTION, "addresses", "timeline")
heading, row = st.container(gap="xsmall"), control_row()
view = pick_texts(TEXTS, row, heading, QUESTION)
with row:
    across_documents = pick_view(view.corpus) == "field"
if across_documents:
    show_trend(view, heading, row)
else:
    show_changes(view.corpus, heading, row)
