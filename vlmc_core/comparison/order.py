"""Order, or only ingredients? What is left of a difference beyond symbol frequencies, and beyond the choice of words.

Each unit's laws are set against a baseline made from that unit alone, so the units can still be dealt as before.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.comparison.effect import Effect, measure_effect
from vlmc_core.comparison.permutation import LEVEL, permutation_test
from vlmc_core.corpus.corpus import Corpus, on_one_alphabet
from vlmc_core.design.folds import in_blocks
from vlmc_core.design.gaps import share
from vlmc_core.design.shuffled_words import with_words_shuffled
from vlmc_core.design.transitions import FEWEST, Transitions
from vlmc_core.replication import Progress, generator, stage

MOST_SHUFFLED = 1_000_000  # symbols in all; more take seconds to encode again
_MOST_SHUFFLES = 4  # one alone is as noisy as the texts are
_MOST_SYMBOLS, _MOST_CELLS, _PERMUTATIONS, _ROUNDS = 100, 500_000, 999, 30
_PRIOR = 0.5  # occurrences of the common law, for a context that a shuffled text lacks


class Remainder(NamedTuple):
    effect: Effect
    p_value: float  # overall


@dataclass(frozen=True)
class Order:
    whole: Effect
    beyond_frequencies: Remainder | None
    beyond_words: Remainder | None  # None without texts to shuffle, or past `MOST_SHUFFLED`

    def summary(self) -> str:
        parts = {"symbol frequencies": self.beyond_frequencies, "word choice and sentence length": self.beyond_words}
        known = {name: part for name, part in parts.items() if part is not None}
        if not known:
            return ""
        last = list(known.values())[-1]
        (low, high), half = last.effect.interval or (last.effect.points,) * 2, self.whole.points / 2
        if last.p_value > LEVEL:
            lead = "It may all be ingredients, and not their order"
        elif high < half:
            lead = "Most of it is ingredients, and not their order"
        elif low < half:
            lead = "Order plays a part, but half or more may be ingredients"
        elif self.beyond_words is None:
            lead = "It is more than how often each symbol occurs"
        else:
            lead = "Order matters, and not just ingredients"
        return f"{lead}: {'; '.join(f'beyond {name}, {_left(part)}' for name, part in known.items())}."

    def to_dict(self) -> dict[str, Any]:
        parts = {"beyond_frequencies": self.beyond_frequencies, "beyond_words": self.beyond_words}
        return {name: part and {**part.effect.to_dict(), "p_value": part.p_value} for name, part in parts.items()}


def _left(part: Remainder) -> str:
    if part.p_value > LEVEL and part.effect.interval is not None:
        return f"0 to {part.effect.interval[1]:.1f} points are left"
    return f"{part.effect.points:.1f} points are left"


def weigh_order(
    corpora: Sequence[Corpus], transitions: Transitions, whole: Effect, *, seed: int, progress: Progress | None = None
) -> Order:
    """`transitions` are those of the corpora, with the design of the test."""
    units, parts = transitions.units, on_one_alphabet(corpora)
    main = transitions.main[transitions.context[transitions.main] > 0]
    if len(main) == 0:
        return Order(whole, None, None)
    cut = parts if units.blocks is None else [in_blocks(part, units.blocks) for part in parts]
    symbols = np.argsort(-sum(part.frequencies for part in parts), kind="stable")[:_MOST_SYMBOLS]
    contexts, firsts = np.unique(transitions.context[main], return_index=True)
    by_frequency = np.argsort(-transitions.totals[:, main[firsts]].sum(axis=0), kind="stable")
    contexts = contexts[by_frequency[: max(_MOST_CELLS // len(units) // len(symbols), 2)]]
    grid = np.repeat(contexts, len(symbols)), np.tile(symbols, len(contexts))
    counts, totals, _ = transitions.tally(cut, units.of_document, *grid)
    tilted = _tilted(counts.reshape(len(units), len(contexts), -1), totals[:, :: len(symbols)]).reshape(counts.shape)
    beyond_frequencies = _remainder(transitions, grid, counts, totals, tilted, seed, stage(progress, 0, 2))

    rng, tallies = generator(seed), []
    for _ in range(min(MOST_SHUFFLED // sum(map(len, parts)), _MOST_SHUFFLES) if units.blocks is None else 0):
        if (shuffled := with_words_shuffled(parts, rng)) is None:
            break
        tallies.append(transitions.tally(shuffled, units.of_document, *grid)[:2])
    if not tallies:
        return Order(whole, beyond_frequencies, None)
    hits, tries = np.sum(tallies, axis=0)
    laws = (hits + _PRIOR * share(hits.sum(axis=0), tries.sum(axis=0))) / (tries + _PRIOR)
    beyond_words = _remainder(transitions, grid, counts, totals, laws, seed, stage(progress, 1, 2))
    return Order(whole, beyond_frequencies, beyond_words)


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
    seen, tried = counts.sum(axis=0), totals.sum(axis=0)
    kept = np.flatnonzero(np.minimum(seen, tried - seen) >= FEWEST)
    moved = counts - totals * (baseline - share((totals * baseline).sum(axis=0), tried))
    left = replace(
        transitions,
        context=grid[0][kept].astype(np.int64),
        symbol=grid[1][kept].astype(np.int64),
        pooled=np.ones(len(kept), np.bool_),
        counts=np.ascontiguousarray(moved[:, kept]),
        totals=np.ascontiguousarray(totals[:, kept]),
    )
    p_value = permutation_test(left, _PERMUTATIONS, seed=seed, progress=progress).overall_p_value
    effect = measure_effect(left, significant=p_value <= LEVEL, seed=seed)
    return None if effect is None else Remainder(effect, p_value)
