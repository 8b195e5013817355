from functools import partial

import streamlit as st

from vlmc_app.state.settings import attribution as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.views import attribution
from vlmc_app.views.attribution import document_shown, show_held_out, show_record, show_rolling, show_verdicts, show_why
from vlmc_app.views.shared.analyses import pick_judge_by
from vlmc_app.widgets import kept, pickers
from vlmc_app.widgets.downloads import report_menu
from vlmc_app.widgets.jobs import headed_job, in_background
from vlmc_app.widgets.messages import finding, reported, warn
from vlmc_app.widgets.page_part import show_open_tab

QUESTION = "Who wrote this?"

pickers.require_corpora(QUESTION, 2, "who-spoke")
heading = st.container(gap="xsmall")
candidates_box, unknown_box, by_box, more_box, report_box = st.columns(
    [5, 2.1, 2.4, 1.1, 1.4], vertical_alignment="bottom"
)
with unknown_box:
    unknown = attribution.pick_unknown()
with candidates_box:
    corpora = attribution.pick_candidates(unknown)
if len(corpora) < 2:
    with heading:
        finding(QUESTION, "Choose at least two candidates.")
    st.stop()
with by_box:
    by = pick_judge_by(settings.BY, corpora, prefer_words=True)
with more_box, st.popover("More", width="stretch"):
    choices = attribution.pick_more(corpora, by)

result = headed_job(
    heading,
    QUESTION,
    lambda: in_background("Learning the candidates", attribution.cross_validated, corpora, choices),
    waiting="Learning each candidate's habits…",
    refused="These candidates cannot be compared.",
)
if result is None:
    st.stop()
with reported():
    result = attribution.with_unknown(result, unknown, by)
color_indices = workspace().color_indices_of(corpora)
with heading:
    finding(QUESTION, result.headline(), result.how_sure())
with report_box:
    report = partial(result.to_report, color_indices=color_indices)
    report_menu("attribution", partial(report, document=document_shown(result), window=kept.value(settings.WINDOW)))
warn(result.notices)

tabs = {"why": partial(show_why, result, color_indices), "rolling": partial(show_rolling, result, color_indices)}
if result.new is None:
    show_record(result, color_indices)
else:
    show_verdicts(result.new, color_indices)
    tabs["trust"] = partial(show_record, result, color_indices)
show_open_tab(settings.TAB, tabs | {"held-out": partial(show_held_out, result)})
