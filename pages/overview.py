import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.views.overview.atlas import offer_odd_texts, pick_map, show_map
from vlmc_app.views.overview.grid import show_grid, show_unfinished
from vlmc_app.views.overview.measuring import QUESTION, measured, pick_asked
from vlmc_app.widgets.concordance import show_findings
from vlmc_app.widgets.details import side_by_side
from vlmc_app.widgets.downloads import figure_and_table
from vlmc_app.widgets.export import offer_report
from vlmc_app.widgets.jobs import headed_job, in_background
from vlmc_app.widgets.messages import aside, finding, serious, warn
from vlmc_app.widgets.texts import page_top, require_corpus
from vlmc_core.reading.describing import corpus_summary
from vlmc_core.variation.figures import GRID_KEY
from vlmc_core.variation.result import Overview
from vlmc_core.variation.wording import examples_key, sentences

require_corpus(QUESTION, "what-matters", "overview")
row, heading = page_top()
view, asked = pick_asked(row, heading)
result = headed_job(
    heading,
    QUESTION,
    lambda: in_background("Measuring each level", measured, asked),
    waiting="Every field is being measured at every level. The p-values come last.",
    refused="There can be no overview of these texts.",
)
if result is None:
    with side_by_side(0.6)[0]:
        show_unfinished(asked)
    st.stop()

answer, *more = sentences(result)
with heading:
    finding(QUESTION, answer, " ".join(more))
    warn(serious(result.notices))
offer_report("overview", result.to_report)
with row:
    level, field = pick_map(result)
grid_box, map_box = side_by_side(0.6 if result.tested else 0.4)
with grid_box:
    if result.tested:
        show_grid(result, view, asked)
        aside(f"{GRID_KEY} Click a cell to look closer.")
        figure_and_table("overview", result)
    elif not result.plans:
        st.page_link("pages/corpora.py", label="Add a table of fields on the Corpora page", icon=":material/sell:")
    aside(f"{corpus_summary(result.corpus)} The Corpora page shows how it was read.")
    offer_odd_texts(result)
with map_box:
    show_map(result, level, field)
warn(each for each in result.notices if each.severity == "warning")
if details := [each.text for each in result.notices if each.severity == "info"]:
    aside(" ".join(details))
if examples := [each for cell in result.leading[:3] if (each := cached(Overview.finding, result, cell))]:
    show_findings(examples)
    aside(examples_key(result, result.leading[:3]))
