"""The cells of one sheet of a workbook, as rows of text."""

import datetime
import io
import re
import unicodedata
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from vlmc_core.corpus.readers.archives import Archive
from vlmc_core.corpus.readers.cells import Row, clean_rows
from vlmc_core.corpus.readers.file import File
from vlmc_core.errors import InputError
from vlmc_core.wording import listing

warnings.filterwarnings("ignore", module="openpyxl")  # on styles and extensions, which are not read


class Sheet(NamedTuple):
    name: str
    visible: bool
    values: Callable[[], Iterable[Sequence[object]]]  # row by row


def chosen_rows(file: File, sheets: list[Sheet]) -> list[Row]:
    if not sheets:
        raise file.error("it has no sheets. Save it again as XLSX or CSV.")
    by_name = {sheet.name: sheet for sheet in sheets}
    sheet = by_name[file.choose("sheet", list(by_name), _fullest(sheets))]
    if len(sheets) > 1 and file.options.sheet is None:
        file.note(f"of the sheets {listing(list(by_name))}, only {sheet.name} was read.")
    return clean_rows(file, enumerate((list(map(_cell_text, row)) for row in sheet.values()), 1))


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
        sheets = [Sheet(own.title, own.sheet_state == "visible", partial(_xlsx_values, own)) for own in book.worksheets]
        return chosen_rows(file, sheets)


def xls_rows(file: File) -> list[Row]:
    import xlrd

    with _refusing_damage(file):
        _check_chains(xlrd.compdoc.CompDoc(file.data, logfile=io.StringIO()))
        book = xlrd.open_workbook(file_contents=file.data, logfile=io.StringIO(), ragged_rows=True)
        sheets = [Sheet(own.name, not own.visibility, partial(_xls_values, own)) for own in book.sheets()]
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


def _cell_text(value: object) -> str:
    if isinstance(value, str):
        return unicodedata.normalize("NFC", value.replace("_x000D_", "").replace("\r\n", "\n"))
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    if isinstance(value, bool):
        return str(value).upper()
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)
