"""One text: why it goes where it does, and where each stretch of it goes."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.shared import UNCHOSEN
from vlmc_app.state.settings import attribution as settings
from vlmc_app.widgets import kept
from vlmc_app.widgets.details import node_details
from vlmc_app.widgets.downloads import download_menu, figure_files, table, table_files
from vlmc_app.widgets.findings import show_examples, show_findings
from vlmc_app.widgets.messages import aside, say
from vlmc_app.widgets.strip import Band, Cell, Curve, strip
from vlmc_app.widgets.tree_view import tree_view
from vlmc_core.attribution.figures.reasons import node_notes, reasons_diagram
from vlmc_core.attribution.figures.rolling import leaders, rolling_chart
from vlmc_core.attribution.reasons import Reasons
from vlmc_core.attribution.result import Classification
from vlmc_core.attribution.rolling import SHORTEST, Rolling, usual_window
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.drawing.palette import corpus_style
from vlmc_core.escape import for_markdown
from vlmc_core.wording import shorten

_MOST_LISTED, _EXCERPT = 2_000, 300
_FEW = 100  # symbols: a cell with fewer opens with its neighbours
_WINDOW = "In symbols. A longer window is surer, and a shorter one finds shorter stretches."


def document_shown(result: Classification) -> int:
    index = kept.value(settings.DOCUMENT_SHOWN) or 0
    return index if index < len(result.verdicts.similarity) else 0


def _pick_document(result: Classification) -> int:
    names = result.verdicts.names[:_MOST_LISTED]
    label = "Held-out document" if result.new is None else "Text"
    return kept.select(label, settings.DOCUMENT_SHOWN, range(len(names)), format_func=names.__getitem__, width=320)


def show_why(result: Classification, slots: Sequence[int]) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        index, rival = _pick_document(result), UNCHOSEN
        nearest = result.corpora[result.verdicts.closest[index]]
        if len(result.corpora) > 2:
            others = [UNCHOSEN, *(name for name in result.corpora if name != nearest)]
            rival = kept.select(for_markdown(f"{shorten(nearest, 20)} against"), settings.RIVAL, others, width=220)
        reasons = cached(Classification.why, result, index, None, rival or None)
        doubt = "This text is given to no candidate, so these are only leanings. "
        aside(doubt * (result.verdicts.resembles[index] is None) + reasons.summary())
    pair = [slots[own] for own in reasons.pair]
    places = [max(slots) + 1, *pair]
    for side, name in enumerate(reasons.names):
        if findings := cached(Reasons.findings, reasons, side):
            st.subheader(for_markdown(f"For {name}"), anchor=False)
            show_findings(findings, places)
    _show_tree(reasons, places)
    frame = cached(Reasons.to_frame, reasons)
    decimals = {name: st.column_config.NumberColumn(format="%.2f") for name in frame.select_dtypes("float")}
    table("attribution-reasons", frame, height=280, column_config=decimals)


def _show_tree(reasons: Reasons, places: list[int]) -> None:
    diagram = cached(reasons_diagram, reasons, places[1:])
    picture, panel = st.columns([6, 4], gap="medium")
    with picture:
        context = tree_view(diagram, settings.SELECTED)
    context = next(filter(None, list(diagram.nodes)), ()) if context is None else context
    about, laws, symbol = cached(node_notes, reasons, places[1:], context)
    with panel:
        node_details(diagram, context, about, laws, gloss=reasons.gloss, keep=[symbol] if symbol else ())
    show_examples(reasons.gloss.examples(context, symbol), places)


def show_rolling(result: Classification, slots: Sequence[int]) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        index = _pick_document(result)
        length = int(result.verdicts.lengths[index])
        usual = max(usual_window(length, result.judge.profiles.length), SHORTEST)
        window = kept.number("Window", settings.WINDOW, usual, step=100, help=_WINDOW, width=170)
        rolling = cached(Classification.rolling, result, index, window)
        draw = partial(draw_chart, rolling_chart(rolling, slots))
        download_menu("Figure", "attribution.rolling.figure", figure_files("rolling-attribution", draw))
        download_menu("Table", "attribution.rolling.table", table_files("rolling-attribution", rolling.to_frame()))
    say(rolling.summary())
    cell = strip(*cached(_strip_of, rolling, slots), settings.POSITION, axis="Similarity to")
    if cell is not None:
        with st.container(border=True):
            say(rolling.passage(cell, around=int(rolling.edges[1] < _FEW)))


def _strip_of(rolling: Rolling, slots: Sequence[int]) -> tuple[list[Cell], list[Band], list[Curve]]:
    edges, styles = rolling.edges.tolist(), [corpus_style(slot) for slot in slots]
    names = [f"{style.glyph} {shorten(name, 24)}" for style, name in zip(styles, rolling.corpora, strict=True)]
    cells = [
        Cell(edges[k], edges[k + 1], rolling.verdict(k), rolling.passage(k, most=_EXCERPT))
        for k in range(len(edges) - 1)
    ]
    bands = [
        Band(first, end, "unclear")
        if own is None
        else Band(first, end, names[own] + "?" * (not clear), styles[own].color, faint=not clear)
        for first, end, own, clear in rolling.stretches
    ]
    return cells, bands, [Curve(names[k], styles[k].color, rolling.similarity[:, k].tolist()) for k in leaders(rolling)]
