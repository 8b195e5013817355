"""The distance between two corpora, and how it moves when their parts are redrawn.

With p and q the rates of one transition, its square is the sum of (√(p + FLOOR) − √(q + FLOOR))² / 2, less what
sampling alone adds, averaged over the depths. Without the floor that is Hellinger's distance, which rare transitions
inflate in a small corpus. Below the floor the root is almost linear, so their noise can be subtracted.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Floats
from vlmc_core.corpus.corpus import Corpus, is_on_disk, without_text
from vlmc_core.counting.transitions import TransitionCounts, count_all, stack, stored_table
from vlmc_core.design.parts import PARTS, Division, Parts
from vlmc_core.passages.findings import Example, Finding
from vlmc_core.passages.patterns import PatternDescriber, rate_finding, varied
from vlmc_core.replication import Progress, run_all
from vlmc_core.scratch import release_pages

if TYPE_CHECKING:
    from scipy.sparse import csr_array


@dataclass(frozen=True, eq=False)
class PartCounts:
    """Every transition's count in each part of each corpus."""

    table: TransitionCounts  # with `PARTS` rows for each corpus

    @classmethod
    def of(
        cls,
        corpora: Sequence[Corpus],
        divisions: Sequence[Division],
        depth: int,
        executor: Executor | None = None,
        progress: Progress | None = None,
    ) -> PartCounts:
        tables: list[TransitionCounts] = []
        on_disk = any(map(is_on_disk, corpora))
        for first in range(0, len(corpora), _AT_ONCE):
            wave = slice(first, first + _AT_ONCE)
            pairs = list(zip(map(without_text, corpora[wave]), divisions[wave], strict=True))
            counted = run_all(partial(_count_parts, depth), pairs, executor=executor)
            tables += map(stored_table, counted) if on_disk else counted
            if progress is not None:
                progress(len(tables) / len(corpora))
        return cls(stack(tables))

    @cached_property
    def sizes(self) -> Floats:
        """(n_corpora, PARTS, n_depths) how many transitions each part has."""
        counts, depths = self.table.counts, self.table.depths
        each = [counts @ (depths == depth).astype(np.int32) for depth in range(depths[-1] + 1)]
        return np.stack(each, axis=1, dtype=np.float64).reshape(-1, PARTS, len(each))

    @cached_property
    def by_corpus(self) -> csr_array:
        return self.table.summed(np.arange(len(self.table.documents)) // PARTS)


def _count_parts(depth: int, divided: tuple[Corpus, Division]) -> TransitionCounts:
    corpus, division = divided
    return count_all(corpus, depth, division.spans, division.part, [corpus.name] * PARTS)


_AT_ONCE = 32  # corpora whose counts are in memory together
FLOOR = 1e-3
_CELLS = 1 << 22  # of a dense table


def root(rates: Floats) -> Floats:
    return np.sqrt(rates + FLOOR) - np.sqrt(FLOOR)


@dataclass(frozen=True, eq=False)
class Geometry:
    squared: Floats  # (n, n) noise can take it below 0
    pulls: NDArray[np.float32]  # (n, PARTS, n) the slope of each squared distance in the weight of each part
    parts: Parts

    def redrawn(self, count: int, rng: np.random.Generator) -> Iterator[Floats]:
        """Squared distances under a bootstrap of each corpus's parts, to first order."""
        for _ in range(count):
            weights = (self.parts.bootstrap_weights(rng) - self.parts.filled).astype(np.float32)
            moved = (weights[:, None, :] @ self.pulls)[:, 0]
            yield self.squared + moved + moved.T


def _as_type(table: csr_array, dtype: type) -> csr_array:
    """It shares the table's indices, which are half of its size."""
    return type(table)((table.data.astype(dtype), table.indices, table.indptr), shape=table.shape)


def measure(by_part: PartCounts, progress: Progress | None = None) -> Geometry:
    counts, sizes = by_part.by_corpus, by_part.sizes
    counts.sort_indices()
    n, n_depths, totals = len(sizes), sizes.shape[2], np.maximum(sizes.sum(axis=1), 1)
    roots, slopes, noise = _as_type(counts, np.float64), _as_type(by_part.table.counts, np.float32), np.zeros(n)
    release_pages()
    slope = np.zeros(counts.shape[1])
    for corpus in range(n):
        own = slice(*counts.indptr[corpus : corpus + 2])
        seen, count = counts.indices[own], counts.data[own]
        total = totals[corpus, by_part.table.depths[seen]]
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
    return Geometry(squared, pulls, Parts(shares > 0))


# What tells two sets of leaves apart. The data chose the sets, so this describes, and tests nothing.

_RANKED = 50


@dataclass(frozen=True, eq=False)
class Contrast:
    by_part: PartCounts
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
    def _numbered(self) -> PatternDescriber:
        """Its documents have numbers for names, as two leaves may have documents of the same name."""
        return PatternDescriber.of(
            replace(side, documents=tuple(replace(each, name=str(n)) for n, each in enumerate(side.documents)))
            for side in self.corpora
        )

    def _with_leaf(self, example: Example) -> Example:
        leaves = (self.leaves[leaf] for leaf in self.sides[example.place])
        sources = [(leaf.name, document.name) for leaf in leaves for document in leaf.documents]
        leaf, document = sources[int(example.passage.document)]
        return example._replace(passage=example.passage._replace(document=document), part=leaf)

    @cached_property
    def rates(self) -> Floats:
        """(2, n_transitions) the mean over each side's leaves, so that a long one counts no more than a short one."""
        by_part, rates = self.by_part, np.zeros((2, len(self.by_part.table.depths)))
        totals = by_part.sizes.sum(axis=1)
        for own, side in zip(rates, self.sides, strict=True):
            for depth in range(totals.shape[1]):
                at = by_part.table.depths == depth
                own[at] = ((1 / totals[side, depth] / len(side)) @ by_part.by_corpus[side])[at]
        return rates

    def findings(self, most: int = 3) -> list[Finding]:
        """The transitions that add most to the distance between the two sides."""
        gaps = np.abs(root(self.rates[0]) - root(self.rates[1]))
        ranked = [index for index in np.argsort(-gaps, kind="stable")[:_RANKED].tolist() if gaps[index] > 0]
        transitions, places = (
            [self.by_part.table.symbols_of(index) for index in ranked],
            [f"in {n}" for n in self.names],
        )
        found = [
            rate_finding(self._numbered, transitions[place], self.rates[:, ranked[place]].tolist(), places)
            for place in varied(transitions, most)
        ]
        return [replace(each, examples=tuple(map(self._with_leaf, each.examples))) for each in found]
