"""The joint tree of the Compare page as a table."""

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.views.compare.trees import passages
from vlmc_app.widgets.downloads import table
from vlmc_app.widgets.messages import aside
from vlmc_app.widgets.retirement import while_shown
from vlmc_app.widgets.tree_view import select, selection
from vlmc_core.comparison.run import Comparison
from vlmc_core.joint.model import JointModel

_KEY = "compare.contexts"


def show_contexts(comparison: Comparison) -> None:
    model = comparison.model
    key = f"{_KEY}.{id(model)}"

    @while_shown
    def choose() -> None:
        if cells := st.session_state[key]["selection"]["cells"]:
            select(_KEY, model.leaves[cells[0][0]].context)

    aside(f"A row for each law of the joint tree, whose score is {model.score:.3f}. Click a row to see its passages.")
    frame = cached(JointModel.to_frame, model)
    table("joint-contexts", frame, model=comparison, on_select=choose, selection_mode="single-cell", key=key)
    passages(comparison, selection(_KEY) if selection(_KEY) in model.fates else None, _KEY)
