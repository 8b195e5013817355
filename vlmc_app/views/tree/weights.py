"""The tree of the page's settings, fitted again with a weight for each document."""

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import tree as settings
from vlmc_app.views.shared.shelf import keep_model
from vlmc_app.views.tree.controls import Fit
from vlmc_app.widgets import kept
from vlmc_app.widgets.details import node_details
from vlmc_app.widgets.downloads import table
from vlmc_app.widgets.messages import aside, say, warn
from vlmc_app.widgets.tree_view import tree_view
from vlmc_core.single.fit import fit_weighted, weight_fields
from vlmc_core.trees.diagram import node_laws
from vlmc_core.trees.findings import tree_changes, weighting_effect, weighting_example
from vlmc_core.trees.model import TreeModel

_WHY = "In a survey, some sequences stand for more people than others. The tree above gives all the same weight."


def show_weights(fit: Fit) -> None:
    if not (fields := cached(weight_fields, fit.corpus)):
        aside(_WHY)
        say("This corpus has no field that could be a weight. Add one on the Corpora page, or to its table.")
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        field = kept.select("Weigh by", settings.WEIGHT, ["", *fields], format_func=lambda f: f or "Nothing", width=240)
        aside(_WHY)
    if not field:
        return
    model = cached(fit_weighted, fit.corpus, field, fit.depth, fit.start, fit.options)
    say(f"{model.outline()} {tree_changes(model, fit.model, 'the tree above')} {weighting_effect(model)}")
    warn([notice for notice in model.notices if notice not in fit.model.notices])
    picture, panel = st.columns([6, 4], gap="medium")
    diagram = cached(TreeModel.diagram, model)
    with picture:
        clicked = tree_view(diagram, settings.WEIGHTED_SELECTED, height=340)
    with panel:
        context = clicked if clicked is not None and clicked in model.nodes.index else weighting_example(model)[0]
        about = "In a weighted count, each occurrence counts as much as its document’s weight."
        node_details(diagram, context, about, node_laws(model, context, "", whole=True))
        st.button("Use this tree", help="To predict, score, simulate or fill gaps.", on_click=keep_model, args=(model,))
    table("tree-weighted", model.to_frame(), model=model)
