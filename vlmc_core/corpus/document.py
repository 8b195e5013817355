"""What readers make (documents) and what encoders make of them (tracks of symbols).

A document made of tiers, such as a TextGrid, has no text but the labels of the tier that the user picks.
"""

import hashlib
import pickle
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, chain, islice, pairwise
from typing import Any, NamedTuple

import numpy as np

from vlmc_core import limits
from vlmc_core.arrays import Floats, Integers
from vlmc_core.corpus.stored_rows import Rows, StoredRows
from vlmc_core.scratch import Stored, mapped_array, store

GRAPHEME = r"\X(?:(?<=[\u035c\u0361])\X)*"  # for the regex package; a tie bar joins two letters, as in t͡ʃ


class Cells(NamedTuple):
    """Where a track stood in a table that has missing cells, so that they can be filled."""

    header: tuple[str, ...]  # all the table's columns
    columns: tuple[str, ...]  # those that hold the track
    layout: str  # a sequence lies across "columns", in one "cell", or down "rows"
    lengths: tuple[int, ...]  # of its sequences, with the missing cells
    gaps: tuple[tuple[int, int], ...]  # the start and the size of each run of missing cells, along all the sequences

    @classmethod
    def of(
        cls, header: tuple[str, ...], columns: tuple[str, ...], layout: str, sequences: Sequence[Sequence[str]]
    ) -> "Cells":
        """
        >>> cells = Cells.of((), (), "cell", [["", "a", ""], ["", "b"]])
        >>> cells.gaps, cells.spread("xy")
        (((0, 1), (2, 2)), [['', 'x', ''], ['', 'y']])
        """
        runs = re.finditer(b"\0+", bytes(map(bool, chain.from_iterable(sequences))))
        gaps = tuple((run.start(), len(run[0])) for run in runs)
        return cls(header, columns, layout, tuple(map(len, sequences)), gaps)

    def spread(self, items: Iterable[str]) -> list[list[str]]:
        """The sequences, with "" in each missing cell."""
        cells, rest = list[str](), iter(items)
        for start, size in self.gaps:
            cells += [*islice(rest, start - len(cells)), *[""] * size]
        cells += rest
        return [cells[first:end] for first, end in pairwise(accumulate(self.lengths, initial=0))]


@dataclass(frozen=True, eq=False, slots=True)
class Track:
    """A row of labels along one document: an annotation tier, a column, or an encoder's output."""

    labels: tuple[str, ...]  # distinct, in any order; some may be unused
    codes: Integers  # (n,) indices into labels
    spans: Rows | None = None  # (n, 2) each item's start and end in the document's text
    breaks: tuple[int, ...] = ()  # the items that follow a gap, which no context crosses
    durations: Floats | None = None  # (n,) seconds
    rows: Integers | None = None  # (n,) each item's row, in a table whose empty cells put its columns out of step
    cells: Cells | None = None  # only if its table has missing cells

    @classmethod
    def of(
        cls,
        items: Iterable[str],
        *,
        spans: Integers | None = None,
        breaks: tuple[int, ...] = (),
        durations: Floats | None = None,
    ) -> "Track":
        index: dict[str, int] = {}
        codes = np.array([index.setdefault(item, len(index)) for item in items], np.int32)
        return cls(tuple(index), codes, spans, breaks, durations)

    @classmethod
    def with_gaps(cls, items: Iterable[str], *, spans: Any = None, durations: Any = None) -> "Track":
        """Empty items are left out, and break the track where they were.

        >>> track = Track.with_gaps(["", "a", "", "", "b"])
        >>> track.items(), track.breaks
        (['a', 'b'], (1,))
        """
        return cls.of(items).with_gaps_for_empty(spans, durations)

    def with_gaps_for_empty(self, spans: Any = None, durations: Any = None) -> "Track":
        kept = self.codes != (self.labels.index("") if "" in self.labels else -1)
        labels = tuple(label for label in self.labels if label)
        codes = (np.cumsum([label != "" for label in self.labels], dtype=np.int32) - 1)[self.codes[kept]]
        return Track(
            labels,
            codes,
            None if spans is None else np.asarray(spans, np.int32).reshape(-1, 2)[kept],
            tuple((np.flatnonzero(np.diff(np.flatnonzero(kept)) > 1) + 1).tolist()),
            None if durations is None else np.asarray(durations, np.float64)[kept],
        )

    @classmethod
    def of_characters(cls, text: str) -> "Track":
        """One item for each code point."""
        if text.isascii():
            points: Integers = np.frombuffer(text.encode("ascii"), np.uint8)
        else:
            points = np.frombuffer(text.encode("utf-32-le", "surrogatepass"), np.uint32)
        return cls(*_renumber(points, chr))

    @classmethod
    def of_integers(cls, values: Integers) -> "Track":
        return cls(*_renumber(values, str))

    def __len__(self) -> int:
        return len(self.codes)

    def items(self) -> list[str]:
        return [self.labels[code] for code in self.codes.tolist()]

    def stored(self) -> "Track":
        """The same track in temporary files."""
        spans = None if self.spans is None else StoredRows.of(self.spans)
        return replace(self, codes=mapped_array([self.codes], len(self), self.codes.dtype), spans=spans)


class Omission(NamedTuple):
    """Something in a file that its reader left out."""

    amount: int
    unit: str  # in the singular: "row", "line", "word"
    reason: str  # a noun phrase: "time codes", "the header and licence", "empty cells"
    lost: bool = False  # it may have been data, as a damaged row may, and a header may not


class Intake(NamedTuple):
    """What a reader saw in one file. All the file's documents share it."""

    path: str  # only the file's name, once it has been saved in a project
    found: tuple[int, str] | None = None  # how many went in, and of what: (120, "row"). None for running text
    left_out: tuple[Omission, ...] = ()
    namesakes: int = 0  # the earlier files of a project that would otherwise equal this one


@dataclass(frozen=True, eq=False, slots=True)
class Document:
    """One text, recording or sequence: the unit that tests permute and bootstraps draw."""

    name: str
    metadata: Mapping[str, str] = field(default_factory=dict)
    text: str = ""  # what spans point into
    tracks: Mapping[str, Track] = field(default_factory=dict)  # the file's own tiers or columns, by name
    intake: Intake | None = None  # of the file that it came from

    @property
    def text_length(self) -> int:
        return len(self.text)

    @property
    def text_key(self) -> tuple[int, int]:
        """Equal for equal texts, within one process. It spares holding many texts at once."""
        return len(self.text), hash(self.text)

    def in_memory(self) -> "Document":
        """Only such a document can be given another text or other tracks by `replace`."""
        return self


class _Content(NamedTuple):
    text: Stored
    tracks: Stored | None
    text_key: tuple[int, int]
    digest: str


@dataclass(frozen=True, eq=False, slots=True)
class StoredDocument(Document):
    """Its text and its tracks are read from a temporary file whenever they are asked for."""

    text: str = field(init=False, repr=False)
    tracks: Mapping[str, Track] = field(init=False, repr=False)
    content: _Content = field(kw_only=True, repr=False)

    def __getattr__(self, name: str) -> Any:
        if name == "text":
            return self.content.text.read().decode(errors="surrogatepass")
        if name == "tracks":
            return {} if self.content.tracks is None else pickle.loads(self.content.tracks.read())
        raise AttributeError(name)

    def __reduce__(self) -> tuple[Any, ...]:
        return Document, (self.name, self.metadata, self.text, self.tracks, self.intake)

    @property
    def text_length(self) -> int:
        return self.content.text_key[0]

    @property
    def text_key(self) -> tuple[int, int]:
        return self.content.text_key

    def in_memory(self) -> Document:
        return Document(self.name, self.metadata, self.text, self.tracks, self.intake)


_SHORTEST_STORED = 1_000  # characters and items; a shorter document would save no memory


def stored(document: Document) -> Document:
    if isinstance(document, StoredDocument) or _size(document) < _SHORTEST_STORED:
        return document
    text = document.text.encode(errors="surrogatepass")
    tracks = pickle.dumps(dict(document.tracks)) if document.tracks else b""
    digest = hashlib.sha256(text + tracks).hexdigest()
    content = _Content(store(text), store(tracks) if tracks else None, document.text_key, digest)
    return StoredDocument(document.name, document.metadata, intake=document.intake, content=content)


def stored_like(old: Document, new: Document) -> Document:
    """A document that was made from another goes where that one is."""
    return stored(new) if isinstance(old, StoredDocument) else new


def _size(document: Document) -> int:
    return len(document.text) + sum(map(len, document.tracks.values()))


class Keeper:
    """Keeps the documents of one reading in memory until they are too many. Later ones go to temporary files."""

    def __init__(self) -> None:
        self._size = 0

    def keep(self, document: Document) -> Document:
        self._size += _size(document)
        return stored(document) if self._size > limits.MAX_IN_MEMORY else document


def _renumber(values: Integers, label: Callable[[int], str]) -> tuple[tuple[str, ...], Integers]:
    if len(values) < 256 or values.min() < 0 or values.max() >= 2**21:
        distinct, codes = np.unique(values, return_inverse=True)
        return tuple(map(label, distinct.tolist())), codes
    seen = np.zeros(int(values.max()) + 1, np.bool_)
    seen[values] = True
    distinct = np.flatnonzero(seen)
    table = np.zeros(len(seen), np.min_scalar_type(len(distinct)))
    table[distinct] = np.arange(len(distinct))
    return tuple(map(label, distinct.tolist())), table[values]


def is_tiered(document: Document) -> bool:
    return "tier" in document.metadata and bool(document.tracks)


def default_tier(documents: Sequence[Document], *, words: bool = False) -> str:
    """The first of the tiers that most documents have. For `words`, the one that looks most like a transcript."""
    tracks = [(name, track) for document in documents for name, track in document.tracks.items() if len(track)]
    have = Counter(name for name, _ in tracks)
    letters: Counter[str] = Counter()
    for name, track in tracks if words else []:
        letters[name] += sum(sum(map(str.isalpha, label)) for label in track.labels if len(label) > 3)
    return max(have, key=lambda name: (have[name], words and "word" in name.lower(), letters[name]), default="")


def on_tier(document: Document, tier: str) -> Document:
    """The document with this tier first, and its labels as the text."""
    if tier not in document.tracks or (document.metadata["tier"] == tier and document.text):
        return document
    track = document.tracks[tier]
    items = track.items()
    joiner = "\n\n" if sum(" " in item for item in items) > len(items) / 3 else " "  # utterances, or else words
    lengths = np.array([len(item) for item in items], np.int32)
    starts = np.cumsum(lengths + len(joiner), dtype=np.int32) - lengths - len(joiner)
    others = {name: replace(other, spans=None) for name, other in document.tracks.items()}
    first = {tier: replace(track, spans=np.column_stack([starts, starts + lengths]))}
    about = {**document.metadata, "tier": tier}
    return stored_like(
        document, Document(document.name, about, joiner.join(items), first | others | first, document.intake)
    )
