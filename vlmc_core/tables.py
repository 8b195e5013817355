"""Tables as CSV, XLSX and LaTeX files, in which text stays text."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from vlmc_core import escape
from vlmc_core.errors import InputError
from vlmc_core.wording import decimals

if TYPE_CHECKING:
    import pandas as pd

_XLSX_ROWS, _XLSX_COLUMNS = 1_048_575, 16_384


def _rows(frame: pd.DataFrame) -> list[list[Any]]:
    """The header and then the cells, with None for what is missing."""
    return [[str(name) for name in frame.columns], *frame.astype(object).where(frame.notna(), None).to_numpy().tolist()]


def to_csv(frame: pd.DataFrame) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel misreads accents."""
    text = io.StringIO()
    csv.writer(text).writerows(
        [escape.for_csv(cell) if isinstance(cell, str) else cell for cell in row] for row in _rows(frame)
    )
    return text.getvalue().encode("utf-8-sig", "replace")


def to_xlsx(frame: pd.DataFrame) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    if len(frame) > _XLSX_ROWS or frame.shape[1] > _XLSX_COLUMNS:
        raise InputError("This table is larger than an XLSX sheet can be. Download it as CSV.")
    book = Workbook(write_only=True)
    sheet = book.create_sheet()

    def text_cell(text: str) -> Any:
        cell = WriteOnlyCell(sheet, escape.printable(text))
        cell.data_type = "s"
        return cell

    for row in _rows(frame):
        sheet.append([text_cell(cell) if isinstance(cell, str) else cell for cell in row])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def to_latex(frame: pd.DataFrame) -> bytes:
    """A `tabular` for the booktabs package."""

    def show(cell: Any) -> str:
        if isinstance(cell, float):
            return f"{cell:.0f}" if cell.is_integer() else decimals(cell)
        return "" if cell is None else escape.for_latex(str(cell))

    header, *body = (" & ".join(map(show, row)) + r" \\" for row in _rows(frame))
    columns = "".join("r" if dtype.kind in "iuf" else "l" for dtype in frame.dtypes)
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", header, r"\midrule", *body, r"\bottomrule"]
    return "\n".join([*lines, r"\end{tabular}", ""]).encode()


TABLE_FORMATS: dict[str, Callable[[pd.DataFrame], bytes]] = {"csv": to_csv, "xlsx": to_xlsx, "tex": to_latex}
