"""The sparse matrix of documents × transitions. A transition is a context and a next symbol."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Integers, freeze_arrays, offsets_of, ranges
from vlmc_core.corpus.alphabet import Context, Spelling, make_alphabet
from vlmc_core.corpus.corpus import Corpus, as_corpora
from vlmc_core.errors import InputError, TooDeep, whole_number
from vlmc_core.limits import MAX_DEPTH, MAX_LENGTH, MAX_MODEL_CELLS
from vlmc_core.notices import Notice, distinct, serious_notices
from vlmc_core.reading.streaming import Batch, Stream, as_streams, over_batches, with_one_vocabulary
from vlmc_core.replication import Progress, run_all
from vlmc_core.scratch import is_mapped, mapped_array
from vlmc_core.wording import plural

if TYPE_CHECKING:
    import pandas as pd
    from scipy.sparse import csr_array

Spans = NDArray[np.int64]
"""(n, 2) where passages of a corpus start and end. A transition counts in the passage that holds its next symbol."""

_AT_ONCE = 1 << 21  # symbols
_PARTS_AT_ONCE = 64
_LARGEST_KEY = 2**63 - 1


@dataclass(frozen=True, eq=False, repr=False)
class TransitionCounts:
    """How often each transition occurs in each document, as `transition_counts` gives it.

    Attributes
    ----------
    counts : scipy.sparse.csr_array
        A row for each document, and a column for each transition that occurs.
    documents : tuple of str
        The name of each row.
    transitions : list of tuple
        Each column's context and next symbol. Shorter contexts come first.
    notices : tuple of Notice
        What to check about the documents.

    Examples
    --------
    >>> vlmc.transition_counts(vlmc.Corpus.from_sequences(["abb"]), depth=1).to_frame().columns.tolist()
    ['a', 'b', 'a → b', 'b → b']
    """

    counts: csr_array  # (n_documents, n_transitions)
    documents: tuple[str, ...]
    alphabet: tuple[str, ...]
    # (n_transitions,) each one's symbols as the digits 1 to |A| of a number, with the next symbol lowest
    codes: NDArray[np.int64]
    notices: tuple[Notice, ...] = ()

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def __repr__(self) -> str:
        return (
            f"<TransitionCounts: {plural(len(self.documents), 'document')} × {plural(len(self.codes), 'transition')}>"
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        """The texts of the notices."""
        return tuple(notice.text for notice in self.notices)

    @cached_property
    def depths(self) -> Integers:
        """The length of each column's context."""
        return np.searchsorted(_powers(len(self.alphabet)), self.codes, side="right") - 1

    @cached_property
    def transitions(self) -> list[tuple[Context, str]]:
        """Each column's context, oldest symbol first, and its next symbol."""
        return [(symbols[:-1], symbols[-1]) for symbols in map(self.symbols_of, range(len(self.codes)))]

    def symbols_of(self, column: int) -> Context:
        """One column's context and next symbol, as one sequence."""
        code, symbols = int(self.codes[column]), []
        while code:
            code, digit = divmod(code, len(self.alphabet) + 1)
            symbols.append(self.alphabet[digit - 1])
        return tuple(reversed(symbols))

    def summed(self, row: Integers) -> csr_array:
        """The counts, with the documents added up by their number in `row`."""
        from scipy.sparse import csr_array

        places = np.asarray(row, np.int32), np.arange(len(row), dtype=np.int32)
        return csr_array((np.ones(len(row), self.counts.dtype), places)) @ self.counts

    def to_frame(self) -> pd.DataFrame:
        """Give the counts as a dense table.

        Returns
        -------
        DataFrame
            A row for each document, and columns with names such as "a b → c".
        """
        import pandas as pd

        if len(self.documents) * len(self.codes) > MAX_MODEL_CELLS:
            raise InputError(f"{self!r} is too large for a dense table. Keep only the commonest, or use its `counts`.")
        spelling = Spelling(self.alphabet, {})
        names = [f"{spelling.context(past)} → {symbol}" if past else symbol for past, symbol in self.transitions]
        return pd.DataFrame(self.counts.toarray(), index=list(self.documents), columns=names)


def transition_counts(
    corpora: Corpus | Stream | Sequence[Corpus] | Sequence[Stream],
    depth: int = 2,
    *,
    commonest: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> TransitionCounts:
    """Count the transitions in each document. A transition is a context and a next symbol.

    Parameters
    ----------
    corpora : Corpus, Stream or a list of either
        The documents.
    depth : int, default 2
        The length of the longest context. Every length from 0 is counted, at every position where it fits.
    commonest : int, optional
        Keeps only this many transitions, the most frequent ones.
    executor : concurrent.futures.Executor, optional
        Threads, processes or a cluster to share the work. The result is the same without it.
    progress : callable, optional
        Called with the share of the work that is done, from 0 to 1. It may raise `Cancelled`.

    Returns
    -------
    TransitionCounts
        A sparse matrix, with the names of its rows and columns.

    Examples
    --------
    >>> table = vlmc.transition_counts(vlmc.Corpus.from_sequences(["aba", "bb"]), depth=1)
    >>> table.transitions
    [((), 'a'), ((), 'b'), (('a',), 'b'), (('b',), 'a'), (('b',), 'b')]
    >>> table.counts.toarray().tolist()
    [[2, 1, 1, 1, 0], [0, 2, 0, 0, 1]]
    """
    depth = whole_number("depth", depth, 0, MAX_DEPTH)
    if commonest is not None:
        whole_number("number of transitions to keep", commonest, 1, MAX_LENGTH)
    given: list[Any] = list(corpora) if isinstance(corpora, Sequence) else [corpora]
    if any(isinstance(each, Stream) for each in given):
        streams = with_one_vocabulary(as_streams(given), executor, None)
        outcomes = list(over_batches(partial(_count_batch, depth), streams, executor, progress))
        parts = [part for _, part, _ in outcomes if part is not None]
        notices = distinct(notice for _, _, own in outcomes for notice in own)
        if not parts:
            raise InputError(f"{streams[0].name}: none of its files could be read. Check them with vlmc.read.")
    else:
        whole = as_corpora(given)
        parts = run_all(partial(count_by_document, depth=depth), whole, executor=executor, progress=progress)
        notices = serious_notices(whole)
    table = replace(stack(parts), notices=notices)
    if commonest is None:
        return table
    kept = np.sort(np.argsort(-table.counts.sum(axis=0), kind="stable")[:commonest])
    return replace(table, counts=table.counts[:, kept], codes=table.codes[kept])


def _count_batch(depth: int, batch: Batch, corpus: Corpus) -> TransitionCounts:
    return count_by_document(corpus, depth)


def count_by_document(corpus: Corpus, depth: int) -> TransitionCounts:
    names = [document.name for document in corpus.documents]
    return count_all(corpus, depth, document_spans(corpus), np.arange(len(names)), names)


def count_all(corpus: Corpus, depth: int, spans: Spans, row: Integers, names: Sequence[str]) -> TransitionCounts:
    """Every transition, with each passage added to its row. There is a row for each name."""
    from scipy.sparse import csr_array

    powers = _powers(len(corpus.alphabet))
    _check_depth(depth, len(corpus.alphabet))
    stretches, found = stretches_of(corpus, spans), [np.zeros((3, 0), np.int64)]
    for batch in _batches(stretches, _LARGEST_KEY // int(powers[depth + 1])):
        rows, local = np.unique(row[batch.span], return_inverse=True)
        sizes = batch.end - batch.start
        at, keys = ranges(batch.start, sizes), np.repeat(local, sizes)
        past = at - np.repeat(batch.run_start, sizes)
        for level in range(depth + 1):
            if level:
                fits = past >= level
                at, past, keys = at[fits], past[fits], keys[fits]
            keys += (corpus.symbols[at - level] + np.int64(1)) * (powers[level] * len(rows))
            seen, counts = _tallied(keys, int(powers[level + 1]) * len(rows))
            found.append(np.stack([seen // len(rows), rows[seen % len(rows)], counts]))
    code, owner, count = np.concatenate(found, axis=1)
    codes = np.unique(code)
    places = owner.astype(np.int32), codes.searchsorted(code).astype(np.int32)
    matrix = csr_array((count.astype(np.int32), places), shape=(len(names), len(codes)))
    return TransitionCounts(matrix, tuple(names), corpus.alphabet, codes)


def _tallied(keys: Integers, bound: int) -> tuple[Integers, Integers]:
    """The distinct keys, which all lie below `bound`, and how often each occurs."""
    if bound > len(keys):
        return np.unique(keys, return_counts=True)
    counts = np.bincount(keys)
    return (seen := np.flatnonzero(counts)), counts[seen]


def stored_table(table: TransitionCounts) -> TransitionCounts:
    """The same matrix in temporary files. A stack of such matrices is on disk too."""
    codes = mapped_array([table.codes], len(table.codes), np.int64)
    return replace(table, counts=stored_matrix(table.counts), codes=codes)


def stored_matrix(matrix: csr_array) -> csr_array:
    data, indices = (mapped_array([own], len(own), own.dtype) for own in (matrix.data, matrix.indices))
    return type(matrix)((data, indices, matrix.indptr), matrix.shape)


def stack(parts: Sequence[TransitionCounts]) -> TransitionCounts:
    """The rows of several matrices, on the union of their alphabets and their columns."""
    from scipy.sparse import csr_array

    if len(parts) == 1:
        return parts[0]
    alphabet = make_alphabet(chain.from_iterable({part.alphabet for part in parts}), place="Their joint alphabet")
    codes = np.zeros(0, np.int64)
    for first in range(0, len(parts), _PARTS_AT_ONCE):
        codes = np.concatenate([codes, *(_codes_on(alphabet, part) for part in parts[first : first + _PARTS_AT_ONCE])])
        codes.sort()
        codes = codes[np.diff(codes, prepend=-1) > 0]
    starts = offsets_of(np.concatenate([np.diff(part.counts.indptr) for part in parts]))
    index_type = np.int32 if starts[-1] <= MAX_LENGTH else np.int64

    def joined(arrays: Iterator[Integers], dtype: type) -> Integers:
        if any(is_mapped(part.codes) for part in parts):
            return mapped_array(arrays, int(starts[-1]), dtype)
        return np.concatenate(list(arrays), dtype=dtype)

    data = joined((part.counts.data for part in parts), np.int32)
    columns = (codes.searchsorted(_codes_on(alphabet, part)).astype(index_type)[part.counts.indices] for part in parts)
    documents = tuple(chain.from_iterable(part.documents for part in parts))
    counts = csr_array((data, joined(columns, index_type), starts.astype(index_type)), (len(documents), len(codes)))
    return TransitionCounts(counts, documents, alphabet, codes)


def _codes_on(alphabet: tuple[str, ...], part: TransitionCounts) -> NDArray[np.int64]:
    if part.alphabet == alphabet:
        return part.codes
    depth, place = int(part.depths.max(initial=0)), {symbol: index for index, symbol in enumerate(alphabet, 1)}
    _check_depth(depth, len(alphabet))
    digit = np.array([0, *(place[symbol] for symbol in part.alphabet)])
    left, codes = part.codes, np.zeros_like(part.codes)
    for power in _powers(len(alphabet))[: depth + 1]:
        left, own = np.divmod(left, len(digit))
        codes += digit[own] * power
    return codes


def _powers(n_symbols: int) -> NDArray[np.int64]:
    """Of the codes' base, as far as 64 bits reach."""
    powers = [1]
    while powers[-1] * (n_symbols + 1) <= _LARGEST_KEY:
        powers.append(powers[-1] * (n_symbols + 1))
    return np.array(powers, np.int64)


def _check_depth(depth: int, n_symbols: int) -> None:
    if depth > (deepest := len(_powers(n_symbols)) - 2):
        raise TooDeep(f"A depth of {depth} is too great for {n_symbols:,} different symbols. Lower it to {deepest}.")


class Stretches(NamedTuple):
    """Passages cut at gaps and at the ends of documents. No context reaches back past `run_start`."""

    run_start: NDArray[np.int64]
    start: NDArray[np.int64]
    end: NDArray[np.int64]
    span: NDArray[np.int64]  # the passage that each is a part of


def document_spans(corpus: Corpus) -> Spans:
    return np.column_stack([corpus.offsets[:-1], corpus.offsets[1:]])


def stretches_of(corpus: Corpus, spans: Spans, skipped: int = 0) -> Stretches:
    """Without the first `skipped` symbols of each run."""
    offsets = corpus.run_offsets
    first = np.searchsorted(offsets, spans[:, 0], side="right") - 1
    sizes = np.maximum(np.searchsorted(offsets, spans[:, 1]) - first, 0)
    run, span = ranges(first, sizes), np.repeat(np.arange(len(spans)), sizes)
    start, end = np.maximum(spans[span, 0], offsets[run] + skipped), np.minimum(spans[span, 1], offsets[run + 1])
    return Stretches(*(column[start < end].astype(np.int64) for column in (offsets[run], start, end, span)))


def _batches(stretches: Stretches, max_stretches: int) -> Iterator[Stretches]:
    """Of bounded size, as counting takes many bytes for each symbol. A long stretch is cut."""
    counts = -(-(stretches.end - stretches.start) // _AT_ONCE)
    run_start, start, end, span = (np.repeat(column, counts) for column in stretches)
    start = start + ranges(np.zeros_like(counts), counts) * _AT_ONCE
    end = np.minimum(end, start + _AT_ONCE)
    before, first = offsets_of(end - start), 0
    while first < len(start):
        last = min(int(np.searchsorted(before, before[first] + _AT_ONCE, side="right")) - 1, first + max_stretches)
        yield Stretches(run_start[first:last], start[first:last], end[first:last], span[first:last])
        first = last
