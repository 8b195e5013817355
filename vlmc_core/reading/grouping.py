"""Corpora from metadata: splitting and filtering by a field, or by a part of one."""

import math
import re
import time
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from vlmc_core.corpus.alphabet import natural_key
from vlmc_core.corpus.corpus import Corpus, distinct_names
from vlmc_core.corpus.document import Document
from vlmc_core.corpus.names import clean_name
from vlmc_core.encoding.recoding import part_of
from vlmc_core.errors import InputError
from vlmc_core.reading.pieces import PIECE, SOURCE
from vlmc_core.wording import listing, shorten

NAME = "name"
"""The field that is the document's own name or id, unless its metadata has one of that name."""

ORIGIN = "loaded from"
"""The field that names the file or folder of each document, where several were loaded into one corpus."""

CORPUS = "corpus"
"""The field that names the corpus of each document, where several are analysed together."""

MAX_PARTS = 1_000
MAX_PATTERN_LENGTH = 200
PATTERNS = {
    "": "The whole value",
    r"^[^\W\d_]+": "The letters it starts with",
    r"^[^-_ ./]+": "The first part (before - or _)",
    r"^[^-_ ./]+[-_ ./]+([^-_ ./]+)": "The second part",
    r"([^-_ ./]+)(?:\.[A-Za-z]\w*)?$": "The last part",
    r"(?<!\d)(?:1\d|20)\d\d(?!\d)": "The year in it",
    r"\d+": "The first number in it",
}
"""Ready-made patterns, for people who would rather not write a regular expression."""

_SECONDS = 2.0  # for a pattern to go through all the values
_TECHNICAL = ("format", "encoding", "tier")


def metadata_fields(corpus: Corpus) -> list[str]:
    """The fields in which its documents differ, and last their name."""
    documents = corpus.documents
    fields = dict.fromkeys(field for document in documents for field in document.metadata if field not in _TECHNICAL)
    varying = [f for f in fields if any(each.metadata.get(f) != documents[0].metadata.get(f) for each in documents)]
    return sorted(
        {*varying, NAME}, key=lambda f: (f == NAME, f == "file", f != "folder", f in varying and varying.index(f))
    )


def field_values(corpus: Corpus, field: str, pattern: str | None = None) -> list[str]:
    """Each document's value, or "" if it has none.

    A pattern is a regular expression. The value is then its first group, or all that it matches.
    """
    return values_of(corpus.documents, field, pattern, place=corpus.name)


def values_of(documents: Sequence[Document], field: str, pattern: str | None, *, place: str) -> list[str]:
    fields = dict.fromkeys(name for document in documents for name in document.metadata)
    if field != NAME and field not in fields:
        raise InputError(f"{place} has no field {field!r}. Choose among {listing([NAME, *fields], 20)}.")
    values = [str(each.metadata.get(field, "")) if field in fields else each.name for each in documents]
    return _matches(values, pattern) if pattern else values


def _matches(values: list[str], pattern: str) -> list[str]:
    import regex

    shown = shorten(pattern, 40)
    # Large counted repeats take the memory when the pattern is compiled, which no time limit covers.
    counts = [int(count) for count in re.findall(r"\{\s*(\d{1,9})", pattern)]
    if len(pattern) > MAX_PATTERN_LENGTH or math.prod(max(count, 1) for count in counts) > 10_000:
        raise InputError(
            f"The pattern {shown} is too long. Keep it to {MAX_PATTERN_LENGTH} characters, and short repeats."
        )
    deadline, found = time.monotonic() + _SECONDS + len(values) / 20_000, {}
    try:
        compiled = regex.compile(pattern)
        for value in set(values):
            match = compiled.search(value, timeout=max(deadline - time.monotonic(), 0.001), concurrent=True)
            found[value] = (match[min(compiled.groups, 1)] or "") if match else ""
    except (regex.error, ValueError, KeyError, RecursionError) as error:
        raise InputError(f"The pattern {shown} is not a regular expression ({error}). Correct it.") from None
    except TimeoutError:
        raise InputError(f"The pattern {shown} takes too long to match. Simplify it.") from None
    return [found[value] for value in values]


def suggested_split(corpus: Corpus) -> tuple[str, str]:
    """A field and a pattern that give a few groups of several documents, if any do."""
    fields = metadata_fields(corpus)[-30:]
    if {SOURCE, PIECE} <= set(corpus.documents[0].metadata):  # the numbers of pieces are no groups
        fields = [field for field in fields if field not in (PIECE, "chapter", NAME)] or [NAME]
    sample = corpus.documents[:: max(len(corpus.documents) // 2_000, 1)]
    known = {NAME, *(name for document in sample for name in document.metadata)}
    names = [field for field in ("file", SOURCE, NAME) if field in fields]
    options = [*((f, "") for f in fields if f in known), *((f, p) for f in names for p in PATTERNS)]
    groups = {option: Counter(values_of(sample, *option, place=corpus.name)) for option in options}
    for limit in (12, 100):
        for option, counts in groups.items():
            balanced = max(counts.values()) <= 0.9 * len(sample)
            if "" not in counts and balanced and len(counts) <= min(limit, len(sample) / 2):
                return option
    return fields[0], ""


def split_corpus(
    corpus: Corpus, field: str, pattern: str | None = None, *, names: Mapping[str, str] | None = None
) -> list[Corpus]:
    """A corpus for each value, named after it. Documents without a value are in none.

    `names` gives values other names. Values that share a name share a corpus, and an empty name leaves one out.
    """
    members: dict[str, list[int]] = {}
    for index, value in enumerate(field_values(corpus, field, pattern)):
        if value and (name := (names or {}).get(value, value).strip()):
            members.setdefault(name, []).append(index)
    if not members:
        raise InputError(
            f"No document of {corpus.name} has such a value of {field!r}. Check the field and the pattern."
        )
    if len(members) > MAX_PARTS:
        raise InputError(
            f"{corpus.name} has {len(members):,} values of {field!r}, and the limit is {MAX_PARTS:,} corpora. "
            "Use a part of the value, or another field."
        )
    return [part_of(corpus, members[name], name) for name in sorted(members, key=natural_key)]


class NoneChosen(InputError):
    """No document meets a condition. In one batch of a stream, that is no fault."""


def matching(
    documents: Sequence[Document], field: str, pattern: str | None, kept: Collection[str], *, place: str
) -> list[int]:
    values = values_of(documents, field, pattern, place=place)
    wanted = set(map(clean_name, kept))
    if not (chosen := [index for index, value in enumerate(values) if clean_name(value) in wanted]):
        known = listing(sorted(set(values) - {""}, key=natural_key), 10)
        raise NoneChosen(
            f"{place}: no document's {field} is {shorten(' or '.join(kept), 120) or 'chosen'}. Choose among {known}."
        )
    return chosen


def with_origins(parts: Sequence[tuple[str, Sequence[Document]]]) -> list[Document]:
    """The documents of these named parts. If there are several, each document says which it was loaded from.

    >>> [each.metadata for each in with_origins([("a", [Document("1")]), ("a", [Document("2")])])]
    [{'loaded from': 'a'}, {'loaded from': 'a (2)'}]
    """
    if len(parts) == 1:
        return list(parts[0][1])
    taken = dict.fromkeys(each.metadata[ORIGIN] for _, own in parts for each in own if ORIGIN in each.metadata)
    names = distinct_names([*taken, *(name for name, _ in parts)])[len(taken) :]
    return [
        each if ORIGIN in each.metadata else replace(each, metadata={**each.metadata, ORIGIN: name})
        for name, (_, documents) in zip(names, parts, strict=True)
        for each in documents
    ]


def joint_name(names: Sequence[str]) -> str:
    return shorten(listing(names, 3), 80)


def documents_where(documents: Sequence[Document], where: Mapping[str, Any] | None, *, place: str) -> list[int]:
    """The indices of those that have, in each of these fields, the given value or one of the given values."""
    kept = list(range(len(documents)))
    if not isinstance(where, Mapping | None):
        raise InputError('Give the filter as a dict, as in where={"author": ["Austen", "Eliot"]}.')
    for field, given in (where or {}).items():
        values = list(map(str, given if isinstance(given, Iterable) and not isinstance(given, str) else [given]))
        kept = [kept[index] for index in matching([documents[at] for at in kept], field, None, values, place=place)]
    return kept


def as_one_corpus(corpora: Sequence[Corpus]) -> Corpus:
    """Corpora that were encoded together, with a field for where each document came from."""
    documents = with_origins([(corpus.name, corpus.documents) for corpus in corpora])
    return replace(Corpus.merge(corpora, name=joint_name([each.name for each in corpora])), documents=tuple(documents))
