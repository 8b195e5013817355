"""What is attributed, among whom, and how."""

import re
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.shared import FOCUS, OWN_ENCODING, TYPED, UNCHOSEN
from vlmc_app.state.settings import attribution as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.views.shared.analyses import judged_by
from vlmc_app.widgets import kept, pickers
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.concordance import show_examples, show_findings
from vlmc_app.widgets.details import node_details
from vlmc_app.widgets.downloads import download_menu, figure_files, table, table_files
from vlmc_app.widgets.messages import aside, say
from vlmc_app.widgets.strip import Band, Cell, Curve, strip
from vlmc_app.widgets.tree_view import tree_view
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
from vlmc_core.checks.detection import design_fields
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.drawing.palette import corpus_style
from vlmc_core.encoding.alignment import MANY_WORDS, has_text
from vlmc_core.encoding.options import encoder_of
from vlmc_core.encoding.recoding import recode
from vlmc_core.encoding.settings import encoder_for
from vlmc_core.escape import for_markdown
from vlmc_core.replication import Progress
from vlmc_core.trees.new_text import typed_corpus
from vlmc_core.wording import shorten

_UNSIGNED = re.compile(r"unknown|disputed|anonym|unsigned|questioned|doubtful|myster", re.IGNORECASE)
_UNIT = "What is held out whole. Pieces of one book resemble each other, and would make the accuracy too hopeful."


class Choices(NamedTuple):
    by: str
    unit: str | None
    depth: int | None
    start: str
    folds: int
    seed: int


def pick_unknown() -> Corpus | None:
    """None for a pasted text."""
    corpora = workspace().corpora
    names = list(corpora) if len(corpora) > 2 else []
    likely = [name for name in [*_focus(), *reversed(names)] if name in names and _UNSIGNED.search(name)]
    return corpora.get(kept.select("Unknown texts", settings.UNKNOWN, [TYPED, *names], [*likely, TYPED][0]))


def pick_candidates(unknown: Corpus | None) -> list[Corpus]:
    corpora = workspace().corpora
    names = [name for name in corpora if unknown is None or name != unknown.name]
    if (chosen := kept.value(settings.CORPORA)) and unknown is not None and unknown.name in chosen:
        kept.keep(settings.CORPORA, [name for name in chosen if name != unknown.name])
    focus = [name for name in _focus() if name in names]
    first = (focus if len(focus) > 1 else _without_wholes(names))[:MAX_CORPORA]
    picked = kept.multiselect("Candidates", settings.CORPORA, names, first, max_selections=MAX_CORPORA, wrap=False)
    return [corpora[name] for name in picked]


def _without_wholes(names: list[str]) -> list[str]:
    """A corpus that was split stays in the list, and is no rival of its own parts."""
    corpora = workspace().corpora
    texts = {name: {(each.name, each.text) for each in corpora[name].documents if each.text} for name in names}
    return [name for name in names if not any(part and part < texts[name] for part in texts.values())]


def _focus() -> list[str]:
    return kept.value(FOCUS) or []


def pick_more(corpora: Sequence[Corpus], by: str) -> Choices:
    units = list(dict.fromkeys([*settings.UNIT.labels, *cached(design_fields, corpora)]))
    unit = kept.select("Unit", settings.UNIT, units, help=_UNIT)
    level, size = encoder_of({"as": by}), len({symbol for corpus in corpora for symbol in corpus.alphabet})
    if level.verbatim:
        size = MANY_WORDS["top"] + 1 if level.keeps_vocabulary else 27
    depth = kept.number("Depth", settings.DEPTH, usual_depth(size), help="The longest context, in symbols.")
    start = pickers.pick_start(settings.PAD)
    folds, seed = kept.number("Folds", settings.FOLDS), kept.number("Seed of the folds", settings.SEED)
    return Choices(by, unit or None, depth, start, folds, seed)


def cross_validated(corpora: Sequence[Corpus], choices: Choices, progress: Progress | None = None) -> Classification:
    by, unit, depth, start, folds, seed = choices
    alike = judged_by(corpora, by)
    return classify(alike, unit=unit, depth=depth, start=start, folds=folds, seed=seed, progress=progress)


def with_unknown(result: Classification, unknown: Corpus | None, by: str) -> Classification:
    known = result.classifier.known.whole
    encoder = encoder_for(known.encoder, known.alphabet)
    if unknown is None:
        hint = "Paste a text here, or choose a corpus under “Unknown texts”."
        text = kept.text_area("Text", settings.TEXT, placeholder=hint, label_visibility="collapsed", height=68)
        if not text.strip():
            return result
        unknown = cached(typed_corpus, text, known.alphabet, encoder)
    elif by != OWN_ENCODING and has_text(unknown):
        unknown = cached(recode, [unknown], encoder)[0]
    return cached(Classification.with_unknown, result, unknown)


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
