"""Reading the symbols that a person types: a past, a prefix, or a context in a table."""

import re
import unicodedata
from collections.abc import Sequence

from vlmc_core.corpus.alphabet import START, Context, Spelling, visible


def typed_symbols(text: str, alphabet: Sequence[str]) -> Context:
    """The inverse of `Spelling.context`. What is not in the alphabet is kept as typed, for the caller to judge.

    >>> typed_symbols("2 01", "012"), typed_symbols("the cat", ["cat", "the"]), typed_symbols("a b␣", " ab")
    (('2', '0', '1'), ('the', 'cat'), ('a', ' ', 'b', ' '))
    """
    spelling = Spelling(alphabet)
    known = {unicodedata.normalize("NFC", visible(symbol)): symbol for symbol in alphabet}
    known |= {symbol: symbol for symbol in (*alphabet, START)}
    if text == spelling.context(()):
        return ()
    if not set(text) <= known.keys():
        text = unicodedata.normalize("NFC", text)
    if spelling.joiner:
        words = text.split() if spelling.joiner == " " else [word.strip() for word in text.split("·") if word.strip()]
        # An alphabet with a space among its symbols holds letters, some of several code points, typed as running text.
        if all(word in known for word in words) or " " not in known:
            return tuple(known.get(word, word) for word in words)
    longer = sorted((word for word in known if len(word) > 1), key=len, reverse=True)
    words = re.findall("|".join([*map(re.escape, longer), "."]), text, re.DOTALL)
    return tuple(known.get(word, word) for word in words if word in known or not word.isspace())
