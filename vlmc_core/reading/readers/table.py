"""Tables: a column of text, one sequence a row, or one symbol a row. The other columns are metadata."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import filterfalse, pairwise

import numpy as np

from vlmc_core.corpus.document import Cells, Document, Track
from vlmc_core.reading.file import LAYOUTS, MISSING, SEPARATORS, File
from vlmc_core.reading.readers.cells import Row
from vlmc_core.reading.readers.grid import Grid, is_number, make_grid
from vlmc_core.reading.readers.layouts import Guesser
from vlmc_core.reading.readers.symbols import are_scansions, detect_separator, report_gaps, syllables, symbol_track
from vlmc_core.reading.readers.typography import tidy
from vlmc_core.wording import listing, plural

_WHOLE = re.compile(r"-?[0-9]+[.,]0+")
_PLACEHOLDERS = ("*", "%", "-99", "-999")
_LONG_ROW = 2_000  # cells
_ORDER_NAMES = ("time", "position", "index", "order", "step", "t", "start")


def _constant_fields(grid: Grid, rows: list[int], columns: Sequence[str]) -> dict[str, str]:
    """The columns that have one value over these rows."""
    values = ((name, {grid.columns[name][row] for row in rows} - {""}) for name in columns)
    return {name: found.pop() for name, found in values if len(found) == 1}


def _without_zero_decimals(cell: str) -> str:
    """Programs write 1 as 1.0 in a column that has gaps."""
    return re.split("[.,]", cell)[0] if cell[-1:] == "0" and _WHOLE.fullmatch(cell) else cell


def _symbols(file: File, column: Sequence[str]) -> list[str]:
    plain = {cell: "" if cell in file.options.missing else _without_zero_decimals(cell) for cell in set(column)}
    return [plain[cell] for cell in column]


def _text_rows(
    file: File, grid: Grid, groups: list[tuple[str, list[int]]], chosen: list[str], others: list[str]
) -> list[Document]:
    documents = []
    for name, rows in groups:
        cells = (grid.columns[column][row] for row in rows for column in chosen)
        if text := tidy("\n\n".join(cell for cell in cells if cell not in file.options.missing)):
            documents.append(Document(name, _constant_fields(grid, rows, others), text))
    if empty := len(groups) - len(documents):
        file.leave_out(empty, "row", "with no text")
        file.warn("empty_records", f"left out {plural(empty, 'row')} with no text in the column {chosen[0]!r}.")
    return documents


def _sequence_rows(file: File, grid: Grid, groups: list[list[int]], chosen: list[str]) -> list[Track]:
    columns = [_symbols(file, grid.columns[name]) for name in chosen]
    if len(chosen) > 1:
        rows = _without_padding(file, list(zip(*columns, strict=True)))
        tracks = [Track.with_gaps(cell for row in group for cell in (*rows[row], "")) for group in groups]
        stated = sum(cell in file.options.missing for name in chosen for cell in grid.columns[name])
        gaps = sum(map(len, groups)) * len(chosen) - sum(map(len, tracks))
        if stated or any(track.breaks for track in tracks):  # rows that merely end early have no gap
            report_gaps(file, plural(gaps, "empty or missing cell"))
        return _placed(tracks, tuple(grid.columns), chosen, "columns", [[rows[row] for row in own] for own in groups])
    cells = [cell if cell not in file.options.missing else "" for cell in grid.columns[chosen[0]]]
    if file.options.separator in (None, "character") and are_scansions(cells):
        file.choose("separator", list(SEPARATORS), "character")
        return [Track.with_gaps(mark for row in group for mark in (*syllables(cells[row]), "")) for group in groups]
    if sum("-" in cell for cell in cells) > sum(map(bool, cells)) / 2 and not any("," in cell for cell in cells):
        cells = [cell.replace("-", ",") if " " not in cell else cell.replace(" - ", ",") for cell in cells]
    guessed = detect_separator("\n".join(cells))
    separator = file.choose("separator", list(SEPARATORS), "character" if guessed == "line" else guessed)
    absent = ("", *file.options.missing)
    sequences = [
        [["" if item in absent else item for item in _with_gaps(cells[row], separator)] for row in group]
        for group in groups
    ]
    tracks = [Track.with_gaps(item for items in own for item in (*items, "")) for own in sequences]
    return _placed(tracks, tuple(grid.columns), chosen, "cell", sequences)


def _placed(
    tracks: list[Track],
    header: tuple[str, ...],
    columns: Sequence[str],
    layout: str,
    sequences: Sequence[Sequence[Sequence[str]]],
) -> list[Track]:
    """If the table has missing cells, each track remembers where."""
    if sum(map(len, tracks)) == sum(len(items) for own in sequences for items in own):
        return tracks
    names = tuple(columns)
    return [
        replace(track, cells=Cells.of(header, names, layout, own)) for track, own in zip(tracks, sequences, strict=True)
    ]


def _without_padding(file: File, rows: list[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """TraMineR fills a row with % past its end, and writes * for a missing state."""
    padded = [row for row in rows if "%" in row]
    if not padded or file.options.missing != MISSING or any(set(row[row.index("%") :]) - {"%", ""} for row in padded):
        return rows
    file.warn(
        "traminer_marks",
        "as in TraMineR's tables, % was read as past the end of a sequence, and * as missing. "
        "If they are states, name the missing cells yourself.",
    )
    file.leave_out(sum(row.count("*") for row in rows), "cell", "marked as missing")
    return [tuple("" if cell == "*" else cell for cell in row[: (*row, "%").index("%")]) for row in rows]


def _warn_of_placeholders(file: File, tracks: Sequence[Track]) -> None:
    labels = {label for track in tracks[:2_000] for label in track.labels}
    if (marks := [mark for mark in _PLACEHOLDERS if mark in labels]) and file.options.missing == MISSING:
        file.warn(
            "may_be_missing",
            f"{listing(marks)} counted as a state, but may mean that one is missing or that the sequence has ended. "
            "If so, name it among the missing cells.",
        )


def _with_gaps(cell: str, separator: str) -> list[str]:
    return (
        list(map(str.strip, re.split("[,;]", cell))) if separator == "comma" else symbol_track(cell, separator).items()
    )


def _symbol_rows(file: File, grid: Grid, groups: list[tuple[str, list[int]]], tier: str, owner: str) -> list[Document]:
    """A column that varies inside a document is a tier, and any other is metadata."""
    others = [name for name in grid.columns if name != tier]
    constants = [_constant_fields(grid, rows, others) for _, rows in groups]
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
        file.leave_out(
            sum(not tiers[tier][row] for _, rows in groups for row in rows if grid.widths[row]), "row", "with no symbol"
        )
        report_gaps(file, f"{plural(gaps, 'empty or missing cell')} in the column {tier!r}")
    header = tuple(grid.columns) if any("" in cells for cells in tiers.values()) else None
    return [
        Document(
            name,
            {"tier": "", **{key: value for key, value in known.items() if key not in tiers}},
            tracks=_column_tracks(tiers, rows, durations, header),
        )
        for (name, rows), known in zip(groups, constants, strict=True)
    ]


def _column_tracks(
    tiers: dict[str, list[str]], rows: list[int], durations: list[float] | None, header: tuple[str, ...] | None
) -> dict[str, Track]:
    """`header` is given if the table has missing cells."""
    times = durations and [durations[row] for row in rows]
    tracks = {name: Track.with_gaps((cells[row] for row in rows), durations=times) for name, cells in tiers.items()}
    if header is not None:
        for name, cells in tiers.items():
            own = Cells.of(header, (name,), "rows", [[cells[row] for row in rows]])
            tracks[name] = replace(tracks[name], cells=own)
    if all(len(track) == len(rows) for track in tracks.values()):
        return tracks
    return {
        name: replace(track, rows=np.flatnonzero([bool(tiers[name][row]) for row in rows]))
        for name, track in tracks.items()
    }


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
                return file.warn("rows_out_of_order", f"the column {name!r} goes back here. {advice}", grid.lines[row])


def _is_only_long_rows(file: File, rows: list[Row]) -> bool:
    """Thousands of cells in a row, under no names, can only be sequences, and are too many to treat as columns."""
    options = file.options
    if (
        not rows
        or options.header
        or options.tier
        or options.document_column
        or options.layout not in (None, "sequences")
    ):
        return False
    first = rows[0].cells
    return max(len(row.cells) for row in rows) > _LONG_ROW and len(set(first)) <= len(first) / 2


def _long_rows(file: File, rows: list[list[str]]) -> list[Document]:
    file.count(len(rows), "row")
    symbols = {cell for row in rows for cell in row[1:]}
    named = len({row[0] for row in rows} - symbols - {"", *file.options.missing}) > len(rows) / 2
    sequences = [[_symbols(file, row[named:])] for row in rows]
    columns = [str(place + 1) for place in range(max(map(len, rows)) - named)]
    tracks = [Track.with_gaps(own) for (own,) in sequences]
    tracks = _placed(tracks, (*["document"] * named, *columns), columns, "columns", sequences)
    if gaps := sum(len(row) - named for row in rows) - sum(map(len, tracks)):
        report_gaps(file, plural(gaps, "empty or missing cell"))
    if named:
        file.note("row_names", "the first cell of each row was read as its name.")
    names = [row[0] for row in rows] if named else file.document_names(len(rows))
    return [Document(name, tracks={"symbols": track}) for name, track in zip(names, tracks, strict=True)]


def read_rows(file: File, rows: list[Row]) -> list[Document]:
    if _is_only_long_rows(file, rows):
        return _long_rows(file, [row.cells for row in rows if row.cells])
    return read_grid(file, make_grid(file, rows))


def read_grid(file: File, grid: Grid, *, text_column: str | None = None) -> list[Document]:
    """`text_column` is read unless the user chooses another."""
    if not grid.columns:
        raise file.error("it has no column with a name or a value. Check the file, or its format.")
    guess = Guesser(grid, file.options.missing)
    column = None if file.options.tier is None else _column(grid, file.options.tier) or file.options.tier
    if column is None and (blank := guess.blank_column()):
        raise file.error(f"the column {blank!r} is empty. Check the file, or choose another column.")
    guessed = "text" if text_column and column in (None, text_column) else guess.layout(column)
    if file.wanted == "text" and (guessed != "sequences" or guess.may_be_text(column)):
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
        file.warn(
            "columns_reordered",
            f"the columns were read in the order of their numbers, from {chosen[0]!r} to {chosen[-1]!r}.",
        )
    owner = file.options.document_column
    if owner is None:
        owner = guess.document_column(chosen) if layout == "symbols" else guess.name_column(chosen)
    elif owner:
        owner = _columns(file, grid, owner)[0]
    file.detected["document_column"], file.choices["document_column"] = owner, ["", *grid.columns]
    if column is None and (len(grid.columns) > 1 or grid.header):
        where = f"the column {chosen[0]!r}" if len(chosen) == 1 else f"the columns {chosen[0]!r} to {chosen[-1]!r}"
        by = f", with a document for each {owner!r}" if owner else ""
        file.note("layout_chosen", f"read as {LAYOUTS[layout]}, from {where}{by}.")
    if layout != "text" and not (file.options.layout or file.wanted) and guess.is_named_text(chosen[0]):
        advice = 'If it is running text, choose the layout "text", or an encoder for text.'
        file.warn("may_be_text", f"the column {chosen[0]!r} was read as ready-made symbols. {advice}")
    groups = _groups(file, grid, owner, each_row=layout != "symbols")
    if layout == "symbols":
        return _symbol_rows(file, grid, groups, chosen[0], owner)
    others = list(filterfalse(set(chosen).__contains__, grid.columns))
    if layout == "text":
        return _text_rows(file, grid, groups, chosen, others)
    tracks = _sequence_rows(file, grid, [rows for _, rows in groups], chosen)
    _warn_of_placeholders(file, tracks)
    return [
        Document(name, _constant_fields(grid, rows, others), tracks={"symbols": track})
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
        name = _without_zero_decimals(grid.columns[owner][row]) or name
        groups.setdefault(name, []).append(row)
    file.check_documents(len(groups))
    return list(groups.items())
