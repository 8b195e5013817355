import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.visitors import workspace
from vlmc_app.views.compare.contexts import show_contexts
from vlmc_app.views.compare.corpora import show_corpora
from vlmc_app.views.compare.differences import show_differences
from vlmc_app.views.compare.fits import joint_fit, pick_depth
from vlmc_app.views.compare.halves import show_halves
from vlmc_app.views.compare.path import show_path
from vlmc_app.views.compare.report import show_report
from vlmc_app.views.compare.trees import VIEWS, show_trees
from vlmc_app.views.compare.verdict import QUESTION, pick_test, run_test, show_verdict
from vlmc_app.widgets import kept, pickers
from vlmc_app.widgets.messages import finding, warn
from vlmc_app.widgets.sections import show_open_tab
from vlmc_core.comparison.advice import corpus_warnings
from vlmc_core.comparison.figures.captions import STABILITY
from vlmc_core.comparison.run import Comparison
from vlmc_core.corpus.corpus import on_one_alphabet
from vlmc_core.limits import MAX_JOINT_CORPORA

pickers.require_corpora(QUESTION, 2)
heading = st.container()
boxes = st.columns([3.3, 2.7, 1.4, 2.2, 1.25, 1.05], vertical_alignment="bottom")
corpora_box, penalty_box, depth_box, view_box, stability_box, more_box = boxes
with corpora_box:
    corpora = pickers.pick_corpora("compare", most=MAX_JOINT_CORPORA)
if len(corpora) < 2:
    with heading:
        finding(QUESTION, "Choose at least two corpora.")
    st.stop()
n_symbols = len(cached(on_one_alphabet, corpora)[0].alphabet)
with more_box, st.popover("More", width="stretch"):
    start = pickers.pick_start("compare")
    test = pick_test()
with penalty_box:
    penalty = pickers.pick_penalty("compare", n_symbols)
with depth_box:
    depth = pick_depth(corpora, start)
with view_box:
    view = kept.select("View", "compare.view", VIEWS)
with stability_box:
    with_stability = kept.toggle("Stability", "compare.stability", help=STABILITY)

counts, model = joint_fit(corpora, depth, penalty, start)
with heading:
    headline = st.empty()
    evidence = run_test(corpora, depth, start, test)
slots = tuple(workspace().slots_of(corpora))
comparison = Comparison(
    tuple(corpora), model, evidence, test.seed, test.blocks, cached(corpus_warnings, corpora), slots
)
with headline:
    show_verdict(comparison)
show_trees(view, comparison, counts, with_stability=with_stability)
warn(comparison.warnings)

sections = {
    "Differences": lambda: show_differences(comparison),
    "Distances and map": lambda: show_corpora(comparison),
    "Penalty path": lambda: show_path(counts, penalty),
    "Sanity check": lambda: show_halves(comparison, test),
    "All contexts": lambda: show_contexts(comparison),
    "Report": lambda: show_report(comparison),
}
show_open_tab("compare.tab", sections)
