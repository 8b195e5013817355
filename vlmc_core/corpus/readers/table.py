"""Tables: a column of text, one sequence a row, or one symbol a row. The other columns are metadata."""

import re
from itertools import filterfalse

from vlmc_core.corpus.document import Document
from vlmc_core.corpus.readers.cells import Row, delimited_rows
from vlmc_core.corpus.readers.file import LAYOUTS, File
from vlmc_core.corpus.readers.grid import Grid, make_grid
from vlmc_core.corpus.readers.layouts import Guesser
from vlmc_core.corpus.readers.sheets import xls_rows, xlsx_rows
from vlmc_core.corpus.readers.table_rows import (
    constant_fields,
    is_only_long_rows,
    long_rows,
    sequence_rows,
    symbol_rows,
    text_rows,
    warn_of_placeholders,
    without_zero_decimals,
)
from vlmc_core.wording import listing


def read_csv(file: File) -> list[Document]:
    return read_rows(file, delimited_rows(file))


def read_tsv(file: File) -> list[Document]:
    return read_rows(file, delimited_rows(file, "\t" if "\t" in file.text else None))


def read_xlsx(file: File) -> list[Document]:
    return read_rows(file, xlsx_rows(file))


def read_xls(file: File) -> list[Document]:
    return read_rows(file, xls_rows(file))


def read_rows(file: File, rows: list[Row]) -> list[Document]:
    if is_only_long_rows(file, rows):
        return long_rows(file, [row.cells for row in rows if row.cells])
    return read_grid(file, make_grid(file, rows))


def read_grid(file: File, grid: Grid, *, text_column: str | None = None) -> list[Document]:
    """`text_column` is read unless the user chooses another."""
    guess = Guesser(grid, file.options.missing)
    column = None if file.options.tier is None else _column(grid, file.options.tier) or file.options.tier
    if column is None and (blank := guess.blank_column()):
        raise file.error(f"the column {blank!r} is empty. Check the file, or choose another column.")
    guessed = "text" if text_column and column in (None, text_column) else guess.layout(column)
    if file.wanted == "text" and guessed != "sequences":
        guessed = "text"
    elif file.wanted == "symbols" and guessed == "text":
        guessed = "sequences"
    layout = file.choose("layout", list(LAYOUTS), guessed)
    file.choices["tier"] = list(grid.columns)
    if layout == "text":
        chosen = _columns(file, grid, column) if column else [text_column or guess.text_column()]
    elif layout == "sequences":
        chosen = _columns(file, grid, column) if column else guess.sequence_columns()
    else:
        chosen = _columns(file, grid, column)[:1] if column else [guess.symbol_column()]
    in_place = list(filter(set(chosen).__contains__, grid.columns))
    file.detected["tier"] = chosen[0] if len(chosen) == 1 else f"{in_place[0]}:{in_place[-1]}"
    if chosen != in_place:
        file.warn(f"the columns were read in the order of their numbers, from {chosen[0]!r} to {chosen[-1]!r}.")
    owner = file.options.document_column
    if owner is None:
        owner = guess.document_column(chosen) if layout == "symbols" else guess.name_column(chosen)
    elif owner:
        owner = _columns(file, grid, owner)[0]
    file.detected["document_column"], file.choices["document_column"] = owner, ["", *grid.columns]
    if column is None and (len(grid.columns) > 1 or grid.header):
        where = f"the column {chosen[0]!r}" if len(chosen) == 1 else f"the columns {chosen[0]!r} to {chosen[-1]!r}"
        by = f", with a document for each {owner!r}" if owner else ""
        file.note(f"read as {LAYOUTS[layout]}, from {where}{by}.")
    groups = _groups(file, grid, owner, each_row=layout != "symbols")
    _warn_of_twins(file, grid, owner, chosen)
    if layout == "symbols":
        return symbol_rows(file, grid, groups, chosen[0], owner)
    others = list(filterfalse(set(chosen).__contains__, grid.columns))
    if layout == "text":
        return text_rows(file, grid, groups, chosen, others)
    tracks = sequence_rows(file, grid, [rows for _, rows in groups], chosen)
    warn_of_placeholders(file, tracks)
    return [
        Document(name, constant_fields(grid, rows, others), tracks={"symbols": track})
        for (name, rows), track in zip(groups, tracks, strict=True)
    ]


def _warn_of_twins(file: File, grid: Grid, owner: str, chosen: list[str]) -> None:
    """Names that differ only by case, such as ANA and Ana, make two documents or two groups of one."""
    taken = set(chosen)
    fields = [] if file.detected["layout"] == "symbols" else [name for name in grid.columns if name not in taken][:20]
    for name in filter(None, dict.fromkeys([owner, *fields])):
        spellings: dict[str, list[str]] = {}
        for value in dict.fromkeys(grid.columns[name]):
            if 1 < len(value) < 40:
                spellings.setdefault(value.casefold(), []).append(value)
        if twins := [f"{own[0]!r} and {own[1]!r}" for own in spellings.values() if len(own) > 1]:
            file.warn(
                f"in the column {name!r}, {listing(twins, 3)} differ only by case, and count as different. "
                "Spell them alike if they are the same."
            )


def _column(grid: Grid, wanted: str) -> str | None:
    """By its name, in any case, or else by its number."""
    by_number = {str(number): name for number, name in enumerate(grid.columns, 1)}
    by_name = {name.casefold().removesuffix(" (column)"): name for name in grid.columns}
    return wanted if wanted in grid.columns else (by_number | by_name).get(wanted.strip().casefold())


def _columns(file: File, grid: Grid, wanted: str) -> list[str]:
    """One column, or the run of them that `first:last` names."""
    names = list(grid.columns)
    if name := _column(grid, wanted):
        return [name]
    for colon in re.finditer(":", wanted):
        first, last = _column(grid, wanted[: colon.start()]), _column(grid, wanted[colon.end() :])
        if first and last and (run := names[names.index(first) : names.index(last) + 1]):
            return run
    raise file.error(f"there is no column {wanted!r}. Choose among {listing(names, 12)}.")


def _groups(file: File, grid: Grid, owner: str, *, each_row: bool) -> list[tuple[str, list[int]]]:
    """Each document's name and rows. A row with no name goes with the one above, as under a merged cell."""
    rows = [row for row, width in enumerate(grid.widths) if width]
    if not owner:
        parts = [[row] for row in rows] if each_row else [list(range(len(grid.widths)))]
        return list(zip(file.document_names(len(parts)), parts, strict=True))
    groups: dict[str, list[int]] = {}
    name = file.name
    for row in rows:
        name = without_zero_decimals(grid.columns[owner][row]) or name
        groups.setdefault(name, []).append(row)
    file.check_documents(len(groups))
    return list(groups.items())
