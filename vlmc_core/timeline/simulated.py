"""Simulated authors and sequences, with changes that are known."""

from collections.abc import Mapping

import numpy as np

from vlmc_core.arrays import Floats, Integers, offsets_of
from vlmc_core.compiled import kernel
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document

FIRST_YEAR, STEP_YEAR = 1800, 1920
LAWS = {"a": (0.3, 0.4, 0.3), "b": (0.5, 0.2, 0.3), "c": (0.3, 0.5, 0.2)}


def years_of(authors: int, each: int) -> Floats:
    """One document a year."""
    return FIRST_YEAR + np.arange(authors * each, dtype=np.float64)


def wandering(count: int, memory: float, rng: np.random.Generator) -> Floats:
    """A stationary AR(1) process of variance 1, in which neighbours have the correlation `memory`."""
    values = rng.normal(size=count)
    for index in range(1, count):
        values[index] = memory * values[index - 1] + np.sqrt(1 - memory**2) * values[index]
    return values


def simulated_history(
    years: Floats,
    author: Integers,
    shifts: Mapping[str, Floats],
    rng: np.random.Generator,
    *,
    lengths: float | Floats = 1_500,
    spread: float = 0.015,
    in_proportion: bool = False,
    name: str = "Simulated authors",
) -> Corpus:
    """A chain on a, b and c. After each symbol in `shifts`, a gains that much in each document, and the others lose.

    They lose equally, or `in_proportion` to their probabilities.
    Every probability strays by about `spread` from author to author, and as much again from document to document.
    """
    laws = np.tile(np.array(list(LAWS.values())), (len(years), 1, 1))
    for past, shift in shifts.items():
        second = LAWS[past][1] / (1 - LAWS[past][0]) if in_proportion else 0.5
        laws[:, list(LAWS).index(past)] += np.outer(shift, (1, -second, second - 1))
    strays = rng.normal(0, spread, (author.max() + 1, 3, 3))[author] + rng.normal(0, spread, laws.shape)
    laws = np.maximum(laws + (strays - strays.mean(axis=2, keepdims=True)) * np.sqrt(1.5), 0.005)
    offsets = offsets_of((lengths * rng.lognormal(0, 0.4, len(years))).astype(np.int64) + 10)
    symbols = np.zeros(offsets[-1], np.uint8)
    _draw(np.cumsum(laws / laws.sum(axis=2, keepdims=True), axis=2), offsets, rng.random(len(symbols)), symbols)
    documents = tuple(
        Document(f"Text {index + 1}", {"year": f"{year:g}", "author": f"Author {own + 1}"})
        for index, (year, own) in enumerate(zip(years.tolist(), author.tolist(), strict=True))
    )
    return Corpus(name, tuple(LAWS), symbols, offsets, offsets, documents)


def known_changes() -> Corpus:
    """After a, a drifts from 22% to 38%. After b, it jumps from 50% to 65% in 1920. After c, nothing changes."""
    years = years_of(40, 5)
    shifts: dict[str, Floats] = {"a": np.linspace(-0.08, 0.08, len(years)), "b": np.where(years >= STEP_YEAR, 0.15, 0)}
    return simulated_history(years, np.arange(len(years)) // 5, shifts, np.random.default_rng(0))


@kernel
def _draw(cumulative: Floats, offsets: Integers, uniforms: Floats, symbols: Integers) -> None:
    for document in range(len(offsets) - 1):
        last = 0
        for position in range(offsets[document], offsets[document + 1]):
            law = cumulative[document, last]
            last = int(uniforms[position] > law[0]) + int(uniforms[position] > law[1])
            symbols[position] = last


# One sequence with changes that are known.

POSITIONS, LENGTH = (1_201, 2_401, 3_201), 4_000
_SOURCES = (
    {"0": (0.7, 0.3), "1": (0.3, 0.7)},
    {"0": (0.3, 0.7), "1": (0.7, 0.3)},
    {"0": (0.5, 0.5), "01": (0.15, 0.85), "11": (0.7, 0.3)},
    {"": (0.5, 0.5)},
)


def known_segments() -> Corpus:
    """Four sources, each of which gives about as many 0s as 1s. Only their memories tell them apart."""
    rng, symbols = np.random.default_rng(0), "00"
    for laws, end in zip(_SOURCES, (*POSITIONS, LENGTH + 1), strict=True):
        while len(symbols) < end - 1:
            law = next(law for past, law in laws.items() if symbols.endswith(past))
            symbols += str(int(rng.random() < law[1]))
    return Corpus.from_sequences([symbols], name="Four sources in a row", names=["Simulated sequence"])
