"""Corpora as JSON records, and arrays that lie end to end as little-endian bytes.

Kernels check no bounds, so all that is read back is checked here.
"""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from vlmc_core.corpus.alphabet import code_type, make_alphabet
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Cells, Document, Intake, Omission, Track
from vlmc_core.corpus.stored_rows import StoredRows
from vlmc_core.errors import InputError
from vlmc_core.notices import notice_fields, stored_notices, with_notices
from vlmc_core.trees.fields import get, get_list, get_texts

_TYPES = ("|u1", "<u2", "<u4", "<i4", "<i8", "<f8")
_ALIGNMENT = 8
_CORPUS, _DOCUMENT, _TIER = "A corpus", "A document", "A tier"


class BlobWriter:
    def __init__(self) -> None:
        self.data = bytearray()

    def put(self, array: np.ndarray | StoredRows | None, dtype: Any) -> list[Any] | None:
        """Gives the array's type, first byte and number of values."""
        if array is None:
            return None
        stored = np.ascontiguousarray(array, np.dtype(dtype).newbyteorder("<"))
        self.data += bytes(-len(self.data) % _ALIGNMENT)
        place = [stored.dtype.str, len(self.data), stored.size]
        self.data += stored.tobytes()
        return place


class BlobReader:
    def __init__(self, data: bytes) -> None:
        self._data, self._unread = data, len(data)

    def take(self, place: object, what: str, *, below: float | None = None, size: int | None = None) -> np.ndarray:
        """A read-only array of `size` values. Given `below`, they are whole numbers from 0 up to it."""
        match place:
            case [str(dtype), int(first), int(count)] if dtype in _TYPES and first >= 0 and count >= 0:
                n_bytes = count * np.dtype(dtype).itemsize
                # Arrays never overlap, so a small file cannot stand for a huge project.
                self._unread -= n_bytes
                if first % _ALIGNMENT == 0 and first + n_bytes <= len(self._data) and self._unread >= 0:
                    array = np.frombuffer(self._data, dtype, count, first)
                    if size in (None, count) and (below is None or _are_indices(array, below)):
                        return array
        raise InputError(f"Its {what} are not valid.")


def _are_indices(array: np.ndarray, below: float) -> bool:
    return array.dtype.kind in "iu" and (len(array) == 0 or (array.min() >= 0 and array.max() < below))


def pack_corpora(corpora: Sequence[Corpus], blob: BlobWriter) -> dict[str, Any]:
    """A document or a list of labels that several hold is stored once, and referred to by its index."""
    documents = {id(document): document for corpus in corpora for document in corpus.documents}
    index = {key: number for number, key in enumerate(documents)}
    labels: dict[tuple[str, ...], int] = {}
    intakes: dict[Intake, int] = {}

    def pack_track(track: Track) -> dict[str, Any]:
        return {
            "labels": labels.setdefault(track.labels, len(labels)),
            "codes": blob.put(track.codes, np.min_scalar_type(len(track.labels))),
            "spans": blob.put(track.spans, np.int32),
            "breaks": list(map(int, track.breaks)),
            "durations": blob.put(track.durations, np.float64),
            **({} if track.rows is None else {"rows": blob.put(track.rows, np.int32)}),
            **({} if track.cells is None else {"cells": pack_cells(track.cells)}),
        }

    def pack_cells(cells: Cells) -> list[Any]:
        header, columns = (labels.setdefault(names, len(labels)) for names in (cells.header, cells.columns))
        return [header, columns, cells.layout, list(cells.lengths), [number for gap in cells.gaps for number in gap]]

    packed = [
        {
            "name": document.name,
            "metadata": dict(document.metadata),
            "text": document.text,
            "tracks": {name: pack_track(track) for name, track in document.tracks.items()},
            **({"intake": intakes.setdefault(document.intake, len(intakes))} if document.intake else {}),
        }
        for document in documents.values()
    ]
    return {
        "labels": list(labels),
        "intakes": list(map(_pack_intake, intakes)),
        "documents": packed,
        "corpora": [
            {
                "name": corpus.name,
                "alphabet": corpus.alphabet,
                "symbol_names": dict(corpus.symbol_names),
                "encoder": dict(corpus.encoder),
                **notice_fields(corpus.notices),
                "documents": blob.put(np.array([index[id(document)] for document in corpus.documents]), np.int32),
                "symbols": blob.put(corpus.symbols, corpus.symbols.dtype),
                "offsets": blob.put(corpus.offsets, np.int64),
                "run_offsets": blob.put(corpus.run_offsets, np.int64),
                "spans": blob.put(corpus.spans, np.int32),
            }
            for corpus in corpora
        ],
    }


def _pack_intake(intake: Intake) -> list[Any]:
    left_out = [[int(item.amount), item.unit, item.reason, bool(item.lost)] for item in intake.left_out]
    name = intake.path.rpartition("/")[2]  # a project is shared, and its author's folders are private
    return [name, intake.found and [int(intake.found[0]), intake.found[1]], left_out]


def unpack_corpora(record: object, blob: BlobReader) -> list[Corpus]:
    lists = get_list(record, "labels", list, place="It")
    labels = [tuple(get_list({"labels": own}, "labels", str, place="It")) for own in lists]
    intakes, seen = [], Counter[Intake]()
    for intake in map(_intake, get(record, "intakes", list, [], place="It")):
        intakes.append(intake._replace(namesakes=seen[intake]))
        seen[intake] += 1
    documents = [_document(item, labels, intakes, blob) for item in get(record, "documents", list, place="It")]
    return [_corpus(item, documents, blob) for item in get(record, "corpora", list, place="It")]


def _intake(record: object) -> Intake:
    match record:
        case [str(path), None | [int(), str()] as found, list(left_out)] if all(
            isinstance(item, list) and list(map(type, item)) == [int, str, str, bool] for item in left_out
        ):
            held: Any = found and tuple(found)
            return Intake(path, held, tuple(Omission(*item) for item in left_out))
    raise InputError("The account of a file is not valid.")


def _document(
    record: object, labels: Sequence[tuple[str, ...]], intakes: Sequence[Intake], blob: BlobReader
) -> Document:
    intake = get(record, "intake", int, None, place=_DOCUMENT)
    if intake is not None and intake not in range(len(intakes)):
        raise InputError("A document has no account of its file.")
    text, tracks = get(record, "text", str, place=_DOCUMENT), get(record, "tracks", dict, place=_DOCUMENT)
    return Document(
        name=get(record, "name", str, place=_DOCUMENT),
        metadata=get_texts(record, "metadata", place=_DOCUMENT),
        text=text,
        tracks={name: _track(track, labels, len(text), blob) for name, track in tracks.items()},
        intake=None if intake is None else intakes[intake],
    )


def _track(record: Any, labels: Sequence[tuple[str, ...]], text_length: int, blob: BlobReader) -> Track:
    which, breaks = get(record, "labels", int, place=_TIER), get_list(record, "breaks", int, place=_TIER)
    if which not in range(len(labels)):
        raise InputError("A tier has no labels.")
    codes = blob.take(record.get("codes"), "tiers", below=len(labels[which]))
    if not all(0 <= item <= len(codes) for item in breaks):
        raise InputError("A tier has a gap outside it.")
    timed = record.get("durations")
    durations = None if timed is None else blob.take(timed, "durations", size=len(codes)).astype(np.float64)
    rows = None if record.get("rows") is None else blob.take(record["rows"], "rows", below=2**31, size=len(codes))
    spans = _spans(record, len(codes), text_length, blob)
    cells = None if record.get("cells") is None else _cells(record["cells"], labels, len(codes))
    rows = None if rows is None else rows.astype(np.int64)
    return Track(labels[which], codes, spans, tuple(breaks), durations, rows, cells)


def _cells(record: object, labels: Sequence[tuple[str, ...]], n_items: int) -> Cells:
    match record:
        case [int(header), int(columns), "columns" | "cell" | "rows" as layout, list(lengths), list(numbers)] if (
            all(type(number) is int and number >= 0 for number in (header, columns, *lengths, *numbers))
            and max(header, columns) < len(labels)
            and labels[columns]
            and len(numbers) % 2 == 0
        ):
            gaps = tuple(zip(numbers[::2], numbers[1::2], strict=True))
            edges = [*(edge for start, size in gaps for edge in (start, start + size)), sum(lengths)]
            fits = max(lengths, default=0) <= len(labels[columns]) if layout == "columns" else len(lengths) > 0
            if fits and edges == sorted(edges) and sum(lengths) == n_items + sum(numbers[1::2]):
                return Cells(labels[header], labels[columns], layout, tuple(lengths), gaps)
    raise InputError("The missing cells of a tier are not valid.")


def _spans(record: Any, n_items: int, text_length: int, blob: BlobReader) -> np.ndarray | None:
    if record.get("spans") is None:
        return None
    spans = blob.take(record["spans"], "places in the text", below=text_length + 1, size=2 * n_items)
    return spans.astype(np.int32, copy=False).reshape(-1, 2)


def _corpus(record: Any, documents: Sequence[Document], blob: BlobReader) -> Corpus:
    name, alphabet = get(record, "name", str, place=_CORPUS), tuple(get_list(record, "alphabet", str, place=_CORPUS))
    own = tuple(documents[index] for index in blob.take(record.get("documents"), "documents", below=len(documents)))
    symbols = blob.take(record.get("symbols"), "symbols", below=len(alphabet))
    offsets, run_offsets = (
        blob.take(record.get(key), "offsets", below=len(symbols) + 1).astype(np.int64)
        for key in ("offsets", "run_offsets")
    )
    in_order = len(offsets) == len(own) + 1 and (np.diff(offsets) >= 0).all() and (np.diff(run_offsets) > 0).all()
    whole = in_order and offsets[0] == 0 < offsets[-1] == len(symbols) and np.isin(offsets, run_offsets).all()
    if not whole or make_alphabet(alphabet) != alphabet:
        raise InputError(f"The parts of the corpus {name!r} do not fit together.")
    corpus = Corpus(
        name=name,
        alphabet=alphabet,
        symbols=symbols.astype(code_type(len(alphabet)), copy=False),
        run_offsets=run_offsets,
        offsets=offsets,
        documents=own,
        spans=_spans(record, len(symbols), max(len(document.text) for document in own), blob),
        symbol_names=get_texts(record, "symbol_names", place=_CORPUS),
        encoder=get(record, "encoder", dict, place=_CORPUS),
    )
    return with_notices(corpus, stored_notices(record))
