"""Corpora too large for memory, read a few files at a time.

A fit counts a `Stream` batch by batch. A test must pass over the symbols many times, so `spool` first writes them to
a temporary file.
"""

import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, pairwise
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple, TypeVar

import numpy as np

from vlmc_core.arrays import Integers, offsets_of
from vlmc_core.corpus.alphabet import code_type, make_alphabet
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document, Excerpt, Intake, Track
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
from vlmc_core.wording import plural

BATCH_BYTES = 8 * 2**20
QUOTED_BYTES = 8 * 2**20  # of all the files together: about so much text is kept, for examples
_EXCERPT, _MARGIN = 2_000, 80  # the symbols of one excerpt, and the characters around them
_SETTLING_SHARE = 8  # the encoder is settled on a batch this many times smaller
_AT_ONCE_IN_PARALLEL = 16  # batches
_MAX_NOTICES = 12
_EVERY_WORD = {"top": 65_000, "classes": {}, "place_in_line": None}

Outcome = TypeVar("Outcome")


class NotStreamable(InputError):
    """The encoder must see all the documents at once."""


@dataclass(frozen=True, eq=False, repr=False)
class Stream:
    """Files that `fit_tree`, `fit_joint`, `compare` and `transition_counts` read a few at a time. `stream` gives one.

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
        raise InputError("Streams and corpora cannot be fitted together. Open them all with vlmc.stream.")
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


@dataclass(frozen=True, eq=False, repr=False)
class Spooled(Corpus):
    """It has all its symbols and fields, and of a long text only `excerpts`, taken at even steps."""

    excerpts: Corpus | None = None
    kept: dict[Any, Any] = field(default_factory=dict)  # counts that would take another pass to make again


class _Part(NamedTuple):
    corpus: Corpus  # without spans
    excerpts: list[tuple[Document, Track]]


class _Written(NamedTuple):
    corpus: Corpus  # without symbols
    excerpts: list[tuple[Document, Track]]
    place: int  # of its symbols in the file


def spool(
    streams: Sequence[Stream], *, executor: Executor | None = None, progress: Progress | None = None
) -> list[Corpus]:
    """The same symbols as `read_alike` gives, on one alphabet. An executor's workers read and encode the files."""
    settled = with_one_vocabulary(streams, executor, stage(progress, 0, 2))
    progress = progress if settled is streams else stage(progress, 1, 2)
    step = -(-sum(total_bytes(files) for each in streams for files in each.batches) // QUOTED_BYTES)
    written: list[list[_Written]] = [[] for _ in streams]
    notices = [list(each.notices) for each in streams]
    with tempfile.TemporaryFile() as file:
        for batch, part, batch_notices in over_batches(partial(_lightened, step), settled, executor, progress):
            notices[batch.group] += batch_notices
            if part is not None:
                bare = replace(part.corpus, symbols=np.zeros(0, part.corpus.symbols.dtype))
                written[batch.group].append(_Written(bare, part.excerpts, file.tell()))
                file.write(np.ascontiguousarray(part.corpus.symbols).data)
        for each, parts, own in zip(streams, written, notices, strict=True):
            if not parts:
                raise nothing_read(each.name, own)
        labels = chain.from_iterable(part.corpus.alphabet for parts in written for part in parts)
        alphabet = make_alphabet(labels, place="Their joint alphabet")
        return [_joined(file, parts, alphabet, own) for parts, own in zip(written, notices, strict=True)]


def spooled_together(corpora: Sequence[Corpus]) -> list[Spooled]:
    """Empty unless all are spooled, and on one alphabet."""
    found = [each for each in corpora if isinstance(each, Spooled) and each.alphabet == corpora[0].alphabet]
    return found if len(found) == len(corpora) else []


def quotable(corpus: Corpus) -> Corpus:
    """Where to look for passages."""
    return corpus.excerpts if isinstance(corpus, Spooled) and corpus.excerpts is not None else corpus


def _lightened(step: int, batch: Batch, corpus: Corpus) -> _Part:
    """With a step of 1 the documents stay whole."""
    excerpts, pieces = [], 0
    for document, (first, end) in zip(corpus.documents, pairwise(corpus.offsets.tolist()), strict=True):
        if corpus.spans is None or not document.text:
            continue
        size = _EXCERPT if step > 1 else max(end - first, 1)
        starts = range(first, end, size)
        for start in starts[(step // 2 - pieces) % step :: step]:
            excerpts.append(_excerpt(corpus, document, start - first, slice(start, min(start + size, end))))
        pieces += len(starts)
    documents = corpus.documents if step == 1 else tuple(replace(d, text="", tracks={}) for d in corpus.documents)
    return _Part(replace(corpus, documents=documents, spans=None), excerpts)


def _excerpt(corpus: Corpus, document: Document, skipped: int, part: slice) -> tuple[Document, Track]:
    assert corpus.spans is not None
    spans = corpus.spans[part]
    left = max(int(spans.min()) - _MARGIN, 0)
    text = document.text[left : int(spans.max()) + _MARGIN]
    gaps = corpus.run_offsets[slice(*np.searchsorted(corpus.run_offsets, [part.start + 1, part.stop]))] - part.start
    track = Track(corpus.alphabet, corpus.symbols[part].copy(), spans - left, tuple(gaps.tolist()))
    return Excerpt(document.name, document.metadata, text, skipped=skipped), track


def _joined(file: IO[bytes], parts: Sequence[_Written], alphabet: tuple[str, ...], notices: list[Notice]) -> Spooled:
    corpora = [part.corpus for part in parts]
    starts = offsets_of([corpus.offsets[-1] for corpus in corpora])[:-1]
    about: dict[str, Any] = {
        "name": corpora[0].name,
        "symbol_names": {symbol: name for each in reversed(corpora) for symbol, name in each.symbol_names.items()},
        "encoder": {key: value for each in reversed(corpora) for key, value in each.encoder.items()},
    }
    excerpts = [excerpt for part in parts for excerpt in part.excerpts]
    quoted = Corpus.from_tracks([d for d, _ in excerpts], [t for _, t in excerpts], **about) if excerpts else None

    def end_to_end(each: Sequence[Integers]) -> Any:
        return np.concatenate([[0], *(own[1:] + start for own, start in zip(each, starts, strict=True))])

    spooled = Spooled(
        alphabet=alphabet,
        symbols=_mapped(file, parts, {symbol: index for index, symbol in enumerate(alphabet)}),
        run_offsets=end_to_end([corpus.run_offsets for corpus in corpora]),
        offsets=end_to_end([corpus.offsets for corpus in corpora]),
        documents=tuple(document for corpus in corpora for document in corpus.documents),
        excerpts=quoted,
        **about,
    )
    return with_notices(spooled, few_notices(notices))


def _mapped(source: IO[bytes], parts: Sequence[_Written], code: Mapping[str, int]) -> Integers:
    """The parts' symbols in the common codes. The file has no name, and goes with the last array that uses it."""
    dtype = code_type(len(code))
    with tempfile.TemporaryFile() as file:
        for corpus, _, place in parts:
            source.seek(place)
            own = np.frombuffer(source.read(int(corpus.offsets[-1]) * corpus.symbols.itemsize), corpus.symbols.dtype)
            file.write(np.array([code[symbol] for symbol in corpus.alphabet], dtype)[own].data)
        file.flush()
        return np.asarray(np.memmap(file, dtype, "r"))
