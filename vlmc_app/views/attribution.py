"""What is attributed, among whom, and how."""

import re
from collections.abc import Sequence
from contextlib import nullcontext
from functools import partial
from typing import NamedTuple

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vlmc_app.state import levels
from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.shared import TYPED, UNCHOSEN
from vlmc_app.state.settings import attribution as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets import groups, kept, pickers
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.concordance import show_examples, show_findings
from vlmc_app.widgets.details import node_details
from vlmc_app.widgets.downloads import download_menu, figure_files, table, table_files
from vlmc_app.widgets.messages import aside, say
from vlmc_app.widgets.strip import Band, Cell, Curve, strip
from vlmc_app.widgets.texts import View
from vlmc_app.widgets.tree_view import tree_view
from vlmc_core.arrays import Integers
from vlmc_core.attribution.classifier import usual_depth
from vlmc_core.attribution.figures import (
    MAX_TEXTS,
    confusion_table,
    leaders,
    node_notes,
    reasons_diagram,
    rolling_chart,
    verdicts_chart,
)
from vlmc_core.attribution.reasons import Reasons
from vlmc_core.attribution.result import MAX_CORPORA, Classification, classify
from vlmc_core.attribution.rolling import SHORTEST, Rolling, usual_window
from vlmc_core.attribution.verdicts import Verdicts
from vlmc_core.corpus.corpus import Corpus, distinct_names
from vlmc_core.design.design import DOCUMENT
from vlmc_core.design.subsets import Texts
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.drawing.palette import corpus_style
from vlmc_core.encoding.alignment import by_words, has_text
from vlmc_core.encoding.recoding import recode
from vlmc_core.encoding.settings import encoder_for
from vlmc_core.escape import for_markdown
from vlmc_core.reading.grouping import CORPUS
from vlmc_core.replication import Progress
from vlmc_core.trees.new_text import typed_corpus
from vlmc_core.wording import shorten

_UNSIGNED = re.compile(r"unknown|disputed|anonym|unsigned|questioned|doubtful|myster", re.IGNORECASE)
_MAX_OFFERED = 2_000  # documents, as unknown texts


class Choices(NamedTuple):
    unit: str | None
    depth: int | None
    start: str
    folds: int
    seed: int


class Unknown(NamedTuple):
    corpora: list[Corpus]
    is_pasted: bool  # whether the page has a box for one more text


def pick_candidates(view: View, first_row: DeltaGenerator, row: DeltaGenerator) -> tuple[list[Corpus], Unknown]:
    """An unknown text is never among the candidates' texts. Choosing it does not change who was chosen as one."""
    field = groups.pick_field(view, settings.TEXTS, first_row, "Author field", of_authors=True)
    candidates_box = row.container(key="vlmc-chips-groups") if field != CORPUS else None
    grouping = groups.divide(view, settings.TEXTS, field, row)
    unsigned = [name for name in grouping.members if _UNSIGNED.search(name) or name not in grouping.named]
    with row.container(key="vlmc-chips-unknown"):
        chosen = _pick_unknown(grouping, unsigned)
    own = _unknown_documents(grouping, chosen)
    left = {name: np.setdiff1d(documents, own) for name, documents in grouping.members.items()}
    grouping = grouping._replace(members={name: documents for name, documents in left.items() if len(documents)})
    unsigned = [name for name in unsigned if name not in (kept.value(settings.TEXTS.groups) or [])]
    names = [name for name in grouping.members if name not in unsigned and field != DOCUMENT][:MAX_CORPORA]
    if candidates_box is not None:
        with candidates_box:
            offered, limit = list(grouping.members), MAX_CORPORA
            names = kept.multiselect(
                "Candidates", settings.TEXTS.groups, offered, names, max_selections=limit, wrap=False
            )
    unknown = [cached(Texts.part, view.texts, own, "Unknown texts")] if len(own) else []
    unknown += [levels.texts_now(workspace(), name, {}, view.level) for name in _chosen_of(settings.CORPUS, chosen)]
    return grouping.corpora(names), Unknown(unknown, TYPED in chosen or not chosen)


def _pick_unknown(grouping: groups.Grouping, unsigned: Sequence[str]) -> list[str]:
    view = grouping.view
    others = [name for name in workspace().beside(view.names[0]) if name not in view.names]
    labels = {
        TYPED: "Pasted text",
        **{settings.GROUP + name: name for name in grouping.members if grouping.field != DOCUMENT},
        **{settings.CORPUS + name: f"{name} (another corpus)" for name in others},
        **{settings.DOCUMENT + name: name for name in view.texts.names[:_MAX_OFFERED]},
    }
    labels = dict(zip(labels, distinct_names(labels.values()), strict=True))  # the browser knows a choice by its label
    first = [settings.GROUP + name for name in unsigned if settings.GROUP + name in labels]
    first = first or [settings.CORPUS + name for name in others if _UNSIGNED.search(name)]
    return kept.multiselect(
        "Unknown texts",
        settings.UNKNOWN,
        list(labels),
        first,
        format_func=labels.get,
        placeholder="Pasted text",
        wrap=False,
    )


def _chosen_of(kind: str, chosen: Sequence[str]) -> list[str]:
    return [each.removeprefix(kind) for each in chosen if each.startswith(kind)]


def _unknown_documents(grouping: groups.Grouping, chosen: Sequence[str]) -> Integers:
    named = map(grouping.view.texts.names.index, _chosen_of(settings.DOCUMENT, chosen))
    grouped = (index for name in _chosen_of(settings.GROUP, chosen) for index in grouping.members[name].tolist())
    return np.array(list(dict.fromkeys([*grouped, *named])), np.int64)


def pick_more(corpora: Sequence[Corpus], unit: str | None) -> Choices:
    size = len({symbol for corpus in corpora for symbol in corpus.alphabet})
    depth = kept.number("Depth", settings.DEPTH, usual_depth(size), help="The longest context, in symbols.")
    start = pickers.pick_start(settings.PAD, corpora, depth)
    folds, seed = kept.number("Folds", settings.FOLDS), kept.number("Seed of the folds", settings.SEED)
    return Choices(unit, depth, start, folds, seed)


def cross_validated(corpora: Sequence[Corpus], choices: Choices, progress: Progress | None = None) -> Classification:
    return classify(corpora, **choices._asdict(), progress=progress)


def with_unknown(result: Classification, unknown: Unknown) -> Classification:
    known, texts = result.classifier.known.whole, list(unknown.corpora)
    encoder = encoder_for(known.encoder, known.alphabet)
    if by_words(known):  # another corpus has its own list of frequent words
        texts = [cached(recode, [each], encoder)[0] if has_text(each) else each for each in texts]
    if unknown.is_pasted:
        hint = "Paste a text here, or choose some under “Unknown texts”."
        with st.expander("The pasted text") if texts else nullcontext():
            text = kept.text_area("Text", settings.TEXT, placeholder=hint, label_visibility="collapsed", height=68)
        texts += [cached(typed_corpus, text, known.alphabet, encoder)] if text.strip() else []
    return cached(_with_texts, result, texts) if texts else result


def _with_texts(result: Classification, texts: Sequence[Corpus]) -> Classification:
    return result.with_unknown(Corpus.merge(texts, name=texts[0].name))


# The verdicts, and the record of the held-out documents.

_HELP = {
    "margin": "The similarity to the nearest candidate, less that to the next.",
    "such margins were right": "Among held-out texts of about this length. Their author was always a candidate.",
}
_BASELINES = "The two Deltas use the same folds, each with the number of features that suits it best."


def _columns() -> dict[str, object]:
    margin, record = _HELP
    return {
        margin: st.column_config.NumberColumn(format="%.3f", help=_HELP[margin]),
        record: st.column_config.TextColumn(help=_HELP[record]),
    }


def show_verdicts(verdicts: Verdicts, color_indices: Sequence[int]) -> None:
    figure, frame = cached(verdicts_chart, verdicts, color_indices), verdicts.table()
    picture, listed = st.columns([4, 6], gap="medium")
    with picture:
        chart(figure, "attribution.verdicts")
        if len(frame) > MAX_TEXTS:
            aside(f"These are the first {MAX_TEXTS} texts. The table has all {len(frame):,}.")
    with listed:
        height = min(38 + 28 * len(frame), max(figure.height - 50, 220))
        st.dataframe(frame, hide_index=True, column_config=_columns(), row_height=28, height=height)  # type: ignore[arg-type]
        with st.container(horizontal=True):
            download_menu("Figure", "attribution.figure", figure_files("attribution", partial(draw_chart, figure)))
            download_menu("Table", "attribution.table", table_files("attribution", frame))


def show_record(result: Classification, color_indices: Sequence[int]) -> None:
    many = len(result.corpora) > 5
    matrix, methods = (st.container(), st.container()) if many else st.columns(2, gap="medium")
    with matrix:
        st.html(confusion_table(result, color_indices))
        download_menu("Figure", "attribution.confusion", figure_files("confusion-matrix", result.draw))
    with methods:
        table("attribution-methods", result.methods_table())
        aside(f"{_BASELINES} {result.naming()}")


def show_held_out(result: Classification) -> None:
    aside(f"Each is judged by profiles that never saw its {result.classifier.known.noun}.")
    table("held-out-documents", result.held_out_table(), column_config=_columns())


# One text: why it goes where it does, and where each stretch of it goes.

_MAX_LISTED, _EXCERPT = 2_000, 300
_FEW = 100  # symbols: a cell with fewer opens with its neighbours
_WINDOW = "In symbols. A longer window is surer, and a shorter one finds shorter stretches."


def document_shown(result: Classification) -> int:
    index = kept.value(settings.DOCUMENT_SHOWN) or 0
    return index if index < len(result.verdicts.similarity) else 0


def _pick_document(result: Classification) -> int:
    names = result.verdicts.names[:_MAX_LISTED]
    label = "Held-out document" if result.new is None else "Text"
    return kept.select(label, settings.DOCUMENT_SHOWN, range(len(names)), format_func=names.__getitem__, width=320)


def show_why(result: Classification, color_indices: Sequence[int]) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        index, rival = _pick_document(result), UNCHOSEN
        nearest = result.corpora[result.verdicts.closest[index]]
        if len(result.corpora) > 2:
            others = [UNCHOSEN, *(name for name in result.corpora if name != nearest)]
            rival = kept.select(for_markdown(f"{shorten(nearest, 20)} against"), settings.RIVAL, others, width=220)
        reasons = cached(Classification.why, result, index, None, rival or None)
        doubt = "This text is given to no candidate, so these are only leanings. "
        aside(doubt * (result.verdicts.resembles[index] is None) + reasons.summary())
    pair = [color_indices[own] for own in reasons.pair]
    places = [max(color_indices) + 1, *pair]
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
        node_details(diagram, context, about, laws, describer=reasons.describer, keep=[symbol] if symbol else ())
    show_examples(reasons.describer.examples(context, symbol), places)


def show_rolling(result: Classification, color_indices: Sequence[int]) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        index = _pick_document(result)
        length = int(result.verdicts.lengths[index])
        usual = max(usual_window(length, result.classifier.profiles.length), SHORTEST)
        window = kept.number("Window", settings.WINDOW, usual, step=100, help=_WINDOW, width=170)
        rolling = cached(Classification.rolling, result, index, window)
        draw = partial(draw_chart, rolling_chart(rolling, color_indices))
        download_menu("Figure", "attribution.rolling.figure", figure_files("rolling-attribution", draw))
        download_menu("Table", "attribution.rolling.table", table_files("rolling-attribution", rolling.to_frame()))
    say(rolling.summary())
    cell = strip(*cached(_strip_of, rolling, color_indices), settings.POSITION, axis="Similarity to")
    if cell is not None:
        with st.container(border=True):
            say(rolling.passage(cell, around=int(rolling.edges[1] < _FEW)))


def _strip_of(rolling: Rolling, color_indices: Sequence[int]) -> tuple[list[Cell], list[Band], list[Curve]]:
    edges, styles = rolling.edges.tolist(), [corpus_style(color_index) for color_index in color_indices]
    names = [f"{style.glyph} {shorten(name, 24)}" for style, name in zip(styles, rolling.corpora, strict=True)]
    cells = [
        Cell(edges[k], edges[k + 1], rolling.verdict(k), rolling.passage(k, limit=_EXCERPT))
        for k in range(len(edges) - 1)
    ]
    bands = [
        Band(first, end, "unclear")
        if own is None
        else Band(first, end, names[own] + "?" * (not clear), styles[own].color, faint=not clear)
        for first, end, own, clear in rolling.stretches
    ]
    return cells, bands, [Curve(names[k], styles[k].color, rolling.similarity[:, k].tolist()) for k in leaders(rolling)]
