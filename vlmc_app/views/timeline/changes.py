"""Change points: the controls, the verdict and the strip."""

from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.shared import ALL
from vlmc_app.state.settings import timeline as settings
from vlmc_app.views.timeline.choice import QUESTION
from vlmc_app.widgets import downloads, kept, pickers
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.concordance import show_examples
from vlmc_app.widgets.details import side_by_side
from vlmc_app.widgets.export import offer_report
from vlmc_app.widgets.jobs import headed_job, in_background
from vlmc_app.widgets.messages import finding, minor, serious, warn
from vlmc_app.widgets.strip import Band, Cell, Curve, strip
from vlmc_app.widgets.tree_view import tree_view
from vlmc_core.corpus.corpus import Corpus, distinct_names
from vlmc_core.drawing import palette
from vlmc_core.passages.naming import symbol_noun
from vlmc_core.timeline.changes import wording
from vlmc_core.timeline.changes.result import ChangePoints, change_points
from vlmc_core.timeline.changes.wording import chance
from vlmc_core.timeline.figures import binned, number_chart
from vlmc_core.trees.diagram import contrasted_diagrams
from vlmc_core.wording import plural

_COLUMNS = {"first": "first position", "95% interval": "its 95% interval", "last": "last position"}

# The segments and the posterior, along the sequence.


def show_strip(found: ChangePoints) -> int | None:
    """Gives the chosen position: a change's own, or else the likeliest one in the cell that was clicked."""
    (edges, masses, peaks), cells = cached(binned, found), cached(_cells, found)
    bands = [
        Band(first - 1, last, f"Segment {color_index + 1}", palette.corpus_style(color_index).color)
        for color_index, (first, last) in enumerate(found.bounds)
    ]
    stretch = plural(int(edges[1]), symbol_noun([found.corpus]))
    axis = f"Probability of a change in each {stretch}" if edges[1] > 1 else "Probability of a change"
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


def show_boundary(found: ChangePoints, position: int | None, panel: DeltaGenerator) -> None:
    if not found.positions:
        with panel:
            show_examples([found.passage_at(position)] if position else [])
        tree_view(found.trees[0].diagram().with_title("The whole sequence"), settings.CHANGES_SELECTED, height=165)
        return
    position = position or found.positions[0]
    nearest = min(range(len(found.positions)), key=lambda index: abs(found.positions[index] - position))
    with panel.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
        for index, at in enumerate(found.positions):
            st.button(
                f"Change at {at:,}",
                type="primary" if index == nearest else "secondary",
                on_click=kept.keep,
                args=(settings.POSITION, at - 1),
            )
        st.caption("Its 95% interval is from position {:,} to {:,}.".format(*found.intervals[nearest]))
    with panel:
        show_examples([found.passage_at(position)])
    diagrams = contrasted_diagrams(list(found.trees[nearest : nearest + 2]))
    for index, (column, diagram) in enumerate(zip(st.columns(2), diagrams, strict=True), nearest):
        title = "Segment {}: {:,} to {:,}".format(index + 1, *found.bounds[index])
        with column:
            tree_view(diagram.with_title(title), settings.CHANGES_SELECTED, height=165, part=str(index - nearest))


def show_changes(corpus: Corpus, heading: Any, controls: Any) -> None:
    with controls:
        corpus = _pick_document(corpus)
        most = kept.number("Most changes to find", settings.MOST, width=145)
        with st.popover("Options"):
            depth = pickers.pick_depth(settings.CHANGES_DEPTH, [corpus])
    found = headed_job(
        heading,
        QUESTION,
        lambda: in_background("Looking for change points", change_points, corpus, depth, most),
        waiting=f"Looking for changes within {corpus.name}…",
        refused=f"{corpus.name} cannot be searched with these settings.",
    )
    if found is None:
        return
    with heading:
        finding(QUESTION, wording.headline(found), wording.grounds(found))
        warn(serious(found.notices))
    picture, panel = side_by_side()
    with picture:
        position = show_strip(found)
    show_boundary(found, position, panel)
    warn(minor(found.notices))
    numbers, listed = st.columns([4, 6])
    with numbers:
        chart(cached(number_chart, found, 230), "timeline.changes.numbers")
    with listed:
        st.dataframe(found.to_frame(), hide_index=True, column_config=_COLUMNS)
    offer_report("changes", found.to_report)
    downloads.figure_and_table("changes", found)


def _pick_document(corpus: Corpus) -> Corpus:
    if len(corpus.documents) == 1:
        return corpus
    names = distinct_names(document.name for document in corpus.documents)
    name = kept.select("Document", settings.DOCUMENT, [ALL, *names], width=170)
    return corpus if name == ALL else cached(_one, corpus, names.index(name), name)


def _one(corpus: Corpus, index: int, name: str) -> Corpus:
    return corpus.select([index], name=name)
