"""Writing a model by hand, in a table. The draft is a kept setting, so it outlasts a reload."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import tree as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.views.shared.shelf import keep_model
from vlmc_app.widgets import kept
from vlmc_app.widgets.messages import aside, reported, warn
from vlmc_app.widgets.renewal import renew, widget_key
from vlmc_app.widgets.retirement import while_shown
from vlmc_core.corpus.alphabet import visible
from vlmc_core.trees.frames import law_headings
from vlmc_core.trees.law_rows import MOST_ROWS, MOST_SYMBOLS, model_from_rows, rows_of
from vlmc_core.trees.model import TreeModel

Draft = tuple[list[str], list[list[Any]]]

_SYMBOLS, _TABLE, _BASE = "tree.draft.symbols", "tree.draft.table", "tree.draft.base"
_FIRST_DRAFT: Draft = (["0", "1"], [["1", 0.7, 0.3], ["10", 0.4, 0.6], ["00", 0.1, 0.9]])


def show_editor(shown: TreeModel | None) -> None:
    st.subheader("Write a model", anchor=False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name_box, symbols_box = st.container(width=190), st.container()
        if shown is not None and st.button("Copy the tree above", icon=":material/content_copy:"):
            with reported():
                _restart((list(shown.alphabet), rows_of(shown)))
                kept.keep(settings.DRAFT_NAME, shown.name if shown.counts is None else f"{shown.name}, edited")
    alphabet, rows = _draft()
    with name_box:
        name = kept.text("Name", settings.DRAFT_NAME).strip() or str(settings.DRAFT_NAME.default)
    with symbols_box:
        _pick_symbols(alphabet)
    rows = _edit(alphabet, rows)
    aside("Write each context with its oldest symbol first. A row's probabilities add up to 1; an empty cell is 0.")
    with reported():
        model = cached(model_from_rows, alphabet, rows, name=name)
        warn(model.warnings)
        if st.button(
            "Replace the model of this name" if name in workspace().models else "Save and show", type="primary"
        ):
            keep_model(model, overwrite=True)
            st.rerun()


def _draft() -> Draft:
    match kept.value(settings.DRAFT):
        case [list(alphabet), list(rows)] if _is_draft(alphabet, rows):
            return alphabet, rows
    return _FIRST_DRAFT


def _is_draft(alphabet: list[Any], rows: list[Any]) -> bool:
    def is_row(row: Any) -> bool:
        if not isinstance(row, list) or len(row) != len(alphabet) + 1 or not isinstance(row[0], str | None):
            return False
        return all(cell is None or (type(cell) in (int, float) and abs(cell) < 1e300) for cell in row[1:])

    named = all(isinstance(symbol, str) for symbol in alphabet) and len(set(alphabet)) == len(alphabet)
    return named and len(alphabet) <= MOST_SYMBOLS and len(rows) <= 20 * MOST_ROWS and all(map(is_row, rows))


def _restart(draft: Draft) -> None:
    """The table keeps its edits apart from its data, so new data needs a new table."""
    kept.keep(settings.DRAFT, list(draft))
    renew(_SYMBOLS, _TABLE)


def _pick_symbols(alphabet: list[str]) -> None:
    key = widget_key(_SYMBOLS)

    @while_shown
    def reshape() -> None:
        (old, rows), new = _draft(), list(dict.fromkeys(" " if s == "␣" else s for s in st.session_state[key]))
        _restart((new, [[row[0], *(row[old.index(s) + 1] if s in old else None for s in new)] for row in rows]))

    st.multiselect(
        "Symbols",
        alphabet,
        alphabet,
        format_func=visible,
        key=key,
        on_change=reshape,
        accept_new_options=True,
        max_selections=MOST_SYMBOLS,
        help="Type a symbol and press Enter to add it. ␣ stands for a space.",
    )


def _edit(alphabet: Sequence[str], rows: list[list[Any]]) -> list[list[Any]]:
    key = widget_key(_TABLE)
    headings = law_headings(alphabet, {})
    if key not in st.session_state or list(st.session_state[_BASE].columns[1:]) != headings:
        frame = pd.DataFrame(rows, columns=["context", *headings])
        st.session_state[_BASE] = frame.astype({"context": "string", **dict.fromkeys(headings, float)})
    config = {heading: st.column_config.NumberColumn(min_value=0.0, max_value=1.0) for heading in headings}
    edited = st.data_editor(st.session_state[_BASE], key=key, num_rows="dynamic", hide_index=True, column_config=config)
    rows = edited.astype(object).where(edited.notna(), None).to_numpy().tolist()
    kept.keep(settings.DRAFT, [list(alphabet), rows])
    return rows
