"""Documents in the order of a field, and the units whose places on it are shuffled."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vlmc_core.arrays import Floats, Integers, freeze_arrays
from vlmc_core.checks.copies import without_copies
from vlmc_core.checks.detection import design_fields, usual_unit
from vlmc_core.checks.study import design_for
from vlmc_core.checks.transitions import Transitions, count_transitions
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document
from vlmc_core.corpus.fields import Scale, kind_of, scale_of, why_text
from vlmc_core.design.design import NAME_START, Design, Unit, fields_of, noun_for, values
from vlmc_core.design.units import MAX_UNITS
from vlmc_core.errors import InputError
from vlmc_core.notices import Notice
from vlmc_core.wording import listing, plural

ORDER = "order"
"""A field that every corpus has: 1 for its first document, 2 for the next, and so on."""

FEWEST_TIMES = 3
FOLLOWED = 0.5
"""Units are followed through time if more than this share of the field's variance lies within them."""

MAX_FOLLOWED = MAX_UNITS // 2  # or bundling would leave each of them a single time


@dataclass(frozen=True, eq=False)
class Dated:
    """The documents that have a value, earliest first."""

    corpus: Corpus
    by: str
    scale: Scale  # with a point for each document
    undated: tuple[str, ...]  # the names of those left out

    @property
    def times(self) -> Floats:
        return self.scale.points

    @property
    def label(self) -> str:
        """The field, as a sentence names it."""
        return {ORDER: "order of the documents", NAME_START: "number in the file name"}.get(self.by, self.by)

    @property
    def is_time(self) -> bool:
        """Whether its values speak for themselves, as years and dates do."""
        return self.scale.kind == "date" or "year" in self.by.lower()

    @cached_property
    def distinct(self) -> Floats:
        return np.unique(self.times)

    def text(self, time: float) -> str:
        """A document's own value where one lies there, so that "May 1888" gains no day."""
        index = min(int(np.searchsorted(self.times, time)), len(self.times) - 1)
        written = self.corpus.documents[index].metadata.get(self.by, "").strip()
        return written if written and self.times[index] == time else self.scale.text(time)

    def between(self, first: float, last: float) -> Corpus:
        """The documents from one time to another, both included, under the period's name."""
        chosen = np.flatnonzero((self.times >= first) & (self.times <= last))
        if not len(chosen):
            raise InputError(f"No document lies from {self.text(first)} to {self.text(last)}. Widen the period.")
        return self.corpus.select(chosen, name=self.span(self.times[chosen[0]], self.times[chosen[-1]]))

    def span(self, first: float, last: float) -> str:
        ends = list(dict.fromkeys([self.text(first), self.text(last)]))
        return ("–" if "".join(ends).isdigit() else " to ").join(ends)


def in_order(corpus: Corpus, by: str) -> Dated:
    if not isinstance(by, str) or not by:
        raise InputError(f"The field to order by is {by!r}. Give the name of one, such as 'year'.")
    scale = scale_of(_written(corpus, by), field=by)
    known = ~np.isnan(scale.points)
    order = np.argsort(scale.points, kind="stable")[: known.sum()]
    undated = tuple(corpus.documents[index].name for index in np.flatnonzero(~known))
    if len(undated) or (np.diff(order) < 0).any():
        corpus = corpus.select(order)
    dated = Dated(corpus, by, replace(scale, points=scale.points[order]), undated)
    if len(dated.distinct) < FEWEST_TIMES:
        remedy = "Compare the two sides instead." if len(dated.distinct) == 2 else "Choose another field."
        if len(corpus.documents) == 1 and not undated:
            remedy = "Cut the text into chapters or pieces, or look for change points within the sequence."
        raise InputError(
            f"The field {by!r} has {plural(len(dated.distinct), 'value')} "
            f"({listing([dated.text(time) for time in dated.distinct])}), and a trend needs {FEWEST_TIMES}. {remedy}"
        )
    return dated


def counted_once(dated: Dated) -> tuple[Dated, list[Notice]]:
    """Of each set of copies, the earliest stays."""
    corpus = dated.corpus
    (kept,), notices = without_copies([corpus])
    if not notices:
        return dated, []
    if dated.by not in (*fields_of(corpus.documents), NAME_START):  # each keeps its number in the order
        places = zip(corpus.documents, _written(corpus, dated.by), strict=True)
        numbered = (replace(each, metadata={**each.metadata, dated.by: place}) for each, place in places)
        (kept,), _ = without_copies([replace(corpus, documents=tuple(numbered))])
    try:
        return replace(in_order(kept, dated.by), undated=dated.undated), notices
    except InputError as error:
        raise InputError(f"{notices[0].text} {error}") from None


def ordered_fields(corpus: Corpus) -> list[str]:
    """Those that can order the documents. Dates, ages and years come first, and the documents' own order last."""

    def rank(field: str) -> tuple[bool, bool]:
        named = any(word in field.lower() for word in ("year", "date", "age", "time"))
        return not (named or kinds[field] != "number"), field in ("piece", NAME_START)

    written = {field: _written(corpus, field) for field in (*fields_of(corpus.documents), NAME_START)}
    kinds = {field: kind_of(own) for field, own in written.items() if len(set(own)) >= FEWEST_TIMES}
    return list(dict.fromkeys([*sorted((field for field in kinds if kinds[field] != "text"), key=rank), ORDER]))


def unread_fields(corpus: Corpus) -> list[Notice]:
    """Why each field that is mostly dates, ages or numbers cannot order the documents."""
    reasons = (why_text(values(corpus.documents, field), field=field) for field in fields_of(corpus.documents))
    return [Notice("unread_field", reason) for reason in reasons if reason]


def _written(corpus: Corpus, by: str) -> list[str]:
    if by == ORDER and ORDER not in fields_of(corpus.documents):
        return [str(number + 1) for number in range(len(corpus.documents))]
    return values(corpus.documents, by)


@dataclass(frozen=True, eq=False)
class Series:
    """The counts of each unit, with its place in time.

    A president is one unit, at the mean time of his symbols. A child who is recorded at many ages gives a unit at
    each age, and those make a stratum of their own.
    """

    dated: Dated
    design: Design
    transitions: Transitions
    times: Floats  # (n_units,)
    lasting: bool  # whether the units last through the period
    followed: bool  # and so are compared with themselves

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def stratum(self) -> Integers:
        return self.transitions.units.stratum

    @cached_property
    def unit(self) -> str | None:
        return self.design.unit_field([self.dated.corpus])

    @property
    def noun(self) -> str:
        units = self.transitions.units
        return "sample" if self.followed and not units.bundled else units.noun

    @property
    def within(self) -> str:
        """Such as "within each child". Empty if all the units are exchanged."""
        fields = [self.unit if self.followed else None, self.design.strata]
        nouns = [noun_for(field.partition(":")[0]) for field in dict.fromkeys(fields) if field]
        return f"within each {' and '.join(nouns)}" if self.transitions.units.stratified else ""

    def shares_from(self, cuts: Floats) -> Floats:
        """(n_units, n_cuts) how much of each unit lies at or after each time."""
        units, lengths = self.transitions.units, np.diff(self.dated.corpus.offsets)
        table = np.zeros((len(units), len(cuts) + 1))
        np.add.at(table, (units.of_document, np.searchsorted(cuts, self.dated.times, side="right")), lengths)
        return np.cumsum(table[:, ::-1], axis=1)[:, :-1][:, ::-1] / units.lengths[:, None]


def count_series(dated: Dated, design: Design, depth: int, start: str, like: Transitions | None = None) -> Series:
    """With `like`, those same transitions are counted in the design's units."""
    corpus, counted_by = dated.corpus, design
    own = design.unit_values([corpus])
    lasting = share_within(dated.times, own) > FOLLOWED
    followed = lasting and len(set(own)) <= MAX_FOLLOWED
    if followed:
        corpus, counted_by = _as_samples(dated, design, own), Design("sample", "stratum")
    if like is None:
        transitions = count_transitions([corpus], depth, start=start, design=counted_by)
    else:
        transitions = like.by_design([corpus], counted_by)
    units, origin = transitions.units, dated.times[0]
    means = np.bincount(units.of_document, np.diff(corpus.offsets) * (dated.times - origin)) / units.lengths
    span = dated.times[-1] - origin
    times = origin + (means / span).round(12) * span  # ties stay ties
    return Series(dated, design, transitions, times, lasting, followed)


def _as_samples(dated: Dated, design: Design, own: list[str]) -> Corpus:
    """Each unit that lasts is a stratum, and so is one that lasts inside it, such as a pupil of a school.

    A sample is a value of the next field inside, such as a recording. Without one, it is all that has the same time.
    """
    corpus, times = dated.corpus, dated.times.tolist()
    samples = [f"{unit or each.name}, {time!r}" for each, unit, time in zip(corpus.documents, own, times, strict=True)]
    for field in design.inner:
        inside = values(corpus.documents, field)
        paths = [f"{unit}, {field} {value}" if value else "" for unit, value in zip(own, inside, strict=True)]
        if share_within(dated.times, paths) <= FOLLOWED or len(set(paths)) > MAX_FOLLOWED:
            samples = _joined(paths, samples) if design.lenient else paths
            break
        own = [path or unit for path, unit in zip(paths, own, strict=True)]
        samples = [f"{unit}, {sample}" for unit, sample in zip(own, samples, strict=True)]
    levels = design.stratum_values([corpus], np.arange(len(own)))
    documents = (
        Document(each.name, {"sample": sample or each.name, "stratum": f"{unit}, {level}"})
        for each, sample, unit, level in zip(corpus.documents, samples, own, levels, strict=True)
    )
    return replace(corpus, documents=tuple(documents))


def _joined(groups: list[str], occasions: list[str]) -> list[str]:
    """Groups that begin on one occasion are one, and a document without a group goes with its occasion."""
    first = dict(zip(reversed(groups), reversed(occasions), strict=True))
    return [first[group] if group else occasion for group, occasion in zip(groups, occasions, strict=True)]


def share_within(times: Floats, groups: list[str]) -> float:
    """Of the variance of the times, what lies within groups. A document without a group stands alone."""
    keys = [group or f"\0{index}" for index, group in enumerate(groups)]
    group, centred = np.unique(keys, return_inverse=True)[1], (times - times.mean()) / np.ptp(times)
    means = np.bincount(group, centred) / np.bincount(group)
    return float(((centred - means[group]) ** 2).sum() / (centred**2).sum())


# The design, where the user names no unit, and the other designs that are worth a try.

# Under any drift the documents of one period are alike, so these would always seem to be units.
_PERIOD = re.compile(r"(?<![a-z])(date|month|year|decade|century|period|era|age)s?(?![a-z])", re.IGNORECASE)
ENOUGH_TIMES = 8
"""With this many different values of the field, documents that share one are kept together."""

_FEWEST_UNITS = 5  # with which a test can reach its level
_MAX_TRIED = 4
_UNEVEN = 0.1  # the p-value of the F test of a field against time


def design_in_time(dated: Dated, unit: Unit, strata: str | None) -> Design:
    """Without a unit: the texts' source, or else a field whose documents are alike, or else a shared time."""
    corpus, by = dated.corpus, dated.by
    design = design_for([corpus], unit, strata)
    if not design.lenient or design.unit not in (None, by):
        return design
    if (found := likely_unit(dated)) not in (None, strata, design.unit_field([corpus])):
        return replace(design, unit=found)
    tied = design.unit_field([corpus]) is None and ENOUGH_TIMES <= len(dated.distinct) < len(dated.times)
    return replace(design, unit=by) if tied else design


def other_designs(series: Series) -> list[Design]:
    """One for each field whose values repeat: as the unit where that leaves a test, and otherwise as the strata."""
    from scipy.special import betainc

    dated, design, corpus = series.dated, series.design, series.dated.corpus
    unit_of, as_units, as_strata = series.transitions.units.of_document.tolist(), [], []
    for field, own in design_fields([corpus]).items():
        size, is_period = len(set(own) - {""}) + own.count(""), field != dated.by and _PERIOD.search(field)
        # A field that splits the present units, or has about as many values, would make no stricter test.
        coarser = len(set(zip(unit_of, own, strict=True))) == len(series.times) > size
        if is_period or field in (series.unit, design.strata) or not (coarser or 2 * size <= len(series.times)):
            continue
        within = share_within(dated.times, own)
        if coarser and within <= FOLLOWED and (size >= _FEWEST_UNITS or field == dated.by):
            inside = replace(design, unit=series.unit, inner=(field,), lenient=True)
            as_units.append((size, inside if series.followed else Design(field, design.strata, lenient=True)))
        elif design.strata is None and all(own) and field != dated.by and (coarser or series.followed):
            # A field that is spread evenly over time explains no change, and strata of it would only cost power.
            uneven = betainc((len(series.times) - size) / 2, (size - 1) / 2, within) <= _UNEVEN
            as_strata += [(size, replace(design, strata=field))] * bool(uneven)
    ordered = (sorted(each, key=lambda pair: pair[0])[:_MAX_TRIED] for each in (as_units, as_strata))
    return [other for each in ordered for _, other in each]


def likely_unit(dated: Dated) -> str | None:
    """Authors who follow one another come first, as they pass for change. A party that lasts is no such danger."""
    corpus = dated.corpus
    fields = {
        field: values(corpus.documents, field)
        for field in design_fields([corpus])
        if field != dated.by and not _PERIOD.search(field)
    }
    brief = [field for field, own in fields.items() if share_within(dated.times, own) <= FOLLOWED]
    # Under other names, so that the start of the real ones is a candidate only where it is listed.
    documents = tuple(
        replace(each, name=str(index), metadata={field: fields[field][index] for field in brief})
        for index, each in enumerate(corpus.documents)
    )
    found = usual_unit(replace(corpus, documents=documents)) if brief else None
    if found == NAME_START and found not in brief:
        return None
    return found
