"""A covariate's value at each symbol, from a column, tier, field, duration or place, and its regression columns."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.corpus.alphabet import natural_key
from vlmc_core.corpus.corpus import Corpus, breaks_in
from vlmc_core.corpus.dates import span_of
from vlmc_core.corpus.document import Document, Track
from vlmc_core.corpus.fields import is_identifier, kind_of, scale_of
from vlmc_core.corpus.sequences import symbol_of
from vlmc_core.disk import PathLike, read_bytes
from vlmc_core.encoding.options import encoder_of
from vlmc_core.encoding.places import places_in_line
from vlmc_core.encoding.tiers import TIERS, tier_names
from vlmc_core.errors import InputError
from vlmc_core.reading.file import File
from vlmc_core.reading.matching import field_names
from vlmc_core.reading.metadata import cell_of, cleaned_rows
from vlmc_core.trees.missing import is_missing
from vlmc_core.wording import listing, shorten

DURATION, PLACE = "duration", "place"


class Values(NamedTuple):
    labels: tuple[str, ...]  # as written; "" is a missing value
    codes: Integers  # (n_symbols,) indices into labels


def offered(corpus: Corpus) -> list[str]:
    """The covariates worth choosing from, which no identifier is."""
    names = [document.name for document in corpus.documents]
    return [
        name
        for name in _possible(corpus)
        if not is_identifier([each.metadata.get(name, "") for each in corpus.documents], field=name, names=names)
    ]


def _possible(corpus: Corpus) -> list[str]:
    """What this corpus could use as covariates. A column or a field hides a built-in one of its name."""
    own = _own_tier(corpus)
    tiers = [
        name for name in tier_names(corpus.documents) if name != own or encoder_of(corpus.encoder).needs == "durations"
    ]
    fields = [f for f in field_names(corpus) if len({d.metadata.get(f, "") for d in corpus.documents}) > 1]
    timed = own in tier_names(corpus.documents, timed=True)
    return list(dict.fromkeys([*tiers, *fields, *[DURATION] * timed, PLACE]))


def values_in(corpus: Corpus, name: str) -> Values:
    if name == _own_tier(corpus) and name not in _possible(corpus):
        raise InputError(f"{name!r} is the sequence itself, and the tree has its past already. Choose another column.")
    known = [*_possible(corpus), *field_names(corpus)]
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
        "" if is_missing(value) else symbol_of(value) for value in islice(values, None if exactly else length)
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
    known = np.flatnonzero(np.array([label != "" for label in values.labels])[values.codes])
    changes = np.flatnonzero(np.diff(values.codes[known]))
    before, after = (np.searchsorted(corpus.offsets, known[changes + step], side="right") for step in (0, 1))
    return bool(len(changes)) and bool((before != after).all())


def _own_tier(corpus: Corpus) -> str:
    """The tier that the symbols were made from, if any."""
    encoder = encoder_of(corpus.encoder)
    tagged = () if encoder.takes("feature") else TIERS.get(encoder.needs, ())  # a word has other features too
    names = (corpus.encoder.get("tier"), *tagged)
    return next((name for name in names if name and any(name in each.tracks for each in corpus.documents)), "")


def _of_document(corpus: Corpus, index: int, name: str, built_in: bool) -> Values:
    document, (start, end) = corpus.documents[index], corpus.offsets[index : index + 2]
    spans = None if corpus.spans is None else corpus.spans[start:end]
    symbols = Track(corpus.alphabet, corpus.symbols[start:end], spans, breaks_in(corpus, index))
    own = document.tracks.get(_own_tier(corpus))
    if built_in and name == PLACE and len(symbols):
        places = places_in_line(symbols, document.text, encoder_of(corpus.encoder).boundary)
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


# Covariates as the columns of a regression: a number is one column, and each level but the first is one.

MAX_LEVELS = 50
_LARGEST = 1e18  # past it, a number is taken for a missing value's code
MAX_CELLS = 200_000_000  # symbols × columns


@dataclass(frozen=True)
class UnitTest:
    """How a covariate was judged under the design. Its p-values at the contexts then allow for all the tests."""

    unit: str  # what one is called
    units: int
    p_value: float | None  # that the units show any effect; None if they are too few, and only symbols were tested


@dataclass(frozen=True)
class Covariate:
    name: str
    levels: tuple[str, ...] = ()  # none for a number
    shown: tuple[float, ...] = ()  # for a number: the ends of its curves, which leave out the extreme 2%
    means: tuple[float, ...] = ()  # of each column
    by_document: bool = False  # it never changes inside a document, so its symbols are no independent evidence
    test: UnitTest | None = None

    @property
    def columns(self) -> list[str]:
        return [f"{self.name} = {level}" for level in self.levels[1:]] if self.levels else [self.name]

    def matrix(self, values: Values) -> Floats:
        """(n, n_columns), with NaN where a value is missing or is no known level."""
        if not self.levels:
            points = _plain_numbers(values.labels)
            return (scale_of(values.labels, field=self.name).points if points is None else points)[values.codes, None]
        table = np.array([[label == level for level in self.levels] for label in values.labels], np.float64)
        table[~table.any(axis=1)] = np.nan
        return table[values.codes, 1:]


def _plain_numbers(labels: Sequence[str]) -> Floats | None:
    """A short cut past `scale_of`, which is slow on a column of 100,000 different numbers."""
    try:
        points = np.array([label or "nan" for label in labels], np.float64)
    except ValueError:
        return None
    return np.where(np.abs(points) < _LARGEST, points, np.nan)


def describe(name: str, values: Values) -> Covariate:
    used = list(filter(None, (values.labels[code] for code in np.unique(values.codes).tolist())))
    if len(used) < 2:
        held = f"is {shorten(used[0], 30)!r} throughout" if used else "has no values"
        raise InputError(f"The covariate {name!r} {held}, so it can have no effect. Leave it out.")
    are_periods = all((span := span_of(label)) and span[0] < span[1] for label in used)  # these name groups
    numeric = _plain_numbers(used) is not None or (kind_of(used) != "text" and not are_periods)
    if numeric and np.isfinite(points := Covariate(name).matrix(values)).any():
        low, high = np.nanquantile(points, [0.01, 0.99])
        shown = (low, high) if low < high else (np.nanmin(points), np.nanmax(points))
        return Covariate(name, shown=tuple(map(float, shown)), means=(float(np.nanmean(points)),))
    if len(used) > MAX_LEVELS:
        words = listing([repr(shorten(label, 20)) for label in used if kind_of([label]) == "text"] or used, 3)
        raise InputError(
            f"The covariate {name!r} has {len(used):,} different values, such as {words}, and the limit for text is "
            f"{MAX_LEVELS}. Group its values or, if it holds numbers, empty the cells that are none."
        )
    check_size(len(values.codes), len(used))
    used.sort(key=natural_key)
    means = np.nanmean(Covariate(name, tuple(used)).matrix(values), axis=0)
    return Covariate(name, tuple(used), means=tuple(means.tolist()))


def check_size(n_symbols: int, n_columns: int) -> None:
    if n_symbols * n_columns > MAX_CELLS:
        raise InputError(
            f"{n_symbols:,} symbols with {n_columns:,} columns of covariates are past the limit of {MAX_CELLS:,} "
            "values. Use fewer covariates, or a part of the corpus."
        )


def joined(covariates: Sequence[Covariate], values: Sequence[Values]) -> Floats:
    check_size(len(values[0].codes), len(owners(covariates)))
    return np.hstack([covariate.matrix(own) for covariate, own in zip(covariates, values, strict=True)])


def owners(covariates: Sequence[Covariate]) -> Integers:
    """Which covariate each column belongs to."""
    return np.repeat(np.arange(len(covariates)), [len(covariate.columns) for covariate in covariates])


def lagged(matrix: Floats, positions: Integers, lags: int) -> Floats:
    """(n_positions, lags × n_columns): the values one symbol back, then two, and so on."""
    return matrix[positions[:, None] - np.arange(1, lags + 1)].reshape(len(positions), lags * matrix.shape[1])


def reach(run_offsets: Integers, usable: np.ndarray) -> Integers:
    """How many usable symbols come straight before each one, in its run."""
    places = np.arange(len(usable))
    starts = np.zeros(len(usable) + 1, np.int64)
    starts[run_offsets] = run_offsets
    starts[1:][~usable] = places[~usable] + 1
    return places - np.maximum.accumulate(starts[:-1])
