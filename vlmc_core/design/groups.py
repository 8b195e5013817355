"""Making groups out of corpora, and saying which of them will hold a shared tree back."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from vlmc_core.corpus.alphabet import natural_key
from vlmc_core.corpus.corpus import Corpus, distinct_names, on_one_alphabet
from vlmc_core.design.units import in_blocks
from vlmc_core.errors import InputError, one_of, whole_number
from vlmc_core.limits import MAX_LENGTH
from vlmc_core.notices import Notice
from vlmc_core.reading.grouping import field_values, metadata_fields
from vlmc_core.wording import listing, plural

GROUPINGS = ("corpus", "document", "halves")
MAX_GROUPS = 1_000


class Groups(NamedTuple):
    corpora: tuple[Corpus, ...]  # on one alphabet, with distinct names, none of them empty
    notices: tuple[Notice, ...]


def make_groups(corpora: Sequence[Corpus], by: str = "corpus", field: str | None = None, min_length: int = 0) -> Groups:
    """A group for each corpus, each document, each half of a corpus's documents, or each value of a field.

    Documents without a value make a group of their own.

    >>> [group.name for group in make_groups([Corpus.from_sequences(["ab", "ba"], name="x")], "halves").corpora]
    ['x, first half', 'x, second half']
    """
    min_length = whole_number("minimum length of a group", min_length, 0, MAX_LENGTH)
    if one_of("grouping", by, GROUPINGS) != "corpus" and field is not None:
        raise InputError(f"Groups cannot come both from {by!r} and from the field {field!r}. Leave one out.")
    for corpus in corpora:
        if len(corpus) == 0:
            raise InputError(f"{corpus.name} has no symbols. Leave it out, or add documents to it.")
    corpora = on_one_alphabet(corpora)
    parts = _by_field(corpora, field) if field is not None else _parts(corpora, by, min_length)
    empty = [part.name for part in parts if len(part) == 0]
    short = [part.name for part in parts if 0 < len(part) < min_length]
    kept = [part for part in parts if len(part) >= max(min_length, 1)]
    _check_number(len(kept), min_length)
    notices = [Notice("empty_documents", f"Left out, as empty: {listing(empty)}.")] if empty else []
    if short:
        said = f"Left out, as shorter than {plural(min_length, 'symbol')}: {listing(short)}."
        notices.append(Notice("too_short", said))
    names = distinct_names(part.name for part in kept)
    named = (part if part.name == name else replace(part, name=name) for part, name in zip(kept, names, strict=True))
    return Groups(tuple(named), tuple(notices))


def groups_by(corpora: Sequence[Corpus], field: str | None) -> tuple[list[Corpus], list[Notice]]:
    """A corpus for each value of the field, or else the corpora as they are. Documents without a value are left out."""
    if field is None:
        return list(corpora), []
    whole = Corpus.merge(corpora, name=listing([corpus.name for corpus in corpora], 3))
    lacking = [
        each.name for each, own in zip(whole.documents, field_values(whole, field), strict=True) if not own.strip()
    ]
    groups = [group for group in _by_field([whole], field) if not (lacking and group.name == f"no {field}")]
    said = f"{plural(len(lacking), 'document')} without a value of {field!r} had to be left out: {listing(lacking, 3)}."
    return groups, [Notice("missing_values", said)] * bool(lacking)


def useful_fields(corpora: Sequence[Corpus]) -> dict[str, int]:
    """The metadata fields that would put some documents together, each with its number of values."""
    whole = Corpus.merge([replace(corpus, spans=None) for corpus in corpora], name="all")
    sizes = {field: len(set(field_values(whole, field))) for field in metadata_fields(whole)}
    return {field: size for field, size in sizes.items() if 1 < size < min(len(whole.documents), MAX_GROUPS + 1)}


def _by_field(corpora: Sequence[Corpus], field: str) -> list[Corpus]:
    whole = Corpus.merge(corpora, name=listing([corpus.name for corpus in corpora], 3))
    members: dict[str, list[int]] = {}
    for index, value in enumerate(field_values(whole, field)):
        members.setdefault(value.strip() or f"no {field}", []).append(index)
    _check_number(len(members), 0)
    return [whole.select(members[value], name=value) for value in sorted(members, key=natural_key)]


def _parts(corpora: Sequence[Corpus], by: str, min_length: int) -> Sequence[Corpus]:
    if by == "halves":
        return [half for corpus in corpora for half in _halves(corpus)]
    if by == "document":
        _check_number(sum(int((np.diff(each.offsets) >= max(min_length, 1)).sum()) for each in corpora), min_length)
        return [
            corpus.select([index], name=document.name)
            for corpus in corpora
            for index, document in enumerate(corpus.documents)
        ]
    return corpora


def _halves(corpus: Corpus) -> list[Corpus]:
    corpus = in_blocks(corpus, 2) if len(corpus.documents) == 1 else corpus
    first, second = np.array_split(np.arange(len(corpus.documents)), 2)
    return [
        corpus.select(first, name=f"{corpus.name}, first half"),
        corpus.select(second, name=f"{corpus.name}, second half"),
    ]


def _check_number(n_groups: int, min_length: int) -> None:
    if n_groups == 0:
        raise InputError(f"No group has as many as {plural(min_length, 'symbol')}. Lower the minimum length.")
    if n_groups > MAX_GROUPS:
        raise InputError(
            f"That makes {n_groups:,} groups, and the limit is {MAX_GROUPS:,}. "
            "Group the documents by a field that has fewer values, or leave some out."
        )
