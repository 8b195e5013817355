"""Which of many corpora are alike?"""

from collections.abc import Sequence

import numpy as np

from vlmc_core.arrays import Integers
from vlmc_core.corpus.corpus import Corpus, as_corpora, distinct_names
from vlmc_core.design.alike import alike_corpora, without_empty
from vlmc_core.design.design import DOCUMENT, noun_for
from vlmc_core.design.noticing import design_fields, likely_unit
from vlmc_core.design.transitions import count_transitions
from vlmc_core.errors import InputError, whole_number
from vlmc_core.replication import Progress, Seed, generator
from vlmc_core.similarity.distance import FLOOR, measure
from vlmc_core.similarity.hierarchy import Hierarchy, link, support_of
from vlmc_core.similarity.leaves import by_field, each_document, require_count, units_of
from vlmc_core.similarity.result import Clustering
from vlmc_core.similarity.tallies import FEWEST_UNITS, tally
from vlmc_core.wording import listing

DEPTH, MOST_DEPTH = 2, 12
RESAMPLES, MOST_RESAMPLES = 200, 10_000
_MOST_SEARCHED = 50  # corpora, among which a unit is looked for


def cluster(
    corpora: Corpus | Sequence[Corpus],
    *,
    by: str | None = None,
    unit: str | None = None,
    depth: int = DEPTH,
    resamples: int = RESAMPLES,
    seed: Seed = 0,
    progress: Progress | None = None,
) -> Clustering:
    """The distances between the corpora, and their dendrogram.

    `by` is "document" to cluster documents, as one corpus alone does, or a field to cluster its values.
    Each branch's support comes from redrawing whole values of the field `unit`. Without one, a field is looked for.

    >>> texts = {"a": "ab" * 50, "b": "aab" * 50, "c": "ba" * 50}
    >>> cluster(Corpus.from_sequences(texts)).nearest[0]
    'c'
    """
    given = as_corpora(corpora)
    depth = whole_number("depth", depth, 0, MOST_DEPTH)
    resamples = whole_number("number of resamples", resamples, 0, MOST_RESAMPLES)
    if not given:
        require_count(0, "corpora")
    alike, warnings = alike_corpora(given)
    if documents := by == DOCUMENT or (by is None and len(given) == 1):
        leaves = each_document(alike)
    else:
        leaves = [without_empty(corpus) for corpus in (alike if by is None else by_field(alike, by)) if len(corpus)]
        require_count(len(leaves), "corpora" if by is None else f"values of {by!r}")
        if lost := sum(map(len, alike)) - sum(map(len, leaves)):
            warnings.append(f"Left out, with no value of {by!r}: {lost / sum(map(len, alike)):.1%} of the text.")
    if short := [leaf.name for leaf in leaves if np.diff(leaf.run_offsets).max() <= depth]:
        leaves = [leaf for leaf in leaves if np.diff(leaf.run_offsets).max() > depth]
        warnings.append(f"Left out as too short for a depth of {depth}: {listing(short)}.")
        if len(leaves) < 3:
            raise InputError(f"Too short for a depth of {depth}: {listing(short)}. Lower the depth, or add text.")
    field = unit or (None if documents else _noticed_unit(leaves))
    units = units_of(leaves, field)
    tallies = tally(leaves, units, depth)
    geometry = measure(tallies, progress)
    linkage = link(geometry.squared)
    support = support_of(linkage, geometry.redrawn(resamples, generator(seed)))
    linkage[:, 2] = np.round(linkage[:, 2], 8)
    if resamples and not documents:
        warnings += _unit_notes(leaves, units, field, noticed=unit is None)
    if small := [leaf.name for leaf in leaves if len(leaf) < 1 / FLOOR]:
        warnings.append(f"Under {1 / FLOOR:,.0f} symbols, distances are rough: {listing(small, 4)}.")
    names, hierarchy = distinct_names(leaf.name for leaf in leaves), Hierarchy(linkage, support)
    squared = geometry.squared
    return Clustering(names, tuple(leaves), squared, hierarchy, tallies, depth, field, resamples, tuple(warnings))


def _noticed_unit(leaves: Sequence[Corpus]) -> str | None:
    if len(leaves) > _MOST_SEARCHED or not design_fields(leaves):
        return None
    field = likely_unit(leaves, count_transitions(leaves, 1, start="pad"))
    complete = all(document.metadata.get(field or "") for leaf in leaves for document in leaf.documents)
    return field if complete else None


def _unit_notes(leaves: Sequence[Corpus], units: Sequence[Integers], field: str | None, *, noticed: bool) -> list[str]:
    noun = "document" if field is None else noun_for(field)
    notes = [f"Documents with the same {field!r} resemble each other, so they were redrawn together."]
    notes *= noticed and field is not None
    if few := [leaf.name for leaf, own in zip(leaves, units, strict=True) if own.max() + 1 < FEWEST_UNITS]:
        notes.append(
            f"With fewer than {FEWEST_UNITS} {noun}s in {listing(few, 3)}, blocks were redrawn. There the support "
            "speaks of these very texts, and not of their authors or languages."
        )
    return notes
