"""Slow, literal references for counts and trees. They share no code with the library."""

import math
from collections import Counter, defaultdict
from itertools import product

from hypothesis import strategies as st

START = "⟨start⟩"


def documents(alphabet="abc", most=3, longest=25):
    return st.lists(st.text(alphabet, min_size=1, max_size=longest), min_size=1, max_size=most)


def counts_of(texts, depth, start="drop"):
    """What follows each context."""
    counts = defaultdict(Counter)
    for text in texts:
        for position in range(depth if start == "drop" else 0, len(text)):
            past = (START,) * (start == "pad") + tuple(text[max(position - depth, 0) : position])
            for length in range(min(depth, len(past)) + 1):
                counts[past[len(past) - length :]][text[position]] += 1
    return dict(counts)


def all_trees(counts, node=()):
    """Every set of leaves under a node, among the observed contexts."""
    yield (node,)
    if children := [context for context in counts if context and context[1:] == node]:
        for parts in product(*(all_trees(counts, child) for child in children)):
            yield sum(parts, ())


def log_likelihood(law):
    return sum(count * math.log(count / law.total()) for count in law.values())


def log_kt(law, n_symbols):
    """As a product of sequential predictions."""
    numerator = sum(math.log(seen + 0.5) for count in law.values() for seen in range(count))
    return numerator - sum(math.log(seen + n_symbols / 2) for seen in range(law.total()))


def partitions(items):
    if not items:
        yield []
        return
    for rest in partitions(items[1:]):
        yield [[items[0]], *rest]
        for index, part in enumerate(rest):
            yield [*rest[:index], [items[0], *part], *rest[index + 1 :]]


def best_joint_score(corpora, depth, penalty):
    """The best over a tree for each corpus, and over who shares a law among those that have a context."""
    counts = [counts_of(texts, depth) for texts in corpora]
    lengths = [sum(map(len, texts)) for texts in corpora]

    def shared(context, members):
        pooled = sum((counts[member][context] for member in members), Counter())
        return log_likelihood(pooled) - penalty * math.log(sum(lengths[member] for member in members))

    def at(context, trees):
        owners = [index for index, tree in enumerate(trees) if context in tree]
        return max(sum(shared(context, part) for part in parts) for parts in partitions(owners))

    return max(sum(at(context, trees) for context in set(sum(trees, ()))) for trees in product(*map(all_trees, counts)))
