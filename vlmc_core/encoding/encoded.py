"""What every encoder gives, and the steps that they share: renaming labels, classes, pooling and batches."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from vlmc_core import limits
from vlmc_core.arrays import Integers, offsets_of
from vlmc_core.corpus.corpus import translated
from vlmc_core.corpus.document import Document, Track
from vlmc_core.corpus.stored_rows import kept_like
from vlmc_core.encoding.options import OTHER
from vlmc_core.notices import Notice, distinct
from vlmc_core.replication import Progress, stage
from vlmc_core.scratch import is_mapped
from vlmc_core.wording import listing


class Encoded(NamedTuple):
    tracks: Sequence[Track]  # one for each document
    symbol_names: Mapping[str, str] = {}
    notices: Sequence[Notice] = ()
    found: Mapping[str, Any] = {}  # to be recorded beside the settings


_BLOCK = 1 << 22  # codes at a time, as bincount widens them to 64 bits


def relabel(tracks: Sequence[Track], rename: Callable[[str], str], *, gaps: bool = False) -> list[Track]:
    """The tracks on one shared set of new labels. Items whose new label is empty are removed, or become `gaps`."""
    new_codes = {"": 0}
    tables: dict[int, Integers] = {}  # tracks often share their labels, which are then renamed once
    for track in tracks:
        if id(track.labels) not in tables:
            codes = [new_codes.setdefault(rename(label), len(new_codes)) for label in track.labels]
            tables[id(track.labels)] = np.array(codes, np.min_scalar_type(len(new_codes)))
    labels = tuple(new_codes)
    return [_without_empty(track, labels, translated(track.codes, tables[id(track.labels)]), gaps) for track in tracks]


def label_counts(tracks: Sequence[Track]) -> Counter[str]:
    sharing: dict[int, list[Track]] = {}
    for track in tracks:
        if len(track):
            sharing.setdefault(id(track.labels), []).append(track)
    counts: Counter[str] = Counter()
    for group in sharing.values():
        each, size = [track.codes for track in group], len(group[0].labels)
        each = each if is_mapped(each[0]) else [np.concatenate(each)]
        parts = (codes[first : first + _BLOCK] for codes in each for first in range(0, len(codes), _BLOCK))
        totals = sum((np.bincount(part, minlength=size) for part in parts), np.zeros(size, np.int64)).tolist()
        counts.update({label: total for label, total in zip(group[0].labels, totals, strict=False) if total})
    return counts


def with_classes(encoded: Encoded, classes: Mapping[str, str]) -> Encoded:
    if not classes:
        return encoded
    seen = label_counts(encoded.tracks)
    # A table cell cannot easily hold a space, so the sign that shows one stands for it.
    classes = {" " if symbol == "␣" and symbol not in seen else symbol: name for symbol, name in classes.items()}
    notices = list(encoded.notices)
    if unused := [repr(symbol) for symbol in classes if symbol not in seen]:
        text = f"The class table lists symbols that do not occur: {listing(unused)}. Check their spelling."
        notices.append(Notice("unused_classes", text))
    changed = {*classes, *classes.values()}
    names = {symbol: name for symbol, name in encoded.symbol_names.items() if symbol not in changed}
    return Encoded(relabel(encoded.tracks, lambda label: classes.get(label, label)), names, notices, encoded.found)


def pooled(encoded: Encoded, min_count: int) -> Encoded:
    if min_count <= 1:
        return encoded
    counts = label_counts(encoded.tracks)
    return encoded._replace(
        tracks=relabel(encoded.tracks, lambda label: label if counts[label] >= min_count else OTHER)
    )


def _without_empty(track: Track, labels: tuple[str, ...], codes: Integers, gaps: bool) -> Track:
    if codes.all():
        return Track(labels, codes, track.spans, track.breaks, track.durations)
    kept = codes > 0
    breaks = [*track.breaks, *np.flatnonzero(~kept)] if gaps else list(track.breaks)
    return Track(
        labels,
        codes[kept],
        None if track.spans is None else kept_like(track.spans, track.spans[kept]),
        tuple(np.unique(offsets_of(kept)[breaks]).tolist()),
        None if track.durations is None else track.durations[kept],
    )


# Encoding a few documents at a time, as an encoder's working arrays are many times the size of its text.

BATCH_CHARACTERS = 4_500_000


def in_batches(
    encode: Callable[[Sequence[Document], Progress | None], Encoded],
    documents: Sequence[Document],
    progress: Progress | None,
) -> Encoded:
    """What `encode` gives for all the documents, provided that none of them affects another's symbols."""
    batches = list(even_batches(documents))
    parts, is_large = [], sum(document.text_length for document in documents) > limits.MAX_IN_MEMORY
    for index, batch in enumerate(batches):
        part = encode([document.in_memory() for document in batch], stage(progress, index, len(batches)))
        parts.append(part._replace(tracks=[track.stored() for track in part.tracks]) if is_large else part)
    if len(parts) == 1:
        return parts[0]
    return Encoded(
        relabel([track for part in parts for track in part.tracks], str),
        {symbol: name for part in parts for symbol, name in part.symbol_names.items()},
        distinct(notice for part in parts for notice in part.notices),
        {key: value for part in parts for key, value in part.found.items()},
    )


def even_batches(documents: Sequence[Document]) -> Iterator[Sequence[Document]]:
    """Of even sizes, as each batch looks up its own words."""
    whole = sum(document.text_length for document in documents)
    even, first, size = whole / max(-(-whole // BATCH_CHARACTERS), 1), 0, 0
    for index, document in enumerate(documents):
        if size and (size >= even or size + document.text_length > 2 * BATCH_CHARACTERS):
            yield documents[first:index]
            first, size = index, 0
        size += document.text_length
    yield documents[first:]
