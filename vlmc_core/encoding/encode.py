"""Documents in, corpora out. This module and `options` load nothing heavy, so commands start quickly."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from vlmc_core.corpus.corpus import Corpus
    from vlmc_core.corpus.document import Document
    from vlmc_core.replication import Progress


def encode(
    documents: Sequence[Document], settings: Mapping[str, Any], *, name: str, progress: Progress | None = None
) -> Corpus:
    """The documents as a corpus, whose `encoder` holds the settings with every default filled in.

    >>> from vlmc_core.corpus.document import Document
    >>> sentence = Document("example", text="O menino já comeu o doce.")
    >>> " ".join(encode([sentence], {"as": "rhythm", "language": "pt"}, name="example").sequence(0))
    '2 0 1 0 3 2 1 2 1 0 4'
    """
    return encode_alike([(name, documents)], settings, progress=progress)[0]


def encode_alike(
    groups: Sequence[tuple[str, Sequence[Document]]], settings: Mapping[str, Any], *, progress: Progress | None = None
) -> list[Corpus]:
    """A corpus for each name and its documents, with one language, vocabulary, pool and set of bins for them all."""
    from vlmc_core.encoding.pipeline import encode_groups

    return encode_groups(groups, settings, progress)
