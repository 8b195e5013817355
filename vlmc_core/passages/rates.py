"""Findings about how often a transition occurs in each of a gloss's corpora."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vlmc_core.arrays import Floats
from vlmc_core.corpus.alphabet import Context
from vlmc_core.corpus.encoders.options import OTHER
from vlmc_core.passages.findings import Finding
from vlmc_core.passages.gloss import Gloss
from vlmc_core.wording import capital, listing

_CONSIDERED = 50


def per_thousand(rates: Floats) -> Floats:
    return np.round(1_000 * rates, 2)


def rate_finding(gloss: Gloss, transition: Context, rates: Sequence[float], places: Sequence[str]) -> Finding:
    """A transition is a context and then its next symbol. `places` names each corpus, as in "in Austen"."""
    context, symbol = transition[:-1], transition[-1]
    noun = "words" if gloss.encoder.get("as") == "words" else "symbols"
    first, *others = (f"{1_000 * rate:,.{0 if rate >= 0.1 or not rate else 1 + (rate < 1e-3)}f}" for rate in rates)
    against = listing([f"{rate} {place}" for rate, place in zip(others, places[1:], strict=True)])
    ending = f"{first} times in 1,000 {noun} {places[0]}, against {against}."

    def sentence(own: Gloss) -> str:
        return f"{capital(own.clause(context, symbol) if context else own.noun(symbol) + ' occurs')} {ending}"

    sides = [side for side in sorted(range(len(rates)), key=lambda side: (side > 0, -rates[side])) if rates[side]]
    found = gloss.finding(context, symbol, ending, more=sides[0] if sides else 0)
    second = filter(None, (gloss.example(side, context, symbol) for side in sides[1:2]))
    unquoted = sentence(gloss.without_text())
    return replace(found, sentence=sentence(gloss), unquoted=unquoted, examples=(*found.examples, *second))


def varied(ranked: Sequence[Context], most: int) -> list[int]:
    """The places of the first transitions of which none lies within another. Those with pooled symbols come last.

    >>> varied([("a", "b"), ("b",), ("c", "a", "b"), ("c",)], 3)
    [0, 3]
    """
    chosen: list[int] = []
    for place in sorted(range(min(len(ranked), _CONSIDERED)), key=lambda place: OTHER in ranked[place]):
        if len(chosen) < most and not any(_within(ranked[place], ranked[other]) for other in chosen):
            chosen.append(place)
    return chosen


def _within(first: Context, second: Context) -> bool:
    short, long = sorted((first, second), key=len)
    return any(long[start : start + len(short)] == short for start in range(len(long)))
