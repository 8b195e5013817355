"""Every transition's count in each part of each corpus. Parts are what the bootstrap redraws."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.arrays import Floats, Integers, freeze_arrays, offsets_of, ranges
from vlmc_core.corpus.alphabet import Context
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.errors import InputError

if TYPE_CHECKING:
    from scipy.sparse import csr_array

PARTS = 20
FEWEST_UNITS = 3
_AT_ONCE = 1 << 21  # symbols


@dataclass(frozen=True, eq=False)
class Tallies:
    alphabet: tuple[str, ...]
    codes: Integers  # (n,) a transition's symbols as the digits of a number, with the next symbol lowest
    depth: Integers  # (n,) in ascending order
    counts: csr_array  # (n_corpora * PARTS, n)

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @cached_property
    def sizes(self) -> Floats:
        """(n_corpora, PARTS, n_depths) how many transitions each part has."""
        each = [self.counts @ (self.depth == depth).astype(np.int32) for depth in range(self.depth[-1] + 1)]
        return np.stack(each, axis=1, dtype=np.float64).reshape(-1, PARTS, len(each))

    @cached_property
    def by_corpus(self) -> csr_array:
        from scipy.sparse import csr_array

        parts = np.arange(self.counts.shape[0] + 1, dtype=np.int32)
        return csr_array((np.ones_like(parts[1:]), parts[:-1], parts[::PARTS].copy())) @ self.counts

    def transition(self, index: int) -> Context:
        digits = np.unravel_index(self.codes[index], (len(self.alphabet),) * (self.depth[index] + 1))
        return tuple(self.alphabet[digit] for digit in digits)


def tally(corpora: Sequence[Corpus], units: Sequence[Integers], depth: int) -> Tallies:
    """The corpora are on one alphabet. `units` numbers each one's documents' units from 0."""
    from scipy.sparse import csr_array, hstack

    size = len(corpora[0].alphabet)
    if size ** (depth + 1) * PARTS >= 2**63:
        raise InputError(f"A depth of {depth} is too great for {size:,} different symbols. Lower the depth.")
    found = [_tally_one(corpus, own, depth) for corpus, own in zip(corpora, units, strict=True)]
    codes, tables = [], []
    for _ in range(depth + 1):
        keys, counts = zip(*(own.pop(0) for own in found), strict=True)
        codes.append(distinct := np.unique(np.concatenate([np.unique(own // PARTS) for own in keys])))
        rows = np.concatenate([own % PARTS + k * PARTS for k, own in enumerate(keys)], dtype=np.int32)
        columns = np.concatenate([distinct.searchsorted(own // PARTS) for own in keys], dtype=np.int32)
        tables.append(csr_array((np.concatenate(counts), (rows, columns)), shape=(len(found) * PARTS, len(distinct))))
    depths = np.repeat(np.arange(depth + 1), [len(own) for own in codes])
    return Tallies(corpora[0].alphabet, np.concatenate(codes), depths, hstack(tables, format="csr"))


def _tally_one(corpus: Corpus, units: Integers, depth: int) -> list[tuple[Integers, Integers]]:
    """For each depth, keys that hold a code and a part, and their counts. A key may come more than once."""
    if units.max() + 1 >= FEWEST_UNITS:
        own = units * min(units.max() + 1, PARTS) // (units.max() + 1)
        part = np.repeat(own.astype(np.uint8), np.diff(corpus.offsets))
    else:
        part = np.repeat(np.arange(PARTS, dtype=np.uint8), np.diff(np.arange(PARTS + 1) * len(corpus) // PARTS))
    past, starts = np.full(len(corpus), depth, np.uint8), corpus.run_offsets[:-1]
    early = np.minimum(np.diff(corpus.run_offsets), depth)
    past[ranges(starts, early)] = np.arange(early.sum()) - np.repeat(offsets_of(early)[:-1], early)
    found: list[list[tuple[Integers, Integers]]] = [[] for _ in range(depth + 1)]
    for first in range(0, len(corpus), _AT_ONCE):
        at = np.arange(first, min(first + _AT_ONCE, len(corpus)))
        keys = part[at].astype(np.int64)
        for level in range(depth + 1):
            kept = past[at] >= level
            at = at[kept]
            keys = keys[kept] + corpus.symbols[at - level].astype(np.int64) * (PARTS * len(corpus.alphabet) ** level)
            found[level].append(np.unique(keys, return_counts=True))
    return [
        (np.concatenate([keys for keys, _ in own]), np.concatenate([n for _, n in own], dtype=np.int32))
        for own in found
    ]
