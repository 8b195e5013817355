"""Two periods, for the Compare page."""

from itertools import pairwise

import numpy as np
import streamlit as st

from vlmc_app.state.settings import timeline as settings
from vlmc_app.views.shared.to_compare import open_in_compare
from vlmc_app.widgets import kept
from vlmc_app.widgets.messages import aside
from vlmc_core.escape import for_markdown
from vlmc_core.timeline.result import Trend
from vlmc_core.wording import plural

_SEARCH = "the search for steps"
_MOST_STOPS = 400


def show_periods(found: Trend) -> None:
    dated = found.dated
    for step, sides in zip(found.steps, pairwise(found.periods) if found.steps else (), strict=True):
        if st.button(for_markdown(f"Compare the two sides of the step at {dated.text(step.at)}"), type="primary"):
            open_in_compare(list(sides), chosen_by=_SEARCH)
    stops = np.union1d(dated.distinct[:: -(-len(dated.distinct) // _MOST_STOPS)], dated.distinct[-1:]).tolist()
    fifth, spans = (len(stops) - 1) // 5, []
    usual = [stops[0], stops[fifth]], [stops[-1 - fifth], stops[-1]]
    for number, (column, label) in enumerate(zip(st.columns(2, gap="large"), ("One period", "Another"), strict=True)):
        with column:
            spans.append(kept.span(label, settings.PERIOD.of(number), stops, usual[number], format_func=dated.text))
            aside(plural(int(((dated.times >= spans[-1][0]) & (dated.times <= spans[-1][1])).sum()), "document"))
    early, late = sorted(spans)
    if overlap := early[1] >= late[0]:
        aside("The two periods overlap. Move them apart.")
    if st.button("Compare these periods", disabled=overlap):
        at_a_step = any(step.interval[0] <= early[1] and late[0] <= step.interval[1] for step in found.steps)
        open_in_compare([dated.between(*early), dated.between(*late)], chosen_by=_SEARCH if at_a_step else None)
    if found.test.changed:
        aside("Where a corpus drifts, any two periods differ, though nothing sudden happened between them.")
