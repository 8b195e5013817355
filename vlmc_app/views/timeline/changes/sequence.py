"""Change points: the controls, the verdict and the strip."""

from functools import partial
from typing import Any

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.shared import ALL
from vlmc_app.state.settings import timeline as settings
from vlmc_app.views.timeline.changes.boundary import show_boundary
from vlmc_app.views.timeline.changes.strip import show_strip
from vlmc_app.views.timeline.choice import QUESTION, offer_examples
from vlmc_app.widgets import downloads, kept, pickers
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.headed_job import headed_job
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.messages import finding, warn
from vlmc_app.widgets.report import report_menu
from vlmc_core.corpus.corpus import Corpus, distinct_names
from vlmc_core.timeline.changes import wording
from vlmc_core.timeline.changes.report import changes_report
from vlmc_core.timeline.changes.run import change_points
from vlmc_core.timeline.figures.strip import number_chart


def show_changes(corpus: Corpus, heading: Any, controls: Any) -> None:
    with controls:
        corpus = _pick_document(corpus)
        most = kept.number("Changes, at most", settings.MOST, width=140)
        with st.popover("More"):
            depth = pickers.pick_depth(settings.CHANGES_DEPTH, [corpus])
            offer_examples()
    found = headed_job(
        heading,
        QUESTION,
        lambda: in_background("Weighing every cut", change_points, corpus, depth, most),
        waiting=f"Looking for changes within {corpus.name}…",
        refused=f"{corpus.name} cannot be searched with these settings.",
    )
    if found is None:
        return
    with heading:
        finding(QUESTION, wording.headline(found), wording.grounds(found))
        warn(found.warnings)
    strip, numbers = st.columns([7, 3])
    with strip:
        position = show_strip(found)
    with numbers:
        chart(cached(number_chart, found, 230), "timeline.changes.numbers")
    show_boundary(found, position)
    st.dataframe(found.to_frame(), hide_index=True)
    with st.container(horizontal=True):
        report_menu("changes", partial(changes_report, found))
        downloads.figure_and_table("changes", found)


def _pick_document(corpus: Corpus) -> Corpus:
    if len(corpus.documents) == 1:
        return corpus
    names = distinct_names(document.name for document in corpus.documents)
    name = kept.select("Document", settings.DOCUMENT, [ALL, *names], width=220)
    return corpus if name == ALL else cached(_one, corpus, names.index(name), name)


def _one(corpus: Corpus, index: int, name: str) -> Corpus:
    return corpus.select([index], name=name)
