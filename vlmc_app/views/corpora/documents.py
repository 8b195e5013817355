"""The tab on a corpus's documents and their fields, and the control that cuts them into pieces."""

from contextlib import suppress
from functools import partial

import pandas as pd
import streamlit as st

from vlmc_app.state import editing, levels
from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.shared import PIECES
from vlmc_app.state.settings import corpora as settings
from vlmc_app.state.snapshot import quoted
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets import kept, live
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.downloads import download_menu, table_files
from vlmc_app.widgets.groups import colours_of
from vlmc_app.widgets.messages import aside, reported, warn
from vlmc_app.widgets.widget_keys import renew, while_shown, widget_key
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.drawing.frequency_charts import length_chart
from vlmc_core.errors import InputError
from vlmc_core.notices import Notice
from vlmc_core.reading import grouping, matching
from vlmc_core.reading.describing import document_frame, symbol_file
from vlmc_core.reading.formats import TABLE_ENDINGS
from vlmc_core.reading.metadata import read_table
from vlmc_core.reading.pieces import cut_corpus, has_running_text
from vlmc_core.wording import listing, plural, shorten

_SOURCES = {grouping.NAME: "Document name or id", "file": "File name", "folder": "Folder"}
_OWN_PATTERN = "own"
_HEIGHT = 250
_MAX_ROWS = 20_000  # on the screen; a download has them all
_EDITOR, _TABLE, _LAST_EDITED = "corpora-fields", "corpora-table", "corpora-last-edited"


def documents_tab(stored: Corpus, recipe: levels.Recipe) -> None:
    """It lists whole documents, also where they are cut into pieces."""
    corpus = stored
    with suppress(InputError):  # the page has said why the level fails
        [corpus] = levels.made_now([recipe._replace(pieces="")]).corpora
    frame, fields = cached(document_frame, corpus), cached(matching.editable_fields, corpus)
    numbers, picture = st.columns([2.4, 1], gap="medium")
    with picture:
        chart(length_chart(corpus, colours_of([corpus])[0], height=_HEIGHT), "corpora-lengths")
    with numbers:
        _editor(stored, frame, fields)
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.popover("Fields", icon=":material/sell:"), st.container(width=380):
            _field_controls(stored, list(fields))
        cut_control(corpus)
        download_menu("Table", "corpora-documents", table_files("documents", frame))
        text = partial(symbol_file, corpus)
        st.download_button("Symbols as text", text, "symbols.txt", on_click="ignore", icon=":material/download:")
        hint = "Double-click a value to change it." if fields else "Add fields such as author or year under Fields."
        aside(hint + f" The first {_MAX_ROWS:,} are shown." * (len(frame) > _MAX_ROWS))
    warn(Notice("field_is_text", field.doubt) for field in fields.values() if field.doubt)


def _editor(corpus: Corpus, frame: pd.DataFrame, fields: dict[str, matching.Field]) -> None:
    # The table outlasts its own edits, and so keeps its place. Any other change, such as Undo, makes it anew.
    if st.session_state.get(_LAST_EDITED) != corpus.digest:
        renew(_EDITOR)
    key, st.session_state[_LAST_EDITED] = widget_key(_EDITOR), corpus.digest

    @while_shown
    def edited() -> None:
        rows = st.session_state[key]["edited_rows"].items()
        edits = {int(row): {field: value or "" for field, value in cells.items()} for row, cells in rows}

        def change(now: Corpus) -> Corpus:
            new = matching.with_values(matching.if_same_documents(now, corpus), edits)
            st.session_state[_LAST_EDITED] = new.digest if now.digest == corpus.digest else None
            return new

        live.attempt(editing.edit, workspace(), corpus.name, "Edit fields", change)

    columns = {
        name: st.column_config.TextColumn(name if field.kind == "text" else f"{name} ({field.kind}s)", max_chars=500)
        for name, field in fields.items()
    }
    rest = [name for name in frame if name not in fields]
    st.data_editor(
        frame.head(_MAX_ROWS),
        hide_index=True,
        disabled=rest,
        column_order=[rest[0], *fields, *rest[1:]],
        column_config={**columns, rest[0]: st.column_config.TextColumn(pinned=True)},
        height=_HEIGHT if len(frame) > 6 else "content",
        key=key,
        on_change=edited,
    )


def _field_controls(corpus: Corpus, fields: list[str]) -> None:
    def add(field: str) -> None:
        editing.edit(workspace(), corpus.name, f"Add the field “{field}”", partial(matching.with_field, field=field))

    def remove(field: str) -> None:
        change = partial(matching.without_field, field=field)
        editing.edit(workspace(), corpus.name, f"Remove the field “{field}”", change)

    key = widget_key(_TABLE)
    endings = [ending[1:] for ending in TABLE_ENDINGS]
    label = "Add a table with a row for each file or document"
    st.file_uploader(
        label, endings, key=key, on_change=live.attempt, args=(_take_table, key, corpus.name), max_upload_size=50
    )
    live.text("Add an empty field", "", add, placeholder="author", max_chars=60)
    _field_from_part(corpus)
    if fields:
        live.select("Remove a field", fields, None, remove, placeholder="Choose a field")


def _take_table(key: str, name: str) -> None:
    if (file := st.session_state.get(key)) is not None:
        renew(_TABLE)
        editing.add_table(workspace(), read_table(file.name, file.getvalue()), [name])


def _field_from_part(corpus: Corpus) -> None:
    """Such as the author from names like Austen_Emma.txt."""
    suggested, part = cached(grouping.suggested_split, corpus)
    sources = {field: _SOURCES.get(field, field) for field in cached(grouping.metadata_fields, corpus)}
    parts = {**grouping.PATTERNS, _OWN_PATTERN: "My own pattern"}
    with st.expander("Make a field from the file names"), reported():
        source = kept.select("Take it from", settings.PART_OF, list(sources), suggested, format_func=sources.get)
        pattern = kept.select("Which part", settings.PART, list(parts), part, format_func=parts.get)
        if pattern == _OWN_PATTERN:
            explained = (
                "A regular expression. The value is what its first (group) matches, or else all that it matches."
            )
            pattern = kept.text("Pattern", settings.PATTERN, placeholder="^(..)", help=explained)
        found = list(dict.fromkeys(filter(None, cached(grouping.field_values, corpus, source, pattern))))
        aside(f"This gives {plural(len(found), 'value')}: {shorten(listing(found, 4), 80)}.")

        def add(field: str) -> None:
            change = partial(editing.with_part_as_field, field=field, source=source, pattern=pattern)
            editing.edit(workspace(), corpus.name, f"Add the field “{field}”", change)

        live.text("Name the new field, and press Enter", "", add, placeholder="author", max_chars=60)


def cut_control(corpus: Corpus) -> None:
    now = workspace().about(corpus.name, PIECES)
    label = "Cut into pieces" if not now else "Cut into chapters" if now == "chapters" else f"Pieces of {now}"
    box = st.popover(label, icon=":material/content_cut:", key=widget_key("corpora-cut", corpus.digest, now))
    with box, st.container(width=360):
        units = list(settings.CUT_UNIT.labels) if has_running_text(corpus) else ["symbols"]
        with st.container(horizontal=True, vertical_alignment="bottom"):
            unit = kept.select("Cut by", settings.CUT_UNIT, units)
            size = "" if unit == "chapters" else kept.number("In each piece", settings.CUT_SIZE, step=500)
        aside("Every page then works on the pieces. Tests keep the pieces of one document together.")
        with st.container(horizontal=True):
            if st.button("Cut", type="primary"):
                live.attempt(_cut, corpus, f"{size} {unit}".strip())
                st.rerun()
            if now:
                st.button("Use whole documents", on_click=live.attempt, args=(_cut, corpus, None))


def _cut(corpus: Corpus, chunk: str | None) -> None:
    if chunk is not None and len((pieces := cached(cut_corpus, corpus, chunk)).documents) == len(corpus.documents):
        raise InputError(pieces.notices[len(corpus.notices)].text)
    with workspace().change(f"{'Cut' if chunk else 'Join the pieces of'} {quoted([corpus.name])}"):
        workspace().set_about(corpus.name, PIECES, chunk)
