"""From corpora to a count tree: the only pass over the data."""

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from vlmc_core.corpus.corpus import Corpus, distinct_names, recorded_encoder
from vlmc_core.corpus.spooling import spooled_together
from vlmc_core.counting.dense import MOST_CELLS, DenseFrontier, table_cells
from vlmc_core.counting.frontier import Frontier, Runs
from vlmc_core.counting.growth import Outline, grow
from vlmc_core.counting.merging import add_counts
from vlmc_core.counting.needed_depth import needed_depth
from vlmc_core.counting.passes import count_by_passes
from vlmc_core.counting.sparse import SparseFrontier
from vlmc_core.counting.tree import CountTree
from vlmc_core.errors import InputError, one_of, whole_number
from vlmc_core.limits import MAX_DEPTH, MAX_LENGTH
from vlmc_core.replication import run_all
from vlmc_core.wording import plural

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
    if len(corpora) > 1 and start != "ragged" and not by_document and (spooled := spooled_together(corpora)):
        return count_by_passes(spooled, depth, start, min_gain)
    if leaf_cost is not None and start != "ragged" and len(corpora) == 1 and not by_document:
        min_gain = leaf_cost
    else:
        leaf_cost = None
    runs, outline = lay_out(corpora, depth, start, by_document=by_document)
    outline = outline._replace(min_gain=min_gain)
    if executor is None or len(runs.group) == 1:
        return count_runs(outline, runs, leaf_cost=leaf_cost, dense=dense)
    # A part cannot know which of its nodes the whole will need, so it counts them all.
    parts = run_all(partial(count_runs, outline._replace(min_gain=None)), _shards(runs), executor=executor)
    return add_counts(parts, outline)


def count_runs(
    outline: Outline, runs: Runs, *, leaf_cost: float | None = None, dense: bool | int | None = None
) -> CountTree:
    runs, reach = runs.frozen(), outline.max_depth
    if leaf_cost is not None and dense is None and _table_levels(runs, reach) < reach - 1:
        reach = needed_depth(runs, reach, leaf_cost)
    needed = outline._replace(max_depth=reach)
    tree = grow(_root(runs, needed, leaf_cost, dense), needed)
    return tree if reach == outline.max_depth else replace(tree, max_depth=outline.max_depth)


def _table_levels(runs: Runs, depth: int) -> int:
    """A table that spares all sorting is worth twice the cells."""
    most = min(max(2 * len(runs.symbols), _LEAST_CELLS), MOST_CELLS)
    most *= 2 if table_cells(runs, depth) <= 2 * most else 1
    return next((level - 1 for level in range(depth + 1) if table_cells(runs, level) > most), depth)


def _root(runs: Runs, outline: Outline, leaf_cost: float | None, dense: bool | int | None) -> Frontier:
    depth = outline.max_depth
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


def lay_out(corpora: Sequence[Corpus], depth: int, start: str, *, by_document: bool = False) -> tuple[Runs, Outline]:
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
    return runs, Outline(whole.alphabet, whole.symbol_names, names, lengths, depth, start, None, encoder)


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
