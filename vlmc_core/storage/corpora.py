"""Corpora as records and arrays. Kernels check no bounds, so all that is read back is checked here."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from vlmc_core.corpus.alphabet import code_type, make_alphabet
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document, Track
from vlmc_core.errors import InputError
from vlmc_core.storage.blob import BlobReader, BlobWriter
from vlmc_core.trees.fields import get, get_list, get_texts

_CORPUS, _DOCUMENT, _TIER = "A corpus", "A document", "A tier"


def pack_corpora(corpora: Sequence[Corpus], blob: BlobWriter) -> dict[str, Any]:
    """A document or a list of labels that several hold is stored once, and referred to by its index."""
    documents = {id(document): document for corpus in corpora for document in corpus.documents}
    index = {key: number for number, key in enumerate(documents)}
    labels: dict[tuple[str, ...], int] = {}

    def pack_track(track: Track) -> dict[str, Any]:
        return {
            "labels": labels.setdefault(track.labels, len(labels)),
            "codes": blob.put(track.codes, np.min_scalar_type(len(track.labels))),
            "spans": blob.put(track.spans, np.int32),
            "breaks": list(map(int, track.breaks)),
            "durations": blob.put(track.durations, np.float64),
        }

    packed = [
        {
            "name": document.name,
            "metadata": dict(document.metadata),
            "text": document.text,
            "tracks": {name: pack_track(track) for name, track in document.tracks.items()},
        }
        for document in documents.values()
    ]
    return {
        "labels": list(labels),
        "documents": packed,
        "corpora": [
            {
                "name": corpus.name,
                "alphabet": corpus.alphabet,
                "symbol_names": dict(corpus.symbol_names),
                "encoder": dict(corpus.encoder),
                "warnings": corpus.warnings,
                "documents": blob.put(np.array([index[id(document)] for document in corpus.documents]), np.int32),
                "symbols": blob.put(corpus.symbols, corpus.symbols.dtype),
                "offsets": blob.put(corpus.offsets, np.int64),
                "run_offsets": blob.put(corpus.run_offsets, np.int64),
                "spans": blob.put(corpus.spans, np.int32),
            }
            for corpus in corpora
        ],
    }


def unpack_corpora(record: object, blob: BlobReader) -> list[Corpus]:
    lists = get_list(record, "labels", list, place="It")
    labels = [tuple(get_list({"labels": own}, "labels", str, place="It")) for own in lists]
    documents = [_document(item, labels, blob) for item in get(record, "documents", list, place="It")]
    return [_corpus(item, documents, blob) for item in get(record, "corpora", list, place="It")]


def _document(record: object, labels: Sequence[tuple[str, ...]], blob: BlobReader) -> Document:
    text, tracks = get(record, "text", str, place=_DOCUMENT), get(record, "tracks", dict, place=_DOCUMENT)
    return Document(
        name=get(record, "name", str, place=_DOCUMENT),
        metadata=get_texts(record, "metadata", place=_DOCUMENT),
        text=text,
        tracks={name: _track(track, labels, len(text), blob) for name, track in tracks.items()},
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
    return Track(labels[which], codes, _spans(record, len(codes), text_length, blob), tuple(breaks), durations)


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
    return Corpus(
        name=name,
        alphabet=alphabet,
        symbols=symbols.astype(code_type(len(alphabet)), copy=False),
        run_offsets=run_offsets,
        offsets=offsets,
        documents=own,
        spans=_spans(record, len(symbols), max(len(document.text) for document in own), blob),
        symbol_names=get_texts(record, "symbol_names", place=_CORPUS),
        encoder=get(record, "encoder", dict, place=_CORPUS),
        warnings=tuple(get_list(record, "warnings", str, place=_CORPUS)),
    )
