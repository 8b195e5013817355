"""The transitions that a test weighs, counted in each unit. A transition is a context and a next symbol.

They are chosen from the pooled counts alone. A choice that saw whose documents are whose would bias the test.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Flags, Floats, Integers, freeze_arrays
from vlmc_core.corpus.alphabet import Context, Spelling
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.chosen import TransitionSet
from vlmc_core.counting.count import count_contexts
from vlmc_core.counting.transitions import document_spans
from vlmc_core.counting.tree import CountTree
from vlmc_core.design.design import Design
from vlmc_core.design.units import Units, assign_units, by_corpus
from vlmc_core.search.leaf_scores import bic_scores, penalty_constant
from vlmc_core.search.pruning import Subtree, prune

FEWEST = 5
"""A transition is tested if its symbol follows its context this often, and other symbols do so too."""

SHORT = 2
"""The longest context whose transitions are also compared by their plain rates."""

MAX_POOLED, MAX_OTHERS = 20_000, 2_000  # transitions in the pooled tree, and outside it
MAX_CELLS = 2_000_000  # transitions in the pooled tree × units
_MAX_CONTEXTS = 3_000  # of each kind


class Tally(NamedTuple):
    counts: Integers  # (n_rows, n) N(s, a)
    totals: Integers  # (n_rows, n) N(s)
    documents: Integers  # (n_corpora, n) in how many documents it occurs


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
    counts: np.ndarray  # (n_units, n) N(s, a); not whole once a baseline is taken off
    totals: Integers  # (n_units, n) N(s)
    # (n_units, 1 + SHORT) how many symbols follow a context of each length; None once a baseline is taken off
    positions: Floats | None
    whole: Tally  # with a row for each corpus, as it was before any blocks were cut
    depth: int
    start: str
    cut_short: bool  # whether the pooled tree has more than the limits allow

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def __len__(self) -> int:
        return len(self.symbol)

    @cached_property
    def spelling(self) -> Spelling:
        return Spelling(self.alphabet, self.symbol_names)

    @cached_property
    def main(self) -> Integers:
        """Those of the pooled tree. Where it shows no memory, those after at most one symbol, as a corpus still may."""
        return np.flatnonzero(self.pooled if self.lengths[self.pooled].any() else self.lengths <= 1)

    @cached_property
    def lengths(self) -> Integers:
        """Of each transition's context."""
        return np.array([len(context) for context in self.contexts], np.int64)[self.context]

    def tally(self, corpora: Sequence[Corpus], row_of_document: Integers, context: Integers, symbol: Integers) -> Tally:
        """Any transitions of these contexts, in any corpora on this alphabet, with the documents added up in rows."""
        skipped = self.depth if self.start == "drop" else 0
        return _tally(TransitionSet(self.alphabet, self.contexts, context, symbol), corpora, row_of_document, skipped)

    def in_whole_texts(self, corpora: Sequence[Corpus], chosen: Integers) -> Tally:
        """For each corpus, with the first symbols of its documents even where the test leaves them out."""
        wanted = TransitionSet(self.alphabet, self.contexts, self.context[chosen], self.symbol[chosen])
        return _tally(wanted, corpora, np.repeat(np.arange(len(corpora)), self.units.documents), 0)

    def by_design(self, corpora: Sequence[Corpus], design: Design) -> "Transitions":
        """The same transitions, counted in other units."""
        parts, units = assign_units(corpora, self.depth, self.start, design=design)
        counts, totals, _ = self.tally(parts, units.of_document, self.context, self.symbol)
        positions = _positions(parts, units, self.depth if self.start == "drop" else 0)
        return replace(self, units=units, counts=counts, totals=totals, positions=positions)


def count_transitions(
    corpora: Sequence[Corpus],
    depth: int,
    *,
    start: str = "drop",
    blocks: int | None = None,
    design: Design | None = None,
) -> Transitions:
    parts, units = assign_units(corpora, depth, start, blocks, design)
    n_symbols, length = len(parts[0].alphabet), sum(map(len, parts))
    # Deep enough for the exact BIC tree, and for every context that is frequent enough to be chosen.
    min_gain = min(penalty_constant(None, n_symbols) * math.log(max(length, 1)), max(10, length / MAX_POOLED))
    tree = count_contexts(parts, depth, start=start, min_gain=min_gain)
    pooled = _pooled_leaves(tree)
    inside, left_out = _choose(tree, pooled, min(MAX_POOLED, MAX_CELLS // len(units)))
    outside, _ = _choose(tree, ~pooled, min(MAX_OTHERS, MAX_CELLS // 4 // len(units)))
    node, symbol = np.divmod(np.union1d(inside, outside), n_symbols)
    nodes = Subtree.spanning(tree, node).nodes
    context, contexts = np.searchsorted(nodes, node), tuple(tree.context(number) for number in nodes)
    chosen, skipped = TransitionSet(tree.alphabet, contexts, context, symbol), depth if start == "drop" else 0
    counts, totals, documents = _tally(chosen, parts, units.of_document, skipped)
    if blocks is None:
        firsts = np.searchsorted(units.corpus, np.arange(len(parts)))
        hits, tries = (np.add.reduceat(table, firsts, axis=0, dtype=np.int64) for table in (counts, totals))
        whole = Tally(hits, tries, documents)
    else:
        whole = _tally(chosen, corpora, np.repeat(np.arange(len(parts)), units.documents), skipped)
    return Transitions(
        alphabet=tree.alphabet,
        symbol_names=tree.symbol_names,
        units=units,
        contexts=contexts,
        context=context,
        symbol=symbol,
        pooled=pooled[node],
        counts=counts,
        totals=totals,
        positions=_positions(parts, units, skipped),
        whole=whole,
        depth=depth,
        start=start,
        cut_short=left_out,
    )


def _tally(chosen: TransitionSet, corpora: Sequence[Corpus], row_of_document: Integers, skipped: int) -> Tally:
    n_rows = int(row_of_document.max()) + 1
    counts, totals = np.zeros((2, n_rows, len(chosen)), np.int32)
    documents = []
    for corpus, row in zip(corpora, by_corpus(corpora, row_of_document), strict=True):
        own = chosen.count(corpus, document_spans(corpus), row - row.min(), skipped=skipped)
        counts[row.min() : row.max() + 1] += own.counts
        totals[row.min() : row.max() + 1] += own.totals
        documents.append(own.passages)
    return Tally(counts, totals, np.array(documents))


def _positions(corpora: Sequence[Corpus], units: Units, skipped: int) -> Floats:
    lengths = np.concatenate([np.diff(corpus.run_offsets) for corpus in corpora])
    owners = zip(corpora, by_corpus(corpora, units.of_document), strict=True)
    unit = np.concatenate([own[corpus.run_documents] for corpus, own in owners])
    counted = (np.maximum(lengths - max(depth, skipped), 0) for depth in range(SHORT + 1))
    return np.column_stack([np.bincount(unit, own, len(units)) for own in counted])


def _pooled_leaves(tree: CountTree) -> Flags:
    flags = np.zeros(len(tree), np.bool_)
    flags[prune(tree, bic_scores(tree, penalty_constant(None, len(tree.alphabet)))).leaves] = True
    return flags


def _choose(tree: CountTree, among: Flags, limit: int) -> tuple[NDArray[np.int64], bool]:
    """The best attested transitions of these nodes, each as node × |A| + symbol, and whether any were left out."""
    eligible = among & (tree.total >= 2 * FEWEST) & (tree.log_likelihood < -1e-6)
    eligible[1:] &= tree.total[1:] < tree.total[tree.parent[1:]]  # an only child repeats its parent
    nodes = np.flatnonzero(eligible)
    nodes = nodes[np.argsort(-tree.total[nodes], kind="stable")[:_MAX_CONTEXTS]]
    entries, sizes = tree.entries_of(nodes)
    codes = np.repeat(nodes, sizes) * len(tree.alphabet) + tree.entry_symbol[entries]
    codes, row = np.unique(codes, return_inverse=True)
    count, node = np.bincount(row, tree.entry_count[entries]), codes // len(tree.alphabet)
    support = np.minimum(count, tree.total[node] - count)
    # Where just two symbols follow a context, the first is the mirror image of the second.
    support[:-1][(node[:-1] == node[1:]) & (count[:-1] + count[1:] == tree.total[node[1:]])] = 0
    fit = np.flatnonzero(support >= FEWEST)
    chosen = fit[np.argsort(-support[fit], kind="stable")[:limit]]
    return codes[chosen], len(chosen) < len(fit) or len(nodes) < int(eligible.sum())
