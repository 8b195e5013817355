"""The context tree through which a minimal model predicts, scores and simulates."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import laws_of
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.nodes import Nodes, build_nodes


@dataclass(frozen=True, eq=False, repr=False)
class ClassTree(TreeModel):
    """Each context has its class's law and counts.

    An inner node serves the pasts that are in no class. It pools its contexts' own counts, since pooling their
    classes' would count a class once for each of its contexts.
    """

    own_counts: NDArray[np.int64] = field(kw_only=True)  # (n_contexts, n_symbols)

    @cached_property
    def nodes(self) -> Nodes:
        nodes = build_nodes(self.contexts, laws_of(self.own_counts), self.own_counts)
        counts = np.array(nodes.counts)
        counts[[nodes.index[context] for context in self.contexts]] = self.counts
        return replace(nodes, probabilities=laws_of(counts), counts=counts)
