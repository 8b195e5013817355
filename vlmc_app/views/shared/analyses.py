"""What the analysis pages share: the choice of a level, the sampling unit, the findings, and a way to Compare."""

from collections.abc import Callable, Sequence

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.kinds import Choice
from vlmc_app.state.declaring.shared import OWN_ENCODING
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets import kept
from vlmc_app.widgets.concordance import show_findings
from vlmc_app.widgets.downloads import report_menu
from vlmc_app.widgets.messages import aside
from vlmc_core.checks.detection import usual_unit
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.design import noun_for, with_unit
from vlmc_core.design.selection import chosen_by_data
from vlmc_core.encoding.alignment import MANY_WORDS, has_text, prefers_many_words
from vlmc_core.encoding.recoding import recode
from vlmc_core.passages.findings import Finding
from vlmc_core.report.page import Report
from vlmc_core.trees.new_text import reads_prose

_ENCODERS = {level["as"]: level for level in (MANY_WORDS, {"as": "letters"})}
_HELP = f"The {MANY_WORDS['top']} commonest words usually tell authors apart best. Your corpora stay as they are."


def pick_judge_by(setting: Choice[str], corpora: Sequence[Corpus], *, prefer_words: bool = False) -> str:
    """`prefer_words` passes over rhythm and a short list of words, which the Corpora page starts from."""
    is_prose = all(reads_prose(corpus.encoder) and has_text(corpus) for corpus in corpora)
    kinds = {corpus.encoder.get("as", "symbols") for corpus in corpora}
    labels = {**setting.labels, OWN_ENCODING: f"As encoded: {min(kinds) if len(kinds) == 1 else 'mixed'}"}
    choices = list(labels) if is_prose else [OWN_ENCODING]
    first = MANY_WORDS["as"] if prefer_words and all(map(prefers_many_words, corpora)) else OWN_ENCODING
    return kept.select("Judge by", Choice(setting.key, labels=labels), choices, first, help=_HELP)


def judged_by(corpora: Sequence[Corpus], choice: str) -> Sequence[Corpus]:
    return cached(recode, corpora, _ENCODERS[choice]) if choice in _ENCODERS else corpora


def in_units(corpus: Corpus) -> Corpus:
    """The corpus with the field that groups its documents, if one does. The page then says so."""
    if (unit := cached(usual_unit, corpus)) is None:
        return corpus
    aside(f"The documents of one {noun_for(unit)} are alike, so held-out checks and the bootstrap keep them together.")
    return cached(with_unit, corpus, unit)


def open_in_compare(sides: Sequence[Corpus], *, chosen_by: str | None) -> None:
    """Adds them as corpora, and switches page. `chosen_by` names what in the data chose them; None if the user did."""
    work = workspace()
    with work.change("Send to Compare"):
        work.focus([work.add(side) for side in (sides if chosen_by is None else chosen_by_data(sides, chosen_by))])
    st.switch_page("pages/compare.py")


def findings_tab(
    stem: str, findings: Sequence[Finding], note: str, report: Callable[[], Report], color_indices: Sequence[int] = ()
) -> None:
    show_findings(findings, color_indices)
    aside(note.strip() if findings else "No pattern stands out with these settings.")
    report_menu(stem, report)
