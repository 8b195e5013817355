"""A tree as a state machine: building it, running it forward, and solving its long-run behaviour."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Floats, Integers, freeze_arrays
from vlmc_core.compiled import kernel
from vlmc_core.corpus.alphabet import code_type
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document, Track
from vlmc_core.errors import InputError, whole_number
from vlmc_core.limits import MAX_SIMULATED
from vlmc_core.replication import Seed, generator
from vlmc_core.trees.nodes import check_states

if TYPE_CHECKING:
    from scipy.sparse import csr_array

    from vlmc_core.trees.model import TreeModel


Codes = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Automaton:
    """A tree's nodes are not always Markov states: appending a symbol may call for more past than a node holds.

    So the states are all the prefixes of nodes, and a past's state is its longest suffix among them.
    State 0 is the empty past. States come by length.
    """

    states: tuple[Codes, ...]  # symbol codes, oldest first
    next_state: NDArray[np.int32]  # (n_states, n_symbols + 1); the last column reads START
    node: NDArray[np.int32]  # (n_states,) the longest node that the state ends with: its law applies

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def initial(self) -> int:
        """The state at a document's start."""
        return int(self.next_state[0, -1])

    def read(self, codes: Sequence[int], state: int = 0) -> int:
        for code in codes:
            state = int(self.next_state[state, code])
        return state


def build_automaton(nodes: Sequence[Codes], n_symbols: int) -> Automaton:
    """Aho and Corasick's construction. `nodes` must hold every suffix of each of its members."""
    closed: set[Codes] = {()}
    total_length = 0
    for node in nodes:
        while node not in closed:
            closed.add(node)
            total_length += len(node)
            node = node[:-1]
        check_states(len(closed), total_length, n_symbols + 1)
    states = sorted(closed, key=lambda state: (len(state), state))
    index = {state: number for number, state in enumerate(states)}
    node_index = {node: number for number, node in enumerate(nodes)}
    longer: list[list[Codes]] = [[] for _ in states]
    for state in states[1:]:
        longer[index[state[:-1]]].append(state)

    next_state, node_of = np.zeros((len(states), n_symbols + 1), np.int32), np.zeros(len(states), np.int32)
    for number, state in enumerate(states):
        # The states are closed under suffixes too, so dropping the oldest symbol gives an earlier state.
        shorter = index[state[1:]]
        next_state[number] = next_state[shorter]
        for extension in longer[number]:
            next_state[number, extension[-1]] = index[extension]
        node_of[number] = node_index.get(state, node_of[shorter])
    return Automaton(tuple(states), next_state, node_of)


# Running a model forward.

BURN_IN = 1_000
_CHUNK = 1 << 16


def cumulative_laws(probabilities: Floats) -> Floats:
    """A uniform u gives the symbol that has as many bounds at or below u. The last possible symbol's bound is 1."""
    bounds = np.cumsum(probabilities, axis=-1)
    return bounds / bounds[..., -1:]


def simulate_codes(
    model: TreeModel, length: int, rng: np.random.Generator, *, prefix: Sequence[int] = (), burn_in: int | None = None
) -> Integers:
    """Indices into the alphabet. With a prefix, or a model of how documents start, there is no burn-in by default."""
    length = whole_number("length", length, 0, MAX_SIMULATED)
    machine = model.automaton
    if burn_in is None:
        burn_in = 0 if prefix or model.settings.get("start") == "pad" or machine.initial else BURN_IN
    state = machine.read(prefix, machine.initial)
    bounds = cumulative_laws(model.nodes.probabilities)
    codes = np.empty(burn_in + length, code_type(len(model.alphabet)))
    done = 0
    if prefix and not model.knows_starts:
        # While the whole past is a node, it is too short for that node's leftover law.
        while done < len(codes) and len(model.nodes.contexts[node := machine.node[state]]) == len(prefix) + done:
            codes[done] = cumulative_laws(model.whole_nodes.probabilities[node]).searchsorted(rng.random(), "right")
            state, done = int(machine.next_state[state, codes[done]]), done + 1
    for first in range(done, len(codes), _CHUNK):
        part = codes[first : first + _CHUNK]
        state = _walk(machine.next_state, machine.node, bounds, state, rng.random(len(part)), part)
    return codes[burn_in:]


def simulated_corpus(model: TreeModel, length: int, seed: Seed = None, *, prefix: Iterable[str] = ()) -> Corpus:
    """What `model.simulate` gives, as one document on the model's whole alphabet."""
    name = f"Simulated from {model.name}"
    codes = simulate_codes(model, length, generator(seed), prefix=model.encode(prefix))
    corpus = Corpus.from_tracks([Document(name)], [Track(model.alphabet, codes)], name=name)
    return corpus.with_alphabet(model.alphabet).with_symbol_names(model.symbol_names)


@kernel
def _walk(next_state: Integers, node: Integers, bounds: Floats, state: int, uniforms: Floats, codes: Integers) -> int:
    n_symbols = bounds.shape[1]
    for step in range(len(codes)):
        row, uniform = node[state], uniforms[step]
        # Bisect down to a few candidates, then count them without a branch to mispredict.
        low, high = 0, n_symbols - 1
        while high - low > 8:
            middle = (low + high) // 2
            if bounds[row, middle] <= uniform:
                low = middle + 1
            else:
                high = middle
        symbol = low
        for candidate in range(low, high):
            symbol += bounds[row, candidate] <= uniform
        codes[step] = symbol
        state = next_state[state, symbol]
    return state


# The long-run behaviour of a model, solved exactly on its state machine.

_SOLVE_DIRECTLY = 3_000  # states; past this, a sparse factorisation fills in


def transition_matrix(model: TreeModel) -> csr_array:
    """Between the states of `model.automaton`."""
    from scipy.sparse import csr_array

    machine = model.automaton
    laws = model.nodes.probabilities[machine.node]
    states, symbols = np.nonzero(laws)
    return csr_array((laws[states, symbols], (states, machine.next_state[states, symbols])), shape=(len(laws),) * 2)


def closed_classes(transitions: csr_array) -> list[Integers]:
    """The sets of states that a run never leaves."""
    from scipy.sparse.csgraph import connected_components

    n_classes, label = connected_components(transitions, connection="strong")
    origin, target = transitions.nonzero()
    leaking = label[origin[label[origin] != label[target]]]
    return [np.flatnonzero(label == closed) for closed in np.setdiff1d(np.arange(n_classes), leaking)]


def stationary_states(model: TreeModel) -> Floats:
    """The stationary probability of each state of `model.automaton`."""
    transitions = transition_matrix(model)
    classes = closed_classes(transitions)
    if len(classes) > 1:
        raise InputError(
            f"{model.name} has {len(classes)} closed sets of pasts: a run that enters one never leaves it, so there "
            "is no single stationary distribution. Give a small probability to a symbol that leads from one to "
            "another."
        )
    law = np.zeros(transitions.shape[0])
    law[classes[0]] = _solve(transitions[classes[0]][:, classes[0]])
    return law


def stationary_nodes(model: TreeModel) -> Floats:
    """The share of time that each node of `model.nodes` gives the law."""
    return np.bincount(model.automaton.node, stationary_states(model), len(model.nodes.contexts)).astype(np.float64)


def entropies_bits(laws: Floats) -> Floats:
    """
    >>> entropies_bits(np.array([[0.5, 0.5], [1.0, 0.0]])).tolist()
    [1.0, 0.0]
    """
    return 0.0 - (laws * np.log2(laws, out=np.zeros(laws.shape), where=laws > 0)).sum(axis=-1)


def _solve(transitions: csr_array) -> Floats:
    from scipy.sparse import eye_array
    from scipy.sparse.linalg import lgmres, spsolve

    size = transitions.shape[0]
    if size == 1:
        return np.ones(1)
    # With the first state's weight fixed at 1, the balance equations of the others have one solution.
    balance = (eye_array(size) - transitions.T).tocsc()
    system, inflow = balance[1:, 1:], -balance[1:, [0]].toarray().ravel()
    rest, failed = inflow, True
    if size > _SOLVE_DIRECTLY:
        rest, failed = lgmres(system, inflow, rtol=1e-11, atol=0.0, maxiter=200)
    weights = np.maximum(np.append(1.0, spsolve(system, inflow) if failed else rest), 0.0)
    return weights / weights.sum()
