"""The cells of a CSV file, a TSV file or one sheet of a workbook, as rows of text.

python-calamine would read all the workbooks, but it gives an error cell such as #DIV/0! as an empty one, and it
allocates the whole rectangle of a sheet: 3 GB for a file with two distant cells.
"""

import csv
import datetime
import io
import re
import unicodedata
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from vlmc_core.errors import InputError
from vlmc_core.limits import MAX_FILE_BYTES
from vlmc_core.reading.file import File
from vlmc_core.reading.readers.archives import Archive
from vlmc_core.reading.readers.prose import looks_like_prose
from vlmc_core.reading.readers.symbols import SAMPLE
from vlmc_core.wording import listing

MAX_CELLS = 20_000_000

_LONGEST_VALUE = 200  # characters; a longer merged cell is a text, which must not be read twice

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
    if _quotes_are_tokens(text, delimiter):
        return _unquoted(file, text, delimiter)
    try:
        return clean_rows(file, _parse(text, delimiter))
    except _OpenQuote as error:
        line = error.line
    with suppress(_OpenQuote):  # spaces after a closing quotation mark
        return clean_rows(file, _parse(re.sub(f'" +(?=[{delimiter}\n])', '"', text + "\n"), delimiter))
    # In a table that never quotes its cells, a quotation mark is the text's own.
    rows = _unquoted(file, text, delimiter)
    if delimiter in ",;" and (len({len(row.cells) for row in rows if row.cells}) > 1 or text.count('"') > len(rows)):
        raise file.error('a quotation mark in this row is not closed. Close it, or write it twice ("").', line)
    return rows


def tsv_rows(file: File) -> list[Row]:
    return delimited_rows(file, "\t" if "\t" in file.text else None)


def _unquoted(file: File, text: str, delimiter: str) -> list[Row]:
    return clean_rows(file, enumerate((row.split(delimiter) for row in text.split("\n")), 1))


def _quotes_are_tokens(text: str, delimiter: str) -> bool:
    """Whether some cell opens a quotation that it does not close, in a table whose lines are whole rows as they are.

    Taking such a mark for the start of a quoted cell would swallow every row up to the next one.
    """
    other = f"[^{delimiter}\\n]"
    rest = '[^"\\t\\n]*+' if delimiter == "\t" else " *+"
    if not re.search(f'"(?<!{other}"){rest}(?!{other})', text):
        return False
    lines = [line for line in text.split("\n") if line.strip() and not line.startswith("# ")]
    unclosed = next((line for line in lines if line.count('"') % 2), "")
    if delimiter == "\t" and '\t"\t' in f"\t{unclosed}" and unclosed.count('"') == 1:
        return True  # no quoted text begins with a tab, so the rows may be of any length
    widths = [line.count(delimiter) for line in lines]
    usual, count = Counter(widths).most_common(1)[0]
    if not usual:  # a single column, of tokens or of texts
        return sum(" " in line.strip() for line in lines) < len(lines) / 10 and not re.search('(?m)^".+"$', text)
    whole = all(width == usual for line, width in zip(lines, widths, strict=True) if '"' in line)
    return whole and count > 0.8 * len(lines)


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


def with_tabs(text: str) -> str:
    """A list that a spreadsheet saved again, with commas, semicolons or quotation marks, as its program wrote it."""
    lines = [line for line in text[:2_000].split("\n")[:10] if line.strip()]
    if "\t" in text[:2_000]:
        delimiter = "\t" * all(re.fullmatch('"[^\t]*"(\t"[^\t]*")+', line) for line in lines[:2])
    else:
        delimiter = next((mark for mark in ";," if sum(mark in line for line in lines) >= 0.8 * len(lines)), "")
    if not delimiter:
        return text
    rows = (
        next(csv.reader([line], delimiter=delimiter)) if '"' in line else line.split(delimiter)
        for line in text.split("\n")
    )
    return "\n".join(map("\t".join, rows))


def _parse(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, strict=True, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise _OpenQuote(line) from None


def too_many_cells(file: File) -> InputError:
    return file.error(f"it has more than the limit of {MAX_CELLS:,} cells. Split the table.")


def clean_rows(file: File, numbered: Iterable[tuple[int, list[str]]]) -> list[Row]:
    rows: list[Row] = []
    total = 0
    for line, raw in numbered:
        total += len(raw) + 1
        if total > MAX_CELLS:
            raise too_many_cells(file)
        cells = [cell.strip().strip("\u200b") for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells or rows:
            rows.append(Row(line, cells))
    while rows and not rows[-1].cells:
        rows.pop()
    return rows


Merge = tuple[int, int, int, int]
"""The first row, the row after the last, the first column and the column after the last, counted from 0."""


class Sheet(NamedTuple):
    name: str
    visible: bool
    values: Callable[[], Iterable[Sequence[object]]]  # row by row
    merges: Callable[[], Iterable[Merge]]


def chosen_rows(file: File, sheets: list[Sheet]) -> list[Row]:
    if not sheets:
        raise file.error("it has no sheets. Save it again as XLSX or CSV.")
    by_name = {sheet.name: sheet for sheet in sheets}
    sheet = by_name[file.choose("sheet", list(by_name), _fullest(sheets))]
    if len(sheets) > 1 and file.options.sheet is None:
        file.note("sheet_chosen", f"of the sheets {listing(list(by_name))}, only {sheet.name} was read.")
    rows = clean_rows(file, enumerate((list(map(cell_text, row)) for row in sheet.values()), 1))
    _fill_merges(file, rows, sorted(sheet.merges()))
    return rows


def _fill_merges(file: File, rows: list[Row], merges: list[Merge]) -> None:
    """A merged cell's value holds for its whole range. Titles and notes, which span columns for show, stay one cell."""
    if not rows or not merges:
        return
    skipped, width, total = rows[0].line - 1, max(len(row.cells) for row in rows), 0
    spanning = {top - skipped for top, _, left, right in merges if right - left > 1}
    filled = [sum(map(bool, row.cells)) for row in rows]
    header = next((at for at, count in enumerate(filled) if count > 1 and at not in spanning), 0)
    for top, bottom, left, right in merges:
        at = top - skipped
        value = rows[at].cells[left] if 0 <= at < len(rows) and 0 <= left < len(rows[at].cells) else ""
        is_for_show = value and right - left > 1 and (at < header or filled[at] == 1)
        if not value or is_for_show or len(value) > _LONGEST_VALUE:
            continue
        covered, end = rows[at : max(bottom - skipped, at)], max(min(right, width), left + 1)
        if (total := total + len(covered) * end) > MAX_CELLS:
            raise too_many_cells(file)
        for row in covered:
            row.cells.extend([""] * (end - len(row.cells)))
            row.cells[left:end] = [value] * (end - left)


def xlsx_rows(file: File) -> list[Row]:
    from openpyxl import load_workbook

    archive = Archive(file)
    parts = [name for name in archive.members if not re.search(r"/media/|printerSettings|thumbnail", name)]
    archive.reserve(list(archive.members))
    for name in parts:  # also checks that each is no larger than it claims
        if b"<!ENTITY" in archive.read(name).replace(b"\x00", b""):
            raise file.error("it defines XML entities, which could expand without limit. Save it again from Excel.")
    with _refusing_damage(file):
        book = load_workbook(io.BytesIO(file.data), read_only=True, data_only=True, keep_links=False)
        sheets = [
            Sheet(own.title, own.sheet_state == "visible", partial(_xlsx_values, own), partial(_xlsx_merges, own))
            for own in book.worksheets
        ]
        return chosen_rows(file, sheets)


def xls_rows(file: File) -> list[Row]:
    import xlrd

    with _refusing_damage(file):
        _check_chains(xlrd.compdoc.CompDoc(file.data, logfile=io.StringIO()))
        book = xlrd.open_workbook(
            file_contents=file.data, logfile=io.StringIO(), ragged_rows=True, formatting_info=True
        )
        sheets = [
            Sheet(own.name, not own.visibility, partial(_xls_values, own), own.merged_cells.copy)
            for own in book.sheets()
        ]
        return chosen_rows(file, sheets)


@contextmanager
def _refusing_damage(file: File) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception:  # on a damaged file the libraries raise errors of every kind
        raise file.error("it cannot be read as a workbook. Save it again as XLSX or CSV, with no password.") from None


def _check_chains(container: Any) -> None:
    """xlrd would follow a loop among a damaged file's short sectors for ever."""
    following = [sector for sector in container.SSAT if sector >= 0]
    firsts = [
        each.first_SID
        for each in container.dirlist
        if each.etype == 2 and 0 < each.tot_size < container.min_size_std_stream
    ]
    if len(set(following)) < len(following) or not set(following).isdisjoint(firsts):
        raise ValueError("a sector is reached twice")


def _xlsx_values(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # the stated size is often wrong
    return sheet.iter_rows(values_only=True)


def _xlsx_merges(sheet: Any) -> Iterator[Merge]:
    """openpyxl lists them only if it holds the whole workbook in memory."""
    from openpyxl.utils import range_boundaries

    with sheet._get_source() as source:
        ranges = re.findall(rb"""mergeCell\s+ref=["']([A-Z]+[0-9]+:[A-Z]+[0-9]+)""", source.read())
    for left, top, right, bottom in (range_boundaries(each.decode()) for each in ranges):
        yield top - 1, bottom, left - 1, right


def _xls_values(sheet: Any) -> Iterator[list[object]]:
    import xlrd

    convert: dict[int, Callable[[Any], object]] = {
        xlrd.XL_CELL_DATE: lambda value: xlrd.xldate_as_datetime(value, sheet.book.datemode),
        xlrd.XL_CELL_BOOLEAN: bool,
        xlrd.XL_CELL_ERROR: xlrd.error_text_from_code.get,
    }
    for row in sheet.get_rows():
        yield [convert[cell.ctype](cell.value) if cell.ctype in convert else cell.value for cell in row]


def _fullest(sheets: list[Sheet]) -> str:
    """The first visible sheet, unless it is a cover for one that holds much more."""
    shown = [sheet for sheet in sheets if sheet.visible] or sheets
    if len(shown) == 1:
        return shown[0].name
    sizes = [sum(cell not in (None, "") for row in islice(sheet.values(), 50) for cell in row) for sheet in shown]
    return next(sheet.name for sheet, size in zip(shown, sizes, strict=True) if size >= max(sizes) / 2)


def cell_text(value: object) -> str:
    if isinstance(value, str):
        return unicodedata.normalize("NFC", value.replace("_x000D_", "").replace("\r\n", "\n"))
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    if isinstance(value, bool):
        return str(value).upper()
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)
