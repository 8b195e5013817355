"""Covariates as the columns of a regression: a number is one column, and each level but the first is one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.corpus.alphabet import natural_key
from vlmc_core.corpus.fields.kinds import kind_of, scale_of
from vlmc_core.covariates.sources import Values
from vlmc_core.errors import InputError
from vlmc_core.wording import listing, shorten

MOST_LEVELS = 50
_LARGEST = 1e18  # past it, a number is taken for a missing value's code
MOST_CELLS = 200_000_000  # symbols × columns


@dataclass(frozen=True)
class Covariate:
    name: str
    levels: tuple[str, ...] = ()  # none for a number
    shown: tuple[float, ...] = ()  # for a number: the ends of its curves, which leave out the extreme 2%
    means: tuple[float, ...] = ()  # of each column
    by_document: bool = False  # it never changes inside a document, so its symbols are no independent evidence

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
    numeric = _plain_numbers(used) is not None or kind_of(used) != "text"
    if numeric and np.isfinite(points := Covariate(name).matrix(values)).any():
        low, high = np.nanquantile(points, [0.01, 0.99])
        shown = (low, high) if low < high else (np.nanmin(points), np.nanmax(points))
        return Covariate(name, shown=tuple(map(float, shown)), means=(float(np.nanmean(points)),))
    if len(used) > MOST_LEVELS:
        words = listing([repr(shorten(label, 20)) for label in used if kind_of([label]) == "text"] or used, 3)
        raise InputError(
            f"The covariate {name!r} has {len(used):,} different values, such as {words}, and the limit for text is "
            f"{MOST_LEVELS}. Group its values or, if it holds numbers, empty the cells that are none."
        )
    check_size(len(values.codes), len(used))
    used.sort(key=natural_key)
    means = np.nanmean(Covariate(name, tuple(used)).matrix(values), axis=0)
    return Covariate(name, tuple(used), means=tuple(means.tolist()))


def check_size(n_symbols: int, n_columns: int) -> None:
    if n_symbols * n_columns > MOST_CELLS:
        raise InputError(
            f"{n_symbols:,} symbols with {n_columns:,} columns of covariates are past the limit of {MOST_CELLS:,} "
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
