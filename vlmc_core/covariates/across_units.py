"""Covariates under a study's design.

The likelihood-ratio tests take symbols to be independent. But speakers differ in their habits, so any covariate whose
level varies by speaker seems to matter. Such a covariate is measured from each document's own mean, and its effect
must also show across the units. That test takes the largest statistic over the common contexts, whatever is pruned.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.checks.differences import add_rows, share
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.covariates.sources import Covariate, UnitTest, lagged, owners
from vlmc_core.design.design import Design, noun_for, values
from vlmc_core.design.units import MAX_UNITS, Units
from vlmc_core.notices import Notice
from vlmc_core.wording import listing, plural_of, quoted

LEVEL = 0.05
FEWEST_UNITS = 10
"""With fewer, flipping their signs could confirm an effect only after the very commonest contexts."""

_PERMUTATIONS, _AT_ONCE = 999, 111
_VARIES = 0.01  # the level of the analysis of variance
_FEWEST_STRETCHES = 20
_MAX_CONTEXTS, _MAX_CELLS = 100, 2_000_000

Codes = tuple[int, ...]
Occurrences = Sequence[tuple[Codes, Integers]]  # contexts of one symbol or more and their positions, commonest first


class Level(NamedTuple):
    """One level of the nesting, such as the speakers."""

    field: str | None  # None for the documents
    unit: Integers  # of each document

    @property
    def size(self) -> int:
        return int(self.unit.max()) + 1

    @property
    def noun(self) -> str:
        return "document" if self.field is None else noun_for(self.field)


def nesting(corpus: Corpus, design: Design) -> list[Level]:
    """The outermost level first, and the documents last. Units are numbered in the order of those around them."""
    documents, field = np.arange(len(corpus.documents)), design.unit_field([corpus])
    named = [(field, design.unit_values([corpus]))] if field is not None else []
    levels = []
    unit: Integers = np.zeros_like(documents)
    for name, own in [*named, *((name, values(corpus.documents, name)) for name in design.inner)]:
        code = np.where(np.array(own) == "", -1 - documents, np.unique(own, return_inverse=True)[1])
        levels.append(Level(name, unit := _numbered(unit, code)))
    return [*levels, Level(None, _numbered(unit, documents))]


def _numbered(*columns: np.ndarray) -> Integers:
    return np.unique(np.column_stack(columns), axis=0, return_inverse=True)[1].ravel()


class Stretches(NamedTuple):
    """For covariates that change inside a document. A stretch is a document or, if they are short, several."""

    level: Level  # the outermost that has enough units, or else the documents
    unit: Integers  # of each symbol
    stretch: Integers  # of each symbol

    @classmethod
    def of(cls, corpus: Corpus, levels: Sequence[Level]) -> Stretches:
        """The mean of a short stretch depends on the symbols to come, and many such means add up to a false effect."""
        limit = int(np.clip(math.sqrt(len(corpus)) / 2, _FEWEST_STRETCHES, MAX_UNITS))
        level = next((each for each in levels if each.size >= FEWEST_UNITS), levels[-1])
        unit = level.unit * min(level.size, limit) // level.size
        fine = [each.unit for each in levels if each.size <= limit]
        sizes = np.diff(corpus.offsets)
        return cls(level, np.repeat(unit, sizes), np.repeat(_numbered(unit, *fine), sizes))

    def offsets(self, columns: Floats) -> Floats | None:
        """How far the mean of each symbol's stretch lies from the overall mean; None if chance explains that."""
        from scipy.special import fdtrc

        known = np.isfinite(columns).all(axis=1)
        stretch, deviations = self.stretch[known], columns[known] - columns[known].mean(axis=0)
        sizes = np.bincount(stretch, minlength=self.stretch.max() + 1)[:, None]
        means, count = share(add_rows(deviations, stretch, len(sizes)), sizes), np.count_nonzero(sizes)
        if not 1 < count < len(stretch):
            return None
        between, within = (sizes * means**2).sum(axis=0), ((deviations - means[stretch]) ** 2).sum(axis=0)
        ratios = share(between / (count - 1), np.maximum(within, 1e-12 * between) / (len(stretch) - count))
        varies = fdtrc(count - 1, len(stretch) - count, ratios.max()) * columns.shape[1] <= _VARIES
        return means[self.stretch] if varies else None


class Judged(NamedTuple):
    covariates: tuple[Covariate, ...]  # with their tests
    offsets: Floats | None  # (n_symbols, n_columns) what to take off the covariates
    p_values: dict[int, dict[Codes, float]]  # for each covariate that has a test: at each context, by the units
    notices: list[Notice]


def judge(
    corpus: Corpus,
    design: Design,
    covariates: Sequence[Covariate],
    matrix: Floats,
    occurrences: Occurrences,
    rng: np.random.Generator,
) -> Judged:
    """Without a unit, a covariate that has the same level in every document needs no more than the usual tests."""
    if len(corpus.documents) < 2 or not occurrences:
        return Judged(tuple(covariates), None, {}, [])
    levels, owner = nesting(corpus, design), owners(covariates)
    stretches, constant = Stretches.of(corpus, levels), np.array([each.by_document for each in covariates])[owner]
    enough, offsets = stretches.level.size >= FEWEST_UNITS, np.zeros(matrix.shape)
    judged, p_values, centred = list(covariates), {}, []
    for index, covariate in enumerate(covariates):
        own, level, found = matrix[:, owner == index], stretches.level, None
        if covariate.by_document:
            # To compare one speaker with another, what lies inside the speakers is the unit.
            fields = [each.field for each in levels]
            level = levels[fields.index(covariate.name) + 1 if covariate.levels and covariate.name in fields else 0]
            own = np.column_stack([own, 1 - own.sum(axis=1)]) if own.shape[1] > 1 else own
            found = constant_p_values(corpus, own, matrix[:, constant & (owner != index)], occurrences, level, rng)
        elif (moved := stretches.offsets(own)) is not None:
            offsets[:, owner == index], found = moved, dict.fromkeys(dict(occurrences), 0.0)
            if covariate.shown:  # a curve covers only the changes that were used
                ends = np.nanquantile(own - moved, [0.01, 0.99]).clip(covariate.shown[0], covariate.shown[1])
                covariate = replace(covariate, shown=tuple(ends.tolist()))
            centred.append(quoted(covariate.name))
        if is_flipped := not covariate.by_document and enough and (found is not None or len(levels) > 1):
            found = changing_p_values(corpus.symbols, own, occurrences, stretches, rng)
        if found is not None:
            p_value = min(found.values()) if is_flipped or covariate.by_document else None
            judged[index], p_values[index] = replace(covariate, test=UnitTest(level.noun, level.size, p_value)), found
    few = levels[0].size < FEWEST_UNITS and not constant.all() and (len(levels) > 1 or bool(centred))
    notices = list(_notices(centred, plural_of(levels[0].noun) if few else None))
    return Judged(tuple(judged), offsets if centred else None, p_values, notices)


def _notices(centred: Sequence[str], few: str | None) -> Iterator[Notice]:
    if centred:
        said = f"The level of {listing(centred)} varies between documents, which may differ in other ways too."
        yield Notice("covariate_centred", f"{said} So only the changes around each one's own level were used.", "info")
    if few is not None:
        said = f"With fewer than {FEWEST_UNITS} {few}, an effect that is found within them holds for these {few} only."
        yield Notice("few_units", said)


def changing_p_values(
    symbols: Integers, columns: Floats, occurrences: Occurrences, stretches: Stretches, rng: np.random.Generator
) -> dict[Codes, float]:
    """For a covariate that changes inside documents: whether the units agree on its effect, by flipping their signs.

    A unit's score is the covariate's sum where a symbol follows, after its mean in that context has been taken off.
    """
    width, size = int(symbols.max()) + 1, int(stretches.unit.max()) + 1
    columns = share(columns, np.nanstd(columns, axis=0))

    def scores(positions: Integers, lags: int) -> Floats:
        rows = _centred(lagged(columns, positions, lags), stretches.stretch[positions])
        return add_rows(rows, stretches.unit[positions] * width + symbols[positions], size * width).reshape(size, -1)

    root = sum(scores(own, 1) for context, own in occurrences if len(context) == 1)
    blocks: dict[Codes, Floats] = {(): np.asarray(root)}
    used = 0
    for context, own in occurrences[:_MAX_CONTEXTS]:
        if (used := used + np.size(root) * len(context)) <= _MAX_CELLS:
            blocks[context] = scores(own, len(context))
    signs = np.vstack([np.ones(size), Units.independent(size).signs(_PERMUTATIONS, rng)])
    statistics = [_statistic(signs @ own, (own**2).sum(axis=0), size) for own in blocks.values()]
    found = _adjusted(list(blocks), np.column_stack(statistics), occurrences)
    # The likelihood-ratio tests say at which context the effect lies, so a longer past may rely on a shorter one.
    return {
        context: min(found.get(context[cut:], 1.0) for cut in range(len(context) + 1))
        for context in [(), *dict(occurrences)]
    }


def constant_p_values(
    corpus: Corpus, columns: Floats, others: Floats, occurrences: Occurrences, level: Level, rng: np.random.Generator
) -> dict[Codes, float] | None:
    """For a covariate with one value in a document, by shuffling its values among the units, and within each unit.

    `columns` has a row for each symbol, and `others` holds the other such covariates. None if no test can reach 5%.
    """
    every = np.concatenate([own for context, own in occurrences if len(context) == 1])
    document = np.searchsorted(corpus.offsets, every, side="right") - 1
    _, first, place = np.unique(document, return_index=True, return_inverse=True)
    # The documents of one unit that share a value, such as the utterances of one recording, make one row.
    row = np.zeros(len(corpus), np.int64)
    row[every] = _numbered(level.unit[document[first]], columns[every[first]])[place]
    size, width = int(row.max()) + 1, len(corpus.alphabet)
    unit = np.zeros(size, np.int64)
    unit[row[every]] = np.unique(level.unit[document], return_inverse=True)[1]
    limit = min(_MAX_CONTEXTS, _MAX_CELLS // (size * width * columns.shape[1]))
    chosen = {(): every, **dict(occurrences[:limit])}
    cells = (np.bincount(row[own] * width + corpus.symbols[own], minlength=size * width) for own in chosen.values())
    counts = np.hstack([each.reshape(size, width) for each in cells])
    both = _means(np.hstack([columns[every], others[every]]), row[every])
    parts = [
        _shuffled(
            _means(both, unit), columns.shape[1], add_rows(counts, unit), width, np.zeros(unit.max() + 1, int), rng
        ),
        _shuffled(both, columns.shape[1], counts, width, unit, rng),
    ]
    found = [_adjusted(list(chosen), each, occurrences) for each in parts if each is not None]
    return (
        {context: min(len(found) * min(each[context] for each in found), 1.0) for context in chosen} if found else None
    )


def _shuffled(
    both: Floats, n_own: int, counts: np.ndarray, width: int, stratum: Integers, rng: np.random.Generator
) -> Floats | None:
    """(1 + permutations, n_contexts), with the real order first. The correlations are studentised, as in DiCiccio and
    Romano (2017), so that a few long texts can stand beside many short ones.
    """
    both = _centred(share(both, both.std(axis=0)), stratum)
    own = both[:, :n_own] - both[:, n_own:] @ np.linalg.lstsq(both[:, n_own:], both[:, :n_own], rcond=1e-9)[0]
    if not (own := own[:, (own**2).sum(axis=0) > 1e-9]).size:
        return None
    totals = np.repeat(counts.reshape(len(counts), -1, width).sum(axis=2), width, axis=1)
    expected = totals * share(add_rows(counts, stratum), add_rows(totals, stratum))[stratum]
    residuals = _centred(share(counts - expected, np.sqrt(totals)), stratum)
    units, statistics = replace(Units.independent(len(own)), stratum=stratum.astype(np.int64)), []
    for orders in _orders(units, rng):
        each = [_by_context(column[orders], residuals, width) for column in own.T]
        statistics.append(np.max(each, axis=0))
    largest = np.vstack(statistics)[:, 0]
    return np.vstack(statistics) if np.mean(largest >= largest.max() - 1e-9) <= LEVEL else None


def _orders(units: Units, rng: np.random.Generator) -> Iterator[Integers]:
    yield np.arange(len(units))[None]
    for _ in range(_PERMUTATIONS // _AT_ONCE):
        yield units.orders(_AT_ONCE, rng)


def _by_context(shuffled: Floats, residuals: Floats, width: int) -> Floats:
    sums, squares = (
        each.reshape(len(shuffled), -1, width) for each in (shuffled @ residuals, shuffled**2 @ residuals**2)
    )
    return _statistic(sums, squares, len(residuals))


def _statistic(sums: Floats, squares: Floats, size: int) -> Floats:
    """The largest along the last axis, on the scale of χ²."""
    explained = share(sums**2, size * np.where(squares > 1e-9, squares, 0)).max(axis=-1)
    return -size * np.log1p(-np.minimum(explained, 1 - 1e-6))


def _adjusted(contexts: Sequence[Codes], statistics: Floats, occurrences: Occurrences) -> dict[Codes, float]:
    """By the largest statistic of each permutation. Rare contexts are many, so they must pass a higher bar."""
    sizes = {context: len(own) for context, own in occurrences}
    whole = sum(size for context, size in sizes.items() if len(context) == 1)
    statistics = statistics - 2 * np.log([whole / sizes.get(context, whole) for context in contexts])
    reached = statistics.max(axis=1)[:, None] >= statistics[0] - 1e-9
    return dict(zip(contexts, reached.mean(axis=0).tolist(), strict=True))


def _means(table: Floats, group: Integers) -> Floats:
    return share(add_rows(table, group), np.bincount(group)[:, None])


def _centred(table: Floats, group: Integers) -> Floats:
    return table - _means(table, group)[group]
