"""Documents made of tiers, such as TextGrids. They have no text but the labels of the tier that the user picks."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vlmc_core.corpus.document import Document


def is_tiered(document: Document) -> bool:
    return "tier" in document.metadata and bool(document.tracks)


def default_tier(documents: Sequence[Document], *, words: bool = False) -> str:
    """The first of the tiers that most documents have. For `words`, the one that looks most like a transcript."""
    tracks = [(name, track) for document in documents for name, track in document.tracks.items() if len(track)]
    have = Counter(name for name, _ in tracks)
    letters: Counter[str] = Counter()
    for name, track in tracks if words else []:
        letters[name] += sum(sum(map(str.isalpha, label)) for label in track.labels if len(label) > 3)
    return max(have, key=lambda name: (have[name], words and "word" in name.lower(), letters[name]), default="")


def on_tier(document: Document, tier: str) -> Document:
    """The document with this tier first, and its labels as the text."""
    if tier not in document.tracks or (document.metadata["tier"] == tier and document.text):
        return document
    track = document.tracks[tier]
    items = track.items()
    joiner = "\n\n" if sum(" " in item for item in items) > len(items) / 3 else " "  # utterances, or else words
    lengths = np.array([len(item) for item in items], np.int32)
    starts = np.cumsum(lengths + len(joiner), dtype=np.int32) - lengths - len(joiner)
    others = {name: replace(other, spans=None) for name, other in document.tracks.items()}
    first = {tier: replace(track, spans=np.column_stack([starts, starts + lengths]))}
    return replace(
        document, metadata={**document.metadata, "tier": tier}, text=joiner.join(items), tracks=first | others | first
    )
