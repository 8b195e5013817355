"""The Covariates tab: a tree whose laws follow other columns, and a clicked node's effects as curves."""

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import tree as settings
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.downloads import table
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.messages import aside, say, warn
from vlmc_app.widgets.tree_view import tree_view
from vlmc_core.corpus.alphabet import Context, Spelling
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.covariates.effects import clear_effects, curve_chart, curves
from vlmc_core.covariates.fit import fit_covariates
from vlmc_core.covariates.model import CovariateModel
from vlmc_core.covariates.sources import PLACE, offered

_MAX_CURVES = 4


def show_covariates(corpus: Corpus) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        names = kept.multiselect(
            "Covariates",
            settings.COVARIATES,
            cached(offered, corpus),
            format_func=lambda name: "place in the line" if name == PLACE else name,
            placeholder="Choose a column, a tier or a field",
        )
        about = "A context or a lag stays if its test rejects at this level. A fixed level keeps some by chance."
        level = kept.select("Level of the tests", settings.COVARIATE_LEVEL, width=180, help=about)
    if not names:
        aside("Does the next symbol also depend on something else, such as a duration, a speaker or a place in a line?")
        return
    options = {"choose": level} if level == "bic" else {"significance": float(level)}
    if (model := in_background("Fitting the covariates", fit_covariates, corpus, names, **options)) is None:
        return
    say(model.summary())
    warn([notice for notice in model.notices if notice not in corpus.notices])
    picture, panel = st.columns(2, gap="medium")
    with picture:
        clicked = tree_view(cached(CovariateModel.diagram, model), settings.COVARIATE_SELECTED, height=360)
    with panel:
        _show_effects(model, next(iter(clear_effects(model)), None) if clicked is None else clicked)
    table("tree-covariates", cached(CovariateModel.to_frame, model), model=model)


def _show_effects(model: CovariateModel, context: Context | None) -> None:
    if context is None or context not in model.by_context:
        aside("Click a context that has a bar, to see its effects.")
        return
    name = Spelling(model.alphabet, model.symbol_names).context(context)
    found = sorted(curves(model, context), key=lambda curve: -curve.swings.max())
    if not found:
        aside(f"After {name}, no covariate was kept: the law is the bar's.")
        return
    which = f"the {_MAX_CURVES} largest of {len(found)} effects" if len(found) > _MAX_CURVES else "each effect"
    aside(f"After {name}: {which}, with all else at its mean.")
    shown = found[:_MAX_CURVES]
    places = st.columns(min(len(shown), 2))
    for index, curve in enumerate(shown):
        with places[index % 2]:
            chart(curve_chart(model, curve), f"tree.covariates.curve.{index}")
