"""A covariate's value at each symbol of a corpus: from a column, a tier, a field, a duration or the place in a line."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.corpus.corpus import Corpus, breaks_in
from vlmc_core.corpus.document import Document, Track
from vlmc_core.corpus.encoders.pipeline import UNPLACED
from vlmc_core.corpus.encoders.places import places_in_line
from vlmc_core.corpus.encoders.tiers import TIERS, tier_names
from vlmc_core.corpus.fields.editing import field_names
from vlmc_core.corpus.fields.table import cell_of, cleaned_rows
from vlmc_core.corpus.readers.file import File
from vlmc_core.corpus.sequences import symbol_of
from vlmc_core.disk import PathLike, read_bytes
from vlmc_core.errors import InputError
from vlmc_core.wording import listing

DURATION, PLACE = "duration", "place"


class Values(NamedTuple):
    labels: tuple[str, ...]  # as written; "" is a missing value
    codes: Integers  # (n_symbols,) indices into labels


def offered(corpus: Corpus) -> list[str]:
    """What this corpus could use as covariates. A column or a field hides a built-in one of its name."""
    own = _own_tier(corpus)
    tiers = [name for name in tier_names(corpus.documents) if name != own or corpus.encoder.get("as") == "durations"]
    fields = [f for f in field_names(corpus) if len({d.metadata.get(f, "") for d in corpus.documents}) > 1]
    timed = own in tier_names(corpus.documents, timed=True)
    return list(dict.fromkeys([*tiers, *fields, *[DURATION] * timed, PLACE]))


def values_in(corpus: Corpus, name: str) -> Values:
    if name == _own_tier(corpus) and name not in offered(corpus):
        raise InputError(f"{name!r} is the sequence itself, and the tree has its past already. Choose another column.")
    known = [*offered(corpus), *field_names(corpus)]
    if name not in known:
        raise InputError(
            f"{corpus.name} has no column, tier or field {name!r}. Choose among {listing(offered(corpus), 12)}. "
            "A table must be read as one symbol a row: name the column that holds the symbols (--tier)."
        )
    built_in = name not in field_names(corpus) and name not in tier_names(corpus.documents)
    parts = [_of_document(corpus, index, name, built_in) for index in range(len(corpus.documents))]
    code: dict[str, int] = {}
    tables = {id(part.labels): part.labels for part in parts}
    recoded = {key: np.array([code.setdefault(x, len(code)) for x in own], np.int64) for key, own in tables.items()}
    return Values(tuple(code), np.concatenate([recoded[id(part.labels)][part.codes] for part in parts]))


def given_values(name: str, values: Iterable[Any], length: int, *, exactly: bool = True) -> Values:
    """From a script's own list or array. None and NaN are missing."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"The covariate {name!r} is not a list of values. Give one value for each symbol.")
    track = Track.of(
        "" if _is_missing(value) else symbol_of(value) for value in islice(values, None if exactly else length)
    )
    if len(track) != length:
        raise InputError(f"The covariate {name!r} has {len(track):,} values. Give one for each of {length:,} symbols.")
    return Values(track.labels, track.codes)


def values_for(corpus: Corpus, names: Iterable[str], given: Mapping[str, Any] | None) -> list[Values]:
    return [
        given_values(name, given[name], len(corpus)) if given is not None and name in given else values_in(corpus, name)
        for name in names
    ]


def table_values(path: PathLike, names: Sequence[str]) -> dict[str, list[str]]:
    """These columns of a table with a header, row by row."""
    rows = cleaned_rows(File(str(path), read_bytes(path)))
    header = rows[0].cells if rows else []
    if absent := [repr(name) for name in names if name not in header]:
        raise InputError(f"{path} has no column {listing(absent)}. Give it one for each of the model's covariates.")
    return {name: [cell_of(row, header.index(name)) for row in rows[1:]] for name in names}


def is_constant_in_documents(corpus: Corpus, values: Values) -> bool:
    changes = np.flatnonzero(np.diff(values.codes)) + 1
    return bool(len(changes)) and bool(np.isin(changes, corpus.offsets).all())


def _is_missing(value: Any) -> bool:
    return value is None or str(value) in ("nan", "<NA>", "NaT")


def _own_tier(corpus: Corpus) -> str:
    """The tier that the symbols were made from, if any."""
    names = (corpus.encoder.get("tier"), *TIERS.get(corpus.encoder.get("as", ""), ()))
    return next((name for name in names if name and any(name in each.tracks for each in corpus.documents)), "")


def _of_document(corpus: Corpus, index: int, name: str, built_in: bool) -> Values:
    document, (start, end) = corpus.documents[index], corpus.offsets[index : index + 2]
    spans = None if corpus.spans is None else corpus.spans[start:end]
    symbols = Track(corpus.alphabet, corpus.symbols[start:end], spans, breaks_in(corpus, index))
    own = document.tracks.get(_own_tier(corpus))
    if built_in and name == PLACE and len(symbols):
        places = places_in_line(symbols, document.text, UNPLACED.get(corpus.encoder.get("as", "")))
        return _numbers(places.astype(np.float64))
    if built_in and own is not None and own.durations is not None and len(symbols):
        return _numbers(np.append(own.durations, np.nan)[_items(symbols, own, own, document, name)])
    if (track := document.tracks.get(name)) is None or not len(track) or not len(symbols):
        return Values((document.metadata.get(name, ""),), np.zeros(len(symbols), np.int64))
    codes = np.append(track.codes.astype(np.int64), len(track.labels))
    return Values((*track.labels, ""), codes[_items(symbols, own, track, document, name)])


def _numbers(values: Floats) -> Values:
    distinct, codes = np.unique(values, return_inverse=True)
    return Values(tuple("" if np.isnan(value) else f"{value:.6f}" for value in distinct), codes)


def _items(symbols: Track, own: Track | None, track: Track, document: Document, name: str) -> Integers:
    """For each symbol, its item in `track`, or -1."""
    at = None if own is None else np.arange(len(own)) if len(own) == len(symbols) else _by_spans(symbols, own)
    if own is not None and at is not None:
        if own.rows is not None and track.rows is not None:
            found = np.minimum(np.searchsorted(track.rows, own.rows[at]), len(track) - 1)
            return np.where((at >= 0) & (track.rows[found] == own.rows[at]), found, -1)
        if _in_step(own, track):
            return at
    if (at := _by_spans(symbols, track)) is None:
        raise InputError(
            f"{document.name}: the items of {name!r} do not line up with the symbols. "
            "Export a table with one row for each symbol, and a column for each covariate."
        )
    return at


def _in_step(own: Track, track: Track) -> bool:
    if len(own) != len(track) or own.breaks != track.breaks:
        return False
    return (
        own.durations is None or track.durations is None or np.allclose(own.durations, track.durations, equal_nan=True)
    )


def _by_spans(symbols: Track, track: Track) -> Integers | None:
    if symbols.spans is None or track.spans is None:
        return None
    starts = symbols.spans[:, 0]
    at = np.searchsorted(np.maximum.accumulate(track.spans[:, 0]), starts, side="right") - 1
    return np.where((at >= 0) & (starts < track.spans[at, 1]), at, -1)
