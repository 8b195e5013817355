"""Exact samples of a stationary chain, by coupling from the past."""

from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from functools import partial
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Integers
from vlmc_core.errors import InputError, one_of, whole_number
from vlmc_core.limits import MAX_SIMULATED
from vlmc_core.perfect import backward, coalescence
from vlmc_core.perfect.backward import DEFAULT_BACK, MAX_LENGTH, by_coupling, no_regeneration
from vlmc_core.perfect.coalescence import Chain, chain_of
from vlmc_core.perfect.results import FiniteSample, PerfectSample, UnboundedSample
from vlmc_core.perfect.unbounded import UnboundedTree
from vlmc_core.perfect.uniforms import MAX_TIME, Uniforms, draw_keys
from vlmc_core.replication import Progress, Seed, run_all
from vlmc_core.trees.automaton import cumulative_laws
from vlmc_core.trees.model import TreeModel

# Gallo's Algorithm 1, as printed. It defines the sample, and the tests hold Algorithm 2 against it.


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


Sampled = TreeModel | UnboundedTree

MAX_SAMPLES = 10_000_000
MAX_BACK = 100_000_000
_DEFINITION_BACK = 2_000  # Algorithm 1 starts afresh at each step
_MAX_MOVES = 100_000_000  # states × steps back, by default
_BATCH = 500


class Samples(NamedTuple):
    codes: Integers  # (n_samples, length) indices into the alphabet
    depths: Integers  # (n_samples,) |θ|
    states: Integers  # (n_samples,) for a finite tree, the state of its chain at time 0


def perfect_sample(
    model: Sampled,
    window: int | tuple[int, int],
    seed: Seed = None,
    *,
    method: str = "coupling",
    uniforms: Mapping[int, float] | None = None,
    max_back: int | None = None,
) -> PerfectSample:
    """Draw an exact sample of the stationary chain, with no burn-in.

    Parameters
    ----------
    model : TreeModel or UnboundedTree
        The chain.
    window : int or pair of int
        A length from time 0, or the first and the last time.
    seed : int, optional
        The seed of the random numbers. Without one, each call gives another result.
    method : str, default "coupling"
        "coupling" is Gallo's Algorithm 2 for an unbounded tree, and Propp and Wilson's coupling for a finite one.
        "definition" is Gallo's Algorithm 1. "solve" draws a finite tree's start from its stationary distribution.
    uniforms : dict, optional
        The uniform random number of each time. By default it depends only on the seed and the time.
    max_back : int, optional
        A run that needs more steps than this before the window raises `InputError`. It is never restarted, because that
        would bias the sample.

    Returns
    -------
    PerfectSample
        The symbols, and how far back the run had to look.

    Examples
    --------
    >>> given = dict(enumerate([0.05, 0.25, 0.45, 0.55, 0.25, 0.15, 0.55, 0.45], -5))
    >>> sample = vlmc.perfect_sample(vlmc.UnboundedTree.preset("section-3.2"), (0, 2), uniforms=given)
    >>> sample.theta, sample.symbols
    (-5, ['1', '1', '1'])
    """
    first, last = _window(window)
    length, source, max_back = last - first + 1, Uniforms.of(seed, uniforms), _limit(model, method, max_back)
    if isinstance(model, UnboundedTree):
        codes = (_by_definition if method == "definition" else by_coupling)(model, first, last, source, max_back)
        return UnboundedSample(model, first, last, last - len(codes) + 1, codes, source)
    chain = chain_of(model)
    if method == "solve":
        depth, state = 0, int(_solved_starts(model, np.array([source.key]), first)[0])
    else:
        coalescence.require_aperiodic(chain)
        depth, state = coalescence.coalesce(chain.moves, source, first, max_back)
        if state == coalescence.NONE:
            raise coalescence.why_no_meeting(chain, source, max_back)
    codes = np.empty(length, np.uint16)
    coalescence.follow(chain.moves, source, first, state, codes)
    return FiniteSample(model, first, last, first - depth, codes, source, state, solved=method == "solve")


def perfect_samples(
    model: Sampled,
    length: int,
    n_samples: int,
    seed: Seed = None,
    *,
    method: str = "coupling",
    max_back: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Samples:
    """Independent windows from time 0. The first is the one that `perfect_sample` gives for this seed."""
    max_back = _limit(model, one_of("method", method, ("coupling", "solve")), max_back)
    length = whole_number("length", length, 1, MAX_LENGTH)
    n_samples = whole_number("number of samples", n_samples, 1, min(MAX_SAMPLES, MAX_SIMULATED // length))
    keys = draw_keys(seed, n_samples)
    states = np.full(n_samples, coalescence.NONE)
    if isinstance(model, UnboundedTree):
        task = partial(_unbounded_batch, model, length, max_back)
    else:
        task = partial(_finite_batch, chain_of(model), length, max_back)
        if method == "solve":
            states = _solved_starts(model, keys, 0)
        else:
            coalescence.require_aperiodic(chain_of(model))
    size = max(min(_BATCH, 10**6 // length), n_samples // 200, 1)
    batches = [(keys[start : start + size], states[start : start + size]) for start in range(0, n_samples, size)]
    done = run_all(task, batches, executor=executor, progress=progress)
    return Samples(*map(np.concatenate, zip(*done, strict=True)))


def _window(window: Any) -> tuple[int, int]:
    if isinstance(window, Integral):
        return 0, whole_number("length", window, 1, MAX_LENGTH) - 1
    if not isinstance(window, tuple | list) or len(window) != 2:
        raise InputError(f"The window is {window}. Give a length, or a pair of the first and the last time.")
    first = whole_number("window's first time", window[0], -MAX_TIME, MAX_TIME)
    return first, whole_number("window's last time", window[1], first, first + MAX_LENGTH - 1)


def _limit(model: Sampled, method: str, max_back: int | None) -> int:
    """Checks the model and the method, and gives the limit on steps back."""
    if isinstance(model, UnboundedTree):
        one_of("method for an unbounded tree", method, ("coupling", "definition"))
        default = _DEFINITION_BACK if method == "definition" else DEFAULT_BACK
    elif isinstance(model, TreeModel):
        one_of("method for a finite tree", method, ("coupling", "solve"))
        default = min(DEFAULT_BACK, max(_MAX_MOVES // len(chain_of(model).states), 1_000))
    else:
        raise InputError(f"A {type(model).__name__} is not one tree. Give a tree, such as a result's `model()`.")
    return default if max_back is None else whole_number("limit on steps back", max_back, 0, MAX_BACK)


def _by_definition(model: UnboundedTree, first: int, last: int, source: Uniforms, max_back: int) -> Integers:
    symbols = algorithm_1(model, first, last, source.at, max_back)
    if symbols is None:
        raise no_regeneration(model, max_back)
    return np.array(list(map(model.alphabet.index, symbols)), np.uint16)


def _solved_starts(model: TreeModel, keys: Integers, first: int) -> Integers:
    """The uniform of the time before the window, which nothing else uses, picks the state."""
    drawn = [Uniforms(key, np.empty(0), 0).at(first - 1) for key in keys.tolist()]
    return np.searchsorted(cumulative_laws(coalescence.stationary_law(model)), drawn, side="right")


def _room(length: int, keys: Integers, states: Integers) -> Samples:
    return Samples(np.empty((len(keys), length), np.uint16), np.zeros(len(keys), np.int64), states.copy())


def _unbounded_batch(model: UnboundedTree, length: int, max_back: int, batch: tuple[Integers, Integers]) -> Samples:
    samples, scratch = _room(length, *batch), backward.Scratch.of(length + max_back)
    tables, keys = backward.tables_of(model), batch[0].copy()
    if not backward.couple_each(tables, keys, scratch, backward.no_log(), samples.codes, samples.depths):
        raise no_regeneration(model, max_back)
    return samples


def _finite_batch(chain: Chain, length: int, max_back: int, batch: tuple[Integers, Integers]) -> Samples:
    samples, keys = _room(length, *batch), batch[0].copy()
    if not coalescence.coalesce_each(chain.moves, keys, max_back, samples.states, samples.codes, samples.depths):
        raise coalescence.why_no_meeting(chain, Uniforms(int(keys[0]), np.empty(0), 0), max_back)
    return samples
