"""The passage at a position, and the trees on both sides of the nearest change."""

import streamlit as st

from vlmc_app.state.settings import timeline as settings
from vlmc_app.widgets import kept
from vlmc_app.widgets.findings import show_examples
from vlmc_app.widgets.tree_view import tree_view
from vlmc_core.timeline.changes.result import ChangePoints
from vlmc_core.trees.diagram import contrasted_diagrams


def show_boundary(found: ChangePoints, position: int | None) -> None:
    if not found.positions:
        show_examples([found.passage_at(position)] if position else [])
        tree_view(found.trees[0].diagram().with_title("The whole sequence"), settings.CHANGES_SELECTED, height=300)
        return
    position = position or found.positions[0]
    nearest = min(range(len(found.positions)), key=lambda index: abs(found.positions[index] - position))
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
        for index, at in enumerate(found.positions):
            st.button(
                f"Change at {at:,}",
                type="primary" if index == nearest else "secondary",
                on_click=kept.keep,
                args=(settings.POSITION, at - 1),
            )
        st.caption("It lies from {:,} to {:,}, with 95% probability.".format(*found.intervals[nearest]))
    show_examples([found.passage_at(position)])
    diagrams = contrasted_diagrams(list(found.trees[nearest : nearest + 2]))
    for index, (column, diagram) in enumerate(zip(st.columns(2), diagrams, strict=True), nearest):
        title = "Segment {}: {:,} to {:,}".format(index + 1, *found.bounds[index])
        with column:
            tree_view(diagram.with_title(title), settings.CHANGES_SELECTED, height=240, part=str(index - nearest))
