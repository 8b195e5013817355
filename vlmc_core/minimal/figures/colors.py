"""The colours of classes. A class's name always repeats its colour."""

from vlmc_core.drawing import palette
from vlmc_core.minimal.hierarchy import Hierarchy

_COLORS = [palette.corpus_style(slot).color for slot in range(9)]  # the tenth is grey, as a lone state is


def node_colors(hierarchy: Hierarchy) -> list[str]:
    """The colour that each node has when it is a class, so that moving a cut recolours as little as it can.

    When a class splits, its larger part keeps its colour, and the other takes the one that is least in use.
    """
    hues, in_use = {hierarchy.root: 0}, [1] + [0] * (len(_COLORS) - 1)
    for node, parts in zip(range(hierarchy.root, 0, -1), reversed(hierarchy.children), strict=False):
        larger, smaller = sorted(parts, key=lambda part: -hierarchy.sizes[part])
        hues[larger] = hues[node]
        if hierarchy.sizes[larger] == 1:
            in_use[hues[node]] -= 1
        elif hierarchy.sizes[smaller] > 1:
            hues[smaller] = in_use.index(min(in_use))
            in_use[hues[smaller]] += 1
    merged = range(len(hierarchy), hierarchy.root + 1)
    return [palette.LINE] * len(hierarchy) + [_COLORS[hues[node]] for node in merged]
