"""Gallo's Algorithm 1, as printed. It defines the sample, and the tests hold Algorithm 2 against it."""

from bisect import bisect_right
from collections.abc import Callable, Sequence

from vlmc_core.perfect.unbounded import UnboundedTree


def update(model: UnboundedTree, uniform: float, past: Sequence[str]) -> str | None:
    """The update function F of equation (6). None stands for ★: `past` is too short."""
    spontaneous, order, bounds = model.partition
    if uniform < spontaneous[-1]:
        return model.alphabet[order[bisect_right(spontaneous, uniform)]]
    case = model.case_of(past)
    return None if case is None else model.alphabet[order[bisect_right(bounds[case], uniform)]]


def construct(model: UnboundedTree, first: int, last: int, uniform: Callable[[int], float]) -> list[str] | None:
    """The symbols from `first` to `last`, if the uniforms of those times alone determine them."""
    symbols: list[str] = []
    for time in range(first, last + 1):
        if (symbol := update(model, uniform(time), symbols)) is None:
            return None
        symbols.append(symbol)
    return symbols


def algorithm_1(
    model: UnboundedTree, first: int, last: int, uniform: Callable[[int], float], max_back: int
) -> list[str] | None:
    """The symbols from θ[first, last] of equation (8) to `last`, or None if θ is more than `max_back` back."""
    attempts = (construct(model, start, last, uniform) for start in range(first, first - max_back - 1, -1))
    return next((symbols for symbols in attempts if symbols is not None), None)
