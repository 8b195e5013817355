"""The panel on one node of a group tree."""

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.widgets.details import node_heading
from vlmc_app.widgets.messages import aside
from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.group.figures.laws import group_laws_html
from vlmc_core.group.findings import group_findings
from vlmc_core.group.model import GroupModel
from vlmc_core.passages.gloss import Gloss

_HEIGHT, _IN_VIEW = 222, 9  # pixels; rows
_RADIUS = "The radius is how far an estimated law may be from the true one, times the scale."


def node_panel(
    model: GroupModel, diagram: TreeDiagram, context: Context, about: str, title: str = "", gloss: Gloss | None = None
) -> None:
    """Every group's law and radius, if the tree has this node."""
    node_heading(diagram, context, about, gloss, title)
    if context in model.index:
        named = next((found.next for found in cached(group_findings, model) if found.context == context), None)
        st.html(group_laws_html(model, context, diagram.symbol_colors, _HEIGHT, named))
        more = f"The list scrolls through all {len(model.groups):,} groups. " if len(model.groups) > _IN_VIEW else ""
        aside(more + _RADIUS)
