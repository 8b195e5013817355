"""The long-run behaviour of a model, solved exactly on its state machine."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.errors import InputError

if TYPE_CHECKING:
    from scipy.sparse import csr_array

    from vlmc_core.trees.model import TreeModel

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
            f"{model.name} has {len(classes)} closed sets of pasts: a run that enters one never leaves it, so there is "
            "no single stationary law. Give a small probability to a symbol that leads from one to another."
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
