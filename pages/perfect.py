import streamlit as st

from vlmc_app.views.perfect.choice import QUESTION, pick_run, show_run, stage
from vlmc_app.views.perfect.tabs import show_tabs
from vlmc_app.widgets.messages import finding, reported

heading, answer, run, sample = st.container(), "These settings give no sample.", None, None
controls = st.container(horizontal=True, vertical_alignment="bottom", wrap=False)
with stage(), reported():
    run = pick_run(controls)
    if run is None:
        answer = "Fitting a tree…"
    else:
        answer, sample = show_run(run)
with heading:
    finding(QUESTION, answer)
show_tabs(run, sample)
