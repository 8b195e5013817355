"""Uploaded files on their way to becoming corpora. A corpus keeps its files, so that it can be read another way."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import PurePosixPath
from typing import Any, NamedTuple

from vlmc_core.corpus.alphabet import natural_key
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.names import clean_name
from vlmc_core.encoding.options import encoder_of
from vlmc_core.encoding.recoding import default_settings, encode_documents
from vlmc_core.errors import InputError
from vlmc_core.reading.collection import Collection, is_extra, is_hidden, load
from vlmc_core.reading.file import ReadOptions
from vlmc_core.reading.formats import TABLE_ENDINGS
from vlmc_core.reading.metadata import FieldTable, set_tables_aside
from vlmc_core.reading.paths import corpus_name
from vlmc_core.reading.read import tier_of
from vlmc_core.replication import Progress, stage

MAX_SEPARATE = 6  # more loose files than this are one collection
MAX_UPLOAD_BYTES = 2**30  # in one go


@dataclass(frozen=True)
class Upload:
    name: str
    files: tuple[tuple[str, bytes], ...]
    options: Mapping[str, Any] = field(default_factory=dict)  # the user's overrides, for `ReadOptions`


class Source(NamedTuple):
    upload: Upload
    collection: Collection

    def made(self, corpus: Corpus) -> bool:
        """False once another corpus has taken the name, as when a project is opened."""
        return [each.name for each in self.collection.documents] == [each.name for each in corpus.documents]


class Failure(NamedTuple):
    upload: Upload
    message: str


def gather(files: Sequence[tuple[str, bytes]]) -> list[Upload]:
    """A corpus for each folder and ZIP file. A few loose files are a corpus each, and many are one.

    >>> [upload.name for upload in gather([("a.txt", b""), ("b.txt", b""), ("poems/1.txt", b""), ("poems/2.txt", b"")])]
    ['poems', 'a', 'b']
    """
    if sum(len(data) for _, data in files) > MAX_UPLOAD_BYTES:
        raise InputError(f"These files are more than the limit of {MAX_UPLOAD_BYTES // 2**30} GB at once. Load fewer.")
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


def read_upload(
    upload: Upload, settings: Mapping[str, Any] | None = None, *, progress: Progress | None = None
) -> tuple[Corpus, Source]:
    """Encoded with these settings if they still suit the documents, and else with the encoder that does."""
    options = ReadOptions(**upload.options)
    collection = load(upload.files, options, progress=stage(progress, 0, 2))
    tier = tier_of(collection, options)

    def encoded(given: Mapping[str, Any]) -> tuple[Corpus, Source]:
        chosen = default_settings(collection.documents, {**given, "tier": None} if tier else given)
        groups = [(upload.name, collection.documents)]
        return encode_documents(groups, chosen, tier=tier, progress=stage(progress, 1, 2))[0], Source(
            upload, collection
        )

    if settings and (not ("as" in settings and encoder_of(settings).ready_made) or not collection.documents[0].text):
        with suppress(InputError):
            return encoded(settings)
    return encoded({})


def read_uploads(
    uploads: Sequence[Upload], open_files: Sequence[str] = (), *, progress: Progress | None = None
) -> tuple[list[tuple[Corpus, Source]], list[Failure], list[tuple[Upload, FieldTable]]]:
    """The corpora, the failures, and the tables that describe the other files, or those that are already open."""
    made: dict[int, tuple[Corpus, Source]] = {}
    failures, tables = [], []
    for step, (index, upload) in enumerate(sorted(enumerate(uploads), key=lambda each: _may_be_fields(each[1]))):
        if _may_be_fields(upload):
            path, data = upload.files[0]
            others = [*open_files, *file_names(corpus for corpus, _ in made.values())]
            if found := set_tables_aside([(path, partial(bytes, data))], others)[1]:
                tables.append((upload, found[0]))
                continue
        try:
            made[index] = read_upload(upload, progress=stage(progress, step, len(uploads)))
        except InputError as error:
            failures.append(Failure(upload, str(error)))
    return [made[index] for index in sorted(made)], failures, tables


def _may_be_fields(upload: Upload) -> bool:
    return len(upload.files) == 1 and not upload.options and upload.files[0][0].lower().endswith(TABLE_ENDINGS)


def file_names(corpora: Iterable[Corpus]) -> list[str]:
    return sorted({each.metadata.get("file", "") for corpus in corpora for each in corpus.documents} - {""})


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
