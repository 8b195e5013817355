"""A corpus's fields as the columns of a linear model, and how closely one field follows another."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from vlmc_core.arrays import Floats, Integers, offsets_of
from vlmc_core.checks.study import names_source, words_of
from vlmc_core.corpus.alphabet import natural_key
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.fields import kind_of, scale_of
from vlmc_core.design.design import NAME_START, SOURCE, fields_of, noun_for, ranges_of, values
from vlmc_core.design.selection import CHOSEN
from vlmc_core.reading.grouping import NAME

Table = Any
"""A NumPy array, or a sparse one where that would be large."""

Role = Literal["source", "occasion", "plain", "identifier"]
"""A source is who or what a text comes from, and an occasion is a date or an age that several documents share.
An identifier is never tested, but it may show which documents belong together."""

_TECHNICAL = frozenset(["format", "encoding", "tier", "piece", "chapter", CHOSEN])
_FILES = frozenset(["file", "filename", "path", "url", NAME, NAME_START])
_NUMBERING = frozenset(["id", "no", "nr", "number", "index", "idx", "row", "n", "unnamed", "code", "key", "doc"])
_TIME = frozenset(["year", "date", "age", "time", "day", "week", "month", "order", "position"])
_NEARLY_ALL, _MANY_VALUES = 0.9, 50
_DENSE = 50_000  # cells
_RANGES = 4  # into which a number is cut, to see whether another field follows it


@dataclass(frozen=True, eq=False)
class Field:
    name: str
    role: Role
    codes: Integers  # (n_documents,) indices into labels, or -1 without a value
    labels: tuple[str, ...]  # numbers come in rising order
    points: Floats | None = None  # (n_labels,) for a number, a date or an age

    @property
    def ordered(self) -> bool:
        return self.points is not None

    @cached_property
    def ranks(self) -> Floats:
        """Each document's place among the others, from 0 to 1."""
        sizes = np.bincount(self.codes[self.codes >= 0])
        return ((np.cumsum(sizes) - sizes / 2) / sizes.sum())[self.codes]

    @cached_property
    def groups(self) -> Integers:
        """Which documents belong together. One without a value may belong to any group, and so has -1.

        Where most documents lack a value, as in a corpus of anonymous texts, each of them stands alone.
        """
        lacking = self.codes < 0
        return (
            np.where(lacking, len(self.labels) + np.cumsum(lacking), self.codes) if lacking.mean() > 0.5 else self.codes
        )

    @cached_property
    def tested_columns(self) -> Table:
        """One for each value, or a line and a parabola in the ranks."""
        if not self.ordered:
            return indicators(self.codes, len(self.labels))
        return np.column_stack([self.ranks, self.ranks**2]) * (self.codes >= 0)[:, None]

    def adjusting_columns(self, knots: int) -> Table:
        """A number becomes a spline, since what a parabola misses could pass for the effect of another field."""
        from scipy.interpolate import BSpline

        if self.points is None:
            return self.tested_columns
        low, high = self.points[[0, -1]]
        inner = np.unique(np.quantile(self.points[self.codes[self.codes >= 0]], np.linspace(0, 1, knots + 2)))[1:-1]
        basis = BSpline(np.r_[[low] * 3, inner, [high] * 3], np.eye(len(inner) + 3), 2)(self.points)
        return basis[self.codes] * (self.codes >= 0)[:, None]

    def spread_within(self, groups: Integers) -> float:
        """The field's sum of squares around the mean of each group. A document in group -1 does not count."""
        known = (self.codes >= 0) & (groups >= 0)
        group = numbered(groups[known])
        sizes = np.bincount(group)
        if self.ordered:
            ranks = self.ranks[known]
            return float(((ranks - (np.bincount(group, ranks) / sizes)[group]) ** 2).sum())
        cell = joined(group, self.codes[known])
        return float((1 - np.bincount(cell)[cell] / sizes[group]).sum())

    def explained_by(self, groups: Integers, beyond: Integers | None = None) -> float:
        """The share of its variation that lies between these groups, of what lies within the coarser ones `beyond`."""
        whole = self.spread_within(np.where(groups < 0, -1, 0 if beyond is None else beyond))
        return 1 - self.spread_within(groups) / whole if whole > 1e-9 else 0.0


def read_fields(corpus: Corpus, sources: Sequence[str]) -> list[Field]:
    """Those in which the documents differ. The sources come first, in their own order."""
    documents, found = corpus.documents, []
    for name in dict.fromkeys([*sources, *fields_of(documents), NAME_START]):
        own = values(documents, name)
        labels = sorted(set(own) - {""}, key=natural_key)
        if len(labels) < 2 or (name in _TECHNICAL and name not in sources):
            continue
        is_code = names_source(name) or bool(words_of(name) & {"id", "code", "key"})
        points = None
        if name in _FILES or is_code or kind_of(own) == "text":
            code = {label: index for index, label in enumerate(labels)}
            codes = np.array([code.get(value, -1) for value in own])
        else:
            each = scale_of(own, field=name).points
            points, first = np.unique(each, return_index=True)
            points, first = points[~np.isnan(points)], first[~np.isnan(points)]
            codes, labels = np.where(np.isnan(each), -1, np.searchsorted(points, each)), [own[i] for i in first]
        if len(labels) > 1:
            role = _role(name, codes, points, name in sources)
            found.append(Field(name, role, codes, tuple(labels), points if len(labels) > 2 else None))
    return found


def _role(name: str, codes: Integers, points: Floats | None, is_source: bool) -> Role:
    if is_source:
        return "source" if points is None else "occasion"
    sizes, words = np.bincount(codes[codes >= 0]), words_of(name)
    distinct = len(sizes) >= _NEARLY_ALL * sizes.sum()
    if points is None:
        mostly_single = len(sizes) > _MANY_VALUES and 2 * (sizes == 1).sum() > len(sizes)
        return "identifier" if name in _FILES or distinct or mostly_single else "plain"
    counts_rows = points[0] in (0, 1) and (np.diff(points) == 1).all() and not words & _TIME
    return "identifier" if distinct and (words <= _NUMBERING or counts_rows) else "plain"


def only_names(field: Field, corpus: Corpus) -> bool:
    """Whether it is plainly a file's name or a numbering. The source of a piece is the file that it was cut from."""
    if field.role == "identifier" and words_of(field.name) <= _NUMBERING:
        return True
    return field.name in _FILES or (field.name == SOURCE and "piece" in corpus.documents[0].metadata)


def common_noun(field: Field) -> str | None:
    """For a sentence that says "the year" or "the author", and needs no quotation marks."""
    noun = noun_for(field.name) if names_source(field.name) else field.name.lower()
    return noun if noun.isalpha() and (names_source(field.name) or noun in _TIME) else None


def overlap(field: Field, other: Field, documents: Integers) -> tuple[float, float]:
    """How much of a field the other explains in these documents beyond chance, and the p-value of an F test."""
    from scipy.special import fdtrc

    documents = documents[(field.codes[documents] >= 0) & (other.codes[documents] >= 0)]
    groups, own = np.full(len(field.codes), -1), other.codes[documents]
    groups[documents] = ranges_of(own.astype(np.float64), _RANGES) if other.ordered and len(own) else own
    between, within = len(np.unique(groups[documents])) - 1, len(documents) - len(np.unique(groups[documents]))
    if min(between, within) < 1:
        return 0.0, 1.0
    left = max(1 - field.explained_by(groups), 1e-12)
    columns = 1 if field.ordered else max(len(np.unique(field.codes[documents])) - 1, 1)
    p = fdtrc(between * columns, within * columns, (1 - left) / between / (left / within))
    return 1 - left * (between + within) / within, float(p)


def divides(field: Field, number: Field) -> bool:
    """Whether a field only cuts a number into ranges, as a decade cuts the year."""
    known = (field.codes >= 0) & (number.codes >= 0)
    if not number.ordered or len(field.labels) >= len(number.labels) or 2 * known.sum() < (field.codes >= 0).sum():
        return False
    code, point = field.codes[known], number.codes[known]
    changes = np.diff(code[np.lexsort((code, point))]) != 0
    return bool(changes.sum() == len(np.unique(code)) - 1 > 0)


def indicators(codes: Integers, count: int) -> Table:
    """(n, count), with an empty row for each -1."""
    if len(codes) * count <= _DENSE:
        return (codes[:, None] == np.arange(count)).astype(np.float64)
    from scipy.sparse import csr_array

    return csr_array((np.ones((codes >= 0).sum()), codes[codes >= 0], offsets_of(codes >= 0)), (len(codes), count))


def adding(row: Integers, weights: Floats) -> Table:
    """(n_rows, n), which adds the documents up in their rows."""
    columns = indicators(row, int(row.max()) + 1).T
    return columns * weights if isinstance(columns, np.ndarray) else columns.multiply(weights).tocsr()


def dense(table: Table) -> Floats:
    return table if isinstance(table, np.ndarray) else table.toarray()


def numbered(codes: Integers) -> Integers:
    """From 0 on, in the same order. -1 stays."""
    return np.where(codes < 0, -1, np.searchsorted(np.unique(codes[codes >= 0]), codes))


def joined(first: Integers, second: Integers) -> Integers:
    """A number for each pair that occurs."""
    return numbered(np.where((first < 0) | (second < 0), -1, first * (second.max(initial=0) + 1) + second))
