"""What programs hold sequences in: lists, dicts, NumPy's arrays, and pandas's series and groups."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from vlmc_core.arrays import Integers
from vlmc_core.corpus.document import Document, Track
from vlmc_core.errors import InputError
from vlmc_core.notices import MISREAD, Notice
from vlmc_core.wording import plural, shorten


class NoSuchDocument(InputError, IndexError):
    """An index beyond the documents."""


def documents_and_tracks(sequences: Any, name: str, names: Any, metadata: Any) -> tuple[list[Document], list[Track]]:
    own_names, rows = _rows(sequences)
    if not rows or not all(isinstance(row, Iterable) for row in rows):
        raise InputError("Give a list of sequences, one for each document, such as [[0, 1, 1]] or ['abba'].")
    documents = described_documents(len(rows), name, (own_names or None) if names is None else names, metadata)
    return documents, [track_of(row) for row in rows]


def described_documents(count: int, name: str, names: Any, metadata: Any, noun: str = "sequences") -> list[Document]:
    """Documents with these names and fields, and no content yet."""
    names = [f"{name} {index + 1}" for index in range(count)] if names is None else list(names)
    if metadata is None:
        metadata = [{}] * count
    metadata = metadata.to_dict("records") if type(metadata).__name__ == "DataFrame" else list(metadata)
    if not all(isinstance(about, Mapping) for about in metadata):
        raise InputError("Give the metadata as a dict for each document, such as [{'author': 'Austen'}].")
    for what, given in (("names", names), ("metadata", metadata)):
        if len(given) != count:
            raise InputError(f"There are {count} {noun} but {len(given)} {what}. Give one for each.")
    return [
        Document(_name_of(own), {str(key): _value_of(value) for key, value in about.items()})
        for own, about in zip(names, metadata, strict=True)
    ]


def _rows(sequences: Any) -> tuple[list[Any], list[Any]]:
    """The names that come with the sequences, if any, and the sequences."""
    kind = type(sequences).__name__  # pandas is slow to import
    if kind == "DataFrame":  # which would give its column names
        raise InputError("Give table.values if each row is a document, or table.T.values if each column is.")
    if kind == "DataFrameGroupBy":
        raise InputError("Choose the column of symbols, as in table.groupby('speaker')['tag'].")
    if kind == "SeriesGroupBy":
        sequences = dict(iter(sequences))
    if isinstance(sequences, Mapping):
        return list(sequences), list(sequences.values())
    if isinstance(sequences, str | bytes) or not isinstance(sequences, Iterable):
        return [], []
    if kind == "Series" or isinstance(sequences, np.ndarray):
        column: Any = sequences
        if column.ndim == 1 and len(column) and _holds_symbols(column):
            return [], [np.asarray(column)]
        if kind == "Series" and type(column.index).__name__ != "RangeIndex":
            return list(column.index), list(column)
    return [], list(sequences)


def _holds_symbols(column: Any) -> bool:
    if column.dtype.kind in "biuf" or column.dtype.name == "category":
        return True
    return all(len(item) == 1 if isinstance(item, str) else is_missing(item) for item in column)


def column_notices(sequences: Any) -> list[Notice]:
    """A column of strings is a document for each, but so few different ones are more likely tags or words."""
    if type(sequences).__name__ not in ("Series", "ndarray") or sequences.ndim != 1 or _holds_symbols(sequences):
        return []
    if not all(isinstance(item, str) for item in sequences) or not 0 < 2 * len(set(sequences)) <= len(sequences):
        return []
    example = shorten(str(next(iter(sequences))), 20)
    rest = "was taken as a document of characters. Give [column] if each is a symbol, or list(column) if this is right."
    opening = "Possibly misread: each string"
    return [Notice(MISREAD, f"{opening}, such as {example!r}, {rest}", "serious", f"{opening} {rest}")]


def _name_of(key: object) -> str:
    return " ".join(map(symbol_of, key)) if isinstance(key, tuple) else symbol_of(key)


def _value_of(value: object) -> str:
    return "" if is_missing(value) else symbol_of(value)


def is_missing(value: object) -> bool:
    return not isinstance(value, Iterable) and _is_gap(value)


def symbol_of(value: object) -> str:
    # A column with gaps holds its whole numbers as floats.
    return str(int(value)) if isinstance(value, float | np.floating) and float(value).is_integer() else str(value)


def _is_gap(value: Any) -> bool:
    return value is None or type(value).__name__ == "NAType" or bool(value != value)


def track_of(row: Any) -> Track:
    if isinstance(row, str):
        return Track.of_characters(row) if len(row) > 100 else Track.of(row)
    if isinstance(row, np.ndarray):
        if row.ndim != 1:
            raise InputError(f"A sequence has shape {row.shape}. Give one row of symbols for each document.")
        if row.dtype.kind in "iu" and len(row) > 100:
            return Track.of_integers(row)
        row = row.tolist()
    items: list[str] = []
    breaks = []
    for value in row:
        if _is_gap(value):
            breaks.append(len(items))
        else:
            items.append(symbol_of(value))
    return Track.of(items, breaks=tuple(breaks))


def chosen_indices(chosen: Any, count: int, *, place: str) -> Integers:
    """From indices, which may count from the end, or from a mask.

    >>> chosen_indices([-1, 0], 3, place="").tolist(), chosen_indices([False, True, True], 3, place="").tolist()
    ([2, 0], [1, 2])
    """
    if isinstance(chosen, slice):
        return np.arange(count)[chosen]
    given = np.asarray(list(chosen) if isinstance(chosen, Iterable) and not isinstance(chosen, np.ndarray) else chosen)
    whole = given.dtype.kind in "biu" or (given.dtype.kind == "f" and (given % 1 == 0).all())
    if given.ndim != 1 or not whole:
        raise InputError(f"{place}: choose documents by a list of their indices, or by True or False for each.")
    has = f"{place} has {plural(count, 'document')}"
    if given.dtype.kind == "b":
        if len(given) != count:
            raise InputError(f"{has}, and the mask has {plural(len(given), 'value')}. Give True or False for each.")
        return np.flatnonzero(given)
    if len(outside := given[(given < -count) | (given >= count)]):
        raise NoSuchDocument(f"{has}, and none has the index {outside[0]}. Count from 0, or back from -1.")
    return given.astype(np.int64) % max(count, 1)
