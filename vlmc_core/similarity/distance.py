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

from vlmc_core.arrays import Floats, Integers
from vlmc_core.corpus.corpus import Corpus, is_on_disk, without_text
from vlmc_core.counting.transitions import TransitionCounts, count_all, stack, stored_matrix, stored_table
from vlmc_core.design.parts import PARTS, Division, Parts
from vlmc_core.passages.findings import Example, Finding
from vlmc_core.passages.patterns import PatternDescriber, rate_finding, varied
from vlmc_core.replication import Progress, run_all
from vlmc_core.scratch import is_mapped, release_pages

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
        depths = self.table.depths
        at_depth = (depths[:, None] == np.arange(depths[-1] + 1)).astype(np.int32)
        each = [block.counts @ at_depth for _, block in self.blocks()]
        return np.concatenate(each, dtype=np.float64).reshape(-1, PARTS, at_depth.shape[1])

    def blocks(self) -> Iterator[tuple[slice, TransitionCounts]]:
        """Some corpora at a time, and their rows of the table, which may be too large for memory."""
        counts, size = self.table.counts, len(self.table.documents) // PARTS
        step = max(size * _ENTRIES // max(counts.nnz, 1), 1)
        for first in range(0, size, step):
            rows = slice(PARTS * first, PARTS * (first + step))
            block = replace(self.table, counts=counts[rows], documents=self.table.documents[rows])
            yield slice(first, min(first + step, size)), block
            release_pages()


def _by_corpus(block: TransitionCounts) -> csr_array:
    return block.summed(np.arange(len(block.documents)) // PARTS)


def _count_parts(depth: int, divided: tuple[Corpus, Division]) -> TransitionCounts:
    corpus, division = divided
    return count_all(corpus, depth, division.spans, division.part, [corpus.name] * PARTS)


_AT_ONCE = 32  # corpora whose counts are in memory together
FLOOR = 1e-3
_CELLS = 1 << 22  # of a dense table
_ENTRIES = 1 << 23  # of a block of the sparse table, about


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


def _roots_and_slopes(block: TransitionCounts, depths: Integers, totals: Floats) -> tuple[csr_array, csr_array, Floats]:
    """The roots of each corpus's rates, their slopes in the weight of each part, and each corpus's noise."""
    counts = _by_corpus(block)
    counts.sort_indices()
    roots, slopes, noise = counts.astype(np.float64), block.counts.astype(np.float32), np.zeros(len(totals))
    slope = np.zeros(counts.shape[1])
    for corpus in range(len(totals)):
        own = slice(*counts.indptr[corpus : corpus + 2])
        seen, count = counts.indices[own], counts.data[own]
        total = totals[corpus, depths[seen]]
        roots.data[own] = root(count / total)
        # The jackknife's variance of each root.
        noise[corpus] = (count * (1 - count / total)) @ (roots.data[own] - root((count - 1) / total)) ** 2
        slope[seen] = 0.5 / (roots.data[own] + np.sqrt(FLOOR)) / total
        parts = slice(slopes.indptr[PARTS * corpus], slopes.indptr[PARTS * (corpus + 1)])
        slopes.data[parts] *= slope[slopes.indices[parts]]
    return roots, slopes, noise


def measure(by_part: PartCounts, progress: Progress | None = None) -> Geometry:
    table, sizes = by_part.table, by_part.sizes
    n, n_depths, totals = len(sizes), sizes.shape[2], np.maximum(sizes.sum(axis=1), 1)
    blocks, noise, on_disk = [], np.zeros(n), is_mapped(table.counts.data)
    for rows, block in by_part.blocks():
        roots, slopes, noise[rows] = _roots_and_slopes(block, table.depths, totals[rows])
        blocks.append((rows, stored_matrix(roots), stored_matrix(slopes)) if on_disk else (rows, roots, slopes))

    products, pulls = np.zeros((n, n)), np.zeros((n, PARTS, n), np.float32)
    step = max(_CELLS // len(table.codes), 8)
    for among, their_roots, _ in blocks:
        for first in range(among.start, among.stop, step):
            columns = slice(first, min(first + step, among.stop))
            dense = their_roots[first - among.start : columns.stop - among.start].toarray(order="F").T
            single = dense.astype(np.float32)
            for rows, roots, slopes in blocks:
                products[rows, columns] = roots @ dense
                pulls[rows, :, columns] = (slopes @ single).reshape(-1, PARTS, dense.shape[1])
                release_pages()
            if progress is not None:
                progress(columns.stop / n)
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
        depths, totals = self.by_part.table.depths, self.by_part.sizes.sum(axis=1)
        weights, rates = np.zeros((2, *totals.shape)), np.zeros((2, len(depths)))
        for own, side in zip(weights, self.sides, strict=True):
            own[side] = 1 / totals[side] / len(side)
        for rows, block in self.by_part.blocks():
            counts = _by_corpus(block)
            for depth in range(totals.shape[1]):
                rates[:, depths == depth] += (weights[:, rows, depth] @ counts)[:, depths == depth]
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
