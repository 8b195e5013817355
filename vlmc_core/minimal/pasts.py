"""Pasts that a user names."""

from collections.abc import Iterable
from itertools import permutations

from vlmc_core.corpus.alphabet import START, Context, Spelling
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.errors import InputError
from vlmc_core.limits import MAX_DEPTH
from vlmc_core.trees.typed_symbols import typed_symbols
from vlmc_core.wording import listing, quoted, shorten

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
    symbols = _typed(past, corpus, spelling) if isinstance(past, str) else tuple(map(str, past))
    if not 0 < len(symbols) <= MAX_DEPTH:
        raise InputError(f"A past has {len(symbols):,} symbols. Give from 1 to {MAX_DEPTH}.")
    known = set(corpus.alphabet)
    for symbol in symbols[symbols[0] == START :]:
        if symbol not in known:
            signs = listing([spelling.sign(each) for each in corpus.alphabet], 8)
            raise InputError(f"{quoted(shorten(symbol, 30))} is not a symbol of {corpus.name}. Use {signs}.")
    return symbols


def _typed(text: str, corpus: Corpus, spelling: Spelling) -> Context:
    """Unlike a past to predict from, a rare word must not pass for ⟨other⟩: the answer would be about all of them."""
    by_sign = {spelling.sign(symbol): symbol for symbol in corpus.alphabet}
    signs = text.split()
    if spelling.in_marks and all(sign in by_sign for sign in signs):
        return tuple(by_sign[sign] for sign in signs)
    symbols = typed_symbols(text, corpus.alphabet)
    lowered = typed_symbols(text.lower(), corpus.alphabet)
    return symbols if set(symbols) <= {*corpus.alphabet, START} or not set(lowered) <= set(corpus.alphabet) else lowered
