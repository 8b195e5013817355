"""One size for the whole difference, less what chance adds, and how much of it is due to the order of the symbols."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Flags, Floats, Integers
from vlmc_core.checks.differences import add_rows, differences_between, share
from vlmc_core.checks.transitions import FEWEST, Transitions
from vlmc_core.comparison.permutation import LEVEL, Table, permutation_test
from vlmc_core.corpus.corpus import Corpus, on_one_alphabet
from vlmc_core.design.units import in_blocks
from vlmc_core.encoding.shuffled_words import with_words_shuffled
from vlmc_core.passages.naming import symbol_noun
from vlmc_core.replication import Progress, Seed, generator, stage

RESAMPLES = 200
_MAX_GAPS = 6_000  # transitions × pairs of corpora
_STEPS = 10


@dataclass(frozen=True)
class Effect:
    """In points of total variation. With more than two corpora, the mean over their pairs."""

    points: float
    interval: tuple[float, float] | None  # 95%; None where a corpus has one unit
    observed: float  # with what chance adds

    def to_dict(self) -> dict[str, Any]:
        interval = None if self.interval is None else list(self.interval)
        return {"points": self.points, "interval": interval, "observed": self.observed}


def measure_effect(transitions: Transitions, *, significant: bool, seed: Seed = 0) -> Effect | None:
    """Adds the bootstrap's errors to smaller and larger gaps, and sees which would give the distance that was seen.

    Chance adds least to a difference that is spread over all the contexts, so the upper end scales every gap alike.
    It adds most to one that lies in a few, so the estimate and the lower end shrink the doubtful gaps first.
    """
    from scipy.special import ndtri, stdtrit

    units, found = transitions.units, _weighted_differences(transitions)
    if found is None:
        return None
    values, influence = found
    observed = float(np.abs(values).sum())
    if min(units.sizes) < 2:
        return Effect(observed, None, observed)
    noise = (units.bootstrap_weights(RESAMPLES, generator(seed)) - 1) @ influence
    noise = np.concatenate([noise, -noise]).astype(np.float32)
    errors = noise.std(axis=0) + 1e-12

    def seen(truth: Floats) -> Floats:
        return np.abs(noise + truth.astype(np.float32)).sum(axis=1)

    def shrunk(size: float) -> Floats:
        """From no gaps at 0 to the observed ones at 1."""
        cut = np.expm1((1 - size) * np.log1p((np.abs(values) / errors).max()))
        return np.sign(values) * np.maximum(np.abs(values) - cut * errors, 0)

    chance = seen(0 * values)
    points = _solve(shrunk, lambda truth: float(seen(truth).mean()), observed)
    low = _solve(shrunk, lambda truth: float(np.quantile(seen(truth), 0.975)), observed)
    # A distance below chance's own is luck, and must not narrow what the data could hide.
    reach, shape = max(observed, float(chance.mean())), values if observed > 1e-9 else errors
    largest = shape * (reach + 2 * float(chance.mean()) + 4 * float(chance.std())) / np.abs(shape).sum()
    high = _solve(lambda size: size * largest, lambda truth: float(np.quantile(seen(truth), 0.025)), reach)
    wider = float(stdtrit(max(min(units.sizes) - 1, 2), 0.975) / ndtri(0.975))  # few units tell their spread poorly
    low, high = points - wider * max(points - low, 0), points + wider * max(high - points, 0)
    return Effect(points, (max(low, 0.0) if significant else 0.0, min(high, 100.0)), observed)


def _solve(family: Callable[[float], Floats], measure: Callable[[Floats], float], target: float) -> float:
    """The distance of the member of a growing family whose measure reaches the target."""
    low, high = 0.0, 1.0
    if measure(family(low)) >= target:
        return 0.0
    for _ in range(_STEPS):
        middle = (low + high) / 2
        low, high = (middle, high) if measure(family(middle)) < target else (low, middle)
    return float(np.abs(family(high)).sum())


def _weighted_differences(transitions: Transitions) -> tuple[Floats, Floats] | None:
    """Gaps whose absolute values add up to the distance, and each unit's influence on them."""
    units = transitions.units
    pairs = [pair for pair in combinations(range(len(units.corpora)), 2) if units.table[:, pair].all(axis=1).any()]
    if not pairs or len(transitions.main) == 0:
        return None
    chosen = _most_frequent(transitions, _MAX_GAPS // len(pairs))
    counts, totals = transitions.counts[:, chosen], transitions.totals[:, chosen].astype(np.float64)
    _, firsts, context = np.unique(transitions.context[chosen], return_index=True, return_inverse=True)
    weights = totals.sum(axis=0)[firsts]
    weights = 50 * np.concatenate([weights[context], weights]) / weights.sum() / len(pairs)
    parts = []
    for first, second in pairs:
        gap = differences_between(
            units, counts, totals, units.corpus[:, None] == first, units.corpus[:, None] == second
        )
        rows = np.vstack([gap.values, gap.influence])
        parts.append(np.hstack([rows, add_rows(rows.T, context).T]) * weights)  # a context's other symbols count as one
    joined = np.hstack(parts)
    return joined[0], joined[1:]


def _most_frequent(transitions: Transitions, limit: int) -> Integers:
    main = transitions.main
    return np.sort(main[np.argsort(-transitions.totals[:, main].sum(axis=0), kind="stable")[:limit]])


# What is left of a difference beyond symbol frequencies, and beyond the choice of words.
#
# Each unit is set against a baseline made from that unit alone, so the units can still be shuffled as before.

MAX_SHUFFLED = 1_000_000  # symbols in all; more take seconds to encode again
_MAX_SHUFFLES = 4  # one alone is as noisy as the texts are
_MAX_SYMBOLS, _MAX_CELLS, _PERMUTATIONS, _ROUNDS = 100, 500_000, 999, 30
_FEW_PERMUTATIONS, _ONE_TEST = 199, 3.84  # the second is the 95% point of χ²
_UNEXPLAINED = 0.8  # of a transition's statistic
_PRIOR = 0.5  # occurrences of the common law, for a context that a shuffled text lacks


class Remainder(NamedTuple):
    effect: Effect
    p_value: float  # overall


@dataclass(frozen=True)
class Order:
    whole: Effect
    beyond_frequencies: Remainder | None
    beyond_words: Remainder | None  # None without texts to shuffle, or past `MAX_SHUFFLED`
    noun: str = "symbol"

    def summary(self) -> str:
        """What is left of the difference after allowing for word choice, or else for the symbols' frequencies."""
        left = self.beyond_words or self.beyond_frequencies
        if left is None:
            return ""
        cause, rest = f"how often each {self.noun} is used", f"the order of the {self.noun}s"
        if self.beyond_words is not None:
            cause, rest = "the words they choose and the length of their sentences", "how they arrange those words"
        (low, high), half = left.effect.interval or (left.effect.points,) * 2, self.whole.points / 2
        if left.p_value > LEVEL:
            return f"All of this may come from {cause}. There is no evidence that they differ in {rest}."
        if low < half <= high:
            return f"Half or more of this may come from {cause}. But part of it comes from {rest}."
        more, less = (cause, rest) if high < half else (rest, cause)
        return f"Most of this comes from {more}, and the rest from {less}."

    def to_dict(self) -> dict[str, Any]:
        parts = {"beyond_frequencies": self.beyond_frequencies, "beyond_words": self.beyond_words}
        return {name: part and {**part.effect.to_dict(), "p_value": part.p_value} for name, part in parts.items()}


def measure_order(
    corpora: Sequence[Corpus], transitions: Transitions, whole: Effect, *, seed: int, progress: Progress | None = None
) -> Order:
    """`transitions` are those of the corpora, with the design of the test."""
    units, parts = transitions.units, on_one_alphabet(corpora)
    main = transitions.main[transitions.context[transitions.main] > 0]
    if len(main) == 0:
        return Order(whole, None, None)
    grid, counts, totals, tilted = _against_frequencies(corpora, transitions, main[:0])
    beyond_frequencies = _remainder(transitions, grid, counts, totals, tilted, seed, stage(progress, 0, 2))

    rng, tallies = generator(seed), []
    for _ in range(min(MAX_SHUFFLED // sum(map(len, parts)), _MAX_SHUFFLES) if units.blocks is None else 0):
        if (shuffled := with_words_shuffled(parts, rng)) is None:
            break
        tallies.append(transitions.tally(shuffled, units.of_document, *grid)[:2])
    if not tallies:
        return Order(whole, beyond_frequencies, None, symbol_noun(corpora))
    hits, tries = np.sum(tallies, axis=0)
    laws = (hits + _PRIOR * share(hits.sum(axis=0), tries.sum(axis=0))) / (tries + _PRIOR)
    beyond_words = _remainder(transitions, grid, counts, totals, laws, seed, stage(progress, 1, 2))
    return Order(whole, beyond_frequencies, beyond_words, symbol_noun(corpora))


def adds_to_frequency(corpora: Sequence[Corpus], transitions: Transitions, rows: Integers, seed: int) -> Flags:
    """Whether each of these transitions differs by more than its next symbol's overall frequency explains.

    They were picked for their large gaps, so their own tests are not enough. Either the frequencies explain almost
    none of a gap, or a test of the common contexts beyond frequencies must pass too.
    """
    left, labels = less_frequencies(corpora, transitions, rows), transitions.units.corpus
    pairs = zip(left.context.tolist(), left.symbol.tolist(), strict=True)
    wald = dict(zip(pairs, Table(left).statistics(labels), strict=True))
    own = np.array([wald.get((transitions.context[row], transitions.symbol[row]), 0.0) for row in rows.tolist()])
    passed, unexplained = own >= _ONE_TEST, own >= _UNEXPLAINED * Table(transitions).statistics(labels)[rows]
    if (passed & ~unexplained).any() and transitions.lengths[transitions.main].any():
        common = less_frequencies(corpora, transitions, rows[:0])
        unexplained |= permutation_test(common, _FEW_PERMUTATIONS, seed=seed).overall_p_value <= LEVEL
    return passed & unexplained


def less_frequencies(corpora: Sequence[Corpus], transitions: Transitions, rows: Integers) -> Transitions:
    """The common transitions and those of `rows`, less what each unit's own symbol frequencies explain."""
    return _less_baseline(transitions, *_against_frequencies(corpora, transitions, rows))


def _against_frequencies(
    corpora: Sequence[Corpus], transitions: Transitions, wanted: Integers
) -> tuple[tuple[Integers, Integers], Integers, Integers, Floats]:
    """The common contexts and symbols, with those of `wanted`: their counts, totals and baseline in each unit."""
    units, parts = transitions.units, on_one_alphabet(corpora)
    main = transitions.main[transitions.context[transitions.main] > 0]
    cut = parts if units.blocks is None else [in_blocks(part, units.blocks) for part in parts]
    symbols = np.argsort(-sum(part.frequencies for part in parts), kind="stable")[:_MAX_SYMBOLS]
    contexts, firsts = np.unique(transitions.context[main], return_index=True)
    by_frequency = np.argsort(-transitions.totals[:, main[firsts]].sum(axis=0), kind="stable")
    contexts = contexts[by_frequency[: max(_MAX_CELLS // len(units) // len(symbols), 2)]]
    contexts = np.append(contexts, np.setdiff1d(transitions.context[wanted], contexts))
    symbols = np.append(symbols, np.setdiff1d(transitions.symbol[wanted], symbols))
    grid = np.repeat(contexts, len(symbols)), np.tile(symbols, len(contexts))
    counts, totals, _ = transitions.tally(cut, units.of_document, *grid)
    tilted = _tilted(counts.reshape(len(units), len(contexts), -1), totals[:, :: len(symbols)]).reshape(counts.shape)
    return grid, counts, totals, tilted


def _tilted(counts: Integers, totals: Integers) -> Floats:
    """For each unit, context and symbol: the common law, with each symbol favoured until the unit has its own count."""
    full = np.concatenate([counts, (totals - counts.sum(axis=2))[:, :, None]], axis=2).astype(np.float64)
    common, wanted = share(full.sum(axis=0), totals.sum(axis=0)[:, None]), full.sum(axis=1)
    favour = np.ones(wanted.shape)
    for _ in range(_ROUNDS):
        favour = share(wanted, share(totals, favour @ common.T) @ common)
    return share(favour[:, None, :] * common, (favour @ common.T)[:, :, None])[:, :, :-1]


def _remainder(
    transitions: Transitions,
    grid: tuple[Integers, Integers],
    counts: Integers,
    totals: Integers,
    baseline: Floats,
    seed: int,
    progress: Progress | None,
) -> Remainder | None:
    left = _less_baseline(transitions, grid, counts, totals, baseline)
    p_value = permutation_test(left, _PERMUTATIONS, seed=seed, progress=progress).overall_p_value
    effect = measure_effect(left, significant=p_value <= LEVEL, seed=seed)
    return None if effect is None else Remainder(effect, p_value)


def _less_baseline(
    transitions: Transitions, grid: tuple[Integers, Integers], counts: Integers, totals: Integers, baseline: Floats
) -> Transitions:
    seen, tried = counts.sum(axis=0), totals.sum(axis=0)
    kept = np.flatnonzero(np.minimum(seen, tried - seen) >= FEWEST)
    moved = counts - totals * (baseline - share((totals * baseline).sum(axis=0), tried))
    return replace(
        transitions,
        context=grid[0][kept].astype(np.int64),
        symbol=grid[1][kept].astype(np.int64),
        pooled=np.ones(len(kept), np.bool_),
        counts=np.ascontiguousarray(moved[:, kept]),
        totals=np.ascontiguousarray(totals[:, kept]),
        positions=None,
    )
