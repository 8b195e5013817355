"""Counting chosen transitions in long documents, at one look-up a symbol in place of a walk back from each."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Integers
from vlmc_core.compiled import kernel
from vlmc_core.corpus.alphabet import START, Context

_MAX_CELLS = 2**24
_SYMBOLS_A_STATE = 100  # a text must have, to be worth the making of a machine


class Machine(NamedTuple):
    """A state is the longest end of the past that is part of some context."""

    moves: Integers  # (n_states, n_columns) the next state
    deepest: Integers  # (n_states,) the longest context that each ends with
    parent: Integers  # (n_contexts,) -1 for the root
    opening: int  # the state at the start of a run


def machine_for(contexts: Sequence[Context], column: Mapping[str, int], length: int) -> Machine | None:
    """None if it would not pay. `contexts` begins with the root, and holds each one's parent."""
    width = max(column.values()) + 1
    limit = min(length // _SYMBOLS_A_STATE, _MAX_CELLS // width)
    parts: set[Context] = set()
    for context in contexts:
        parts.update(context[:end] for end in range(len(context) + 1))
        if len(parts) > limit:
            return None
    states = {part: index for index, part in enumerate(sorted(parts, key=len))}
    node = {context: index for index, context in enumerate(contexts)}
    moves, deepest = np.zeros((len(states), width), np.int32), np.zeros(len(states), np.int32)
    for part, state in list(states.items())[1:]:
        moves[states[part[:-1]], column[part[-1]]] = state
    for part, state in list(states.items())[1:]:
        shorter = states[part[1:]]
        moves[state] = np.where(moves[state] > 0, moves[state], moves[shorter])
        deepest[state] = node.get(part, deepest[shorter])
    parent = np.array([node[context[1:]] if context else -1 for context in contexts], np.int32)
    return Machine(moves, deepest, parent, states.get((START,), 0))


@kernel
def count_by_machine(
    symbols: Integers,
    runs: Integers,
    skipped: int,
    column: Integers,
    machine: Machine,
    follower: Integers,
    counts: Integers,
    totals: Integers,
    documents: Integers,
) -> None:
    """Each document's counts by state and symbol are passed on to the contexts when it ends."""
    moves, width = machine.moves.ravel(), machine.moves.shape[1]
    seen, met, n_met = np.zeros(len(moves), np.int32), np.empty(len(moves) + 1, np.int32), 0
    last_seen_in = np.zeros(len(documents), np.int64)
    for run in range(len(runs)):
        first, end, unit, document = runs[run, 0], runs[run, 1], runs[run, 2], runs[run, 3]
        state = machine.opening
        for position in range(first, end):
            cell = np.uint64(state * width + column[symbols[np.uint64(position)]])
            if position >= first + skipped:
                met[np.uint64(n_met)] = cell
                n_met += seen[cell] == 0
                seen[cell] += 1
            state = moves[cell]
        if run + 1 < len(runs) and runs[run + 1, 3] == document:
            continue
        for place in met[:n_met]:
            context, following = machine.deepest[place // width], place % width
            while context >= 0:
                totals[unit, context] += seen[place]
                transition = follower[context, following]
                if transition >= 0:
                    counts[unit, transition] += seen[place]
                    documents[transition] += last_seen_in[transition] != document
                    last_seen_in[transition] = document
                context = machine.parent[context]
            seen[place] = 0
        n_met = 0
