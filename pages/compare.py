import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import compare as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.views.compare.design import offer_design, pick_design
from vlmc_app.views.compare.fits import joint_counts, pick_depth, pick_method
from vlmc_app.views.compare.tabs import show_tabs
from vlmc_app.views.compare.trees import show_trees
from vlmc_app.views.compare.verdict import (
    QUESTION,
    grave_warnings,
    measure_order,
    pick_test,
    run_test,
    show_found,
    show_verdict,
    warnings_of,
)
from vlmc_app.widgets import kept, pickers
from vlmc_app.widgets.frame_slider import followed
from vlmc_app.widgets.messages import aside, finding, warn
from vlmc_core.comparison.figures.captions import STABILITY
from vlmc_core.comparison.run import at_penalty
from vlmc_core.corpus.corpus import on_one_alphabet
from vlmc_core.limits import MAX_JOINT_CORPORA
from vlmc_core.single.advice import suited_method

pickers.require_corpora(QUESTION, 2)
heading = st.container()
boxes = st.columns([3.1, 2.2, 1.4, 2.2, 1.25, 1.2, 1.05], vertical_alignment="bottom")
corpora_box, penalty_box, depth_box, view_box, stability_box, design_box, more_box = boxes
with corpora_box:
    corpora = pickers.pick_corpora(settings.CORPORA, most=MAX_JOINT_CORPORA)
if len(workspace().corpora) > MAX_JOINT_CORPORA:
    label = f"A comparison takes {MAX_JOINT_CORPORA} corpora. Similarity shows which of any number are alike."
    st.page_link("pages/similarity.py", label=label, icon=":material/account_tree:")
if len(corpora) < 2:
    with heading:
        finding(QUESTION, "Choose at least two corpora.")
    st.stop()
n_symbols = len(cached(on_one_alphabet, corpora)[0].alphabet)
with design_box, st.popover("Design", width="stretch"):
    design = pick_design(corpora)
with more_box, (more := st.popover("More", width="stretch")):
    start = pickers.pick_start(settings.PAD)
    test = pick_test()
with depth_box:
    depth = pick_depth(corpora, start)
with more:
    method, penalty = pick_method(corpora, n_symbols, depth), 0.0
with penalty_box:
    if method == "bic":
        with followed(settings.PENALTY.of(n_symbols), pickers.penalty_stops(n_symbols)):
            penalty = pickers.pick_penalty(settings.PENALTY, n_symbols)
    else:
        why = "suits" if suited_method(n_symbols) == method else "is on, with"
        aside(f"The sparse method {why} {n_symbols:,} symbols. BIC is under More.")
with view_box:
    view = kept.select("View", settings.VIEW)
with stability_box:
    with_stability = (
        kept.toggle("Stability", settings.STABILITY, help=STABILITY, disabled=method != "bic") and method == "bic"
    )

counts = joint_counts(corpora, depth, penalty, start)
with heading:
    headline = st.empty()
    compared = run_test(corpora, depth, start, test, design)
comparison = cached(at_penalty, compared, counts, penalty, workspace().slots_of(corpora), method)
with headline:
    show_verdict(comparison)
with heading:
    warn(grave_warnings(comparison))
    offer_design(comparison)
    show_found(comparison)
show_trees(view, comparison, counts, with_stability=with_stability)
warn(warnings_of(comparison))

show_tabs(comparison, counts, test)
if measure_order(comparison):
    with headline:
        show_verdict(comparison)
