"""The slope heuristic, folded under the penalty path."""

import streamlit as st

from vlmc_app.state.settings import compare as settings
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.downloads import figure_and_table
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.messages import aside, say
from vlmc_app.widgets.pickers import penalty_stops
from vlmc_core.comparison.run import Comparison
from vlmc_core.joint.figures.slope_chart import slope_chart
from vlmc_core.joint.slope import slope_penalty


def show_slope(comparison: Comparison) -> None:
    model = comparison.model
    if not kept.toggle("Choose the penalty by the slope heuristic", settings.SLOPE):
        return
    slope = in_background("Looking for the jump", slope_penalty, comparison.corpora, model.depth, start=model.start)
    if slope is None:
        return
    say(slope.summary())
    chart(slope_chart(slope), "compare.jump")
    aside(
        "To the left of a jump, the tree fills with noise. The heuristic aims at good prediction, so its tree may hold "
        "differences that are chance. The test does not depend on the penalty."
    )
    nearest = min(penalty_stops(len(model.alphabet)), key=lambda stop: abs(stop - slope.penalty))
    if slope.minimal is not None and nearest != model.penalty:
        setting = settings.PENALTY.of(len(model.alphabet))
        st.button(f"Move the penalty to {nearest:g}, the nearest stop", on_click=kept.keep, args=(setting, nearest))
    figure_and_table("slope-heuristic", slope)
