"""What each field of a corpus is good for: making groups, being cut into ranges, or being the sampling unit."""

from itertools import pairwise
from typing import NamedTuple

from vlmc_core.arrays import offsets_of
from vlmc_core.checks.detection import design_fields
from vlmc_core.checks.study import Study, source_fields
from vlmc_core.corpus.fields import kind_of
from vlmc_core.design.design import DOCUMENT, documents_of, fields_of, values
from vlmc_core.design.selection import CHOSEN
from vlmc_core.design.subsets import Texts
from vlmc_core.reading.grouping import CORPUS, ORIGIN
from vlmc_core.reading.pieces import PIECE

_TECHNICAL = ("format", "encoding", "tier", CHOSEN, DOCUMENT)
_FEW_VALUES, _MAX_VALUES = 12, 5_000


class FieldTraits(NamedTuple):
    n_values: int
    repeats: bool  # its usual value is shared by several documents
    is_ordered: bool  # it holds numbers, dates or ages, and too many of them to list
    is_source: bool  # it names who or what a text comes from


def field_traits(texts: Texts) -> dict[str, FieldTraits]:
    """For each field in which the documents differ. Their names come last, as the field "document"."""
    found, sources = {}, source_fields([texts.whole])
    for field in [*(each for each in fields_of(texts.whole.documents) if each not in _TECHNICAL), DOCUMENT]:
        own = texts.values(field)
        size, kind = len(set(own) - {""}), "text" if field == DOCUMENT else kind_of(own, field=field)
        is_ordered = size > _FEW_VALUES and kind != "text"
        is_name = field == "file" and size == len(own)  # "document" says the same
        if len(set(own)) > 1 and (is_ordered or size <= _MAX_VALUES) and not is_name:
            is_source = field in sources and kind in ("text", "number") and "age" not in field.lower()
            found[field] = FieldTraits(size, 2 * size <= len(own), is_ordered, is_source)
    return found


def likely_field(texts: Texts, *, of_authors: bool = False) -> str | None:
    """The one that a user most likely wants groups of. With `of_authors`, a field that names the author comes first.

    >>> from vlmc_core import Corpus
    >>> about = [{"author": name, "genre": genre} for name in "abc" for genre in "xxyy"]
    >>> texts = Texts((Corpus.from_sequences(["ab"] * 12, metadata=about),))
    >>> likely_field(texts), likely_field(texts, of_authors=True)
    ('genre', 'author')
    """
    traits = {field: own for field, own in field_traits(texts).items() if own.n_values > 1 and field != PIECE}
    sources = [field for field in source_fields([texts.whole]) if field in traits and traits[field].is_source]
    few = [field for field, own in traits.items() if own.repeats and own.n_values <= _FEW_VALUES]
    candidates = [
        *[CORPUS] * (len(texts.corpora) > 1),
        *sources[:1] * of_authors,
        *[ORIGIN] * (ORIGIN in traits),
        *sorted(few, key=lambda field: field in sources),
        *sources,
        *(field for field, own in traits.items() if own.repeats or own.is_ordered),
    ]
    return next(iter(candidates), None)


def unit_choices(study: Study) -> tuple[str, dict[str, int]]:
    """The study's own unit, and how many units each possible choice would give."""
    kept, design, _ = study
    usual, documents = design.unit_field(kept) or DOCUMENT, documents_of(kept)
    ends = offsets_of([len(corpus.documents) for corpus in kept]).tolist()
    counts = {}
    for field in dict.fromkeys([usual, *source_fields(kept), *design_fields(kept)]):
        own = [""] * len(documents) if field == DOCUMENT else values(documents, field)
        size = len(set(own) - {""}) + own.count("")
        varies = any(len(set(own[first:end])) > 1 for first, end in pairwise(ends))
        if field == usual or (varies and size < len(documents)):
            counts[field] = size
    return usual, {**counts, DOCUMENT: len(documents)}
