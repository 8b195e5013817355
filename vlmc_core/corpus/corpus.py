"""The corpus: documents as one array of symbols."""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Integers, freeze_arrays, offsets_of, ranges
from vlmc_core.corpus.alphabet import code_type, make_alphabet, visible
from vlmc_core.corpus.document import Document, StoredDocument, Track, stored
from vlmc_core.corpus.sequences import chosen_indices, column_notices, documents_and_tracks, symbol_of
from vlmc_core.corpus.stored_rows import Rows, StoredRows, joined_rows, rows_between
from vlmc_core.errors import InputError, NoSymbols
from vlmc_core.notices import Notice, distinct, match_notices, with_notices
from vlmc_core.scratch import is_mapped, mapped_array
from vlmc_core.wording import listing, plural

if TYPE_CHECKING:
    import pandas as pd

_BLOCK = 1 << 20  # symbols at a time


@dataclass(frozen=True, eq=False, repr=False)
class Corpus:
    """Documents with their fields, encoded as symbols. Make one with `read`, `read_texts` or `Corpus.from_sequences`.

    `len(corpus)` is its number of symbols. No context crosses the end of a document, or a gap inside one.

    Attributes
    ----------
    name : str
        Its name in sentences and figures.
    alphabet : tuple of str
        The symbols, in the order that counts and probabilities follow.
    documents : tuple
        Each has a `name`, a `text`, and its fields in `metadata`.
    encoder : dict
        The level and the options that made the symbols.
    notices : tuple of Notice
        What was guessed or skipped in reading it.

    Examples
    --------
    >>> texts = vlmc.load_example("known-changes")
    >>> late = texts.select(texts.to_frame()["year"] >= 1950)
    >>> len(texts.documents), len(late.documents)
    (200, 50)
    """

    name: str
    alphabet: tuple[str, ...]  # sorted naturally
    symbols: Integers  # uint8 or uint16 (n,), indices into the alphabet
    run_offsets: NDArray[np.int64]  # (n_runs + 1,)
    offsets: NDArray[np.int64]  # (n_documents + 1,), each of them also a run's offset
    documents: tuple[Document, ...]
    spans: Rows | None = None  # (n, 2) each symbol's start and end in its document's text
    symbol_names: Mapping[str, str] = field(default_factory=dict)
    encoder: Mapping[str, Any] = field(default_factory=dict)  # the settings that made the symbols, as JSON values
    warnings: tuple[str, ...] = ()
    _notices: tuple[Notice, ...] = field(default=(), kw_only=True)  # set them with `with_notices`

    def __post_init__(self) -> None:
        freeze_arrays(self)
        match_notices(self)

    @property
    def notices(self) -> tuple[Notice, ...]:
        return self._notices

    @classmethod
    def from_sequences(
        cls,
        sequences: Iterable[Any],
        *,
        name: str = "corpus",
        alphabet: Iterable[Any] | None = None,
        names: Iterable[Any] | None = None,
        metadata: Iterable[Mapping[str, Any]] | None = None,
        symbol_names: Mapping[str, str] | None = None,
    ) -> Corpus:
        """Make a corpus from sequences that are already symbols.

        Parameters
        ----------
        sequences : list, dict, Series or groupby
            A list, a string or a NumPy array for each document. None and NaN are gaps. One column of numbers,
            categories or single characters is one document.
        name : str, default "corpus"
            The corpus's name in sentences and figures.
        alphabet : list, optional
            All the symbols, if some of them do not occur.
        names : list of str, optional
            The documents' names. By default they are the keys of a dict or the labels of a pandas Series, or else
            numbers.
        metadata : DataFrame or list of dict, optional
            The fields of each document, in the documents' order.
        symbol_names : dict, optional
            Names of symbols for figures and tables, such as `{"1": "stressed"}`.

        Returns
        -------
        Corpus
            The documents, in the same order.

        Examples
        --------
        >>> vlmc.Corpus.from_sequences([[0, 1, 1], "10"])
        <Corpus 'corpus': 2 documents, 5 symbols, alphabet 0 and 1>
        """
        documents, tracks = documents_and_tracks(sequences, name, names, metadata)
        corpus = cls.from_tracks(documents, tracks, name=name, symbol_names=symbol_names)
        if notices := column_notices(sequences):
            corpus = with_notices(corpus, notices)
        return corpus if alphabet is None else corpus.with_alphabet(map(symbol_of, alphabet))

    @classmethod
    def from_tracks(
        cls,
        documents: Sequence[Document],
        tracks: Sequence[Track],
        *,
        name: str,
        symbol_names: Mapping[str, str] | None = None,
        encoder: Mapping[str, Any] | None = None,
        warnings: Sequence[str] = (),
    ) -> Corpus:
        """Join each document's track. The alphabet is the labels that occur."""
        offsets = offsets_of([len(track) for track in tracks])
        if offsets[-1] == 0:
            raise NoSymbols(f"{name}: there are no symbols in it. Check that it is the right file, and how it is read.")
        on_disk = any(is_mapped(track.codes) for track in tracks) or StoredDocument in map(type, documents)
        alphabet, symbols = _join_codes(tracks, name, on_disk)
        gaps = [offsets[index] + item for index, track in enumerate(tracks) for item in track.breaks]
        return cls(
            name=name,
            alphabet=alphabet,
            symbols=symbols,
            run_offsets=np.union1d(offsets, np.array(gaps, np.int64)),
            offsets=offsets,
            documents=tuple(documents),
            spans=_join_spans([track.spans for track in tracks if len(track)], on_disk),
            symbol_names=dict(symbol_names or {}),
            encoder=dict(encoder or {}),
            warnings=tuple(warnings),
        )

    @classmethod
    def merge(cls, corpora: Sequence[Corpus], *, name: str) -> Corpus:
        """Join corpora that were encoded alike.

        Parameters
        ----------
        corpora : list of Corpus
            The corpora to join.
        name : str
            The name of the whole.

        Returns
        -------
        Corpus
            All their documents, in order, on the union of their alphabets.
        """
        if len(corpora) == 1:
            return replace(corpora[0], name=name)
        parts = on_one_alphabet(corpora)
        starts = offsets_of([len(part) for part in parts])
        notices = distinct(notice for part in parts for notice in part.notices)
        on_disk, dtype = any(map(is_on_disk, parts)), np.result_type(*{part.symbols.dtype for part in parts})

        def joined(each: Iterable[NDArray[np.int64]]) -> NDArray[np.int64]:
            return np.concatenate([[0], *(own[1:] + start for own, start in zip(each, starts, strict=False))])

        return cls(
            name=name,
            alphabet=parts[0].alphabet,
            symbols=_end_to_end([part.symbols for part in parts], dtype, on_disk),
            run_offsets=joined(part.run_offsets for part in parts),
            offsets=joined(part.offsets for part in parts),
            documents=tuple(chain.from_iterable(part.documents for part in parts)),
            spans=_join_spans([part.spans for part in parts], on_disk),
            symbol_names=merged_symbol_names(parts),
            encoder=parts[0].encoder,
            warnings=tuple(notice.text for notice in notices),
            _notices=notices,
        )

    def __len__(self) -> int:
        """The number of symbols."""
        return len(self.symbols)

    def __repr__(self) -> str:
        sizes = f"{plural(len(self.documents), 'document')}, {plural(len(self), 'symbol')}"
        return f"<Corpus {self.name!r}: {sizes}, alphabet {listing(list(map(visible, self.alphabet)), 8)}>"

    @cached_property
    def digest(self) -> str:
        """A SHA-256 of all that it holds, for keying caches."""
        digest = hashlib.sha256()
        about = [self.name, self.alphabet, dict(self.symbol_names), dict(self.encoder), self.warnings]
        held = [each for each in self.documents if not isinstance(each, StoredDocument)]
        documents = [
            (each.name, dict(each.metadata), [each.content.digest] if isinstance(each, StoredDocument) else each.text)
            for each in self.documents
        ]
        digest.update(json.dumps([about, documents, len(self), len(self.run_offsets)], default=str).encode())
        # Spans on disk are slow to read, and they follow from the texts and the encoder.
        spans = np.ones(1) if isinstance(self.spans, StoredRows) else self.spans
        for array in (self.symbols, self.run_offsets, self.offsets, spans):
            digest.update(b"" if array is None else np.ascontiguousarray(array).data)
        tracks = [(name, track) for document in held for name, track in document.tracks.items()]
        digest.update(json.dumps([len(document.tracks) for document in held]).encode())
        digest.update(json.dumps(list({id(track.labels): track.labels for _, track in tracks}.values())).encode())
        for name, track in tracks:
            digest.update(repr((name, len(track), track.breaks)).encode())
            digest.update(b"" if track.cells is None else repr(track.cells).encode())
            for column in (track.codes, track.spans, track.durations, track.rows):
                digest.update(b"" if column is None else np.asarray(column).tobytes())
        return digest.hexdigest()

    @cached_property
    def frequencies(self) -> NDArray[np.int64]:
        """How often each symbol of the alphabet occurs."""
        parts = _blocks(self.symbols)  # bincount widens its input to 64 bits
        zero = np.zeros(len(self.alphabet), np.int64)
        return sum((np.bincount(part, minlength=len(zero)) for part in parts), zero)

    @property
    def run_documents(self) -> NDArray[np.int64]:
        """The document that each run belongs to."""
        return np.searchsorted(self.offsets, self.run_offsets[:-1], side="right") - 1

    def sequence(self, document: int) -> list[str]:
        """Give the symbols of one document.

        Parameters
        ----------
        document : int
            Its index, from 0.

        Returns
        -------
        list of str
            Its symbols, in order.
        """
        document = range(len(self.documents))[document]
        return [self.alphabet[code] for code in self.symbols[self.offsets[document] : self.offsets[document + 1]]]

    def select(self, documents: Iterable[int] | slice, *, name: str | None = None) -> Corpus:
        """Choose some of the documents.

        Parameters
        ----------
        documents : list of int, list of bool or slice
            Their indices, which may repeat, or True or False for each document.
        name : str, optional
            A new name for the corpus.

        Returns
        -------
        Corpus
            Those documents, in the given order and on the same alphabet.
        """
        chosen = chosen_indices(documents, len(self.documents), place=self.name)
        sizes = np.diff(self.offsets)[chosen]
        symbols, spans = _taken(self, self.offsets[chosen], sizes)
        first_run = np.searchsorted(self.run_offsets, self.offsets)
        runs = ranges(first_run[chosen], np.diff(first_run)[chosen])
        return replace(
            self,
            name=name or self.name,
            symbols=symbols,
            run_offsets=offsets_of(np.diff(self.run_offsets)[runs]),
            offsets=offsets_of(sizes),
            documents=tuple(self.documents[index] for index in chosen),
            spans=spans,
        )

    def encode(self, level: str, **options: Any) -> Corpus:
        """Encode the same documents at another level.

        Parameters
        ----------
        level : str
            What counts as a symbol, such as "rhythm", "letters", "words" or "pos".
        **options
            The level's options, such as `top=300`. At the corpus's own level, those that you leave out stay as they
            are.

        Returns
        -------
        Corpus
            The same documents and fields, with new symbols.
        """
        from vlmc_core.encoding.levels import encode_at

        return encode_at(self, level, options)

    def to_frame(self) -> pd.DataFrame:
        """List the documents and their fields.

        Returns
        -------
        DataFrame
            A row for each document. Its name is in the column `document`, and each field has a column. The last column
            is its `text` or, if the corpus has no text, its `sequence` of symbols.
        """
        import pandas as pd

        fields = dict.fromkeys(name for document in self.documents for name in document.metadata)
        columns = {name: _typed([each.metadata.get(name) or None for each in self.documents]) for name in fields}
        has_text = any(document.text for document in self.documents)
        content = [each.text if has_text else _with_gaps(self, index) for index, each in enumerate(self.documents)]
        names = [document.name for document in self.documents]
        if [document.metadata.get("document") for document in self.documents] == names:
            del columns["document"]
        *_, first, last = distinct_names([*columns, "document", "text" if has_text else "sequence"])
        return pd.DataFrame({first: names, **columns, last: content})

    def with_alphabet(self, symbols: Iterable[str]) -> Corpus:
        """The same documents on another alphabet, which must hold every symbol that occurs."""
        alphabet = make_alphabet(symbols, place=self.name)
        if alphabet == self.alphabet:
            return self
        known = set(alphabet)
        if missing := [s for s, count in zip(self.alphabet, self.frequencies, strict=True) if count and s not in known]:
            raise InputError(f"{self.name} uses {listing(missing)}, which the alphabet lacks. Add them to it.")
        copies = self._on_other_alphabets if is_on_disk(self) else {}
        if alphabet not in copies:
            table = _translation(self.alphabet, alphabet)
            copies[alphabet] = replace(self, alphabet=alphabet, symbols=translated(self.symbols, table))
        return copies[alphabet]

    @cached_property
    def _on_other_alphabets(self) -> dict[tuple[str, ...], Corpus]:
        """Each step of an analysis asks for the same alphabet, and a copy on disk takes no memory."""
        return {}

    def with_symbol_names(self, names: Mapping[str, str]) -> Corpus:
        """Name the symbols for figures and tables.

        Parameters
        ----------
        names : dict
            A name for each symbol, such as `{"3": "stressed, word-initial"}`.

        Returns
        -------
        Corpus
            The same corpus, with these names.
        """
        return replace(self, symbol_names={symbol_of(symbol): name for symbol, name in names.items() if name})


def as_corpora(corpora: object) -> list[Corpus]:
    """The argument of a public function as a list of corpora."""
    found: list[Any] = list(corpora) if isinstance(corpora, Iterable) and not isinstance(corpora, str) else [corpora]
    if not found or not all(isinstance(corpus, Corpus) for corpus in found):
        raise InputError("This needs corpora. Make each with vlmc.read, vlmc.read_texts or vlmc.Corpus.from_sequences.")
    return found


def is_on_disk(corpus: Corpus) -> bool:
    return is_mapped(corpus.symbols)


def moved_to_disk(corpus: Corpus) -> Corpus:
    if is_on_disk(corpus):
        return corpus
    return replace(
        corpus,
        symbols=_end_to_end([corpus.symbols], corpus.symbols.dtype, on_disk=True),
        spans=_join_spans([corpus.spans], on_disk=True),
        documents=tuple(map(stored, corpus.documents)),
    )


def without_text(corpus: Corpus) -> Corpus:
    """All that counting needs, and so all that is sent to an executor's workers."""
    return replace(corpus, spans=None, documents=tuple(Document(each.name, each.metadata) for each in corpus.documents))


def translated(codes: Integers, table: Integers) -> Integers:
    """`table[codes]`, on disk if the codes are."""
    if not is_mapped(codes):
        return table[codes]
    return mapped_array((table.take(block) for block in _blocks(codes)), len(codes), table.dtype)


def on_one_alphabet(corpora: Sequence[Corpus]) -> list[Corpus]:
    if all(corpus.alphabet == corpora[0].alphabet for corpus in corpora):
        return list(corpora)
    union = make_alphabet(chain.from_iterable(corpus.alphabet for corpus in corpora), place="Their joint alphabet")
    return [corpus.with_alphabet(union) for corpus in corpora]


def breaks_in(corpus: Corpus, document: int) -> tuple[int, ...]:
    """The symbols of a document that follow a gap, counted from its start."""
    start, end = corpus.offsets[document : document + 2]
    inside = slice(*np.searchsorted(corpus.run_offsets, [start + 1, end]))
    return tuple((corpus.run_offsets[inside] - start).tolist())


def merged_symbol_names(corpora: Sequence[Corpus]) -> dict[str, str]:
    """Where two corpora name a symbol, the first one wins."""
    return {symbol: name for corpus in reversed(corpora) for symbol, name in corpus.symbol_names.items()}


def distinct_names(names: Iterable[str]) -> tuple[str, ...]:
    """
    >>> distinct_names(["a", "b", "a"])
    ('a', 'b', 'a (2)')
    """
    taken: dict[str, None] = {}
    copies: dict[str, int] = {}
    for name in names:
        candidate = name
        while candidate in taken:
            copies[name] = copies.get(name, 1) + 1
            candidate = f"{name} ({copies[name]})"
        taken[candidate] = None
    return tuple(taken)


def _typed(values: list[str | None]) -> list[Any]:
    """Numbers, if all are written plainly. An identifier such as 007 stays text.

    >>> _typed(["1990", None, "-2.5"]), _typed(["007", "8"])
    ([1990, None, -2.5], ['007', '8'])
    """
    if not all(re.fullmatch(r"0|-?[1-9][0-9]{0,14}|-?(0|[1-9][0-9]*)\.[0-9]+", value) for value in values if value):
        return values
    numbers = [None if value is None else float(value) if "." in value else int(value) for value in values]
    return numbers if len(set(numbers)) == len(set(values)) else values  # the sections 1.1 and 1.10 differ


def _with_gaps(corpus: Corpus, document: int) -> list[str | None]:
    symbols: list[str | None] = list(corpus.sequence(document))
    for place in reversed(breaks_in(corpus, document)):
        symbols.insert(place, None)
    return symbols


def _translation(labels: Sequence[str], alphabet: Sequence[str]) -> Integers:
    code = {symbol: index for index, symbol in enumerate(alphabet)}
    return np.array([code.get(label, 0) for label in labels], code_type(len(alphabet)))


def _blocks(array: Integers) -> Iterator[Integers]:
    return (array[first : first + _BLOCK] for first in range(0, len(array), _BLOCK))


def _end_to_end(parts: Sequence[Integers], dtype: Any, on_disk: bool) -> Integers:
    if not on_disk:
        return np.concatenate(parts, dtype=dtype)
    return mapped_array((block for part in parts for block in _blocks(part)), sum(map(len, parts)), dtype)


def _taken(corpus: Corpus, starts: Integers, sizes: Integers) -> tuple[Integers, Rows | None]:
    """The symbols and the spans of some stretches. On disk, neighbouring stretches are not copied."""
    if not is_on_disk(corpus) or not sizes.any():
        positions = ranges(starts, sizes)
        return corpus.symbols[positions], None if corpus.spans is None else corpus.spans[positions]
    ends = starts + sizes
    apart = starts[1:] != ends[:-1]
    edges = list(zip(starts[np.append(True, apart)].tolist(), ends[np.append(apart, True)].tolist(), strict=True))
    parts = [corpus.symbols[first:end] for first, end in edges]
    symbols = parts[0] if len(parts) == 1 else _end_to_end(parts, corpus.symbols.dtype, on_disk=True)
    spans = [None if corpus.spans is None else rows_between(corpus.spans, first, end) for first, end in edges]
    return symbols, _join_spans(spans, on_disk=True)


def _join_codes(tracks: Sequence[Track], name: str, on_disk: bool) -> tuple[tuple[str, ...], Integers]:
    """The labels that occur, and all the tracks in their codes."""
    parts = [(track.labels, track.codes) for track in tracks if len(track)]
    if not on_disk and all(labels is parts[0][0] for labels, _ in parts):  # there may be millions of short ones
        parts = [(parts[0][0], np.concatenate([codes for _, codes in parts]))]
    lists = {id(labels): labels for labels, _ in parts}
    used = {key: np.zeros(len(labels), np.bool_) for key, labels in lists.items()}
    for labels, codes in parts:
        used[id(labels)][codes] = True
    found = (lists[key][code] for key, own in used.items() for code in np.flatnonzero(own).tolist())
    alphabet = make_alphabet(found, place=name)
    code, dtype = {symbol: index for index, symbol in enumerate(alphabet)}, code_type(len(alphabet))
    tables = {key: np.array([code.get(label, 0) for label in labels], dtype) for key, labels in lists.items()}
    if on_disk:
        blocks = (tables[id(labels)].take(block) for labels, codes in parts for block in _blocks(codes))
        return alphabet, mapped_array(blocks, sum(map(len, tracks)), dtype)
    symbols: list[np.ndarray] = [tables[id(labels)][codes] for labels, codes in parts]
    return alphabet, symbols[0] if len(symbols) == 1 else np.concatenate(symbols)


def _join_spans(parts: Sequence[Rows | None], on_disk: bool) -> Rows | None:
    known = [part for part in parts if part is not None]
    return joined_rows(known, on_disk=on_disk) if len(known) == len(parts) else None
