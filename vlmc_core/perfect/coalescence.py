"""Propp and Wilson's coupling from the past, on the state machine of a finite tree."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.compiled import kernel
from vlmc_core.corpus.alphabet import Context, Spelling
from vlmc_core.errors import InputError
from vlmc_core.perfect.uniforms import Uniforms, uniform_at
from vlmc_core.trees.automaton import closed_classes, cumulative_laws, stationary_states, transition_matrix
from vlmc_core.wording import listing, shorten

if TYPE_CHECKING:
    from vlmc_core.trees.model import TreeModel

NONE = -1  # paths that have not met
_MAX_PAIRS = 50_000  # searched for a proof that two paths never meet


class NoCoupling(InputError):
    """The chain has one stationary law, but coupling does not find it. A start drawn from that law is still exact."""

    @property
    def cause(self) -> str:
        return self.args[0]

    def __str__(self) -> str:
        return f'{self.cause} A start drawn from the stationary distribution is still exact: use the method "solve".'


class Moves(NamedTuple):
    next_state: Integers  # (n_states, n_symbols)
    bounds: Floats  # (n_states, n_symbols) a uniform gives the symbol that has as many bounds at or below it


@dataclass(frozen=True, eq=False)
class Chain:
    """The states that the stationary chain visits. The others have probability 0, and their paths do not matter."""

    name: str
    spelling: Spelling
    states: tuple[Context, ...]  # recent pasts, oldest symbol first
    contexts: tuple[Context, ...]  # the node of the tree whose law each state follows
    members: Integers  # each state's number in the model's machine
    moves: Moves
    period: int

    @cached_property
    def labels(self) -> list[str]:
        return [self.spelling.context(state) for state in self.states]

    def step(self, state: int, uniform: float) -> tuple[int, int]:
        """The symbol, and the next state."""
        symbol = bisect_right(self.moves.bounds[state], uniform)
        return symbol, int(self.moves.next_state[state, symbol])


_chains: WeakKeyDictionary[TreeModel, Chain] = WeakKeyDictionary()


def chain_of(model: TreeModel) -> Chain:
    if model not in _chains:
        _chains[model] = _build_chain(model)
    return _chains[model]


def stationary_law(model: TreeModel) -> Floats:
    """Over the states of `chain_of(model)`, from the balance equations."""
    members = chain_of(model).members
    return stationary_states(model)[members]


def _build_chain(model: TreeModel) -> Chain:
    from scipy.sparse.csgraph import dijkstra

    machine, transitions, spelling = model.automaton, transition_matrix(model), Spelling(model.alphabet)

    def past(state: int) -> Context:
        return tuple(model.alphabet[code] for code in machine.states[state])

    members, *others = sorted(closed_classes(transitions), key=min)
    if others:
        examples = [shorten(spelling.context(past(closed[0])), 30) for closed in (members, *others)]
        raise InputError(
            f"{model.name} is reducible: runs from the pasts {listing(examples, 4)} stay apart for ever, so there is "
            "no single stationary distribution to sample. Give a small probability to a symbol that leads from one "
            "to another."
        )
    inner = transitions[members][:, members]
    level, (origin, target) = dijkstra(inner, indices=0, unweighted=True).astype(np.int64), inner.nonzero()
    number = np.zeros(len(machine.states), np.int32)  # only a symbol of probability 0 leads to another state
    number[members] = np.arange(len(members))
    nodes = machine.node[members]
    return Chain(
        model.name,
        spelling,
        tuple(map(past, members)),
        tuple(model.nodes.contexts[node] for node in nodes),
        members,
        Moves(number[machine.next_state[members, :-1]], cumulative_laws(model.nodes.probabilities[nodes])),
        period=int(np.gcd.reduce(level[origin] + 1 - level[target])),
    )


def require_aperiodic(chain: Chain) -> None:
    if chain.period > 1:
        raise NoCoupling(
            f"{chain.name} is periodic: a past can only come back after a multiple of {chain.period} steps, so paths "
            "that start out of step never merge."
        )


def why_no_meeting(chain: Chain, uniforms: Uniforms, max_back: int) -> NoCoupling:
    """After a run that passed its limit: the proof that two paths can never meet, if a short search finds one."""
    alive = set(range(len(chain.states)))
    for time in range(min(1_000, max(200_000 // len(alive), 20))):
        alive = {chain.step(state, uniforms.at(time))[1] for state in alive}
    for other in sorted(alive)[1:4]:
        if _never_meet(chain, min(alive), other):
            pair = " and ".join(shorten(chain.labels[state], 30) for state in (min(alive), other))
            return NoCoupling(
                f"In {chain.name}, the paths from the pasts {pair} never merge, whatever the random numbers."
            )
    return NoCoupling(f"In {chain.name}, the paths had not merged from {max_back:,} steps back, which is the limit.")


def _never_meet(chain: Chain, one: int, other: int) -> bool:
    seen, waiting = {(one, other)}, [(one, other)]
    while waiting and len(seen) < _MAX_PAIRS:
        one, other = waiting.pop()
        # Between two neighbouring bounds, every uniform moves the pair in the same way.
        for uniform in {0.0, *chain.moves.bounds[one].tolist(), *chain.moves.bounds[other].tolist()} - {1.0}:
            pair = (chain.step(one, uniform)[1], chain.step(other, uniform)[1])
            if pair[0] == pair[1]:
                return False
            if pair not in seen:
                seen.add(pair)
                waiting.append(pair)
    return not waiting


@kernel
def symbol_of(moves: Moves, state: int, uniform: float) -> int:
    low, high = 0, moves.bounds.shape[1] - 1
    while low < high:
        middle = (low + high) // 2
        if moves.bounds[state, middle] <= uniform:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def coalesce(moves: Moves, uniforms: Uniforms, first: int, max_back: int) -> tuple[int, int]:
    """The least number of steps back from which all paths merge before time `first`, and the state they merge in.

    `ends` tells where the path from each state ends. One more step back puts one move before it, so the exact θ
    costs a single pass, where doubling the start would only bound it.
    """
    n_states = len(moves.bounds)
    ends, earlier = np.arange(n_states), np.empty(n_states, np.int64)
    depth, merged = 0, n_states == 1
    while not merged:
        if depth == max_back:
            return NONE, NONE
        depth += 1
        uniform, merged = uniform_at(uniforms, first - depth), True
        for state in range(n_states):
            earlier[state] = ends[moves.next_state[state, symbol_of(moves, state, uniform)]]
            merged = merged and earlier[state] == earlier[0]
        ends, earlier = earlier, ends
    return depth, ends[0]


@kernel
def follow(moves: Moves, uniforms: Uniforms, first: int, state: int, codes: Integers) -> None:
    for offset in range(len(codes)):
        symbol = symbol_of(moves, state, uniform_at(uniforms, first + offset))
        codes[offset], state = symbol, moves.next_state[state, symbol]


@kernel
def coalesce_each(
    moves: Moves, keys: Integers, max_back: int, states: Integers, samples: Integers, depths: Integers
) -> bool:
    """A window from time 0 for each key. A start of NONE in `states` is found by coupling. False if that fails."""
    given = np.empty(0)
    first: int = np.int64(0)  # type: ignore[assignment]  # a bare 0 would compile both kernels again
    for row in range(len(keys)):
        uniforms = Uniforms(keys[row], given, 0)
        if states[row] == NONE:
            depths[row], states[row] = coalesce(moves, uniforms, first, max_back)
            if states[row] == NONE:
                return False
        follow(moves, uniforms, first, states[row], samples[row])
    return True
