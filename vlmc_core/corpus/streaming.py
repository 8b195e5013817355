"""A corpus too large for memory, read a few files at a time."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document, Intake
from vlmc_core.corpus.fields.matching import with_table
from vlmc_core.corpus.fields.table import FieldTable, as_tables, set_tables_aside
from vlmc_core.corpus.names import clean_name
from vlmc_core.corpus.paths import Paths, corpus_name
from vlmc_core.corpus.reading import but_tables, list_files, read
from vlmc_core.disk import read_bytes
from vlmc_core.errors import InputError
from vlmc_core.wording import plural

BATCH_BYTES = 8 * 2**20


class NotStreamable(InputError):
    """The encoder must see all the documents at once."""


@dataclass(frozen=True, eq=False, repr=False)
class Stream:
    """Files that `fit_tree` and `fit_joint` count without holding them. Make one with `stream`."""

    name: str
    batches: tuple[tuple[Path, ...], ...]
    options: Mapping[str, Any]  # for `read`, with the encoder settled
    estimated_length: int

    def __repr__(self) -> str:
        return f"<Stream {self.name!r}: {plural(sum(map(len, self.batches)), 'file')}>"


def stream(paths: Paths, *, name: str | None = None, **options: Any) -> Stream:
    """Like `read`, for a folder that may be larger than memory. The first files settle the encoder and the language."""
    given = as_tables(options.get("metadata"))
    listed = [file.absolute() for file in but_tables(list_files(paths), given)]
    texts, found = set_tables_aside([(file.as_posix(), partial(read_bytes, file)) for file in listed])
    files = [Path(path) for path, _ in texts]
    if not files:
        raise InputError(f"{paths}: there are no texts in it. Check the name.")
    name = name or (corpus_name(str(Path(paths).absolute())) if isinstance(paths, str | Path) else "corpus")
    tables = [_settled(table, files) for table in (*found, *given)]
    batches, options = _batches(files), {**options, "name": name, "metadata": tables, "quiet": True}
    batch, first = _first_readable(batches, options)
    settings = first.encoder
    if settings["as"] in ("words", "durations") or settings["pool"] > 1:
        raise NotStreamable(
            f"{name}: frequent words, binned durations and pooling depend on all the files at once, so they cannot be "
            "streamed. Choose another encoder, or give a table of classes."
        )
    length = len(first) * total_bytes(files) // max(total_bytes(batch), 1)
    return Stream(name, batches, {**options, "encoder": settings}, length)


def _settled(table: FieldTable, files: list[Path]) -> FieldTable:
    """Matched against all the files' names at once, since a batch cannot tell a stray row from another batch's."""
    paths = [(clean_name(file.name), clean_name(file.as_posix())) for file in files]
    try:
        matched = with_table([Document(name, {"file": name}, intake=Intake(path)) for name, path in paths], table)
    except InputError:
        return table  # it may name the documents inside the files
    return replace(table, settled=(matched.key, tuple(matched.warnings)))


def total_bytes(files: list[Path] | tuple[Path, ...]) -> int:
    return sum(file.stat().st_size for file in files if file.exists())


def _batches(files: list[Path]) -> tuple[tuple[Path, ...], ...]:
    batches: list[list[Path]] = []
    room = 0
    for file in files:
        size = total_bytes([file])
        if size > room or not batches:
            batches.append([])
            room = BATCH_BYTES
        batches[-1].append(file)
        room -= size
    return tuple(map(tuple, batches))


def _first_readable(
    batches: tuple[tuple[Path, ...], ...], options: Mapping[str, Any]
) -> tuple[tuple[Path, ...], Corpus]:
    errors = []
    for batch in batches:
        try:
            return batch, read(batch, **options)
        except InputError as error:
            errors.append(error)
    raise errors[0]
