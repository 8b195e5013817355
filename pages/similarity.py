from functools import partial

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import similarity as settings
from vlmc_app.views import similarity
from vlmc_app.views.shared.analyses import pick_judge_by
from vlmc_app.views.similarity import cut_of, is_within, node_of, show_tabs, show_tree
from vlmc_app.widgets import pickers
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.downloads import download_menu, figure_files, report_menu
from vlmc_app.widgets.jobs import headed_job, in_background
from vlmc_app.widgets.messages import finding, warn
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.similarity.figures import colouring, map_chart

QUESTION = "Which of these many corpora are alike?"

pickers.require_corpora(QUESTION, 1, "presidents")
heading = st.container(gap="xsmall")
boxes = st.columns([3.4, 1.8, 2.4, 1.9, 1.1, 1.4], vertical_alignment="bottom")
corpora_box, by_box, judge_box, colour_box, more_box, report_box = boxes
with corpora_box:
    corpora = similarity.pick_corpora()
if not corpora:
    with heading:
        finding(QUESTION, "Choose three corpora or more, or one with several documents.")
    st.stop()
with by_box:
    by = similarity.pick_by(corpora)
with judge_box:
    judge_by = pick_judge_by(settings.JUDGE_BY, corpora)
with more_box, st.popover("More", width="stretch"):
    choices = similarity.pick_more(corpora, by, judge_by)

result = headed_job(
    heading,
    QUESTION,
    lambda: in_background("Measuring distances", similarity.clustered, corpora, choices),
    waiting="Measuring the distances…",
    refused="These texts cannot be clustered.",
)
if result is None:
    st.stop()
with colour_box:
    field = similarity.pick_colour(result)
with heading:
    finding(QUESTION, result.summary(), "" if field is None else result.agreement(field))
cut = cut_of(result)
with report_box:
    report = partial(result.to_report, field, cut)
    report_menu("similarity", partial(report, node=node_of(result), within=is_within(result)))

colours = cached(colouring, result, field, cut)
tree_box, map_box = st.columns([6.6, 3.4])
with tree_box:
    show_tree(result, field)
with map_box:
    chart(plane := cached(map_chart, result, colours), "similarity.map")
    download_menu("Map", "similarity.map", figure_files("map", partial(draw_chart, plane)))
warn(result.notices)
show_tabs(result)
