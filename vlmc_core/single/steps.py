"""The steps of a fit (counting, searching and making the model), for callers that fit many trees to one corpus."""

import math
from concurrent.futures import Executor
from typing import Any

import numpy as np

from vlmc_core.arrays import Flags, Floats, Integers, read_only
from vlmc_core.compiled import kernel
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import check_scorable, count_contexts, lay_out, longest_run
from vlmc_core.counting.dense import MAX_CELLS, DenseFrontier
from vlmc_core.counting.entropy import xlogx
from vlmc_core.counting.growth import grow
from vlmc_core.counting.tree import CountTree
from vlmc_core.errors import whole_number
from vlmc_core.limits import MAX_DEPTH
from vlmc_core.notices import Notice, with_notices
from vlmc_core.search.assembly import model_of
from vlmc_core.single.ctw import Prior
from vlmc_core.single.options import TreeOptions
from vlmc_core.single.selection import Selection, cutoff, search
from vlmc_core.trees.model import TreeModel

LARGE_ALPHABET = 10
MANY_SYMBOLS = "large_alphabet"  # the code of the notice


def suited_method(n_symbols: int) -> str:
    return "sparse" if n_symbols >= LARGE_ALPHABET else "bic"


def method_notices(tree: CountTree, options: TreeOptions) -> list[Notice]:
    """Where the method does not suit the data."""
    notices, n_symbols = [], len(tree.alphabet)
    if tree.start == "ragged" and tree.max_depth > 0:
        text = (
            "With ragged counts, a longer context is scored on fewer symbols at the start of each document, which "
            "favours deeper trees. Drop or pad the starts to see which contexts depend on that."
        )
        notices.append(Notice("ragged_counts", text))
    if options.method == "bic" and options.penalty is None and n_symbols >= LARGE_ALPHABET:
        text = (
            f"With {n_symbols:,} different symbols, BIC's penalty for each context is so high that it can miss real "
            "ones. Try the sparse method or, to predict, the mixture."
        )
        notices.append(Notice(MANY_SYMBOLS, text))
    plain_kt = options.method == "kt" and options.frequent is None and options.min_count == 1
    if plain_kt and tree.max_depth > 1 and n_symbols**tree.max_depth > tree.length:
        text = (
            f"At depth {tree.max_depth} there are more possible pasts than symbols, and plain KT then keeps contexts "
            "that are only noise. Lower the depth, set a minimum count, or use the sparse method."
        )
        notices.append(Notice("kt_overfits", text))
    return notices


# KT, Bayesian and Context fits on a small alphabet: search the tables of all grams, and make only the nodes kept.
#
# Their counts cannot stop early as BIC's do, and a million nodes take ten times as long to make as to score.

_CELLS_A_SYMBOL = 8
_TABLED = 1_024  # a power of two, so that a mask can bound an index


def search_tables(corpus: Corpus, depth: int, start: str, options: TreeOptions) -> tuple[CountTree, Selection] | None:
    """What `count_for` and `search` select, or None where tables do not serve. The counts suit no other search."""
    depth, n_symbols = whole_number("depth", depth, 0, MAX_DEPTH), len(corpus.alphabet)
    plain = start == "drop" and options.min_count == 1 and options.frequent is None
    small = depth > 0 and 1 < n_symbols ** (depth + 1) <= min(_CELLS_A_SYMBOL * len(corpus), MAX_CELLS)
    if not (plain and small and options.method in ("kt", "bct", "context")):
        return None
    check_scorable(corpus.name, longest_run(corpus), depth)
    runs, outline = lay_out([corpus], depth, start)
    frontier, evidence = DenseFrontier(runs.frozen(), depth, depth, None), None
    tables: list[Integers] = [table.reshape(-1, n_symbols) for table in frontier.tables]
    frontier.opens = [np.zeros(len(table), np.bool_) for table in tables]
    if options.method == "context":
        least = cutoff(n_symbols, len(corpus), options)
        for level in range(depth - 1, -1, -1):
            opens, deeper = frontier.opens[level : level + 2]
            _mark_telling(tables[level], tables[level + 1], least, np.empty(n_symbols), opens, deeper)
    else:
        evidence = _best_subtrees(tables, options, frontier.opens)
    counts = grow(frontier, outline._replace(min_gain=0.0))
    return counts, search(counts, options, log_evidence=evidence)


def _best_subtrees(tables: list[Integers], options: TreeOptions, opens: list[Flags]) -> float:
    """Fill `opens` with the splits of each node's best subtree. For the Bayesian tree, gives the log evidence."""
    n_symbols, bayesian = tables[0].shape[1], options.method == "bct"
    prior = Prior.of(options.beta, n_symbols) if bayesian else Prior(0.0, 0.0)
    rising = np.zeros((2, _TABLED))
    np.cumsum(np.log(np.arange(_TABLED - 1) + np.array([[0.5], [n_symbols / 2]])), axis=1, out=rising[:, 1:])
    rising, below = read_only(rising), np.zeros((1 + bayesian, len(tables[-2])))
    _add_deepest(tables[-1], rising, below[0])
    below[1:] = below[0]
    for level in range(len(tables) - 2, -1, -1):
        _ctw_level(tables[level], rising, *prior, below, opens[level])
        below = below.reshape(len(below), n_symbols, -1).sum(axis=1) if level else below
    return float(below[-1, 0])


@kernel
def _large_kt(rows: Integers, code: int) -> float:
    total, score, half = 0, 0.0, rows.shape[1] / 2
    for symbol in range(rows.shape[1]):
        total += rows[code, symbol]
        score += math.lgamma(rows[code, symbol] + 0.5) - math.lgamma(0.5)
    return score - math.lgamma(total + half) + math.lgamma(half)


@kernel
def _add_deepest(rows: Integers, rising: Floats, below: Floats) -> None:
    """Siblings lie a whole depth apart."""
    for first in range(0, len(rows), len(below)):
        for parent in range(len(below)):
            code, total, score = np.uint64(first + parent), 0, 0.0
            for symbol in range(rows.shape[1]):
                total += rows[code, symbol]
                score += rising[0, np.uint64(rows[code, symbol] & (_TABLED - 1))]
            below[parent] += score - rising[1, np.uint64(total)] if total < _TABLED else _large_kt(rows, first + parent)


@kernel
def _ctw_level(rows: Integers, rising: Floats, log_leaf: float, log_split: float, below: Floats, opens: Flags) -> None:
    """`below` comes in as sums over each node's children, and leaves as its own: its best score, and then its P_w."""
    for code in range(len(rows)):
        total, score = 0, 0.0
        for symbol in range(rows.shape[1]):
            total += rows[code, symbol]
            score += rising[0, np.uint64(rows[code, symbol] & (_TABLED - 1))]
        leaf = log_leaf + (score - rising[1, np.uint64(total)] if total < _TABLED else _large_kt(rows, code))
        split = log_split + below[0, code]
        opens[code], below[0, code] = split > leaf, max(split, leaf)
        if len(below) > 1 and total > 1:  # all trees give one symbol the same chance
            split = log_split + below[1, code]
            below[1, code] = max(split, leaf) + math.log(1 + math.exp(-abs(split - leaf)))


@kernel
def _mark_telling(rows: Integers, longer: Integers, least: float, logs: Floats, opens: Flags, deeper: Flags) -> None:
    """Open each node with a child that passes the cut-off, or is open. None gains more than its parent's entropy."""
    n_symbols = rows.shape[1]
    limit = math.log(n_symbols)
    for code in range(len(rows)):
        total = 0
        for symbol in range(n_symbols):
            total += rows[code, symbol]
        if total * limit <= least:
            continue
        for symbol in range(n_symbols):
            logs[symbol] = math.log(max(rows[code, symbol], 1) / total)
        for child in range(code, len(longer), len(rows)):
            seen, gain = 0, 0.0
            for symbol in range(n_symbols):
                seen += longer[child, symbol]
                gain += xlogx(longer[child, symbol]) - longer[child, symbol] * logs[symbol]
            opens[code] |= deeper[child] | (gain - xlogx(seen) > least - 1e-4)


def select_tree(tree: CountTree, *, method: str = "bic", penalty: float | None = None, **options: Any) -> TreeModel:
    """`fit_tree` on counts that are already made, so that many fits can share them. `options` are `TreeOptions`."""
    chosen = TreeOptions(method, penalty, **options)
    return model_from(tree, chosen, search(tree, chosen))


def count_for(
    corpus: Corpus, depth: int, start: str, options: TreeOptions, *, executor: Executor | None = None
) -> CountTree:
    """No more counts than this one fit needs."""
    stopping = options.counting(len(corpus.alphabet), len(corpus), start)
    return count_contexts([corpus], depth, start=start, executor=executor, **stopping)


def count_and_search(
    corpus: Corpus, depth: int, start: str, options: TreeOptions, *, executor: Executor | None = None
) -> tuple[CountTree, Selection]:
    """The quickest way to one tree. Where tables serve, they take less time than sharing out the work would."""
    if (found := search_tables(corpus, depth, start, options)) is not None:
        return found
    counts = count_for(corpus, depth, start, options, executor=executor)
    return counts, search(counts, options)


def model_from(tree: CountTree, options: TreeOptions, selection: Selection) -> TreeModel:
    settings = {**options.settings(len(tree.alphabet)), **selection.facts}
    model = model_of(tree, selection.contexts, selection.score, settings, complete=options.complete)
    notices = method_notices(tree, options)
    return with_notices(model, (*model.notices, *notices)) if notices else model
