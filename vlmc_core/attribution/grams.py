"""The commonest transitions of some texts, and their counts in any stretch. One is a context and a next symbol."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Floats, Integers, freeze_arrays, ranges, read_only
from vlmc_core.compiled import kernel
from vlmc_core.corpus.alphabet import START, Context
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.encoding.options import OTHER

MAX_PROFILE_DEPTH = 30
FEWEST = 10  # occurrences of a transition that is kept
_MAX_AT_A_DEPTH, _MAX_IN_ALL = 1_000, 6_000
_POSSIBLE, _DEEPEST_USUAL = 10**6, 8

Spans = NDArray[np.int64]  # (n, 2) where stretches of a tape start and end
Table = NDArray[np.float32]  # (n_spans, n_transitions)


def usual_depth(n_symbols: int) -> int:
    """The least at which a million transitions are possible.

    >>> [usual_depth(size) for size in (2, 27, 301)]
    [8, 4, 2]
    """
    return next((depth for depth in range(1, _DEEPEST_USUAL) if n_symbols ** (depth + 1) >= _POSSIBLE), _DEEPEST_USUAL)


class EncodedTexts(NamedTuple):
    """Symbols on the candidates' alphabet. Its size stands for the start of a document, and one more for a stranger."""

    symbols: NDArray[np.int32]
    past: NDArray[np.uint8]  # how many symbols of its own run come before each, up to 255

    @classmethod
    def of(cls, corpus: Corpus, alphabet: tuple[str, ...]) -> "EncodedTexts":
        code = {symbol: index for index, symbol in enumerate(alphabet)}
        stranger = code.get(OTHER, len(alphabet) + 1)
        translation = np.array([code.get(symbol, stranger) for symbol in corpus.alphabet], np.int32)
        past, starts = np.full(len(corpus), 255, np.uint8), corpus.run_offsets[:-1]
        sizes = np.minimum(np.diff(corpus.run_offsets), MAX_PROFILE_DEPTH + 1)
        past[ranges(starts, sizes)] = ranges(np.zeros_like(starts), sizes)
        return cls(read_only(translation[corpus.symbols]), read_only(past))


@dataclass(frozen=True, eq=False)
class Grams:
    """Transitions come by depth, and then from the commonest. A child adds one older symbol to its parent."""

    alphabet: tuple[str, ...]
    column: NDArray[np.int32]  # for each code of a tape, its column in `child`; 0 for those that are not kept
    child: NDArray[np.int16]  # (1 + n, n_columns) row 0 is the empty transition, and row i + 1 transition i; 0 is none
    parent: Integers  # (n,) -1 at depth 0
    oldest: Integers  # (n,) codes of a tape
    depth: Integers  # (n,) the length of the context

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def __len__(self) -> int:
        return len(self.parent)

    @cached_property
    def spelt(self) -> list[Context]:
        """Each transition's context, and then its next symbol."""
        names, found = (*self.alphabet, START), list[Context]()
        for parent, oldest in zip(self.parent.tolist(), self.oldest.tolist(), strict=True):
            found.append((names[oldest], *(found[parent] if parent >= 0 else ())))
        return found

    def count(self, encoded: EncodedTexts, spans: Spans) -> Table:
        """A transition counts where its next symbol lies. Its context may begin before the stretch."""
        counts = np.zeros((len(spans), len(self)), np.float32)
        _count(*encoded, _bare(spans), self.column, self.child, counts)
        return counts


def commonest(
    encoded: EncodedTexts, spans: Spans, weights: Floats, alphabet: tuple[str, ...], depth: int, pad: bool
) -> Grams:
    """At each depth, the commonest that extend one of the depth before. Each stretch's symbols have its weight."""
    limit = min(_MAX_AT_A_DEPTH, _MAX_IN_ALL // (depth + 1))
    column = np.arange(len(alphabet) + 2, dtype=np.int32)
    codes, child = column.copy(), np.zeros((1, len(column)), np.int16)
    parents: list[Integers] = []
    oldest: list[Integers] = []
    first = 0  # the row of `child` at which the deepest transitions begin
    for level in range(depth + 1):
        mass, hits = np.zeros((2, len(child) - first, child.shape[1]))
        _extend(*encoded, _bare(spans), weights, read_only(column), read_only(child), level, first, mass, hits)
        hits[:, : 1 if level else 0] = 0
        found = np.flatnonzero(hits.ravel() >= (FEWEST if level else 1))
        row, older = np.divmod(found[np.argsort(-mass.ravel()[found], kind="stable")[:limit]], child.shape[1])
        parents.append(row + first - 1)
        oldest.append(codes[older])
        if level == 0:
            codes = np.array([0, *older, *[len(alphabet)] * pad], np.int32)
            column = np.zeros_like(column)
            column[codes[1:]] = np.arange(1, len(codes))
            child, older = np.zeros((1, len(codes)), np.int16), column[older]
        child[row + first, older] = len(child) + np.arange(len(row))
        first, child = len(child), np.pad(child, ((0, len(row)), (0, 0)))
    depths = np.repeat(np.arange(depth + 1), [len(own) for own in parents])
    return Grams(alphabet, column, child, np.concatenate(parents), np.concatenate(oldest), depths)


def _bare(spans: Spans) -> Spans:
    return np.array(spans, np.int64, order="C")


@kernel
def _count(symbols: Integers, past: Integers, spans: Spans, column: Integers, child: Integers, counts: Table) -> None:
    start = column[len(column) - 2]
    for row in range(len(spans)):
        for position in range(spans[row, 0], spans[row, 1]):
            node, back = child[0, column[symbols[position]]], 0
            while node > 0:
                counts[row, node - 1] += 1
                back += 1
                if back > past[position] + 1:
                    break
                node = child[node, column[symbols[position - back]] if back <= past[position] else start]


@kernel
def _extend(
    symbols: Integers,
    past: Integers,
    spans: Spans,
    weights: Floats,
    column: Integers,
    child: Integers,
    level: int,
    first: int,
    mass: Floats,
    hits: Floats,
) -> None:
    """Tally the symbol that comes before each transition of the last depth."""
    start = column[len(column) - 2]
    for row in range(len(spans)):
        for position in range(spans[row, 0], spans[row, 1]):
            if level > past[position] + 1:
                continue
            node = 0
            for back in range(level):
                node = child[node, column[symbols[position - back]]]
                if node == 0:
                    break
            if node >= first:
                older = column[symbols[position - level]] if level <= past[position] else start
                mass[node - first, older] += weights[row]
                hits[node - first, older] += 1
