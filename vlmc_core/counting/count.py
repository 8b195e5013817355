"""From corpora to a count tree: the only pass over the data."""

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.compiled import kernel
from vlmc_core.corpus.corpus import Corpus, distinct_names, is_on_disk, on_one_alphabet
from vlmc_core.counting.dense import MAX_CELLS, DenseFrontier, table_cells
from vlmc_core.counting.entropy import xlogx
from vlmc_core.counting.growth import CountSpec, Frontier, Runs, grow
from vlmc_core.counting.merging import add_counts
from vlmc_core.counting.passes import count_by_passes
from vlmc_core.counting.sparse import SparseFrontier
from vlmc_core.counting.tree import CountTree
from vlmc_core.encoding.options import recorded_encoder
from vlmc_core.errors import InputError, one_of, whole_number
from vlmc_core.limits import MAX_DEPTH, MAX_LENGTH
from vlmc_core.replication import run_all
from vlmc_core.wording import plural

# How deep the best tree goes when each leaf has a cost, from one sort of all grams. Counting can then stop there.
#
# On a small alphabet this is quicker than counting many depths that turn out to hold no context.

_MAX_SYMBOLS = 4
_MAX_LENGTH = 2**22


def needed_depth(runs: Runs, depth: int, leaf_cost: float) -> int:
    """Gives `depth` itself where a sort would not pay, or a gram does not fit in 64 bits."""
    bits = (runs.n_symbols - 1).bit_length()
    width = bits * (depth + 1)
    if runs.padded or not 1 < runs.n_symbols <= _MAX_SYMBOLS or width > 63 or len(runs.symbols) > _MAX_LENGTH:
        return depth
    grams: Integers = np.empty(len(runs.symbols), np.uint32 if width <= 32 else np.int64)
    grams = grams[: _pack(runs.symbols, runs.offsets, runs.skipped, depth, bits, grams)]
    grams.sort()
    counts, marks = np.zeros((depth + 2, runs.n_symbols), np.int64), np.zeros((depth + 2, 2), np.int64)
    return _deepest_leaf(grams, depth, bits, leaf_cost, counts, marks, np.zeros(depth + 2))


@kernel
def _pack(symbols: Integers, offsets: Integers, skipped: int, depth: int, bits: int, grams: Integers) -> int:
    """The latest symbol of the past is the highest digit, and the symbol that follows it the lowest."""
    found, top, kept = 0, bits * depth, ~((1 << bits) - 1)
    for run in range(len(offsets) - 1):
        past, scored = np.int64(0), offsets[run] + skipped
        for position in range(offsets[run], offsets[run + 1]):
            symbol = np.int64(symbols[np.uint64(position)])
            grams[np.uint64(found)] = past & kept | symbol
            found += position >= scored
            past = past >> bits | symbol << top
    return found


@kernel
def _deepest_leaf(
    grams: Integers, depth: int, bits: int, leaf_cost: float, counts: Integers, marks: Integers, below: Floats
) -> int:
    """Depth first, a node being a stretch of grams. Each open node has its end and its deepest leaf in `marks`."""
    # N grams in k leaves gain at most N ln k, for k - 1 more costs. So this few cannot repay any split.
    few, mask = int(leaf_cost / math.log(2)), (1 << bits) - 1
    level, done, marks[0, 0] = 0, 0, len(grams)
    while True:
        end = marks[level, 0]
        if done < end:
            shift = bits * (depth - level)
            prefix, last, span = grams[np.uint64(done)] >> shift, done, end - done
            while span > 1:
                half = span >> 1
                last += half * (grams[np.uint64(last + half)] >> shift == prefix)
                span -= half
            level += 1
            marks[level, 0], marks[level, 1], below[level] = last + 1, level, 0.0
            if last - done >= few and level < depth:
                continue
            for index in range(done, last + 1):
                counts[np.uint64(level), np.uint64(grams[np.uint64(index)] & mask)] += 1
            done, below[level] = last + 1, -np.inf
        total, leaf = 0, -leaf_cost
        for symbol in range(counts.shape[1]):
            count, counts[level, symbol] = counts[level, symbol], 0
            total, leaf = total + count, leaf + xlogx(count)
            counts[level - 1, symbol] += count
        leaf -= xlogx(total)
        deepest = marks[level, 1] if below[level] > leaf else level
        if level == 0:
            return deepest
        below[level - 1] += max(leaf, below[level])
        level -= 1
        marks[level, 1] = max(marks[level, 1], deepest)


STARTS = ("drop", "pad", "ragged")

_SHARDS = 8
_LEAST_CELLS = 2**12


def depth_for_length(length: int) -> int:
    """⌊ln n / ln ln n⌋."""
    return int(math.log(length) / math.log(math.log(length))) if length >= 16 else 1


def default_depth(corpora: Sequence[Corpus], *, start: str = "drop") -> int:
    """⌊ln n / ln ln n⌋, lowered while dropping that many symbols from each document loses over half of a corpus."""
    depth = depth_for_length(sum(map(len, corpora)))
    return depth_scoring_half(corpora, depth) if start == "drop" else depth


def depth_scoring_half(corpora: Sequence[Corpus], depth: int) -> int:
    """The greatest depth up to this one at which at least half of each corpus is scored."""
    while depth > 0 and any(2 * scored_length(corpus, depth) < len(corpus) for corpus in corpora):
        depth -= 1
    return depth


def scored_length(corpus: Corpus, depth: int) -> int:
    """How many symbols have `depth` others before them."""
    return int(np.maximum(np.diff(corpus.run_offsets) - depth, 0).sum())


def count_contexts(
    corpora: Sequence[Corpus],
    depth: int,
    *,
    start: str = "drop",
    by_document: bool = False,
    min_gain: float | None = None,
    leaf_cost: float | None = None,
    dense: bool | int | None = None,
    executor: Executor | None = None,
) -> CountTree:
    """Count what follows each context of up to `depth` symbols, on the union of the alphabets.

    `start` says what becomes of each document's first `depth` symbols: "drop" scores none of them, "pad" puts
    START before them, and "ragged" counts each at the nodes that its past is long enough for.
    The groups are the corpora or, with `by_document`, all their documents in order.
    A node whose whole entropy N·H is at most `min_gain` nats gets no children: no split of it gains more than that.
    `leaf_cost` goes further, for one corpus: it may leave out any node that is in no best tree when each leaf costs
    that many nats, or more.
    `dense` forces all depths into tables, or none, or that many; the tree is the same. So it is with an `executor`.
    """
    depth = whole_number("depth", depth, 0, MAX_DEPTH)
    skipped = depth if one_of("start", start, STARTS) == "drop" else 0
    for corpus in corpora:
        check_scorable(corpus.name, longest_run(corpus), skipped)
    if leaf_cost is not None and start != "ragged" and len(corpora) == 1 and not by_document:
        min_gain = leaf_cost
    else:
        leaf_cost = None
    if start != "ragged" and not by_document and dense is leaf_cost is None and any(map(is_on_disk, corpora)):
        return count_by_passes(on_one_alphabet(corpora), depth, start, min_gain)
    runs, spec = lay_out(corpora, depth, start, by_document=by_document)
    spec = spec._replace(min_gain=min_gain)
    if executor is None or len(runs.group) == 1:
        return count_runs(spec, runs, leaf_cost=leaf_cost, dense=dense)
    # A part cannot know which of its nodes the whole will need, so it counts them all.
    parts = run_all(partial(count_runs, spec._replace(min_gain=None)), _shards(runs), executor=executor)
    return add_counts(parts, spec)


def count_runs(
    spec: CountSpec, runs: Runs, *, leaf_cost: float | None = None, dense: bool | int | None = None
) -> CountTree:
    runs, reach = runs.frozen(), spec.max_depth
    if leaf_cost is not None and dense is None and _table_levels(runs, reach) < reach - 1:
        reach = needed_depth(runs, reach, leaf_cost)
    needed = spec._replace(max_depth=reach)
    tree = grow(_root(runs, needed, leaf_cost, dense), needed)
    return tree if reach == spec.max_depth else replace(tree, max_depth=spec.max_depth)


def _table_levels(runs: Runs, depth: int) -> int:
    """A table that spares all sorting is worth twice the cells."""
    limit = min(max(2 * len(runs.symbols), _LEAST_CELLS), MAX_CELLS)
    limit *= 2 if table_cells(runs, depth) <= 2 * limit else 1
    return next((level - 1 for level in range(depth + 1) if table_cells(runs, level) > limit), depth)


def _root(runs: Runs, spec: CountSpec, leaf_cost: float | None, dense: bool | int | None) -> Frontier:
    depth = spec.max_depth
    if dense is None:
        levels = _table_levels(runs, depth)
    else:
        levels = depth if dense is True else -1 if dense is False else min(dense, depth)
    return SparseFrontier.at_root(runs) if levels < 0 else DenseFrontier(runs, levels, depth, leaf_cost)


def longest_run(corpus: Corpus) -> int:
    return int(np.diff(corpus.run_offsets).max(initial=0))


def check_scorable(name: str, longest: int, skipped: int) -> None:
    if longest == 0:
        raise InputError(f"{name} has no symbols. Leave it out, or add documents to it.")
    if longest <= skipped:
        raise InputError(
            f"{name} is too short for depth {skipped}: its longest sequence has {plural(longest, 'symbol')}. "
            f"Lower the depth to {longest - 1} or less, or pad the start of each document."
        )


def lay_out(corpora: Sequence[Corpus], depth: int, start: str, *, by_document: bool = False) -> tuple[Runs, CountSpec]:
    """The corpora end to end, and what their count tree will say of itself."""
    lengths = np.array([len(corpus) for corpus in corpora], np.int64)
    if lengths.sum() > MAX_LENGTH:
        raise InputError(f"{lengths.sum():,} symbols are past the limit of {MAX_LENGTH:,}. Use fewer documents.")
    # Spans are eight times the size of the symbols, and counting has no use for them.
    whole = corpora[0] if len(corpora) == 1 else Corpus.merge([replace(c, spans=None) for c in corpora], name="all")
    if by_document:
        names = tuple(document.name for document in whole.documents)
        group, lengths = whole.run_documents, np.diff(whole.offsets)
    else:
        names = distinct_names(corpus.name for corpus in corpora)
        group = np.repeat(np.arange(len(corpora)), [len(corpus.run_offsets) - 1 for corpus in corpora])
    padded = start != "drop"
    sizes = (len(names), len(whole.alphabet), padded, 0 if padded else depth)
    runs = Runs(whole.symbols, whole.run_offsets, group.astype(np.int32), *sizes)
    encoder = recorded_encoder([corpus.encoder for corpus in corpora])
    return runs, CountSpec(whole.alphabet, whole.symbol_names, names, lengths, depth, start, None, encoder)


def _shards(runs: Runs) -> list[Runs]:
    """Parts of about one size, each of whole runs."""
    cuts = np.unique(np.searchsorted(runs.offsets, np.linspace(0, len(runs.symbols), _SHARDS + 1)))
    return [
        runs._replace(
            symbols=runs.symbols[runs.offsets[first] : runs.offsets[end]],
            offsets=runs.offsets[first : end + 1] - runs.offsets[first],
            group=runs.group[first:end],
        )
        for first, end in pairwise(cuts)
    ]
