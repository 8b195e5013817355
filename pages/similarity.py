from functools import partial

import streamlit as st

from vlmc_app.state.settings import similarity as settings
from vlmc_app.views import similarity
from vlmc_app.views.shared.picked import grid_notices
from vlmc_app.views.similarity import cut_of, is_within, node_of, show_branch, show_tabs, show_tree
from vlmc_app.widgets.details import side_by_side
from vlmc_app.widgets.export import offer_report
from vlmc_app.widgets.jobs import headed_job, in_background
from vlmc_app.widgets.messages import finding, minor, serious, warn
from vlmc_app.widgets.texts import page_top, pick_texts, require_corpus

QUESTION = "Which texts are alike?"

require_corpus(QUESTION, "presidents", "similarity")
row, heading = page_top()
view = pick_texts(settings.TEXTS, row, heading, QUESTION, for_style=True)
corpora = view.corpora
with row:
    by, colour_box = similarity.pick_by(corpora), st.container(width=125)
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
with colour_box:
    field = similarity.pick_colour(result)
with heading:
    agreement = "" if field is None else result.agreement(field)
    finding(QUESTION, result.headline(), f"{result.grounds()} {agreement}".strip())
    warn([*serious(result.notices), *grid_notices(view, "cluster", field, by.removeprefix(settings.FIELD))])
cut = cut_of(result)
offer_report("similarity", partial(result.to_report, field, cut, node=node_of(result), within=is_within(result)))

picture, panel = side_by_side(0.6)
with picture:
    show_tree(result, field)
with panel:
    show_branch(result, view)
warn(minor(result.notices))
show_tabs(result, field)
