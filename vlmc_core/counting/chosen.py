"""Some columns of the matrix of documents × transitions, counted without the others.

A test or a classifier keeps a few thousand frequent transitions, some with long contexts. Counting only those is many
times quicker than counting all and then choosing, as `benchmarks/transitions.py` shows. They also come with the totals
of their contexts, and a context may hold the start of a document.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers, freeze_arrays, read_only
from vlmc_core.compiled import kernel
from vlmc_core.corpus.alphabet import START, Context
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.transitions import Spans, Stretches, stretches_of
from vlmc_core.encoding.options import OTHER
from vlmc_core.scratch import release_pages

_LONG = 2_000_000  # symbols, from which a state machine is worth making
_LONG_PASSAGE = 100_000  # symbols on average, so that adding up each one's states costs little
_SYMBOLS_A_STATE = 100  # at least, for the same reason
_MAX_MACHINE_CELLS = 2**24
_VERY_LONG, _FEW_SYMBOLS, _MAX_GRAMS = 32_000_000, 100, 2**25


class Counts(NamedTuple):
    counts: Integers  # (n_rows, n) N(s, a)
    totals: Integers  # (n_rows, n) N(s)
    passages: Integers  # (n,) in how many passages each occurs


class _Trie(NamedTuple):
    """Symbols that no chosen transition uses share column 0, so that these tables stay small in a large alphabet."""

    child: Integers  # (n_contexts, n_columns) the context with one older symbol, or -1
    follower: Integers  # (n_contexts, n_columns) the transition with this next symbol, or -1


class _Machine(NamedTuple):
    """A state is the longest end of the past that is part of some context."""

    moves: Integers  # (n_states, n_columns) the next state
    deepest: Integers  # (n_states,) the longest context that each ends with
    parent: Integers  # (n_contexts,) -1 for the root
    opening: int  # the state at the start of a run
    reach: int  # the length of the longest context


@dataclass(frozen=True, eq=False)
class TransitionSet:
    alphabet: tuple[str, ...]
    contexts: Sequence[Context]  # the root first, and with each one's parent
    context: Integers  # (n,) indices into contexts
    symbol: Integers  # (n,) indices into the alphabet

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def __len__(self) -> int:
        return len(self.symbol)

    @cached_property
    def depth(self) -> Integers:
        """The length of each transition's context."""
        return np.array([len(context) for context in self.contexts], np.int64)[self.context]

    @cached_property
    def spelt(self) -> list[Context]:
        """Each transition's context and next symbol, as one sequence."""
        pairs = zip(self.context.tolist(), self.symbol.tolist(), strict=True)
        return [(*self.contexts[context], self.alphabet[symbol]) for context, symbol in pairs]

    def count(self, corpus: Corpus, spans: Spans, row: Integers | None = None, *, skipped: int = 0) -> Counts:
        """Each passage in a row of its own, or added to its `row`. The first `skipped` symbols of a run don't count."""
        row = np.arange(len(spans)) if row is None else row.astype(np.int64)
        n_rows, stretches = int(row.max(initial=-1)) + 1, stretches_of(corpus, spans, skipped)
        counts, totals = np.zeros((n_rows, len(self)), np.int32), np.zeros((n_rows, len(self.contexts)), np.int32)
        tables = Counts(counts, totals, np.zeros(len(self), np.int64))
        texts = read_only(corpus.symbols), stretches, row, self._columns_of(corpus)
        length = int((stretches.end - stretches.start).sum())
        if length >= _LONG and (machine := self._machine(length)) is not None:
            _count_by_machine(*texts, machine, self._trie.follower, tables)
        else:
            _count_by_walking(*texts, self._trie, tables)
        return tables._replace(totals=np.ascontiguousarray(totals[:, self.context]))

    def frequencies(self, corpus: Corpus, spans: Spans) -> np.ndarray:
        """Only N(s, a), as 32-bit floats. Each chosen transition's shorter forms must be chosen too."""
        if np.diff(spans).sum() >= max(_LONG, _LONG_PASSAGE * len(spans)):
            return self.count(corpus, spans).counts.astype(np.float32)
        counts = np.zeros((len(spans), len(self)), np.float32)
        stretches = stretches_of(corpus, spans)
        _count_nested(read_only(corpus.symbols), stretches, self._columns_of(corpus), self._longer, counts)
        return counts

    def sums_along(self, corpus: Corpus, values: Floats) -> Floats:
        """At each position, the sum of the values of the transitions that `frequencies` counts there."""
        column, positions = self._columns_of(corpus), np.arange(len(corpus))
        first = np.repeat(corpus.run_offsets[:-1], np.diff(corpus.run_offsets))
        node: Integers = np.zeros(len(corpus), np.int64)
        sums, back = np.zeros(len(corpus)), 0
        while len(positions):
            inside = positions - back >= first[positions]
            node = self._longer[node, np.where(inside, column[corpus.symbols[(positions - back) * inside]], column[-1])]
            positions, node, back = positions[node > 0], node[node > 0], back + 1
            sums[positions] += values[node - 1]
        return sums

    @cached_property
    def _column(self) -> dict[str, int]:
        used = {self.alphabet[code] for code in np.unique(self.symbol)} | {context[0] for context in self.contexts[1:]}
        return {symbol: index for index, symbol in enumerate(sorted(used), 1)}

    def _columns_of(self, corpus: Corpus) -> Integers:
        """For each of its symbols, and then for START. One that is not in our alphabet is pooled, if any were."""
        column, known = self._column, set(self.alphabet)
        own = (column.get(symbol if symbol in known else OTHER, 0) for symbol in corpus.alphabet)
        return np.array([*own, column.get(START, 0)], np.int64)

    @cached_property
    def _trie(self) -> _Trie:
        child = context_trie(self.contexts, self._column)
        follower, follows = np.full_like(child, -1), np.array([self._column.get(each, 0) for each in self.alphabet])
        follower[self.context, follows[self.symbol]] = np.arange(len(self))
        return _Trie(child, follower)

    @cached_property
    def _longer(self) -> Integers:
        """Row i + 1 gives the transitions that add one older symbol to transition i. Row 0 gives those of depth 0."""
        row = {symbols: index for index, symbols in enumerate([(), *self.spelt])}
        longer = np.zeros((len(row), len(self._column) + 1), np.int16)
        for index, symbols in enumerate(self.spelt, 1):
            longer[row[symbols[1:]], self._column[symbols[0]]] = index
        return longer

    def _machine(self, length: int) -> _Machine | None:
        """None if it would not pay."""
        column, parts = self._column, set[Context]()
        for context in self.contexts:
            parts.update(context[:end] for end in range(len(context) + 1))
            if len(parts) > min(length // _SYMBOLS_A_STATE, _MAX_MACHINE_CELLS // (len(column) + 1)):
                return None
        states = {part: index for index, part in enumerate(sorted(parts, key=len))}
        node = {context: index for index, context in enumerate(self.contexts)}
        moves, deepest = np.zeros((len(states), len(column) + 1), np.int32), np.zeros(len(states), np.int32)
        for part, state in list(states.items())[1:]:
            moves[states[part[:-1]], column[part[-1]]] = state
        for part, state in list(states.items())[1:]:
            shorter = states[part[1:]]
            moves[state] = np.where(moves[state] > 0, moves[state], moves[shorter])
            deepest[state] = node.get(part, deepest[shorter])
        parent = np.array([node[context[1:]] if context else -1 for context in self.contexts], np.int32)
        return _Machine(moves, deepest, parent, states.get((START,), 0), max(map(len, self.contexts)))


class _Weighted(NamedTuple):
    symbols: Integers
    stretches: Stretches
    weights: Floats  # of each passage's symbols
    times: Floats  # how often each passage counts as seen


def _weighted(corpus: Corpus, spans: Spans, weights: Floats, depth: int) -> _Weighted:
    """A very long text in few symbols is passed over only once, and gives way to its distinct (depth + 1)-grams."""
    release_pages()
    symbols, stretches, base = read_only(corpus.symbols), stretches_of(corpus, spans), len(corpus.alphabet) + 1
    if np.diff(spans).sum() < _VERY_LONG or base > _FEW_SYMBOLS or (cells := base ** (depth + 1)) > _MAX_GRAMS:
        return _Weighted(symbols, stretches, weights, np.ones(len(weights)))
    codes, sums = np.empty(cells, np.int32), np.zeros((cells, 2))  # pages that are never written take no memory
    size = _count_grams(symbols, stretches, weights, base, depth, np.zeros(cells, np.int32), codes, sums)
    digits = codes[1:size, None] // base ** np.arange(depth, -1, -1) % base
    ends = np.arange(1, size) * (depth + 1)
    grams = Stretches(ends - np.count_nonzero(digits, axis=1), ends - 1, ends, np.arange(size - 1))
    return _Weighted(read_only((digits - 1).astype(symbols.dtype).ravel()), grams, *sums[1:size].T.copy())


def commonest_transitions(
    corpus: Corpus, spans: Spans, weights: Floats, depth: int, *, per_depth: int, min_count: int, pad: bool
) -> TransitionSet:
    """At each depth, the commonest that extend one of the depth before. Each passage's symbols have its weight."""
    names, text = (*corpus.alphabet, START), _weighted(corpus, spans, weights, depth)
    column = codes = np.arange(len(names))
    longer, spelt, first = np.zeros((1, len(names)), np.int16), list[Context]([()]), 0
    for level in range(depth + 1):
        mass, hits = np.zeros((2, len(longer) - first, longer.shape[1]))
        _count_older(text, column, longer, level, first, mass, hits)
        hits[:, : 1 if level else 0] = 0
        found = np.flatnonzero(hits.ravel() >= (min_count if level else 1))
        row, older = np.divmod(found[np.argsort(-mass.ravel()[found], kind="stable")[:per_depth]], longer.shape[1])
        spelt += [(names[code], *spelt[own]) for code, own in zip(codes[older], row + first, strict=True)]
        if level == 0:
            codes, column = np.array([0, *older, *[len(names) - 1] * pad]), np.zeros_like(column)
            column[codes[1:]] = np.arange(1, len(codes))
            longer, older = np.zeros((1, len(codes)), np.int16), column[older]
        longer[row + first, older] = len(longer) + np.arange(len(row))
        first, longer = len(longer), np.pad(longer, ((0, len(row)), (0, 0)))
    return transition_set(corpus.alphabet, spelt[1:])


def transition_set(alphabet: tuple[str, ...], spelt: Sequence[Context]) -> TransitionSet:
    """From each transition's context and next symbol, as one sequence.

    >>> chosen = transition_set(("a", "b"), [("a", "b"), ("b", "a", "a")])
    >>> chosen.count(Corpus.from_sequences(["abaab"]), np.array([[0, 5]])).counts.tolist()
    [[2, 1]]
    """
    node = {context: index for index, context in enumerate(with_parents(each[:-1] for each in spelt))}
    code = {symbol: index for index, symbol in enumerate(alphabet)}
    context, symbol = np.array([(node[each[:-1]], code[each[-1]]) for each in spelt], np.int64).reshape(-1, 2).T
    return TransitionSet(alphabet, tuple(node), context, symbol)


def with_parents(contexts: Iterable[Context]) -> list[Context]:
    """They and all their suffixes, from the root on."""
    return sorted(dict.fromkeys([(), *(context[cut:] for context in contexts for cut in range(len(context)))]), key=len)


def context_trie(contexts: Sequence[Context], column: Mapping[str, int]) -> Integers:
    """(n_contexts, 1 + n_columns) the context that adds the older symbol of each column, or -1."""
    node = {context: index for index, context in enumerate(contexts)}
    child = np.full((len(node), len(column) + 1), -1, np.int32)
    for index, context in enumerate(contexts[1:], 1):
        child[node[context[1:]], column[context[0]]] = index
    return child


@kernel
def _count_by_walking(
    symbols: Integers, stretches: Stretches, row: Integers, column: Integers, trie: _Trie, tables: Counts
) -> None:
    """Walk back from each position through the chosen contexts. `column` ends with the entry for START."""
    counts, totals, passages = tables
    child, follower = trie
    last_seen_in = np.full(len(passages), -1)
    for index, span in enumerate(stretches.span):
        first, own = stretches.run_start[index], row[span]
        for position in range(stretches.start[index], stretches.end[index]):
            following, context, back = column[symbols[position]], 0, position
            while context >= 0:
                totals[own, context] += 1
                transition = follower[context, following]
                if transition >= 0:
                    counts[own, transition] += 1
                    passages[transition] += last_seen_in[transition] != span
                    last_seen_in[transition] = span
                back -= 1
                context = child[context, column[symbols[back]] if back >= first else column[len(column) - 1]]


@kernel
def _count_by_machine(
    symbols: Integers,
    stretches: Stretches,
    row: Integers,
    column: Integers,
    machine: _Machine,
    follower: Integers,
    tables: Counts,
) -> None:
    """One look-up a symbol. Each passage's counts by state and symbol are passed on to the contexts when it ends."""
    counts, totals, passages = tables
    moves, width = machine.moves.ravel(), machine.moves.shape[1]
    seen, met, n_met = np.zeros(len(moves), np.int32), np.empty(len(moves) + 1, np.int32), 0
    last_seen_in = np.full(len(passages), -1)
    for index, span in enumerate(stretches.span):
        start, own = stretches.start[index], row[span]
        first = max(stretches.run_start[index], start - machine.reach)
        state = machine.opening if first == stretches.run_start[index] else 0
        for position in range(first, stretches.end[index]):
            cell = np.uint64(state * width + column[symbols[np.uint64(position)]])
            if position >= start:
                met[np.uint64(n_met)] = cell
                n_met += seen[cell] == 0
                seen[cell] += 1
            state = moves[cell]
        if index + 1 < len(stretches.span) and stretches.span[index + 1] == span:
            continue
        for place in met[:n_met]:
            context, following = machine.deepest[place // width], place % width
            while context >= 0:
                totals[own, context] += seen[place]
                transition = follower[context, following]
                if transition >= 0:
                    counts[own, transition] += seen[place]
                    passages[transition] += last_seen_in[transition] != span
                    last_seen_in[transition] = span
                context = machine.parent[context]
            seen[place] = 0
        n_met = 0


@kernel
def _count_nested(
    symbols: Integers, stretches: Stretches, column: Integers, longer: Integers, counts: np.ndarray
) -> None:
    """Walk back from each next symbol, which ends as soon as a transition was not chosen."""
    for index, span in enumerate(stretches.span):
        first = stretches.run_start[index]
        for position in range(stretches.start[index], stretches.end[index]):
            node, back = longer[0, column[symbols[position]]], position
            while node > 0:
                counts[span, node - 1] += 1
                back -= 1
                node = longer[node, column[symbols[back]] if back >= first else column[len(column) - 1]]


@kernel
def _count_grams(
    symbols: Integers,
    stretches: Stretches,
    weights: Floats,
    base: int,
    depth: int,
    row_of: Integers,
    codes: Integers,
    sums: Floats,
) -> int:
    """Give each gram a row from 1 on, with its code, weight and count. A digit 0 stands before the start of a run."""
    size, top = 1, base ** (depth + 1)
    for index, span in enumerate(stretches.span):
        start, weight, code = stretches.start[index], weights[span], 0
        first = max(stretches.run_start[index], start - depth)
        for position in range(first, stretches.end[index]):
            code = code * base + symbols[np.uint64(position)] + 1
            if position - depth > first:
                code -= (symbols[np.uint64(position - depth - 1)] + 1) * top
            if position >= start:
                if row_of[np.uint64(code)] == 0:
                    row_of[code], codes[size] = size, code
                    size += 1
                row = np.uint64(row_of[np.uint64(code)])
                sums[row, 0] += weight
                sums[row, 1] += 1
    return size


@kernel
def _count_older(
    text: _Weighted, column: Integers, longer: Integers, level: int, first_row: int, mass: Floats, hits: Floats
) -> None:
    """Count the symbol that comes before each transition of the last depth. Those begin at `first_row` of `longer`."""
    symbols, stretches, weights, times = text
    for index, span in enumerate(stretches.span):
        first = stretches.run_start[index]
        for position in range(max(stretches.start[index], first + level - 1), stretches.end[index]):
            node = 0
            for back in range(level):
                node = longer[node, column[symbols[position - back]]]
                if node == 0:
                    break
            if node >= first_row:
                older = column[symbols[position - level]] if position - level >= first else column[len(column) - 1]
                mass[node - first_row, older] += weights[span]
                hits[node - first_row, older] += times[span]
