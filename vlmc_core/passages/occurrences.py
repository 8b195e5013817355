"""Where contexts occur in a corpus."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Flags, Integers, ranges
from vlmc_core.corpus.alphabet import START, Context
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.errors import InputError
from vlmc_core.limits import MAX_MODEL_CELLS

_BLOCK = 1 << 20
_MISS, _ROOT = 0, 1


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
        node: Integers = np.full(len(position), _ROOT, np.int32)
        for back in range(max(map(len, contexts), default=0) + 1):
            found[position[complete[node]]] = True
            # START has no older symbol in the trie, so a walk never leaves its run.
            at = position - back
            older = np.where(opens_run[at], column[-1], column.take(corpus.symbols.take(at - 1, mode="clip")))
            node = child[node, older]
            alive = np.flatnonzero(node != _MISS)
            position, node = position[alive], node[alive]
    found[too_early] = False
    return np.flatnonzero(found).astype(np.int32)


def _trie(alphabet: Sequence[str], contexts: Sequence[Context]) -> tuple[Integers, Integers, Flags]:
    """Each symbol's column, each node's child by column, and the nodes that end a context, latest symbol first."""
    columns: dict[str, int] = {}
    edges: dict[tuple[int, int], int] = {}
    ends = []
    for context in contexts:
        node = _ROOT
        for symbol in reversed(context):
            node = edges.setdefault((node, columns.setdefault(symbol, len(columns) + 1)), len(edges) + 2)
        ends.append(node)
    if (len(edges) + 2) * (len(columns) + 1) > MAX_MODEL_CELLS:
        raise InputError(f"{len(contexts):,} contexts are too many to look up at once. Choose fewer.")
    child = np.full((len(edges) + 2, len(columns) + 1), _MISS, np.int32)
    for place, node in edges.items():
        child[place] = node
    complete = np.zeros(len(child), np.bool_)
    complete[ends] = True
    return np.array([columns.get(symbol, 0) for symbol in (*alphabet, START)], np.int32), child, complete
