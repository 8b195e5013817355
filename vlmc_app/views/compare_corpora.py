"""The distances between corpora, and the map of their documents."""

import streamlit as st

from vlmc_app.cache import cached
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.downloads import download_menu, figure_files, table_files
from vlmc_app.widgets.messages import aside, say
from vlmc_core.figures import captions
from vlmc_core.figures.distance_charts import distance_chart, map_chart
from vlmc_core.inference.comparison import Comparison
from vlmc_core.inference.distances import corpus_distances
from vlmc_core.inference.document_map import map_documents
from vlmc_core.result import Result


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
        offer_files("distances", distances)
    with right:
        atlas = cached(map_documents, transitions, comparison.slots)
        say(atlas.summary())
        chart(cached(map_chart, atlas), "compare.map")
        aside(f"{captions.MAP} Point at a document to see its name.")
        offer_files("document-map", atlas)


def offer_files(stem: str, result: Result) -> None:
    with st.container(horizontal=True):
        download_menu("Figure", f"compare.{stem}.figure", figure_files(stem, result.draw))
        download_menu("Table", f"compare.{stem}.table", table_files(stem, result.to_frame()))
