"""Uploaded files on their way into a corpus. A corpus keeps its files, so that they can be read another way."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import PurePosixPath
from typing import Any, NamedTuple

from vlmc_core.corpus.alphabet import natural_key
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document, default_tier, is_tiered
from vlmc_core.corpus.names import clean_name
from vlmc_core.encoding.languages import guess_language
from vlmc_core.encoding.levels import Level, own_level
from vlmc_core.encoding.options import encoder_of
from vlmc_core.encoding.recoding import (
    default_settings,
    encode_documents,
    meaning_of,
    with_edited_fields,
    with_material,
)
from vlmc_core.errors import InputError
from vlmc_core.reading.collection import Collection, is_extra, is_hidden, load
from vlmc_core.reading.file import ReadOptions
from vlmc_core.reading.formats import TABLE_ENDINGS
from vlmc_core.reading.grouping import ORIGIN, joint_name, with_origins
from vlmc_core.reading.metadata import FieldTable, set_tables_aside
from vlmc_core.reading.paths import corpus_name
from vlmc_core.reading.read import tier_of
from vlmc_core.reading.readers.drama import ACT
from vlmc_core.replication import Progress, stage

MAX_SEPARATE = 6  # more loose files than this count as one folder
MAX_UPLOAD_BYTES = 2**30  # in one go


@dataclass(frozen=True)
class Upload:
    name: str
    files: tuple[tuple[str, bytes], ...]
    options: Mapping[str, Any] = field(default_factory=dict)  # the user's overrides, for `ReadOptions`


class Source(NamedTuple):
    upload: Upload
    collection: Collection
    first: int = 0  # the place of its first document in the corpus

    @property
    def place(self) -> slice:
        return slice(self.first, self.first + len(self.collection.documents))

    @property
    def tier(self) -> str | None:
        return tier_of(self.collection, ReadOptions(**self.upload.options))

    @property
    def has_plays(self) -> bool:
        return ACT in self.collection.choices.get("split", ())

    def made(self, corpus: Corpus) -> bool:
        """False once another corpus has taken the name, as when a project is opened."""
        return [each.name for each in self.collection.documents] == [each.name for each in corpus.documents[self.place]]


class Loaded(NamedTuple):
    corpus: Corpus
    sources: tuple[Source, ...]


class Failure(NamedTuple):
    upload: Upload
    message: str


def gather(files: Sequence[tuple[str, bytes]]) -> list[Upload]:
    """An upload for each folder and ZIP file. A few loose files are one each, and many are one together.

    >>> [upload.name for upload in gather([("a.txt", b""), ("b.txt", b""), ("poems/1.txt", b""), ("poems/2.txt", b"")])]
    ['poems', 'a', 'b']
    """
    if sum(len(data) for _, data in files) > MAX_UPLOAD_BYTES:
        raise InputError(
            f"These files are more than the limit of {MAX_UPLOAD_BYTES // 2**30} GB at once. "
            "Load fewer, or start the app with their folder: vlmc open FOLDER."
        )
    groups: dict[str, list[tuple[str, bytes]]] = {}
    loose = []
    for path, data in sorted(files, key=lambda file: natural_key(file[0])):
        parts = [part for part in PurePosixPath(clean_name(path)).parts if part not in ("/", "..")]
        if len(files) > 1 and is_hidden("/".join(parts)):
            continue
        if len(parts) > 1:
            groups.setdefault(parts[0], []).append(("/".join(parts), data))
        else:
            loose.append(("".join(parts), data))
    uploads = [Upload(name, tuple(own)) for name, own in groups.items()]
    texts = [file for file in loose if not is_extra(file[0])] or loose
    plain = [file for file in texts if not file[0].lower().endswith(".zip")]
    if len(plain) > MAX_SEPARATE:
        tables = set_tables_aside([(path, partial(bytes, data)) for path, data in plain])[1]
        uploads.append(Upload(f"{len(plain) - len(tables)} files", tuple(plain)))
        texts = [file for file in texts if file[0].lower().endswith(".zip")]
    return uploads + [Upload(corpus_name(path), ((path, data),)) for path, data in texts]


class Outcome(NamedTuple):
    grown: Loaded | None  # the corpus that the files were added to, with the sources that are new
    new: list[Loaded]
    failures: list[Failure]
    tables: list[tuple[Upload, FieldTable]]  # which describe the other files, or those that are already open


def read_uploads(
    uploads: Sequence[Upload],
    into: Corpus | None = None,
    open_files: Sequence[str] = (),
    *,
    progress: Progress | None = None,
) -> Outcome:
    """They make one corpus, or join `into`. Only those of another kind or language make a corpus of their own."""
    sources, failures, tables = _read_each(uploads, open_files, stage(progress, 0, 2))
    grown, new, families = None, [], _alike(sources, into)
    for number, family in enumerate(families):
        report, joins = stage(stage(progress, 1, 2), number, len(families)), into is not None and number == 0
        try:
            if family and joins:
                grown = _joined(family, into, report)
            elif family:
                new.append(_joined(family, None, report))
        except InputError as error:
            failures += [Failure(source.upload, str(error)) for source in family]
    return Outcome(grown, new, failures, tables)


def _read_each(
    uploads: Sequence[Upload], open_files: Sequence[str], progress: Progress | None
) -> tuple[list[Source], list[Failure], list[tuple[Upload, FieldTable]]]:
    read: dict[int, Source] = {}
    failures, tables = [], []
    for step, (index, upload) in enumerate(sorted(enumerate(uploads), key=lambda each: _may_be_fields(each[1]))):
        if _may_be_fields(upload):
            path, data = upload.files[0]
            others = [*open_files, *file_names(source.collection.documents for source in read.values())]
            if found := set_tables_aside([(path, partial(bytes, data))], others)[1]:
                tables.append((upload, found[0]))
                continue
        try:
            read[index] = _source(upload, stage(progress, step, len(uploads)))
        except InputError as error:
            failures.append(Failure(upload, str(error)))
    return [read[index] for index in sorted(read)], failures, tables


def _source(upload: Upload, progress: Progress | None) -> Source:
    return Source(upload, load(upload.files, ReadOptions(**upload.options), progress=progress))


def _kind(documents: Sequence[Document], tier: str | None) -> tuple[object, ...]:
    first = documents[0]
    return (True, tier or default_tier(documents)) if is_tiered(first) else (bool(first.text), bool(first.tracks), None)


def _alike(sources: Sequence[Source], into: Corpus | None) -> list[list[Source]]:
    """Those that one encoder can read. With `into`, the first list holds those that can join it, and may be empty."""
    families: list[list[Source]] = []
    traits: list[tuple[object, str | None]] = []  # each family's kind and language
    if into is not None:
        documents, own = with_material(into).documents, own_level(into)
        families.append([])
        traits.append((_kind(documents, own.tier), own.settings.get("language") or guess_language(documents)))
    for source in sources:
        kind, language = _kind(source.collection.documents, source.tier), guess_language(source.collection.documents)
        fitting = (at for at, own in enumerate(traits) if own[0] == kind and len({own[1], language} - {None}) < 2)
        if (index := next(fitting, len(families))) == len(families):
            families.append([])
            traits.append((kind, language))
        families[index].append(source)
        traits[index] = (kind, traits[index][1] or language)
    return families


def _joined(sources: Sequence[Source], into: Corpus | None, progress: Progress | None) -> Loaded:
    parts = [] if into is None else [(into.name, with_material(into).documents)]
    placed, first = [], 0 if into is None else len(into.documents)
    for source in sources:
        parts.append((source.upload.name, tuple(source.collection.documents)))
        placed.append(source._replace(first=first))
        first = placed[-1].place.stop
    level = Level({}, sources[0].tier) if into is None else own_level(into)
    name = joint_name([name for name, _ in parts]) if into is None else into.name
    return Loaded(_encoded(name, with_origins(parts), level, into, progress), tuple(placed))


def _encoded(
    name: str, documents: Sequence[Document], level: Level, before: Corpus | None, progress: Progress | None
) -> Corpus:
    """At this level if it still suits the documents, and else at the one that does."""

    def encoded(given: Mapping[str, Any]) -> Corpus:
        chosen = default_settings(documents, {**given, "tier": None} if level.tier else given)
        return encode_documents([(name, documents)], chosen, tier=level.tier, progress=progress)[0]

    if before is not None and not (encoder_of(level.settings).ready_made and documents[0].text):
        with suppress(InputError):
            corpus = encoded(level.settings)
            is_same = meaning_of(corpus.encoder) == meaning_of(before.encoder or corpus.encoder)
            return corpus.with_symbol_names({**corpus.symbol_names, **(before.symbol_names if is_same else {})})
    return encoded({})


def read_again(
    corpus: Corpus, sources: Sequence[Source], index: int, upload: Upload, *, progress: Progress | None = None
) -> tuple[Loaded, list[str]]:
    """With one source read another way. Also gives the fields whose edits are lost, as its documents are new."""
    old = sources[index]
    new = _source(upload, stage(progress, 0, 2))._replace(first=old.first)
    before, after = corpus.documents[: old.first], corpus.documents[old.place.stop :]
    if (before or after) and _kind(new.collection.documents, new.tier) != _kind((*before, *after), old.tier):
        raise InputError(
            f"Read in this way, {upload.name} is of another kind than the rest of {corpus.name}. Load it by itself."
        )
    own, lost = with_edited_fields(new.collection.documents, corpus.documents[old.place], old.collection.documents)
    if ORIGIN in lost:
        own = [replace(each, metadata={**each.metadata, ORIGIN: upload.name}) for each in own]
        lost.remove(ORIGIN)
    level = Level(own_level(corpus).settings, new.tier)
    made = _encoded(corpus.name, [*before, *own, *after], level, corpus, stage(progress, 1, 2))
    shift = new.place.stop - old.place.stop
    later = (each._replace(first=each.first + shift) for each in sources[index + 1 :])
    return Loaded(made, (*sources[:index], new, *later)), lost


def divide_plays(
    corpus: Corpus, sources: Sequence[Source], split: str, *, progress: Progress | None = None
) -> tuple[Loaded, list[str]]:
    """As `read_again`, for every source that has plays. An empty `split` leaves them whole."""
    loaded, lost = Loaded(corpus, tuple(sources)), list[str]()
    for index, source in enumerate(sources):
        if source.has_plays:
            upload = with_option(source.upload, "split", split or None)
            loaded, own = read_again(*loaded, index, upload, progress=stage(progress, index, len(sources)))
            lost += own
    return loaded, list(dict.fromkeys(lost))


def absorb(corpus: Corpus, others: Sequence[Corpus], level: Level, *, progress: Progress | None = None) -> Corpus:
    """The corpus with the documents of the others too, all at this level."""
    parts = [(each.name, with_material(each).documents) for each in (corpus, *others)]
    for other, (_, documents) in zip(others, parts[1:], strict=True):
        if _kind(documents, level.tier) != _kind(parts[0][1], level.tier):
            raise InputError(f"{corpus.name} and {other.name} hold different kinds of data. Merge corpora of one kind.")
        if len({guess_language(documents), guess_language(corpus.documents)} - {None}) > 1:
            raise InputError(
                f"{corpus.name} and {other.name} are in different languages, and a corpus has one. "
                "To compare them, choose “Several corpora” on the Compare page."
            )
    return _encoded(corpus.name, with_origins(parts), level, corpus, progress)


def _may_be_fields(upload: Upload) -> bool:
    return len(upload.files) == 1 and not upload.options and upload.files[0][0].lower().endswith(TABLE_ENDINGS)


def file_names(documents: Iterable[Sequence[Document]]) -> list[str]:
    return sorted({each.metadata.get("file", "") for own in documents for each in own} - {""})


def with_option(upload: Upload, option: str, value: Any) -> Upload:
    """One override more, or with None one less. Those that depended on it are dropped."""
    kept = {
        "format": ("encoding",),
        "sheet": ("format",),
        "layout": ("format", "encoding", "sheet", "header", "missing"),
    }
    options = {key: own for key, own in upload.options.items() if key in kept.get(option, upload.options)}
    if option == "header":
        options.pop("tier", None), options.pop("document_column", None)
    options[option] = value
    return replace(upload, options={key: own for key, own in options.items() if own is not None})
