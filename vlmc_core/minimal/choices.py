"""Pasts that the user keeps together or apart, and the merges that respect that."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, permutations

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Flags, Floats, Integers
from vlmc_core.corpus.alphabet import START, Context, Spelling, context_key
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.errors import InputError
from vlmc_core.limits import MAX_DEPTH
from vlmc_core.minimal.hierarchy import Hierarchy
from vlmc_core.minimal.merging import Laws, Merges, greedy_linkage
from vlmc_core.notices import Notice
from vlmc_core.passages.occurrences import occurrences
from vlmc_core.replication import Progress
from vlmc_core.trees.new_text import from_marks, typed_symbols
from vlmc_core.wording import listing, quoted, shorten

# Pasts that a user names.

Past = Iterable[object]
"""A list of symbols, or a string as the tables spell it, oldest symbol first."""

_SEPARATORS = ",=;&"


def ends_in(past: Context, ending: Context) -> bool:
    return past[len(past) - len(ending) :] == ending


def separator(corpus: Corpus) -> str:
    """What stands between two pasts on one line: a comma, unless a symbol holds one."""
    return next((sign for sign in _SEPARATORS if not any(sign in symbol for symbol in corpus.alphabet)), "¦")


def split_line(line: str, corpus: Corpus) -> list[str]:
    return [part.strip() for part in line.split(separator(corpus)) if part.strip()]


def read_pasts(pasts: Iterable[Past], corpus: Corpus) -> tuple[Context, ...]:
    """Two or more, none of which ends in another.

    >>> read_pasts(["ab", ["a"]], Corpus.from_sequences(["ab"]))
    (('a', 'b'), ('a',))
    """
    if isinstance(pasts, str) or not isinstance(pasts, Iterable):
        raise InputError(f"{shorten(repr(pasts), 40)} is not a list of pasts. Give two or more, such as ['20', '200'].")
    spelling = Spelling(corpus.alphabet, corpus.symbol_names)
    found = tuple(dict.fromkeys(_read(past, corpus, spelling) for past in pasts))
    if len(found) < 2:
        named = f"{quoted(spelling.context(found[0]))} stands alone" if found else "No past is given"
        raise InputError(f"{named}. Give two or more different pasts.")
    for longer, shorter in permutations(found, 2):
        if ends_in(longer, shorter):
            one, other = (quoted(spelling.context(past)) for past in (longer, shorter))
            raise InputError(f"Every {one} is also a {other}. Put an older symbol before {other}, or leave one out.")
    return found


def _read(past: Past, corpus: Corpus, spelling: Spelling) -> Context:
    if not isinstance(past, Iterable):
        raise InputError(f"{past!r} is not a past. Give a string or a list of symbols, oldest first.")
    symbols = _typed(past, corpus) if isinstance(past, str) else tuple(map(str, past))
    if not 0 < len(symbols) <= MAX_DEPTH:
        raise InputError(f"A past has {len(symbols):,} symbols. Give from 1 to {MAX_DEPTH}.")
    known = set(corpus.alphabet)
    for symbol in symbols[symbols[0] == START :]:
        if symbol not in known:
            signs = listing([spelling.sign(each) for each in corpus.alphabet], 8)
            raise InputError(f"{quoted(shorten(symbol, 30))} is not a symbol of {corpus.name}. Use {signs}.")
    return symbols


def _typed(text: str, corpus: Corpus) -> Context:
    """Unlike a past to predict from, a rare word must not pass for ⟨other⟩: the answer would be about all of them."""
    text = from_marks(text, corpus.encoder)
    symbols = typed_symbols(text, corpus.alphabet)
    lowered = typed_symbols(text.lower(), corpus.alphabet)
    return symbols if set(symbols) <= {*corpus.alphabet, START} or not set(lowered) <= set(corpus.alphabet) else lowered


Sets = tuple[tuple[Context, ...], ...]


@dataclass(frozen=True)
class Choices:
    """A past stands for every state that ends in it."""

    together: Sets = ()  # each starts as one class
    apart: Sets = ()  # no two pasts of one set ever share a class

    @classmethod
    def read(cls, corpus: Corpus, together: Iterable[Iterable[Past]], apart: Iterable[Iterable[Past]]) -> Choices:
        return cls(*(tuple(read_pasts(pasts, corpus) for pasts in sets) for sets in (together, apart)))

    @property
    def pasts(self) -> list[Context]:
        return list(dict.fromkeys(chain(*self.together, *self.apart)))

    def __bool__(self) -> bool:
        return bool(self.together or self.apart)

    def joins(self, states: Sequence[Context]) -> bool:
        """Whether some of these states are together by choice, so that their class is no finding."""
        return any(_under(states, past).any() for past in chain(*self.together))

    def separates(self, states: Sequence[Context]) -> bool:
        """Whether these states may never be one class."""
        return any(sum(_under(states, past).any() for past in pasts) > 1 for pasts in self.apart)

    def notices(self, spelling: Spelling, states: Sequence[Context], *, matter: bool) -> list[Notice]:
        kept = [
            f"{listing([quoted(spelling.context(past)) for past in pasts])} {how}"
            for how, sets in (("together", self.together), ("apart", self.apart))
            for pasts in sets
        ]
        effect = "The data alone give other classes." if matter else "The data alone give the same classes."
        text = f"You chose to keep {'; '.join(kept[:6])}{' and more' * (len(kept) > 6)}. {effect}"
        notices = [Notice("pasts_chosen", text, "warning" if matter else "info")] * bool(kept)
        if unseen := [quoted(spelling.context(past)) for past in self.pasts if not _under(states, past).any()]:
            notices.append(
                Notice("past_never_seen", f"These pasts never occur, so they are in no class: {listing(unseen)}.")
            )
        return notices


def split_states(
    states: Sequence[Context], counts: Integers, pasts: Iterable[Context], corpus: Corpus, skipped: int
) -> tuple[tuple[Context, ...], NDArray[np.int64]]:
    """Where a past is longer than the state that it ends in, that state gives way to its observed children."""
    own, names, size = dict(zip(states, counts, strict=True)), (*corpus.alphabet, START), len(corpus.alphabet)
    for past in pasts:
        if not len(occurrences(corpus, [past], skipped=skipped)):
            continue
        for state in (past[first:] for first in range(len(past), 0, -1)):
            if own.pop(state, None) is None:
                continue
            at = occurrences(corpus, [state], skipped=skipped).astype(np.int64)
            opens = np.isin(at - len(state), corpus.run_offsets)
            older = np.where(opens, size, corpus.symbols[at - len(state) - 1].astype(np.int64))
            for code in np.unique(older).tolist():
                own[names[code], *state] = np.bincount(corpus.symbols[at[older == code]], minlength=size)
    ordered = tuple(sorted(own, key=context_key))
    return ordered, np.array([own[state] for state in ordered], np.int64)


def merge_as_chosen(
    states: tuple[Context, ...],
    counts: Integers,
    corpus: Corpus,
    choices: Choices,
    progress: Progress | None = None,
) -> Hierarchy:
    """Greedy merging in three stages: within each given class, then all that is allowed, and last what is not."""
    block = np.arange(len(states))
    for pasts in choices.together:
        joined = np.unique(block[np.any([_under(states, past) for past in pasts], axis=0)])
        block[np.isin(block, joined)] = joined[:1]
    sides = np.full((len(states), len(choices.apart)), -1)
    for column, pasts in enumerate(choices.apart):
        for side, past in enumerate(pasts):
            held = np.isin(block, block[_under(states, past)])
            if (earlier := sides[held, column].max(initial=-1)) >= 0:
                spelling = Spelling(corpus.alphabet, corpus.symbol_names)
                one, other = (quoted(spelling.context(each)) for each in (pasts[earlier], past))
                raise InputError(f"{one} and {other} are to be kept both together and apart. Drop one of the choices.")
            sides[held, column] = side
    merges = Merges(counts, len(corpus))
    for shared in np.flatnonzero(np.bincount(block) > 1):
        merges.add_greedy(np.flatnonzero(block == shared).tolist())
    forced, nodes = len(merges.rows), merges.left
    divided = _DividedLaws(merges.pooled(nodes), len(corpus), sides[[merges.members[node][0] for node in nodes]])
    merges.add(nodes, greedy_linkage(divided, progress))
    allowed = len(merges.rows)
    merges.add_greedy(merges.left)
    barred = len(merges.rows) - allowed
    return Hierarchy(states, counts.astype(np.int64), merges.linkage, len(corpus), "greedy", forced, barred)


def _under(states: Sequence[Context], past: Context) -> Flags:
    return np.array([ends_in(state, past) for state in states], np.bool_)


class _DividedLaws(Laws):
    """Laws on different sides of a set are infinitely far apart. `sides` is (n_laws, n_sets), with -1 for neither."""

    def __init__(self, counts: Integers, length: int, sides: Integers) -> None:
        super().__init__(counts, length)
        self._sides = sides

    def _measure(self, law: int, others: Integers, ceilings: Floats, least_only: bool) -> Floats:
        own, theirs = self._sides[law], self._sides[others]
        free = ~((own >= 0) & (theirs >= 0) & (theirs != own)).any(axis=1)
        found = np.full(len(others), np.inf)
        found[free] = super()._measure(law, others[free], ceilings[free], least_only)
        return found

    def pool(self, kept: int, other: int) -> None:
        super().pool(kept, other)
        self._sides[kept] = np.maximum(self._sides[kept], self._sides[other])
