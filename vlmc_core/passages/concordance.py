"""The passages in which a context occurs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import read_only
from vlmc_core.corpus.alphabet import START, Context, Spelling, make_alphabet
from vlmc_core.corpus.corpus import Corpus, as_corpora, distinct_names, merged_symbol_names
from vlmc_core.counting.count import STARTS
from vlmc_core.drawing.chart import Chart
from vlmc_core.errors import InputError, one_of, whole_number
from vlmc_core.limits import MAX_DEPTH
from vlmc_core.passages.figures import dispersion_chart, passages_html
from vlmc_core.passages.lines import Passage, passage
from vlmc_core.passages.occurrences import mixing_step, occurrences
from vlmc_core.result import Brief, Result
from vlmc_core.wording import listing, plural

if TYPE_CHECKING:
    import pandas as pd

MAX_LINES = 100_000
"""Of each corpus, in a table or a file. The counts are always of all the hits."""


@dataclass(frozen=True, eq=False, repr=False)
class Concordance(Result):
    """The passages where a context occurs, as `concordance` finds them.

    Attributes
    ----------
    hits : list of int
        Their number in each corpus.
    next_counts : dict
        Their number for each next symbol.

    Examples
    --------
    >>> found = vlmc.concordance(vlmc.Corpus.from_sequences(["abracadabra"]), "a")
    >>> [line.before + line.marked for line in found.followed_by("b").passages()]
    ['a[b]', 'abracada[b]']
    """

    corpora: tuple[Corpus, ...]
    alphabet: tuple[str, ...]
    contexts: tuple[Context, ...]
    next_symbol: str | None
    depth: int
    start: str
    positions: tuple[NDArray[np.int32], ...]  # for each corpus, where the symbols that follow the contexts are

    def __len__(self) -> int:
        return sum(self.hits)

    @property
    def hits(self) -> list[int]:
        """By corpus."""
        return [len(positions) for positions in self.positions]

    @property
    def names(self) -> tuple[str, ...]:
        return distinct_names(corpus.name for corpus in self.corpora)

    @cached_property
    def spelling(self) -> Spelling:
        return Spelling(self.alphabet, merged_symbol_names(self.corpora))

    @cached_property
    def next_counts(self) -> dict[str, int]:
        """The hits by next symbol, over all the corpora."""
        counts = dict.fromkeys(self.alphabet, 0)
        for corpus, positions in zip(self.corpora, self.positions, strict=True):
            for symbol, count in zip(corpus.alphabet, np.bincount(corpus.symbols[positions]).tolist(), strict=False):
                counts[symbol] += count
        return counts

    def by_document(self, corpus: int = 0) -> NDArray[np.int64]:
        """The hits in each document of one corpus."""
        return np.diff(np.searchsorted(self.positions[corpus], self.corpora[corpus].offsets.astype(np.int32)))

    def followed_by(self, symbol: str) -> Concordance:
        """Keep the hits with one next symbol.

        Parameters
        ----------
        symbol : str
            The next symbol.

        Returns
        -------
        Concordance
            Those hits.
        """
        _check_symbols([symbol], self.alphabet)
        positions = (
            read_only(own[np.array([other == symbol for other in corpus.alphabet])[corpus.symbols[own]]])
            for corpus, own in zip(self.corpora, self.positions, strict=True)
        )
        return replace(self, next_symbol=symbol, positions=tuple(positions))

    def passages(
        self, corpus: int = 0, *, first: int = 0, count: int = 20, width: int = 80, mixed: bool = False
    ) -> list[Passage]:
        """Quote some hits of one corpus. Where several contexts match, the longest is marked.

        Parameters
        ----------
        corpus : int, default 0
            The corpus's index.
        first : int, default 0
            How many hits to skip.
        count : int, default 20
            How many hits to quote.
        width : int, default 80
            How many characters to show around a hit.
        mixed : bool, default False
            Whether to spread the hits over the whole corpus. Otherwise they come in the order of the text.

        Returns
        -------
        list
            Passages, each with the text `before` the hit, and the `marked` hit itself.
        """
        source, wanted = self.corpora[corpus], set(self.contexts)
        lengths = sorted({len(context) - (START in context) for context in wanted}, reverse=True)

        def matches(position: int, length: int) -> bool:
            run_start = source.run_offsets[np.searchsorted(source.run_offsets, position, side="right") - 1]
            if position - length < run_start:
                return False
            past = tuple(source.alphabet[code] for code in source.symbols[position - length : position])
            return past in wanted or (position - length == run_start and (START, *past) in wanted)

        def length_at(position: int) -> int:
            return next((length for length in lengths[:-1] if matches(position, length)), lengths[-1])

        hits = self.hits[corpus]
        step = mixing_step(hits) if mixed else 1
        chosen = self.positions[corpus][[line * step % hits for line in range(hits)[first : first + count]]].tolist()
        return [passage(source, self.spelling, position, length_at(position), width) for position in chosen]

    def summary(self) -> str:
        what = listing([self.spelling.context(context) for context in self.contexts], 4)
        what = f"The context {what}" if len(self.contexts) == 1 else f"One of the contexts {what}"
        then = "" if self.next_symbol is None else f", followed by {self.spelling.sign(self.next_symbol)},"
        if not any(self.contexts):
            what, then = (
                "A symbol" if self.next_symbol is None else f"The symbol {self.spelling.sign(self.next_symbol)}",
                "",
            )
        each = [f"{plural(hits, 'time')} in {name}" for name, hits in zip(self.names, self.hits, strict=True)]
        if len(each) > 4:
            each = [f"{plural(len(self), 'time')} in {len(each):,} corpora"]
        return f"{what}{then} occurs {listing(each)}."

    def to_dict(self) -> dict[str, Any]:
        return {
            "corpora": list(self.names),
            "contexts": [list(context) for context in self.contexts],
            "next_symbol": self.next_symbol,
            "depth": self.depth,
            "start": self.start,
            "hits": self.hits,
            "lines": [dict(zip(_COLUMNS, row, strict=True)) for row in self._rows()],
        }

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        return pd.DataFrame(self._rows(), columns=list(_COLUMNS))

    def chart(self) -> Chart:
        """The hits in each document, for each thousand of its symbols."""
        return dispersion_chart(self)

    def _brief(self) -> Brief:
        passages = passages_html(self, range(len(self.corpora)), count=max(20 // len(self.corpora), 2))
        return Brief([self.summary()], html=passages)

    def _rows(self) -> list[tuple[Any, ...]]:
        spell = self.spelling.context
        return [
            (name, line.document, line.position, spell(line.context), line.next, line.before, line.marked, line.after)
            for index, name in enumerate(self.names)
            for line in self.passages(index, count=MAX_LINES)
        ]


_COLUMNS = ("corpus", "document", "position", "context", "next", "before", "match", "after")


def concordance(
    corpora: Corpus | Iterable[Corpus],
    contexts: str | Sequence[str] | Sequence[Sequence[str]],
    *,
    next_symbol: str | None = None,
    depth: int = 0,
    start: str = "drop",
) -> Concordance:
    """Find the passages where a context occurs.

    Parameters
    ----------
    corpora : Corpus or list of Corpus
        The documents to search.
    contexts : str, tuple or list
        A context, oldest symbol first, or a list of contexts.
    next_symbol : str, optional
        Keeps only the passages where this symbol comes next.
    depth : int, default 0
        With the `depth` and `start` of a fit, the hits are exactly those that the fit counted.
    start : str, default "drop"
        "drop" does not score the first `depth` symbols of each document. "pad" scores them, and takes the document's
        start as part of their past.

    Returns
    -------
    Concordance
        The hits.

    Examples
    --------
    >>> vlmc.concordance(vlmc.Corpus.from_sequences(["abracadabra"], name="spell"), "a")
    <Concordance: The context a occurs 4 times in spell.>
    """
    corpora = tuple(as_corpora(corpora))
    alphabet = make_alphabet(chain.from_iterable(corpus.alphabet for corpus in corpora), place="Their joint alphabet")
    wanted = _as_contexts(contexts, alphabet)
    depth = whole_number("depth", depth, 0, MAX_DEPTH)
    skipped = depth if one_of("start", start, STARTS) == "drop" else 0
    positions = tuple(read_only(occurrences(corpus, wanted, skipped=skipped)) for corpus in corpora)
    found = Concordance(corpora, alphabet, wanted, None, depth, start, positions)
    return found if next_symbol is None else found.followed_by(str(next_symbol))


def _as_contexts(given: Any, alphabet: Sequence[str]) -> tuple[Context, ...]:
    if isinstance(given, str):
        given = [given] if given in alphabet else given.split() if Spelling(alphabet).joiner else list(given)
    items = list(given) if isinstance(given, Iterable) else [given]
    several = items and all(isinstance(item, Iterable) and not isinstance(item, str) for item in items)
    contexts = tuple(dict.fromkeys(tuple(map(str, context)) for context in (items if several else [items])))
    for context in contexts:
        whole_number("length of a context", len(context), 0, MAX_DEPTH)
    _check_symbols((s for context in contexts for s in context[context[:1] == (START,) :]), alphabet)
    return contexts


def _check_symbols(symbols: Iterable[str], alphabet: Sequence[str]) -> None:
    if unknown := sorted(set(symbols) - set(alphabet)):
        raise InputError(f"These texts have no symbol {unknown[0]!r}. Their symbols are {listing(alphabet, 12)}.")
