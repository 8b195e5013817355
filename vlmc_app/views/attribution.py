"""What is attributed, among whom, and how."""

import re
from collections.abc import Sequence
from contextlib import nullcontext
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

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
from vlmc_app.widgets.concordance import show_findings
from vlmc_app.widgets.details import node_details, side_by_side
from vlmc_app.widgets.downloads import download_menu, table, table_files
from vlmc_app.widgets.export import figure_files
from vlmc_app.widgets.messages import aside, say
from vlmc_app.widgets.strip import Band, Cell, Curve, strip
from vlmc_app.widgets.texts import View
from vlmc_app.widgets.tree_view import tree_view
from vlmc_core.arrays import Integers
from vlmc_core.attribution.classifier import usual_depth
from vlmc_core.attribution.figures import (
    MAX_CONFUSED,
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
from vlmc_core.attribution.support import PAGE, Support
from vlmc_core.attribution.verdicts import Verdicts
from vlmc_core.corpus.corpus import Corpus, distinct_names
from vlmc_core.design.design import DOCUMENT, documents_of, fields_of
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

if TYPE_CHECKING:
    import pandas as pd

_UNSIGNED = re.compile(r"unknown|disputed|anonym|unsigned|questioned|doubtful|myster", re.IGNORECASE)
_ALL_OTHERS = "all"
_REFERENCE = (
    "Authors of the same genre and period who are not candidates. They show how a stranger's text looks. "
    "With them, one candidate is enough."
)
_MAX_OFFERED = 2_000  # documents, as unknown texts


class Choices(NamedTuple):
    unit: str | None
    depth: int | None
    start: str
    folds: int | str
    seed: int


class Unknown(NamedTuple):
    corpora: list[Corpus]
    is_pasted: bool  # whether the page has a box for one more text


def pick_candidates(
    view: View, first_row: DeltaGenerator, row: DeltaGenerator
) -> tuple[list[Corpus], list[Corpus], Unknown]:
    """Also the reference texts.

    An unknown text is never among the candidates' texts. Choosing it does not change who was chosen as one.
    """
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
    with row.container(key="vlmc-chips-reference"):
        spare = [name for name in grouping.members if name not in names and name not in unsigned]
        reference = _pick_reference(grouping, spare, _chosen_of(settings.CORPUS, chosen))
    return grouping.corpora(names), reference, Unknown(unknown, TYPED in chosen or not chosen)


def _pick_reference(grouping: groups.Grouping, spare: Sequence[str], unknown: Sequence[str]) -> list[Corpus]:
    """From the groups and the other corpora that have no other part. Without any, there is no box."""
    view = grouping.view
    others = [name for name in workspace().beside(view.names[0]) if name not in view.names and name not in unknown]
    labels = {
        **({_ALL_OTHERS: "All the other authors"} if len(spare) > 1 and grouping.field != DOCUMENT else {}),
        **{settings.GROUP + name: name for name in spare[:_MAX_OFFERED]},
        **{settings.CORPUS + name: f"{name} (another corpus)" for name in others},
    }
    if not labels:
        return []
    labels = dict(zip(labels, distinct_names(labels.values()), strict=True))
    about = {"format_func": labels.get, "placeholder": "None", "help": _REFERENCE, "wrap": False}
    chosen = kept.multiselect("Reference authors", settings.REFERENCE, list(labels), **about)  # type: ignore[arg-type]
    names = spare if _ALL_OTHERS in chosen else _chosen_of(settings.GROUP, chosen)
    parts = cached(groups.parts_of, view.texts, {name: grouping.members[name] for name in names})
    return parts + [levels.texts_now(workspace(), name, {}, view.level) for name in _chosen_of(settings.CORPUS, chosen)]


def _pick_unknown(grouping: groups.Grouping, unsigned: Sequence[str]) -> list[str]:
    view = grouping.view
    others = [name for name in workspace().beside(view.names[0]) if name not in view.names]
    labels = {
        TYPED: "Typed text",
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
        placeholder="Typed text",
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
    fields, field = fields_of(documents_of(corpora)), UNCHOSEN
    if fields:
        field = kept.select("Take the folds from", settings.FOLD_FIELD, [UNCHOSEN, *fields])
    folds, seed = field or kept.number("Folds", settings.FOLDS), kept.number("Seed of the folds", settings.SEED)
    return Choices(unit, depth, start, folds, seed)


def cross_validated(
    corpora: Sequence[Corpus], reference: Sequence[Corpus], choices: Choices, progress: Progress | None = None
) -> Classification:
    return classify(corpora, reference=reference or None, **choices._asdict(), progress=progress)


def with_unknown(result: Classification, unknown: Unknown, row: DeltaGenerator) -> Classification:
    known, texts = result.classifier.known.whole, list(unknown.corpora)
    encoder = encoder_for(known.encoder, known.alphabet)
    if by_words(known):  # another corpus has its own list of frequent words
        texts = [cached(recode, [each], encoder)[0] if has_text(each) else each for each in texts]
    if unknown.is_pasted:
        hint = "Type or paste a text here, or choose some under “Unknown texts”."
        with row.popover("Typed text").container(width=520) if texts else nullcontext():
            text = kept.text_area(
                "Text", settings.TEXT, placeholder=hint, label_visibility="collapsed", height=200 if texts else 68
            )
        texts += [cached(typed_corpus, text, known.alphabet, encoder)] if text.strip() else []
    return cached(_with_texts, result, texts) if texts else result


def _with_texts(result: Classification, texts: Sequence[Corpus]) -> Classification:
    return result.with_unknown(Corpus.merge(texts, name=texts[0].name))


# The verdicts, and the record of the held-out documents.

_RATIO = (
    "How many times likelier the evidence is if this candidate wrote the text than if another comparable author did. "
    "It is not the probability that this candidate wrote it."
)
_BASELINES = "The two Deltas use the same folds, each with the number of features that suits it best."


def _columns() -> dict[str, Any]:
    return {"likelihood ratio": st.column_config.TextColumn(help=_RATIO)}


def show_verdicts(result: Classification, color_indices: Sequence[int]) -> None:
    """The picture, and beside it the chosen text with the pattern that weighs most."""
    verdicts = result.verdicts
    picture, chosen = side_by_side(0.6)
    with picture:
        figure = cached(verdicts_chart, verdicts, color_indices)
        chart(figure, "attribution.verdicts")
        aside("Each mark is a candidate. It is filled if the evidence is strong enough to name that candidate.")
        if len(verdicts.lengths) > MAX_TEXTS:
            aside(f"These are the first {MAX_TEXTS} texts. The tab “All answers” has all {len(verdicts.lengths):,}.")
    with chosen:
        index = pick_document(result)
        if len(verdicts.lengths) > 1:
            say(verdicts.explanation(index))
        if verdicts.is_weighed(index):
            support = cached(Classification.support, result, index, None)
            against = support.log10_ratio < 0
            show_findings(cached(Support.findings, support, against)[:1], _places(support, color_indices), brief=True)


def show_answers(verdicts: Verdicts, color_indices: Sequence[int]) -> None:
    height: Any = "content" if len(verdicts.lengths) <= MAX_TEXTS else "auto"
    table("attribution", cached(Verdicts.table, verdicts), column_config=_columns(), height=height)
    with st.container(horizontal=True):
        draw = partial(draw_chart, cached(verdicts_chart, verdicts, color_indices))
        download_menu("Figure", "attribution.figure", figure_files("attribution", draw))
        download_menu("Every ratio", "attribution.ratios", table_files("log10-ratios", verdicts.ratios_table()))


def show_record(result: Classification, color_indices: Sequence[int]) -> None:
    say(result.naming())
    if result.new is not None:
        say(result.record())
    many = 5 < len(result.corpora) <= MAX_CONFUSED
    matrix, methods = (st.container(), st.container()) if many else st.columns(2, gap="medium")
    with matrix:
        if len(result.corpora) <= MAX_CONFUSED:
            st.html(confusion_table(result, color_indices))
        elif result.accuracy < 1:
            table("commonest-mistakes", result.confusions_table(), height="content")
            aside("These are the commonest mistakes on the known documents.")
        download_menu("Figure", "attribution.confusion", figure_files("confusion-matrix", result.draw))
    with methods, st.expander("Details for a reviewer", expanded=result.new is not None):
        table("attribution-methods", result.methods_table())
        aside(_BASELINES)
        aside(cached(Verdicts.calibration, result.verdicts).details())


def show_held_out(result: Classification) -> None:
    aside(f"Each is judged by models that never saw its {result.classifier.known.noun}.")
    table("held-out-documents", result.held_out_table(), column_config=_columns())
    download_menu("Folds", "attribution.folds.table", table_files("folds", result.folds_table()))


# One text: why it goes where it does, and where each stretch of it goes.

_MAX_LISTED, _EXCERPT = 2_000, 300
_FEW = 100  # symbols: a cell with fewer opens with its neighbours
_WINDOW = "In symbols. A longer window is surer, and a shorter one finds shorter stretches."


def document_shown(result: Classification) -> int:
    index = kept.value(settings.DOCUMENT_SHOWN) or 0
    return index if index < len(result.verdicts.similarity) else 0


def pick_document(result: Classification) -> int:
    names = result.verdicts.names[:_MAX_LISTED]
    label = "Known document" if result.new is None else "Text"
    return kept.select(label, settings.DOCUMENT_SHOWN, range(len(names)), format_func=names.__getitem__, width=320)


def _document(result: Classification) -> int:
    """An unknown text is chosen beside the picture, and a held-out one in the tab."""
    return pick_document(result) if result.new is None else document_shown(result)


def _places(support: Support, color_indices: Sequence[int]) -> list[int]:
    """In the palette: of the text, the candidate and the other authors."""
    return [max(color_indices) + 1, color_indices[support.candidate], max(color_indices) + 2]


def show_support(result: Classification, color_indices: Sequence[int]) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        index, candidate = _document(result), UNCHOSEN
        if len(result.candidates) > 1:
            candidate = kept.select("Candidate", settings.CANDIDATE, [UNCHOSEN, *result.candidates], width=220)
        support = cached(Classification.support, result, index, candidate or None)
        pages = -(-len(support.text) // PAGE)
        page = kept.number(f"Page (1 to {pages:,})", settings.PAGE, high=pages, width=150) if pages > 1 else 1
    if not result.verdicts.is_weighed(index):
        say(result.verdicts.sentence(index))
        return
    aside(support.summary())
    st.html(support.html((page - 1) * PAGE, page * PAGE))
    for against, side in ((False, "For"), (True, "Against")):
        if findings := cached(Support.findings, support, against):
            st.subheader(for_markdown(f"{side} {support.name}"), anchor=False)
            show_findings(findings, _places(support, color_indices))
    _show_weights("attribution-support", cached(Support.to_frame, support))


def _show_weights(name: str, frame: "pd.DataFrame") -> None:
    decimals = {column: st.column_config.NumberColumn(format="%.2f") for column in frame.select_dtypes("float")}
    table(name, frame, height=280, column_config=decimals)


def show_why(result: Classification, color_indices: Sequence[int]) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        index, rival = _document(result), UNCHOSEN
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
    _show_weights("attribution-reasons", cached(Reasons.to_frame, reasons))


def _show_tree(reasons: Reasons, places: list[int]) -> None:
    diagram = cached(reasons_diagram, reasons, places[1:])
    picture, panel = st.columns([6, 4], gap="medium")
    with picture:
        context = tree_view(diagram, settings.SELECTED)
    context = next(filter(None, list(diagram.nodes)), ()) if context is None else context
    about, laws, symbol = cached(node_notes, reasons, places[1:], context)
    with panel:
        groups.colour(dict(zip(reasons.describer.names, places, strict=False)))
        node_details(diagram, context, about, laws, describer=reasons.describer, keep=[symbol] if symbol else ())


def show_rolling(result: Classification, color_indices: Sequence[int]) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        index = _document(result)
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
