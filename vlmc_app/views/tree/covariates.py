"""The Covariates tab: a tree whose laws follow other columns, and a clicked node's effects as curves."""

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import tree as settings
from vlmc_app.views.tree.controls import Fit
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.downloads import table
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.messages import aside, say, warn
from vlmc_app.widgets.tree_view import tree_view
from vlmc_core.corpus.alphabet import Context, Spelling
from vlmc_core.covariates.effects import clear_effects, curve_chart, curves, kept_frame
from vlmc_core.covariates.fit import fit_covariates
from vlmc_core.covariates.model import CovariateModel
from vlmc_core.covariates.sources import PLACE, offered
from vlmc_core.trees.findings import tree_changes

_MAX_CURVES = 4
_WHY_ANOTHER_TREE = (
    "This tree is fitted afresh, without the settings above. It can be smaller, because it joins branches that predict "
    "alike or are too rare to show an effect. It can be larger, because a branch stays if only an effect differs there."
)
_SAME_TREE = "This tree is fitted afresh, and has the same contexts as the tree above."


def show_covariates(fit: Fit) -> None:
    corpus = fit.corpus
    with st.container(horizontal=True, vertical_alignment="bottom"):
        names = kept.multiselect(
            "Covariates",
            settings.COVARIATES,
            cached(offered, corpus),
            format_func=lambda name: "place in the line" if name == PLACE else name,
            placeholder="Choose a column, a tier or a field",
        )
        about = (
            "A context, or an earlier value of a covariate, is kept if its p-value is below this level. Some are "
            "kept by chance."
        )
        level = kept.select("Significance level", settings.COVARIATE_LEVEL, width=180, help=about)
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
    differs = set(model.contexts) != set(fit.model.contexts)
    aside(f"{_WHY_ANOTHER_TREE} {tree_changes(model.tree, fit.model, 'the tree above')}" if differs else _SAME_TREE)
    if len(frame := cached(kept_frame, model)):
        formats = {frame.columns[3]: "%.1f", "p": "%.2g"}
        config = {name: st.column_config.NumberColumn(format=format) for name, format in formats.items()}
        table("covariate-effects", frame, column_config=config)
    with st.expander("The coefficients"):
        table("tree-covariates", cached(CovariateModel.to_frame, model), model=model)


def _show_effects(model: CovariateModel, context: Context | None) -> None:
    if context is None or context not in model.by_context:
        aside("Click a context that has a bar, to see its effects.")
        return
    name = Spelling(model.alphabet, model.symbol_names).context(context)
    found = sorted(curves(model, context), key=lambda curve: -curve.swings.max())
    if not found:
        aside(f"After {name}, no covariate was kept, so the bar shows the probabilities.")
        return
    which = f"the {_MAX_CURVES} largest of {len(found)} effects" if len(found) > _MAX_CURVES else "each effect"
    aside(
        f"After {name}: {which}, as the change in the chance of each next symbol from the left end of the "
        "chart. Any other covariates are at their means."
    )
    shown = found[:_MAX_CURVES]
    places = st.columns(min(len(shown), 2))
    for index, curve in enumerate(shown):
        with places[index % 2]:
            chart(curve_chart(model, curve), f"tree.covariates.curve.{index}")
