"""Alphabets, contexts and how they are written. A context always lists its oldest symbol first."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from vlmc_core.errors import InputError
from vlmc_core.limits import MAX_ALPHABET

Context = tuple[str, ...]

START = "⟨start⟩"
"""In a context, the start of a document. It is never a next symbol, and its code is the alphabet's size."""

NOTATION = "⟨notation⟩"
"""Among symbol names, this key asks for rhythm in stress marks. So the wish reaches every model and figure."""

STRESS_MARKS = {"0": "×", "1": "/", "2": "|×", "3": "|/", "4": "‖"}

_NUMBER = re.compile(r"-?[0-9]{1,15}(\.[0-9]+)?")


@lru_cache(maxsize=4096)
def natural_key(symbol: str) -> tuple[Any, ...]:
    """Numbers first, by value; then text, in which runs of digits compare by value."""
    if _NUMBER.fullmatch(symbol):
        return (0, float(symbol), symbol)
    parts = re.split(r"([0-9]{1,15})", symbol)
    return (1, tuple(int(part) if index % 2 else part for index, part in enumerate(parts)), symbol)


def make_alphabet(symbols: Iterable[str], *, place: str = "The corpus") -> tuple[str, ...]:
    """The distinct symbols, sorted naturally.

    >>> make_alphabet(["10", "b", "9", "a10", "a2", "9"])
    ('9', '10', 'a2', 'a10', 'b')
    """
    distinct = set(symbols)
    if len(distinct) > MAX_ALPHABET:
        raise InputError(
            f"{place} has {len(distinct):,} different symbols, and the limit is {MAX_ALPHABET:,}. "
            "Pool the rare ones while reading, or replace them all by one symbol."
        )
    if START in distinct:
        raise InputError(f"{place} uses the symbol {START}, which is kept for a document's start. Rename it.")
    return tuple(sorted(distinct, key=natural_key))


def code_type(n_codes: int) -> type[np.uint8] | type[np.uint16]:
    return np.uint8 if n_codes <= 256 else np.uint16


def context_key(context: Context) -> tuple[Any, ...]:
    """Sorts contexts by length, and then naturally."""
    return (len(context), *map(natural_key, context))


def visible(symbol: str) -> str:
    """A symbol as it is shown: white space alone gets a sign."""
    return symbol if symbol.strip() else "".join({"\n": "↵", "\t": "⇥"}.get(mark, "␣") for mark in symbol) or "∅"


class Spelling:
    """Writes the contexts of one alphabet, so that no two of them look the same."""

    def __init__(self, alphabet: Sequence[str], names: Mapping[str, str] | None = None) -> None:
        self.names = names or {}
        self.in_marks = NOTATION in self.names
        if all(len(symbol) == 1 for symbol in alphabet) and not self.in_marks:
            self.joiner = ""
        else:
            self.joiner = " · " if any(" " in symbol.strip() for symbol in alphabet) else " "

    def sign(self, symbol: str) -> str:
        """The symbol as it is shown.

        >>> [Spelling("0123", {NOTATION: "marks"}).sign(symbol) for symbol in ("2", "6:1")]
        ['|×', '6:/']
        """
        if not self.in_marks:
            return visible(symbol)
        place, colon, code = symbol.rpartition(":")
        return place + colon + STRESS_MARKS.get(code, visible(code))

    def symbol(self, symbol: str) -> str:
        """The symbol, followed by its name if it has one."""
        return f"{self.sign(symbol)} ({self.names[symbol]})" if self.names.get(symbol) else self.sign(symbol)

    def context(self, context: Sequence[str]) -> str:
        """
        >>> Spelling("012").context(("2", "0")), Spelling(["1", "2", "12"]).context(("1", "2"))
        ('20', '1 2')
        """
        return self.joiner.join(map(self.sign, context)) if context else "(any past)"

    def in_words(self, context: Sequence[str]) -> str:
        """The context by its symbols' names."""
        return " → ".join(self.names.get(symbol) or self.sign(symbol) for symbol in context)


def stored_names(names: Mapping[str, str]) -> dict[str, str]:
    """Symbol names as a file keeps them: without the notation, which is a matter of display."""
    return {symbol: name for symbol, name in names.items() if symbol != NOTATION}
