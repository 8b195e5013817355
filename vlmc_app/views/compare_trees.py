"""The trees of the Compare page, and the panel on the node that was clicked."""

from collections.abc import Sequence

import streamlit as st

from vlmc_app.cache import cached
from vlmc_app.components.tree_view import selection, tree_view
from vlmc_app.visitors import workspace
from vlmc_app.widgets.details import node_details
from vlmc_app.widgets.messages import aside
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.tree import CountTree
from vlmc_core.estimators.joint import fit_separately
from vlmc_core.figures.diagram import TreeDiagram
from vlmc_core.figures.law_table import LawColumn
from vlmc_core.figures.model_diagrams import contrasted_diagrams, joint_diagram
from vlmc_core.models.joint import JointModel

OVERLAID, SIDE_BY_SIDE, SEPARATE = VIEWS = ("One overlaid tree", "Side by side", "Joint and separate fits")
KEY = "compare"


def show_trees(view: str, corpora: Sequence[Corpus], counts: CountTree, model: JointModel) -> None:
    slots = workspace().slots_of(corpora)
    overlaid = joint_diagram(model).with_slots(slots)
    if view == SIDE_BY_SIDE:
        _in_pairs([joint_diagram(model, index).with_slots(slots) for index in range(len(corpora))])
    picture, panel = st.columns([7, 3])
    if view != SIDE_BY_SIDE:
        with picture:
            tree_view(overlaid.with_title("Joint fit" if view == SEPARATE else ""), KEY)
    with picture if view == SIDE_BY_SIDE else panel:
        _details(overlaid, counts, model)
    if view == SEPARATE:
        st.subheader("Each corpus fitted alone", anchor=False)
        aside(
            "Separate trees usually differ even between two halves of one corpus. Judge differences by the joint fit."
        )
        _in_pairs(contrasted_diagrams(cached(fit_separately, corpora, model.depth, model.penalty, start=model.start)))


def _in_pairs(diagrams: Sequence[TreeDiagram]) -> None:
    for first in range(0, len(diagrams), 2):
        for index, column in zip(range(first, len(diagrams)), st.columns(2), strict=False):
            with column:
                tree_view(diagrams[index], f"{KEY}.{index + 1}", selection_key=KEY, height=380)


def _details(diagram: TreeDiagram, counts: CountTree, model: JointModel) -> None:
    context = selection(KEY) or ()
    node = counts.find(context)
    if node is None:
        context, node = (), 0
    laws = map(LawColumn.of_counts, model.corpora, counts.counts_by_group([node])[0], diagram.slots)
    node_details(
        diagram, context, model.describe(context) if context else "Click a node to see what follows it.", list(laws)
    )
