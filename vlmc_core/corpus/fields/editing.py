"""Changing the fields of a corpus's documents. Its symbols stay as they are."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.fields.kinds import Kind, kind_of, why_text
from vlmc_core.corpus.fields.table import OWN_FIELDS
from vlmc_core.corpus.names import clean_name
from vlmc_core.errors import InputError

_RESERVED = (*OWN_FIELDS, "document", "symbols")


class Field(NamedTuple):
    kind: Kind
    doubt: str  # why it counts as text, if most of its values are not


def field_names(corpus: Corpus) -> list[str]:
    return list(dict.fromkeys(field for document in corpus.documents for field in document.metadata))


def editable_fields(corpus: Corpus) -> dict[str, Field]:
    """All but those that reading gives."""
    fields = {}
    for name in field_names(corpus):
        if name not in _RESERVED:
            values = [document.metadata.get(name, "") for document in corpus.documents]
            kind = kind_of(values)
            fields[name] = Field(kind, why_text(values, field=name) if kind == "text" else "")
    return fields


def if_same_documents(now: Corpus, seen: Corpus) -> Corpus:
    """Edits go by row, so they must meet the rows that the user saw."""
    if [each.name for each in now.documents] != [each.name for each in seen.documents]:
        raise InputError(f"The documents of {now.name} have changed, perhaps in another tab. Make the edit again.")
    return now


def with_values(corpus: Corpus, edits: Mapping[int, Mapping[str, str]]) -> Corpus:
    """New values, by document and field. An empty one says that the document has none."""
    documents = list(corpus.documents)
    for index, values in edits.items():
        typed = {field: " ".join(clean_name(value).split()) for field, value in values.items()}
        documents[index] = replace(documents[index], metadata={**documents[index].metadata, **typed})
    return replace(corpus, documents=tuple(documents))


def with_field(corpus: Corpus, field: str) -> Corpus:
    """A new field, without values."""
    field = " ".join(clean_name(field).split())
    if not field or field in (*_RESERVED, *field_names(corpus)):
        raise InputError(f"The field's name {field!r} is empty or taken. Choose another.")
    return with_values(corpus, {index: {field: ""} for index in range(len(corpus.documents))})


def without_field(corpus: Corpus, field: str) -> Corpus:
    documents = (
        replace(each, metadata={name: value for name, value in each.metadata.items() if name != field})
        for each in corpus.documents
    )
    return replace(corpus, documents=tuple(documents))
