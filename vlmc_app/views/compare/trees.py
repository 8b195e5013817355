"""The trees of the Compare page, and the panel on the node that was clicked."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.kinds import Selection
from vlmc_app.state.settings import compare as settings
from vlmc_app.state.settings.compare import SEPARATE, SIDE_BY_SIDE, Clicked
from vlmc_app.views.compare.design import offer_other_unit
from vlmc_app.views.compare.fits import separate_fits
from vlmc_app.views.compare.stability import known_stability, measure_stability
from vlmc_app.widgets import kept
from vlmc_app.widgets.concordance import concordance
from vlmc_app.widgets.details import node_details
from vlmc_app.widgets.messages import aside, reported
from vlmc_app.widgets.tree_view import let_browser_paint, selection, tree_view
from vlmc_core.comparison.figures.captions import TREE
from vlmc_core.comparison.figures.verdict_layer import verdict_diagram
from vlmc_core.comparison.run import Comparison
from vlmc_core.comparison.verdict import node_verdict, strength
from vlmc_core.corpus.alphabet import Context, Spelling
from vlmc_core.counting.tree import CountTree
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.drawing.law_table import LawColumn
from vlmc_core.escape import for_markdown
from vlmc_core.trees.diagram import contrasted_diagrams

_HEIGHT = 350


def show_trees(view: str, comparison: Comparison, counts: CountTree, *, with_stability: bool) -> None:
    model = comparison.model
    stability = known_stability(comparison) if with_stability else None

    def layered(corpus: int | None = None) -> TreeDiagram:
        diagram = cached(verdict_diagram, model, comparison.test, comparison.slots, corpus)
        return diagram if stability is None else stability.layer(diagram)

    overlaid, alone = layered(), []
    if view == SIDE_BY_SIDE:
        in_pairs([layered(index) for index in range(len(model.corpora))], settings.TREE.selected)
    picture, panel = st.columns([7, 3])
    if view != SIDE_BY_SIDE:
        with picture:
            tree_view(
                overlaid.with_title("Joint fit" if view == SEPARATE else ""), settings.TREE.selected, height=_HEIGHT
            )
    if view == SEPARATE:
        st.subheader("Each corpus fitted alone", anchor=False)
        aside("Separate trees usually differ even between two halves of one corpus. Judge differences by the test.")
        alone = contrasted_diagrams(list(separate_fits(comparison.corpora, model)))
        in_pairs(alone, settings.TREE.selected)
    clicked = selection(settings.TREE.selected)
    if not any(clicked in diagram.nodes for diagram in (overlaid, *alone)):
        clicked = None
    with picture if view == SIDE_BY_SIDE else panel:
        status = st.container()
        offer_other_unit(comparison)
        node_panel(comparison, overlaid, counts, clicked)
    let_browser_paint()
    passages(comparison, clicked, settings.TREE)
    if with_stability and stability is None:
        with status, reported():
            measure_stability(comparison)


def passages(comparison: Comparison, context: Context | None, section: Clicked) -> None:
    if context is None:
        return
    model = comparison.model
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.subheader(for_markdown(f"Passages with {Spelling(model.alphabet).context(context)}"), anchor=False)
            closing: dict[str, Any] = {"on_click": kept.forget, "args": (section.selected,)}
            st.button("Close", key=f"{section.key}.close", icon=":material/close:", type="tertiary", **closing)
        concordance(comparison.corpora, [context], depth=model.depth, start=model.start, section=section.passages)


def in_pairs(diagrams: Sequence[TreeDiagram], setting: Selection) -> None:
    for first in range(0, len(diagrams), 2):
        for index, column in zip(range(first, len(diagrams)), st.columns(2), strict=False):
            with column:
                tree_view(diagrams[index], setting, part=str(index + 1), height=_HEIGHT - 25)


def node_panel(comparison: Comparison, diagram: TreeDiagram, counts: CountTree, clicked: Context | None) -> None:
    """Until a node is clicked, the panel shows the context that the verdict names."""
    model, test, context = comparison.model, comparison.test, clicked
    if context is None and test is not None and strength(test) in ("clear", "borderline"):
        context = test.strongest
    node = counts.find(context or ())
    if context is None or node is None:
        context, node, about = (), 0, TREE
    else:
        about = f"{model.describe(context)} {'' if test is None else node_verdict(test, context)}"
    laws = map(LawColumn.of_counts, model.corpora, counts.counts_by_group([node])[0], diagram.slots)
    node_details(diagram, context, about, list(laws))
    aside("Click a node to read its passages." if clicked is None else "Its passages are under the tree.")
