"""Filling the missing cells of a loaded table, or the gaps of typed text, with any tree."""

from functools import partial

import streamlit as st

from vlmc_app.state import levels
from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.shared import TYPED, ModelUse, Shown
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets import kept
from vlmc_app.widgets.downloads import download_menu, table
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.messages import aside, say, warn
from vlmc_core.corpus.alphabet import Spelling
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.drawing import palette
from vlmc_core.escape import for_html
from vlmc_core.tables import TABLE_FORMATS
from vlmc_core.trees.missing import FilledGaps
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.table_gaps import FilledTable, has_equal_lengths, missing_cells, table_lines

_MARKED = f"background-color:{palette.tint(palette.SPECIFIC, 0.3)};font-weight:600"
_MAX_CELLS = 10_000  # on the screen


def show_filling(model: TreeModel, use: ModelUse) -> None:
    tables = _tables_for(model, use)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        source = kept.select("Fill the gaps of", use.filled, [*tables, TYPED], width=300) if tables else TYPED
        ends = _pick_ends(tables[source], use) if source in tables else None
    if source in tables:
        _fill_table(model, tables[source], ends)
    else:
        _fill_text(model, use)


def _tables_for(model: TreeModel, use: ModelUse) -> dict[str, Corpus]:
    """The corpora with missing cells whose symbols the model knows, with the page's own first."""
    work, found = workspace(), {}
    for name in dict.fromkeys([*work.shown(Shown(use.key.partition(".")[0])), *work.corpora]):
        if cached(_has_missing_cells, work.corpora[name]):
            (recipe,) = levels.recipes(work, [name], levels.usual_level(work, name))
            (corpus,) = levels.made_now([recipe._replace(pieces="")]).corpora
            if cached(missing_cells, corpus) and not set(model.alphabet).isdisjoint(corpus.alphabet):
                found[name] = corpus
    return found


def _has_missing_cells(corpus: Corpus) -> bool:
    return any(track.cells for document in corpus.documents for track in document.tracks.values())


def _pick_ends(corpus: Corpus, use: ModelUse) -> bool | None:
    """None if no row ends early."""
    if (usual := cached(_usual_ends, corpus)) is None:
        return None
    about = "Turn this off if a row ends early because its sequence is shorter than the others."
    return kept.toggle("Fill the empty cells at the ends of rows too", use.ends, usual, help=about)


def _usual_ends(corpus: Corpus) -> bool | None:
    lines = table_lines(corpus)
    return has_equal_lengths(lines) if any(line.end < len(line.written) for line in lines) else None


def _fill_table(model: TreeModel, corpus: Corpus, ends: bool | None) -> None:
    if (filled := in_background("Filling the gaps", TreeModel.fill_gaps, model, corpus, ends=ends)) is None:
        return
    whole = cached(FilledGaps.marked_table, filled)
    files = {f"filled-table.{ending}": partial(TABLE_FORMATS[ending], whole.frame) for ending in ("csv", "xlsx")}
    with st.container(horizontal=True, vertical_alignment="center"):
        say(filled.summary())
        for name, make in files.items() if filled.places else ():
            label = f"The filled table, as {name.rpartition('.')[2].upper()}"
            st.download_button(label, make, name, on_click="ignore", icon=":material/download:")
    warn(filled.notices)
    if filled.places:
        download_menu("Table", "filled-table", files)
        _changed_rows(whole)
        aside("Each filled symbol is the model’s best guess. This is the probability that it is right:")
        table("filled-gaps", filled.to_frame(), column_config={"sequence": None}, height=250)


def _changed_rows(whole: FilledTable) -> None:
    changed = list(dict.fromkeys(row for row, _ in whole.marked))
    frame = whole.frame.loc[changed[: max(_MAX_CELLS // whole.frame.shape[1], 1)]]
    marked = set(whole.marked)
    styled = frame.style.apply(lambda cells: [_MARKED * ((row, cells.name) in marked) for row in cells.index])
    st.dataframe(styled, hide_index=True, height=300)
    which = "the rows" if len(frame) == len(changed) else f"the first {len(frame):,} of the {len(changed):,} rows"
    aside(f"These are {which} that had a gap. The filled cells are shaded, and the last column names them.")
    aside("A filled table is more regular than the truth, so do not use it for statistical tests.")


def _fill_text(model: TreeModel, use: ModelUse) -> None:
    spelling = Spelling(model.alphabet, model.symbol_names)
    typing, answer = st.columns(2, gap="medium")
    with typing:
        about = (
            "Type symbols or ordinary text, as under Predict, or paste rows from a spreadsheet. A gap is filled from "
            "the symbols both before and after it."
        )
        sample = cached(TreeModel.simulate, model, 12, 1)
        example = spelling.context([*sample[:5], "*" if "*" not in model.alphabet else "?", *sample[6:]])
        text = kept.text_area("Sequences, with * for each missing symbol", use.gaps, placeholder=example, help=about)
    filled = cached(TreeModel.fill_gaps, model, text if text.strip() else example)
    with answer:
        if not text.strip():
            aside("This is an example, which the model made up. Type your own text, or load a table with empty cells.")
        say(filled.summary())
        if filled.places:
            st.html(_marked_text(filled, spelling))
            table("filled-gaps", filled.to_frame())
        warn(filled.notices)


def _marked_text(filled: FilledGaps, spelling: Spelling) -> str:
    places = set(filled.places)

    def sign(symbol: str, row: int, place: int) -> str:
        shown = for_html(spelling.sign(symbol))
        return f'<mark style="{_MARKED};color:inherit">{shown}</mark>' if (row, place) in places else shown

    lines = (
        spelling.joiner.join(sign(symbol, row, place) for place, symbol in enumerate(sequence))
        for row, sequence in enumerate(filled.sequences)
    )
    box = "max-height:220px;overflow-y:auto;overflow-wrap:anywhere;font-family:monospace;font-size:0.87rem"
    return f'<div class="vlmc-filled" style="{box}">{"<br>".join(lines)}</div>'
