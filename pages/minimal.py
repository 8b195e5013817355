import streamlit as st

from vlmc_app.state.scopes import other_subject
from vlmc_app.state.settings import minimal as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.views.minimal import tabs
from vlmc_app.views.minimal.dendrogram import at_cut, dendrogram, side_panel
from vlmc_app.views.minimal.tabs import open_concordance, pick_choices, show_tabs
from vlmc_app.widgets import kept, pickers
from vlmc_app.widgets.details import describer_of
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.messages import aside, finding, warn
from vlmc_app.widgets.texts import control_row, in_units, pick_corpus, pick_filter, pick_level
from vlmc_core.errors import InputError
from vlmc_core.minimal import paper
from vlmc_core.minimal.fit import fit_minimal

QUESTION = "Which pasts are synonyms?"
METHOD_HELP = (
    "Greedy merging pools the two nearest laws, and then measures again. The pairwise relation links every two pasts "
    "that are nearer than the cut. Complete linkage joins two classes when all their pasts are that near."
)
ORIGIN_HELP = "The tree's contexts are fewer and better measured, so they usually give the better model."

heading, row = st.container(), control_row()
other = pick_corpus(settings.TEXTS, row, settings.OTHER, [paper.NAME] * (paper.NAME not in workspace().corpora))
if is_example := other is not None or workspace().shown(settings.TEXTS) == [paper.NAME]:
    kept.enter(settings.TEXTS, other_subject(paper.NAME))
texts = None if is_example else pick_filter(pick_level(settings.TEXTS, row, heading, QUESTION), row)
with row:
    origin_box, method_box, size_box = st.container(), st.container(), st.container(width=260 if is_example else 130)
    more = st.popover("Options").container(width=340)
if texts is None:
    with more:
        seed = tabs.pick_seed()
    with size_box:
        corpus, depth, start = tabs.pick_sample(seed), paper.ORDER, "drop"
else:
    with more:
        corpus = in_units(texts)
        start = pickers.pick_start(settings.PAD)
    with size_box:
        depth = pickers.pick_depth(settings.DEPTH, [corpus], start=start)
with more:
    penalty = pickers.pick_penalty(settings.PENALTY, len(corpus.alphabet))
    together, apart = pick_choices(corpus)
with origin_box:
    origin = kept.select("Start from", settings.EXAMPLE_ORIGIN if is_example else settings.ORIGIN, help=ORIGIN_HELP)
with method_box:
    method = kept.select("Method", settings.METHOD, help=METHOD_HELP)

try:
    fitted = in_background(
        "Merging",
        fit_minimal,
        corpus,
        depth,
        penalty,
        method=method,
        states=origin,
        start=start,
        together=together,
        apart=apart,
    )
except InputError:
    with heading:
        finding(QUESTION, "These settings give no model.")
    raise
if fitted is None:
    with heading:
        finding(QUESTION, f"Looking for the synonyms of {corpus.name}…")
    st.stop()
model = at_cut(fitted)
with heading:
    finding(QUESTION, tabs.verdict(model) if is_example else model.summary())
    warn(corpus.notices)

picture, panel = st.columns([7, 3])
with picture:
    marks = paper.true_label if is_example else None
    dendrogram(model, marks=marks, on_class=open_concordance)
with panel:
    side_panel(model, describer_of([corpus], model.depth, model.start))
if is_example:
    aside(tabs.ABOUT)
warn(notice for notice in model.notices if notice not in corpus.notices)
show_tabs(corpus, model)
