"""A corpus too large for memory, read a few files at a time."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple, TypeVar

from vlmc_core.corpus.cautions import CAUTION, is_caution
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document, Intake
from vlmc_core.corpus.encoders.options import OTHER
from vlmc_core.corpus.fields.matching import with_table
from vlmc_core.corpus.fields.table import FieldTable, as_tables, set_tables_aside
from vlmc_core.corpus.grouping import NoneChosen
from vlmc_core.corpus.loading import Siblings
from vlmc_core.corpus.names import clean_name
from vlmc_core.corpus.paths import Paths, corpus_name
from vlmc_core.corpus.reading import but_tables, list_files, read
from vlmc_core.disk import read_bytes
from vlmc_core.errors import InputError
from vlmc_core.replication import Progress, run_all
from vlmc_core.wording import plural

BATCH_BYTES = 8 * 2**20
_SETTLING_SHARE = 8  # the encoder is settled on a batch this many times smaller
_AT_ONCE_IN_PARALLEL = 16  # batches
_MOST_WARNINGS = 12
_EVERY_WORD = {"top": 65_000, "classes": {}, "place_in_line": None}

Outcome = TypeVar("Outcome")


class NotStreamable(InputError):
    """The encoder must see all the documents at once."""


@dataclass(frozen=True, eq=False, repr=False)
class Stream:
    """Files that `fit_tree`, `fit_joint` and `compare` count without holding them. Make one with `stream`."""

    name: str
    batches: tuple[tuple[Path, ...], ...]
    options: Mapping[str, Any]  # for `read`, with the encoder settled
    estimated_length: int
    notes: tuple[str, ...] = ()  # on what was chosen for the user
    recorded: Mapping[str, Any] = field(default_factory=dict)  # settings as asked for, where `options` has others

    def __repr__(self) -> str:
        return f"<Stream {self.name!r}: {plural(sum(map(len, self.batches)), 'file')}>"


class Batch(NamedTuple):
    group: int  # its stream
    files: tuple[Path, ...]
    options: Mapping[str, Any]
    recorded: Mapping[str, Any]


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
    options = {**options, "name": name, "metadata": tables, "siblings": _siblings(files), "quiet": True}
    batch, first = _first_readable(_batches(files, BATCH_BYTES // _SETTLING_SHARE), options)
    settings = first.encoder
    if (settings["as"] == "durations" and not settings["edges"]) or settings["pool"] > 1:
        raise NotStreamable(
            f"{name}: pooling, and the bins of durations, depend on all the files at once, so they cannot be streamed. "
            "Read the files whole, or give a table of classes or the bins' edges."
        )
    length = len(first) * total_bytes(files) // max(total_bytes(batch), 1)
    notes = tuple(warning for warning in first.warnings if warning.startswith(f"{name} was encoded"))
    return Stream(name, _batches(files, BATCH_BYTES), {**options, "encoder": settings}, length, notes)


def as_streams(given: Sequence[Any]) -> Sequence[Stream]:
    if not all(isinstance(each, Stream) for each in given):
        raise InputError("Streams and corpora cannot be fitted together. Open them all with vlmc.stream.")
    return given


def over_batches(
    task: Callable[[Batch, Corpus], Outcome],
    streams: Sequence[Stream],
    executor: Executor | None,
    progress: Progress | None,
) -> Iterator[tuple[Batch, Outcome | None, tuple[str, ...]]]:
    """Each batch, what `task` makes of its corpus, and its warnings. A worker reads the files, by the same paths."""
    batches = [Batch(n, files, own.options, own.recorded) for n, own in enumerate(streams) for files in own.batches]
    step = 1 if executor is None else _AT_ONCE_IN_PARALLEL
    for first in range(0, len(batches), step):
        wave = batches[first : first + step]
        for batch, outcome in zip(wave, run_all(partial(_on_batch, task), wave, executor=executor), strict=True):
            yield batch, *outcome
        if progress is not None:
            progress((first + len(wave)) / len(batches))


def _on_batch(task: Callable[[Batch, Corpus], Outcome], batch: Batch) -> tuple[Outcome | None, tuple[str, ...]]:
    try:
        corpus = read(batch.files, **batch.options)
    except NoneChosen:
        return None, ()
    except InputError as error:
        lost = f"{CAUTION}{len(batch.files):,} files, from {batch.files[0].name} on, were left out: "
        return None, (f"{'Skipped ' if len(batch.files) == 1 else lost}{error}",)
    return task(batch, replace(corpus, encoder={**corpus.encoder, **batch.recorded})), corpus.warnings


def few_warnings(warnings: Iterable[str]) -> tuple[str, ...]:
    """Each once, with the cautions first."""
    distinct = sorted(dict.fromkeys(warnings), key=is_caution, reverse=True)
    rest = len(distinct) - _MOST_WARNINGS
    return (*distinct[:_MOST_WARNINGS], *[f"The files gave {rest:,} more warnings."] * (rest > 0))


def with_one_vocabulary(
    streams: Sequence[Stream], executor: Executor | None, progress: Progress | None
) -> Sequence[Stream]:
    """The frequent words of all the streams together, which takes a pass of its own over the files."""
    open_ended = [each for each in streams if _lacks_vocabulary(each.options["encoder"])]
    if not open_ended:
        return streams
    counts: Counter[str] = Counter()
    for _, own, _ in over_batches(_word_counts, [_with(s, _EVERY_WORD) for s in open_ended], executor, progress):
        counts.update(own)
    words = sorted(counts, key=lambda word: (-counts[word], word))

    def settled(each: Stream) -> Stream:
        listed = _with(each, {"vocabulary": words[: each.options["encoder"]["top"]]})
        return replace(listed, recorded={"vocabulary": []})

    return [settled(each) if each in open_ended else each for each in streams]


def _lacks_vocabulary(settings: Mapping[str, Any]) -> bool:
    return settings["as"] == "words" and not settings["vocabulary"]


def _with(each: Stream, settings: Mapping[str, Any]) -> Stream:
    options = {key: value for key, value in each.options.items() if key not in settings}
    return replace(each, options={**options, "encoder": {**options["encoder"], **settings}})


def _word_counts(batch: Batch, corpus: Corpus) -> dict[str, int]:
    counts = zip(corpus.alphabet, corpus.frequencies.tolist(), strict=True)
    return {word: count for word, count in counts if word != OTHER}


def _siblings(files: Sequence[Path]) -> Siblings:
    paths = [PurePosixPath(clean_name(file.as_posix())) for file in files]
    folders = frozenset(path.parts if path.suffix.lower() == ".zip" else path.parent.parts for path in paths)
    return Siblings(folders, frozenset(name for name, count in Counter(p.name for p in paths).items() if count > 1))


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


def _batches(files: list[Path], most_bytes: int) -> tuple[tuple[Path, ...], ...]:
    batches: list[list[Path]] = []
    room = 0
    for file in files:
        size = total_bytes([file])
        if size > room or not batches:
            batches.append([])
            room = most_bytes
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
