"""The tabs under the trees of the Compare page. Only the open one is computed."""

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import compare as settings
from vlmc_app.views.compare.differences import show_differences
from vlmc_app.views.compare.trees import in_pairs, joint_counts, node_panel, passages, separate_fits
from vlmc_app.views.compare.verdict import BLOCKS, Shuffling
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.downloads import figure_and_table, model_button, report_choices, table
from vlmc_app.widgets.jobs import in_background, on_request
from vlmc_app.widgets.messages import aside, say
from vlmc_app.widgets.page_part import show_open_tab
from vlmc_app.widgets.pickers import penalty_stops
from vlmc_app.widgets.tree_view import select, selection, tree_view
from vlmc_app.widgets.widget_keys import while_shown, widget_key
from vlmc_core.comparison import figures
from vlmc_core.comparison.distances import corpus_distances, map_documents
from vlmc_core.comparison.figures import distance_chart, map_chart
from vlmc_core.comparison.halves import HalvesCheck
from vlmc_core.comparison.permutation import LEVEL
from vlmc_core.comparison.report import REFERENCES, methods_paragraph
from vlmc_core.comparison.run import Comparison, at_penalty, compare
from vlmc_core.counting.tree import CountTree
from vlmc_core.design.design import DOCUMENT, Design, noun_for
from vlmc_core.design.folds import halving_design, random_halves
from vlmc_core.escape import for_markdown
from vlmc_core.joint.figures import path_chart, slope_chart
from vlmc_core.joint.model import JointModel
from vlmc_core.joint.penalty_path import penalty_path
from vlmc_core.joint.slope import slope_penalty
from vlmc_core.trees.diagram import contrasted_diagrams

# The sanity check of the Compare page: the same analysis on random halves of one corpus.

_FEWEST = 7  # documents; halves of fewer could never reach the level


def show_halves(comparison: Comparison, test: Shuffling) -> None:
    say(
        "Two random halves of one corpus differ only by chance, so whatever a method finds between them is false. "
        f"The test should find a difference in about {LEVEL:.0%} of such splits, and no more."
    )
    corpora, model = {corpus.name: corpus for corpus in comparison.corpora}, comparison.model
    with st.container(horizontal=True, vertical_alignment="bottom"):
        corpus = corpora[kept.select("Group to split", settings.HALVED, list(corpora), width=260)]
        split = kept.number("Split number", settings.SPLIT, width=150)
        st.button("Split again", icon=":material/shuffle:", on_click=kept.keep, args=(settings.SPLIT, split + 1))
    blocks = 2 * BLOCKS if comparison.blocks or len(corpus.documents) < _FEWEST else None
    design = Design(DOCUMENT) if blocks else cached(halving_design, corpus, comparison.design)
    if blocks:
        aside(f"{corpus.name} is cut into blocks, which are shuffled in place of its documents.")
    elif (field := design.unit_field([corpus])) is not None:
        aside(f"Whole {noun_for(field)}s are shuffled, as in the comparison.")
    halves = cached(random_halves, corpus, split, blocks=blocks, design=design)
    options = {"permutations": test.permutations, "seed": split, "start": model.start, "unit": design}
    tested = in_background("Testing the halves", compare, halves, model.depth, **options)
    if tested is None:
        return
    counts = joint_counts(halves, model.depth, model.penalty, model.start)
    color_indices = tuple(
        color_index for color_index in range(len(corpora) + 2) if color_index not in comparison.color_indices
    )[:2]  # colours of their own
    compared = cached(at_penalty, tested, counts, model.penalty, color_indices, model.method)
    check = HalvesCheck(compared, separate_fits(halves, compared.model))
    for column, (way, found) in zip(st.columns(3), check.findings().items(), strict=True):
        with column, st.container(border=True, height="stretch", gap=None):
            aside(way)
            st.markdown(f"**{for_markdown(found)}**")

    diagram, alone = check.comparison.diagram(), contrasted_diagrams(list(check.separate))
    picture, panel = st.columns([7, 3])
    with picture:
        tree_view(diagram, settings.HALVES.selected, height=340)
    clicked = selection(settings.HALVES.selected)
    clicked = clicked if any(clicked in tree.nodes for tree in (diagram, *alone)) else None
    with panel:
        node_panel(check.comparison, diagram, counts, clicked)
    passages(check.comparison, clicked, settings.HALVES)
    aside("Each half fitted alone:")
    in_pairs(alone, settings.HALVES.selected)


# The slope heuristic, folded under the penalty path.


def show_slope(comparison: Comparison) -> None:
    model = comparison.model
    if not kept.toggle("Choose the penalty by the slope heuristic", settings.SLOPE):
        return
    slope = in_background("Looking for the jump", slope_penalty, comparison.corpora, model.depth, start=model.start)
    if slope is None:
        return
    say(slope.summary())
    chart(slope_chart(slope), "compare.jump")
    aside(
        "To the left of a jump, the tree fills with noise. The heuristic aims at good prediction, so its tree may hold "
        "differences that are chance. The test does not depend on the penalty."
    )
    nearest = min(penalty_stops(len(model.alphabet)), key=lambda stop: abs(stop - slope.penalty))
    if slope.minimal is not None and nearest != model.penalty:
        setting = settings.PENALTY.of(len(model.alphabet))
        st.button(f"Move the penalty to {nearest:g}, the nearest stop", on_click=kept.keep, args=(setting, nearest))
    figure_and_table("slope-heuristic", slope)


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
        aside(f"{figures.DISTANCES} It stands in brackets.")
        figure_and_table("distances", distances)
    with right:
        atlas = cached(map_documents, transitions, comparison.color_indices)
        say(atlas.summary())
        chart(cached(map_chart, atlas), "compare.map")
        aside(f"{figures.MAP} Point at a document to see its name.")
        figure_and_table("document-map", atlas)


def _path(counts: CountTree, comparison: Comparison) -> None:
    path = in_background("Trying each penalty", penalty_path, counts)
    if path is None:
        return
    say(path.summary())
    if path.spans:
        chart(path_chart(path, comparison.model.penalty), "compare.path")
        aside(f"{figures.PATH} The path was followed down to {path.lowest:,.2f}.")
        figure_and_table("penalty-path", path)
    show_slope(comparison)


def _contexts(comparison: Comparison) -> None:
    model = comparison.model
    key = widget_key("compare.contexts", id(model))

    @while_shown
    def choose() -> None:
        if rows := st.session_state[key]["selection"]["rows"]:
            select(settings.CONTEXTS.selected, model.leaves[rows[0]].context)

    say(f"In the joint tree, {comparison.tree_summary()}")
    aside(f"A row for each law of the joint tree, whose score is {model.score:.3f}. Tick a row to see its passages.")
    frame = cached(JointModel.to_frame, model)
    table("joint-contexts", frame, model=comparison, on_select=choose, selection_mode="single-row", key=key)
    clicked = selection(settings.CONTEXTS.selected)
    passages(comparison, clicked if clicked in model.fates else None, settings.CONTEXTS)


def _report(comparison: Comparison) -> None:
    if comparison.evidence is None:
        aside("The report can be written when the test has run.")
        return
    at_once = sum(comparison.model.lengths) <= _AT_ONCE
    written = None if at_once else on_request("Write the report", Comparison.to_report, comparison)
    if at_once or written is not None:
        report_choices("comparison", lambda: written or comparison.to_report())
    model_button("joint-model", comparison)
    st.subheader("Methods", anchor=False)
    text = "\n\n".join([methods_paragraph(comparison), *REFERENCES])
    st.code(text, language=None, wrap_lines=True)
