"""The tabs under the tree. Only the open tab is computed."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import tree as settings
from vlmc_app.views.shared.analyses import findings_tab
from vlmc_app.views.shared.shelf import show_editor, show_shelf
from vlmc_app.views.shared.use import use_model
from vlmc_app.views.tree.checks import show_bootstrap, show_choices, show_fixed_orders, show_growth
from vlmc_app.views.tree.controls import Fit
from vlmc_app.views.tree.covariates import show_covariates
from vlmc_app.views.tree.picture import clicked
from vlmc_app.views.tree.weights import show_weights
from vlmc_app.widgets import kept
from vlmc_app.widgets.concordance import concordance
from vlmc_app.widgets.details import describer_of
from vlmc_app.widgets.downloads import download_menu, table
from vlmc_app.widgets.groups import colours_of
from vlmc_app.widgets.messages import aside, reported
from vlmc_app.widgets.tree_view import selection
from vlmc_core.tables import TABLE_FORMATS
from vlmc_core.trees.diagram import LEFTOVERS, frequent_laws
from vlmc_core.trees.findings import tree_findings
from vlmc_core.trees.model import TreeModel

_MAX_CELLS = 15_000


class OpenTab(NamedTuple):
    name: str
    place: DeltaGenerator

    @property
    def is_light(self) -> bool:
        """Whether it only shows the model, and so can follow the slider while the rest of the page stands."""
        return self.name == "contexts"

    def fill(self, model: TreeModel, fit: Fit | None) -> None:
        of_any: dict[str, Callable[[], object]] = {
            "contexts": partial(_contexts, model, fit),
            "use": partial(use_model, model, settings.USE),
            "models": partial(show_models, model),
        }
        with self.place, reported():
            if fit is not None and self.name in _OF_A_FIT:
                _OF_A_FIT[self.name](fit)
            else:
                of_any[self.name]()


def pick_tab(*, fitted: bool) -> OpenTab:
    names = ["contexts"]
    if fitted:
        _open_passages_on_click()
        names += list(_OF_A_FIT)
    names += ["use", "models"]
    return next(OpenTab(name, tab) for name, tab in zip(names, kept.tabs(settings.TAB, names), strict=True) if tab.open)


def show_models(shown: TreeModel | None) -> None:
    editor, shelf = st.columns([6, 4], gap="large")
    with editor:
        show_editor(shown)
    with shelf:
        show_shelf()


def _open_passages_on_click() -> None:
    context, last = selection(settings.SELECTED), f"{kept.stored_key(settings.SELECTED)}.last"
    if st.session_state.get(last, context) != context:
        kept.keep(settings.TAB, "passages")
    st.session_state[last] = context


def _contexts(model: TreeModel, fit: Fit | None) -> None:
    if fit is not None:
        scored = int(fit.counts.total[0])
        gaps = ", and after each gap," * (len(fit.corpus.run_offsets) > len(fit.corpus.offsets))
        first = f"{fit.depth} of each document{gaps} are" if fit.depth > 1 else f"of each document{gaps} is"
        unscored = f" The first {first} left out, so that all trees are compared on the same symbols."
        aside(
            f"The tree's score is {model.score:,.3f} (higher is better), from {scored:,} of {len(fit.corpus):,} "
            f"symbols.{unscored * (scored < len(fit.corpus))}"
        )
    if model.whole_nodes is not model.nodes:
        aside(LEFTOVERS)
    elif model.law_totals is not None:
        aside(
            "Each count is the context's own. Where contexts share their probabilities, these come from all their "
            "counts together."
        )
    # Sending a large table would slow every move of the slider.
    frame = cached(frequent_laws, model, max(_MAX_CELLS // len(model.alphabet), 10))
    if len(frame) == len(model.contexts):
        table("tree-contexts", frame, model=model)
        return
    aside(f"These are the {len(frame):,} most frequent contexts. The downloads hold all {len(model.contexts):,}.")
    st.dataframe(frame.round(3), hide_index=True)
    files = {f"tree-contexts.{ending}": partial(_whole_table, model, ending) for ending in TABLE_FORMATS}
    download_menu("Table", "tree-contexts.table", files)


def _whole_table(model: TreeModel, ending: str) -> bytes:
    return TABLE_FORMATS[ending](model.to_frame())


def _findings(fit: Fit) -> None:
    describer = describer_of([fit.corpus], fit.depth, fit.start)
    note = f"These are the contexts where looking one symbol further back changes the prediction most. {describer.key}"
    findings_tab(cached(tree_findings, fit.model, describer), note, colours_of([fit.corpus]))


def _covariates_or_weights(fit: Fit) -> None:
    if kept.segments("Fit again with", settings.EXTRA, label_visibility="collapsed") == "weights":
        show_weights(fit)
    else:
        show_covariates(fit)


def _passages(fit: Fit) -> None:
    if (context := clicked(fit.model)) is None:
        aside("Click a box in the tree to read the passages in which it occurs.")
    else:
        concordance([fit.corpus], [context], depth=fit.depth, start=fit.start, section=settings.PASSAGES)


_OF_A_FIT: dict[str, Callable[[Fit], None]] = {
    "passages": _passages,
    "findings": _findings,
    "choose": show_choices,
    "chains": show_fixed_orders,
    "bootstrap": show_bootstrap,
    "growth": show_growth,
    "covariates": _covariates_or_weights,
}
