"""What the user did not say: a field that should be the unit, one that confounds, and unequal spreads."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.checks.differences import add_rows, share
from vlmc_core.checks.transitions import Tally, Transitions, count_transitions
from vlmc_core.corpus.corpus import Corpus, on_one_alphabet
from vlmc_core.design.design import NAME_START, SOURCE, Design, documents_of, fields_of, numbers, ranges_of, values
from vlmc_core.design.selection import CHOSEN
from vlmc_core.design.units import Units, shuffled_within
from vlmc_core.errors import InputError

_LEVEL, _SHUFFLES = 0.05, 99
# Missing a unit makes false findings, and taking one in vain only costs power. So where it leaves enough units to
# test, weaker signs of it will do.
_WARY_LEVEL, _ENOUGH_UNITS = 0.2, 4
_MAX_FIELDS, _MAX_TRANSITIONS, _MAX_CELLS = 30, 300, 500_000
_NESTED = 2 / 3  # of the documents, at least, have a value that lies in one corpus
_ABOUT_AS_MANY = 1.25
_RANGES = (2, 3, 5, 10)  # into which a number may be cut
_UNITS_IN_A_RANGE = 6  # at least, if there are enough
_TECHNICAL = ("format", "encoding", "tier", "piece", CHOSEN)


def design_fields(corpora: Sequence[Corpus]) -> dict[str, list[str]]:
    """The fields that put some documents together, and not just as the corpora do, each with its values."""
    documents = documents_of(corpora)
    owner = [index for index, corpus in enumerate(corpora) for _ in corpus.documents]
    found: dict[str, list[str]] = {}
    for field in dict.fromkeys([*(f for f in fields_of(documents) if f not in _TECHNICAL), NAME_START]):
        own = values(documents, field)
        if any(own) and len(set(zip(owner, own, strict=True))) > len(corpora) and len(found) < _MAX_FIELDS:
            found[field] = own
    return found


class Candidate(NamedTuple):
    size: int  # how many units it would give
    nested: float  # the share of the documents whose value lies in one corpus
    field: str
    unit: Integers  # of each document


def coarser_fields(corpora: Sequence[Corpus], units: Units, *, crossed: bool = False) -> list[Candidate]:
    """Those that could be the unit, the coarsest first. One that would split a present unit makes no valid test.

    Their values lie mostly in one corpus each. With `crossed`, these are the others, whose values lie in several.
    """
    owner = np.repeat(np.arange(len(corpora)), units.documents)
    present = _codes(units.design.unit_values(corpora), owner)
    first = np.unique(present, return_index=True)[1]
    candidates, limit = [], len(first) / (1 if units.field is None else _ABOUT_AS_MANY)
    for field, own in design_fields(corpora).items():
        value, cell = _codes(own), _codes(own, owner)
        nested = float((np.bincount(value)[value] == np.bincount(cell)[cell]).mean())
        is_local = field == SOURCE and Design(field).is_local(corpora)
        keeps_units = (cell[first][present] == cell).all() and field != units.design.strata
        if (nested >= _NESTED or is_local) != crossed and cell.max() + 1 < limit and keeps_units:
            candidates.append(Candidate(int(cell.max()) + 1, nested, field, cell))
    return sorted(candidates, key=lambda each: each.size)


def likely_unit(corpora: Sequence[Corpus], transitions: Transitions) -> str | None:
    """The coarsest field that nests in the corpora, and whose documents are more alike than others of their corpus.

    It never looks at how the corpora differ, so choosing by it does not bias their test.
    """
    units, owner = transitions.units, np.repeat(np.arange(len(corpora)), transitions.units.documents)
    present = _codes(units.design.unit_values(corpora), owner)
    candidates = coarser_fields(corpora, units)
    if not candidates or len(transitions.main) == 0:
        return None
    # Where documents already make units, a coarser field must matter beyond those.
    counts, totals, _ = _by_document(corpora, transitions)
    first = np.unique(present, return_index=True)[1]
    rows = _directions(add_rows(counts, present), add_rows(totals, present), owner[first])
    passed: list[tuple[int, float, str]] = []
    for size, nested, field, cell in candidates:
        if passed and size > _ABOUT_AS_MANY * passed[0][0]:
            break
        fewest = np.bincount(owner[np.unique(cell, return_index=True)[1]]).min()
        wary = len(corpora) > 1 and fewest >= _ENOUGH_UNITS
        if _alike(rows, cell[first], owner[first], _WARY_LEVEL if wary else _LEVEL):
            passed.append((size, nested, field))
    # Of near rivals, such as surnames and full names, a real field that nests best and tells most apart.
    best = max(passed, key=lambda each: (each[1], each[2] != NAME_START, each[0]), default=None)
    return None if best is None else best[2]


def usual_unit(corpus: Corpus) -> str | None:
    """For one corpus: a field that every document has, with enough values to hold out and to resample."""
    if not design_fields([corpus]):
        return None
    try:
        field = likely_unit([corpus], count_transitions([corpus], 1))
    except InputError:
        return None
    own = [""] if field is None else values(corpus.documents, field)
    return field if all(own) and len(set(own)) >= 5 else None


def confounders(corpora: Sequence[Corpus], transitions: Transitions) -> Iterator[str]:
    """Strata for each field that differs between the corpora, and also predicts the laws within them."""
    units, rows = transitions.units, None
    if units.blocks or len(transitions.main) == 0:
        return
    for field, own in design_fields(corpora).items():
        if field == units.field or not all(own):
            continue
        for strata, level, position in _stratifications(field, own, units):
            if not _uneven(position, units.corpus):
                continue
            if rows is None:
                main = transitions.main[: max(_MAX_CELLS // len(units), 5)]
                rows = _directions(transitions.counts[:, main], transitions.totals[:, main], units.corpus)
            if _alike(rows, level * len(corpora) + units.corpus, units.corpus):
                yield strata


def strata_choices(corpora: Sequence[Corpus]) -> list[str]:
    """Each field that several corpora have a value of in common, and ranges of each number."""
    owner, choices = [index for index, corpus in enumerate(corpora) for _ in corpus.documents], []
    for field, own in design_fields(corpora).items():
        distinct = len(set(own))
        if len(set(zip(owner, own, strict=True))) > distinct:
            choices.append(field)
        if numbers(own) is not None:
            choices += [f"{field}:{count}" for count in _RANGES if count < distinct]
    return choices


def range_count(n_units: int) -> int:
    """Into how many ranges a number is cut, to stratify by it."""
    return max((count for count in _RANGES if count * _UNITS_IN_A_RANGE <= n_units), default=_RANGES[0])


def _stratifications(field: str, own: list[str], units: Units) -> Iterator[tuple[str, Integers, Floats]]:
    """Its name as strata, each unit's stratum, and columns to compare the corpora on, if it can be tested."""
    found, count = numbers(own), range_count(len(units))
    if found is not None and len(set(own)) > count:
        means = np.bincount(units.of_document, found) / np.bincount(units.of_document)
        strata, level = f"{field}:{count}", ranges_of(means, count)
        position = np.argsort(np.argsort(means))[:, None].astype(np.float64)
    elif len(set(own)) <= min(len(units) // 2, 100):
        value = _codes(own)
        held = add_rows(np.eye(value.max() + 1)[value], units.of_document)
        strata, level = field, np.unique(held > 0, axis=0, return_inverse=True)[1].ravel()
        position = held / held.sum(axis=1, keepdims=True)
    else:
        return
    table = add_rows(np.eye(len(units.corpora))[units.corpus], level)
    if (table.sum(axis=1) - table.max(axis=1)).sum() >= max(2, len(units) / 10):
        yield strata, level, position


def _by_document(corpora: Sequence[Corpus], transitions: Transitions) -> Tally:
    """Each document's counts of the most frequent main transitions."""
    size, main = sum(transitions.units.documents), transitions.main
    limit = int(np.clip(_MAX_CELLS // size, 5, _MAX_TRANSITIONS))
    chosen = main[np.argsort(-transitions.whole.counts[:, main].sum(axis=0), kind="stable")[:limit]]
    wanted = transitions.context[chosen], transitions.symbol[chosen]
    return transitions.tally(on_one_alphabet(corpora), np.arange(size), *wanted)


def _codes(own: Sequence[str], within: Integers | None = None) -> Integers:
    """A number for each value, or for each value in each corpus. A document without one has a number of its own."""
    places = [0] * len(own) if within is None else within.tolist()
    keys = [(places[index], value) if value else index for index, value in enumerate(own)]
    number = {key: code for code, key in enumerate(dict.fromkeys(keys))}
    return np.array([number[key] for key in keys], np.int64)


def _directions(counts: np.ndarray, totals: np.ndarray, corpus: Integers) -> Floats:
    """Which way each row strays from its corpus. All have one length, so that long texts do not decide."""
    laws = share(add_rows(counts, corpus), add_rows(totals, corpus))[corpus]
    rows = share(counts - totals * laws, np.sqrt(totals))
    rows = share(rows, np.sqrt((rows**2).mean(axis=0)))
    rows = share(rows, np.linalg.norm(rows, axis=1, keepdims=True))
    return rows - share(add_rows(rows, corpus), np.bincount(corpus)[:, None])[corpus]


def _alike(rows: Floats, group: Integers, corpus: Integers, level: float = _LEVEL) -> bool:
    """Whether the groups account for more of the rows than they do when shuffled within each corpus."""
    rng = np.random.default_rng(0)  # not the test's seed, which must not change the design
    shuffled = (group[shuffled_within(corpus, rng)] for _ in range(_SHUFFLES))
    return _stands_out(rows, group, shuffled, level)


def _uneven(position: Floats, corpus: Integers) -> bool:
    rng, centred, units = np.random.default_rng(0), position - position.mean(axis=0), Units.independent(len(corpus))
    return _stands_out(centred, corpus, (corpus[units.order(rng)] for _ in range(_SHUFFLES)))


def _stands_out(rows: Floats, group: Integers, shuffled: Iterator[Integers], level: float = _LEVEL) -> bool:
    def between(labels: Integers) -> float:
        return float(share((add_rows(rows, labels) ** 2).sum(axis=1), np.bincount(labels)).sum())

    observed, reached = between(group), 1
    for labels in shuffled:
        reached += between(labels) >= observed - 1e-9 * (1 + observed)
        if reached > level * (_SHUFFLES + 1):
            return False
    return True


# Corpora whose units vary more than the others'.

_MORE_VARIED = 2.5  # times the variance between units


def small_and_varied(transitions: Transitions) -> list[int]:
    """Shuffling lends a small, varied corpus the calm of a large one, and so finds a difference too readily."""
    units, sizes = transitions.units, np.array(transitions.units.sizes)
    counts, totals = (table[:, transitions.pooled].astype(float) for table in (transitions.counts, transitions.totals))
    owners = np.eye(len(sizes))[units.corpus].T
    seen = np.maximum(owners @ totals, 1)
    laws = owners @ counts / seen
    squares = owners @ (counts - totals * laws[units.corpus]) ** 2
    usable = (squares > 1e-9).all(axis=0)
    if not usable.any():
        return []
    spreads = (squares * sizes[:, None] / seen**2)[:, usable]  # the variance of one document's probability
    beyond_chance = np.median(squares[:, usable] / (seen * laws * (1 - laws))[:, usable], axis=1)
    largest = int(sizes.argmax())
    ratios = np.median(spreads / spreads[largest], axis=1)
    return np.flatnonzero((2 * sizes <= sizes[largest]) & (ratios > _MORE_VARIED) & (beyond_chance > 2)).tolist()
