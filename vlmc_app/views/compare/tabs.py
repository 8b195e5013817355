"""The tabs under the trees of the Compare page. Only the open one is computed."""

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import compare as settings
from vlmc_app.views.compare.differences import show_differences
from vlmc_app.views.compare.halves import show_halves
from vlmc_app.views.compare.slope import show_slope
from vlmc_app.views.compare.trees import passages
from vlmc_app.views.compare.verdict import Shuffling
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.downloads import figure_and_table, model_button, table
from vlmc_app.widgets.jobs import in_background, on_request
from vlmc_app.widgets.messages import aside, say
from vlmc_app.widgets.renewal import widget_key
from vlmc_app.widgets.report import report_choices
from vlmc_app.widgets.retirement import while_shown
from vlmc_app.widgets.sections import show_open_tab
from vlmc_app.widgets.tree_view import select, selection
from vlmc_core.comparison.distances import corpus_distances
from vlmc_core.comparison.document_map import map_documents
from vlmc_core.comparison.figures import captions
from vlmc_core.comparison.figures.distances import distance_chart, map_chart
from vlmc_core.comparison.report.methods import REFERENCES, methods_paragraph
from vlmc_core.comparison.report.page import comparison_report
from vlmc_core.comparison.run import Comparison
from vlmc_core.counting.tree import CountTree
from vlmc_core.joint.figures.path_chart import path_chart
from vlmc_core.joint.model import JointModel
from vlmc_core.joint.penalty_path import penalty_path

_AT_ONCE = 1_000_000  # symbols; a longer report is written behind a progress bar


def tab_shows_the_tree() -> bool:
    """The other tabs show the test, which no penalty changes."""
    return kept.value(settings.TAB) not in (None, "differences", "distances")


def show_tabs(comparison: Comparison, counts: CountTree, test: Shuffling) -> None:
    sections = {
        "differences": lambda: show_differences(comparison),
        "distances": lambda: _distances(comparison),
        "path": lambda: _path(counts, comparison),
        "halves": lambda: show_halves(comparison, test),
        "contexts": lambda: _contexts(comparison),
        "report": lambda: _report(comparison),
    }
    if comparison.model.method != "bic":
        del sections["path"]
    show_open_tab(settings.TAB, sections)


def _distances(comparison: Comparison) -> None:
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


def _path(counts: CountTree, comparison: Comparison) -> None:
    path = in_background("Trying each penalty", penalty_path, counts)
    if path is None:
        return
    say(path.summary())
    if path.spans:
        chart(path_chart(path, comparison.model.penalty), "compare.path")
        aside(f"{captions.PATH} The path was followed down to {path.lowest:,.2f}.")
        figure_and_table("penalty-path", path)
    show_slope(comparison)


def _contexts(comparison: Comparison) -> None:
    model = comparison.model
    key = widget_key("compare.contexts", id(model))

    @while_shown
    def choose() -> None:
        if cells := st.session_state[key]["selection"]["cells"]:
            select(settings.CONTEXTS.selected, model.leaves[cells[0][0]].context)

    say(f"In the joint tree, {comparison.tree_summary()}")
    aside(f"A row for each law of the joint tree, whose score is {model.score:.3f}. Click a row to see its passages.")
    frame = cached(JointModel.to_frame, model)
    table("joint-contexts", frame, model=comparison, on_select=choose, selection_mode="single-cell", key=key)
    clicked = selection(settings.CONTEXTS.selected)
    passages(comparison, clicked if clicked in model.fates else None, settings.CONTEXTS)


def _report(comparison: Comparison) -> None:
    if comparison.evidence is None:
        aside("The report can be written when the test has run.")
        return
    at_once = sum(comparison.model.lengths) <= _AT_ONCE
    written = None if at_once else on_request("Write the report", comparison_report, comparison)
    if at_once or written is not None:
        report_choices("comparison", lambda: written or comparison_report(comparison))
    model_button("joint-model", comparison)
    st.subheader("Methods", anchor=False)
    text = "\n\n".join([methods_paragraph(comparison), *REFERENCES])
    st.code(text, language=None, wrap_lines=True)
