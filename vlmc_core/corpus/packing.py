"""Rows of whole numbers as their steps from one to the next, in as few bytes as each step needs.

This stays apart from `stored_rows`, so that only a large corpus waits for the import of Numba.
"""

import numpy as np

from vlmc_core.arrays import Integers
from vlmc_core.compiled import kernel


@kernel
def pack(values: Integers, block: int, data: Integers, starts: Integers) -> None:
    """Each block of values starts again from 0, at the byte that `starts` gets. Its last entry gets the size."""
    at = 0
    for number in range(len(starts) - 1):
        starts[number], before = at, np.int64(0)
        for value in values[number * block : (number + 1) * block]:
            step, before = value - before, np.int64(value)
            left = step << 1 ^ step >> 63  # the sign goes to the lowest bit
            while left >= 128:
                data[np.uint64(at)] = left & 127 | 128
                left, at = left >> 7, at + 1
            data[np.uint64(at)] = left
            at += 1
    starts[len(starts) - 1] = at


@kernel
def unpack(data: Integers, block: int, values: Integers) -> None:
    """From the start of a block, until `values` is full."""
    at = 0
    for first in range(0, len(values), block):
        value = np.int64(0)
        for index in range(first, min(first + block, len(values))):
            left, shift = np.int64(0), 0
            while data[np.uint64(at)] >= 128:
                left |= np.int64(data[np.uint64(at)] & 127) << shift
                at, shift = at + 1, shift + 7
            left |= np.int64(data[np.uint64(at)]) << shift
            at += 1
            value += left >> 1 ^ -(left & 1)
            values[np.uint64(index)] = value
