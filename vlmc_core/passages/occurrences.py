"""Where contexts occur in a corpus."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Flags, Integers, offsets_of, ranges
from vlmc_core.corpus.alphabet import START, Context
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.errors import InputError
from vlmc_core.limits import MAX_MODEL_CELLS

_BLOCK = 1 << 20
_STRETCH, _MAX_STRETCHES = 1 << 14, 256


def occurrences(corpus: Corpus, contexts: Sequence[Context], *, skipped: int = 0) -> NDArray[np.int32]:
    """The positions of the symbols that follow any of the contexts, but for the first `skipped` of each run.

    >>> occurrences(Corpus.from_sequences(["abab", "ba"]), [("a",), (START, "b")]).tolist()
    [1, 3, 5]
    """
    column, child, complete = _trie(corpus.alphabet, contexts)
    run_starts = corpus.run_offsets[:-1]
    too_early = ranges(run_starts, np.minimum(np.diff(corpus.run_offsets), skipped))
    opens_run = np.zeros(len(corpus) + 1, np.bool_)
    opens_run[run_starts] = True
    found = np.zeros(len(corpus), np.bool_)
    for first in range(0, len(corpus), _BLOCK):
        position = np.arange(first, min(first + _BLOCK, len(corpus)))
        node: Integers = np.zeros(len(position), np.int32)
        for back in range(max(map(len, contexts), default=0) + 1):
            found[position[complete[node]]] = True
            # START has no older symbol in the trie, so a walk never leaves its run.
            at = position - back
            older = np.where(opens_run[at], column[-1], column.take(corpus.symbols.take(at - 1, mode="clip")))
            node = child[node, older]
            alive = np.flatnonzero(node >= 0)
            position, node = position[alive], node[alive]
    found[too_early] = False
    return np.flatnonzero(found).astype(np.int32)


def hits_of(
    corpus: Corpus, context: Context, next_symbol: str | None = None, *, skipped: int = 0, enough: int | None = None
) -> NDArray[np.int64]:
    """As `occurrences`, for one context, and several times quicker.

    With `enough`, stretches from all over the corpus are searched only until that many are found, or a bound is met.

    >>> hits_of(Corpus.from_sequences(["abab", "ba"]), ("b",), "a").tolist()
    [2, 5]
    """
    size = _BLOCK if enough is None else _STRETCH
    blocks = -(-len(corpus) // size)
    step, found, total = mixing_step(blocks), [np.zeros(0, np.int64)], 0
    numbers = range(blocks if enough is None else min(blocks, _MAX_STRETCHES))
    for own in _hits_by_block(corpus, context, next_symbol, skipped, size, (each * step % blocks for each in numbers)):
        found.append(own)
        total += len(own)
        if enough is not None and total >= enough:
            break
    return np.sort(np.concatenate(found))


class Hits(NamedTuple):
    total: int
    sample: NDArray[np.int64]  # all of them, or an even sample
    middle: list[int]  # the one in the middle, if there is any


def sampled_hits(corpus: Corpus, context: Context, next_symbol: str | None, skipped: int, limit: int) -> Hits:
    """What is needed of `hits_of`, without a list of all the hits, which could be many times the corpus's size."""
    search = partial(_hits_by_block, corpus, context, next_symbol, skipped, _BLOCK)
    before = offsets_of([len(own) for own in search(range(-(-len(corpus) // _BLOCK)))])
    if not (total := int(before[-1])) or not limit:
        return Hits(total, np.zeros(0, np.int64), [])
    ranks = np.append(even_sample(total, limit), total // 2)
    block, found = np.searchsorted(before, ranks, side="right") - 1, np.empty(len(ranks), np.int64)
    for number, own in zip(numbers := np.unique(block).tolist(), search(numbers), strict=True):
        found[block == number] = own[ranks[block == number] - before[number]]
    return Hits(total, found[:-1], found[-1:].tolist())


def even_sample(total: int, limit: int) -> NDArray[np.int64]:
    """The places of at most `limit` among so many, in rising order."""
    return np.arange(total) if total <= limit else np.sort(np.arange(limit) * mixing_step(total) % total)


def _hits_by_block(
    corpus: Corpus, context: Context, next_symbol: str | None, skipped: int, size: int, numbers: Iterable[int]
) -> Iterator[NDArray[np.int64]]:
    opens = context[:1] == (START,)
    past = context[opens:]
    code = {symbol: index for index, symbol in enumerate(corpus.alphabet)}
    wanted = [(back, symbol) for back, symbol in enumerate([next_symbol, *reversed(past)]) if symbol is not None]
    if any(symbol not in code for _, symbol in wanted):
        return
    for number in numbers:
        first, last = max(number * size, len(past)), min((number + 1) * size, len(corpus))
        match = np.ones(max(last - first, 0), np.bool_)
        for back, symbol in wanted if last > first else ():
            match &= corpus.symbols[first - back : last - back] == code[symbol]
        position = np.flatnonzero(match) + first
        place = position - corpus.run_offsets[np.searchsorted(corpus.run_offsets, position, side="right") - 1]
        yield position[(place >= skipped) & (place == len(past) if opens else place >= len(past))]


def mixing_step(size: int) -> int:
    """Steps of the golden ratio's share of a circle fall evenly, and without a common factor they miss nothing."""
    return next(step for step in range(round(0.618 * size), size + 2) if math.gcd(step, size) == 1)


def _trie(alphabet: Sequence[str], contexts: Sequence[Context]) -> tuple[Integers, Integers, Flags]:
    """Each symbol's column, each node's child by column, and whether each node is one of the contexts."""
    from vlmc_core.counting.chosen import context_trie, with_parents  # which loads Numba

    nodes, wanted = with_parents(contexts), set(contexts)
    column = {symbol: index for index, symbol in enumerate(dict.fromkeys(node[0] for node in nodes[1:]), 1)}
    if len(nodes) * (len(column) + 1) > MAX_MODEL_CELLS:
        raise InputError(f"{len(contexts):,} contexts are too many to look up at once. Choose fewer.")
    columns = np.array([column.get(symbol, 0) for symbol in (*alphabet, START)], np.int32)
    return columns, context_trie(nodes, column), np.array([node in wanted for node in nodes])
