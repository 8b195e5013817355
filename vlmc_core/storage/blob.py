"""Arrays stored end to end as little-endian bytes. A record says where each one lies."""

from typing import Any

import numpy as np

from vlmc_core.errors import InputError

_TYPES = ("|u1", "<u2", "<u4", "<i4", "<i8", "<f8")
_ALIGNMENT = 8


class BlobWriter:
    def __init__(self) -> None:
        self.data = bytearray()

    def put(self, array: np.ndarray | None, dtype: Any) -> list[Any] | None:
        """Gives the array's type, first byte and number of values."""
        if array is None:
            return None
        stored = np.ascontiguousarray(array, np.dtype(dtype).newbyteorder("<"))
        self.data += bytes(-len(self.data) % _ALIGNMENT)
        place = [stored.dtype.str, len(self.data), stored.size]
        self.data += stored.tobytes()
        return place


class BlobReader:
    def __init__(self, data: bytes) -> None:
        self._data, self._unread = data, len(data)

    def take(self, place: object, what: str, *, below: float | None = None, size: int | None = None) -> np.ndarray:
        """A read-only array of `size` values. Given `below`, they are whole numbers from 0 up to it."""
        match place:
            case [str(dtype), int(first), int(count)] if dtype in _TYPES and first >= 0 and count >= 0:
                n_bytes = count * np.dtype(dtype).itemsize
                # Arrays never overlap, so a small file cannot stand for a huge project.
                self._unread -= n_bytes
                if first % _ALIGNMENT == 0 and first + n_bytes <= len(self._data) and self._unread >= 0:
                    array = np.frombuffer(self._data, dtype, count, first)
                    if size in (None, count) and (below is None or _are_indices(array, below)):
                        return array
        raise InputError(f"Its {what} are not valid.")


def _are_indices(array: np.ndarray, below: float) -> bool:
    return array.dtype.kind in "iu" and (len(array) == 0 or (array.min() >= 0 and array.max() < below))
