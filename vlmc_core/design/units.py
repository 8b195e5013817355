"""The units that are dealt, resampled and held out: documents, whole authors, or else blocks or bundles."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, product

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Flags, Floats, Integers, freeze_arrays
from vlmc_core.design.design import Design, noun_for

MOST_UNITS = 500
"""A corpus with more is taken as this many bundles of neighbouring ones, which bounds time and memory."""

_FEWEST_MATCHED = 3  # strata, to be redrawn whole


@dataclass(frozen=True, eq=False)
class Units:
    """Units are numbered through all the corpora, in order. Each has at least one scored symbol.

    A speaker who is in several corpora has a unit in each, and those make a stratum of their own.
    """

    corpora: tuple[str, ...]
    names: tuple[str, ...]
    corpus: NDArray[np.int64]  # (n_units,) whose each is
    stratum: NDArray[np.int64]  # (n_units,) indices into strata
    family: NDArray[np.int64]  # (n_units,) the same for one speaker's units in several corpora
    lengths: NDArray[np.int64]  # (n_units,) in symbols
    of_document: NDArray[np.int64]  # the unit of each document, or of each block, through all the corpora
    documents: tuple[int, ...]  # how many each corpus really has
    strata: tuple[str, ...]
    design: Design
    field: str | None  # that gave the units
    blocks: int | None
    bundled: tuple[str, ...]  # the corpora whose units are bundles

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def __len__(self) -> int:
        return len(self.names)

    @property
    def sizes(self) -> list[int]:
        """How many units each corpus has."""
        return np.bincount(self.corpus, minlength=len(self.corpora)).tolist()

    @property
    def noun(self) -> str:
        if self.blocks or self.bundled or self.field is None:
            return "block" if self.blocks else "bundle" if self.bundled else "document"
        return noun_for(self.field) + " sample" * self.crossed

    @property
    def crossed(self) -> bool:
        """Whether any speaker is in several corpora."""
        return len(np.unique(self.family)) < len(self)

    @property
    def stratified(self) -> bool:
        return len(self.strata) > 1

    @property
    def designed(self) -> bool:
        return self.field is not None or self.design.strata is not None

    @cached_property
    def table(self) -> NDArray[np.int64]:
        """(n_strata, n_corpora) how many units."""
        table = np.zeros((len(self.strata), len(self.corpora)), np.int64)
        np.add.at(table, (self.stratum, self.corpus), 1)
        return table

    @property
    def mixed(self) -> Flags:
        """For each stratum, whether it holds several corpora. The others tell nothing of a difference."""
        return (self.table > 0).sum(axis=1) > 1

    def deal(self, rng: np.random.Generator) -> Integers:
        """A corpus for each unit, at random within its stratum."""
        if not self.stratified:
            return rng.permutation(self.corpus)
        dealt = np.empty_like(self.corpus)
        dealt[np.argsort(self.stratum + rng.random(len(self)) / 2)] = self._by_stratum
        return dealt

    @cached_property
    def _by_stratum(self) -> Integers:
        return self.corpus[np.argsort(self.stratum, kind="stable")]

    @cached_property
    def n_deals(self) -> int:
        rows = Counter(map(tuple, self.table.tolist())).items()
        return math.prod((math.factorial(sum(r)) // math.prod(map(math.factorial, r))) ** times for r, times in rows)

    def deals(self) -> Iterator[Integers]:
        """Every deal, the real one among them."""
        places = np.argsort(self.stratum, kind="stable")
        for parts in product(*(_arrangements(row) for row in self.table.tolist())):
            dealt = np.empty_like(self.corpus)
            dealt[places] = np.concatenate(parts)
            yield dealt

    @cached_property
    def least_p_value(self) -> float:
        """The least that any data can give. Corpora with as many units in each stratum can swap for free."""
        columns = Counter(tuple(column) for column in self.table[self.mixed].T.tolist() if any(column))
        return math.prod(map(math.factorial, columns.values())) / self.n_deals

    @cached_property
    def pools(self) -> list[tuple[Integers, Integers]]:
        """What a bootstrap draws from: for each pool its units, and the lot in which each of them is drawn.

        A pool is one corpus's part of a stratum. A part of one unit shows no spread, so pairs and their like make
        one pool, whose lots are whole strata.
        """
        matched = self.mixed & (self.table == 1).any(axis=1)
        whole = matched[self.stratum] & (matched.sum() >= _FEWEST_MATCHED)
        cell = np.where(whole, -1, self.stratum * len(self.corpora) + self.corpus)
        order = np.argsort(cell, kind="stable")
        return [
            (own, np.unique(self.stratum[own], return_inverse=True)[1] if whole[own[0]] else np.arange(len(own)))
            for own in np.split(order, np.flatnonzero(np.diff(cell[order])) + 1)
        ]

    def resample(self, rng: np.random.Generator) -> Integers:
        """How often a bootstrap draws each unit."""
        drawn = np.zeros(len(self), np.int64)
        for own, lot in self.pools:
            size = int(lot.max()) + 1
            drawn[own] = rng.multinomial(size, np.full(size, 1 / size))[lot]
        return drawn

    def bootstrap_weights(self, resamples: int, rng: np.random.Generator) -> Floats:
        """(resamples, n_units). m − 1 draws of m, scaled back up: m draws would make the variance 1 / m too small."""
        weights = np.zeros((resamples, len(self)))
        for own, lot in self.pools:
            size = int(lot.max()) + 1
            draws = max(size - 1, 1)
            weights[:, own] = rng.multinomial(draws, np.full(size, 1 / size), resamples)[:, lot] * (size / draws)
        return weights

    def folds(self, count: int, rng: np.random.Generator) -> Integers:
        """Each unit's fold. Corpora and strata are spread evenly, and one speaker is never in two folds."""
        _, first, family = np.unique(self.family, return_index=True, return_inverse=True)
        order = np.lexsort((rng.random(len(first)), self.stratum[first], self.corpus[first]))
        return (np.argsort(order) % count)[family]


def _arrangements(sizes: list[int]) -> list[Integers]:
    """Each way to give the places of one stratum to the corpora, so many to each."""
    ways: list[Integers] = [np.full(sum(sizes), -1)]
    for corpus, size in enumerate(sizes):
        earlier, ways = ways, []
        for way in earlier:
            for chosen in combinations(np.flatnonzero(way < 0).tolist(), size):
                ways.append(way.copy())
                ways[-1][list(chosen)] = corpus
    return ways
