import streamlit as st

from vlmc_app.cache import cached
from vlmc_app.views.compare_trees import VIEWS, show_trees
from vlmc_app.widgets import kept, pickers
from vlmc_app.widgets.downloads import table
from vlmc_app.widgets.messages import finding, warn
from vlmc_core.corpus.corpus import on_one_alphabet
from vlmc_core.estimators.joint import count_joint, select_joint
from vlmc_core.limits import MAX_JOINT_CORPORA

QUESTION = "Where do these corpora differ, by how much, and is it real?"

pickers.require_corpora(QUESTION, 2)
heading = st.container()
corpora_box, penalty_box, depth_box, view_box, more_box = st.columns([3.2, 3, 1.4, 2, 1.1], vertical_alignment="bottom")
with corpora_box:
    corpora = pickers.pick_corpora("compare", most=MAX_JOINT_CORPORA)
if len(corpora) < 2:
    with heading:
        finding(QUESTION, "Choose at least two corpora.")
    st.stop()
n_symbols = len(cached(on_one_alphabet, corpora)[0].alphabet)
with more_box, st.popover("More", width="stretch"):
    start = pickers.pick_start("compare")
with penalty_box:
    penalty = pickers.pick_penalty("compare", n_symbols)
with depth_box:
    depth = pickers.pick_depth("compare", corpora, start=start)
with view_box:
    view = kept.select("View", "compare.view", VIEWS)

counts = cached(count_joint, corpora, depth, lowest_penalty=pickers.penalty_stops(n_symbols)[0], start=start)
model = cached(select_joint, counts, penalty=penalty)
with heading:
    finding(QUESTION, model.summary())
show_trees(view, corpora, counts, model)
warn(model.warnings)
table("joint-contexts", model.to_frame(), model=model)
