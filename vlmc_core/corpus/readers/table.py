"""Tables: a column of text, one sequence a row, or one symbol a row. The other columns are metadata."""

import re
from collections.abc import Sequence
from itertools import filterfalse, pairwise

from vlmc_core.corpus.document import Document, Track
from vlmc_core.corpus.readers.cells import Row, delimited_rows, sheet_rows
from vlmc_core.corpus.readers.file import LAYOUTS, SEPARATORS, File
from vlmc_core.corpus.readers.grid import Grid, is_number, make_grid
from vlmc_core.corpus.readers.layouts import Guesser
from vlmc_core.corpus.readers.prose import tidy
from vlmc_core.corpus.readers.symbols import detect_separator, report_gaps, symbol_track
from vlmc_core.wording import listing, plural

_WHOLE = re.compile(r"-?[0-9]+[.,]0+")
_ORDER_NAMES = ("time", "position", "index", "order", "step", "t", "start")


def read_csv(file: File) -> list[Document]:
    return _read(file, delimited_rows(file))


def read_tsv(file: File) -> list[Document]:
    return _read(file, delimited_rows(file, "\t" if "\t" in file.text else None))


def read_xlsx(file: File) -> list[Document]:
    return _read(file, sheet_rows(file))


def _read(file: File, rows: list[Row]) -> list[Document]:
    grid = make_grid(file, rows)
    guess = Guesser(grid, file.options.missing)
    column = None if file.options.tier is None else _column(grid, file.options.tier) or file.options.tier
    if column is None and (blank := guess.blank_column()):
        raise file.error(f"the column {blank!r} is empty. Check the file, or choose another column.")
    guessed = guess.layout(column)
    if file.wanted == "text" and guessed != "sequences":
        guessed = "text"
    elif file.wanted == "symbols" and guessed == "text":
        guessed = "sequences"
    layout = file.choose("layout", list(LAYOUTS), guessed)
    file.choices["tier"] = list(grid.columns)
    if layout == "text":
        chosen = _columns(file, grid, column) if column else [guess.text_column()]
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
    if layout == "symbols":
        return _symbol_rows(file, grid, groups, chosen[0], owner)
    others = list(filterfalse(set(chosen).__contains__, grid.columns))
    if layout == "text":
        return _text_rows(file, grid, groups, chosen, others)
    tracks = _sequence_rows(file, grid, [rows for _, rows in groups], chosen)
    return [
        Document(name, _constants(grid, rows, others), tracks={"symbols": track})
        for (name, rows), track in zip(groups, tracks, strict=True)
    ]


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
        name = _whole(grid.columns[owner][row]) or name
        groups.setdefault(name, []).append(row)
    file.check_documents(len(groups))
    return list(groups.items())


def _constants(grid: Grid, rows: list[int], columns: Sequence[str]) -> dict[str, str]:
    """The columns that have one value over these rows."""
    values = ((name, {grid.columns[name][row] for row in rows} - {""}) for name in columns)
    return {name: found.pop() for name, found in values if len(found) == 1}


def _whole(cell: str) -> str:
    """Programs write 1 as 1.0 in a column that has gaps."""
    return re.split("[.,]", cell)[0] if cell[-1:] == "0" and _WHOLE.fullmatch(cell) else cell


def _symbols(file: File, column: Sequence[str]) -> list[str]:
    plain = {cell: "" if cell in file.options.missing else _whole(cell) for cell in set(column)}
    return [plain[cell] for cell in column]


def _text_rows(
    file: File, grid: Grid, groups: list[tuple[str, list[int]]], chosen: list[str], others: list[str]
) -> list[Document]:
    documents = []
    for name, rows in groups:
        cells = (grid.columns[column][row] for row in rows for column in chosen)
        if text := tidy("\n\n".join(cell for cell in cells if cell not in file.options.missing)):
            documents.append(Document(name, _constants(grid, rows, others), text))
    if empty := len(groups) - len(documents):
        file.warn(f"left out {plural(empty, 'row')} with no text in the column {chosen[0]!r}.")
    return documents


def _sequence_rows(file: File, grid: Grid, groups: list[list[int]], chosen: list[str]) -> list[Track]:
    columns = [_symbols(file, grid.columns[name]) for name in chosen]
    if len(chosen) > 1:
        rows = list(zip(*columns, strict=True))
        tracks = [Track.with_gaps(cell for row in group for cell in (*rows[row], "")) for group in groups]
        stated = sum(cell in file.options.missing for name in chosen for cell in grid.columns[name])
        gaps = sum(map(len, groups)) * len(chosen) - sum(map(len, tracks))
        if stated or any(track.breaks for track in tracks):  # rows that merely end early have no gap
            report_gaps(file, plural(gaps, "empty or missing cell"))
        return tracks
    cells = [cell if cell not in file.options.missing else "" for cell in grid.columns[chosen[0]]]
    if sum("-" in cell for cell in cells) > sum(map(bool, cells)) / 2 and not any("," in cell for cell in cells):
        cells = [cell.replace("-", ",") if " " not in cell else cell.replace(" - ", ",") for cell in cells]
    guessed = detect_separator("\n".join(cells))
    separator = file.choose("separator", list(SEPARATORS), "character" if guessed == "line" else guessed)
    absent = ("", *file.options.missing)
    return [
        Track.with_gaps(
            "" if item in absent else item for row in group for item in (*_with_gaps(cells[row], separator), "")
        )
        for group in groups
    ]


def _with_gaps(cell: str, separator: str) -> list[str]:
    return (
        list(map(str.strip, re.split("[,;]", cell))) if separator == "comma" else symbol_track(cell, separator).items()
    )


def _symbol_rows(file: File, grid: Grid, groups: list[tuple[str, list[int]]], tier: str, owner: str) -> list[Document]:
    """A column that varies inside a document is a tier, and any other is metadata."""
    others = [name for name in grid.columns if name != tier]
    constants = [_constants(grid, rows, others) for _, rows in groups]
    varying = [
        name
        for name in others
        if name != owner
        and any(
            name not in known and any(grid.columns[name][row] for row in rows)
            for (_, rows), known in zip(groups, constants, strict=True)
        )
    ]
    tiers = {name: _symbols(file, grid.columns[name]) for name in (tier, *varying)}
    durations = _durations(grid)
    _check_order(file, grid, groups)
    if gaps := sum(not tiers[tier][row] for _, rows in groups for row in rows):
        report_gaps(file, f"{plural(gaps, 'empty or missing cell')} in the column {tier!r}")
    return [
        Document(
            name,
            {"tier": "", **{key: value for key, value in known.items() if key not in tiers}},
            tracks={
                column: Track.with_gaps(
                    (cells[row] for row in rows), durations=durations and [durations[row] for row in rows]
                )
                for column, cells in tiers.items()
            },
        )
        for (name, rows), known in zip(groups, constants, strict=True)
    ]


def _numbers(column: Sequence[str]) -> list[float]:
    return [float(cell.replace(",", ".")) if is_number(cell) else float("nan") for cell in column]


def _durations(grid: Grid) -> list[float] | None:
    """In seconds, from a column `duration` or `duration_ms`, or from `start` and `end`."""
    columns = {name.lower(): column for name, column in grid.columns.items()}
    for name, scale in (("duration", 1.0), ("duration_ms", 0.001)):
        if name in columns:
            return [value * scale for value in _numbers(columns[name])]
    if "start" in columns and "end" in columns:
        return [end - start for start, end in zip(_numbers(columns["start"]), _numbers(columns["end"]), strict=True)]
    return None


def _check_order(file: File, grid: Grid, groups: list[tuple[str, list[int]]]) -> None:
    for name in [name for name in grid.columns if name.lower() in _ORDER_NAMES][:1]:
        times = _numbers(grid.columns[name])
        for before, row in (pair for _, rows in groups for pair in pairwise(rows)):
            if times[row] < times[before]:
                advice = "Rows are read in the file's order: sort them, or choose the column that names documents."
                return file.warn(f"the column {name!r} goes back here. {advice}", grid.lines[row])
