"""The distance between two corpora, and how it moves when their parts are redrawn.

With p and q the rates of one transition, its square is the sum of (√(p + FLOOR) − √(q + FLOOR))² / 2, less what
sampling alone adds, averaged over the depths. Without the floor that is Hellinger's distance, which rare transitions
inflate in a small corpus. Below the floor the root is almost linear, so their noise can be subtracted.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Floats, Integers, freeze_arrays, offsets_of, ranges
from vlmc_core.corpus.alphabet import Context
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.errors import InputError
from vlmc_core.passages.findings import Finding
from vlmc_core.passages.patterns import PatternDescriber, rate_finding, varied
from vlmc_core.replication import Progress

if TYPE_CHECKING:
    from scipy.sparse import csr_array


# Every transition's count in each part of each corpus. Parts are what the bootstrap redraws.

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


# The distance between two corpora, and how it moves when their parts are redrawn.

FLOOR = 1e-3
_CELLS = 1 << 22  # of a dense table


def root(rates: Floats) -> Floats:
    return np.sqrt(rates + FLOOR) - np.sqrt(FLOOR)


@dataclass(frozen=True, eq=False)
class Geometry:
    squared: Floats  # (n, n) noise can take it below 0
    pulls: NDArray[np.float32]  # (n, PARTS, n) the slope of each squared distance in the weight of each part
    filled: NDArray[np.bool_]  # (n, PARTS)

    def redrawn(self, count: int, rng: np.random.Generator) -> Iterator[Floats]:
        """Squared distances under a bootstrap of each corpus's parts, to first order."""
        parts = self.filled.sum(axis=1, keepdims=True)
        for _ in range(count):
            # Drawing one part fewer makes up for the bootstrap's too narrow spread among few parts.
            drawn = rng.multinomial(np.maximum(parts[:, 0] - 1, 1), self.filled / parts)
            weights = (drawn * parts / np.maximum(parts - 1, 1) - self.filled).astype(np.float32)
            moved = (weights[:, None, :] @ self.pulls)[:, 0]
            yield self.squared + moved + moved.T


def measure(tallies: Tallies, progress: Progress | None = None) -> Geometry:
    counts, sizes = tallies.by_corpus, tallies.sizes
    counts.sort_indices()
    n, n_depths, totals = len(sizes), sizes.shape[2], np.maximum(sizes.sum(axis=1), 1)
    roots, slopes, noise = counts.astype(np.float64), tallies.counts.astype(np.float32), np.zeros(n)
    slope = np.zeros(counts.shape[1])
    for corpus in range(n):
        own = slice(*counts.indptr[corpus : corpus + 2])
        seen, count = counts.indices[own], counts.data[own]
        total = totals[corpus, tallies.depth[seen]]
        roots.data[own] = root(count / total)
        # The jackknife's variance of each root.
        noise[corpus] = (count * (1 - count / total)) @ (roots.data[own] - root((count - 1) / total)) ** 2
        slope[seen] = 0.5 / (roots.data[own] + np.sqrt(FLOOR)) / total
        parts = slice(slopes.indptr[PARTS * corpus], slopes.indptr[PARTS * (corpus + 1)])
        slopes.data[parts] *= slope[slopes.indices[parts]]

    products, pulls = np.zeros((n, n)), np.zeros((n, PARTS, n), np.float32)
    step = max(_CELLS // counts.shape[1], 8)
    for first in range(0, n, step):
        dense = np.ascontiguousarray(roots[first : first + step].toarray().T)
        products[:, first : first + step] = roots @ dense
        pulls[:, :, first : first + step] = (slopes @ dense.astype(np.float32)).reshape(n, PARTS, -1)
        if progress is not None:
            progress(min(first + step, n) / n)
    # More weight on one part leaves less for all the others.
    shares = sizes.sum(axis=2) / sizes.sum(axis=(1, 2))[:, None]
    pulls -= shares[:, :, None].astype(np.float32) * pulls.sum(axis=1, keepdims=True)
    np.subtract(pulls[np.arange(n), :, np.arange(n)][:, :, None], pulls, out=pulls)
    pulls /= n_depths

    lengths = np.diag(products) - noise
    squared = (lengths[:, None] + lengths - products - products.T) / (2 * n_depths)
    np.fill_diagonal(squared, 0)
    return Geometry(squared, pulls, shares > 0)


# What tells two sets of leaves apart. The data chose the sets, so this describes, and tests nothing.

_RANKED = 50


@dataclass(frozen=True, eq=False)
class Contrast:
    tallies: Tallies
    leaves: Sequence[Corpus]
    sides: tuple[list[int], list[int]]
    names: tuple[str, str]

    @cached_property
    def corpora(self) -> list[Corpus]:
        pairs = zip(self.sides, self.names, strict=True)
        return [Corpus.merge([self.leaves[leaf] for leaf in side], name=name) for side, name in pairs]

    @cached_property
    def describer(self) -> PatternDescriber:
        return PatternDescriber.of(self.corpora)

    @cached_property
    def rates(self) -> Floats:
        """(2, n_transitions) the mean over each side's leaves, so that a long one counts no more than a short one."""
        tallies, rates = self.tallies, np.zeros((2, len(self.tallies.depth)))
        totals = tallies.sizes.sum(axis=1)
        for own, side in zip(rates, self.sides, strict=True):
            for depth in range(totals.shape[1]):
                at = tallies.depth == depth
                own[at] = ((1 / totals[side, depth] / len(side)) @ tallies.by_corpus[side])[at]
        return rates

    def findings(self, most: int = 3) -> list[Finding]:
        """The transitions that add most to the distance between the two sides."""
        gaps = np.abs(root(self.rates[0]) - root(self.rates[1]))
        ranked = [index for index in np.argsort(-gaps, kind="stable")[:_RANKED].tolist() if gaps[index] > 0]
        transitions, places = [self.tallies.transition(index) for index in ranked], [f"in {n}" for n in self.names]
        return [
            rate_finding(self.describer, transitions[place], self.rates[:, ranked[place]].tolist(), places)
            for place in varied(transitions, most)
        ]
