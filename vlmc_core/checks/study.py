"""The checks that every analysis makes before it counts: copies, the sampling unit, and short documents."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from vlmc_core.checks.copies import without_copies
from vlmc_core.checks.detection import coarser_fields, design_fields, likely_unit, usual_unit
from vlmc_core.checks.transitions import count_transitions
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.fields import kind_of
from vlmc_core.corpus.names import near_twins
from vlmc_core.counting.count import scored_length
from vlmc_core.design.design import (
    AUTO,
    DOCUMENT,
    Design,
    Unit,
    design_of,
    documents_of,
    fields_of,
    noun_for,
    values,
    with_design,
)
from vlmc_core.design.units import assign_units
from vlmc_core.errors import InputError
from vlmc_core.notices import Notice
from vlmc_core.reading.matching import SIMILAR_VALUES
from vlmc_core.wording import listing, plural, plural_of, quoted

UNIT_FOUND, UNIT_SUGGESTED, FEW_UNITS = "unit_found", "unit_suggested", "few_units"
MAX_DROPPED = 0.03
"""The share of a corpus that may go uncounted at the starts of its documents, before they are padded."""

_PEOPLE = """author writer poet novelist playwright translator speaker child participant informant interviewee learner
student pupil patient president person user character blogger autor autora autore auteur escritor escritora verfasser
falante hablante locutor locuteur parlante sprecher criança niño enfant aluno aluna alumno alumna estudante
estudiante studente élève étudiant schüler informante participante"""
_WORKS = """novel book work title play poem story source recording session conversation dialogue interview transcript
obra livro libro livre romance novela roman werk titulo título titre titel sessão sesión"""
_SOURCES = frozenset(f"{_PEOPLE} {_WORKS}".split())
_OCCASIONS = frozenset(["date", "age", "data", "fecha", "datum", "idade", "edad", "âge"])
_AFFIXES = frozenset(["id", "name", "full", "code", "key", "no", "number", "surname", "last", "target"])
_UNITS_OF_AGE = frozenset(["in", "months", "days", "weeks"])
_ABOUT_AS_MANY = 1.25
_MAX_TRIED, _LEVEL = 3, 0.05  # other fields as units, and the p-value that their units must be able to reach


class Study(NamedTuple):
    corpora: list[Corpus]  # without copies
    design: Design
    notices: list[Notice]


def check(
    corpora: Sequence[Corpus], unit: Unit | Design = None, strata: str | None = None, *, search: bool = False
) -> Study:
    """`unit` is a field, or several with the outermost first. Without one, the fields that name a source are taken.

    With `search`, a coarser field of any name is taken too, if its documents are alike.
    """
    kept, notices = without_copies(corpora)
    design = design_for(kept, unit, strata)
    if search and design.lenient and design_fields(kept):
        design = coarsened(design, likely_unit(kept, count_transitions(kept, 1, start="pad", design=design)))
    return Study(kept, design, [*notices, *_unit_notices(design), *misspelt_groups(kept)])


def misspelt_groups(corpora: Sequence[Corpus]) -> list[Notice]:
    said = (
        "The groups {} differ only in case, accents, spaces or a final stop. If they are one group, correct the field."
    )
    twins = near_twins(corpus.name for corpus in corpora)
    return [Notice(SIMILAR_VALUES, said.format(listing(list(map(quoted, own)))), "serious") for own in twins[:3]]


def check_one(corpus: Corpus, unit: Unit = None, *, min_units: int = 2) -> tuple[Corpus, list[Notice]]:
    """For the folds and resamples of one corpus, which then carries its design."""
    (kept,), design, notices = study_of(corpus, unit, min_units=min_units)
    return with_design(kept, design), notices


def study_of(corpus: Corpus, unit: Unit = None, *, min_units: int = 2) -> Study:
    """Of one corpus. Without a source, a field of any name is the unit if its documents are alike.

    A source that nobody named gives way to the next one inside it, if it has fewer than `min_units` values.
    """
    carried, few = design_of(corpus), list[Notice]()
    (kept,), notices = without_copies([corpus])
    design = design_for([kept], carried.unit if unit is None and not carried.lenient else unit)
    if design.lenient and design.unit is None:
        design = coarsened(design, usual_unit(kept))
    while design.lenient and design.unit and (n := len(set(values(kept.documents, design.unit)) - {""})) < min_units:
        nouns = plural_of(noun_for(design.unit))
        said = f"With only {n} {nouns}, there are too few to count each once. So this is about these {nouns} only."
        few, design = few or [Notice(FEW_UNITS, said)], _outermost([kept], design.inner, None, lenient=True)
    return Study([kept], design, [*notices, *few, *_unit_notices(design)])


def design_within(corpus: Corpus, design: Design) -> Design:
    """For the folds of one of several corpora. If it has only one unit, the next field inside that is taken."""
    if design.unit is None or design.unit == DOCUMENT:
        return design
    return _outermost([corpus], [design.unit, *design.inner], None, lenient=True)


def _unit_notices(design: Design) -> list[Notice]:
    said = f"Documents with the same {design.unit!r} may not be independent, so they count as one piece of evidence."
    notice = Notice(UNIT_FOUND, f"{said} If that is wrong, choose what to count (the unit).", "info")
    return [notice] * (design.lenient and design.unit is not None)


def coarsened(design: Design, field: str | None) -> Design:
    """With this field as the unit, around the present one."""
    if field is None:
        return design
    return replace(design, unit=field, lenient=True, inner=(*filter(None, [design.unit]), *design.inner))


def overturning_field(
    corpora: Sequence[Corpus], design: Design, holds: Callable[[Design], bool], *, crossed: bool = True
) -> str | None:
    """A field whose values repeat, and with which as the unit a verdict no longer `holds`.

    A field that is `crossed` with the corpora is tried only if it has enough values for a test. One with fewer, such as
    the genre, is no unit: it may be a confounder.
    """
    if not design_fields(corpora):
        return None
    units = assign_units(corpora, 0, "pad", design=design, bundled=False)[1]
    others = [coarsened(design, each.field) for each in coarser_fields(corpora, units)]
    for each in coarser_fields(corpora, units, crossed=True) if crossed else []:
        other = coarsened(design, each.field)
        others += [other] * (assign_units(corpora, 0, "pad", design=other)[1].least_p_value <= _LEVEL)
    return next((other.unit for other in others[:_MAX_TRIED] if not holds(other)), None)


def dependence(field: str) -> str:
    return f"Texts with the same “{field}” may not be independent evidence, and that could change the verdict."


def unit_offer(field: str | None) -> list[Notice]:
    if field is None:
        return []
    said = (
        f"{dependence(field)} To learn about more than these texts, count each {noun_for(field)} once (unit {field!r})."
    )
    return [Notice(UNIT_SUGGESTED, said, "serious")]


def design_for(corpora: Sequence[Corpus], unit: Unit | Design = None, strata: str | None = None) -> Design:
    """A field that has one value in each corpus, as when two authors are compared, gives way to the next inside it."""
    if isinstance(unit, Design):
        return unit
    if unit is None or unit == AUTO:
        return _outermost(corpora, [field for field in source_fields(corpora) if field != strata], strata, lenient=True)
    if isinstance(unit, str):
        if "/" not in unit or unit in fields_of(documents_of(corpora)):
            return Design(unit, strata)
        unit = unit.split("/")
    if not isinstance(unit, Sequence) or not unit:
        raise InputError(f"The unit is {unit!r}. Give a field, or several with the outermost first.")
    for field in unit:
        Design(field).unit_values(corpora)  # refuses a field that is not there
    return _outermost(corpora, [field for field in unit if field != DOCUMENT], strata, lenient=False)


def source_fields(corpora: Sequence[Corpus]) -> list[str]:
    """Those that name who or what a text comes from, the outermost first. A shared date or age may be one occasion.

    >>> about = [{"novel": n, "Author ID": n[0], "author_age": n[1], "genre": "x"} for n in ("a1", "a1", "a2", "b2")]
    >>> source_fields([Corpus.from_sequences(["ab"] * 4, metadata=about)])
    ['Author ID', 'novel']
    """
    documents, sizes, occasions, strangers = documents_of(corpora), {}, [], False
    for field in fields_of(documents):
        words = words_of(field) - _AFFIXES
        if names_source(field):
            sizes[field] = _count_units(values(documents, field))
            # Where each text is by another person, two of the same age are no occasion.
            strangers |= words <= set(_PEOPLE.split()) and len(set(values(documents, field))) == len(documents)
        elif len(rest := words - _UNITS_OF_AGE) == 1 and rest <= _OCCASIONS:
            occasions += [field] * (kind_of(values(documents, field)) != "text")
    # Characters lie within their play, though several plays may have one of the same name.
    ordered = sorted(sizes, key=lambda field: (field == "speaker" and "play" in sizes, sizes[field]))
    # Of near rivals, such as surnames and full names, the one that tells most apart comes first.
    rivals = [field for field in ordered if sizes[field] <= _ABOUT_AS_MANY * sizes[ordered[0]]]
    if len({noun_for(field) for field in rivals}) == 1:
        ordered = [max(rivals, key=sizes.__getitem__), *ordered[len(rivals) :]]
    ordered += [] if strangers else occasions
    return [field for field in ordered if _count_units(values(documents, field)) < len(documents)]


def words_of(field: str) -> set[str]:
    return set(re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", field).lower()))


def names_source(field: str) -> bool:
    """Whether its name says that it holds a person or a work, and not an occasion such as a date."""
    return len(words := words_of(field) - _AFFIXES) == 1 and words <= _SOURCES


def names_person(field: str) -> bool:
    return names_source(field) and words_of(field) - _AFFIXES <= set(_PEOPLE.split())


def names_work(field: str) -> bool:
    return names_source(field) and words_of(field) - _AFFIXES <= set(_WORKS.split())


def _count_units(own: Sequence[str]) -> int:
    return len(set(own) - {""}) + own.count("")


def _outermost(corpora: Sequence[Corpus], levels: Sequence[str], strata: str | None, *, lenient: bool) -> Design:
    documents, ends = documents_of(corpora), np.cumsum([len(corpus.documents) for corpus in corpora]).tolist()
    for index, field in enumerate(levels):
        own = values(documents, field)
        if any(len(set(own[first:end]) - {""}) > 1 for first, end in zip([0, *ends], ends, strict=False)):
            unit = None if lenient and field == Design().unit_field(corpora) else field  # pieces need no saying
            return Design(unit, strata, lenient, tuple(levels[:index]), tuple(levels[index + 1 :]))
    return Design(None, strata, lenient, tuple(levels))


class _Default(str):
    """Tells a default from the same word given by the user."""


USUAL_START: str = _Default("drop")
"""Drop each document's first symbols, unless that loses too much. An explicit "drop" always drops them."""


def start_for(corpora: Sequence[Corpus], depth: int, start: str) -> tuple[str, list[Notice]]:
    """Dropping the first symbols of short documents would change the very rates that the findings quote."""
    lost = max(1 - scored_length(corpus, depth) / max(len(corpus), 1) for corpus in corpora)
    if not isinstance(start, _Default) or lost <= MAX_DROPPED:
        return str.__str__(start) if isinstance(start, str) else start, []
    said = (
        f"The start of each document was padded, so that every symbol was counted. Leaving out the first "
        f"{plural(depth, 'symbol')} of each, and as many after any gap, would have lost {lost:.0%} of the text."
    )
    return "pad", [Notice("starts_padded", said, "info")]
