"""Giving documents the tiers of a treebank, a paragraph at a time."""

import hashlib
import re
import threading
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from vlmc_core.arrays import ranges
from vlmc_core.corpus.document import Document, Track
from vlmc_core.corpus.encoders.tagging import store
from vlmc_core.corpus.encoders.tagging.models import Model
from vlmc_core.corpus.encoders.tagging.store import TaggedWord
from vlmc_core.corpus.encoders.tokens import check_size
from vlmc_core.errors import InputError
from vlmc_core.replication import Progress
from vlmc_core.wording import shorten

_TIERS = ("upos", "deprel", "feats")
_LONGEST = 10_000  # characters in a piece, which bounds the parser's memory
_BATCH = 20_000  # characters between two reports of progress
_BLANK_LINE = re.compile(r"\n[^\S\n]*\n")
_CUTS = [re.compile(rf"(?s).*{end}") for end in (r"(?:[.?!][\"”’»]?\s|[。？！])", r"\s")]
_SEEN = re.compile(r"[^\s\u00ad\u2060\ufeff]+|(?<=\S)\s")
_UNUSED = ["ner", "lemmatizer"]

_lock = threading.Lock()  # a model is shared between visitors, and learns new strings as it reads


def tag(documents: Sequence[Document], model: Model, progress: Progress | None = None) -> list[Document]:
    """The documents with the model's tags as their only tiers."""
    check_size(documents)
    pieces, texts = _pieces(documents, model)
    tagged = store.recall(texts)
    missing = {key: text for key, text in texts.items() if key not in tagged}
    done, total = 0, sum(map(len, missing.values()))
    stamp = model.fingerprint()
    for batch in _batches(missing):
        if progress is not None:
            progress(done / total)
        with _lock:
            tagged |= store.recall(batch)  # another visitor may have just asked for the same
            new = _run(model, stamp, {key: text for key, text in batch.items() if key not in tagged})
            store.keep(new)
        tagged |= new
        done += sum(map(len, batch.values()))
    return [_with_tiers(document, own, tagged) for document, own in zip(documents, pieces, strict=True)]


def already_tagged(documents: Sequence[Document], model: Model) -> list[Document]:
    """Like `tag`, but with only what was tagged before."""
    pieces, texts = _pieces(documents, model)
    tagged = store.recall(texts)
    return [_with_tiers(document, own, tagged) for document, own in zip(documents, pieces, strict=True)]


def _pieces(documents: Sequence[Document], model: Model) -> tuple[list[list[tuple[bytes, int, int]]], dict[bytes, str]]:
    """Each document's pieces as a key, a start and an end; and the text for each key."""
    stamp, texts = model.fingerprint(), {}
    pieces: list[list[tuple[bytes, int, int]]] = []
    for document in documents:
        pieces.append([])
        for start, end in _paragraphs(document.text):
            if text := _tidied(document.text[start:end])[0]:
                key = hashlib.sha256(f"{stamp}{text}".encode()).digest()
                texts[key] = text
                pieces[-1].append((key, start, end))
    return pieces, texts


def _paragraphs(text: str) -> Iterator[tuple[int, int]]:
    start = 0
    for end in (*(match.end() for match in _BLANK_LINE.finditer(text)), len(text)):
        while end - start > _LONGEST:
            cuts = (pattern.match(text, start, start + _LONGEST) for pattern in _CUTS)
            cut = next((match.end() for match in cuts if match), start + _LONGEST)
            yield start, cut
            start = cut
        yield start, end
        start = end


def _tidied(text: str) -> tuple[str, list[tuple[int, int]]]:
    """With single spaces and no soft hyphens, as the model would tag the rest; and the stretches that were kept."""
    kept = [match.span() for match in _SEEN.finditer(text)]
    tidy = re.sub(r"\s", " ", "".join(text[start:end] for start, end in kept)).rstrip()
    return tidy.encode(errors="replace").decode(), kept


def _batches(texts: Mapping[bytes, str]) -> Iterator[dict[bytes, str]]:
    batch, size = {}, 0
    for key, text in texts.items():
        batch[key], size = text, size + len(text)
        if size >= _BATCH:
            yield batch
            batch, size = {}, 0
    if batch:
        yield batch


def _run(model: Model, stamp: str, texts: Mapping[bytes, str]) -> dict[bytes, list[TaggedWord]]:
    if not texts:
        return {}
    try:
        parsed = list(_loaded(model, stamp).pipe(texts.values()))
    except Exception as error:  # a model runs code of its own, which may raise anything
        raise InputError(
            f"The tagger {model.name} failed: {shorten(' '.join(str(error).split()), 200)} "
            "Install it again, or check it with: python -m spacy validate"
        ) from None
    return {
        key: [
            (word.idx, word.idx + len(word), word.pos_, word.dep_.replace("ROOT", "root"), str(word.morph))
            for word in words
            if not word.is_space
        ]
        for key, words in zip(texts, parsed, strict=True)
    }


@lru_cache(maxsize=2)
def _loaded(model: Model, stamp: str) -> Any:
    import spacy

    return spacy.load(model.name if model.is_package else model.folder, exclude=_UNUSED)


def _with_tiers(
    document: Document, pieces: Sequence[tuple[bytes, int, int]], tagged: Mapping[bytes, list[TaggedWord]]
) -> Document:
    words: list[TaggedWord] = []
    spans = [np.zeros((0, 2), np.int32)]
    for key, start, end in pieces:
        if own := tagged.get(key):
            kept = np.array(_tidied(document.text[start:end])[1])
            place = start + ranges(kept[:, 0], kept[:, 1] - kept[:, 0])
            spans.append(place[np.array([word[:2] for word in own]) - [0, 1]] + [0, 1])
            words += own
    joined = np.concatenate(spans).astype(np.int32)
    tiers = {name: Track.of((str(word[at]) for word in words), spans=joined) for at, name in enumerate(_TIERS, 2)}
    return replace(document, tracks=tiers)
