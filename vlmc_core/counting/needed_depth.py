"""How deep the best tree goes when each leaf has a cost, from one sort of all grams. Counting can then stop there.

On a small alphabet this is quicker than counting many depths that turn out to hold no context.
"""

import math

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.compiled import kernel
from vlmc_core.counting.entropy import xlogx
from vlmc_core.counting.frontier import Runs

_MOST_SYMBOLS = 4
_MOST_LENGTH = 2**22


def needed_depth(runs: Runs, depth: int, leaf_cost: float) -> int:
    """Gives `depth` itself where a sort would not pay, or a gram does not fit in 64 bits."""
    bits = (runs.n_symbols - 1).bit_length()
    width = bits * (depth + 1)
    if runs.padded or not 1 < runs.n_symbols <= _MOST_SYMBOLS or width > 63 or len(runs.symbols) > _MOST_LENGTH:
        return depth
    grams: Integers = np.empty(len(runs.symbols), np.uint32 if width <= 32 else np.int64)
    grams = grams[: _pack(runs.symbols, runs.offsets, runs.skipped, depth, bits, grams)]
    grams.sort()
    counts, marks = np.zeros((depth + 2, runs.n_symbols), np.int64), np.zeros((depth + 2, 2), np.int64)
    return _deepest_leaf(grams, depth, bits, leaf_cost, counts, marks, np.zeros(depth + 2))


@kernel
def _pack(symbols: Integers, offsets: Integers, skipped: int, depth: int, bits: int, grams: Integers) -> int:
    """The latest symbol of the past is the highest digit, and the symbol that follows it the lowest."""
    found, top, kept = 0, bits * depth, ~((1 << bits) - 1)
    for run in range(len(offsets) - 1):
        past, scored = np.int64(0), offsets[run] + skipped
        for position in range(offsets[run], offsets[run + 1]):
            symbol = np.int64(symbols[np.uint64(position)])
            grams[np.uint64(found)] = past & kept | symbol
            found += position >= scored
            past = past >> bits | symbol << top
    return found


@kernel
def _deepest_leaf(
    grams: Integers, depth: int, bits: int, leaf_cost: float, counts: Integers, marks: Integers, below: Floats
) -> int:
    """Depth first, a node being a stretch of grams. Each open node has its end and its deepest leaf in `marks`."""
    # N grams in k leaves gain at most N ln k, for k - 1 more costs. So this few cannot repay any split.
    few, mask = int(leaf_cost / math.log(2)), (1 << bits) - 1
    level, done, marks[0, 0] = 0, 0, len(grams)
    while True:
        end = marks[level, 0]
        if done < end:
            shift = bits * (depth - level)
            prefix, last, span = grams[np.uint64(done)] >> shift, done, end - done
            while span > 1:
                half = span >> 1
                last += half * (grams[np.uint64(last + half)] >> shift == prefix)
                span -= half
            level += 1
            marks[level, 0], marks[level, 1], below[level] = last + 1, level, 0.0
            if last - done >= few and level < depth:
                continue
            for index in range(done, last + 1):
                counts[np.uint64(level), np.uint64(grams[np.uint64(index)] & mask)] += 1
            done, below[level] = last + 1, -np.inf
        total, leaf = 0, -leaf_cost
        for symbol in range(counts.shape[1]):
            count, counts[level, symbol] = counts[level, symbol], 0
            total, leaf = total + count, leaf + xlogx(count)
            counts[level - 1, symbol] += count
        leaf -= xlogx(total)
        deepest = marks[level, 1] if below[level] > leaf else level
        if level == 0:
            return deepest
        below[level - 1] += max(leaf, below[level])
        level -= 1
        marks[level, 1] = max(marks[level, 1], deepest)
