"""A design applied to corpora. Only here are documents permuted, resampled and put into folds.

A unit is a document, a whole author, or else a block of one document or a group of neighbouring ones. Where two
analyses draw in different ways, each keeps its way, so that a seed gives the numbers that it always gave.
"""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, product

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Flags, Floats, Integers, freeze_arrays, offsets_of
from vlmc_core.corpus.corpus import Corpus, distinct_names, on_one_alphabet
from vlmc_core.corpus.document import Document
from vlmc_core.design.design import Design, documents_of, noun_for
from vlmc_core.errors import InputError, whole_number
from vlmc_core.wording import listing

MAX_UNITS = 500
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

    @classmethod
    def independent(cls, count: int) -> "Units":
        """So many nameless units of one corpus, such as the blocks between the occurrences of a symbol."""
        zeros, each = np.zeros(count, np.int64), np.arange(count)
        return cls(("",), ("",) * count, zeros, zeros, each, zeros, each, (count,), ("",), Design(), None, None, ())

    def __len__(self) -> int:
        return len(self.names)

    @property
    def sizes(self) -> list[int]:
        """How many units each corpus has."""
        return np.bincount(self.corpus, minlength=len(self.corpora)).tolist()

    @property
    def noun(self) -> str:
        if self.blocks or self.bundled or self.field is None:
            return "block" if self.blocks else "document set" if self.bundled else "document"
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

    def permutation(self, rng: np.random.Generator, among: Integers | None = None) -> Integers:
        """A corpus for each unit, or for each of these units, at random within its stratum."""
        corpus, stratum = (self.corpus, self.stratum) if among is None else (self.corpus[among], self.stratum[among])
        if not self.stratified:
            return rng.permutation(corpus)
        labels = np.empty_like(corpus)
        labels[shuffled_within(stratum, rng)] = corpus[np.argsort(stratum, kind="stable")]
        return labels

    def orders(self, count: int, rng: np.random.Generator) -> Integers:
        """(count, n_units) random orders of the units, in which each stays within its stratum."""
        noise, orders = rng.random((count, len(self))), np.empty((count, len(self)), np.int64)
        orders[:, np.argsort(self.stratum, kind="stable")] = np.argsort(self.stratum + noise / 2, axis=1)
        return orders

    def flips(self, rng: np.random.Generator) -> Flags:
        """Whether to reverse the sign of each unit's deviation."""
        return rng.random(len(self)) < 0.5

    def signs(self, count: int, rng: np.random.Generator) -> Integers:
        """(count, n_units) of 1 and −1."""
        return rng.choice((1, -1), (count, len(self)))

    def without_strata(self) -> "Units":
        return replace(self, stratum=np.zeros_like(self.stratum), strata=("",))

    @cached_property
    def n_permutations(self) -> int:
        rows = Counter(map(tuple, self.table.tolist())).items()
        return math.prod((math.factorial(sum(r)) // math.prod(map(math.factorial, r))) ** times for r, times in rows)

    def permutations(self) -> Iterator[Integers]:
        """Every permutation, the real one among them."""
        places = np.argsort(self.stratum, kind="stable")
        for parts in product(*(_arrangements(row) for row in self.table.tolist())):
            labels = np.empty_like(self.corpus)
            labels[places] = np.concatenate(parts)
            yield labels

    @cached_property
    def least_p_value(self) -> float:
        """The least that any data can give. Corpora with as many units in each stratum can swap for free."""
        columns = Counter(tuple(column) for column in self.table[self.mixed].T.tolist() if any(column))
        return math.prod(map(math.factorial, columns.values())) / self.n_permutations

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

    def draw(self, count: int, rng: np.random.Generator) -> Integers:
        """So many units, with replacement."""
        return rng.integers(len(self), size=count)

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

    def order(self, rng: np.random.Generator) -> Integers:
        """All the units in a random order, from which the folds and halves of one plain corpus are taken."""
        return rng.permutation(len(self))

    def folds_by_corpus(self, count: int, rng: np.random.Generator) -> Integers:
        """Each unit's fold, with each corpus divided by itself. Those with few units lose them in different folds."""
        if self.crossed:
            return self.folds(count, rng)
        folds, turn = [], 0
        for size in self.sizes:
            few = 1 < size < count
            folds.append((rng.permutation(size) + turn * few) % count if size > 1 else np.zeros(1, np.int64))
            turn += size * few
        return np.concatenate(folds)


def shuffled_within(stratum: Integers, rng: np.random.Generator) -> Integers:
    """The places by stratum, in a random order within each."""
    return np.argsort(stratum + rng.random(len(stratum)) / 2)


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


MAX_STRATIFIED = 50_000  # units, as small strata cannot be bundled


def in_blocks(corpus: Corpus, n_blocks: int) -> Corpus:
    """The same symbols, with long documents cut so that there are about `n_blocks` documents, or more."""
    offsets = [0]
    documents: list[Document] = []
    for document, first, end in zip(corpus.documents, corpus.offsets[:-1], corpus.offsets[1:], strict=True):
        pieces = int(max(min(-(-(end - first) * n_blocks // max(len(corpus), 1)), end - first), 1))
        offsets += np.linspace(first, end, pieces + 1).astype(np.int64)[1:].tolist()
        named = (replace(document, name=f"{document.name}, block {piece + 1}") for piece in range(pieces))
        documents += [document] if pieces == 1 else named
    cuts = np.array(offsets, np.int64)
    return replace(corpus, offsets=cuts, run_offsets=np.union1d(corpus.run_offsets, cuts), documents=tuple(documents))


def assign_units(
    corpora: Sequence[Corpus],
    depth: int,
    start: str,
    blocks: int | None = None,
    design: Design | None = None,
    *,
    bundled: bool = True,
) -> tuple[list[Corpus], Units]:
    """The corpora on one alphabet, cut into any blocks, and their units. Past `MAX_UNITS`, they may be `bundled`."""
    design, names = design or Design(), distinct_names(corpus.name for corpus in corpora)
    parts = on_one_alphabet(corpora)
    if blocks is not None:
        if design.unit is not None and design.unit_field(corpora) is not None:
            raise InputError(f"Blocks cannot be the units when {design.unit!r} is. Leave one of the two out.")
        parts = [in_blocks(part, whole_number("number of blocks", blocks, 2, MAX_UNITS)) for part in parts]
    documents = documents_of(parts)
    owner = np.repeat(np.arange(len(parts)), [len(part.documents) for part in parts])
    values = [""] * len(documents) if blocks else design.unit_values(parts)
    places = owner.tolist() if design.is_local(parts) else [0] * len(documents)
    family = _numbered((places[index], value) if value else index for index, value in enumerate(values))
    cell = _numbered(zip(owner.tolist(), family.tolist(), strict=True))
    levels = design.stratum_values(parts, cell)

    scored = np.concatenate([is_scored(part, depth, start) for part in parts])
    scored |= (np.bincount(owner, scored) == 0)[owner]  # counting refuses such a corpus, with the remedy
    kept = np.flatnonzero(scored)
    unit = _numbered(cell[kept].tolist())
    first = kept[np.unique(unit, return_index=True)[1]]
    stratum, strata = _strata(unit, [levels[i] for i in kept], family[first], [values[i] for i in first])
    bundle = _bundles(owner[first], stratum) if bundled else np.arange(len(first))
    opening = np.unique(bundle, return_index=True)[1]
    closing = len(bundle) - 1 - np.unique(bundle[::-1], return_index=True)[1]
    if bundled and len(opening) > MAX_STRATIFIED:
        raise InputError(
            f"These strata hold {len(opening):,} units, and the limit is {MAX_STRATIFIED:,}. "
            "Use larger strata, or a sample of them."
        )
    # A document with nothing to count joins a neighbour, to which it adds nothing.
    before = np.maximum(np.cumsum(scored) - 1, np.searchsorted(owner[kept], owner))
    of_document = bundle[unit][before]
    labels = [values[index] or documents[index].name for index in first]
    return parts, Units(
        corpora=names,
        names=tuple(
            labels[a] if a == b else f"{labels[a]} to {labels[b]}" for a, b in zip(opening, closing, strict=True)
        ),
        corpus=owner[first][opening],
        stratum=stratum[opening].astype(np.int64),
        family=family[first][opening].astype(np.int64),
        lengths=np.bincount(of_document, np.concatenate([np.diff(part.offsets) for part in parts])).astype(np.int64),
        of_document=of_document,
        documents=tuple(len(corpus.documents) for corpus in corpora),
        strata=strata,
        design=design,
        field=None if blocks else design.unit_field(parts),
        blocks=blocks,
        bundled=tuple(names[index] for index in np.unique(owner[first][opening[opening != closing]])),
    )


def divide(
    corpora: Sequence[Corpus], depth: int, start: str, blocks: int | None = None, design: Design | None = None
) -> tuple[list[Corpus], Units]:
    """The corpora with one document for each unit. No context crosses where two documents were joined."""
    parts, units = assign_units(corpora, depth, start, blocks, design)
    joined = []
    for part, unit in zip(parts, by_corpus(parts, units.of_document), strict=True):
        bare, own = replace(part, spans=None), np.unique(unit)
        bare = bare.select(np.argsort(unit, kind="stable")) if (np.diff(unit) < 0).any() else bare
        documents = tuple(Document(units.names[index]) for index in own)
        joined.append(replace(bare, offsets=offsets_of(units.lengths[own]), documents=documents))
    return joined, units


def by_corpus(corpora: Sequence[Corpus], values: Integers) -> list[Integers]:
    """From a value for each document of all the corpora, those of each."""
    return list(np.split(values, np.cumsum([len(corpus.documents) for corpus in corpora])[:-1]))


def is_scored(corpus: Corpus, depth: int, start: str) -> Flags:
    """Whether each document has a symbol that is counted."""
    long_enough = np.diff(corpus.run_offsets) > (depth if start == "drop" else 0)
    return np.bincount(corpus.run_documents[long_enough], minlength=len(corpus.documents)) > 0


def require_exchange(units: Units) -> None:
    """Refuses strata within which no label can move."""
    if units.stratified and not units.mixed.any():
        field = units.design.strata
        raise InputError(
            f"Each value of {field!r} occurs in one group only ({listing(units.strata, 3)}), so nothing can be "
            f"compared within it. Choose a field whose values occur in several groups, or make {field!r} the unit."
        )


def _numbered(keys: Iterable[Hashable]) -> Integers:
    """In the order in which they first come."""
    seen: dict[Hashable, int] = {}
    return np.array([seen.setdefault(key, len(seen)) for key in keys], np.int64)


def _strata(
    unit: Integers, levels: Sequence[str], family: Integers, names: Sequence[str]
) -> tuple[Integers, tuple[str, ...]]:
    """A unit whose documents lie in several strata is exchanged only with those that lie in the same ones."""
    held: list[set[str]] = [set() for _ in family]
    for index, level in zip(unit.tolist(), levels, strict=True):
        held[index].add(level)
    crosses = (np.bincount(family)[family] > 1).tolist()
    keys = [(name if crossed else "", *sorted(own)) for name, crossed, own in zip(names, crosses, held, strict=True)]
    return _numbered(keys), tuple(" + ".join(filter(None, key)) or "the others" for key in dict.fromkeys(keys))


def _bundles(corpus: Integers, stratum: Integers) -> Integers:
    """Each unit's bundle. Those of a corpus that has too many are joined with their neighbours in the stratum."""
    sizes, bundle = np.bincount(corpus), np.arange(len(corpus))
    if sizes.max() <= MAX_UNITS:
        return bundle
    cell = corpus * (stratum.max() + 1) + stratum
    order = np.argsort(cell, kind="stable")
    for own in np.split(order, np.flatnonzero(np.diff(cell[order])) + 1):
        count = min(-(-len(own) * MAX_UNITS // sizes[corpus[own[0]]]), len(own))
        cuts = np.linspace(0, len(own), count + 1).round().astype(np.int64)
        bundle[own] = np.repeat(own[cuts[:-1]], np.diff(cuts))
    return _numbered(bundle.tolist())
