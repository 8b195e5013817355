"""Words and marks with their places in the text.

Python sees each distinct piece between spaces once, and NumPy spreads the result over its occurrences.
"""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count, pairwise
from typing import Any

import numpy as np
import regex

from vlmc_core.arrays import Flags, Integers, offsets_of, ranges
from vlmc_core.corpus.document import GRAPHEME, Document, Track
from vlmc_core.encoding.encoded import even_batches
from vlmc_core.errors import InputError
from vlmc_core.replication import Progress

MAX_CHARACTERS = 60_000_000

_LONGEST_RUN = 1000  # letters in one token, which keeps a text without spaces from becoming one huge word
_INVISIBLE = "\u00ad\u200c\u200d\u2060\ufeff"  # soft hyphen and joiners, which may stand inside a word
_RUN = rf"[\p{{L}}\p{{N}}][\p{{L}}\p{{M}}\p{{N}}{_INVISIBLE}]{{0,{_LONGEST_RUN}}}+\p{{M}}*+"
WORD = rf"{_RUN}(?:(?:['’\-‐‑]|(?<=\d)[.,:](?=[\dºª])){_RUN})*+"
MARK = r"\.{2,}|-{2,}|(?![\p{Cc}\p{Cf}])\X"
WORDS_AND_MARKS = regex.compile(f"{WORD}|{MARK}")

# What French, Italian and Catalan shorten before a vowel. A list leaves it's, o'clock and aujourd'hui whole.
_ELIDED = """c ç d j l m n s t v qu jusqu lorsqu puisqu quoiqu ch gl un all coll dall dell nell sull agl dagl degl negl
sugl quell quest bell sant tutt nessun alcun ciascun qualcun buon mezz senz anch com cos dov quand quant"""
_ELISION = rf"(?i:{'|'.join(_ELIDED.split())})['’](?=(?i:[aeiouyhàáâäæèéêëìíîïòóôöœùúûü])|\d)"
ELISIONS_WORDS_AND_MARKS = regex.compile(f"{_ELISION}|{WORD}|{MARK}")

_PLAIN = str.maketrans({"’": "'", "ʼ": "'", "‐": "-", "‑": "-", "ſ": "s", **dict.fromkeys(_INVISIBLE)})
_GRAPHEME = regex.compile(GRAPHEME)
_BLOCK = 1 << 20  # characters at a time
_LONG_TEXT = 2_000_000  # characters
_BEFORE_SPACE = re.compile(r"\S\s")
_IS_SPACE = np.array([chr(point).isspace() for point in range(0x3002)])  # no later character is a space


@dataclass(frozen=True, eq=False)
class Tokens:
    """The tokens of several documents, end to end."""

    forms: list[str]  # distinct, as written
    form: Integers  # (n,) indices into forms
    start: Integers  # (n,) in its document's text
    line_breaks: Integers  # (n,) between it and the token before: 0, 1, or 2 for more and at a document's start
    offsets: Integers  # (n_documents + 1,)

    @cached_property
    def end(self) -> Integers:
        return self.start + self.each(map(len, self.forms), np.int32)

    @property
    def is_word(self) -> Flags:
        """Numbers are words too."""
        return self.each((form[0].isalnum() for form in self.forms), np.bool_)

    def each(self, by_form: Iterable[Any], dtype: Any) -> np.ndarray:
        """A value for each token, from one for each form."""
        return np.fromiter(by_form, dtype, len(self.forms))[self.form]

    def tracks(self, labels: Sequence[str], codes: Integers, token: Integers, spans: Integers) -> list[Track]:
        """Share symbols out among the documents. `token` says, in rising order, which token made each one."""
        shared, codes = tuple(labels), codes.astype(np.min_scalar_type(len(labels)))
        cuts = np.searchsorted(token, self.offsets).tolist()
        return [Track(shared, codes[first:end], spans[first:end]) for first, end in pairwise(cuts)]


def tokenise(documents: Sequence[Document], pattern: Any = WORDS_AND_MARKS, progress: Progress | None = None) -> Tokens:
    """
    >>> tokens = tokenise([Document("a", text="It's 1,500 -- it's")])
    >>> [tokens.forms[index] for index in tokens.form], tokens.start.tolist()
    (["It's", '1,500', '--', "it's"], [0, 5, 11, 14])
    """
    check_size(documents)
    text = "".join(f"\n\n{document.text}" for document in documents)
    origins = offsets_of([len(document.text) + 2 for document in documents]) + 2
    chunks, chunk, chunk_start, chunk_breaks = _chunks(text, progress)
    forms: defaultdict[str, int] = defaultdict(count().__next__)
    found: list[int] = []  # flat, as many small lists would keep the garbage collector busy
    sizes = []
    for piece in chunks:
        before = len(found)
        if piece.isalpha() and len(piece) < _LONGEST_RUN:
            found += forms[piece], 0
        else:
            for match in pattern.finditer(piece):
                found += forms[match[0]], match.start()
        sizes.append((len(found) - before) // 2)
    table = np.array(found, np.int32).reshape(-1, 2)
    owner, row = spread(chunk, sizes)
    start = chunk_start[owner] + table[row, 1]
    offsets = np.searchsorted(start, origins)
    line = np.cumsum(chunk_breaks, dtype=np.int64)[owner]
    return Tokens(
        forms=list(forms),
        form=table[row, 0],
        start=(start - np.repeat(origins[:-1], np.diff(offsets))).astype(np.int32),
        line_breaks=np.minimum(np.diff(line, prepend=0), 2).astype(np.uint8),
        offsets=offsets,
    )


def count_forms(documents: Sequence[Document], pattern: Any = WORDS_AND_MARKS) -> Counter[str]:
    """How often each token occurs, as written, in any amount of text."""
    counts: Counter[str] = Counter()
    for batch in even_batches(documents):
        tokens = tokenise(batch, pattern)
        counts.update(dict(zip(tokens.forms, np.bincount(tokens.form).tolist(), strict=True)))
    return counts


def has_elisions(documents: Sequence[Document]) -> bool:
    """Judged by the openings of some of them."""
    sample = documents[:: len(documents) // 200 + 1]
    return any(regex.search(rf"\b{_ELISION}", each.text[:5_000]) for each in sample)


def check_size(documents: Sequence[Document]) -> None:
    for document in documents:
        if document.text_length > MAX_CHARACTERS:
            raise InputError(
                f"{document.name} has {document.text_length:,} characters, and one document may have at most "
                f"{MAX_CHARACTERS:,}. Save it in several parts."
            )


def spread(items: Integers, sizes: Any, extra: Any = 0) -> tuple[Integers, Integers]:
    """Item k stands for `sizes[k]` consecutive rows of a table. Gives each row's owner, and its place in the table.

    `extra` changes the number of rows that each occurrence takes.

    >>> [part.tolist() for part in spread(np.array([1, 0, 1]), [1, 2])]
    [[0, 0, 1, 2, 2], [1, 2, 0, 1, 2]]
    """
    first = offsets_of(sizes)
    taken = np.diff(first)[items] + extra
    return np.repeat(np.arange(len(items), dtype=np.int32), taken), ranges(first[items], taken)


def plain(text: str) -> str:
    """One spelling for what looks the same: composed accents, straight apostrophes and hyphens, and one s."""
    return text if text.isascii() else unicodedata.normalize("NFC", text.translate(_PLAIN))


def graphemes(text: str) -> list[tuple[str, int, int]]:
    """Each letter as a reader sees it, in its plain spelling, with its start and end.

    >>> [letter for letter, _, _ in graphemes("t͡ʃe\\u0301")]
    ['t͡ʃ', 'é']
    """
    if text.isascii():
        return [(letter, index, index + 1) for index, letter in enumerate(text)]
    return [(letter, match.start(), match.end()) for match in _GRAPHEME.finditer(text) if (letter := plain(match[0]))]


def _chunks(text: str, progress: Progress | None) -> tuple[list[str], Integers, Integers, Integers]:
    """As `number_chunks`, which is worth the import of Numba for a long text only."""
    if len(text) > _LONG_TEXT:
        from vlmc_core.encoding.long_text import number_chunks

        numbered = number_chunks(text, _IS_SPACE)
        if progress is not None:
            progress(1.0)
        return numbered
    chunks: defaultdict[str, int] = defaultdict(count().__next__)
    blocks: list[tuple[Integers, ...]] = [(np.zeros(0, np.int32), np.zeros(0, np.int64), np.zeros(0, np.uint8))]
    for first, block in _blocks(text):
        starts, breaks = _chunk_places(block)
        blocks.append((np.fromiter(map(chunks.__getitem__, block.split()), np.int32), starts + first, breaks))
        if progress is not None:
            progress((first + len(block)) / len(text))
    chunk, chunk_start, chunk_breaks = map(np.concatenate, zip(*blocks, strict=True))
    return list(chunks), chunk, chunk_start, chunk_breaks


def _blocks(text: str) -> Iterator[tuple[int, str]]:
    """Cut just before white space, so that no chunk and no run of line breaks is divided."""
    first = 0
    while first < len(text):
        cut = _BEFORE_SPACE.search(text, first + _BLOCK)
        end = cut.start() + 1 if cut else len(text)
        yield first, text[first:end]
        first = end


def _chunk_places(block: str) -> tuple[Integers, Integers]:
    """Where each piece of `block.split()` starts, and how many line breaks (up to 2) come just before it."""
    points = np.frombuffer(block.encode("utf-32-le", "surrogatepass"), np.uint32)
    space = _IS_SPACE.take(points, mode="clip")
    starts = np.flatnonzero(space[:-1] & ~space[1:]) + 1  # every block begins with a space
    feeds, returns = np.flatnonzero(points == 10), np.flatnonzero(points == 13)
    lone_returns = returns[~np.isin(returns + 1, feeds)]
    breaks = np.bincount(np.searchsorted(starts, np.concatenate([feeds, lone_returns])), minlength=len(starts) + 1)
    return starts, np.minimum(breaks[:-1], 2).astype(np.uint8)
