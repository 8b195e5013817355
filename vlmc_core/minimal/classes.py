"""The classes of a partition, and the shortest way to name their members."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Floats, freeze_arrays, laws_of
from vlmc_core.corpus.alphabet import Context, Spelling, context_key
from vlmc_core.minimal.hierarchy import Hierarchy


@dataclass(frozen=True, eq=False)
class MinimalClass:
    """Pasts that share one law.

    `endings` names the same pasts as `members`, with the shortest suffixes that no other class has. A class with
    several endings joins separate branches, which no context tree can do.
    """

    name: str  # "C1", "C2" and so on, down the dendrogram
    members: tuple[Context, ...]
    endings: dict[Context, NDArray[np.int64]]  # each one's own counts
    counts: NDArray[np.int64]  # (n_symbols,)
    node: int  # in the hierarchy

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def probabilities(self) -> Floats:
        return laws_of(self.counts)


def classes_of(hierarchy: Hierarchy, n_merges: int) -> tuple[MinimalClass, ...]:
    nodes = hierarchy.classes(n_merges)
    members = [hierarchy.members(node).tolist() for node in nodes]
    owner: dict[Context, int | None] = {}  # None where a suffix leads to several classes
    for node, states in zip(nodes, members, strict=True):
        for state in states:
            for suffix in _suffixes(hierarchy.states[state]):
                owner[suffix] = node if owner.get(suffix, node) == node else None
    classes = []
    for number, (node, states) in enumerate(zip(nodes, members, strict=True), 1):
        under: dict[Context, list[int]] = {}
        for state in states:
            ending = next(suffix for suffix in _suffixes(hierarchy.states[state]) if owner[suffix] == node)
            under.setdefault(ending, []).append(state)
        endings = {ending: hierarchy.counts[under[ending]].sum(axis=0) for ending in sorted(under, key=context_key)}
        contexts = tuple(hierarchy.states[state] for state in states)
        classes.append(MinimalClass(f"C{number}", contexts, endings, hierarchy.pooled[node], node))
    return tuple(classes)


def homogeneity(hierarchy: Hierarchy, n_merges: int) -> float:
    """The p-value of the likelihood-ratio test that, in every class, the members have one law."""
    from scipy.special import chdtrc

    freedom = sum(
        (len(hierarchy.members(node)) - 1) * (np.count_nonzero(hierarchy.pooled[node]) - 1)
        for node in hierarchy.classes(n_merges)
    )
    lost = hierarchy.log_likelihoods[0] - hierarchy.log_likelihoods[n_merges]
    return float(chdtrc(freedom, max(2 * lost, 0.0))) if freedom > 0 else 1.0


def _suffixes(context: Context) -> list[Context]:
    return [context[first:] for first in range(len(context), -1, -1)]


def spell_all(spelling: Spelling, contexts: Sequence[Context], most: int | None = None) -> str:
    """
    >>> spell_all(Spelling("ab"), [("a",), ("a", "b"), ("b", "b")], 2)
    'a, ab (+1)'
    """
    spelled = [spelling.context(context) for context in contexts[:most]]
    rest = f" (+{len(contexts) - len(spelled):,})" if len(spelled) < len(contexts) else ""
    return (" | " if any("," in text for text in spelled) else ", ").join(spelled) + rest
