"""A context tree as a finite state machine: one table look-up a symbol, however deep the tree."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import freeze_arrays
from vlmc_core.trees.nodes import check_states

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
