"""BIC and KT trees that follow a sample as it comes (Csiszár and Talata, Section IV)."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from vlmc_core.arrays import Floats, Integers, laws_of, offsets_of
from vlmc_core.corpus.alphabet import START, Context, context_key, make_alphabet
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import depth_for_length
from vlmc_core.counting.entropy import log_likelihood
from vlmc_core.errors import InputError, one_of, whole_number
from vlmc_core.limits import MAX_DEPTH, MAX_LENGTH
from vlmc_core.search.assembly import in_order
from vlmc_core.search.leaf_scores import kt_of_entries
from vlmc_core.single.online_trie import LAST_CHANGE, LENGTH, N_NODES, Rule, Trie, advance, find_leaves, reconsider
from vlmc_core.single.options import TreeOptions, least_count
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.typed_symbols import typed_symbols
from vlmc_core.wording import listing, plural

MOST_CELLS = 40_000_000
"""Pasts seen × symbols. Each cell takes 8 bytes."""

MIN_LENGTH = 400


class OnlineTree:
    """After each symbol it holds the tree that `fit_tree` would give, but with ln n stepped down to ⌊log_A n⌋ ln A.

    A symbol costs work in proportion to the depth. Without a `depth`, the bound grows as ⌊ln n / ln ln n⌋, and the
    symbols are kept so that they can be counted again when it does. The other options are those of `fit_tree`.
    The tree is stable once it has outlasted a doubling of the sample, and the sample has `min_length` symbols.

    >>> online = OnlineTree("ab", depth=2).feed("ab" * 1000, until_stable=True)
    >>> online.contexts, online.length
    ((('a',), ('b',)), 400)
    """

    def __init__(
        self,
        alphabet: Iterable[Any],
        method: str = "bic",
        depth: int | None = None,
        penalty: float | None = None,
        *,
        start: str = "drop",
        frequent: float | None = None,
        min_length: int = MIN_LENGTH,
        name: str = "stream",
    ) -> None:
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
        """Continue the current document, or add a corpus's documents. `until_stable` leaves the rest unread."""
        return self.feed_codes(self.stream_of(symbols), until_stable=until_stable)

    def new_document(self) -> "OnlineTree":
        """No context reaches back across this point."""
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
        """The tree as it stands. A BIC score has the stepped penalty."""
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
        needed, most = int(self._clock[N_NODES]) + self.depth, MOST_CELLS // (len(self.alphabet) + 1)
        if needed > most:
            raise InputError(
                f"After {plural(self.length, 'symbol')}, the on-line tree has met {most:,} pasts, which is its limit "
                f"for {len(self.alphabet):,} symbols. Give a lower depth, or pool rare symbols."
            )
        if needed > len(self._trie.margin):
            self._trie = self._trie.enlarged(min(2 * needed, most))
        return advance(self._trie, self._rule, self._clock, stream, position, until)

    def _leaf_scores(self, counts: Integers) -> Floats:
        node, symbol = np.nonzero(counts)
        if self._rule.kt:
            start = offsets_of(np.count_nonzero(counts, axis=1))
            return kt_of_entries(start, symbol, counts[node, symbol], len(self.alphabet))
        return log_likelihood(counts) - self._rule.cost * counts.any(axis=1)

    def _leaves(self, most: int | None = None) -> tuple[Integers, list[Context]]:
        """The leaves, the most frequent first, and the contexts of the first `most` of them."""
        n_nodes, symbols = int(self._clock[N_NODES]), (*self.alphabet, START)
        parent, symbol, is_leaf = np.zeros(n_nodes, np.int32), np.zeros(n_nodes, np.int32), np.zeros(n_nodes, np.bool_)
        find_leaves(self._trie, n_nodes, parent, symbol, is_leaf)
        nodes = np.flatnonzero(is_leaf) if self._trie.counts[0, -1] else np.zeros(0, np.int64)
        nodes = nodes[np.argsort(-self._trie.counts[nodes, -1], kind="stable")]

        def context(node: int) -> Context:
            return (symbols[symbol[node]], *context(parent[node])) if node else ()

        return nodes, [context(node) for node in nodes[:most].tolist()]
