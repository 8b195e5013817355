"""The cells of a CSV, TSV or XLSX file, as rows of text."""

import csv
import datetime
import io
import re
import unicodedata
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

from vlmc_core.corpus.readers.archives import Archive
from vlmc_core.corpus.readers.file import File
from vlmc_core.corpus.readers.prose import looks_like_prose
from vlmc_core.corpus.readers.symbols import SAMPLE
from vlmc_core.errors import InputError
from vlmc_core.limits import MAX_FILE_BYTES
from vlmc_core.wording import listing

MAX_CELLS = 20_000_000

csv.field_size_limit(MAX_FILE_BYTES)  # a cell may hold a whole novel
warnings.filterwarnings("ignore", module="openpyxl")  # on styles and extensions, which are not read


class Row(NamedTuple):
    line: int
    cells: list[str]  # stripped, without the empty ones at the end


class _OpenQuote(Exception):
    def __init__(self, line: int) -> None:
        self.line = line


def delimited_rows(file: File, delimiter: str | None = None) -> list[Row]:
    text = file.text
    if stated := re.match(r'"?sep=([,;|\t])"?[,;\t]*(?=\n)', text):  # Excel's hint
        delimiter, text = stated[1], text[stated.end() :]
    delimiter = delimiter or detect_delimiter(text)
    file.detected["delimiter"] = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}.get(delimiter, "")
    try:
        return _rows(file, _parse(text, delimiter))
    except _OpenQuote as error:
        line = error.line
    with suppress(_OpenQuote):  # spaces after a closing quotation mark
        return _rows(file, _parse(re.sub(f'" +(?=[{delimiter}\n])', '"', text + "\n"), delimiter))
    # In a table that never quotes its cells, a quotation mark is the text's own.
    rows = _rows(file, enumerate((row.split(delimiter) for row in text.split("\n")), 1))
    if delimiter in ",;" and (len({len(row.cells) for row in rows if row.cells}) > 1 or text.count('"') > len(rows)):
        raise file.error('a quotation mark in this row is not closed. Close it, or write it twice ("").', line)
    return rows


def detect_delimiter(text: str) -> str:
    """The mark that gives most rows one number of cells. For a single column, a mark that no text has."""
    best, best_score = "\x1f", (0.0, 0)
    for delimiter in "\t;,|":
        reader = csv.reader(io.StringIO(text[: 4 * SAMPLE]), delimiter=delimiter, skipinitialspace=True)
        rows = [row for row in islice(reader, 500) if "".join(row).strip() and not row[0].startswith("#")]
        widths = Counter(len(row) for row in rows if len(row) > 1)
        if not widths:
            continue
        width, count = widths.most_common(1)[0]
        cells = [cell for row in rows if len(row) > 1 for cell in row]
        symbols = len(set(cells)) <= len(cells) / 2 or all(len(cell.split()) < 2 for cell in cells)
        spaced = text.count(f"{delimiter} ", 0, SAMPLE) > 0.9 * text.count(delimiter, 0, SAMPLE)
        if spaced and count < 0.7 * len(rows) and looks_like_prose(text):
            continue  # the commas of a single column of prose
        score = (round(max(count, 0.9 * widths.total() * symbols) / len(rows), 1), len(rows[0]) == width)
        if score > best_score and (score[0] >= 0.5 or len(rows[0]) > 1):
            best, best_score = delimiter, score
    return best


def _parse(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, strict=True, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise _OpenQuote(line) from None


def sheet_rows(file: File) -> list[Row]:
    from openpyxl import load_workbook

    archive = Archive(file)
    parts = [name for name in archive.members if not re.search(r"/media/|printerSettings|thumbnail", name)]
    archive.reserve(list(archive.members))
    for name in parts:  # also checks that each is no larger than it claims
        if b"<!ENTITY" in archive.read(name).replace(b"\x00", b""):
            raise file.error("it defines XML entities, which could expand without limit. Save it again from Excel.")
    try:
        book = load_workbook(io.BytesIO(file.data), read_only=True, data_only=True, keep_links=False)
        sheets = {sheet.title: sheet for sheet in book.worksheets}
        sheet = sheets[file.choose("sheet", list(sheets), _fullest(list(sheets.values())))]
        if len(sheets) > 1 and file.options.sheet is None:
            file.note(f"of the sheets {listing(list(sheets))}, only {sheet.title} was read.")
        return _rows(file, enumerate((list(map(_cell_text, row)) for row in _values(sheet)), 1))
    except InputError:
        raise
    except Exception:  # on a damaged file openpyxl raises errors of every kind
        raise file.error("it cannot be read as a workbook. Save it again as XLSX or CSV.") from None


def _values(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # the stated size is often wrong
    return sheet.iter_rows(values_only=True)


def _fullest(sheets: list[Any]) -> str:
    """The first visible sheet, unless it is a cover for one that holds much more."""
    shown = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    sizes = [sum(cell is not None for row in islice(_values(sheet), 50) for cell in row) for sheet in shown]
    return next(sheet.title for sheet, size in zip(shown, sizes, strict=True) if size >= max(sizes) / 2)


def _cell_text(value: object) -> str:
    if isinstance(value, str):
        return unicodedata.normalize("NFC", value.replace("_x000D_", "").replace("\r\n", "\n"))
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    if isinstance(value, bool):
        return str(value).upper()
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)


def _rows(file: File, numbered: Iterable[tuple[int, list[str]]]) -> list[Row]:
    rows: list[Row] = []
    total = 0
    for line, raw in numbered:
        total += len(raw) + 1
        if total > MAX_CELLS:
            raise file.error(f"it has more than the limit of {MAX_CELLS:,} cells. Split the table.")
        cells = [cell.strip().strip("\u200b") for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells or rows:
            rows.append(Row(line, cells))
    while rows and not rows[-1].cells:
        rows.pop()
    return rows
