"""The Tree page's picture, its notices, the panel on the clicked node, and the link to Perfect simulation."""

from functools import partial
from typing import Any

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.kinds import Setting
from vlmc_app.state.settings import perfect
from vlmc_app.state.settings import tree as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.views.tree.controls import Fit, champion_frames, champion_picker
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.details import describer_of, node_details, side_by_side
from vlmc_app.widgets.downloads import download_menu, model_button
from vlmc_app.widgets.export import figure_files, offer_report
from vlmc_app.widgets.messages import aside, minor, warn
from vlmc_app.widgets.texts import View
from vlmc_app.widgets.tree_view import selection, tree_view
from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.limits import MAX_DEPTH
from vlmc_core.notices import DEPTH_BOUND
from vlmc_core.passages.naming import symbol_noun
from vlmc_core.result import with_corpora
from vlmc_core.search.advice import HIDDEN_CONTEXTS
from vlmc_core.single.bayesian import BayesianTrees, bayesian_trees
from vlmc_core.single.report import explain
from vlmc_core.single.steps import MANY_SYMBOLS
from vlmc_core.trees.diagram import node_laws
from vlmc_core.trees.findings import tree_findings
from vlmc_core.trees.icicle import MAX_AREAS, area_chart, draw_areas
from vlmc_core.trees.model import TreeModel
from vlmc_core.wording import plural, plural_of

# Passing the tree on screen to the Perfect simulation page.
#
# That page keeps its own copy of the settings, so that a link to it carries them.


def hand_over(shown: View | str, fit: Fit | None) -> None:
    """`shown` is the page's texts, or else what the corpus box calls its model."""
    if isinstance(shown, str) or fit is None:
        return kept.keep(perfect.MODEL, str(shown).removeprefix(settings.MODEL_PREFIX))
    workspace().write(perfect.TEXTS.where, dict(shown.where) or None, shown.show_on(perfect.TEXTS))
    _copy(perfect.DEPTH, kept.value(settings.DEPTH))
    _copy(perfect.FIT.pad, fit.start == "pad")
    for option, setting in perfect.FIT.options(len(fit.corpus.alphabet)).items():
        _copy(setting, getattr(fit.options, option))


def _copy(setting: Setting[Any], value: Any) -> None:
    if value == setting.default:
        kept.forget(setting)
    else:
        kept.keep(setting, value)


def offer_exact_sample(fit: Fit | None) -> None:
    def go() -> None:
        kept.keep(perfect.CHAIN, perfect.SAVED if fit is None else perfect.FITTED)
        st.switch_page("pages/perfect.py")

    about = "Opens this tree on the Perfect simulation page."
    st.button("Simulate from this tree", help=about, on_click=go, icon=":material/arrow_forward:", type="tertiary")


def fitted_to(fit: Fit) -> str:
    noun = symbol_noun([fit.corpus])
    return (
        f"The tree was fitted to {plural(len(fit.corpus.documents), 'document')}. "
        f"A context is the last few {plural_of(noun)}, as far back as they matter for the next {noun}."
    )


def clicked(model: TreeModel) -> Context | None:
    context = selection(settings.SELECTED)
    return context if context is not None and context in model.nodes.index else None


def show_picture(view: str, model: TreeModel, fit: Fit | None) -> None:
    """`fit` is None for a model that was uploaded or written."""
    bayesian = fit is not None and fit.options.method == "bct"
    posterior = cached(bayesian_trees, fit.counts, fit.options, 1) if fit is not None and bayesian else None
    diagram = cached(_diagram, model, posterior)
    picture, panel = side_by_side()
    with picture:
        if view == settings.GRAPH:
            frames = champion_frames(fit.path) if fit is not None and fit.path is not None else None
            tree_view(diagram, settings.SELECTED, height=370, frames=frames)
        else:
            _areas(model, sunburst=view == settings.SUNBURST)
    with panel:
        _details(diagram, model, fit)
        if fit is not None and fit.path is not None:
            champion_picker(fit.path, model.settings["penalty"], "tree.champions", height=135, marks={})
        offer_exact_sample(fit)


def offer_tree(model: TreeModel, fit: Fit | None) -> None:
    offer_report("tree", (model if fit is None else with_corpora(model, [fit.corpus])).to_report)
    model_button("tree-contexts", model)


def show_notices(model: TreeModel, fit: Fit | None) -> None:
    """With a way to follow the advice, where one click can."""
    look = None if fit is None else fit.look
    for notice in minor(model.notices if look is None else look.added_to(model.notices)):
        with st.container(horizontal=True, vertical_alignment="center"):
            warn([notice])
            if fit is not None and notice.code == DEPTH_BOUND and fit.depth < MAX_DEPTH:
                deeper = min(fit.depth + 2, MAX_DEPTH)
                st.button(f"Try depth {deeper}", on_click=kept.keep, args=(settings.DEPTH, deeper))
            elif look is not None and notice.code == HIDDEN_CONTEXTS:
                st.button(f"Try depth {look.needed}", on_click=kept.keep, args=(settings.DEPTH, look.needed))
            elif fit is not None and notice.code == MANY_SYMBOLS:
                st.button("Try Sparse", on_click=kept.keep, args=(settings.METHOD, "sparse"))


def _diagram(model: TreeModel, posterior: BayesianTrees | None) -> TreeDiagram:
    return model.diagram() if posterior is None else posterior.diagram(model)


def _areas(model: TreeModel, *, sunburst: bool) -> None:
    chart(area_chart(model, sunburst=sunburst, height=410), "tree.areas")
    size = "how many contexts it holds" if model.counts is None else "how often its past occurs"
    cut = f" Only the {MAX_AREAS:,} largest are drawn." if len(model.nodes.contexts) > MAX_AREAS else ""
    aside(
        f"The size of an area shows {size}. In a paler area, the next symbol is easier to predict. Click one to zoom "
        f"in.{cut}"
    )
    download_menu("Figure", "tree.areas", figure_files("tree", partial(draw_areas, model, sunburst=sunburst)))


def _details(diagram: TreeDiagram, model: TreeModel, fit: Fit | None) -> None:
    """Until a node is clicked, the panel shows the one that the headline names."""
    context, named = clicked(model), cached(tree_findings, model)
    if context is None:
        why = ", and why it was split or kept" if fit is not None else ""
        context = named[0].context if named else ()
        about = f"Click a box in the tree to see what follows it{why}."
    elif fit is not None:
        about = explain(fit.counts, fit.options, fit.selection, context).sentence
    else:
        inner = "averages the probabilities" if model.counts is None else "adds up the counts"
        about = (
            "This is a context."
            if context in model.contexts
            else f"This past has longer contexts under it, and {inner} of them all."
        )
    laws = node_laws(model, context, model.name, whole=True)
    if context in model.contexts and diagram.children[context]:
        if model.counts is None or model.counts_overlap:
            about += " Its probabilities also apply to the longer pasts that have no box of their own."
        else:
            about += " Its bar in the tree shows only the rest: the longer pasts that have no box of their own."
            laws = [laws[0]._replace(name="All"), *node_laws(model, context, "The rest", whole=False)]
    describer = None if fit is None else describer_of([fit.corpus], fit.depth, fit.start)
    keep = [finding.next for finding in named if finding.context == context and finding.next]
    node_details(diagram, context, about, laws, describer=describer, keep=keep)
