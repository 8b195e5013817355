"""Passages on a page: those behind a context, with pages and a download, and those that illustrate findings."""

from collections.abc import Sequence

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.shared import ALL, Passages
from vlmc_app.widgets import kept
from vlmc_app.widgets.groups import colours_of
from vlmc_app.widgets.messages import aside, reported
from vlmc_app.widgets.widget_keys import widget_key
from vlmc_core.corpus.alphabet import Context
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.passages import concordance as core
from vlmc_core.passages.figures import BRIEF_STYLE, FINDING_STYLE, examples_html, findings_html, passages_html
from vlmc_core.passages.findings import Example, Finding
from vlmc_core.tables import to_csv

_LINES = 12
_MAX_CHOICES = 500
_MAX_CORPORA = 6  # shown at once


@st.fragment
def concordance(
    corpora: Sequence[Corpus],
    contexts: Sequence[Context],
    *,
    depth: int,
    start: str,
    section: Passages,
    next_symbol: str | None = None,
) -> None:
    """`depth` and `start` are those of the count, so that the hits equal it. `next_symbol` is the first choice."""
    if not contexts or not corpora:
        aside("Choose a context to see its passages.")
        return
    with reported():
        found = cached(core.concordance, corpora, [tuple(c) for c in contexts], depth=depth, start=start)
        if _changed(f"{kept.stored_key(section.next)}.asked", (found.contexts, next_symbol)):
            kept.forget(section.next)
        _show(found, section, next_symbol)


def _show(found: core.Concordance, section: Passages, next_symbol: str | None) -> None:
    controls = st.container(horizontal=True, vertical_alignment="bottom")
    with controls:
        if symbol := _pick_next(found, section, next_symbol):
            found = cached(core.Concordance.followed_by, found, symbol)
        shown = _pick_corpora(found, section)
        mixed = kept.toggle("Mix the order", section.mixed, help="Each page then samples the whole corpus.")
        count = max(_LINES // len(shown), 2)
        pages = max(-(-max(found.hits[index] for index in shown) // count), 1)
        st.space("stretch")
        # Another list gets another widget, which starts at its first page.
        page = st.pagination(pages, key=widget_key(f"{section.key}.page", found.contexts, symbol, shown, pages))
        st.download_button(
            "CSV",
            lambda: to_csv(found.to_frame()),
            "concordance.csv",
            key=f"{section.key}.csv",
            on_click="ignore",
            icon=":material/download:",
            help=f"The passages of every corpus, up to {core.MAX_LINES:,} of each.",
        )
    color_indices = colours_of(found.corpora)
    st.html(
        passages_html(found, shown, first=(page - 1) * count, count=count, mixed=mixed, color_indices=color_indices)
    )
    marks = "The context is shaded, and the next symbol is outlined." if any(found.contexts) else "It is outlined."
    aside(f"{found.summary()} {marks}")


def _pick_next(found: core.Concordance, section: Passages, default: str | None) -> str:
    counts = found.next_counts
    listed = {default, *sorted(counts, key=counts.__getitem__, reverse=True)[:_MAX_CHOICES]}
    choices = [ALL, *(symbol for symbol in found.alphabet if symbol in listed)]
    return kept.select(
        "Followed by",
        section.next,
        choices,
        default if default in choices else ALL,
        format_func=found.spelling.symbol,
        width=210,
    )


def _pick_corpora(found: core.Concordance, section: Passages) -> list[int]:
    names = found.names
    if len(names) == 1:
        return [0]
    choices = [ALL, *names] if len(names) <= _MAX_CORPORA else names
    name = kept.select("Found in", section.within, choices, width=210)
    return [names.index(name)] if name else list(range(len(names)))


def _changed(key: str, value: object) -> bool:
    """Since this browser's last run. After a reload nothing has changed, so the choices that were kept stay."""
    before = st.session_state.get(key, value)
    st.session_state[key] = value
    return before != value


def show_findings(findings: Sequence[Finding], color_indices: Sequence[int] = (), *, brief: bool = False) -> None:
    """Cards in a row. `color_indices` gives the palette's place of each corpus that they describe."""
    if findings:
        st.html(
            f"<style>{FINDING_STYLE}{BRIEF_STYLE * brief}</style>{findings_html(findings, color_indices, brief=brief)}"
        )


def show_examples(examples: Sequence[Example], color_indices: Sequence[int] = ()) -> None:
    if examples:
        st.html(f"<style>{FINDING_STYLE}</style>{examples_html(examples, color_indices)}")
