"""BIC and KT trees that follow a sample as it comes (Csiszár and Talata, Section IV)."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers, laws_of, offsets_of, read_only
from vlmc_core.compiled import kernel
from vlmc_core.corpus.alphabet import START, Context, context_key, make_alphabet
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import depth_for_length
from vlmc_core.counting.entropy import log_likelihood
from vlmc_core.errors import InputError, one_of, whole_number
from vlmc_core.former_calls import depth_may_come_first, renamed
from vlmc_core.limits import MAX_DEPTH, MAX_LENGTH
from vlmc_core.search.assembly import in_order
from vlmc_core.search.leaf_scores import kt_of_entries
from vlmc_core.single.options import TreeOptions, least_count
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.new_text import typed_symbols
from vlmc_core.wording import listing, plural

# The state of the on-line estimators, and its update for one symbol: the D + 1 nodes of its past, and no others.
#
# A node keeps its margin: what its children's best subtrees score over what it scores as a leaf. Margins stay small
# where the choice is close, so that rounding does not pile up there as it would in the scores themselves.

_SMALL = np.arange(1.0, 4096.0)
_XLOGX_STEPS = read_only(np.append(0.0, np.log1p(_SMALL) + _SMALL * np.log1p(1 / _SMALL)))

_AHEAD, _CACHED_NODES, _CACHE_LINE = 32, 10_000, 64

# Where each number of a run is kept, in the array `clock`.
N_NODES, LENGTH, LAST_CHANGE, KNOWN_PAST = range(4)


class Trie(NamedTuple):
    """Node 0 is the root, and a child comes after its parent."""

    child: Integers  # int32 (capacity, n_symbols + 1), 0 where there is none; the last column is for START
    counts: Integers  # int32 (capacity, n_symbols + 1); the last column is the total
    margin: Floats  # (capacity,)
    n_rare: Integers  # int32 (capacity,) the children that are too rare to be contexts

    @classmethod
    def empty(cls, capacity: int, n_symbols: int) -> "Trie":
        """A node's fields lie side by side in memory: in a deep trie, most of the time goes to fetching nodes."""
        row = (np.int32, (n_symbols + 1,))
        fields = [("margin", np.float64), ("n_rare", np.int32), ("child", *row), ("counts", *row)]
        layout = np.dtype(fields, align=True)
        memory = np.zeros(max(capacity, 2) * layout.itemsize + _CACHE_LINE, np.uint8)
        nodes = np.frombuffer(memory, layout, max(capacity, 2), -memory.ctypes.data % _CACHE_LINE)
        return cls(*(nodes[field] for field in cls._fields))

    def enlarged(self, capacity: int) -> "Trie":
        larger = Trie.empty(capacity, self.child.shape[1] - 1)
        for new, old in zip(larger, self, strict=True):
            new[: len(old)] = old
        return larger


class Rule(NamedTuple):
    depth: int
    padded: bool
    kt: bool
    cost: float  # of a leaf; 0 for KT
    least: int  # the fewest occurrences of a context


@kernel
def is_split(margin: float, n_rare: int, total: int) -> bool:
    """A tie, up to rounding, goes to the leaf."""
    return n_rare == 0 and margin > 1e-9 + 1e-12 * total


@kernel
def _likelihood_step(seen: int, total: int) -> float:
    """f(seen) - f(total), where f(k) = (k + 1) ln(k + 1) - k ln k. Past the table, a series gives it in full."""
    if total < len(_XLOGX_STEPS):
        return _XLOGX_STEPS[seen] - _XLOGX_STEPS[total]
    inverse = 1 / (total + 0.5)
    if seen < len(_XLOGX_STEPS):
        return _XLOGX_STEPS[seen] + math.log(inverse) - 1 + inverse**2 / 24
    return math.log((seen + 0.5) * inverse) + (inverse**2 - 1 / (seen + 0.5) ** 2) / 24


@kernel
def _fetch(child: Integers, stream: Integers, position: int, depth: int, nodes: Integers) -> None:
    """Walk the next few pasts side by side, only to load their nodes: the waits for memory then overlap."""
    nodes[:] = 0
    for level in range(depth + 1):
        for step in range(len(nodes)):
            nodes[step] = child[nodes[step], stream[position + step - min(level + 1, depth)]]


@kernel
def advance(trie: Trie, rule: Rule, clock: Integers, stream: Integers, position: int, until: int) -> int:
    """Read `stream` from `position` until it ends, the length is `until`, or the trie is full. Gives the next position.

    START opens each document in the stream, which holds the last `depth` codes before `position` too.
    """
    child, counts, margin, n_rare = trie
    start = child.shape[1] - 1
    path, ahead = np.zeros(rule.depth + 1, np.int64), np.zeros(_AHEAD, np.int64)
    while position < len(stream) and clock[LENGTH] < until and clock[N_NODES] + rule.depth <= len(margin):
        if position % _AHEAD == 0 and clock[N_NODES] > _CACHED_NODES and rule.depth <= position < len(stream) - _AHEAD:
            _fetch(child, stream, position, rule.depth, ahead)
        symbol, known = stream[position], clock[KNOWN_PAST]
        position += 1
        if symbol == start:
            clock[KNOWN_PAST] = 0
            continue
        clock[KNOWN_PAST] += 1
        clock[LENGTH] += 1
        if known < rule.depth and not rule.padded:
            continue
        reach = min(rule.depth, known + 1)
        for level in range(reach):
            older = stream[position - 2 - level]
            if child[path[level], older] == 0:
                child[path[level], older] = clock[N_NODES]
                clock[N_NODES] += 1
            path[level + 1] = child[path[level], older]

        best_change, rare_change, changed = 0.0, 0, False  # of the child on the path
        for level in range(reach, -1, -1):
            node = path[level]
            seen, total = counts[node, symbol], counts[node, start]
            counts[node, symbol], counts[node, start] = seen + 1, total + 1
            if rule.kt:
                # With the counts before this symbol: the paper prints those after it.
                leaf_change = math.log((seen + 0.5) / (total + start / 2))
            else:
                leaf_change = _likelihood_step(seen, total) - (rule.cost if total == 0 else 0.0)
            surplus_change, was_split, now_split = 0.0, False, False
            if level < reach:
                before, difference = margin[node], best_change - leaf_change
                was_split = is_split(before, n_rare[node], total)
                margin[node] += difference
                n_rare[node] += rare_change
                now_split = is_split(margin[node], n_rare[node], total + 1)
                surplus_change = (
                    difference if was_split and now_split else margin[node] * now_split - before * was_split
                )
            changed = total == 0 or was_split != now_split or (now_split and changed)
            best_change = leaf_change + surplus_change
            rare_change = int(total + 1 < rule.least) - int(0 < total < rule.least)
        if changed:
            clock[LAST_CHANGE] = clock[LENGTH]
    return position


@kernel
def reconsider(trie: Trie, n_nodes: int, leaf: Floats, least: int) -> None:
    """Every margin afresh, from each node's score as a leaf. `leaf` ends up as each node's best score."""
    child, counts, margin, n_rare = trie
    total = counts.shape[1] - 1
    for node in range(n_nodes - 1, -1, -1):
        below, n_children, n_rare[node] = 0.0, 0, 0
        for older in child[node]:
            if older > 0:
                below += leaf[older]
                n_children += 1
                n_rare[node] += counts[older, total] < least
        margin[node] = below - leaf[node] if n_children else 0.0
        if is_split(margin[node], n_rare[node], counts[node, total]):
            leaf[node] = below


@kernel
def find_leaves(trie: Trie, n_nodes: int, parent: Integers, symbol: Integers, is_leaf: np.ndarray) -> None:
    """Flags the current tree's leaves, and gives each of its nodes a parent and a symbol."""
    child, counts, margin, n_rare = trie
    is_leaf[0] = True
    for node in range(n_nodes):
        if is_leaf[node] and is_split(margin[node], n_rare[node], counts[node, counts.shape[1] - 1]):
            is_leaf[node] = False
            for older in range(child.shape[1]):
                if child[node, older] > 0:
                    below = child[node, older]
                    is_leaf[below], parent[below], symbol[below] = True, node, older


MAX_CELLS = 40_000_000
"""Pasts seen × symbols. Each cell takes 8 bytes."""

MIN_LENGTH = 400


class OnlineTree:
    """A context tree that is updated after each symbol.

    It holds the tree that `fit_tree` would give, except that ln n rises in steps, at the powers of the alphabet's size.
    A symbol costs work in proportion to the depth.

    Parameters
    ----------
    alphabet : str or list of str
        Every symbol that may come.
    depth : int, optional
        The length of the longest context to consider. By default it grows with the data, and the symbols are kept so
        that they can be counted again.
    penalty : float, optional
        What a context costs, in multiples of ln n for n symbols. A higher penalty gives a smaller tree. The default is
        BIC's, (A − 1) / 2 for an alphabet of A symbols.
    method : str, default "bic"
        "bic" or "kt", as in `fit_tree`.
    min_count_exponent : float, optional
        With the value α, a node is not split if one of its children occurs fewer than n^α times.
    min_length : int, default 400
        The number of symbols below which the tree never counts as stable.
    name : str, default "stream"
        The model's name in sentences and figures.
    start : str, default "drop"
        "drop" does not score the first `depth` symbols of each document. "pad" scores them, and takes the document's
        start as part of their past.

    Attributes
    ----------
    contexts : tuple
        The contexts of the tree as it stands.
    length : int
        The number of symbols so far.
    stable : bool
        Whether the tree has stayed the same while the data doubled.

    Examples
    --------
    >>> online = vlmc.OnlineTree("ab", depth=2).feed("ab" * 1000, until_stable=True)
    >>> online.contexts, online.length
    ((('a',), ('b',)), 400)
    """

    @depth_may_come_first
    def __init__(
        self,
        alphabet: Iterable[Any],
        method: str = "bic",
        depth: int | None = None,
        penalty: float | None = None,
        *,
        start: str = "drop",
        min_count_exponent: float | None = None,
        min_length: int = MIN_LENGTH,
        name: str = "stream",
        frequent: float | None = None,
    ) -> None:
        frequent = renamed(min_count_exponent, former=frequent)
        self.alphabet, self.name = make_alphabet(map(str, alphabet), place="The alphabet"), name
        if not self.alphabet:
            raise InputError("The alphabet is empty. List every symbol that may come.")
        self._options = TreeOptions(one_of("on-line method", method, ("bic", "kt")), penalty, frequent=frequent)
        self._start = one_of("start", start, ("drop", "pad"))
        self._fixed_depth = None if depth is None else whole_number("depth", depth, 0, MAX_DEPTH)
        self._min_length = whole_number("minimum length", min_length, 1, MAX_LENGTH)
        self._codes = {symbol: code for code, symbol in enumerate(self.alphabet)}
        self._opening = np.array([len(self.alphabet)], np.uint16)
        self._recent = self._opening  # the codes that the next symbol's past may reach
        self._history = [self._opening]
        self._rule = self._rule_at(0)
        self._next_step = self._step_after(0)
        self._forget_counts()
        self.stable_at: int | None = None
        """The first length at which the tree was stable."""

    @property
    def length(self) -> int:
        return int(self._clock[LENGTH])

    @property
    def depth(self) -> int:
        return self._rule.depth

    @property
    def last_change(self) -> int:
        """The length at which the tree became what it is."""
        return int(self._clock[LAST_CHANGE])

    @property
    def stable(self) -> bool:
        return bool(self._trie.counts[0, -1]) and self.length >= self._stable_from

    @property
    def contexts(self) -> tuple[Context, ...]:
        """Empty until a symbol has been scored."""
        return tuple(sorted(self._leaves()[1], key=context_key))

    def most_frequent(self, most: int) -> tuple[int, dict[Context, int]]:
        """How many contexts there are, and the count of each of the most frequent."""
        nodes, contexts = self._leaves(most)
        return len(nodes), dict(zip(contexts, self._trie.counts[nodes[:most], -1].tolist(), strict=True))

    def feed(self, symbols: Iterable[Any] | Corpus, *, until_stable: bool = False) -> "OnlineTree":
        """Read more symbols.

        Parameters
        ----------
        symbols : str, list or Corpus
            Symbols that continue the current document, or a corpus of new documents.
        until_stable : bool, default False
            Whether to stop reading once the tree is stable.

        Returns
        -------
        OnlineTree
            The same object, updated.
        """
        return self.feed_codes(self.stream_of(symbols), until_stable=until_stable)

    def new_document(self) -> "OnlineTree":
        """Start a new document. No context reaches back across this point.

        Returns
        -------
        OnlineTree
            The same object.
        """
        return self.feed_codes(self._opening)

    def stream_of(self, symbols: Iterable[Any] | Corpus) -> Integers:
        """As indices into the alphabet, with the alphabet's size where a document opens."""
        if isinstance(symbols, np.ndarray) and len(symbols) > 100:
            return self.stream_of(Corpus.from_sequences([symbols]))[1:]
        if isinstance(symbols, Corpus):
            used = np.flatnonzero(symbols.frequencies)
            translation = np.zeros(len(symbols.alphabet), np.uint16)
            translation[used] = self.stream_of([symbols.alphabet[code] for code in used])
            return np.insert(translation[symbols.symbols], symbols.run_offsets[:-1], len(self.alphabet))
        if isinstance(symbols, str):
            symbols = typed_symbols(symbols, self.alphabet)
        names = list(map(str, symbols if isinstance(symbols, Iterable) else [symbols]))
        if unknown := set(names) - self._codes.keys():
            raise InputError(
                f"The alphabet of {self.name} lacks {listing([repr(name) for name in sorted(unknown)])}, so none of "
                "these symbols were read. List every symbol that may come when you make the tree."
            )
        return np.fromiter(map(self._codes.__getitem__, names), np.uint16, len(names))

    def feed_codes(self, codes: Integers, *, until_stable: bool = False) -> "OnlineTree":
        """`feed` for what `stream_of` gives."""
        stream, first = np.concatenate([self._recent, codes], dtype=np.uint16), len(self._recent)
        if self.length + len(codes) > MAX_LENGTH:
            raise InputError(f"An on-line tree reads at most {MAX_LENGTH:,} symbols. Start another for the rest.")
        position = first
        try:
            while position < len(stream) and not (until_stable and self.stable):
                # The rule changes on the symbol that makes a step, so that symbol is read alone.
                stepping = self.length + 1 == self._next_step
                before, last_change = set(self._leaves()[1] if stepping else ()), self.last_change
                until = self._next_step - (not stepping)
                if until_stable or self.stable_at is None:
                    until = min(until, max(self._stable_from, self.length + 1))
                position = self._advance(stream, position, until)
                if self.length == self._next_step:
                    self._step(stream[first:position])
                    self._clock[LAST_CHANGE] = last_change if set(self._leaves()[1]) == before else self.length
                if self.stable_at is None and self.stable:
                    self.stable_at = self.length
        finally:
            self._recent = stream[max(position - MAX_DEPTH, 0) : position].copy()
            if self._fixed_depth is None:
                self._history.append(stream[first:position].copy())
        return self

    def model(self) -> TreeModel:
        """Give the tree as it stands.

        Returns
        -------
        TreeModel
            The tree. A BIC score has the penalty that rises in steps.
        """
        nodes, contexts = self._leaves()
        if not contexts:
            raise InputError(f"No symbol has been scored yet. Feed more than {plural(self.depth, 'symbol')} in a row.")
        counts = self._trie.counts[nodes, :-1].astype(np.int64)
        settings = {**self._options.settings(len(self.alphabet)), "start": self._start, "online": True}
        model = TreeModel(self.alphabet, tuple(contexts), laws_of(counts), counts, self.name, settings=settings)
        score = float(self._leaf_scores(counts).sum())
        return in_order(replace(model, score=score, length=self.length, depth=self.depth))

    def __repr__(self) -> str:
        sizes = f"{plural(len(self._leaves(0)[0]), 'context')} after {plural(self.length, 'symbol')}"
        return f"<OnlineTree: {sizes}, unchanged since {self.last_change:,}>"

    @property
    def _stable_from(self) -> int:
        return max(self._min_length, 2 * self.last_change)

    def _rule_at(self, length: int) -> Rule:
        base, stepped = max(len(self.alphabet), 2), 1
        while stepped * base <= length:
            stepped *= base
        kt = self._options.method == "kt"
        depth = depth_for_length(length) if self._fixed_depth is None else self._fixed_depth
        cost = 0.0 if kt else self._options.leaf_cost(len(self.alphabet), stepped)
        return Rule(depth, self._start == "pad", kt, cost, least_count(stepped, self._options.frequent))

    def _step_after(self, length: int) -> int:
        """The next length at which the rule differs. It never changes back."""
        low, high = length, 2**62
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if self._rule_at(middle) == self._rule else (low, middle)
        return high

    def _step(self, latest: Integers) -> None:
        length, depth = self.length, self.depth
        self._rule = self._rule_at(length)
        self._next_step = self._step_after(length)
        if self.depth == depth:
            n_nodes = int(self._clock[N_NODES])
            reconsider(self._trie, n_nodes, self._leaf_scores(self._trie.counts[:n_nodes, :-1]), self._rule.least)
            return
        # A deeper bound scores other positions, so all is counted again.
        self._forget_counts()
        stream, position = np.concatenate([*self._history, latest]), 0
        while position < len(stream):
            position = self._advance(stream, position, length + 1)

    def _forget_counts(self) -> None:
        self._trie, self._clock = Trie.empty(self.depth + 1, len(self.alphabet)), np.array([1, 0, 0, 0], np.int64)

    def _advance(self, stream: Integers, position: int, until: int) -> int:
        needed, limit = int(self._clock[N_NODES]) + self.depth, MAX_CELLS // (len(self.alphabet) + 1)
        if needed > limit:
            raise InputError(
                f"After {plural(self.length, 'symbol')}, the on-line tree has met {limit:,} pasts, which is its limit "
                f"for {len(self.alphabet):,} symbols. Give a lower depth, or pool rare symbols."
            )
        if needed > len(self._trie.margin):
            self._trie = self._trie.enlarged(min(2 * needed, limit))
        return advance(self._trie, self._rule, self._clock, stream, position, until)

    def _leaf_scores(self, counts: Integers) -> Floats:
        node, symbol = np.nonzero(counts)
        if self._rule.kt:
            start = offsets_of(np.count_nonzero(counts, axis=1))
            return kt_of_entries(start, symbol, counts[node, symbol], len(self.alphabet))
        return log_likelihood(counts) - self._rule.cost * counts.any(axis=1)

    def _leaves(self, limit: int | None = None) -> tuple[Integers, list[Context]]:
        """The leaves, the most frequent first, and the contexts of the first `limit` of them."""
        n_nodes, symbols = int(self._clock[N_NODES]), (*self.alphabet, START)
        parent, symbol, is_leaf = np.zeros(n_nodes, np.int32), np.zeros(n_nodes, np.int32), np.zeros(n_nodes, np.bool_)
        find_leaves(self._trie, n_nodes, parent, symbol, is_leaf)
        nodes = np.flatnonzero(is_leaf) if self._trie.counts[0, -1] else np.zeros(0, np.int64)
        nodes = nodes[np.argsort(-self._trie.counts[nodes, -1], kind="stable")]

        def context(node: int) -> Context:
            return (symbols[symbol[node]], *context(parent[node])) if node else ()

        return nodes, [context(node) for node in nodes[:limit].tolist()]
