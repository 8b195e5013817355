"""Temporary files for what a large corpus does not keep in memory.

Many arrays share one file, because a process may have only a few hundred files open. A file has no name, and it is
deleted when nothing refers to it any longer.
"""

import mmap
import os
import sys
import tempfile
import threading
import weakref
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from vlmc_core.errors import InputError

_FILE_BYTES = 256 * 2**20
_RELEASE_BYTES = 32 * 2**20
_ALIGNMENT = 8


class NoRoom(InputError):
    """It is no fault of one file, so skipping that file would only hide it."""


class _File:
    def __init__(self, size: int) -> None:
        self.size, self.used = size, 0
        self.file = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self.file.close)
        self.file.truncate(size)

    def mapped(self) -> "_Map":
        if (whole := next((each for each in _MAPS if each.owner is self), None)) is None:
            whole = _Map(self.file.fileno(), self.size, access=mmap.ACCESS_READ)
            whole.owner = self
            _MAPS.add(whole)
        return whole


class _Map(mmap.mmap):
    owner: _File


_LOCK = threading.RLock()
_MAPS: "weakref.WeakSet[_Map]" = weakref.WeakSet()
# By process, as a forked one must not write to its parent's file. Arrays go sooner than texts, so they have their own.
_FILLING: "weakref.WeakValueDictionary[tuple[int, str], _File]" = weakref.WeakValueDictionary()


class Stored(NamedTuple):
    """Some bytes in a temporary file."""

    file: _File
    start: int
    size: int

    def read(self, first: int = 0, end: int | None = None) -> bytes:
        first, end = self.start + first, self.start + (self.size if end is None else end)
        if first == end:
            return b""
        edge = first - first % mmap.ALLOCATIONGRANULARITY
        with mmap.mmap(self.file.file.fileno(), end - edge, access=mmap.ACCESS_READ, offset=edge) as part:
            return part[first - edge :]


def store(data: Any) -> Stored:
    """`data` is bytes, or an array of them."""
    return _write("bytes", [data], len(data))


def mapped_array(parts: Iterable[np.ndarray], length: int, dtype: Any) -> np.ndarray:
    """The parts end to end, as a read-only array that the system loads from disk while it is used."""
    if not length:
        return np.zeros(0, dtype)
    converted = (np.ascontiguousarray(part, dtype) for part in parts)
    place = _write("arrays", converted, length * np.dtype(dtype).itemsize)
    with _LOCK:
        return np.ndarray(length, dtype, place.file.mapped(), place.start)


def is_mapped(array: Any) -> bool:
    while isinstance(array, np.ndarray):
        array = array.base
    return isinstance(array, _Map)


def release_pages() -> None:
    """Hand back the memory of the mapped arrays, which stay usable. Windows does that by itself."""
    if sys.platform != "win32":
        with _LOCK:
            for each in list(_MAPS):
                each.madvise(mmap.MADV_DONTNEED)


def _write(kind: str, parts: Iterable[Any], size: int) -> Stored:
    try:
        with _LOCK:
            target = _FILLING.get((os.getpid(), kind))
            if target is None or target.used + size > target.size:
                target = _FILLING[os.getpid(), kind] = _File(max(size, _FILE_BYTES))
            start = at = target.used
            target.used += size + -size % _ALIGNMENT
        for part in parts:
            with _LOCK:
                target.file.seek(at)
                before, at = at, at + target.file.write(part)
                target.file.flush()
            if before // _RELEASE_BYTES < at // _RELEASE_BYTES:  # the parts often come from other mapped arrays
                release_pages()
    except OSError as error:
        raise NoRoom(
            f"A large corpus is kept in temporary files, and {tempfile.gettempdir()} cannot take them "
            f"({error.strerror}). Free some space there, or set TMPDIR to a folder on a larger disk."
        ) from None
    return Stored(target, start, size)
