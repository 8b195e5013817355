"""Counting streams. Memory follows the count tree and one batch of files, however many files there are."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from vlmc_core.corpus.alphabet import make_alphabet
from vlmc_core.corpus.corpus import Corpus, distinct_names
from vlmc_core.counting.count import STARTS, check_scorable, count_runs, depth_for_length, lay_out, longest_run
from vlmc_core.counting.growth import CountSpec
from vlmc_core.counting.merging import add_counts
from vlmc_core.counting.tree import CountTree
from vlmc_core.encoding.options import recorded_encoder
from vlmc_core.errors import one_of, whole_number
from vlmc_core.limits import MAX_DEPTH
from vlmc_core.notices import Notice
from vlmc_core.reading.streaming import (
    Batch,
    Stream,
    as_streams,
    few_notices,
    nothing_read,
    over_batches,
    with_one_vocabulary,
)
from vlmc_core.replication import Progress

_AT_ONCE = 2  # batches whose counts are held before they are added up


class Streamed(NamedTuple):
    counts: CountTree  # a group for each stream, and all the nodes
    notices: tuple[Notice, ...]


class _Part(NamedTuple):
    counts: CountTree
    longest: int


def count_streams(
    streams: Sequence[Stream],
    depth: int | None = None,
    *,
    start: str = "drop",
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Streamed:
    """What `count_contexts` gives on the whole corpora. An executor's workers read the files, by the same paths."""
    streams = with_one_vocabulary(as_streams(streams), executor, progress)
    count = partial(_count, streams, one_of("start", start, STARTS), executor, progress)
    if depth is None:
        # The default depends on the length, which is known only after a pass. A guess is nearly always right.
        found, longest = count(depth_for_length(sum(each.estimated_length for each in streams)))
        if (depth := depth_for_length(found.counts.length)) != found.counts.max_depth:
            found, longest = count(depth)
        while (2 * found.counts.counts_by_group([0])[0].sum(axis=1) < found.counts.lengths).any():
            found, longest = count(depth := depth - 1)
    else:
        found, longest = count(whole_number("depth", depth, 0, MAX_DEPTH))
    for name, own in zip(found.counts.groups, longest, strict=True):
        check_scorable(name, own, depth if start == "drop" else 0)
    return found


def _count(
    streams: Sequence[Stream], start: str, executor: Executor | None, progress: Progress | None, depth: int
) -> tuple[Streamed, list[int]]:
    names = distinct_names(each.name for each in streams)
    held: list[CountTree] = []
    longest, notices = [0] * len(streams), list[Notice]()
    for batch, part, batch_notices in over_batches(
        partial(_count_batch, names, depth, start), streams, executor, progress
    ):
        notices += batch_notices
        if part is not None:
            longest[batch.group] = max(longest[batch.group], part.longest)
            held.append(part.counts)
        held = [_sum(held)] if len(held) > _AT_ONCE else held
    if not held:
        raise nothing_read(names[0], notices)
    return Streamed(held[0] if len(held) == 1 else _sum(held), few_notices(notices)), longest


def _count_batch(names: tuple[str, ...], depth: int, start: str, batch: Batch, corpus: Corpus) -> _Part:
    runs, spec = lay_out([corpus], depth, start)
    own = count_runs(spec, runs)
    lengths = np.where(np.arange(len(names)) == batch.group, len(corpus), 0)
    counts = replace(own, groups=names, lengths=lengths, entry_group=np.full_like(own.entry_group, batch.group))
    return _Part(counts, longest_run(corpus))


def _sum(parts: Sequence[CountTree]) -> CountTree:
    alphabet = make_alphabet(chain.from_iterable(part.alphabet for part in parts))
    symbol_names = {symbol: name for part in reversed(parts) for symbol, name in part.symbol_names.items()}
    lengths, first = np.array([part.lengths for part in parts]).sum(axis=0), parts[0]
    encoder = recorded_encoder([part.encoder for part in parts])
    spec = CountSpec(alphabet, symbol_names, first.groups, lengths, first.max_depth, first.start, None, encoder)
    return add_counts(parts, spec)
