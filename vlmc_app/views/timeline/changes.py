"""Change points: the controls, the verdict and the strip."""

from typing import Any

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.shared import ALL
from vlmc_app.state.settings import timeline as settings
from vlmc_app.views.timeline.choice import QUESTION
from vlmc_app.widgets import downloads, kept, pickers
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.concordance import show_examples
from vlmc_app.widgets.downloads import report_menu
from vlmc_app.widgets.jobs import headed_job, in_background
from vlmc_app.widgets.messages import finding, warn
from vlmc_app.widgets.strip import Band, Cell, Curve, strip
from vlmc_app.widgets.tree_view import tree_view
from vlmc_core.corpus.corpus import Corpus, distinct_names
from vlmc_core.drawing import palette
from vlmc_core.timeline.changes import wording
from vlmc_core.timeline.changes.result import ChangePoints, change_points
from vlmc_core.timeline.changes.wording import chance
from vlmc_core.timeline.figures import binned, number_chart
from vlmc_core.trees.diagram import contrasted_diagrams

# The segments and the posterior, along the sequence.


def show_strip(found: ChangePoints) -> int | None:
    """Gives the chosen position: a change's own, or else the likeliest one in the cell that was clicked."""
    (edges, masses, peaks), cells = cached(binned, found), cached(_cells, found)
    bands = [
        Band(first - 1, last, f"Segment {color_index + 1}", palette.corpus_style(color_index).color)
        for color_index, (first, last) in enumerate(found.bounds)
    ]
    axis = f"Probability of a change in each {edges[1]:,} symbols" if edges[1] > 1 else "Probability of a change"
    # The level line gives the scale, so that faint bumps stay faint.
    curves = [Curve("here", palette.ACCENT, masses.tolist()), Curve("50%", palette.LINE, [0.5] * len(cells))]
    if (chosen := strip(cells, bands, curves, settings.POSITION, axis=f"{axis}:")) is None:
        return None
    inside = [at for at in found.positions if edges[chosen] < at <= edges[chosen + 1]]
    wanted = kept.value(settings.POSITION) or 0
    return min(inside, key=lambda at: abs(at - 1 - wanted), default=int(peaks[chosen]))


def _cells(found: ChangePoints) -> list[Cell]:
    edges, masses, peaks = (each.tolist() for each in binned(found))
    lines = (found.passage_at(peak).passage for peak in peaks)
    return [
        Cell(first, end, f"{chance(mass)} probability of a change", line.before + line.marked + line.after)
        for first, end, mass, line in zip(edges, edges[1:], masses, lines, strict=False)
    ]


# The passage at a position, and the trees on both sides of the nearest change.


def show_boundary(found: ChangePoints, position: int | None) -> None:
    if not found.positions:
        show_examples([found.passage_at(position)] if position else [])
        tree_view(found.trees[0].diagram().with_title("The whole sequence"), settings.CHANGES_SELECTED, height=300)
        return
    position = position or found.positions[0]
    nearest = min(range(len(found.positions)), key=lambda index: abs(found.positions[index] - position))
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
        for index, at in enumerate(found.positions):
            st.button(
                f"Change at {at:,}",
                type="primary" if index == nearest else "secondary",
                on_click=kept.keep,
                args=(settings.POSITION, at - 1),
            )
        st.caption("It lies from {:,} to {:,}, with 95% probability.".format(*found.intervals[nearest]))
    show_examples([found.passage_at(position)])
    diagrams = contrasted_diagrams(list(found.trees[nearest : nearest + 2]))
    for index, (column, diagram) in enumerate(zip(st.columns(2), diagrams, strict=True), nearest):
        title = "Segment {}: {:,} to {:,}".format(index + 1, *found.bounds[index])
        with column:
            tree_view(diagram.with_title(title), settings.CHANGES_SELECTED, height=240, part=str(index - nearest))


def show_changes(corpus: Corpus, heading: Any, controls: Any) -> None:
    with controls:
        corpus = _pick_document(corpus)
        most = kept.number("Changes, at most", settings.MOST, width=140)
        with st.popover("Options"):
            depth = pickers.pick_depth(settings.CHANGES_DEPTH, [corpus])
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
        warn(found.notices)
    strip, numbers = st.columns([7, 3])
    with strip:
        position = show_strip(found)
    with numbers:
        chart(cached(number_chart, found, 230), "timeline.changes.numbers")
    show_boundary(found, position)
    st.dataframe(found.to_frame(), hide_index=True)
    with st.container(horizontal=True):
        report_menu("changes", found.to_report)
        downloads.figure_and_table("changes", found)


def _pick_document(corpus: Corpus) -> Corpus:
    if len(corpus.documents) == 1:
        return corpus
    names = distinct_names(document.name for document in corpus.documents)
    name = kept.select("Document", settings.DOCUMENT, [ALL, *names], width=220)
    return corpus if name == ALL else cached(_one, corpus, names.index(name), name)


def _one(corpus: Corpus, index: int, name: str) -> Corpus:
    return corpus.select([index], name=name)
