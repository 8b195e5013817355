from dataclasses import replace

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import compare as settings
from vlmc_app.views.compare.choice import pick_compared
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
from vlmc_app.widgets.groups import colours_of, explain_no_groups
from vlmc_app.widgets.messages import aside, finding, warn
from vlmc_app.widgets.page_part import page_part
from vlmc_app.widgets.texts import control_row, pick_unit, require_corpus, study_of_groups
from vlmc_core.comparison.figures import STABILITY
from vlmc_core.comparison.run import Comparison, at_penalty, comparison_depth
from vlmc_core.corpus.corpus import on_one_alphabet
from vlmc_core.counting.tree import CountTree
from vlmc_core.single.steps import suited_method

require_corpus(QUESTION, "reagan-obama", "compare")
heading, row = st.container(gap="xsmall"), control_row()
texts, corpora = pick_compared(row, heading, QUESTION)
if len(corpora) < 2:
    with heading:
        finding(QUESTION, "Choose at least two groups.")
    explain_no_groups(texts)
    st.stop()
n_symbols = len(cached(on_one_alphabet, corpora)[0].alphabet)
with row:
    unit = pick_unit(texts, study_of_groups, corpora)
    options = st.popover("Options").container(width=340)
with options:
    depth_box, design = st.container(), pick_design(corpora, unit)
    start = pickers.pick_start(settings.PAD, corpora, cached(comparison_depth, corpora, start="pad"))
    with depth_box:
        depth = pick_depth(corpora, start)
    method = pick_method(corpora, n_symbols, depth)
    test = pick_test()
tree_box = st.container()
penalty_box, view_box, stability_box, _ = st.columns([4, 2.4, 1.6, 3], vertical_alignment="bottom", gap="medium")
notes_box = st.container()
if method != "bic":
    with penalty_box:
        why = "suits" if suited_method(n_symbols) == method else "is on, with"
        aside(f"The sparse method {why} {n_symbols:,} symbols. BIC is under Options.")
with view_box:
    view = kept.select("View", settings.VIEW)
with stability_box:
    with_stability = (
        kept.toggle("Stability", settings.STABILITY, help=STABILITY, disabled=method != "bic") and method == "bic"
    )

with heading:
    headline = st.empty()
    compared = run_test(corpora, depth, start, test, design)
tested = replace(compared, color_indices=tuple(colours_of(corpora)))
with headline:
    show_verdict(tested)
with heading:
    warn(grave_notices(tested))
    offer_design(tested, texts)
    show_found(tested)


def show_joint_tree() -> tuple[Comparison, CountTree]:
    with penalty_box:
        penalty = pick_penalty(n_symbols) if method == "bic" else 0.0
    counts = joint_counts(compared.corpora, depth, penalty, start)
    comparison = cached(at_penalty, compared, counts, penalty, tested.color_indices, method)
    show_trees(view, comparison, counts, with_stability=with_stability)
    with notes_box:
        show_notes(comparison)
    return comparison, counts


with tree_box:
    comparison, counts = page_part(show_joint_tree, [] if tab_shows_the_tree() else [settings.PENALTY.of(n_symbols)])

show_tabs(comparison, counts, test)
if measure_order(comparison):
    with headline:
        show_verdict(tested)
