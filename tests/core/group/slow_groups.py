"""Belloni and Oliveira's Section 2, word for word. It shares no code with the library."""

import math
from collections import Counter, defaultdict
from itertools import combinations


def count(steps, depth):
    """From (past, next symbol) pairs: what follows each string."""
    follows = defaultdict(Counter)
    for past, symbol in steps:
        for length in range(min(depth, len(past)) + 1):
            follows[tuple(past[len(past) - length :])][symbol] += 1
    return dict(follows)


def steps_of(documents):
    return [(document[:place], symbol) for document in documents for place, symbol in enumerate(document)]


def norm(values, order):
    return max(values) if order == math.inf else (sum(value**order for value in values) / len(values)) ** (1 / order)


def ends_with(string, suffix):
    return len(string) >= len(suffix) and string[len(string) - len(suffix) :] == suffix


class SlowGroupTree:
    def __init__(self, steps_by_group, depth, *, radius, metric, norms, delta=0.05):
        self.counts = [count(steps, depth) for steps in steps_by_group]
        self.nodes = set.intersection(*map(set, self.counts))
        alphabet = sorted({symbol for steps in steps_by_group for past, last in steps for symbol in (*past, last)})
        sizes = [1] if metric == "sup" else range(len(alphabet) + 1)
        self.sets = [subset for size in sizes for subset in combinations(alphabet, size)]
        self.n, self.kind, self.metric, self.norms, self.delta = (
            max(map(len, steps_by_group)),
            radius,
            metric,
            norms,
            delta,
        )
        self.ratios = {(one, other): self.ratio(one, other) for one in self.nodes for other in self.nodes}

    def chance(self, group, node, subset):
        follows = self.counts[group][node]
        return sum(follows[symbol] for symbol in subset) / follows.total()

    def radius(self, group, node):
        if self.kind != "variance":
            return self.printed_radius(group, node, self.kind)
        return max(self.variance_radius(group, node[cut:]) for cut in range(len(node) + 1))

    def printed_radius(self, group, node, definition):
        seen, groups, sets = self.counts[group][node].total(), len(self.counts), len(self.sets)
        if definition == 1:
            rest = math.log(self.n**2 * groups * sets / self.delta)
        else:
            rest = math.log(sets) + 1 + math.sqrt(6 * math.log(self.n**2 / self.delta) / groups)
        return math.sqrt(4 / seen * (2 * math.log(2 + math.log2(seen)) + rest))

    def variance_radius(self, group, node):
        seen, first = self.counts[group][node].total(), self.printed_radius(group, node, 1)
        chances = [self.chance(group, node, subset) for subset in self.sets]
        variance = max(p * (1 - p) for p in (min(max(0.5, chance - first), chance + first) for chance in chances))
        if self.metric == "l1" and max(self.counts[group][node].values()) < seen / 2:
            variance = 0.25  # our stated bound, in place of a search over all sets
        if variance * seen < 1:
            return first
        top = 2 * math.log(self.n**2 * len(self.sets) / self.delta) + 4 * math.log(2 + 2 * math.log(variance * seen))
        return first * math.sqrt(2 * variance) if seen >= top / (variance * math.log(3 / 2) ** 2) else first

    def ratio(self, one, other):
        groups = range(len(self.counts))
        distances = [max(abs(self.chance(g, one, s) - self.chance(g, other, s)) for s in self.sets) for g in groups]
        radii = sum(norm([self.radius(g, node) for g in groups], self.norms[1]) for node in (one, other))
        return norm(distances, self.norms[0]) / radii

    def critical(self, node):
        return max(r for (one, other), r in self.ratios.items() if ends_with(one, node) and ends_with(other, node[1:]))

    def pruned(self, slack):
        """Step 3: remove removable leaves until there is none."""
        tree = set(self.nodes)
        while True:
            leaves = tree - {node[1:] for node in tree}
            if not (removable := {leaf for leaf in leaves if self.critical(leaf) <= slack}):
                return tree
            tree -= removable
