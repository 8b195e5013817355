"""How a corpus's files were read, and the way to read them otherwise."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import corpora as settings
from vlmc_app.state.uploads import Source, Upload, with_option
from vlmc_app.state.visitors import workspace
from vlmc_app.views.corpora.changes import ask_to_read_again, sources_of
from vlmc_app.widgets import kept, live
from vlmc_app.widgets.messages import aside, say, warn
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.encoding.account import account_summary, account_table, accounts_of
from vlmc_core.escape import for_markdown
from vlmc_core.notices import distinct
from vlmc_core.reading.describing import how_read
from vlmc_core.reading.file import COMMON_ENCODINGS, GAPS, LAYOUTS, MISSING, SEPARATORS, SPLITS, missing_cells
from vlmc_core.reading.formats import FORMATS
from vlmc_core.reading.matching import METADATA_READ
from vlmc_core.reading.read import gap_notices
from vlmc_core.wording import plural

_WARNINGS_IN_VIEW = 2


def show_reading(stored: Corpus, corpus: Corpus) -> None:
    """`corpus` is the stored one at its usual level."""
    sources = sources_of(stored)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        if how := how_read(corpus, sources[0].collection.detected if sources else None):
            st.caption(for_markdown(how), width="content")
        if sources:
            with st.popover("Change", type="tertiary", key="corpora-reading"), st.container(width=560):
                _overrides(stored, sources, _pick_source(sources))
        if how:
            _account(corpus)
    of_files = distinct(notice for source in sources for notice in source.collection.notices)
    for notice in of_files:
        if notice.code == METADATA_READ:
            aside(notice.text)
    # What merely says how the files were read is under "Change".
    notices = [*(notice for notice in of_files if notice.severity != "info"), *gap_notices(corpus), *corpus.notices]
    notices.sort(key=lambda notice: notice.severity != "serious")
    warn(notices[:_WARNINGS_IN_VIEW])
    if rest := notices[_WARNINGS_IN_VIEW:]:
        with st.expander(plural(len(rest), "more message")):
            warn(rest)


def _account(corpus: Corpus) -> None:
    some = any(document.intake and document.intake.left_out for document in corpus.documents)
    label = "Some of it was left out" if some else "What went in"
    box = st.popover(label, type="tertiary", key="corpora-account", on_change="rerun")
    if box.open:  # counting the words takes as long as encoding them
        with box, st.container(width=620):
            accounts = cached(accounts_of, corpus)
            say(account_summary(accounts))
            if len(accounts) > 1:
                table = account_table(sorted(accounts, key=lambda account: not account.omissions))
                st.dataframe(table, hide_index=True, height=220 if len(accounts) > 5 else "content")


def _pick_source(sources: Sequence[Source]) -> int:
    if len(sources) == 1:
        return 0
    choices = range(len(sources))
    return kept.select("File or folder", settings.SOURCE, choices, format_func=lambda at: sources[at].upload.name)


def _overrides(corpus: Corpus, sources: Sequence[Source], index: int) -> None:
    asked, source = workspace().pending.loading, sources[index]
    is_asked = asked is not None and (asked.into, asked.instead_of) == (corpus.name, index)
    upload: Upload = asked.uploads[0] if asked is not None and is_asked else source.upload
    detected, choices = source.collection.detected, source.collection.choices

    def change(option: str, value: Any) -> None:
        ask_to_read_again(corpus.name, index, with_option(upload, option, value))

    def select(label: str, option: str, labels: Mapping[Any, str], where: Any) -> None:
        found = detected[option][0] if option in detected else "break"
        value = upload.options.get(option, {"yes": True, "no": False}[found] if option == "header" else found)
        labels = {value: str(value), **labels} if value not in labels else labels
        with where:
            live.select(label, labels, value, partial(change, option))

    def own(option: str, labels: Mapping[str, str] | None = None) -> dict[str, str]:
        return {value: (labels or {}).get(value, value or "(none)") for value in choices.get(option, [])}

    layout = detected.get("layout", [None])[0]
    selects: list[tuple[str, str, Mapping[Any, str]]] = [
        ("Format", "format", {name: format.label for name, format in FORMATS.items()}),
        ("Character encoding", "encoding", {name: name for name in COMMON_ENCODINGS}),
        ("Sheet", "sheet", own("sheet")),
        ("The table holds", "layout", LAYOUTS),
        ("First row names the columns", "header", {True: "yes", False: "no"}),
        ("Column", "tier", {} if layout == "sequences" else own("tier")),
        ("Column that names documents", "document_column", own("document_column")),
        ("Symbols are divided by", "separator", SEPARATORS),
        ("A document for each", "split", own("split", SPLITS)),
    ]
    options = {"format", *(option for format in detected["format"] for option in FORMATS[format].options)}
    shown = [each for each in selects if each[1] in options and each[1] in detected and each[2]]
    if "gaps" in options and layout != "text" and any(document.tracks for document in source.collection.documents[:1]):
        shown.append(("Empty cells and intervals", "gaps", GAPS))
    for first in range(0, len(shown), 2):
        for (label, option, labels), column in zip(shown[first : first + 2], st.columns(2), strict=False):
            select(label, option, labels, column)
    if layout == "sequences":
        _column_run(choices["tier"], detected["tier"][0], partial(change, "tier"))
    if layout is not None:
        cells = ", ".join(upload.options.get("missing", MISSING))
        live.text("Cells that count as empty", cells, lambda text: change("missing", missing_cells(text)))
    for notice in source.collection.notices:
        if notice.severity == "info":
            aside(notice.text)
    if upload.options:
        again = (corpus.name, index, Upload(upload.name, upload.files))
        st.button("Detect everything again", on_click=ask_to_read_again, args=again, icon=":material/undo:")


def _column_run(columns: list[str], run: str, change: live.Change) -> None:
    first = next((name for name in columns if run == name or run.startswith(f"{name}:")), columns[0])
    last = run[len(first) + 1 :] if run[len(first) + 1 :] in columns else first
    left, right = st.columns(2)
    with left:
        live.select("From the column", columns, first, lambda to: change(f"{to}:{max(to, last, key=columns.index)}"))
    with right:
        live.select("To the column", columns[columns.index(first) :], last, lambda to: change(f"{first}:{to}"))
