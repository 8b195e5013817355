import streamlit as st

from vlmc_app.state.settings import tree as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.views.shared.shelf import tree_models
from vlmc_app.views.tree.controls import pick_fit, pick_method
from vlmc_app.views.tree.handover import hand_over
from vlmc_app.views.tree.mixture import show_mixture
from vlmc_app.views.tree.picture import show_picture, show_warnings
from vlmc_app.views.tree.tabs import show_models, show_tabs
from vlmc_app.widgets import kept, pickers
from vlmc_app.widgets.messages import finding, warn
from vlmc_app.widgets.notation import as_shown
from vlmc_core.mixture.model import MixtureModel

QUESTION, OF_A_MODEL = "What does this corpus remember?", "What does this model remember?"

heading, corpora, models = st.container(), workspace().corpora, tree_models()
if not corpora and not models:
    with st.expander("Or start from a model: write one, or open a file"):
        show_models(None)
    with heading:
        pickers.require_corpora(QUESTION)

corpus_box, method_box, dial_box, depth_box, view_box, more_box = st.columns(
    [2.3, 1.9, 3.5, 1.5, 1.4, 1.1], vertical_alignment="bottom"
)
with corpus_box:
    name = pickers.pick_name(settings.CORPUS, extra=list(models))
corpus = as_shown(corpora[name]) if name in corpora else None
method = "" if corpus is None else pick_method(corpus, method_box, dial_box)
if corpus is not None and method == settings.MIXTURE:
    show_mixture(QUESTION, corpus, heading, depth_box)
    st.stop()
if isinstance(opened := models.get(name), MixtureModel):
    show_mixture(OF_A_MODEL, opened, heading, depth_box)
    st.stop()
with view_box if name in corpora else method_box:
    view = kept.select("View", settings.VIEW)
fit = None if corpus is None else pick_fit(corpus, method, dial_box, depth_box, more_box)
model = fit.model if fit is not None else opened
assert model is not None
hand_over(name, fit)
with heading:
    finding(QUESTION if fit else OF_A_MODEL, model.summary())
    warn(fit.corpus.warnings if fit else ())
show_picture(view, model, fit)
show_warnings(model, fit)
show_tabs(model, fit)
