"""New text as a model reads it: a past to predict from or continue, or a corpus to score."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

from vlmc_core.corpus.alphabet import START, STRESS_MARKS, Context, Spelling, visible
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document
from vlmc_core.encoding.encode import encode
from vlmc_core.encoding.options import OTHER, encoder_of
from vlmc_core.encoding.settings import encoder_for
from vlmc_core.errors import InputError

NAME = "the typed text"
_AROUND = "Banana"  # any word would do
_DIGITS = {mark: digit for digit, mark in STRESS_MARKS.items()}
_MARK = re.compile(r"\|?[×/]|‖")
_BETWEEN_MARKS = re.compile(rf"{START}|[\d+]{{1,9}}:|[\s*?]")  # a start, a place in the line, or a missing symbol


def in_five_codes(encoder: Mapping[str, Any]) -> bool:
    """Whether the symbols are those of rhythm. A class table could give a digit another meaning."""
    return encoder_of(encoder).stress and not encoder.get("classes")


def from_marks(text: str, encoder: Mapping[str, Any]) -> str:
    """Rhythm that was typed in stress marks, as digits. A keyboard's x and || serve for × and ‖.

    >>> [from_marks(text, {"as": "rhythm"}) for text in ("|× / ‖", "|x/x||", "201", "and/or")]
    ['2 1 4', '2104', '201', 'and/or']
    """
    if not in_five_codes(encoder):
        return text
    marks = text.replace("x", "×").replace("||", "‖")
    if _MARK.sub("", _BETWEEN_MARKS.sub("", marks)):
        return text
    return _MARK.sub(lambda mark: _DIGITS.get(mark[0], mark[0]), marks)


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


def reads_prose(encoder: Mapping[str, Any]) -> bool:
    """Whether these settings make symbols from running text, and not from annotations or ready symbols."""
    return encoder_of(encoder).needs == "text" or bool(encoder.get("tagger"))


def read_past(past: Iterable[object], alphabet: Sequence[str], encoder: Mapping[str, Any]) -> Context:
    """A past or a prefix as a model's symbols. What the model has no symbol for is kept, for the caller to judge.

    A string that spells symbols means those symbols. Any other goes through the encoder, as scored text does.

    >>> read_past("Th", " eht", {"as": "letters"}), read_past("said I", ["i", OTHER], {"as": "words"})
    (('t', 'h'), ('⟨other⟩', 'i'))
    """
    if not isinstance(past, Iterable):
        raise InputError(f"{past!r} is not a sequence of symbols. Give a list or a string, oldest symbol first.")
    if isinstance(past, str):
        symbols = _read_text(from_marks(past, encoder), alphabet, encoder_for(encoder, alphabet))
    else:
        symbols = tuple(map(str, past))
    if OTHER not in alphabet:
        return symbols
    known = {*alphabet, START}
    return tuple(symbol if symbol in known else OTHER for symbol in symbols)


def read_with_gaps(line: str, alphabet: Sequence[str], encoder: Mapping[str, Any], marks: str) -> list[str | None]:
    """As `read_past`, with None for each of the `marks`.

    >>> read_with_gaps("Oh, * did", ["did", "oh", OTHER], {"as": "words"}, "*")
    ['oh', None, 'did']
    """
    line, encoder = from_marks(line, encoder), encoder_for(encoder, alphabet)
    pieces = re.split(f"[{re.escape(marks)}]", line) if marks else [line]
    is_prose = reads_prose(encoder) and not all(_spells(piece, alphabet, encoder) for piece in pieces)
    read = (_read_prose(piece, encoder) if is_prose else _read_text(piece, alphabet, encoder) for piece in pieces)
    return [symbol for symbols in read for symbol in (None, *symbols)][1:]


def typed_corpus(text: str, alphabet: Sequence[str], encoder: Mapping[str, Any]) -> Corpus:
    """Prose goes through the encoder, as one document. Otherwise each line is a document of symbols."""
    text = from_marks(text, encoder)
    lines = [line for line in text.splitlines() if line.strip()]
    # Letters and words are their own symbols, and lose nothing in the encoder unless a sign stands among them.
    spelt = not encoder_of(encoder).verbatim and all(_spells(line, alphabet, encoder) for line in lines)
    if reads_prose(encoder) and not spelt and OTHER not in text and "␣" not in text:
        return encode([Document("Typed text", text=unicodedata.normalize("NFC", text))], encoder, name=NAME)
    rows = [_read_text(line, alphabet, encoder) for line in lines] or [()]
    return Corpus.from_sequences(rows, name=NAME, names=[f"Line {number + 1}" for number in range(len(rows))])


def _spells(text: str, alphabet: Sequence[str], encoder: Mapping[str, Any]) -> bool:
    if encoder_of(encoder).digits and re.fullmatch(r"[\d\s+]*", text):
        return True  # a slip among digits is no numeral to be read aloud
    return set(typed_symbols(text, alphabet)) <= {*alphabet, START}


def _read_text(text: str, alphabet: Sequence[str], encoder: Mapping[str, Any]) -> Context:
    typed, classes = typed_symbols(text, alphabet), _classes(encoder)
    if not reads_prose(encoder):
        known = set(alphabet)
        return tuple(
            filter(None, (symbol if symbol in known else str(classes.get(symbol, symbol)) for symbol in typed))
        )
    return typed if _spells(text, alphabet, encoder) else _read_prose(text, encoder) or typed


def _classes(encoder: Mapping[str, Any]) -> Mapping[str, Any]:
    return classes if isinstance(classes := encoder.get("classes"), Mapping) else {}


def _read_prose(text: str, encoder: Mapping[str, Any]) -> Context:
    # These are symbols even among prose.
    classes = _classes(encoder).values() if encoder_of(encoder).keeps_vocabulary else ()
    names = [re.escape(str(name)) for name in classes if name]
    signs = "|".join([START, OTHER, *(rf"(?<!\S){name}(?!\S)" for name in names)])
    parts = re.split(f"({signs})", unicodedata.normalize("NFC", text).replace("␣", " "))
    read = ((part,) if number % 2 else _excerpt(part, encoder) for number, part in enumerate(parts))
    return tuple(chain.from_iterable(read))


def _excerpt(text: str, encoder: Mapping[str, Any]) -> Context:
    """The symbols that the text has inside a longer one: its last space counts, and its end closes no sentence."""
    if not text or (encoder.get("tagger") and text.isspace()):
        return ()
    if encoder.get("tagger"):  # which words around the text would mislead
        return tuple(encode([Document("Typed text", text=text)], encoder, name=NAME).sequence(0))
    longer = f"{_AROUND} {text} {_AROUND}{'.' * encoder_of(encoder).sparse}"
    corpus = encode([Document("Typed text", text=longer)], encoder, name=NAME)
    assert corpus.spans is not None
    first = len(_AROUND) + 1
    inside = (corpus.spans[:, 1] > first) & (corpus.spans[:, 0] < first + len(text))
    return tuple(corpus.alphabet[code] for code in corpus.symbols[inside])
