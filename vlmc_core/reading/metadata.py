"""A table of metadata: reading one, and telling one from the texts that it lies among."""

import os
import re
import unicodedata
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import Any

from vlmc_core.corpus.corpus import distinct_names
from vlmc_core.corpus.names import clean_name, loose_name
from vlmc_core.disk import read_bytes
from vlmc_core.errors import InputError
from vlmc_core.notices import Notice
from vlmc_core.reading.file import MISSING, File, ReadOptions, encoding_notices
from vlmc_core.reading.formats import FORMATS, TABLE_ENDINGS, table_rows
from vlmc_core.reading.readers.cells import Row

Named = tuple[str, Callable[[], bytes]]
"""A file's path, and a way to get its content."""

OWN_FIELDS = ("file", "folder", "format", "encoding", "tier")  # which reading gives, and no table replaces

# What the column that names the documents may be called.
NAMES_FILES = re.compile(r".*\b(file|path|arquivo|ficheiro|archivo|fichier|datei)(_?name)?\b.*|document")
NAMES_DOCUMENTS = re.compile(r"(?:.*[-_ .])?(?:(?:doc|document|text|file)?id|identifier|doc|file|text|name|title|key)")

_MAX_TRIED = 8  # among more tables than this, only those whose name says so can be metadata
_MAX_BYTES = 20 * 2**20  # of a table that is recognised unasked
_LONG_CELL = 500  # characters, on average, in a column of texts
_SAYS_SO = re.compile(r"(?:.*[-_ .])?(?:meta[-_ ]?(?:data|dados|datos|daten|donnees)?|about)(?:[-_ .].*)?")
_ENDING = re.compile(r"(?:\.tei)?\.[a-z][a-z0-9]{1,7}(?:\.gz)?$", re.IGNORECASE)
_ENDINGS = (
    *(".txt", ".text", ".md", ".doc", ".wav", ".mp3", ".mp4"),  # a table may name the original or the recording
    *(ending for format in FORMATS.values() for ending in format.endings),
)
_KNOWN_ENDING = re.compile(rf"(?:\.tei)?(?:{'|'.join(map(re.escape, _ENDINGS))})(?:\.gz)?$", re.IGNORECASE)


@dataclass(frozen=True)
class FieldTable:
    path: str
    rows: tuple[Row, ...]  # with any titles and the header
    notices: tuple[Notice, ...] = ()  # on how its file was read
    # A stream meets a few files at a time, so its table is told the key column and the mismatches beforehand.
    settled: tuple[int, tuple[Notice, ...]] | None = None

    @property
    def name(self) -> str:
        return PurePosixPath(self.path).name

    @property
    def width(self) -> int:
        return max(len(row.cells) for row in self.rows)

    def is_at(self, file: Path) -> bool:
        try:
            return clean_name(file.name) == self.name and file.samefile(self.path)
        except OSError:
            return False

    def column(self, index: int) -> list[str]:
        return [cell_of(row, index) for row in self.rows]

    def parts(self, key: int, known: Callable[[str], bool]) -> tuple[list[str], list[Row]]:
        """The columns' names, and the rows below them. The header is a full row above the first that names a file."""
        sizes = [sum(map(bool, row.cells)) for row in self.rows]
        first = next((index for index, row in enumerate(self.rows) if known(cell_of(row, key))), len(sizes) - 1)
        usual = sorted(sizes)[len(sizes) // 2]
        full = [index for index in range(first) if sizes[index] >= max(usual - 1, min(usual, 2))]
        cells = {index: loose_name(cell_of(self.rows[index], key)) for index in full[:20]}
        titles = {index: cell for index, cell in cells.items() if not _KNOWN_ENDING.search(cell)}
        named = [at for at, title in titles.items() if NAMES_DOCUMENTS.fullmatch(title) or NAMES_FILES.fullmatch(title)]
        at = next(iter(named + full), None)
        header = Row(0, []) if at is None else self.rows[at]
        rows = self.rows[first if at is None else at + 1 :]
        # R's write.table gives its row numbers no cell in the header.
        is_short = 0 < len(header.cells) == self.width - 1 and are_row_numbers([row.cells[0] for row in rows])
        given = [""] * (is_short and 2 * sum(len(row.cells) == self.width for row in rows) > len(rows)) + header.cells
        names = [" ".join(name.split()) or f"column {at + 1}" for at, name in enumerate(given + [""] * self.width)]
        return list(distinct_names(names[: self.width])), [row for row in rows if row.cells != header.cells]


def are_row_numbers(cells: Sequence[str]) -> bool:
    return len(cells) > 1 and any(all(cell == str(n) for n, cell in enumerate(cells, first)) for first in (0, 1))


def cell_of(row: Row, index: int) -> str:
    return row.cells[index] if index < len(row.cells) else ""


def read_table(path: str, data: bytes, *, encoding: str | None = None) -> FieldTable:
    file = File(clean_name(path), data, ReadOptions(encoding=encoding))
    rows = tuple(row for row in cleaned_rows(file) if any(row.cells))
    table = FieldTable(file.path, rows, tuple(encoding_notices({file.name: file.detected.get("encoding", "utf-8")})))
    if not table.rows or table.width < 2:
        raise file.error("a table of metadata needs a column of file names, and one for each field. Add them.")
    return table


def cleaned_rows(file: File) -> list[Row]:
    return [Row(row.line, list(map(_value, row.cells))) for row in table_rows(file)]


def _value(cell: str) -> str:
    return "" if cell in MISSING else clean_name(cell).replace("\xa0", " ")


def as_tables(given: Any) -> list[FieldTable]:
    """From what the user gave as metadata: nothing, a path, a DataFrame, or a list of them."""
    if given is None or isinstance(given, list | tuple):
        return [table for each in given or () for table in as_tables(each)]
    if isinstance(given, FieldTable):
        return [given]
    if hasattr(given, "to_csv"):
        has_names = type(given.index).__name__ != "RangeIndex" and (given.index.name or given.index.dtype.kind != "i")
        return [
            read_table("The table", given.convert_dtypes().to_csv(index=bool(has_names)).encode(), encoding="utf-8")
        ]
    if not isinstance(given, str | os.PathLike):
        raise InputError("The metadata must be a table. Give the path of a CSV or XLSX file, or a DataFrame.")
    path = Path(os.path.expanduser(given))  # noqa: PTH111 (never raises)
    return [read_table(path.as_posix(), read_bytes(path))]


def stem(name: str, *, is_file: bool) -> str:
    """Without its ending. An identifier may hold dots, so only a file's name loses an ending that is not well known.

    >>> stem("vell.ferry", is_file=False), stem("vell.ferry.TXT", is_file=False), stem("a.b.tei.xml", is_file=True)
    ('vell.ferry', 'vell.ferry', 'a.b')
    """
    return (_ENDING if is_file else _KNOWN_ENDING).sub("", name)


def spellings(name: str) -> tuple[str, str, str]:
    """A name as it is, then without capitals and the zeros that spreadsheets drop, and then without accents too.

    >>> spellings("Avó/007")
    ('Avó/007', 'avó/7', 'avo/7')
    """
    exact = name.replace("\\", "/").removeprefix("./").strip("/")
    folded = re.sub(
        r"(?:^|(?<=/))0*(\d+)(?:\.0+)?$", r"\1", " ".join(unicodedata.normalize("NFKC", exact).casefold().split())
    )
    return exact, folded, loose_name(folded)


def bare_name(name: str, *, is_file: bool = True) -> str:
    return spellings(stem(name, is_file=is_file))[2].rpartition("/")[2]


def set_tables_aside(files: Sequence[Named], others: Collection[str] = ()) -> tuple[list[Named], list[FieldTable]]:
    """The files that are not tables of metadata, and those that are. `others` are the paths of more texts."""
    tried = [file for file in files if file[0].lower().endswith(TABLE_ENDINGS)]
    if len(tried) > _MAX_TRIED:
        tried = [file for file in tried if _says_so(file[0])]
    if not tried or len(files) + len(others) < 2:
        return list(files), []
    names = {path: bare_name(path) for path in [*(path for path, _ in files), *others]}
    tables = {}
    for path, content in tried:
        try:
            data = content()
            table = read_table(path, data) if len(data) <= _MAX_BYTES else None
        except InputError:
            continue  # the reader says what is wrong with it
        if table is not None and _describes(table, {other: name for other, name in names.items() if other != path}):
            tables[path] = replace(table, path=path)
    if len(tables) == len(names):
        return list(files), []
    return [file for file in files if file[0] not in tables], list(tables.values())


def _says_so(path: str) -> bool:
    return bool(_SAYS_SO.fullmatch(bare_name(path)))


def _describes(table: FieldTable, names: dict[str, str]) -> bool:
    """Whether it has no texts of its own, and a column that names these files, each about once."""
    columns = [[cell for cell in table.column(index) if cell] for index in range(table.width)]
    if any(sum(map(len, cells)) > _LONG_CELL * len(cells) for cells in columns):
        return False
    among_tables = all(path.lower().endswith(TABLE_ENDINGS) for path in names)
    if _says_so(table.path) and not among_tables:
        return True
    known = set(names.values())
    for cells in columns:
        named = {
            own if (own := bare_name(cell, is_file=False)) in known else bare_name(cell) for cell in cells[:100_000]
        }
        found = named & known
        if not found or len(named) < 0.4 * len(cells) or (among_tables and bare_name(table.path) in named):
            continue
        of_rows, of_files = 2 * len(found) >= len(named) - 1, 2 * len(found) >= len(known)
        # Row numbers and symbols can equal the names of a few files by chance.
        by_chance = among_tables or all(name.isdigit() or len(name) < 2 for name in found)
        has_endings = 2 * sum(bool(_ENDING.search(cell.lower())) for cell in cells) >= len(cells)
        if (of_rows and of_files) if by_chance and not has_endings else (of_rows or of_files):
            return True
    return False
