"""The distances between corpora, and the map of their documents."""

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.downloads import figure_and_table
from vlmc_app.widgets.messages import aside, say
from vlmc_core.comparison.distances import corpus_distances
from vlmc_core.comparison.document_map import map_documents
from vlmc_core.comparison.figures import captions
from vlmc_core.comparison.figures.distances import distance_chart, map_chart
from vlmc_core.comparison.run import Comparison


def show_corpora(comparison: Comparison) -> None:
    if comparison.evidence is None:
        aside("The distances and the map are drawn when the test has run.")
        return
    transitions = comparison.evidence.test.transitions
    left, right = st.columns([2, 3] if len(comparison.corpora) < 6 else 2, gap="large")
    with left:
        distances = cached(corpus_distances, transitions, seed=comparison.seed)
        say(distances.summary())
        chart(cached(distance_chart, distances), "compare.distances")
        aside(f"{captions.DISTANCES} It stands in brackets.")
        figure_and_table("distances", distances)
    with right:
        atlas = cached(map_documents, transitions, comparison.slots)
        say(atlas.summary())
        chart(cached(map_chart, atlas), "compare.map")
        aside(f"{captions.MAP} Point at a document to see its name.")
        figure_and_table("document-map", atlas)
