"""Symbols that carry their place in the line of verse."""

import re
from collections.abc import Sequence

import numpy as np

from vlmc_core.arrays import Integers
from vlmc_core.corpus.document import Document, Track
from vlmc_core.encoding.encoded import Encoded
from vlmc_core.notices import Notice

LAST_PLACE = 100  # later places share it

PLACED = re.compile(r"[0-9]+\+?:(.+)", re.DOTALL)
_LINE_BREAK = re.compile("[\n\r\u2028]")


def with_places(encoded: Encoded, documents: Sequence[Document], unplaced: str | None) -> Encoded:
    """6:a is the symbol a in the sixth place. The symbol `unplaced` stays as it is, and takes up no place."""
    codes: dict[str, int] = {}
    names, own_codes, too_long = {}, [], []
    for track, document in zip(encoded.tracks, documents, strict=True):
        places = places_in_line(track, document.text, unplaced)
        if places.max(initial=0) >= LAST_PLACE:
            too_long.append(document.name)
        pairs, inverse = np.unique(
            np.minimum(places, LAST_PLACE) * len(track.labels) + track.codes, return_inverse=True
        )
        table = []
        for pair in pairs.tolist():
            place, code = divmod(pair, len(track.labels))
            symbol, shown = track.labels[code], f"{place}{'+' * (place == LAST_PLACE)}"
            label = f"{shown}:{symbol}" if place else symbol
            table.append(codes.setdefault(label, len(codes)))
            if name := encoded.symbol_names.get(symbol):
                names[label] = f"{name}, in place {shown}" if place else name
        own_codes.append(np.array(table, np.int32)[inverse])
    labels, notices = tuple(codes), list(encoded.notices)
    if too_long:
        text = (
            f"{too_long[0]} has a line of {LAST_PLACE} symbols or more, and all places past that count as one. "
            "Places are meant for verse: check that its lines were kept."
        )
        notices.append(Notice("long_line", text))
    tracks = [
        Track(labels, own, track.spans, track.breaks, track.durations)
        for own, track in zip(own_codes, encoded.tracks, strict=True)
    ]
    return Encoded(tracks, names, notices, encoded.found)


def without_place(symbol: str) -> str:
    return match[1] if (match := PLACED.fullmatch(symbol)) else symbol


def places_in_line(track: Track, text: str, unplaced: str | None) -> Integers:
    """From 1, or 0 for none. Symbols that have no text start a line after each gap."""
    if track.spans is not None and text:
        line = np.searchsorted([match.start() for match in _LINE_BREAK.finditer(text)], track.spans[:, 0])
    else:
        line = np.searchsorted(track.breaks, np.arange(len(track)), side="right")
    counted = track.codes != (track.labels.index(unplaced) if unplaced in track.labels else -1)
    total = np.cumsum(counted, dtype=np.int64)
    before = np.maximum.accumulate(np.where(np.diff(line, prepend=-1) != 0, total - counted, 0))
    return (total - before) * counted
