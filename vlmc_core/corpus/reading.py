"""From files to a corpus."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from vlmc_core.corpus.alphabet import natural_key
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.decoding import decode
from vlmc_core.corpus.readers.symbols import read_symbols
from vlmc_core.disk import PathLike, read_bytes
from vlmc_core.errors import InputError


def read(
    paths: PathLike | Iterable[PathLike],
    *,
    name: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    split: str | None = None,
) -> Corpus:
    """One corpus from a file, a folder, or a list of them. What is not given is detected."""
    given = [Path(paths)] if isinstance(paths, str | os.PathLike) else [Path(path) for path in paths]
    if not given:
        raise InputError("There is nothing to read. Give a file or a folder.")
    files = [(file.name, read_bytes(file)) for path in given for file in _files_in(path)]
    return read_files(files, name=name or given[0].resolve().stem, encoding=encoding, separator=separator, split=split)


def read_files(
    files: Sequence[tuple[str, bytes]],
    *,
    name: str,
    encoding: str | None = None,
    separator: str | None = None,
    split: str | None = None,
) -> Corpus:
    """One corpus from the names and contents of files."""
    documents = []
    for file_name, data in files:
        text, _ = decode(data, place=file_name, encoding=encoding)
        documents += read_symbols(text, name=file_name, separator=separator, split=split)
    tracks = [document.tracks["symbols"] for document in documents]
    return Corpus.from_tracks(documents, tracks, name=name, encoder={"as": "symbols"})


def _files_in(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    files = [file for file in path.rglob("*") if file.is_file() and not file.name.startswith(".")]
    return sorted(files, key=lambda file: natural_key(str(file)))
