"""What is clustered: corpora, documents, or the values of a field."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vlmc_core.corpus.corpus import Corpus, on_one_alphabet
from vlmc_core.design.design import documents_of
from vlmc_core.errors import InputError
from vlmc_core.reading.grouping import split_corpus

MIN_LEAVES, MAX_LEAVES = 3, 1_000
MIXED = "mixed"


def require_count(count: int, nouns: str) -> None:
    if count < MIN_LEAVES:
        raise InputError(
            f"Clustering needs at least {MIN_LEAVES} {nouns} with symbols, and there are {count}. Add more."
        )
    if count > MAX_LEAVES:
        raise InputError(
            f"Clustering takes up to {MAX_LEAVES:,} {nouns}, and there are {count:,}. "
            "Choose some of them, or cluster the values of a field that has fewer."
        )


def each_document(corpora: Sequence[Corpus]) -> list[Corpus]:
    """With several corpora, the field "corpus" says where each came from."""
    require_count(sum(int(np.count_nonzero(np.diff(corpus.offsets))) for corpus in corpora), "documents")
    found = []
    for corpus in corpora:
        origin = {"corpus": corpus.name} if len(corpora) > 1 else {}
        for index in np.flatnonzero(np.diff(corpus.offsets)).tolist():
            document = corpus.documents[index]
            described = replace(document, metadata={**origin, **document.metadata})
            found.append(replace(corpus.select([index], name=document.name), documents=(described,)))
    return found


def by_field(corpora: Sequence[Corpus], field: str) -> list[Corpus]:
    return on_one_alphabet(split_corpus(Corpus.merge(corpora, name=corpora[0].name), field))


def leaf_fields(leaves: Sequence[Corpus]) -> dict[str, list[str]]:
    """The fields that tell some leaves from others, each with a value for each leaf."""
    found = {}
    for field in dict.fromkeys(key for document in documents_of(leaves) for key in document.metadata):
        held = [{document.metadata.get(field, "") for document in leaf.documents} for leaf in leaves]
        values = [MIXED if len(own) > 1 else min(own) for own in held]
        if len(set(values)) > 1 and 2 * values.count(MIXED) <= len(values):
            found[field] = values
    return found
