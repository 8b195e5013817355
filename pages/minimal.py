from functools import partial

import streamlit as st

from vlmc_app.state.visitors import workspace
from vlmc_app.views.minimal import example
from vlmc_app.views.minimal.dendrogram import at_cut, dendrogram
from vlmc_app.views.minimal.details import side_panel
from vlmc_app.views.minimal.tabs import open_concordance, show_tabs
from vlmc_app.widgets import kept, pickers
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.messages import aside, finding, warn
from vlmc_core.errors import InputError
from vlmc_core.minimal.fit import fit_minimal
from vlmc_core.minimal.hierarchy import METHODS
from vlmc_core.minimal.model import ORIGINS
from vlmc_core.minimal.paper import source

QUESTION, KEY = "Which pasts are synonyms?", "minimal"
METHOD_HELP = (
    "Greedy merging pools the two nearest laws, and then measures again. The pairwise relation links every two pasts "
    "that are nearer than the cut. Complete linkage joins two classes when all their pasts are that near."
)
ORIGIN_HELP = "The tree's contexts are fewer and better measured, so they usually give the better model."

heading, controls = st.container(), st.container(horizontal=True, vertical_alignment="bottom")
with controls:
    name = pickers.pick_name(KEY, extra=[] if source.NAME in workspace().corpora else [source.NAME])
    is_example = name == source.NAME
    origin_box, method_box, size_box = st.container(), st.container(), st.container(width=260 if is_example else 150)
    more = st.popover("More")
if is_example:
    with more:
        seed = example.pick_seed(KEY)
    with size_box:
        corpus, depth, start = example.pick_sample(KEY, seed), source.ORDER, "drop"
else:
    corpus = workspace().corpora[name]
    with more:
        start = pickers.pick_start(KEY)
    with size_box:
        depth = pickers.pick_depth(KEY, [corpus], start=start)
with more:
    penalty = pickers.pick_penalty(KEY, len(corpus.alphabet))
with origin_box:
    origin_key, usual = (f"{KEY}.example.states.method", "all") if is_example else (f"{KEY}.states.method", "tree")
    origin = kept.select("Start from", origin_key, list(ORIGINS), usual, format_func=ORIGINS.get, help=ORIGIN_HELP)
with method_box:
    method = kept.select("Method", f"{KEY}.method", list(METHODS), format_func=METHODS.get, help=METHOD_HELP)

try:
    fitted = in_background("Merging", fit_minimal, corpus, depth, penalty, method=method, states=origin, start=start)
except InputError:
    with heading:
        finding(QUESTION, "These settings give no model.")
    raise
if fitted is None:
    with heading:
        finding(QUESTION, f"Looking for the synonyms of {corpus.name}…")
    st.stop()
model = at_cut(fitted, KEY)
with heading:
    finding(QUESTION, example.verdict(model) if is_example else model.summary())

picture, panel = st.columns([7, 3])
with picture:
    marks = source.true_label if is_example else None
    dendrogram(model, KEY, marks=marks, on_class=partial(open_concordance, KEY))
with panel:
    side_panel(model, KEY)
if is_example:
    aside(example.ABOUT)
warn(model.warnings)
show_tabs(corpus, model, KEY)
