"""The Groups page's first view: the tree that all the groups share."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import groups as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.views.groups import controls
from vlmc_app.views.groups.node import node_panel
from vlmc_app.views.groups.tabs import show_tabs
from vlmc_app.widgets import kept, pickers
from vlmc_app.widgets.details import gloss_of
from vlmc_app.widgets.messages import aside, finding
from vlmc_app.widgets.tree_frames import Frames
from vlmc_app.widgets.tree_view import selection, tree_view
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.group.model import GroupModel
from vlmc_core.group.path import GroupPath

QUESTION = "Which memory do all these groups share?"


def show_shared_tree(heading: DeltaGenerator) -> None:
    if not workspace().corpora:
        _offer_examples(heading)
    headline = heading.empty()
    corpora_box, by_box, scale_box, depth_box, more_box = st.columns(controls.WIDTHS, vertical_alignment="bottom")
    with corpora_box:
        corpora = pickers.pick_corpora(settings.CORPORA)
    with headline:
        finding(QUESTION, "Looking for the shared tree…" if corpora else "Choose at least one corpus.")
    if not corpora:
        return
    with by_box:
        grouping = controls.pick_grouping(settings.BY, corpora)
    with more_box, st.popover("More", width="stretch"):
        presets = st.container()
        least, rule = controls.pick_least_length(), controls.pick_rule(settings.RULE)
    with controls.failing(headline, QUESTION):
        groups = controls.pick_groups(corpora, grouping, least)
        with depth_box:
            sample = controls.pick_sample(settings.SHARED, groups)
        fit = controls.fit_with_scale(settings.SHARED, sample, rule, scale_box, presets)
    if fit is None:
        return
    model = fit.model
    controls.show_finding(headline, QUESTION, model.summary(), corpora)

    diagram = cached(GroupModel.diagram, model)
    picture, panel = st.columns([6.6, 3.4])
    with picture:
        frames = Frames(settings.SHARED.scale, fit.stops, partial(_diagram_at, fit.path))
        tree_view(diagram, settings.SELECTED, height=375, frames=frames)
    clicked = selection(settings.SELECTED)
    context = clicked if clicked in model.index else model.most_disputed or ()
    with panel:
        gloss = gloss_of(sample.groups, sample.depth, "ragged")
        hint = "" if clicked in model.index else " Click another node to see its laws."
        node_panel(model, diagram, context, model.describe(context) + hint, gloss=gloss)
    aside(controls.scale_note(model))
    controls.warn_of_fit(model.warnings)
    show_tabs(sample, fit, context)


def _diagram_at(path: GroupPath, scale: float) -> TreeDiagram:
    return path.model(scale).diagram()


def _offer_examples(heading: DeltaGenerator) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Or see an application, on simulated data:", width="content")
        for view in ("choice", "policy"):
            st.button(settings.VIEW.labels[view], on_click=kept.keep, args=(settings.VIEW, view))
    with heading:
        pickers.require_corpora(QUESTION, 1, "eras")
