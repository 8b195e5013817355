"""Stores that stay within a memory budget."""

import dataclasses
import sys
import threading
from collections.abc import Hashable, Mapping
from functools import cache
from itertools import islice
from operator import itemgetter
from typing import Any

import numpy as np
from cachetools import LRUCache

from vlmc_core.corpus.document import StoredDocument
from vlmc_core.scratch import is_mapped

_SAMPLE = 10
_ON_DISK = 16  # bytes in a temporary file count as one in memory, so that the disk too stays within a budget
_CELL = 32  # bytes, between a number's and a label's
_PLAIN = frozenset({str, int, float, bool, bytes, type(None)})


def size_of(value: object, seen: set[int] | None = None) -> int:
    """Roughly how many bytes a value holds. A long collection is judged from items spread over it."""
    seen = set() if seen is None else seen
    if id(value) in seen:
        return 0
    seen.add(id(value))
    if type(value) in _PLAIN:
        return sys.getsizeof(value)
    if isinstance(value, np.ndarray):
        return value.nbytes // _ON_DISK if is_mapped(value) else value.nbytes
    if isinstance(value, StoredDocument):  # its text would be read from disk
        return size_of(value.metadata, seen) + value.text_length // _ON_DISK
    if type(value).__name__ == "DataFrame":  # pandas takes a millisecond to weigh even a small one
        return _CELL * value.size  # type: ignore[attr-defined]
    if (names := _field_names(type(value))) is not None:  # type: ignore[arg-type]
        return 100 + sum([size_of(getattr(value, name), seen) for name in names])
    if isinstance(value, (list, tuple, set, Mapping)) and value:
        items = list(value.values() if isinstance(value, Mapping) else value)
        sample = list(islice(items, 0, None, max(len(items) // _SAMPLE, 1)))
        return sys.getsizeof(value) + sum(size_of(item, seen) for item in sample) * len(items) // len(sample)
    return sys.getsizeof(value)


@cache
def _field_names(kind: type) -> tuple[str, ...] | None:
    return tuple(field.name for field in dataclasses.fields(kind)) if dataclasses.is_dataclass(kind) else None


class BoundedStore:
    """Forgets what was used longest ago, once it holds too many bytes or items. The newest item always stays."""

    def __init__(self, max_bytes: int, max_items: int) -> None:
        self._max_bytes, self._max_items = max_bytes, max_items
        self._items: LRUCache[Hashable, tuple[Any, int]] = LRUCache(max_bytes, getsizeof=itemgetter(1))
        self._lock = threading.Lock()

    @property
    def bytes(self) -> float:
        return self._items.currsize

    def __len__(self) -> int:
        return len(self._items)

    def __contains__(self, key: Hashable) -> bool:
        with self._lock:
            return key in self._items

    def get(self, key: Hashable, default: Any = None) -> Any:
        with self._lock:
            try:  # `LRUCache.get` would hash a long key once more
                return self._items[key][0]
            except KeyError:
                return default

    def put(self, key: Hashable, value: Any) -> None:
        size = min(size_of(value), self._max_bytes)  # the cache refuses anything larger
        with self._lock:
            self._items.pop(key, None)  # older versions of cachetools count both sizes while they make room
            self._items[key] = (value, size)
            if len(self._items) > self._max_items:
                self._items.popitem()
