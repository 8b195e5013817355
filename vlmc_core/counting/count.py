"""From corpora to a count tree: the only pass over the data."""

import math
from collections.abc import Sequence

import numpy as np

from vlmc_core.arrays import offsets_of
from vlmc_core.corpus.corpus import Corpus, distinct_names, merged_symbol_names, on_one_alphabet
from vlmc_core.counting.dense import DenseFrontier, table_cells
from vlmc_core.counting.frontier import Frontier, Runs, Tally
from vlmc_core.counting.sparse import SparseFrontier
from vlmc_core.counting.tree import CountTree
from vlmc_core.errors import InputError, one_of, whole_number
from vlmc_core.limits import MAX_DEPTH, MAX_LENGTH, MAX_NODES
from vlmc_core.wording import plural

STARTS = ("drop", "pad", "ragged")


def default_depth(corpora: Sequence[Corpus], *, start: str = "drop") -> int:
    """⌊ln n / ln ln n⌋, lowered while dropping that many symbols from each document loses over half of a corpus."""
    length = sum(map(len, corpora))
    depth = int(math.log(length) / math.log(math.log(length))) if length >= 16 else 1
    while start == "drop" and depth > 0 and any(2 * scored_length(corpus, depth) < len(corpus) for corpus in corpora):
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
    dense: bool | None = None,
) -> CountTree:
    """Count what follows each context of up to `depth` symbols, on the union of the alphabets.

    `start` says what becomes of each document's first `depth` symbols: "drop" scores none of them, "pad" puts
    START before them, and "ragged" counts each at the nodes that its past is long enough for.
    The groups are the corpora or, with `by_document`, all their documents in order.
    A node whose whole entropy N·H is at most `min_gain` nats gets no children: no split of it gains more than that.
    `dense` forces one way to count; both give the same tree.
    """
    depth = whole_number("depth", depth, 0, MAX_DEPTH)
    padded = one_of("start", start, STARTS) != "drop"
    for corpus in corpora:
        _check_scorable(corpus, 0 if padded else depth)
    corpora = on_one_alphabet(corpora)
    runs, groups, lengths = _runs(corpora, by_document)
    if dense is None:
        dense = table_cells(runs, depth, padded=padded) <= min(max(2**12, 4 * len(runs.symbols)), 2**25)
    frontier: Frontier = (DenseFrontier if dense else SparseFrontier)(runs, depth, padded=padded)

    tallies, symbols, n_children = [frontier.tally()], [np.zeros(1, np.uint16)], []
    for level in range(depth):
        extend = symbols[-1] < runs.n_symbols
        if min_gain is not None:
            extend &= -tallies[-1].log_likelihood > min_gain
        sizes, older = frontier.descend(extend, runs.n_symbols + (start == "pad"))
        if len(older) == 0:
            break
        if sum(map(len, symbols)) + len(older) > MAX_NODES:
            raise InputError(
                f"At depth {depth} these texts have more than {MAX_NODES:,} contexts, which is the limit. "
                f"Lower the depth to {level} or less."
            )
        n_children.append(sizes)
        symbols.append(older)
        tallies.append(frontier.tally())
    del frontier  # frees its positions before the levels are joined

    fan_out = np.concatenate([*n_children, np.zeros(len(symbols[-1]), np.int32)])
    tally = Tally(*(np.concatenate(column) for column in zip(*tallies, strict=True)))
    return CountTree(
        alphabet=corpora[0].alphabet,
        symbol_names=merged_symbol_names(corpora),
        groups=groups,
        lengths=lengths,
        max_depth=depth,
        start=start,
        min_gain=min_gain,
        parent=np.repeat(np.arange(-1, len(fan_out), dtype=np.int32), np.concatenate([[1], fan_out])),
        symbol=np.concatenate(symbols),
        level_start=offsets_of([len(level) for level in symbols]),
        child_start=offsets_of(fan_out) + 1,
        total=tally.total,
        log_likelihood=tally.log_likelihood,
        entry_start=offsets_of(tally.n_entries),
        entry_group=tally.entry_group,
        entry_symbol=tally.entry_symbol,
        entry_count=tally.entry_count,
    )


def _check_scorable(corpus: Corpus, depth: int) -> None:
    longest = int(np.diff(corpus.run_offsets).max(initial=0))
    if longest == 0:
        raise InputError(f"{corpus.name} has no symbols. Leave it out, or add documents to it.")
    if longest <= depth:
        raise InputError(
            f"{corpus.name} is too short for depth {depth}: its longest sequence has {plural(longest, 'symbol')}. "
            f"Lower the depth to {longest - 1} or less, or pad the start of each document."
        )


def _runs(corpora: Sequence[Corpus], by_document: bool) -> tuple[Runs, tuple[str, ...], np.ndarray]:
    lengths = np.array([len(corpus) for corpus in corpora], np.int64)
    if lengths.sum() > MAX_LENGTH:
        raise InputError(f"{lengths.sum():,} symbols are past the limit of {MAX_LENGTH:,}. Use fewer documents.")
    whole = Corpus.merge(corpora, name="all")
    if by_document:
        names = tuple(document.name for document in whole.documents)
        group, lengths = whole.run_documents, np.diff(whole.offsets)
    else:
        names = distinct_names(corpus.name for corpus in corpora)
        group = np.repeat(np.arange(len(corpora)), [len(corpus.run_offsets) - 1 for corpus in corpora])
    return (
        Runs(whole.symbols, whole.run_offsets, group.astype(np.int32), len(names), len(whole.alphabet)),
        names,
        lengths,
    )
