"""`overview`: every field at every level, and its result."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from numbers import Integral
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from vlmc_core.arrays import Integers
from vlmc_core.checks.copies import find_copies
from vlmc_core.checks.study import UNIT_FOUND, check, source_fields
from vlmc_core.comparison.permutation import LEVEL, PERMUTATIONS
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.fields import why_text
from vlmc_core.design.design import AUTO, DOCUMENT, Unit, fields_of, noun_for, values
from vlmc_core.design.subsets import Texts
from vlmc_core.drawing.chart import Chart
from vlmc_core.errors import InputError, whole_number
from vlmc_core.limits import MAX_REPLICATIONS
from vlmc_core.notices import Notice, distinct, notice_fields, serious_notices
from vlmc_core.passages.findings import Finding
from vlmc_core.reading.streaming import Stream, corpora_of
from vlmc_core.replication import Progress, Seed, generator, run_all, stage
from vlmc_core.result import Brief, Result
from vlmc_core.variation import figures, wording
from vlmc_core.variation.columns import Column, Levels, columns_of
from vlmc_core.variation.fields import Field, joined, only_names, read_fields
from vlmc_core.variation.permutation import Outcome, level_outcome, step_down
from vlmc_core.variation.plan import Model, Plan, plan_tests
from vlmc_core.variation.rates import Rates
from vlmc_core.wording import listing, plural, quoted

if TYPE_CHECKING:
    import pandas as pd

    from vlmc_core.report.page import Report

MAX_FIELDS, MAX_COMPARED = 30, 10
_PERMUTATIONS_A_FIELD = 100
_MAX_POINTS, _BUNDLES, _SHORT, _FEWEST_POINTS = 3_000, 500, 50, 20


@dataclass(frozen=True, eq=False)
class Cell:
    plan: Plan
    level: str
    share: float | None = None  # of the variation among the plan's units that the other fields leave
    adjusted_p: float | None = None  # allows for the other fields and for the whole grid
    leading: tuple[int, ...] = ()  # the transitions in which the field explains most

    @property
    def field(self) -> str:
        return self.plan.name

    @property
    def found(self) -> bool:
        return self.adjusted_p is not None and self.adjusted_p <= LEVEL

    @property
    def follow_up(self) -> Literal["compare", "trend", "cluster"]:
        """The analysis that looks closer at it."""
        field = self.plan.field
        if field.ordered:
            return "trend"
        return "cluster" if len(field.labels) > (2 if field.role == "source" else MAX_COMPARED) else "compare"

    def to_dict(self) -> dict[str, Any]:
        return {"field": self.field, "level": self.level, "share": self.share, "adjusted_p": self.adjusted_p}


@dataclass(frozen=True, eq=False, repr=False)
class Overview(Result):
    """The result of `overview`: a grid with a row for each field and a column for each level.

    Attributes
    ----------
    cells : tuple
        Row by row. Each has its `field` and `level`, the `share` of the variation that the field explains, and
        `adjusted_p`, which is None where there can be no test.

    Examples
    --------
    >>> vlmc.overview(vlmc.load_example("two-sources")).to_frame().columns.tolist()
    ['field', 'level', 'share', 'adjusted p', 'measured']
    """

    corpus: Corpus
    plans: tuple[Plan, ...]  # the rows
    columns: tuple[Column, ...]
    cells: tuple[Cell, ...]  # row by row
    point: Integers  # (n_documents,) each one's point on the maps
    point_names: tuple[str, ...]
    point_noun: str
    copies: Mapping[int, int]  # for each document that was left out as a copy, the one that it repeats
    permutations: int
    seed: int
    unit: Unit  # as it was given
    fields: tuple[str, ...] | None  # as they were given
    pending: tuple[str, ...] = ()  # the levels that are still to come; until then there is no p-value
    own_notices: tuple[Notice, ...] = ()

    def cell(self, field: str, level: str) -> Cell:
        found = next((each for each in self.cells if (each.field, each.level) == (field, level)), None)
        if found is None:
            raise InputError(
                f"There is no cell for {field!r} at {level!r}. The fields are "
                f"{listing([plan.name for plan in self.plans], 30) or 'none'}, and the levels are "
                f"{listing([each.name for each in self.columns], 30)}."
            )
        return found

    def row(self, plan: Plan) -> list[Cell]:
        return [cell for cell in self.cells if cell.plan is plan]

    def column(self, level: str) -> Column:
        return next(each for each in self.columns if each.name == level)

    @property
    def tested(self) -> list[Plan]:
        return [plan for plan in self.plans if plan.model is not None]

    @property
    def leading(self) -> list[Cell]:
        """For each field that matters, the level at which it explains most."""
        rows = ([cell for cell in self.row(plan) if cell.found] for plan in self.plans)
        return [max(row, key=lambda cell: cell.share or 0) for row in rows if row]

    @property
    def outliers(self) -> dict[int, list[tuple[str, float]]]:
        """For each outlying point, its levels with its distance at each, in usual distances. The farthest is first."""
        found: dict[int, list[tuple[str, float]]] = {}
        every = [(each, column.name) for column in self.columns for each in column.atlas.outliers]
        for (point, distance), level in sorted(every, key=lambda pair: -pair[0].distance):
            found.setdefault(point, []).append((level, distance))
        return found

    @property
    def notices(self) -> tuple[Notice, ...]:
        of_plans = (each for plan in self.plans for each in ([plan.why_not] if plan.why_not else plan.notices))
        return distinct((*self.own_notices, *of_plans, *wording.outlier_notices(self)))

    def finding(self, cell: Cell) -> Finding | None:
        """The pattern in which the field explains most at that level, with examples. None without evidence."""
        return wording.finding(self, cell) if cell.found else None

    def summary(self) -> str:
        return " ".join(wording.sentences(self))

    def _brief(self) -> Brief:
        cells = self.leading[:3]
        return Brief([self.summary()], list(filter(None, map(self.finding, cells))), wording.examples_key(self, cells))

    def to_dict(self) -> dict[str, Any]:
        def about(plan: Plan) -> dict[str, Any]:
            design = {"unit": plan.unit, "units": plan.count, "within": list(plan.within)}
            others = {"allows_for": list(plan.allows_for), "cannot_be_told_from": list(plan.stands_for)}
            return {"field": plan.name, "not_tested": plan.why_not and plan.why_not.code, **design, **others}

        names = [each.name for each in self.corpus.documents]
        return {
            "summary": self.summary(),
            "cells": [cell.to_dict() for cell in self.cells],
            "fields": list(map(about, self.plans)),
            "levels": [column.name for column in self.columns],
            "outliers": [{"name": self.point_names[i], "distances": dict(own)} for i, own in self.outliers.items()],
            "copies": [{"name": names[copy], "repeats": names[first]} for copy, first in self.copies.items()],
            "permutations": self.permutations,
            "seed": self.seed,
            **notice_fields(self.notices),
        }

    def to_frame(self) -> pd.DataFrame:
        """A row for each cell."""
        import pandas as pd

        rows = [(each.field, each.level, each.share, each.adjusted_p, each.plan.among) for each in self.cells]
        frame = pd.DataFrame(rows, columns=["field", "level", "share", "adjusted p", "measured"])
        return frame.astype({"share": float, "adjusted p": float})

    def chart(self) -> Chart:
        """The grid or, if no field was tested, the map."""
        return figures.grid_chart(self) if self.tested else figures.map_chart(self, self.columns[0].name)

    def to_report(self) -> Report:
        from vlmc_core.variation.report import overview_report

        return overview_report(self)


def overview(
    corpus: Corpus | Stream | Sequence[Corpus] | Sequence[Stream],
    *,
    levels: Levels | None = None,
    fields: Sequence[str] | None = None,
    unit: Unit = None,
    permutations: int | None = None,
    seed: Seed = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
    so_far: Callable[[Overview], None] | None = None,
) -> Overview:
    """Measure how much of the variation between the documents each field explains, at each level.

    Each field is tested among the units that its design calls for, such as whole authors, and allowing for the other
    fields. The p-values are corrected for all the tests together. Copies of a document are left out.

    Parameters
    ----------
    corpus : Corpus or Stream
        The documents.
    levels : list of str or dict, optional
        The levels' names, or a dict from each name to the level's options or to the corpus at that level. By default
        they are all that suit the corpus.
    fields : list of str, optional
        The fields to test, by default all but identifiers and file names. A field that you leave out is not allowed for
        either.
    unit : str or list of str, optional
        The fields that say who or what a text comes from, if their names do not show it.
    permutations : int, optional
        How many times to shuffle. The default grows with the number of fields.
    seed : int, default 0
        The seed of the random numbers. The same seed gives the same result.
    executor : concurrent.futures.Executor, optional
        Threads, processes or a cluster to share the work. The result is the same without it.
    progress : callable, optional
        Called with the share of the work that is done, from 0 to 1. It may raise `Cancelled`.
    so_far : callable, optional
        Called with the unfinished result after each level.

    Returns
    -------
    Overview
        A grid with a row for each field and a column for each level.

    Examples
    --------
    >>> [cell.field for cell in vlmc.overview(vlmc.load_example("two-sources")).cells if cell.found]
    ['group']
    """
    corpora, unheard, progress = corpora_of(corpus, executor, progress)
    corpus = Texts(tuple(corpora)).whole
    filled = np.flatnonzero(np.diff(corpus.offsets))
    if len(filled) < 3:
        raise InputError(
            f"An overview needs at least 3 documents, and {corpus.name} has {len(filled)}. "
            "Add more, or cut the texts into chapters or pieces."
        )
    (kept,), design, checked = check([corpus], unit)
    sets = find_copies([corpus]) if len(kept.documents) < len(corpus.documents) else []
    copies = {copy: same[0][1] for same in sets for _, copy in same[1:]}
    documents = np.setdiff1d(filled, list(copies))
    kept = replace(corpus, spans=None).select(documents) if len(documents) < len(corpus.documents) else corpus
    named = [] if unit in (None, AUTO, DOCUMENT) else [design.unit, *design.inner]
    sources = list(dict.fromkeys(filter(None, [*named, *source_fields([kept]) * (unit != DOCUMENT)])))
    every = read_fields(kept, sources)
    chosen, said = _chosen_fields(kept, every, fields)
    plans = plan_tests(every, chosen, np.diff(kept.offsets))
    n_tested = sum(plan.model is not None for plan in plans)
    permutations = _permutations(permutations, n_tested)
    drawn = int(generator(seed).integers(2**31))  # a report must be able to name its seed
    number = int(seed) if isinstance(seed, Integral) else drawn
    plans = [_for_all_documents(plan, documents, len(corpus.documents)) for plan in plans]
    notices = [*(unheard or serious_notices([corpus])), *(each for each in checked if each.code != UNIT_FOUND), *said]
    given = None if fields is None else tuple(chosen)
    result = Overview(
        corpus, tuple(plans), (), (), *_points(corpus, sources), copies, permutations, number, unit, given
    )
    for result in _level_by_level(replace(result, own_notices=tuple(notices)), levels, executor, progress):  # noqa: B020
        if so_far is not None and result.pending:
            so_far(result)
    if not result.columns:
        raise InputError(f"No level gave any symbols for {corpus.name}. Choose other levels.")
    return result


def _level_by_level(
    result: Overview, levels: Levels | None, executor: Executor | None, progress: Progress | None
) -> Iterator[Overview]:
    rng, models = generator(result.seed), {plan: plan.model for plan in result.plans if plan.model is not None}
    orders = {
        plan: np.vstack([np.arange(len(model.units)), model.units.orders(result.permutations, rng)])
        for plan, model in models.items()
    }
    outcomes: dict[Plan, dict[str, Outcome]] = {plan: {} for plan in result.plans}
    makers = columns_of(result.corpus, levels, result.point)
    for index, (name, make) in enumerate(makers.items()):
        own = stage(progress, index, len(makers))
        try:
            column = make(stage(own, 0, 2))
        except InputError as error:
            if levels is not None and len(makers) == 1:
                raise
            said = Notice("level_left_out", f"The level {quoted(name)} was left out. {error}")
            result = replace(result, own_notices=(*result.own_notices, said))
        else:
            tests = [(model, orders[plan]) for plan, model in models.items()]
            found = run_all(partial(_tested, column.rates), tests, executor=executor, progress=stage(own, 1, 2))
            for plan, outcome in zip(models, found, strict=True):
                if outcome is not None:
                    outcomes[plan][name] = outcome
            result = replace(result, columns=(*result.columns, column))
        pending = tuple(makers)[index + 1 :]
        cells = (_cells(plan, result.columns, outcomes[plan], 0 if pending else len(models)) for plan in result.plans)
        yield replace(result, cells=tuple(cell for row in cells for cell in row), pending=pending)


def _tested(rates: Rates, test: tuple[Model, Integers]) -> Outcome | None:
    model, orders = test
    return level_outcome(model, rates, orders)


def _cells(plan: Plan, columns: Sequence[Column], outcomes: Mapping[str, Outcome], n_tested: int) -> Iterator[Cell]:
    """The levels are corrected for by their largest statistic, and the fields by Bonferroni's rule."""
    p_values = {}
    if outcomes and n_tested and plan.model is not None:
        own = step_down(np.array([each.statistics for each in outcomes.values()]))
        p_values = dict(
            zip(outcomes, np.minimum(np.maximum(own, plan.model.least_p) * n_tested, 1).tolist(), strict=True)
        )
    for column in columns:
        if (outcome := outcomes.get(column.name)) is None:
            yield Cell(plan, column.name)
        else:
            yield Cell(plan, column.name, outcome.share, p_values.get(column.name), tuple(outcome.leading.tolist()))


def _chosen_fields(
    corpus: Corpus, every: Sequence[Field], given: Sequence[str] | None
) -> tuple[list[str], list[Notice]]:
    if given is not None:
        given = [given] if isinstance(given, str) else list(given)
        for name in given:
            values(corpus.documents, name)  # refuses a field that is not there
            if name not in [each.name for each in every]:
                raise InputError(f"The documents do not differ in {name!r}, so it cannot be tested. Leave it out.")
        return given, []
    known = [each for each in every if each.name in fields_of(corpus.documents) and not only_names(each, corpus)]
    chosen, notices = [each.name for each in known if each.role != "identifier"], []
    for each in known:
        if not each.ordered and (why := why_text(values(corpus.documents, each.name), field=each.name)):
            notices.append(Notice("unread_field", f"{why} Until then, it is treated as a list of names."))
    if left_out := [quoted(each.name) for each in known if each.role == "identifier"]:
        said = f"Most values of {listing(left_out)} occur only once, as those of an identifier do, so there is no test."
        notices.append(Notice("identifiers", said, "info"))
    if len(chosen) > MAX_FIELDS:
        said = f"Only the first {MAX_FIELDS} of {len(chosen):,} fields were tested. Choose the fields to test others."
        notices.append(Notice("many_fields", said))
    return chosen[:MAX_FIELDS], notices


def _permutations(given: int | None, n_tested: int) -> int:
    if given is None:
        return max(PERMUTATIONS, _PERMUTATIONS_A_FIELD * n_tested - 1)
    if n_tested / (whole_number("number of permutations", given, 1, MAX_REPLICATIONS // 10) + 1) > LEVEL:
        raise InputError(
            f"With {plural(n_tested, 'field')}, {plural(given, 'permutation')} can never reach {LEVEL:.0%}. "
            f"Ask for at least {round(n_tested / LEVEL) - 1:,}."
        )
    return given


def _for_all_documents(plan: Plan, documents: Integers, count: int) -> Plan:
    """The plan was made without the copies and the empty documents, which get no row and no value."""

    def spread(own: Integers) -> Integers:
        every = np.full(count, -1)
        every[documents] = own
        return every

    model = plan.model and plan.model._replace(row=spread(plan.model.row))
    return replace(plan, field=replace(plan.field, codes=spread(plan.field.codes)), model=model)


def _points(corpus: Corpus, sources: Sequence[str]) -> tuple[Integers, tuple[str, ...], str]:
    """A point for each document, unless they are too many, or are as short as utterances and come from a source."""
    names, lengths = Texts((corpus,)).names, np.diff(corpus.offsets)
    if len(names) > _MAX_POINTS or np.median(lengths) < _SHORT:
        point: Integers = np.zeros(len(names), np.int64)
        noun, labels = "", list[list[str]]()
        for field in sources:
            own = values(corpus.documents, field)
            finer = joined(point, np.unique(own, return_inverse=True)[1])
            if point.max() < finer.max() < _MAX_POINTS:
                point, noun, labels = finer, noun_for(field), [*labels, own]
        if point.max() + 1 >= _FEWEST_POINTS:
            firsts = np.unique(point, return_index=True)[1]
            return point, tuple(", ".join(filter(None, (own[i] for own in labels))) for i in firsts), noun
    if len(names) <= _MAX_POINTS:
        return np.arange(len(names)), names, "document"
    point = np.arange(len(names)) * _BUNDLES // len(names)
    ends = np.searchsorted(point, np.arange(_BUNDLES + 1))
    spans = (f"{names[first]} to {names[end - 1]}" for first, end in pairwise(ends))
    return point, tuple(spans), "document group"
