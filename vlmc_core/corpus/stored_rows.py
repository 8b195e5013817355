"""An array on disk with a row for each symbol, such as the symbols' places in their texts.

In memory those places would take eight times as much as the symbols. Here they take about two bytes a symbol, and
choosing or joining documents copies nothing.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Integers, offsets_of, read_only
from vlmc_core.scratch import Stored, store

_BLOCK = 512  # rows, which are read together
_MAX_BYTES = 5  # of one packed 32-bit number


class _Piece(NamedTuple):
    """The rows from `first` to `end` of an array that was stored."""

    data: Stored
    starts: Integers  # where each of its blocks starts in `data`, and then the size
    first: int
    end: int


class StoredRows:
    """It is read as a NumPy array of 32-bit integers is: by a row, a slice or an array of rows, and then a column."""

    def __init__(self, pieces: Iterable[_Piece], row_shape: tuple[int, ...]) -> None:
        self._pieces, self._row_shape = [piece for piece in pieces if piece.first < piece.end], row_shape
        self._offsets = offsets_of([piece.end - piece.first for piece in self._pieces])

    @classmethod
    def of(cls, rows: Rows) -> StoredRows:
        """
        >>> rows = StoredRows.of(np.array([[0, 2], [300, 4], [5, 5]]))
        >>> rows[1:].tolist(), rows[[2, 0], 1].tolist()
        ([[300, 4], [5, 5]], [5, 2])
        """
        from vlmc_core.corpus.packing import pack

        if isinstance(rows, StoredRows):
            return rows
        values = read_only(np.ascontiguousarray(rows, np.int32).ravel())
        data, starts = np.empty(_MAX_BYTES * len(values), np.uint8), np.empty(-(-len(rows) // _BLOCK) + 1, np.int64)
        pack(values, _BLOCK * int(np.prod(rows.shape[1:])), data, starts)
        return cls([_Piece(store(data[: starts[-1]]), starts, 0, len(rows))], rows.shape[1:])

    @classmethod
    def joined(cls, parts: Iterable[Rows]) -> StoredRows:
        stored = list(map(cls.of, parts))
        return cls((piece for part in stored for piece in part._pieces), stored[0]._row_shape)

    def between(self, first: int, end: int) -> StoredRows:
        """As a slice, but the rows stay on disk."""
        low, high = np.searchsorted(self._offsets, first, side="right") - 1, np.searchsorted(self._offsets, end)
        pieces = (
            piece._replace(first=piece.first + max(first - start, 0), end=min(piece.first + end - start, piece.end))
            for piece, start in zip(self._pieces[low:high], self._offsets[low:high].tolist(), strict=False)
        )
        return StoredRows(pieces, self._row_shape)

    def __len__(self) -> int:
        return int(self._offsets[-1])

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Integers:
        parts = [self._read(piece, piece.first, piece.end) for piece in self._pieces]
        return np.concatenate([np.zeros((0, *self._row_shape), np.int32), *parts], dtype=dtype)

    def __getattr__(self, name: str) -> Any:
        """Whatever else an array has, such as `tolist`, reads all the rows into memory."""
        if name.startswith("_") or not hasattr(np.ndarray, name):
            raise AttributeError(name)
        return getattr(np.asarray(self), name)

    def __reduce__(self) -> tuple[Any, ...]:
        return np.asarray(self).__reduce__()  # type: ignore[return-value]

    def __getitem__(self, key: Any) -> Any:
        rows, *columns = key if isinstance(key, tuple) else (key,)
        if isinstance(rows, slice) and rows.step is None:
            found = np.asarray(self.between(*rows.indices(len(self))[:2]))
        elif isinstance(rows, slice) or np.asarray(rows).dtype == np.bool_:
            found = np.asarray(self)[rows]
        else:
            found = self._take(np.ravel(rows).astype(np.int64)).reshape(np.shape(rows) + self._row_shape)
        return found[(..., *columns)][()]

    def _take(self, rows: Integers) -> Integers:
        if ((rows < -len(self)) | (rows >= len(self))).any():
            raise IndexError(f"There are only {len(self):,} rows.")
        wanted, order = np.unique(rows % max(len(self), 1), return_inverse=True)
        owner = np.searchsorted(self._offsets, wanted, side="right") - 1
        wanted -= self._offsets[owner]
        # Rows that lie near each other are read together.
        apart = (np.diff(owner, prepend=-1) > 0) | (np.diff(wanted, prepend=0) > 8 * _BLOCK)
        found = np.empty((len(wanted), *self._row_shape), np.int32)
        for first, end in pairwise([*np.flatnonzero(apart).tolist(), len(wanted)]):
            piece = self._pieces[owner[first]]
            own = wanted[first:end] + piece.first
            found[first:end] = self._read(piece, int(own[0]), int(own[-1]) + 1)[own - own[0]]
        return found[order]

    def _read(self, piece: _Piece, first: int, end: int) -> Integers:
        from vlmc_core.corpus.packing import unpack

        block, skipped = divmod(first, _BLOCK)
        data = piece.data.read(int(piece.starts[block]), int(piece.starts[-(-end // _BLOCK)]))
        rows = np.empty((skipped + end - first, *self._row_shape), np.int32)
        unpack(np.frombuffer(data, np.uint8), _BLOCK * rows[0].size, rows.ravel())
        return rows[skipped:]


Rows = Integers | StoredRows


def joined_rows(parts: Sequence[Rows], *, on_disk: bool = False) -> Rows:
    """They stay on disk if any of them is there."""
    if on_disk or any(isinstance(part, StoredRows) for part in parts):
        return StoredRows.joined(parts)
    return np.concatenate(parts, dtype=np.int32)


def rows_between(rows: Rows, first: int, end: int) -> Rows:
    return rows.between(first, end) if isinstance(rows, StoredRows) else rows[first:end]


def kept_like(rows: Rows, new: Integers) -> Rows:
    """New rows, on disk if the old ones were."""
    return StoredRows.of(new) if isinstance(rows, StoredRows) else new
