from functools import partial

import streamlit as st

from vlmc_app.state.settings import attribution as settings
from vlmc_app.views import attribution
from vlmc_app.widgets import kept
from vlmc_app.widgets.export import offer_report
from vlmc_app.widgets.groups import colours_of, explain_no_groups
from vlmc_app.widgets.jobs import headed_job, in_background
from vlmc_app.widgets.messages import finding, minor, reported, serious, warn
from vlmc_app.widgets.page_part import show_open_tab
from vlmc_app.widgets.texts import control_row, page_top, pick_texts, pick_unit, require_corpus, study_of_groups

QUESTION = "Who wrote this?"

require_corpus(QUESTION, "who-spoke", "attribution")
controls = st.container(gap="xsmall")
row, heading = page_top(controls)
with controls:
    names_row = control_row("names")
view = pick_texts(settings.TEXTS, row, heading, QUESTION, for_style=True)
corpora, reference, unknown = attribution.pick_candidates(view, row, names_row)
if len(corpora) < (1 if reference else 2):
    with heading:
        finding(QUESTION, "Choose at least two candidates, or one and some reference authors.")
    explain_no_groups(view)
    st.stop()
with row:
    unit = pick_unit(view, study_of_groups, corpora)
    with st.popover("Options"), st.container(width=340):
        choices = attribution.pick_more(corpora, unit)

result = headed_job(
    heading,
    QUESTION,
    lambda: in_background("Learning the candidates", attribution.cross_validated, corpora, reference, choices),
    waiting="Learning each candidate's habits…",
    refused="These candidates cannot be compared.",
)
if result is None:
    st.stop()
with reported():
    result = attribution.with_unknown(result, unknown, row)
color_indices = colours_of(corpora)
color_indices += [max(color_indices) + 3] * (len(corpora) == 1)  # the reference texts are the rival
with heading:
    finding(QUESTION, result.headline(), result.how_sure())
    warn(serious(result.notices))
report = partial(result.to_report, color_indices=color_indices)
offer_report(
    "attribution", partial(report, document=attribution.document_shown(result), window=kept.value(settings.WINDOW))
)

shown = {"why": attribution.show_support, "rolling": attribution.show_rolling, "rival": attribution.show_why}
tabs = {name: partial(show, result, color_indices) for name, show in shown.items()}
if result.new is None:
    attribution.show_record(result, color_indices)
else:
    attribution.show_verdicts(result, color_indices)
    tabs["trust"] = partial(attribution.show_record, result, color_indices)
    tabs["answers"] = partial(attribution.show_answers, result.new, color_indices)
warn(minor(result.notices))
show_open_tab(settings.TAB, tabs | {"held-out": partial(attribution.show_held_out, result)})
