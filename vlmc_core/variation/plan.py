"""How each field is tested: among which units, within which strata, and allowing for which other fields.

A plan looks at the fields and the documents' lengths, and never at their symbols. So it cannot bias the test.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.checks.detection import range_count
from vlmc_core.comparison.permutation import LEVEL
from vlmc_core.design.design import noun_for
from vlmc_core.design.units import Units
from vlmc_core.notices import Notice
from vlmc_core.variation.fields import Field, Table, adding, dense, divides, joined, numbered, overlap
from vlmc_core.wording import listing, plural, quoted, shorten

CONFOUNDED, TOO_FEW = "confounded_fields", "few_units"
MAX_ROWS = 400
"""More units are joined with their neighbours, which bounds the time."""

_BETWEEN = 0.75  # of a field's variation: if so much lies between authors, each author counts once
_SAME = 0.9  # of a field: if others explain so much, it cannot be told apart from them
_ABOUT_AS_MANY = 0.75
_FEWEST_SOURCES = 8  # values: a field of names with so many is more likely a source than a range of a number
_SPARE = 3  # degrees of freedom, at least, are left for the noise
_UNITS_A_COLUMN, _MAX_KNOTS = 6, 6
_CLOSE = 0.1  # of a field: another that explains so much is held fixed in a follow-up
_FAINT = 0.01  # of a column's variation: with less between the units, the design is balanced for it


class Model(NamedTuple):
    """It has a row for each unit, or for each group of neighbouring units."""

    row: Integers  # (n_documents,) -1 for a document that is left out
    tested: Floats  # (n_rows, q)
    others: Floats  # (n_rows, k) without the strata
    units: Units  # whose corpora are the field's values
    least_p: float
    places: Floats | None = None  # (n_rows,) for a number: each row's rank, from 0 to 1


@dataclass(frozen=True, eq=False)
class Plan:
    name: str  # the field's, or "a or b" for fields that can only be tested together
    field: Field
    model: Model | None = None
    why_not: Notice | None = None  # if there is no model
    unit: str | None = None  # the field whose values count once each; None for documents
    count: int = 0  # of the units that are tested
    within: tuple[str, ...] = ()  # the sources within which units are compared, the outermost first
    allows_for: tuple[str, ...] = ()
    stands_for: tuple[str, ...] = ()  # the fields that cannot be told apart from it
    held_fixed: str | None = None  # as the strata of a follow-up
    needs_values: tuple[Field, ...] = ()  # the fields that a follow-up's documents must have
    notices: tuple[Notice, ...] = ()

    @property
    def noun(self) -> str:
        return "document" if self.unit is None else noun_for(self.unit)

    @property
    def among(self) -> str:
        """What the shares are shares of, such as "among 72 titles, within each author"."""
        if self.model is None:
            return ""
        rows = len(self.model.units)
        units = plural(rows, self.noun) if rows == self.count else f"{rows:,} groups of {self.noun}s"
        return f"among {units}" + (f", within each {noun_for(self.within[-1])}" if self.within else "")

    @property
    def tested_values(self) -> list[str]:
        codes = self.field.codes if self.model is None else self.field.codes[self.model.row >= 0]
        return [self.field.labels[code] for code in np.unique(codes[codes >= 0])]

    def refused(self, code: str, text: str) -> Plan:
        return replace(self, model=None, why_not=Notice(code, text))


class _Layout(NamedTuple):
    unit: Field | None
    units: Integers  # (n_documents,)
    within: tuple[Field, ...]
    strata: Integers  # (n_documents,)


def plan_tests(fields: Sequence[Field], tested: Sequence[str], lengths: Integers) -> list[Plan]:
    """A plan for each tested field, and one more for each set that can only be tested together.

    The other fields may still show which documents belong together.
    """
    wanted = [field for field in fields if field.name in tested]
    hosts: dict[str, str] = {}
    for field in reversed(wanted):
        if host := next((each for each in wanted if each.name not in hosts and _repeats(field, each, wanted)), None):
            hosts = {name: host.name if own == field.name else own for name, own in hosts.items()}
            hosts[field.name] = host.name
    adjusting, plans = [field for field in wanted if field.name not in hosts], []
    for field in wanted:
        if field.name in hosts:
            plans.append(_confounded(Plan(field.name, field), [hosts[field.name]]))
            continue
        guests = tuple(each.name for each in wanted if hosts.get(each.name) == field.name)
        if field.role == "source":  # such as the file, where each author's pieces were cut from one
            untested = (each for each in fields if each.role == "source" and each not in wanted)
            guests += tuple(each.name for each in untested if _repeats(each, field, [field, each]))
        grouping = [each for each in fields if each.name not in guests and (each.name not in hosts or _is_source(each))]
        plans.append(_plan(Plan(field.name, field, stands_for=guests), grouping, adjusting, lengths))
    return _reachable([*plans, *_joint_plans(plans, fields, adjusting, lengths)])


def _is_source(field: Field) -> bool:
    return field.role in ("source", "occasion")


def _repeats(field: Field, host: Field, fields: Sequence[Field]) -> bool:
    """Whether it is another name for a source, or a coarser form of a number. The host is then tested for both."""
    if host is field:
        return False
    if host.role == "source" and not field.ordered:
        is_later = field.role != "source" or fields.index(field) > fields.index(host)
        as_many = len(field.labels) >= _ABOUT_AS_MANY * len(host.labels)
        return is_later and as_many and (field.explained_by(host.codes) >= _SAME or same_noun(field.name, host.name))
    return field.role == "plain" and (field.ordered or len(field.labels) < _FEWEST_SOURCES) and divides(field, host)


def same_noun(field: str, other: str) -> bool:
    """Such as "president" and "president_full"."""
    return noun_for(field) == noun_for(other)


def _plan(plan: Plan, grouping: Sequence[Field], adjusting: Sequence[Field], lengths: Integers) -> Plan:
    """The first layout that allows a test, or else the reason why the first one does not."""
    failed = []
    for layout in _layouts(plan.field, grouping):
        used = (plan.field, layout.unit, *layout.within)
        made = _in_layout(plan, layout, [each for each in adjusting if each not in used], lengths)
        if made.model is not None:
            return made
        failed.append(made)
    return failed[0] if failed else _too_few(plan)


def _layouts(field: Field, fields: Sequence[Field]) -> Iterator[_Layout]:
    """From the coarsest units in which the field is nearly constant, down to the documents."""
    nothing = np.zeros_like(field.codes)
    within: tuple[Field, ...] = ()
    strata = nothing

    def suits(other: Field, units: Integers, beyond: Integers) -> bool:
        sizes = np.unique(units[(units >= 0) & (field.codes >= 0)], return_counts=True)[1]
        # A field that is not known to be a source must explain this one by more than its many values alone would.
        by_chance = 1 if _is_source(other) else (sizes - 1).sum() / max(sizes.sum() - 1, 1)
        finer = field.ordered or len(sizes) > len(field.labels)
        return finer and by_chance > 0 and 1 - field.explained_by(units, beyond) <= (1 - _BETWEEN) * by_chance

    def rank(other: Field) -> tuple[bool, bool, float]:
        """A source goes before another field with about as many values."""
        size = len(np.unique(other.groups))
        if _is_source(other):
            return False, other.role == "occasion", size
        return 2 * size > len(nothing), False, size / _ABOUT_AS_MANY

    for other in sorted((each for each in fields if _is_source(each) or not each.ordered), key=rank):
        if other is field and not field.ordered:
            continue
        units = joined(strata, other.groups)
        is_crossed = other.role != "occasion" and units.max() > numbered(other.groups).max()
        is_inner = field.role == "source" and _is_source(other) and fields.index(other) > fields.index(field)
        units = joined(units, field.codes) if is_inner else units
        if is_crossed and suits(other, other.groups, nothing):
            units = other.groups
            yield _Layout(other, units, (), nothing)
        elif suits(other, units, strata):
            yield _Layout(other if units.max() + 1 < (units >= 0).sum() else None, units, within, strata)
        elif is_inner:
            continue
        if _is_source(other):
            if field.spread_within(units) < 1e-9:
                return  # finer units would only repeat the same evidence
            within, strata = (*within, other) if units.max() > strata.max() else within, units
    yield _Layout(None, np.arange(len(nothing)), within, strata)


def _in_layout(plan: Plan, layout: _Layout, others: Sequence[Field], lengths: Integers) -> Plan:
    field = plan.field
    name = None if layout.unit is None else layout.unit.name
    plan = replace(plan, unit=name, within=tuple(each.name for each in layout.within))
    unit = numbered(np.where((field.codes < 0) | (layout.strata < 0), -1, layout.units))
    overlaps = {other: overlap(field, other, _firsts(unit)) for other in others}
    related = sorted((other for other in others if overlaps[other][1] <= LEVEL), key=lambda each: -overlaps[each][0])
    for other in related:  # where its value is missing, its effect would pass for this field's
        unit = _kept(unit, np.bincount(unit[unit >= 0], other.codes[unit >= 0] >= 0) > 0)
    notices = _missing_notices(plan, unit, [field, layout.unit, *layout.within, *related])
    unit, lone = _informative(field, unit, layout.strata, lengths)
    if lone and layout.unit is not None and field.role != "source":
        said = (
            f"In {quoted(field.name)}, {listing([quoted(shorten(each, 30)) for each in lone], 3)} "
            f"{'comes' if len(lone) == 1 else 'each come'} from only one {plan.noun}, and cannot be told apart from "
            f"that {plan.noun}."
        )
        if unit.max() < 0:
            return plan.refused(CONFOUNDED, f"{said} So this field was not tested.")
        notices.append(Notice(CONFOUNDED, f"{said} The test of this field leaves those texts out."))
    elif lone:
        said = f"The test of {quoted(field.name)} leaves out {plural(len(lone), 'value')} with only one {plan.noun}."
        notices.append(Notice("single_values", said, "info"))
    if unit.max() < 0:
        return _too_few(plan)
    row, count = _rows(field, unit, layout.strata, related, lengths)
    if count < unit.max() + 1:
        said = f"To save time, {quoted(field.name)} was tested on {count:,} of {plural(unit.max() + 1, plan.noun)}."
        notices.append(Notice("sampled", said, "info"))
    close = [each for each in related if overlaps[each][0] >= _CLOSE]
    held = next((f"{each.name}:{range_count(count)}" if each.ordered else each.name for each in close), None)
    needed = (*filter(None, [layout.within[0] if layout.within else layout.unit]), *close[:1])
    plan = replace(plan, count=count, held_fixed=held, needs_values=needed, notices=tuple(notices))
    return _with_model(plan, row, np.where(row < 0, -1, unit), layout.strata, others, related, lengths)


def _firsts(unit: Integers) -> Integers:
    """One document of each unit."""
    return np.unique(unit, return_index=True)[1][int(unit.min() < 0) :]


def _kept(unit: Integers, keep: np.ndarray) -> Integers:
    return numbered(np.where(np.append(keep, False)[unit], unit, -1))


def _missing_notices(plan: Plan, unit: Integers, needed: Sequence[Field | None]) -> list[Notice]:
    lacking = [quoted(each.name) for each in dict.fromkeys(needed) if each and (each.codes[unit < 0] < 0).any()]
    said = (
        f"The test of {quoted(plan.name)} leaves out {plural(int((unit < 0).sum()), 'document')} without a value of "
        f"{' or '.join(lacking)}."
    )
    return [Notice("missing_values", said, "info" if (unit < 0).mean() < 0.25 else "warning")] * bool(lacking)


def _means(row: Integers, columns: Table, weights: np.ndarray) -> Table:
    """Each row's mean over its documents, in which a long document counts as it does in the row's rates."""
    total = np.bincount(row[row >= 0], weights[row >= 0])
    shares = weights / np.where(total > 0, total, 1)[row]
    return adding(row, shares) @ columns


def _values(field: Field, row: Integers, lengths: Integers) -> Integers:
    """Each row's main value or, for a number, the rank of its mean."""
    means = _means(row, field.tested_columns, lengths)
    if field.ordered:
        return np.unique(means[:, 0].round(9), return_inverse=True)[1]
    return np.ravel(means.argmax(axis=1)).astype(np.int64)


def _informative(field: Field, unit: Integers, strata: Integers, lengths: Integers) -> tuple[Integers, list[str]]:
    """Without the values that only one unit has, which are named, and the strata that have only one value."""
    lone: list[str] = []
    while unit.max() >= 0:
        value, stratum = _values(field, unit, lengths), strata[_firsts(unit)]
        repeated = field.ordered | (np.bincount(value)[value] > 1)
        lone += [field.labels[code] for code in value[~repeated]]
        cell = joined(stratum, value)
        keep = repeated & (np.bincount(cell)[cell] < np.bincount(stratum)[stratum])
        if keep.all():
            break
        unit = _kept(unit, keep)
    return unit, lone


def _rows(
    field: Field, unit: Integers, strata: Integers, related: Sequence[Field], lengths: Integers
) -> tuple[Integers, int]:
    """Each document's row, and the number of units that the rows hold."""
    first = _firsts(unit)
    if len(first) <= MAX_ROWS:
        return unit, len(first)
    value, stratum = _values(field, unit, lengths), numbered(strata[first])
    cell = stratum if field.ordered else joined(stratum, value)
    # Neighbours share the related fields too, or those would be averaged until they only repeat this one.
    keys = [each.codes[first] for each in reversed(related)]
    order = np.lexsort((first, *([*keys, value] if field.ordered else keys), cell))
    sizes = np.bincount(cell)
    parts = np.minimum(sizes, np.maximum(sizes * MAX_ROWS // len(first), _SPARE if field.ordered else 2))
    place = np.argsort(order) - (np.cumsum(sizes) - sizes)[cell]
    row = joined(cell, place * parts[cell] // sizes[cell])
    if (excess := parts.sum() / (2 * MAX_ROWS)) > 1:
        lot = numbered(stratum if field.ordered or stratum.max() >= len(np.unique(value)) else value)
        row = numbered(np.where(lot % int(np.ceil(excess)) == 0, row, -1))
    return np.append(row, -1)[unit], int((row >= 0).sum())


def _with_model(
    plan: Plan,
    row: Integers,
    unit: Integers,
    strata: Integers,
    others: Sequence[Field],
    related: Sequence[Field],
    lengths: Integers,
) -> Plan:
    field, value, stratum = plan.field, _values(plan.field, row, lengths), numbered(strata[_firsts(row)])
    tested = _means(row, field.tested_columns, lengths)
    tested = dense(tested if field.ordered else tested[:, np.unique(value)[:-1]])
    base = np.eye(stratum.max() + 1)[stratum]
    columns = {other: _adjusting(other, row, numbered(unit), lengths) for other in others}
    # Topics by the dozen, which vary within each author, would leave nothing with which to compare a few authors.
    columns = {
        other: own
        for other, own in columns.items()
        if own.shape[1] and (other in related or own.shape[1] <= len(value) / 4 or _is_constant(other, row, field))
    }

    def left(allowed: Sequence[Field]) -> float:
        line = tested[:, :1] if field.ordered else tested
        squares = [(residuals(line, np.hstack([base, *(columns[f] for f in own)])) ** 2).sum() for own in (allowed, [])]
        return float(squares[0] / squares[1]) if squares[1] > 1e-12 else 0.0

    def spare(allowed: Sequence[Field]) -> int:
        return len(value) - basis_of(np.hstack([base, tested, *(columns[each] for each in allowed)])).shape[1]

    allowed, rivals = list(columns), []
    if spare([]) < _SPARE or left([]) == 0:
        return _too_few(plan)
    if left(allowed) < 1 - _SAME and (field.role == "source" or spare(allowed) >= _SPARE):
        allowed.sort(key=lambda each: -left([each]))
        while left(allowed) < 1 - _SAME:
            rivals.append(allowed.pop().name)
        plan = replace(plan, stands_for=(*plan.stands_for, *rivals))
        if field.role != "source":
            return _confounded(plan, rivals)
    if spare(allowed) < _SPARE:
        return _too_few(plan, " while allowing for the other fields")
    value = numbered(value)
    names = [tuple(map(str, range(codes.max() + 1))) for codes in (value, stratum)]
    units = replace(
        Units.independent(len(value)),
        corpus=value.astype(np.int64),
        stratum=stratum.astype(np.int64),
        corpora=names[0],
        strata=names[1],
    )
    least_p = 2 / units.n_permutations if field.ordered else units.least_p_value
    model = Model(row, tested, np.hstack([base[:, :0], *(columns[each] for each in allowed)]), units, least_p)
    model = model._replace(places=value / value.max()) if field.ordered else model
    plan = replace(plan, model=model, allows_for=tuple(each.name for each in columns if each in allowed))
    return _too_few(plan) if least_p > LEVEL else plan


def _is_constant(other: Field, row: Integers, field: Field) -> bool:
    """Whether it describes whole rows, or goes with the tested field in their documents."""
    return other.explained_by(row) >= 0.5 or overlap(field, other, np.flatnonzero(row >= 0))[0] >= _CLOSE


def _adjusting(other: Field, row: Integers, unit: Integers, lengths: Integers) -> Floats:
    """Its columns for these rows. A value that lies in a single unit is a part of that unit's own noise."""
    count = int(row.max()) + 1
    columns = other.adjusting_columns(int(np.clip(count // _UNITS_A_COLUMN - 2, 0, _MAX_KNOTS)))
    if not other.ordered:
        columns = columns[:, np.flatnonzero((_means(unit, columns, lengths) > 0).sum(axis=0) > 1)]
    weights = lengths * (other.codes >= 0)
    means, squares = (_means(row, each, weights) for each in (columns, columns**2))
    mean = means.mean(axis=0)
    between, whole = (means**2).mean(axis=0) - mean**2, squares.mean(axis=0) - mean**2
    varying = dense(means[:, np.flatnonzero((between > _FAINT * whole) & (between > 1e-12))])
    return basis_of(varying - varying.mean(axis=0))


def basis_of(columns: Floats) -> Floats:
    """Orthonormal columns that span the same space."""
    if not columns.size:
        return columns
    vectors, sizes, _ = np.linalg.svd(columns, full_matrices=False)
    return vectors[:, sizes > 1e-8 * max(sizes[0], 1)]


def residuals(table: Floats, columns: Floats) -> Floats:
    basis = basis_of(columns)
    return table - basis @ (basis.T @ table)


def _too_few(plan: Plan, how: str = "") -> Plan:
    return plan.refused(TOO_FEW, f"There are too few {plan.noun}s to test {quoted(plan.name)}{how}.")


def _confounded(plan: Plan, rivals: Sequence[str]) -> Plan:
    if all(same_noun(plan.name, rival) for rival in rivals):
        said = f"{quoted(plan.name)} is nearly the same as {quoted(rivals[0])}, which stands for both."
        return replace(plan, model=None, why_not=Notice(CONFOUNDED, said, "info"))
    said = f"{quoted(plan.name)} cannot be told apart from {listing(list(map(quoted, rivals)))} in this corpus"
    return plan.refused(CONFOUNDED, f"{said}, so it has no test of its own.")


def _joint_plans(
    plans: Sequence[Plan], fields: Sequence[Field], adjusting: Sequence[Field], lengths: Integers
) -> Iterator[Plan]:
    """Two fields that hide each other can still be shown to matter, though not which of them does."""
    hidden = {plan.name: plan for plan in plans if plan.model is None and plan.stands_for}
    while hidden:
        plan = hidden.pop(next(iter(hidden)))
        if twins := [name for name in plan.stands_for if name in hidden and plan.name in hidden[name].stands_for]:
            hidden = {name: each for name, each in hidden.items() if name not in twins}
            grouping, others = ([each for each in own if each.name not in twins] for own in (fields, adjusting))
            joint = _plan(Plan(" or ".join([plan.name, *twins]), plan.field), grouping, others, lengths)
            yield from [joint] * (joint.model is not None)


def _reachable(plans: list[Plan]) -> list[Plan]:
    """Tarone's rule: a field whose least p-value could not survive the correction is not tested, and costs nothing."""
    ranked = sorted((plan.model.least_p, index) for index, plan in enumerate(plans) if plan.model is not None)
    while ranked and ranked[-1][0] * len(ranked) > LEVEL:
        index = ranked.pop()[1]
        plans[index] = _too_few(plans[index], " along with the other fields")
    return plans
