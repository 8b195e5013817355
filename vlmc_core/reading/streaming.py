"""Corpora too large for memory, read a few files at a time.

A fit counts a `Stream` batch by batch. Other analyses pass over the symbols many times, so `spool` first
makes a corpus on disk of it.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple, TypeVar

from vlmc_core.corpus.corpus import Corpus, as_corpora, moved_to_disk
from vlmc_core.corpus.document import Document, Intake
from vlmc_core.corpus.names import clean_name
from vlmc_core.disk import read_bytes
from vlmc_core.encoding.options import OTHER, can_stream, lacks_vocabulary
from vlmc_core.errors import InputError
from vlmc_core.notices import MISREAD, Notice, distinct, with_notices
from vlmc_core.reading.collection import MORE, SKIPPED, Siblings
from vlmc_core.reading.grouping import NoneChosen
from vlmc_core.reading.matching import with_table
from vlmc_core.reading.metadata import FieldTable, as_tables, set_tables_aside
from vlmc_core.reading.named_years import hold_years
from vlmc_core.reading.paths import Paths, corpus_name
from vlmc_core.reading.read import ENCODER_CHOSEN, LANGUAGE_GUESSED, but_tables, list_files, read
from vlmc_core.replication import Progress, run_all, stage
from vlmc_core.scratch import NoRoom
from vlmc_core.wording import plural

BATCH_BYTES = 8 * 2**20
_SETTLING_SHARE = 8  # the encoder is settled on a batch this many times smaller
_AT_ONCE_IN_PARALLEL = 16  # batches
_MAX_NOTICES = 12
_EVERY_WORD = {"top": 65_000, "classes": {}, "place_in_line": None}

Outcome = TypeVar("Outcome")


class NotStreamable(InputError):
    """The encoder must see all the documents at once."""


@dataclass(frozen=True, eq=False, repr=False)
class Stream:
    """Files that a fit or an analysis reads a few at a time. `stream` gives one.

    Attributes
    ----------
    name : str
        The corpus's name.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "one.txt").write_text("ab" * 50)
    ...     vlmc.stream(folder, name="large").name
    'large'
    """

    name: str
    batches: tuple[tuple[Path, ...], ...]
    options: Mapping[str, Any]  # for `read`, with the encoder settled
    estimated_length: int
    notices: tuple[Notice, ...] = ()  # on what was chosen for the user
    recorded: Mapping[str, Any] = field(default_factory=dict)  # settings as asked for, where `options` has others

    @property
    def notes(self) -> tuple[str, ...]:
        """The texts of its notices."""
        return tuple(notice.text for notice in self.notices)

    def __repr__(self) -> str:
        return f"<Stream {self.name!r}: {plural(sum(map(len, self.batches)), 'file')}>"


class Batch(NamedTuple):
    group: int  # its stream
    files: tuple[Path, ...]
    options: Mapping[str, Any]
    recorded: Mapping[str, Any]


def stream(paths: Paths, *, name: str | None = None, **options: Any) -> Stream:
    """Open a folder that may be larger than memory. Its first files settle the level and the language.

    Parameters
    ----------
    paths : str, Path or list
        A folder, a file, or a list of these.
    name : str, optional
        The corpus's name in sentences and figures. By default it is that of the folder.
    **options
        As in `read`.

    Returns
    -------
    Stream
        The files, which are read when an analysis needs them.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "one.txt").write_text("ab" * 50)
    ...     vlmc.fit_tree(vlmc.stream(folder), depth=2).contexts
    (('a',), ('b',))
    """
    if "level" in options:  # the settled encoder replaces it after the first files
        options = {"encoder": options.pop("level"), **options}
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
    if not can_stream(settings):
        raise NotStreamable(
            f"{name}: pooling, a least share of documents and the bins of durations depend on all the files at once, "
            "so they cannot be streamed. Read the files whole, or give classes, a word list or the bins' edges."
        )
    length = len(first) * total_bytes(files) // max(total_bytes(batch), 1)
    notices = tuple(notice for notice in first.notices if notice.code in (ENCODER_CHOSEN, LANGUAGE_GUESSED))
    return Stream(name, _batches(files, BATCH_BYTES), {**options, "encoder": settings}, length, notices)


def as_streams(given: Sequence[Any]) -> Sequence[Stream]:
    if not all(isinstance(each, Stream) for each in given):
        raise InputError("Streams and corpora cannot be given together. Open them all with vlmc.stream.")
    return given


def over_batches(
    task: Callable[[Batch, Corpus], Outcome],
    streams: Sequence[Stream],
    executor: Executor | None,
    progress: Progress | None,
) -> Iterator[tuple[Batch, Outcome | None, tuple[Notice, ...]]]:
    """Each batch, what `task` makes of its corpus, and its notices. A worker reads the files, by the same paths."""
    batches = [Batch(n, files, own.options, own.recorded) for n, own in enumerate(streams) for files in own.batches]
    step = 1 if executor is None else _AT_ONCE_IN_PARALLEL
    for first in range(0, len(batches), step):
        wave = batches[first : first + step]
        for batch, outcome in zip(wave, run_all(partial(_on_batch, task), wave, executor=executor), strict=True):
            yield batch, *outcome
        if progress is not None:
            progress((first + len(wave)) / len(batches))


def _on_batch(task: Callable[[Batch, Corpus], Outcome], batch: Batch) -> tuple[Outcome | None, tuple[Notice, ...]]:
    try:
        corpus = read(batch.files, **batch.options)
    except NoRoom:
        raise
    except NoneChosen:
        return None, ()
    except InputError as error:
        if len(batch.files) == 1:
            return None, (Notice(SKIPPED, f"Skipped {error}"),)
        lost = f"Possibly misread: {len(batch.files):,} files, from {batch.files[0].name} on, were left out"
        return None, (Notice(MISREAD, f"{lost}: {error}", "serious", f"{lost}."),)
    return task(batch, replace(corpus, encoder={**corpus.encoder, **batch.recorded})), corpus.notices


def few_notices(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    """Each once, with the serious ones first."""
    ranked = sorted(distinct(notices), key=lambda notice: notice.severity != "serious")
    if (rest := len(ranked) - _MAX_NOTICES) <= 0:
        return tuple(ranked)
    return (*ranked[:_MAX_NOTICES], Notice(MORE, f"The files gave {plural(rest, 'more warning')}."))


def nothing_read(name: str, notices: Sequence[Notice]) -> InputError:
    causes = [notice.text for notice in notices if notice.code in (SKIPPED, MISREAD)]
    return InputError(f"No document of {name} could be read. {causes[0] if causes else 'Check its files.'}")


def with_one_vocabulary(
    streams: Sequence[Stream], executor: Executor | None, progress: Progress | None
) -> Sequence[Stream]:
    """The frequent words of all the streams together, which takes a pass of its own over the files."""
    open_ended = [each for each in streams if lacks_vocabulary(each.options["encoder"])]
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


def _with(each: Stream, settings: Mapping[str, Any]) -> Stream:
    options = {key: value for key, value in each.options.items() if key not in settings}
    return replace(each, options={**options, "encoder": {**options["encoder"], **settings}})


def _word_counts(batch: Batch, corpus: Corpus) -> dict[str, int]:
    counts = zip(corpus.alphabet, corpus.frequencies.tolist(), strict=True)
    return {word: count for word, count in counts if word != OTHER}


def _siblings(files: Sequence[Path]) -> Siblings:
    paths = [PurePosixPath(clean_name(file.as_posix())) for file in files]
    folders = frozenset(path.parts if path.suffix.lower() == ".zip" else path.parent.parts for path in paths)
    names = Counter(path.name for path in paths)
    repeated = frozenset(name for name, count in names.items() if count > 1)
    return Siblings(folders, repeated, hold_years(names) if len(paths) > 1 else None)


def _settled(table: FieldTable, files: list[Path]) -> FieldTable:
    """Matched against all the files' names at once, since a batch cannot tell a stray row from another batch's."""
    paths = [(clean_name(file.name), clean_name(file.as_posix())) for file in files]
    try:
        matched = with_table([Document(name, {"file": name}, intake=Intake(path)) for name, path in paths], table)
    except InputError:
        return table  # it may name the documents inside the files
    return replace(table, settled=(matched.key, tuple(matched.told)))


def total_bytes(files: list[Path] | tuple[Path, ...]) -> int:
    return sum(file.stat().st_size for file in files if file.exists())


def _batches(files: list[Path], max_bytes: int) -> tuple[tuple[Path, ...], ...]:
    batches: list[list[Path]] = []
    room = 0
    for file in files:
        size = total_bytes([file])
        if size > room or not batches:
            batches.append([])
            room = max_bytes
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


def spool(
    streams: Sequence[Stream], *, executor: Executor | None = None, progress: Progress | None = None
) -> list[Corpus]:
    """What `read_alike` gives, but always on disk. An executor's workers read and encode the files."""
    settled = with_one_vocabulary(streams, executor, stage(progress, 0, 2))
    progress = progress if settled is streams else stage(progress, 1, 2)
    parts: list[list[Corpus]] = [[] for _ in streams]
    notices = [list(each.notices) for each in streams]
    for batch, part, batch_notices in over_batches(_whole, settled, executor, progress):
        notices[batch.group] += batch_notices
        parts[batch.group] += [] if part is None else [moved_to_disk(part)]
    corpora = []
    for each, own, said in zip(streams, parts, notices, strict=True):
        if not own:
            raise nothing_read(each.name, said)
        encoder = {key: value for part in reversed(own) for key, value in part.encoder.items()}
        corpora.append(with_notices(replace(Corpus.merge(own, name=each.name), encoder=encoder), few_notices(said)))
    return corpora


def _whole(batch: Batch, corpus: Corpus) -> Corpus:
    return corpus


class Given(NamedTuple):
    corpora: list[Corpus]
    notices: list[Notice]  # of streams, which had no other chance to give them
    progress: Progress | None  # for the rest of the work


def corpora_of(given: object, executor: Executor | None, progress: Progress | None) -> Given:
    """The argument of an analysis as corpora, with any streams read."""
    found: list[Any] = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not any(isinstance(each, Stream) for each in found):
        return Given(as_corpora(found), [], progress)
    corpora = spool(as_streams(found), executor=executor, progress=stage(progress, 0, 2))
    return Given(corpora, list(distinct(notice for each in corpora for notice in each.notices)), stage(progress, 1, 2))
