"""Documents from what a program holds in memory: a data frame, or strings."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.corpus.document import Document
from vlmc_core.corpus.sequences import described_documents, is_missing, track_of
from vlmc_core.errors import InputError
from vlmc_core.reading.collection import Collection, checked_documents
from vlmc_core.reading.file import File, ReadOptions
from vlmc_core.reading.matching import twin_warnings
from vlmc_core.reading.readers.cells import Row, cell_text
from vlmc_core.reading.readers.grid import TEXT_NAMES, Grid, named_grid
from vlmc_core.reading.readers.jsonl import clean_text
from vlmc_core.reading.readers.layouts import Guesser
from vlmc_core.reading.readers.table import read_grid
from vlmc_core.reading.readers.typography import tidy

if TYPE_CHECKING:
    import pandas as pd

_LISTS = list | tuple | np.ndarray
# A table in a file gets these fields from that file, and its own columns are renamed. A frame has no file.
_OWN_NAMES = {"file (column)": "file", "folder (column)": "folder"}


def is_frame(value: object) -> bool:
    return hasattr(value, "columns") and hasattr(value, "iloc")  # pandas is slow to import


def frame_collection(frame: pd.DataFrame, name: str, options: ReadOptions, wanted: str | None) -> Collection:
    """A frame is read as a table in a file is. Its cells may also be lists of symbols."""
    file = File(name, b"", options, wanted)
    if frame.empty:
        raise file.error("the data frame is empty. Check the filter that made it.")
    columns = _columns(frame)
    for title, cells in columns:
        if any(isinstance(cell, bytes) for cell in cells):
            raise file.error(f"the column {title!r} holds bytes. Decode it with .str.decode('utf-8'), or drop it.")
        if title == options.tier and all(map(is_missing, cells)):
            raise file.error(f"the column {title!r} is empty. Choose another.")
    lists = {title: cells for title, cells in columns if any(isinstance(cell, _LISTS) for cell in cells)}
    flat = [(title, cells) for title, cells in columns if title not in lists]
    rows = [Row(at + 1, [_text_of(cells[at]) for _, cells in flat]) for at in range(len(frame))]
    grid = named_grid([title for title, _ in flat], rows, header=True)
    named = next((title for usual in TEXT_NAMES for title in grid.columns if title.lower() == usual), None)
    if options.tier in lists or (lists and options.tier is None and named is None):
        if options.tier is None and len(lists) > 1:
            raise file.error(f"several columns hold lists: {', '.join(lists)}. Choose one with column=.")
        documents = _from_lists(file, grid, lists[options.tier or next(iter(lists))])
    else:
        documents = read_grid(file, grid)
    documents = [replace(each, metadata=_fields(each)) for each in checked_documents(file, "csv", documents)]
    detected = {option: [value] for option, value in file.detected.items()}
    return Collection(documents, detected, file.choices, [*file.notices, *twin_warnings(documents)])


def _columns(frame: pd.DataFrame) -> list[tuple[str, list[Any]]]:
    """An index counts as a column, unless it only numbers the rows."""
    index, columns = frame.index, []
    for level, title in enumerate(index.names):
        values = index.get_level_values(level)
        if title not in frame.columns and (title is not None or values.dtype.kind not in "iu"):
            columns.append(("document" if title is None else str(title), values.tolist()))
    return columns + [(str(title), cells.tolist()) for title, cells in frame.items()]


def _text_of(cell: object) -> str:
    return "" if is_missing(cell) else clean_text(cell_text(cell))


def _from_lists(file: File, grid: Grid, cells: Sequence[Any]) -> list[Document]:
    if stray := [at for at, cell in enumerate(cells) if not isinstance(cell, _LISTS) and not is_missing(cell)]:
        raise file.error(f"row {stray[0] + 1} holds no list of symbols, though other rows do. Make it a list.")
    guessed = Guesser(grid, file.options.missing).name_column(
        [title for title in grid.columns if title.lower() in TEXT_NAMES]
    )
    owner = file.choose("document_column", ["", *grid.columns], guessed)
    file.detected["layout"] = "sequences"
    return [
        Document(
            name,
            {title: column[at] for title, column in grid.columns.items() if column[at]},
            tracks={"symbols": track_of(cells[at] if isinstance(cells[at], _LISTS) else ())},
        )
        for at, name in enumerate(grid.columns[owner] if owner else file.document_names(len(cells)))
    ]


def _fields(document: Document) -> dict[str, str]:
    fields = {_OWN_NAMES.get(field, field): value for field, value in document.metadata.items()}
    return {field: value for field, value in fields.items() if (field, value) != ("document", document.name)}


def text_collection(texts: Any, name: str, names: Any, metadata: Any) -> Collection:
    """A document for each string, even an empty one, so that the documents stay in step with the caller's list."""
    own_names, strings = strings_of(texts)
    blank = described_documents(len(strings), name, own_names if names is None else names, metadata, noun="texts")
    documents = [replace(each, text=tidy(clean_text(text))) for each, text in zip(blank, strings, strict=True)]
    return Collection(documents, {}, {}, twin_warnings(documents))


def strings_of(texts: Any) -> tuple[list[Any] | None, list[str]]:
    """The names that come with the texts, if any, and the texts."""
    if is_frame(texts):
        raise InputError("This is a data frame. Give its column of texts, or use vlmc.read(frame, column=...).")
    names: list[Any] | None
    if isinstance(texts, Mapping):
        names, strings = list(texts), list(texts.values())
    else:
        is_named = hasattr(texts, "iloc") and (texts.index.name is not None or texts.index.dtype.kind not in "iu")
        names = list(texts.index) if is_named else None
        strings = list(texts) if isinstance(texts, Iterable) and not isinstance(texts, str | bytes) else [texts]
    if not strings:
        raise InputError("There are no texts. Give a list with a string for each document.")
    for number, text in enumerate(strings, 1):
        if not isinstance(text, str):
            found = "missing" if is_missing(text) else f"of the type {type(text).__name__}"
            raise InputError(f"Text {number:,} is {found}. Give a string for each document.")
    return names, strings
