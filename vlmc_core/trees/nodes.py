"""A model's whole tree: its contexts and all their suffixes, each with a law."""

from collections.abc import Container, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Floats, freeze_arrays, laws_of
from vlmc_core.corpus.alphabet import Context
from vlmc_core.errors import InputError
from vlmc_core.limits import MAX_STATE_CELLS, MAX_STATE_SYMBOLS


@dataclass(frozen=True, eq=False)
class Nodes:
    """Nodes come by depth, the root first. A past that leaves the tree at an inner node takes that node's law."""

    contexts: tuple[Context, ...]
    index: dict[Context, int]
    probabilities: Floats  # (n_nodes, n_symbols)
    counts: NDArray[np.int64] | None  # (n_nodes, n_symbols)

    def __post_init__(self) -> None:
        freeze_arrays(self)


def check_states(n_states: int, total_length: int, n_symbols: int) -> None:
    """A few long contexts in a small file can stand for very many states."""
    if n_states * n_symbols > MAX_STATE_CELLS or total_length > MAX_STATE_SYMBOLS:
        raise InputError("This model has too many states to run. Fit it with a lower depth or a higher penalty.")


def with_suffixes(contexts: Sequence[Context], n_symbols: int = 1) -> list[Context]:
    """The contexts and all their suffixes, by length.

    >>> with_suffixes([("a", "b")])
    [(), ('b',), ('a', 'b')]
    """
    found: dict[Context, None] = {(): None}
    total_length = 0
    for context in contexts:
        while context not in found:
            found[context] = None
            total_length += len(context)
            context = context[1:]
        check_states(len(found), total_length, n_symbols)
    return sorted(found, key=len)


def longest_suffix(past: Context, nodes: Container[Context]) -> Context:
    """In a tree, which holds every suffix of its nodes."""
    length = 0
    while length < len(past) and past[-length - 1 :] in nodes:
        length += 1
    return past[len(past) - length :]


def with_all_occurrences(nodes: Nodes, contexts: Sequence[Context]) -> Nodes:
    """For a tree in which a context counts only what its children leave: each node's law over all its occurrences."""
    splits = {node[1:] for node in nodes.contexts if node}
    if nodes.counts is None or splits.isdisjoint(contexts):
        return nodes
    rows, counts = [nodes.index[context] for context in contexts], np.zeros_like(nodes.counts)
    counts[rows] = nodes.counts[rows]
    for number in range(len(counts) - 1, 0, -1):
        counts[nodes.index[nodes.contexts[number][1:]]] += counts[number]
    grown = (counts != nodes.counts).any(axis=1, keepdims=True)
    return replace(nodes, probabilities=np.where(grown, laws_of(counts), nodes.probabilities), counts=counts)


def build_nodes(contexts: Sequence[Context], probabilities: Floats, counts: NDArray[np.int64] | None) -> Nodes:
    """A node that is not a context pools its children's counts or, where there are none, averages their laws."""
    nodes = with_suffixes(contexts, probabilities.shape[1])
    index = {node: number for number, node in enumerate(nodes)}
    rows = [index[context] for context in contexts]
    shape, kind = (len(nodes), probabilities.shape[1]), np.int64 if counts is None else counts.dtype
    laws, pooled, given = np.zeros(shape), np.zeros(shape, kind), np.zeros(len(nodes), np.bool_)
    laws[rows], given[rows] = probabilities, True
    if counts is not None:
        pooled[rows] = counts
    below = pooled.copy()  # each node's own counts, and those of the contexts under it
    parent, depth = np.array([index[node[1:]] for node in nodes]), np.array([len(node) for node in nodes])
    for level in range(depth[-1], -1, -1):
        here = np.arange(*np.searchsorted(depth, [level, level + 1]))
        inner = here[~given[here]]
        pooled[inner] = below[inner]
        laws[inner] = laws_of(np.where(below[inner].any(axis=1, keepdims=True), below[inner], laws[inner]))
        if level > 0:
            averaged = here[~given[parent[here]]]
            np.add.at(below, parent[here], below[here])
            np.add.at(laws, parent[averaged], laws[averaged])
    return Nodes(tuple(nodes), index, laws, None if counts is None else pooled)
