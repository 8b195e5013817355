"""From corpora and a design to their units."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from vlmc_core.arrays import Flags, Integers, offsets_of
from vlmc_core.corpus.corpus import Corpus, distinct_names, on_one_alphabet
from vlmc_core.corpus.document import Document
from vlmc_core.design.design import Design, documents_of
from vlmc_core.design.folds import in_blocks
from vlmc_core.design.units import MOST_UNITS, Units
from vlmc_core.errors import InputError, whole_number
from vlmc_core.wording import listing

MOST_STRATIFIED = 50_000  # units, as small strata cannot be bundled


def assign_units(
    corpora: Sequence[Corpus], depth: int, start: str, blocks: int | None = None, design: Design | None = None
) -> tuple[list[Corpus], Units]:
    """The corpora on one alphabet, cut into any blocks, and their units."""
    design, names = design or Design(), distinct_names(corpus.name for corpus in corpora)
    parts = on_one_alphabet(corpora)
    if blocks is not None:
        if design.unit is not None and design.unit_field(corpora) is not None:
            raise InputError(f"Blocks cannot be the units when {design.unit!r} is. Leave one of the two out.")
        parts = [in_blocks(part, whole_number("number of blocks", blocks, 2, MOST_UNITS)) for part in parts]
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
    bundle = _bundles(owner[first], stratum)
    opening = np.unique(bundle, return_index=True)[1]
    closing = len(bundle) - 1 - np.unique(bundle[::-1], return_index=True)[1]
    if len(opening) > MOST_STRATIFIED:
        raise InputError(
            f"These strata hold {len(opening):,} units, and the limit is {MOST_STRATIFIED:,}. "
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
            f"Each stratum of {field!r} holds one corpus only ({listing(units.strata, 3)}), so nothing can be "
            f"compared within one. Choose a field whose values occur in several corpora, or make {field!r} the unit."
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
    if sizes.max() <= MOST_UNITS:
        return bundle
    cell = corpus * (stratum.max() + 1) + stratum
    order = np.argsort(cell, kind="stable")
    for own in np.split(order, np.flatnonzero(np.diff(cell[order])) + 1):
        count = min(-(-len(own) * MOST_UNITS // sizes[corpus[own[0]]]), len(own))
        cuts = np.linspace(0, len(own), count + 1).round().astype(np.int64)
        bundle[own] = np.repeat(own[cuts[:-1]], np.diff(cuts))
    return _numbered(bundle.tolist())
