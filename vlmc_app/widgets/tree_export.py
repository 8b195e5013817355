"""The menu that downloads a tree as it is folded on the screen, at a journal's column widths."""

from functools import partial

import streamlit as st

from vlmc_app.widgets.downloads import figure_files
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.drawing.folding import folding_of
from vlmc_core.drawing.placing import Plan
from vlmc_core.drawing.tree_graph import draw_tree, smallest_type

_WIDTHS = {"Two columns": 175, "One column": 85}  # millimetres
_SMALLEST_IN_PRINT = 6  # points


def figure_menu(key: str, diagram: TreeDiagram, plan: Plan) -> None:
    """It is filled only while it is open, which spares every other run its buttons."""
    menu = st.popover("Figure", icon=":material/download:", key=f"{key}.menu", on_change="rerun")
    if not menu.open:
        return
    folding = folding_of(diagram, plan.nodes, {})
    with menu:
        label = st.radio("Width", _WIDTHS, format_func=lambda name: f"{name}, {_WIDTHS[name]} mm", key=f"{key}.mm")
        points = smallest_type(diagram, folding, _WIDTHS[label])
        advice = " Fold some branches to make it larger." if points < _SMALLEST_IN_PRINT else ""
        st.caption(f"The smallest type is about {points:.0f} pt.{advice}")
        draw = partial(draw_tree, diagram, folding=folding, millimetres=_WIDTHS[label])
        with st.container(horizontal=True):
            for name, make in figure_files(key.replace(".", "-"), draw).items():
                text = name.rpartition(".")[2].upper()
                st.download_button(text, make, name, key=f"{key}.{name}", on_click="ignore")
