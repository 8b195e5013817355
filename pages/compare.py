from dataclasses import replace

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import compare as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.views.compare.tabs import show_tabs, tab_shows_the_tree
from vlmc_app.views.compare.trees import joint_counts, pick_depth, pick_method, pick_penalty, show_trees
from vlmc_app.views.compare.verdict import (
    QUESTION,
    grave_notices,
    measure_order,
    offer_design,
    pick_design,
    pick_test,
    run_test,
    show_found,
    show_notes,
    show_verdict,
)
from vlmc_app.widgets import kept, pickers
from vlmc_app.widgets.messages import aside, finding, warn
from vlmc_app.widgets.page_part import page_part
from vlmc_core.comparison.figures import STABILITY
from vlmc_core.comparison.run import Comparison, at_penalty, comparison_depth
from vlmc_core.corpus.corpus import on_one_alphabet
from vlmc_core.counting.tree import CountTree
from vlmc_core.limits import MAX_JOINT_CORPORA
from vlmc_core.single.steps import suited_method

pickers.require_corpora(QUESTION, 2)
heading = st.container(gap="xsmall")
boxes = st.columns([3.1, 2.2, 1.4, 2.2, 1.25, 1.2, 1.05], vertical_alignment="bottom")
corpora_box, penalty_box, depth_box, view_box, stability_box, design_box, more_box = boxes
with corpora_box:
    corpora = pickers.pick_corpora(settings.CORPORA, limit=MAX_JOINT_CORPORA)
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
    start = pickers.pick_start(settings.PAD, corpora, comparison_depth(corpora, start="pad"))
    test = pick_test()
with depth_box:
    depth = pick_depth(corpora, start)
with more:
    method = pick_method(corpora, n_symbols, depth)
if method != "bic":
    with penalty_box:
        why = "suits" if suited_method(n_symbols) == method else "is on, with"
        aside(f"The sparse method {why} {n_symbols:,} symbols. BIC is under More.")
with view_box:
    view = kept.select("View", settings.VIEW)
with stability_box:
    with_stability = (
        kept.toggle("Stability", settings.STABILITY, help=STABILITY, disabled=method != "bic") and method == "bic"
    )

with heading:
    headline = st.empty()
    compared = run_test(corpora, depth, start, test, design)
tested = replace(compared, color_indices=tuple(workspace().color_indices_of(corpora)))
with headline:
    show_verdict(tested)
with heading:
    warn(grave_notices(tested))
    offer_design(tested)
    show_found(tested)


def show_joint_tree() -> tuple[Comparison, CountTree]:
    with penalty_box:
        penalty = pick_penalty(n_symbols) if method == "bic" else 0.0
    counts = joint_counts(compared.corpora, depth, penalty, start)
    comparison = cached(at_penalty, compared, counts, penalty, tested.color_indices, method)
    show_trees(view, comparison, counts, with_stability=with_stability)
    show_notes(comparison)
    return comparison, counts


comparison, counts = page_part(show_joint_tree, [] if tab_shows_the_tree() else [settings.PENALTY.of(n_symbols)])

show_tabs(comparison, counts, test)
if measure_order(comparison):
    with headline:
        show_verdict(tested)
