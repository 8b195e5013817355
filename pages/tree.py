import streamlit as st

from vlmc_app.state.settings import tree as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.views.shared.shelf import tree_models
from vlmc_app.views.tree.controls import Fit, pick_counts, pick_fit, pick_method
from vlmc_app.views.tree.mixture import show_mixture
from vlmc_app.views.tree.picture import hand_over, show_notices, show_picture
from vlmc_app.views.tree.tabs import pick_tab, show_models
from vlmc_app.widgets import kept
from vlmc_app.widgets.messages import finding, warn
from vlmc_app.widgets.page_part import page_part
from vlmc_app.widgets.texts import control_row, in_units, pick_corpus, pick_filter, pick_level, require_corpus
from vlmc_core.mixture.model import MixtureModel
from vlmc_core.trees.model import TreeModel

QUESTION, OF_A_MODEL = "What does this corpus remember?", "What does this model remember?"

heading, corpora, models = st.container(), workspace().corpora, tree_models()
if not corpora and not models:
    with st.expander("Or start from a model: write one, or open a file"):
        show_models(None)
    with heading:
        require_corpus(QUESTION, "reagan-obama", "tree")

row = control_row()
name = pick_corpus(settings.TEXTS, row, settings.MODEL, list(models))
texts = pick_filter(pick_level(settings.TEXTS, row, heading, QUESTION), row) if name is None else None
method_box, dial_box = row.container(width=165), row.container(key="vlmc-dial")
depth_box, view_box = row.container(width=120), row.container(width=115)
if texts is None:
    corpus, more_box = None, row
else:
    with (more_box := row.popover("Options").container(width=340)):
        corpus = in_units(texts)
method = "" if corpus is None else pick_method(corpus, method_box, dial_box)
if corpus is not None and method == settings.MIXTURE:
    show_mixture(QUESTION, corpus, heading, depth_box)
    st.stop()
if isinstance(opened := models.get(name or ""), MixtureModel):
    show_mixture(OF_A_MODEL, opened, heading, depth_box)
    st.stop()
with view_box if name is None else method_box:
    view = kept.select("View", settings.VIEW)
counted = None if corpus is None else pick_counts(corpus, method, dial_box, depth_box, more_box)
above = st.container()
tab = pick_tab(fitted=counted is not None)


def show_model() -> tuple[TreeModel, Fit | None]:
    fit = None if counted is None else pick_fit(counted, dial_box)
    model = fit.model if fit is not None else opened
    assert isinstance(model, TreeModel)
    hand_over(texts or name or "", fit)
    with heading:
        finding(QUESTION if fit else OF_A_MODEL, *model.sentences)
        warn(fit.corpus.notices if fit else ())
    show_picture(view, model, fit)
    show_notices(model, fit)
    if tab.is_light:
        tab.fill(model, fit)
    return model, fit


with above:
    shown = page_part(
        show_model, [settings.PENALTY.of(len(corpus.alphabet))] if corpus is not None and tab.is_light else []
    )
if not tab.is_light:
    tab.fill(*shown)
