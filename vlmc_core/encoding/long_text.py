"""The pieces between the spaces of a long text, numbered without making a Python string of each.

This stays apart from `tokens`, because importing Numba would double the time that a command takes on a short text.
"""

import numpy as np

from vlmc_core.arrays import Flags, Integers
from vlmc_core.compiled import kernel


def number_chunks(text: str, is_space: Flags) -> tuple[list[str], Integers, Integers, Integers]:
    """The distinct pieces of `text.split()`; and each piece's number, start, and line breaks before it (up to 2).

    >>> [list(map(str, part)) for part in number_chunks(" a b\\r\\na", np.arange(34) < 33)]
    [['a', 'b'], ['0', '1', '0'], ['1', '3', '6'], ['0', '0', '1']]
    """
    points = np.frombuffer(text.encode("utf-32-le", "surrogatepass"), np.uint32)
    limit = len(points) // 2 + 1  # pages that are never written take no memory
    found = np.empty(limit, np.int32), np.empty(limit, np.int64), np.empty(limit, np.uint8)
    places, size = np.empty((limit, 2), np.int32), 1 << 18
    while (counts := _number(points, is_space, np.full(size, -1, np.int32), places, *found))[0] < 0:
        size *= 8
    n_distinct, n = counts
    return [text[start:end] for start, end in places[:n_distinct].tolist()], found[0][:n], found[1][:n], found[2][:n]


@kernel
def _number(
    points: Integers,
    is_space: Flags,
    slots: Integers,
    places: Integers,
    chunk: Integers,
    starts: Integers,
    breaks: Integers,
) -> tuple[int, int]:
    """`slots` is a hash table of rows of `places`. Gives how many are distinct (-1 if it fills up), and how many."""
    n_distinct = n = at = lines = 0
    size, mask, last = len(points), len(slots) - 1, len(is_space) - 1
    while at < size:
        point = int(points[np.uint64(at)])
        if is_space[np.uint64(min(point, last))]:
            at += 1
            lines += point == 10 or (point == 13 and (at == size or points[at] != 10))
            continue
        start, mixed = at, np.uint64(0)
        while at < size and not is_space[np.uint64(min(int(points[np.uint64(at)]), last))]:
            mixed = (mixed + np.uint64(points[np.uint64(at)])) * np.uint64(0x9E3779B97F4A7C15)
            at += 1
        slot = np.int64(mixed >> np.uint64(32)) & mask
        while slots[slot] >= 0:
            other, same = places[slots[slot], 0], 0
            if places[slots[slot], 1] - other == at - start:
                while same < at - start and points[np.uint64(other + same)] == points[np.uint64(start + same)]:
                    same += 1
                if same == at - start:
                    break
            slot = (slot + 1) & mask
        if slots[slot] < 0:
            if 2 * n_distinct > mask:
                return -1, 0
            slots[slot], places[n_distinct, 0], places[n_distinct, 1] = n_distinct, start, at
            n_distinct += 1
        chunk[n], starts[n], breaks[n] = slots[slot], start, min(lines, 2)
        n, lines = n + 1, 0
    return n_distinct, n
