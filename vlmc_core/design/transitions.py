"""The transitions that a test weighs, counted in each unit. A transition is a context and a next symbol.

They are chosen from the pooled counts alone. A choice that saw whose documents are whose would bias the test.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Flags, Integers, freeze_arrays
from vlmc_core.compiled import kernel
from vlmc_core.corpus.alphabet import START, Context, Spelling
from vlmc_core.corpus.corpus import Corpus, on_one_alphabet
from vlmc_core.counting.count import count_contexts
from vlmc_core.counting.tree import CountTree
from vlmc_core.design.design import Design
from vlmc_core.design.long_tally import count_by_machine, machine_for
from vlmc_core.design.units import Units, assign_units, by_corpus
from vlmc_core.search.leaf_scores import bic_scores, penalty_constant
from vlmc_core.search.pruning import Subtree, prune

FEWEST = 5
"""A transition is tested if its symbol follows its context this often, and other symbols do so too."""

MAX_POOLED, MAX_OTHERS = 20_000, 2_000  # transitions in the pooled tree, and outside it
MAX_CELLS = 2_000_000  # transitions in the pooled tree × units
_MAX_CONTEXTS = 3_000  # of each kind
_LONG = 2_000_000  # symbols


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
    counts: NDArray[np.int32 | np.float64]  # (n_units, n) N(s, a); not whole once a baseline is taken off
    totals: Integers  # (n_units, n) N(s)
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
        lengths = np.array([len(context) for context in self.contexts], np.int64)[self.context]
        return np.flatnonzero(self.pooled if lengths[self.pooled].any() else lengths <= 1)

    def tally(self, corpora: Sequence[Corpus], row_of_document: Integers, context: Integers, symbol: Integers) -> Tally:
        """Any transitions of these contexts, in any corpora on this alphabet, with the documents added up in rows."""
        skipped = self.depth if self.start == "drop" else 0
        return _tally(corpora, row_of_document, self.contexts, context, symbol, skipped)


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
    wanted = (contexts, context, symbol, depth if start == "drop" else 0)
    counts, totals, documents = _tally(parts, units.of_document, *wanted)
    if blocks is None:
        firsts = np.searchsorted(units.corpus, np.arange(len(parts)))
        hits, tries = (np.add.reduceat(table, firsts, axis=0, dtype=np.int64) for table in (counts, totals))
        whole = Tally(hits, tries, documents)
    else:
        whole = _tally(on_one_alphabet(corpora), np.repeat(np.arange(len(parts)), units.documents), *wanted)
    return Transitions(
        alphabet=tree.alphabet,
        symbol_names=tree.symbol_names,
        units=units,
        contexts=contexts,
        context=context,
        symbol=symbol,
        pooled=pooled[node],
        counts=counts.astype(np.int32, copy=False),
        totals=totals,
        whole=whole,
        depth=depth,
        start=start,
        cut_short=left_out,
    )


def _tally(
    corpora: Sequence[Corpus],
    row_of_document: Integers,
    contexts: Sequence[Context],
    context: Integers,
    symbol: Integers,
    skipped: int,
) -> Tally:
    """`contexts` begins with the root, and holds each one's parent."""
    alphabet = corpora[0].alphabet
    code, node = {name: i for i, name in enumerate((*alphabet, START))}, {each: i for i, each in enumerate(contexts)}
    older = np.array([code[each[0]] for each in contexts[1:]], np.int64)
    parents = np.array([node[each[1:]] for each in contexts[1:]], np.int64)
    # Symbols that no chosen transition uses share column 0, so that these tables stay small in a large alphabet.
    used = np.union1d(symbol, older)
    column = np.zeros(len(alphabet) + 1, np.int64)
    column[used] = np.arange(1, len(used) + 1)
    child, follower = np.full((2, len(contexts), len(used) + 1), -1, np.int32)
    child[parents, column[older]] = np.arange(1, len(contexts))
    follower[context, column[symbol]] = np.arange(len(symbol))

    length, columns = sum(map(len, corpora)), dict(zip(code, column.tolist(), strict=True))
    machine = machine_for(contexts, columns, length) if length >= _LONG else None
    n_rows = int(row_of_document.max()) + 1
    counts, totals = np.zeros((n_rows, len(symbol)), np.int32), np.zeros((n_rows, len(contexts)), np.int32)
    documents = np.zeros((len(corpora), len(symbol)), np.int64)
    for index, (corpus, row) in enumerate(zip(corpora, by_corpus(corpora, row_of_document), strict=True)):
        document = corpus.run_documents
        runs = np.stack([corpus.run_offsets[:-1], corpus.run_offsets[1:], row[document], document + 1], axis=1)
        tables = (follower, counts, totals, documents[index])
        if machine is None:
            _count(corpus.symbols, runs, skipped, column, child, *tables)
        else:
            count_by_machine(corpus.symbols, runs, skipped, column, machine, *tables)
    return Tally(counts, np.ascontiguousarray(totals[:, context]), documents)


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
