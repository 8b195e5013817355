"""Array types and helpers."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Array = TypeVar("Array", bound=np.ndarray)


def freeze_arrays(holder: object) -> None:
    """Make the array attributes of a frozen dataclass read-only, as `frozen=True` does not."""
    for value in vars(holder).values():
        if isinstance(value, np.ndarray):
            value.setflags(write=False)


def read_only(array: Array) -> Array:
    """A read-only view. Numba compiles a kernel again for each mix of writable and read-only arguments."""
    view = array.view()
    view.setflags(write=False)
    return view


def offsets_of(sizes: Any) -> NDArray[np.int64]:
    """Where runs of these sizes start, and then where the last one ends.

    >>> offsets_of([2, 0, 3]).tolist()
    [0, 2, 2, 5]
    """
    offsets = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, dtype=np.int64, out=offsets[1:])
    return offsets


def ranges(starts: Integers, sizes: Integers) -> NDArray[np.int64]:
    """The indices of several runs, end to end.

    >>> ranges(np.array([5, 0]), np.array([2, 3])).tolist()
    [5, 6, 0, 1, 2]
    """
    offsets = offsets_of(sizes)
    return np.repeat(starts - offsets[:-1], sizes) + np.arange(offsets[-1])


def laws_of(counts: NDArray[Any]) -> Floats:
    """Counts scaled to sum to 1 along the last axis. A row without counts becomes uniform."""
    totals = counts.sum(axis=-1, keepdims=True)
    return np.divide(counts, totals, out=np.full(counts.shape, 1 / counts.shape[-1]), where=totals > 0)
