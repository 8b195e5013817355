"""From rows of cells to a table with named columns, without the titles and notes that people put around one."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import dropwhile, zip_longest

from vlmc_core.corpus.corpus import distinct_names
from vlmc_core.reading.file import File
from vlmc_core.reading.readers.cells import MAX_CELLS, Row
from vlmc_core.reading.readers.tagged import looks_like_vertical
from vlmc_core.wording import listing

MAX_COLUMNS = 20_000

_SAMPLE_ROWS = 2_000
_OWN_FIELDS = ("file", "folder", "format", "encoding", "tier")  # metadata that every document may have
_NUMBER = re.compile(r"[-+]?[0-9]*[.,]?[0-9]+([eE][-+]?[0-9]+)?")
_DECIMAL = re.compile(r"-?[0-9]+[.,][0-9]+")
_UNIT = re.compile(r"[-–—$%€£]|\(.{1,20}\)|\[.{1,20}\]|m?s|sec|min|k?Hz|dB|years?|count|USD|EUR")
_TOTAL = re.compile(r"(grand |sub)?(totals?|totales|totale|sum|summe|soma)\b.{0,20}", re.IGNORECASE)

TEXT_NAMES = ("text", "texto", "texte", "body", "content", "transcript", "utterance", "sentence", "frase", "текст")
SEQUENCE_NAMES = ("sequence", "seq", "symbols", "states", "sequência", "secuencia")
SYMBOL_NAMES = ("symbol", "state", "tag", "upos", "pos", "label", "code", "event", "phone", "símbolo", "estado")
DOCUMENT_NAMES = ("document", "doc", "documento", "text", "sequence", "seq", "name", "id", "file", "subject")
TOKEN_NAMES = ("word", "form", "token", "lemma", "pos", "upos", "xpos")  # they never name a document
_KNOWN = {*TEXT_NAMES, *SEQUENCE_NAMES, *SYMBOL_NAMES, *DOCUMENT_NAMES}


@dataclass(frozen=True)
class Grid:
    columns: dict[str, tuple[str, ...]]  # all of one length
    lines: list[int]
    widths: list[int]  # how many cells each row has, up to its last filled one; 0 for an empty row
    header: bool


def is_number(cell: str) -> bool:
    return len(cell) < 40 and bool(_NUMBER.fullmatch(cell))


def plain_name(name: str) -> str:
    """
    >>> plain_name("Doc_ID"), plain_name("ID"), plain_name("file (column)")
    ('doc', 'id', 'file')
    """
    return re.sub(r"(?<=.)[ _.-]?(id|name)$| \(column\)$", "", name.lower())


def make_grid(file: File, rows: list[Row]) -> Grid:
    filled = sum(1 for row in rows if row.cells)
    rows = _without_surroundings(file, rows)
    width = max(len(row.cells) for row in rows)
    if width > MAX_COLUMNS:
        raise file.error(f"it has {width:,} columns, and the limit is {MAX_COLUMNS:,}. Give one symbol a row instead.")
    if width * len(rows) > 4 * MAX_CELLS:
        raise file.error("its rows differ too much in length for a table. Read it as symbols.")
    header = _has_header(file, rows) if file.options.header is None else file.options.header
    file.detected["header"] = "yes" if header else "no"
    if not header and file.options.header is None and _may_be_name(rows):
        advice = "If it is the column's name, say that the table has a header."
        file.warn(
            "may_be_header",
            f"{rows[0].cells[0]!r} was read as a symbol, though it never occurs again. {advice}",
            rows[0].line,
        )
    given = rows[0].cells if header else []
    rows = [row for row in rows if row.cells != given] if len(given) > 1 else rows[header:]
    rows = list(dropwhile(lambda row: not row.cells, rows))
    if header and _starts_with_units(rows):
        file.warn("rows_left_out", f"row {rows[0].line} was left out, as it seems to give the columns' units.")
        rows = rows[1:]
    if not rows:
        raise file.error("it has a row of column names and no data. Check the file, or say that it has no header.")
    _check_widths(file, given, rows)
    file.count(filled - header, "row")
    file.leave_out(filled - header - sum(1 for row in rows if row.cells), "row", "of titles, units, totals or notes")
    return named_grid(given, rows, header=header)


def named_grid(given: list[str], rows: list[Row], *, header: bool) -> Grid:
    cells = list(zip_longest(*(row.cells for row in rows), fillvalue=""))
    named = [
        (" ".join(name.split()) or f"column {number}", column or ("",) * len(rows))
        for number, (name, column) in enumerate(zip_longest(given, cells, fillvalue=""), 1)
        if name or any(column)
    ]
    names = distinct_names(f"{name} (column)" if name in _OWN_FIELDS else name for name, _ in named)
    columns = {name: tuple(column) for name, (_, column) in zip(names, named, strict=True)}
    return Grid(columns, [row.line for row in rows], [len(row.cells) for row in rows], header)


def _filled(row: Row) -> list[str]:
    return [cell for cell in row.cells if cell]


def _without_surroundings(file: File, rows: list[Row]) -> list[Row]:
    """Drop titles above the table, comment lines, and totals and notes below it."""
    if not rows:
        raise file.error("the table is empty. Check that it was saved, and load it again.")
    sample = [row for row in rows[:_SAMPLE_ROWS] if row.cells]
    seen = Counter(cell for row in sample + rows[_SAMPLE_ROWS:][-10:] for cell in _filled(row))
    usual = sorted(len(_filled(row)) for row in sample)[len(sample) * 2 // 3]

    def is_aside(row: Row) -> bool:
        cells = _filled(row)
        if not cells or any(seen[cell] > 1 for cell in cells[:1]):
            return not cells
        if cells[0].startswith("# "):
            return True
        if usual == 1:  # in a single column, only a phrase among short symbols stands out
            return " " in cells[0] and sum(" " in each.cells[-1] for each in sample) < min(4, len(sample) / 2)
        return len(cells) == 1 or (len(cells) == 2 < usual and cells[0].endswith(":"))

    first, last = 0, len(rows)
    while first < min(10, last - 1) and is_aside(rows[first]):
        first += 1
    if last - first > 2 and _is_over_header(rows[first].cells, rows[first + 1].cells, seen):
        first += 1
    # A last row with one cell may be a short record, so a note must be a phrase or follow an empty row.
    while last - 1 > max(first, len(rows) - 10):
        cells, apart = _filled(rows[last - 1]), not all(row.cells for row in rows[max(last - 4, first) : last - 1])
        total = usual > 1 and cells and _TOTAL.fullmatch(cells[0]) and seen[cells[0]] == 1
        if not (total or not cells or (is_aside(rows[last - 1]) and (apart or " " in cells[0]))):
            break
        last -= 1
    if dropped := [str(row.line) for row in rows[:first] + rows[last:] if row.cells]:
        rows_are = f"row {dropped[0]} was" if len(dropped) == 1 else f"rows {listing(dropped)} were"
        file.warn("rows_left_out", f"{rows_are} left out, as a title, a note or a total outside the table.")
    return rows[first:last]


def _is_over_header(upper: list[str], lower: list[str], seen: Counter[str]) -> bool:
    """Whether a row gives titles to groups of the columns that the next row names."""
    titles = [cell for cell in upper if cell]
    named = any(plain_name(cell) in _KNOWN for cell in lower) and not any(map(is_number, lower))
    sparse = len(titles) < len(lower) - (upper[:1] == [""]) and not any(plain_name(cell) in _KNOWN for cell in titles)
    return sparse and named and all(seen[cell] == 1 for cell in titles + lower)


def _starts_with_units(rows: list[Row]) -> bool:
    """Whether the first row has no name of its own, and only short marks that no other row has."""
    if len(rows) < 3 or len(cells := rows[0].cells) < 2 or not all(not cell or _UNIT.fullmatch(cell) for cell in cells):
        return False
    return not any(cell in row.cells for row in rows[1:_SAMPLE_ROWS] for cell in set(cells) - {""})


def _has_header(file: File, rows: list[Row]) -> bool:
    """Names do not come back as values, and do not look like the values below them."""
    first, body = rows[0].cells, [row.cells for row in rows[1:_SAMPLE_ROWS] if row.cells and row.cells != rows[0].cells]
    if not body or any(len(cell) > 60 for cell in first):
        return not body and any(plain_name(cell) in _KNOWN for cell in first)
    below = [[row[at] for row in body if at < len(row) and row[at]] for at in range(len(first))]
    named = [(cell, column) for cell, column in zip(first, below, strict=True) if cell]
    values = {cell for row in body for cell in row} | set(file.options.missing)
    if len(first) == 1 and first in (row.cells for row in rows[1:_SAMPLE_ROWS]):
        return False
    if any(plain_name(cell) in _KNOWN and cell not in values for cell in first):
        return True
    if any(_DECIMAL.fullmatch(cell) and column and all(map(_DECIMAL.fullmatch, column)) for cell, column in named):
        return False
    if looks_like_vertical("\n".join("\t".join(row.cells) for row in rows[:200])):
        return False
    numbered = [int(cell) for cell in first[-3:] if cell.isascii() and cell.isdigit() and len(cell) < 9]
    if len(numbered) == 3 and numbered == list(range(numbered[0], numbered[0] + 3)) and first[-1] not in values:
        return True
    if sum(cell in values for cell, _ in named) >= len(named) / 2:
        return False
    return not any(_is_like(cell, column) for cell, column in named if len(named) == 1 or len(cell) > 25)


def _may_be_name(rows: list[Row]) -> bool:
    """Whether a single column opens on a value that stands alone among a few that keep recurring."""
    if len(rows[0].cells) != 1:
        return False
    others = {tuple(row.cells) for row in rows[1:_SAMPLE_ROWS]}
    few = 10 * len(others) < min(len(rows), _SAMPLE_ROWS)
    return few and all(row.cells != rows[0].cells for row in rows[1:])


def _is_like(cell: str, column: list[str]) -> bool:
    """Whether a first cell that never comes back is still just one more value."""
    if not column:
        return False
    if is_number(cell) or all(map(is_number, column)):
        return is_number(cell)
    if max(map(len, column)) == 1:
        return len(cell) == 1
    return (
        len(cell.split()) > 2
        or cell[-1] in ".!?"
        or (len(cell) > 5 and set(cell) <= set("".join(column)) and len(set(cell)) < len(cell) / 2)
    )


def _check_widths(file: File, names: list[str], rows: list[Row]) -> None:
    """A stray delimiter moves the rest of its row into the wrong columns."""
    longer = [row for row in rows if len(row.cells) > len(names)]
    if len(names) > 1 and "delimiter" in file.detected and 0 < len(longer) < len(rows) / 2:
        raise file.error(
            f"this row has {len(longer[0].cells)} cells, and the header has {len(names)}. "
            f"Put quotation marks around a cell that holds {file.detected['delimiter']}.",
            longer[0].line,
        )
