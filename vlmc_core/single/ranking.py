"""The k most probable complete trees, as departures from the most probable one.

At each node the best choice, leaf or split, beats the other by some regret, and a tree's log posterior is the best
one's less the regrets of the nodes where it chooses otherwise. Taking nodes in depth-first order, each tree has one
predecessor: itself without its last departure. So a heap lists the trees in order, each once (Lawler's method).
"""

import heapq
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vlmc_core.counting.tree import CountTree
from vlmc_core.search.pruning import Pruning
from vlmc_core.single.candidates import Terms
from vlmc_core.single.weighting import Prior, can_split
from vlmc_core.trees.automaton import Codes

_UNSEEN = -1


class Ranked(NamedTuple):
    score: float  # ln π(T) + ln P(x | T)
    leaves: list[int]  # the nodes of the leaves that were seen
    inner: list[Codes]  # oldest symbol first


class _Choice(NamedTuple):
    context: Codes
    node: int
    split: bool
    regret: float  # of choosing otherwise; infinite where there is no choice


def top_trees(tree: CountTree, prior: Prior, terms: Terms, pruning: Pruning, most: int) -> list[Ranked]:
    as_split = np.bincount(tree.parent[1:], pruning.best[1:], len(tree)) + terms.split
    regret = np.where(can_split(tree), np.abs(as_split - terms.leaf), np.inf)
    n_symbols = len(tree.alphabet)

    def choices(departures: tuple[Codes, ...]) -> Iterator[_Choice]:
        stack: list[tuple[Codes, int]] = [((), 0)]
        while stack:
            context, node = stack.pop()
            if node != _UNSEEN:
                split, loss = bool(pruning.split[node]), float(regret[node])
            else:
                room = tree.max_depth - len(context)
                split, loss = False, prior.log_leaf * (1 - n_symbols * (room > 1)) - prior.log_split if room else np.inf
            split ^= context in departures
            yield _Choice(context, node, split, loss)
            if split:
                children = dict.fromkeys(range(n_symbols), _UNSEEN)
                if node != _UNSEEN:
                    children |= {int(tree.symbol[child]): child for child in tree.children(node)}
                stack += [((symbol, *context), child) for symbol, child in children.items()]

    ranked: list[Ranked] = []
    queue: list[tuple[float, int, tuple[Codes, ...]]] = [(0.0, -1, ())]  # loss, the last departure's place, departures
    while queue and len(ranked) < most:
        loss, last, departures = heapq.heappop(queue)
        made = list(choices(departures))
        leaves = [choice.node for choice in made if not choice.split and choice.node != _UNSEEN]
        ranked.append(Ranked(pruning.score - loss, leaves, [choice.context for choice in made if choice.split]))
        later = ((made[place].regret, place) for place in range(last + 1, len(made)) if made[place].regret < np.inf)
        for more, place in heapq.nsmallest(most - len(ranked), later):
            heapq.heappush(queue, (loss + more, place, (*departures, made[place].context)))
    return ranked
