"""Adding up count trees that were made apart. Counts add over documents."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Flags, Integers, ranges
from vlmc_core.corpus.alphabet import START
from vlmc_core.counting.growth import CountSpec, Descent, Tally, grow
from vlmc_core.counting.tree import CountTree


def add_counts(parts: Sequence[CountTree], spec: CountSpec) -> CountTree:
    """The parts must have the outline's groups, some of its symbols, and all their nodes: no `min_gain`."""
    code = {symbol: index for index, symbol in enumerate((*spec.alphabet, START))}
    root = np.zeros(1, np.int64)
    sources = [_Source(part, np.array([code[s] for s in (*part.alphabet, START)]), root, root) for part in parts]
    return grow(_SummedFrontier(sources, 1, len(spec.groups), len(spec.alphabet)), spec)


class _Source(NamedTuple):
    tree: CountTree
    codes: Integers  # the sum's code for each of the tree's symbols
    nodes: Integers  # the tree's nodes on the frontier
    owners: Integers  # the place of each on the sum's frontier


class _SummedFrontier(NamedTuple):
    sources: list[_Source]
    n_nodes: int
    n_groups: int
    n_symbols: int

    def tally(self) -> Tally:
        keys, counts = [], []
        for tree, codes, nodes, owners in self.sources:
            entries, owner = _spread(tree.entry_start, nodes, owners)
            row = owner * self.n_groups + tree.entry_group[entries]
            keys.append(row * self.n_symbols + codes[tree.entry_symbol[entries]])
            counts.append(tree.entry_count[entries])
        distinct, place = _distinct(keys)
        summed = np.zeros(len(distinct), np.int64)
        for own_places, own_counts in zip(place, counts, strict=True):
            summed[own_places] += own_counts
        row, symbol = np.divmod(distinct, self.n_symbols)
        node, group = np.divmod(row, self.n_groups)
        n_entries = np.bincount(node, minlength=self.n_nodes).astype(np.int32)
        return Tally(n_entries, group.astype(np.int32), symbol.astype(np.uint16), summed)

    def descend(self, extend: Flags, n_branches: int) -> Descent:
        keys, children = [], []
        for tree, codes, nodes, owners in self.sources:
            own, parent = _spread(tree.child_start, nodes[extend[owners]], owners[extend[owners]])
            keys.append(parent * n_branches + codes[tree.symbol[own]])
            children.append(own)
        distinct, place = _distinct(keys)
        parent, symbol = np.divmod(distinct, n_branches)
        sources = [
            source._replace(nodes=nodes, owners=owners)
            for source, nodes, owners in zip(self.sources, children, place, strict=True)
        ]
        n_children = np.bincount(parent, minlength=self.n_nodes).astype(np.int32)
        return Descent(n_children, symbol.astype(np.uint16), self._replace(sources=sources, n_nodes=len(distinct)))


def _spread(starts: Integers, nodes: Integers, owners: Integers) -> tuple[Integers, Integers]:
    """The nodes' entries or children, and the owner of each."""
    sizes = starts[nodes + 1] - starts[nodes]
    return ranges(starts[nodes], sizes), np.repeat(owners, sizes)


def _distinct(keys: Sequence[Integers]) -> tuple[Integers, list[Integers]]:
    """The keys of sorted lists, each once, and where each list's keys are among them."""
    merged = np.sort(np.concatenate(keys), kind="stable")
    distinct = merged[np.diff(merged, prepend=-1) > 0]
    return distinct, [np.searchsorted(distinct, own) for own in keys]
