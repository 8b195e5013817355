"""The transitions that a comparison tests, counted in each document. A transition is a context and a next symbol.

They are chosen from the pooled counts alone. A choice that saw whose documents are whose would bias the test.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Flags, Integers, freeze_arrays
from vlmc_core.compiled import kernel
from vlmc_core.corpus.alphabet import Context, Spelling
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import count_contexts
from vlmc_core.counting.tree import CountTree
from vlmc_core.design.units import Units, divide
from vlmc_core.search.leaf_scores import bic_scores, penalty_constant
from vlmc_core.search.pruning import prune
from vlmc_core.search.subtrees import Subtree

FEWEST = 5
"""A transition is tested if its symbol follows its context this often, and other symbols do so too."""

MOST_POOLED, MOST_OTHERS = 20_000, 2_000  # transitions in the pooled tree, and outside it
MOST_CELLS = 2_000_000  # transitions in the pooled tree × units
_MOST_CONTEXTS = 3_000  # of each kind


@dataclass(frozen=True, eq=False)
class Transitions:
    """Transitions come by context, and contexts by length."""

    alphabet: tuple[str, ...]
    symbol_names: Mapping[str, str]
    units: Units
    contexts: tuple[Context, ...]
    context: NDArray[np.int64]  # (n,) indices into contexts
    symbol: NDArray[np.int64]  # (n,) indices into the alphabet
    pooled: Flags  # (n,) whether the context is a leaf of the BIC tree of all the documents together
    counts: NDArray[np.int32]  # (n_units, n) N(s, a)
    totals: NDArray[np.int32]  # (n_units, n) N(s)
    documents: NDArray[np.int64]  # (n_corpora, n) in how many documents it occurs, whatever the units are
    cut_short: bool  # whether the pooled tree has more than the limits allow

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def __len__(self) -> int:
        return len(self.symbol)

    @cached_property
    def spelling(self) -> Spelling:
        return Spelling(self.alphabet, self.symbol_names)

    def by_corpus(self, values: Integers) -> NDArray[np.int64]:
        """Rows for units, added up to rows for corpora."""
        firsts = np.searchsorted(self.units.corpus, np.arange(len(self.units.corpora)))
        return np.add.reduceat(values, firsts, axis=0, dtype=np.int64)


def count_transitions(
    corpora: Sequence[Corpus], depth: int, *, start: str = "drop", blocks: int | None = None
) -> Transitions:
    parts, units = divide(corpora, depth, start, blocks)
    n_symbols, length = len(parts[0].alphabet), sum(map(len, parts))
    # Deep enough for the exact BIC tree, and for every context that is frequent enough to be chosen.
    min_gain = min(penalty_constant(None, n_symbols) * math.log(max(length, 1)), max(10, length / MOST_POOLED))
    tree = count_contexts(parts, depth, start=start, min_gain=min_gain)
    pooled = _pooled_leaves(tree)
    inside, left_out = _choose(tree, pooled, min(MOST_POOLED, MOST_CELLS // len(units)))
    outside, _ = _choose(tree, ~pooled, min(MOST_OTHERS, MOST_CELLS // 4 // len(units)))
    node, symbol = np.divmod(np.union1d(inside, outside), n_symbols)
    nodes, parents, older, _ = Subtree.spanning(tree, node)
    context = np.searchsorted(nodes, node)

    # Symbols that no chosen transition uses share column 0, so that these tables stay small in a large alphabet.
    used = np.union1d(symbol, older[1:])
    column = np.zeros(n_symbols + 1, np.int64)
    column[used] = np.arange(1, len(used) + 1)
    child, follower = np.full((2, len(nodes), len(used) + 1), -1, np.int32)
    child[parents[1:], column[older[1:]]] = np.arange(1, len(nodes))
    follower[context, column[symbol]] = np.arange(len(symbol))

    counts, totals = np.zeros((len(units), len(symbol)), np.int32), np.zeros((len(units), len(nodes)), np.int32)
    documents = np.zeros((len(parts), len(symbol)), np.int64)
    for index, (part, corpus) in enumerate(zip(parts, corpora, strict=True)):
        unit = part.run_documents + np.searchsorted(units.corpus, index)
        document = np.searchsorted(corpus.offsets, part.run_offsets[:-1], side="right")
        runs = np.stack([part.run_offsets[:-1], part.run_offsets[1:], unit, document], axis=1)
        skipped = depth if start == "drop" else 0
        _count(part.symbols, runs, skipped, column, child, follower, counts, totals, documents[index])
    return Transitions(
        alphabet=tree.alphabet,
        symbol_names=tree.symbol_names,
        units=units,
        contexts=tuple(tree.context(number) for number in nodes),
        context=context,
        symbol=symbol,
        pooled=pooled[node],
        counts=counts,
        totals=np.ascontiguousarray(totals[:, context]),
        documents=documents,
        cut_short=left_out,
    )


def _pooled_leaves(tree: CountTree) -> Flags:
    flags = np.zeros(len(tree), np.bool_)
    flags[prune(tree, bic_scores(tree, penalty_constant(None, len(tree.alphabet)))).leaves] = True
    return flags


def _choose(tree: CountTree, among: Flags, most: int) -> tuple[NDArray[np.int64], bool]:
    """The best attested transitions of these nodes, each as node × |A| + symbol, and whether any were left out."""
    eligible = among & (tree.total >= 2 * FEWEST) & (tree.log_likelihood < -1e-6)
    eligible[1:] &= tree.total[1:] < tree.total[tree.parent[1:]]  # an only child repeats its parent
    nodes = np.flatnonzero(eligible)
    nodes = nodes[np.argsort(-tree.total[nodes], kind="stable")[:_MOST_CONTEXTS]]
    entries, sizes = tree.entries_of(nodes)
    codes = np.repeat(nodes, sizes) * len(tree.alphabet) + tree.entry_symbol[entries]
    codes, row = np.unique(codes, return_inverse=True)
    count, node = np.bincount(row, tree.entry_count[entries]), codes // len(tree.alphabet)
    support = np.minimum(count, tree.total[node] - count)
    # Where just two symbols follow a context, the first is the mirror image of the second.
    support[:-1][(node[:-1] == node[1:]) & (count[:-1] + count[1:] == tree.total[node[1:]])] = 0
    fit = np.flatnonzero(support >= FEWEST)
    chosen = fit[np.argsort(-support[fit], kind="stable")[:most]]
    return codes[chosen], len(chosen) < len(fit) or len(nodes) < int(eligible.sum())


@kernel
def _count(
    symbols: Integers,
    runs: Integers,
    skipped: int,
    column: Integers,
    child: Integers,
    follower: Integers,
    counts: Integers,
    totals: Integers,
    documents: Integers,
) -> None:
    """Walk back from each position through the chosen contexts. `column` ends with the entry for START."""
    last_seen_in = np.zeros(len(documents), np.int64)
    for run in range(len(runs)):
        first, end, unit, document = runs[run, 0], runs[run, 1], runs[run, 2], runs[run, 3]
        for position in range(first + skipped, end):
            following, context, back = column[symbols[position]], 0, position
            while context >= 0:
                totals[unit, context] += 1
                transition = follower[context, following]
                if transition >= 0:
                    counts[unit, transition] += 1
                    documents[transition] += last_seen_in[transition] != document
                    last_seen_in[transition] = document
                back -= 1
                context = child[context, column[symbols[back]] if back >= first else column[len(column) - 1]]
