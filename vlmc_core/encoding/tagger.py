"""Tagging text with spaCy: finding a model, running it a paragraph at a time, and keeping the tags for next time."""

import hashlib
import json
import os
import re
import sqlite3
import threading
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from functools import lru_cache
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from platformdirs import user_cache_path

from vlmc_core.arrays import ranges
from vlmc_core.corpus.document import Document, Track, stored_like
from vlmc_core.encoding.rhythm.language import word_set
from vlmc_core.encoding.tokens import check_size
from vlmc_core.errors import InputError
from vlmc_core.replication import Progress
from vlmc_core.wording import listing, shorten

# Finding spaCy's models without importing it, and saying what to install.

FOLDERS = "VLMC_TAGGERS"
"""The environment variable that lists folders of models, which then count as installed."""

_WEB_MODELS = ("en", "zh")
_NEWS_MODELS = word_set("ca da de el es fi fr hr it ja ko lt mk nb nl pl pt ro ru sl sv uk")


class Model(NamedTuple):
    name: str
    version: str
    language: str
    folder: Path
    is_package: bool = False

    @property
    def title(self) -> str:
        return f"{self.name} {self.version}, spaCy {metadata.version('spacy')}"

    def fingerprint(self) -> str:
        """Changes when the model is trained again, even under the same name and version."""
        files = sorted(file for file in self.folder.rglob("*") if file.is_file())
        about = [
            (file.relative_to(self.folder).as_posix(), (s := file.stat()).st_size, s.st_mtime_ns) for file in files
        ]
        return hashlib.sha256(json.dumps([self.title, about]).encode()).hexdigest()


def has_spacy() -> bool:
    return find_spec("spacy") is not None


def installed_models() -> dict[str, Model]:
    """By name, in the order of the names."""
    if not has_spacy():
        return {}
    models = []
    for entry in metadata.entry_points(group="spacy_models"):
        spec = find_spec(entry.module.partition(".")[0])
        for folder in (spec and spec.submodule_search_locations) or ():
            models += [model._replace(name=entry.name, is_package=True) for model in _models_in(Path(folder))]
    for folder in filter(None, os.environ.get(FOLDERS, "").split(os.pathsep)):
        models += _models_in(Path(folder).expanduser())
    return {model.name: model for model in sorted(models)}


def model_for(language: str) -> Model | None:
    code = language.strip().lower().replace("_", "-").partition("-")[0]
    return next((model for model in installed_models().values() if model.language == code), None)


def find_model(given: str) -> Model:
    """An installed model by its name, or the one in a folder."""
    if not has_spacy():
        is_name = given.isidentifier() and "_core_" in given
        raise InputError(f"The tagger {shorten(given, 80)!r} needs spaCy. {_install(given if is_name else None)}")
    installed = installed_models()
    if given in installed:
        return installed[given]
    if len(found := _models_in(Path(os.path.expanduser(given)))) == 1:  # noqa: PTH111 (Path's raises on ~nobody)
        return found[0]
    remedies = [f"Choose among {listing(list(installed))}."] if installed else []
    if given.isidentifier() and "_core_" in given:
        remedies.append(_install(given))
    remedies.append("A model's folder holds config.cfg and meta.json.")
    raise InputError(f"{shorten(given, 80)!r} is no installed spaCy model, nor the folder of one. {' '.join(remedies)}")


def how_to_install(language: str | None) -> str:
    if language in _WEB_MODELS or language in _NEWS_MODELS:
        return _install(f"{language}_core_{'web' if language in _WEB_MODELS else 'news'}_sm")
    return f"{_install('en_core_web_sm')} That model is for English; spacy.io/models lists the others."


def _install(model: str | None) -> str:
    steps = [] if has_spacy() else ['pip install ".[spacy]" in the project']
    steps += [f"python -m spacy download {model}"] if model else []
    return f"To install it, run: {', and then: '.join(steps)} (and start the app again, if it is open)."


def _models_in(folder: Path) -> list[Model]:
    """The folder's own model, or those in the folders directly inside it."""
    try:
        return [own] if (own := _model_at(folder)) else list(filter(None, map(_model_at, sorted(folder.iterdir()))))
    except (OSError, ValueError):
        return []


def _model_at(folder: Path) -> Model | None:
    try:
        meta = json.loads((folder / "meta.json").read_text("utf-8"))
        model = Model(f"{meta['lang']}_{meta['name']}", str(meta["version"]), str(meta["lang"]), folder)
        return model if (folder / "config.cfg").is_file() else None
    except (OSError, ValueError, KeyError, TypeError):
        return None


# Tags that were worked out before, kept in the user's cache folder so that no text is tagged twice.
#
# A row holds a hash of a model and a paragraph, and the places and tags of its words, but none of the text.

FOLDER = "VLMC_TAG_CACHE"
"""The environment variable that names another folder."""

MAX_BYTES = 500_000_000  # beyond which the oldest half goes
_MAX_IN_MEMORY = 200_000  # paragraphs

TaggedWord = tuple[int, int, str, str, str]  # start, end, part of speech, relation, features

_unsaved: dict[bytes, bytes] = {}  # what the disk would not take
_store_lock = threading.Lock()


def recall(keys: Iterable[bytes]) -> dict[bytes, list[TaggedWord]]:
    wanted = list(keys)
    with _store_lock:
        packed = {key: _unsaved[key] for key in wanted if key in _unsaved}
    with suppress(OSError, sqlite3.Error), _database() as database:
        for key in wanted:
            packed.update(database.execute("SELECT key, words FROM tags WHERE key = ?", (key,)))
    found = {}
    for key, words in packed.items():
        with suppress(zlib.error, ValueError, TypeError):  # a damaged row is tagged again
            found[key] = json.loads(zlib.decompress(words))
    return found


def keep(tagged: Mapping[bytes, list[TaggedWord]]) -> None:
    packed = {key: zlib.compress(json.dumps(words).encode()) for key, words in tagged.items()}
    try:
        with _database() as database:
            pages, free, size = (
                database.execute(f"PRAGMA {name}").fetchone()[0]
                for name in ("page_count", "freelist_count", "page_size")
            )
            if (pages - free) * size > MAX_BYTES:
                database.execute("DELETE FROM tags WHERE rowid <= (SELECT (min(rowid) + max(rowid)) / 2 FROM tags)")
            database.executemany("INSERT OR REPLACE INTO tags VALUES (?, ?)", packed.items())
    except (OSError, sqlite3.Error):
        with _store_lock:
            if len(_unsaved) > _MAX_IN_MEMORY:
                _unsaved.clear()
            _unsaved.update(packed)


@contextmanager
def _database() -> Iterator[sqlite3.Connection]:
    folder = Path(os.environ.get(FOLDER) or user_cache_path("vlmc-explorer", appauthor=False))
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    with closing(sqlite3.connect(folder / "tags-format-1.sqlite")) as database, database:
        database.execute("CREATE TABLE IF NOT EXISTS tags (key BLOB PRIMARY KEY, words BLOB)")
        yield database


# Giving documents the tiers of a treebank, a paragraph at a time.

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
    tagged = recall(texts)
    missing = {key: text for key, text in texts.items() if key not in tagged}
    done, total = 0, sum(map(len, missing.values()))
    stamp = model.fingerprint()
    for batch in _batches(missing):
        if progress is not None:
            progress(done / total)
        with _lock:
            tagged |= recall(batch)  # another visitor may have just asked for the same
            new = _run(model, stamp, {key: text for key, text in batch.items() if key not in tagged})
            keep(new)
        tagged |= new
        done += sum(map(len, batch.values()))
    return [_with_tiers(document, own, tagged) for document, own in zip(documents, pieces, strict=True)]


def already_tagged(documents: Sequence[Document], model: Model) -> list[Document]:
    """Like `tag`, but with only what was tagged before."""
    pieces, texts = _pieces(documents, model)
    tagged = recall(texts)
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
    return stored_like(document, replace(document.in_memory(), tracks=tiers))
