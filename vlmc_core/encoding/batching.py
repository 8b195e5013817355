"""Encoding a few documents at a time, as an encoder's working arrays are many times the size of its text."""

from collections.abc import Callable, Iterator, Sequence

from vlmc_core.corpus.document import Document
from vlmc_core.encoding.encoded import Encoded
from vlmc_core.encoding.relabelling import relabel
from vlmc_core.notices import distinct
from vlmc_core.replication import Progress, stage

BATCH_CHARACTERS = 4_500_000


def in_batches(
    encode: Callable[[Sequence[Document], Progress | None], Encoded],
    documents: Sequence[Document],
    progress: Progress | None,
) -> Encoded:
    """What `encode` gives for all the documents, provided that none of them affects another's symbols."""
    batches = list(_batches(documents))
    parts = [encode(batch, stage(progress, index, len(batches))) for index, batch in enumerate(batches)]
    if len(parts) == 1:
        return parts[0]
    return Encoded(
        relabel([track for part in parts for track in part.tracks], str),
        {symbol: name for part in parts for symbol, name in part.symbol_names.items()},
        distinct(notice for part in parts for notice in part.notices),
        {key: value for part in parts for key, value in part.found.items()},
    )


def _batches(documents: Sequence[Document]) -> Iterator[Sequence[Document]]:
    """Of even sizes, as each batch looks up its own words."""
    whole = sum(len(document.text) for document in documents)
    even, first, size = whole / max(-(-whole // BATCH_CHARACTERS), 1), 0, 0
    for index, document in enumerate(documents):
        if size and (size >= even or size + len(document.text) > 2 * BATCH_CHARACTERS):
            yield documents[first:index]
            first, size = index, 0
        size += len(document.text)
    yield documents[first:]
