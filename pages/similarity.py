from functools import partial

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import similarity as settings
from vlmc_app.views import similarity
from vlmc_app.views.similarity import cut_of, is_within, node_of, show_tabs, show_tree
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.downloads import download_menu, figure_files, report_menu
from vlmc_app.widgets.jobs import headed_job, in_background
from vlmc_app.widgets.messages import finding, warn
from vlmc_app.widgets.texts import control_row, pick_texts, require_corpus
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.similarity.figures import colouring, map_chart

QUESTION = "Which texts are alike?"

require_corpus(QUESTION, "presidents", "similarity")
heading, row = st.container(gap="xsmall"), control_row()
view = pick_texts(settings.TEXTS, row, heading, QUESTION, for_style=True)
corpora = view.corpora
with row:
    by = similarity.pick_by(corpora)
    unit = similarity.pick_resampled(view, by)
    with st.popover("Options"), st.container(width=340):
        choices = similarity.pick_more(by, unit)

result = headed_job(
    heading,
    QUESTION,
    lambda: in_background("Measuring distances", similarity.clustered, corpora, choices),
    waiting="Measuring the distances…",
    refused="These texts cannot be clustered.",
)
if result is None:
    st.stop()
tree_box, map_box = st.columns([6.6, 3.4])
with map_box:
    field = similarity.pick_colour(result)
with heading:
    finding(QUESTION, result.summary(), "" if field is None else result.agreement(field))
cut = cut_of(result)
with row:
    report = partial(result.to_report, field, cut)
    report_menu("similarity", partial(report, node=node_of(result), within=is_within(result)))

colours = cached(colouring, result, field, cut)
with tree_box:
    show_tree(result, field)
with map_box:
    chart(plane := cached(map_chart, result, colours), "similarity.map")
    download_menu("Map", "similarity.map", figure_files("map", partial(draw_chart, plane)))
warn(result.notices)
show_tabs(result, view)
