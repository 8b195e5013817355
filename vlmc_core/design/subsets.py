"""Choosing documents by their fields: filters, and the groups that a field makes. Nothing here is stored as a copy."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from vlmc_core.arrays import Integers, offsets_of
from vlmc_core.corpus.alphabet import natural_key
from vlmc_core.corpus.corpus import Corpus, distinct_names
from vlmc_core.corpus.fields import scale_of
from vlmc_core.design.design import DOCUMENT
from vlmc_core.encoding.recoding import part_of
from vlmc_core.errors import InputError
from vlmc_core.reading.grouping import CORPUS, ORIGIN
from vlmc_core.wording import listing, shorten

Where = Mapping[str, Sequence[Any]]
"""For each field, the values that a document may have, or two numbers for the ends of a range. Empty allows any."""

JOINER = " + "
"""Stands between the values of a combined group, in its name."""


@dataclass(frozen=True, eq=False)
class Texts:
    """The documents of one corpus, or of several that keep their own encoders. They are numbered straight through."""

    corpora: tuple[Corpus, ...]

    @cached_property
    def whole(self) -> Corpus:
        """With several corpora, the field "corpus" says where each document is."""
        if len(self.corpora) == 1:
            return self.corpora[0]
        documents = tuple(
            replace(each, metadata={**each.metadata, CORPUS: corpus.name})
            for corpus in self.corpora
            for each in corpus.documents
        )
        name = listing([corpus.name for corpus in self.corpora], 3)
        return replace(Corpus.merge(self.corpora, name=name), documents=documents)

    @cached_property
    def names(self) -> tuple[str, ...]:
        """One for each document, made distinct."""
        return distinct_names(each.name for each in self.whole.documents)

    def values(self, field: str) -> list[str]:
        """Each document's value, or "" if it has none. The field "document" holds their names."""
        if field == DOCUMENT:
            return list(self.names)
        return [str(each.metadata.get(field, "")).strip() for each in self.whole.documents]

    def names_of(self, part: Corpus) -> list[str]:
        """The names of the documents that an analysis has put into one of its own parts."""

        def keys(corpus: Corpus) -> list[tuple[object, ...]]:
            lengths = np.diff(corpus.offsets).tolist()
            return [
                (each.name, each.text_key, length, each.metadata.get(ORIGIN), each.metadata.get("file"))
                for each, length in zip(corpus.documents, lengths, strict=True)
            ]

        wanted = set(keys(part))
        return [name for name, key in zip(self.names, keys(self.whole), strict=True) if key in wanted]

    def meeting(self, where: Where) -> Integers:
        """The documents that meet every condition.

        >>> about = [{"year": "1900", "by": "a"}, {"year": "1950", "by": "b"}, {"year": "1960", "by": "a"}]
        >>> texts = Texts((Corpus.from_sequences(["ab"] * 3, metadata=about),))
        >>> texts.meeting({"by": ["a"], "year": [1940, 2000]}).tolist()
        [2]
        """
        chosen = np.ones(len(self.names), np.bool_)
        for field, wanted in where.items():
            if is_range(wanted):
                points = scale_of(self.values(field), field=field).points
                chosen &= (points >= wanted[0]) & (points <= wanted[1])
            elif allowed := set(wanted):
                chosen &= [(value or no_value(field)) in allowed for value in self.values(field)]
        return np.flatnonzero(chosen)

    def in_corpora(self, documents: Integers) -> list[Corpus]:
        """These documents, in the corpora that they belong to."""
        starts = offsets_of([len(corpus.documents) for corpus in self.corpora])
        parts = []
        for corpus, first in zip(self.corpora, starts.tolist(), strict=False):
            own = documents[(documents >= first) & (documents < first + len(corpus.documents))] - first
            if len(own):
                parts.append(
                    corpus if len(own) == len(corpus.documents) else part_of(corpus, own.tolist(), corpus.name)
                )
        return parts

    def part(self, documents: Integers, name: str) -> Corpus:
        """These documents as one corpus."""
        if not len(documents):
            raise InputError(f"No document is left in {name}. Change the filter, or choose other groups.")
        parts = self.in_corpora(documents)
        if len(parts) > 1:
            return part_of(self.whole, documents.tolist(), name)
        return parts[0] if parts[0].name == name else replace(parts[0], name=name)

    def filtered(self, where: Where) -> Corpus:
        """The documents that meet the conditions, as one corpus."""
        return self.part(self.meeting(where), self.describe(where)) if where else self.whole

    def filtered_apart(self, where: Where) -> list[Corpus]:
        """The same, in the corpora that they belong to."""
        return self.in_corpora(self.meeting(where)) or [self.filtered(where)]

    def describe(self, where: Where) -> str:
        """A name for the documents that meet the conditions."""
        said, is_named = [], False
        for field, wanted in where.items():
            if is_range(wanted):
                said.append(self._span(field, self.meeting({field: wanted})))
            elif wanted:
                said.append(listing(list(wanted), 2))
                is_named = True
        return shorten(", ".join([self.whole.name] * (not is_named) + said), 80)

    def groups(
        self, field: str, where: Where, *, edges: Sequence[str] = (), combined: Sequence[str] = ()
    ) -> dict[str, Integers]:
        """The documents of each value, by name. With `edges`, of each range: an edge is the start of a range.

        Each of `combined`, such as "a + b", takes the place of the groups that it names.

        >>> texts = Texts((Corpus.from_sequences(["ab"] * 4, metadata=[{"n": n} for n in "1592"]),))
        >>> {name: own.tolist() for name, own in texts.groups("n", {}, edges=["5"]).items()}
        {'1–2': [0, 3], '5–9': [1, 2]}
        >>> list(texts.groups("n", {}, combined=["1 + 9"]))
        ['1 + 9', '2', '5']
        """
        documents = self.meeting(where)
        found = self._ranges(field, documents, edges) if edges else self._by_value(field, documents)
        joined = {}
        for name in combined:
            if parts := [found.pop(part) for part in _parts_of(name, found)]:
                joined[name] = np.sort(np.concatenate(parts))
        return joined | found

    def _by_value(self, field: str, documents: Integers) -> dict[str, Integers]:
        own, members = self.values(field), dict[str, list[int]]()
        for index in documents.tolist():
            members.setdefault(own[index], []).append(index)
        in_order = (
            list(members) if field == CORPUS else sorted(members, key=lambda value: (not value, natural_key(value)))
        )
        return {value or no_value(field): np.array(members[value]) for value in in_order}

    def _ranges(self, field: str, documents: Integers, edges: Sequence[str]) -> dict[str, Integers]:
        # The edges are read together with the values, so that they are taken in the same notation.
        points = scale_of([*self.values(field), *edges], field=field).points
        own = points[documents]
        number = np.where(np.isnan(own), -1, np.searchsorted(np.sort(points[-len(edges) :]), own, side="right"))
        ranges = [documents[number == each] for each in np.unique(number[number >= 0])]
        lacking = {no_value(field): documents[number < 0]} if (number < 0).any() else {}
        return {self._span(field, members): members for members in ranges} | lacking

    def _span(self, field: str, documents: Integers) -> str:
        if not len(documents):
            return f"no {field} in that range"
        written = self.values(field)
        points = scale_of(written, field=field).points[documents]
        ends = list(dict.fromkeys(written[documents[at]] for at in (points.argmin(), points.argmax())))
        return ("–" if "".join(ends).isdigit() else " to ").join(ends)

    def equal_edges(self, field: str, where: Where, count: int) -> list[str]:
        """Edges that make this many ranges, with about as many documents in each."""
        written, documents = self.values(field), self.meeting(where)
        points = scale_of(written, field=field).points[documents]
        order = documents[np.argsort(points, kind="stable")[: int((~np.isnan(points)).sum())]]
        middles = (written[order[len(order) * part // count]] for part in range(1, count)) if len(order) else ()
        return list(dict.fromkeys(middles))


def no_value(field: str) -> str:
    """What the documents without a value are called."""
    return f"no {field}"


def is_range(wanted: Sequence[Any]) -> bool:
    return len(wanted) == 2 and all(type(end) in (int, float) for end in wanted)


def is_where(value: object) -> bool:
    """Whether a stored value has the shape of a filter."""
    return isinstance(value, dict) and all(
        isinstance(wanted, list) and (is_range(wanted) or all(isinstance(each, str) for each in wanted))
        for wanted in value.values()
    )


def _parts_of(name: str, groups: Mapping[str, Integers]) -> list[str]:
    """A value may itself hold the joiner, so the longest value that fits is taken each time."""
    words, found = name.split(JOINER), []
    while words:
        size = next((size for size in range(len(words), 0, -1) if JOINER.join(words[:size]) in groups), 0)
        found += [JOINER.join(words[:size])] * bool(size)
        words = words[max(size, 1) :]
    return list(dict.fromkeys(found))
