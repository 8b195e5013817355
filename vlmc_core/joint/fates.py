"""The fates of a joint tree's nodes without the cost of a model, for work that fits it many times."""

import numpy as np

from vlmc_core.counting.tree import CountTree
from vlmc_core.joint.model import fate_of
from vlmc_core.joint.search import search_joint


def node_fates(tree: CountTree, penalty: float) -> dict[int, str]:
    """The fate of each node that is a context of the joint tree. The laws at one node all have the same."""
    members = dict(search_joint(tree, penalty).leaves)
    entries, sizes = tree.entries_of(np.fromiter(members, np.int64))
    bits = 1 << tree.entry_group[entries].astype(np.int64)
    seen = np.bitwise_or.reduceat(bits, np.cumsum(sizes) - sizes).tolist()
    return {node: fate_of(sharers, saw) for (node, sharers), saw in zip(members.items(), seen, strict=True)}
