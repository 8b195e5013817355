"""The tabs under the dendrogram."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import similarity as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.views.shared.to_compare import open_in_compare
from vlmc_app.views.similarity.tree import cut_of, node_of
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.downloads import download_menu, figure_files, table, table_files
from vlmc_app.widgets.findings import show_findings
from vlmc_app.widgets.messages import aside, say
from vlmc_app.widgets.sections import show_open_tab
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.similarity.contrast import Contrast
from vlmc_core.similarity.figures.charts import heat_map
from vlmc_core.similarity.report import CHOSEN
from vlmc_core.similarity.result import FIRM, Clustering


def is_within(result: Clustering) -> bool:
    return kept.value(settings.SIDES) == "within" and node_of(result) >= len(result.names)


def show_tabs(result: Clustering) -> None:
    views: dict[str, Callable[[], object]] = {
        "branch": partial(_branch, result),
        "distances": partial(_distances, result),
        "groups": lambda: table("groups", result.to_frame(cut_of(result))),
        "branches": partial(_branches, result),
    }
    show_open_tab(settings.TAB, views)


def _branch(result: Clustering) -> None:
    tree, node = result.hierarchy, node_of(result)
    members = result.named(tree.members(node), 8)
    if node == tree.root:
        say("These are the two sides of the whole dendrogram.")
    elif node < len(tree):
        say(f"{members} is nearest to {result.nearest[node]}.")
    else:
        support = tree.support[node - len(tree)]
        firm = "firm" if support >= FIRM else "not firm"
        say(f"The branch of {members} is {firm}: it came back in {support:.0%} of {result.resamples:,} resamples.")
    with st.container(horizontal=True, vertical_alignment="center"):
        if len(tree) <= node < tree.root:
            kept.segments("Sides", settings.SIDES, label_visibility="collapsed")
        contrast = cached(Clustering.contrast, result, node, within=is_within(result))
        if st.button("Open the two sides in Compare", icon=":material/compare_arrows:"):
            _hand_over(contrast)
        aside(CHOSEN)
    show_findings(cached(Contrast.findings, contrast))
    if contrast.gloss.key:
        aside(contrast.gloss.key)


def _hand_over(contrast: Contrast) -> None:
    """Every other page turns to the two sides. This one keeps its corpora, for the way back."""
    work, own = workspace(), kept.shown(settings.CORPORA)
    try:
        open_in_compare(contrast.corpora, chosen_by="the clustering")
    finally:
        work.settings[settings.CORPORA.key] = own


def _distances(result: Clustering) -> None:
    figure = cached(heat_map, result)
    chart(figure, "similarity.distances")
    with st.container(horizontal=True, vertical_alignment="center"):
        download_menu("Figure", "similarity.heat", figure_files("distances", partial(draw_chart, figure)))
        download_menu("Table", "similarity.distances", table_files("distances", result.distance_table()))
        aside("Two samples of one source are about 0 apart, and no two texts reach 1.")


def _branches(result: Clustering) -> None:
    percent = st.column_config.NumberColumn(format="%.0f")
    table("branches", cached(Clustering.branch_table, result), column_config={"support, %": percent})
