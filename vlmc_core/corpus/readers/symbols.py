"""Text that is already symbols: one character each, or separated by spaces, commas or lines."""

import re
from collections import Counter

from vlmc_core.corpus.document import Document, Track
from vlmc_core.errors import InputError, one_of

SEPARATORS = ("character", "space", "comma", "line")
SPLITS = (">", "line", "file")

_SAMPLE = 50_000
_WORD = re.compile(r"[^\W\d_]{2}")
_PUNCTUATED_WORD = re.compile(r"[^\W\d_]{2}[.,;:!?…][\"”’)]*$")


def read_symbols(text: str, *, name: str, separator: str | None = None, split: str | None = None) -> list[Document]:
    """One document for each sequence, with its symbols in the track "symbols".

    >>> [document.tracks["symbols"].items() for document in read_symbols("n p\\ncount n", name="tags")]
    [['n', 'p'], ['count', 'n']]
    """
    if not text.strip():
        raise InputError(f"{name}: the file is empty. Check that it was saved, and load it again.")
    if separator is None and looks_like_prose(text):
        raise InputError(
            f"{name}: this looks like running text, not symbols. "
            "Encode it as symbols first, or choose the separator yourself to read it as it is."
        )
    separator = one_of("separator", separator or detect_separator(text), SEPARATORS)
    split = one_of("way to split documents", split or detect_split(text, separator), SPLITS)
    pieces = [text] if split == "file" else text.split(">" if split == ">" else "\n")
    tracks = [track for piece in pieces if len(track := _track(piece, separator))]
    return [
        Document(name if len(tracks) == 1 else f"{name} {number}", tracks={"symbols": track})
        for number, track in enumerate(tracks, 1)
    ]


def looks_like_prose(text: str) -> bool:
    sample = text[:_SAMPLE]
    if re.search("[\u3040-\u9fff][。，、！？]", sample):
        return True
    tokens = sample.split()
    if len(tokens) < 3 or detect_separator(text) in ("comma", "line"):
        return False
    words = Counter(token for token in tokens if _WORD.search(token) and len(token) < 25 and not token.isupper())
    if words.total() < len(tokens) / 2:
        return False
    once = sum(count == 1 for count in words.values())
    punctuated = any(_PUNCTUATED_WORD.search(word) for word in words)
    return once > len(words) / 3 and (punctuated or len(words) > 60)


def detect_separator(text: str) -> str:
    sample = text[:_SAMPLE].replace(">", "\n")
    lines = [line for line in map(str.strip, sample.split("\n")) if line]
    tokens = sample.split()
    fields = [field for field in map(str.strip, re.split("[,;\n]", sample)) if field]
    if len(fields) > len(lines) and not {",", ";"} & set(tokens) and _are_symbols(fields):
        return "comma"
    if len(tokens) == len(lines):
        repeats = len(set(lines)) <= len(lines) / 5 and max(map(len, lines), default=0) < 25
        named = any(map(_WORD.search, lines)) or len(set(map(len, lines))) > 1
        return (
            "line" if len(lines) > 1 and (all(len(line) == 1 for line in lines) or (repeats and named)) else "character"
        )
    # A few stray spaces, or spaces that set off blocks for the eye, do not separate symbols.
    in_blocks = (
        len(tokens[0]) >= 5 and len(set(map(len, tokens[:-1]))) == 1 and len(set(tokens)) > max(8, len(tokens) / 2)
    )
    return "character" if in_blocks or sum(map(len, tokens)) > 15 * len(tokens) else "space"


def detect_split(text: str, separator: str) -> str:
    if ">" in text and (separator == "character" or re.search(r"(?<![^\s,;])>|>(?![^\s,;])", text) or "<" not in text):
        return ">"
    if separator == "line":
        return "file"
    *full, last = [len(line.strip()) for line in text.strip()[: 20 * _SAMPLE].split("\n")]
    wrapped = separator == "character" and len(set(full)) == 1 and len(full) > 1 and last < full[0] >= 50
    return "file" if wrapped else "line"


def _are_symbols(fields: list[str]) -> bool:
    """Whether the pieces between commas are single tokens, or else phrases that keep recurring."""
    if max(map(len, fields)) > 60:
        return False
    return all(len(field.split()) == 1 for field in fields) or len(set(fields)) <= len(fields) / 3


def _track(piece: str, separator: str) -> Track:
    if separator == "character":
        joined = "".join(piece.split())
        if joined.isascii():
            return Track.of_characters(joined) if len(joined) > 100 else Track.of(joined)
        import regex

        return Track.of(regex.findall(r"\X", joined))
    if separator == "space":
        return Track.of(piece.split())
    items: list[str] = []
    breaks = []
    for field in re.split(r"[,;]\s*?\n|[,;\n]" if separator == "comma" else "\n", piece.strip()):
        if field := field.strip():
            items.append(field)
        else:
            breaks.append(len(items))
    return Track.of(items, breaks=tuple(breaks))
