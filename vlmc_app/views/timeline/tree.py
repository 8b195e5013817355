"""The tree through time."""

from functools import partial

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import timeline as settings
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.frame_slider import frame_slider
from vlmc_app.widgets.messages import aside, say
from vlmc_app.widgets.tree_frames import Frames
from vlmc_app.widgets.tree_view import tree_view
from vlmc_core.timeline.figures.course import course_chart
from vlmc_core.timeline.figures.tree import diagram_at, laws_in_time
from vlmc_core.timeline.result import Trend
from vlmc_core.timeline.wording import finding
from vlmc_core.wording import capital


def show_tree(found: Trend) -> None:
    through = cached(laws_in_time, found)
    stops = list(range(len(through.times)))
    picture, panel = st.columns([6, 4])
    with panel:
        stop = frame_slider(
            capital(found.dated.label),
            settings.STOP,
            stops,
            0,
            format_func=lambda stop: found.dated.text(through.times[stop]),
            play=True,
        )
    with picture:
        frames = Frames(settings.STOP, stops, partial(diagram_at, through), steady=True)
        selected = tree_view(cached(diagram_at, through, stop), settings.SELECTED, height=330, frames=frames)
    with panel:
        if pattern := next((each for each in found.trends if each.context == selected), None):
            say(cached(finding, found, pattern).sentence)
            chart(cached(course_chart, found, pattern, 260), "timeline.course.node")
        else:
            aside("The commonest contexts, with their laws read from the smooth curves. Click one to see its course.")
