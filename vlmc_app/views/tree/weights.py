"""The tree of the page's settings, fitted again with a weight for each document."""

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import tree as settings
from vlmc_app.views.shared.shelf import keep_model
from vlmc_app.views.tree.controls import Fit
from vlmc_app.widgets import kept
from vlmc_app.widgets.downloads import table
from vlmc_app.widgets.messages import aside, say, warn
from vlmc_app.widgets.tree_view import tree_view
from vlmc_core.single.case_weights import fit_weighted, numeric_fields
from vlmc_core.trees.model import TreeModel


def show_weights(fit: Fit) -> None:
    aside("In a survey, each sequence stands for more people or fewer. The tree above counts them all alike.")
    if not (fields := cached(numeric_fields, fit.corpus)):
        say("This corpus has no field of numbers. Add the weights on the Corpora page, or as a column of its table.")
        return
    choices = ["", *fields]
    if not (
        field := kept.select("Weigh by", settings.WEIGHT, choices, format_func=lambda f: f or "Nothing", width=240)
    ):
        return
    model = cached(fit_weighted, fit.corpus, field, fit.depth, fit.start, fit.options)
    say(model.summary())
    picture, numbers = st.columns(2, gap="medium")
    with picture:
        tree_view(cached(TreeModel.diagram, model), settings.WEIGHTED_SELECTED, height=360)
    with numbers:
        table("tree-weighted", model.to_frame(), model=model)
        st.button("Use this tree", help="To predict, score, simulate or fill gaps.", on_click=keep_model, args=(model,))
    warn([warning for warning in model.warnings if warning not in fit.model.warnings])
