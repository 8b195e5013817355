"""Tags that were worked out before, kept in the user's cache folder so that no text is tagged twice.

A row holds a hash of a model and a paragraph, and the places and tags of its words, but none of the text.
"""

import json
import os
import sqlite3
import threading
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from platformdirs import user_cache_path

FOLDER = "VLMC_TAG_CACHE"
"""The environment variable that names another folder."""

MAX_BYTES = 500_000_000  # beyond which the oldest half goes
_MOST_IN_MEMORY = 200_000  # paragraphs

TaggedWord = tuple[int, int, str, str, str]  # start, end, part of speech, relation, features

_unsaved: dict[bytes, bytes] = {}  # what the disk would not take
_lock = threading.Lock()


def recall(keys: Iterable[bytes]) -> dict[bytes, list[TaggedWord]]:
    wanted = list(keys)
    with _lock:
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
        with _lock:
            if len(_unsaved) > _MOST_IN_MEMORY:
                _unsaved.clear()
            _unsaved.update(packed)


@contextmanager
def _database() -> Iterator[sqlite3.Connection]:
    folder = Path(os.environ.get(FOLDER) or user_cache_path("vlmc-explorer", appauthor=False))
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    with closing(sqlite3.connect(folder / "tags-format-1.sqlite")) as database, database:
        database.execute("CREATE TABLE IF NOT EXISTS tags (key BLOB PRIMARY KEY, words BLOB)")
        yield database
