"""From many files to one collection of documents, with notices on what may be misread. A bad file is skipped."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import takewhile
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from vlmc_core.corpus.alphabet import natural_key
from vlmc_core.corpus.document import Document, Intake, Keeper, Omission, is_tiered
from vlmc_core.corpus.names import clean_name
from vlmc_core.disk import read_bytes
from vlmc_core.errors import InputError, one_of
from vlmc_core.notices import Notice, Severity
from vlmc_core.reading.file import Allowance, File, ReadOptions, encoding_notices
from vlmc_core.reading.formats import FORMATS, Format, detect_format, read_as
from vlmc_core.reading.matching import twin_warnings, with_tables
from vlmc_core.reading.metadata import FieldTable, set_tables_aside
from vlmc_core.reading.named_years import with_years
from vlmc_core.reading.readers.archives import Archive, gunzip
from vlmc_core.reading.readers.symbols import WORD
from vlmc_core.replication import Progress, stage
from vlmc_core.scratch import NoRoom
from vlmc_core.wording import listing, plural

Entry = tuple[str, bytes | Path]
"""A file's name, and its content or where to find it."""

SKIPPED, MORE = "file_skipped", "more_notices"  # codes of notices

_MAX_MESSAGES = 10
_SHORT = 5_000  # bytes of text that can pass for symbols
_MEDIA = re.compile(r".*\.(wav|mp3|mp4|m4a|flac|ogg|aiff?|mov|avi|mkv|png|jpe?g|gif|tiff?|svg|css|js|pfsx)", re.I)
_ABOUT = re.compile(r"(readme|licen[cs]e|contributing|changelog)(\.(md|txt|rst))?", re.IGNORECASE)
_SAMPLE = 2_000  # documents
_TAG = re.compile(r"</(?:p|b|i|a|em|strong|div|span)>|<br ?/?>")
_GARBLED = re.compile("Ã[\xa0-\xbf]|â€[™œ“”]|\ufffd")
_KINDS = {"text": "running text", "symbols": "sequences of symbols", "tiers": "tiers or columns"}


@dataclass(frozen=True, eq=False)
class Collection:
    documents: list[Document]
    detected: dict[str, list[str]]  # the values that each option took, commonest first
    choices: dict[str, list[str]]
    notices: list[Notice]  # the warnings first


class Siblings(NamedTuple):
    """The other files of a stream, so that a batch's folders and names come out as they would in the whole."""

    folders: frozenset[tuple[str, ...]] = frozenset()
    repeated_names: frozenset[str] = frozenset()
    hold_years: bool | None = None  # in their names


def is_hidden(path: str) -> bool:
    """What operating systems and editors leave in a folder."""
    parts = PurePosixPath(path).parts
    return any(part.startswith((".", "~$")) or part in ("__MACOSX", "Thumbs.db", "desktop.ini") for part in parts)


def is_extra(path: str) -> bool:
    """Recordings, pictures and READMEs come with a corpus, and are no part of it."""
    name = PurePosixPath(path).name
    return bool(_MEDIA.fullmatch(name) or _ABOUT.fullmatch(name))


def load(
    entries: Sequence[Entry],
    options: ReadOptions,
    *,
    wanted: str | None = None,
    siblings: Siblings | None = None,
    keeper: Keeper | None = None,
    progress: Progress | None = None,
) -> Collection:
    if options.format is not None:
        one_of("format", options.format, FORMATS)
    loader = _Loader(options, wanted, siblings or Siblings(), keeper or Keeper())
    loader.read_all([(clean_name(path), partial(_content, content)) for path, content in entries], None, progress)
    return loader.collection()


def _content(content: bytes | Path) -> bytes:
    return content if isinstance(content, bytes) else read_bytes(content)


@dataclass
class _Loader:
    options: ReadOptions
    wanted: str | None
    siblings: Siblings
    keeper: Keeper
    read: list[tuple[File, list[Document]]] = field(default_factory=list)
    failures: list[tuple[str, str]] = field(default_factory=list)
    extras: list[str] = field(default_factory=list)
    tables: list[FieldTable] = field(default_factory=list)

    def read_all(
        self, files: Sequence[tuple[str, Callable[[], bytes]]], allowance: Allowance | None, progress: Progress | None
    ) -> None:
        """`allowance` is that of the ZIP file which these files are in."""
        files, tables = set_tables_aside(files, [file.path for file, _ in self.read])
        self.tables += tables
        for index, (path, content) in enumerate(files):
            report = stage(progress, index, len(files))
            if len(files) > 1 and is_extra(path):
                self.extras.append(PurePosixPath(path).name)
                continue
            try:
                self._read(
                    File(path, content(), self.options, self.wanted, report, allowance or Allowance()), allowance
                )
            except NoRoom:
                raise
            except InputError as error:
                self.failures.append((path, str(error)))
            if report is not None:
                report(1.0)

    def _read(self, file: File, outer: Allowance | None) -> None:
        packed = file.data.startswith((b"PK", b"\x1f\x8b"))
        found = detect_format(file) if packed or self.options.format is None else ""
        if found == "gzip":
            file = replace(file, path=re.sub(r"(?i)\.gz$", "", file.path), data=gunzip(file))
            found = detect_format(file)
            outer = file.allowance
        if found in ("zip", "gzip"):
            if outer is not None:
                raise file.error("it is an archive inside an archive. Unpack it first.")
            return self.read_all(list(_members(file)), file.allowance, file.progress)
        format = self.options.format or found
        documents = _documents(file, format)
        # Only a short file may be read again, so the others need not stay in memory.
        file.data = file.data if len(file.data) < _SHORT else b""
        for held in ("text", "start"):
            vars(file).pop(held, None)
        self.read.append((file, list(map(self.keeper.keep, documents))))

    def collection(self) -> Collection:
        self._keep_one_kind()
        if not self.read:
            raise self._nothing_read()
        files = [file for file, _ in self.read]
        values: dict[str, Counter[str]] = {}
        choices: dict[str, dict[str, None]] = {}
        for file in files:
            for option, value in file.detected.items():
                values.setdefault(option, Counter())[value] += 1
            for option, own in file.choices.items():
                choices.setdefault(option, {}).update(dict.fromkeys(own))
        documents, from_tables = with_tables(list(self._labelled()), self.tables)
        documents, from_names = with_years(documents, self.siblings.hold_years)
        notices = [*self._notices(files, list(values.get("separator", ()))), *from_tables, *from_names]
        notices += twin_warnings(documents)
        return Collection(
            documents,
            {option: [value for value, _ in counts.most_common()] for option, counts in values.items()},
            {option: list(own) for option, own in choices.items()},
            sorted(notices, key=lambda notice: notice.severity == "info"),
        )

    def _notices(self, files: Sequence[File], separators: Sequence[str]) -> Iterator[Notice]:
        for _, message in self.failures[:_MAX_MESSAGES]:
            yield Notice(SKIPPED, f"Skipped {message}")
        if rest := [PurePosixPath(path).name for path, _ in self.failures[_MAX_MESSAGES:]]:
            yield Notice(SKIPPED, f"Skipped {plural(len(rest), 'more file')}: {listing(rest, 50)}.")
        if not self.options.encoding:
            yield from encoding_notices({file.path: file.detected.get("encoding", "utf-8") for file in files})
        yield from _first_few(files, "warning", "warning")
        if len(separators) > 1:
            yield Notice(
                "mixed_separators",
                f"The files differ in what divides their symbols ({listing(separators)}). "
                "Choose the separator if they should not.",
            )
        yield from _first_few(files, "info", "note")
        if self.extras:
            yield Notice("extra_files", f"Left out as no part of a corpus: {listing(self.extras)}.", "info")

    def _keep_one_kind(self) -> None:
        """One encoder must suit all the documents, so the kind of most files wins."""
        kinds = [_kind(documents[0]) for _, documents in self.read]
        if len(set(kinds)) < 2:
            return
        usual = max(set(kinds), key=lambda kind: (kind == self.wanted, kinds.count(kind), kind == "text", kind))
        read, self.read = self.read, []
        for (file, documents), kind in zip(read, kinds, strict=True):
            other = FORMATS[file.detected["format"]].may_be
            if (
                usual == "text"
                and other
                and file.data
                and WORD.search(file.text)
                and self.options.split in (None, "file")
            ):
                again = File(file.path, file.data, self.options)  # too short to be told from symbols by itself
                self.read.append((again, _documents(again, other)))
            elif kind == usual:
                self.read.append((file, documents))
            else:
                cause = f"it holds {_KINDS[kind]}, and the other files hold {_KINDS[usual]}. Load it by itself."
                self.failures.append((file.path, f"{file.path}: {cause}"))

    def _nothing_read(self) -> InputError:
        if not self.failures:
            return InputError("There is nothing to read. Give a file, or a folder that holds texts.")
        first = self.failures[0][1]
        many = f"None of the {len(self.failures):,} files can be read. The first is {first}"
        return InputError(first if len(self.failures) == 1 else many)

    def _labelled(self) -> Iterator[Document]:
        """The documents, each with its file, and its folder below the one that they all share."""
        folders = [PurePosixPath(file.path).parent.parts for file, _ in self.read]
        every = self.siblings.folders.union(folders)
        shared = len(list(takewhile(lambda level: len(set(level)) == 1, zip(*every, strict=False))))
        several = len(every) > 1
        names = Counter([*(file.name for file, _ in self.read), *self.siblings.repeated_names])
        for (file, documents), parts in zip(self.read, folders, strict=True):
            about = {"file": file.name, "format": file.detected["format"]}
            if "encoding" in file.detected:
                about["encoding"] = file.detected["encoding"]
            if several:
                about["folder"] = "/".join(parts[shared:] or parts[-1:])
            prefix = f"{about['folder']}/" if names[file.name] > 1 and "folder" in about else ""
            # A page without text may be a scan. What else readers leave out is empty, or no part of the text.
            left_out = tuple(Omission(count, *why, lost=why[0] == "page") for why, count in file.left_out.items())
            intake = Intake(file.path, file.held, left_out)
            for document in documents:
                metadata = {**document.metadata, **about} if document.metadata else about
                yield replace(document, name=prefix + document.name, metadata=metadata, intake=intake)


def _first_few(files: Sequence[File], severity: Severity, noun: str) -> list[Notice]:
    """What holds alike for several files is said once."""
    alike: dict[tuple[str, str], dict[str, Notice]] = {}
    for file in files:
        for notice in file.notices:
            if notice.severity == severity:
                alike.setdefault((notice.code, notice.text.removeprefix(f"{file.path}: ")), {})[file.path] = notice
    notices = []
    for (_, text), own in alike.items():
        first, names = next(iter(own.values())), [PurePosixPath(path).name for path in own]
        notices.append(first if len(own) == 1 else first.reworded(f"Each of {listing(names, 3)}: {text}"))
    if (rest := len(notices) - _MAX_MESSAGES) < 2:
        return notices
    return [*notices[:_MAX_MESSAGES], Notice(MORE, f"Other files gave {plural(rest, 'more ' + noun)}.", severity)]


def _members(file: File) -> Iterator[tuple[str, Callable[[], bytes]]]:
    archive = Archive(file)
    names = sorted((name for name in archive.members if not is_hidden(name)), key=natural_key)
    if not names:
        raise file.error("this ZIP file is empty. Make it again.")
    archive.reserve([name for name in names if len(names) == 1 or not is_extra(name)])
    return ((f"{file.path}/{clean_name(name)}", partial(archive.read, name)) for name in names)


def _documents(file: File, format: str) -> list[Document]:
    file.detected["format"] = format
    return checked_documents(file, format, read_as(file, format))


def checked_documents(file: File, format: str, documents: list[Document]) -> list[Document]:
    if not any(document.text or any(map(len, document.tracks.values())) for document in documents):
        raise file.error(
            f"read as {FORMATS[format].label}, it holds no text or symbols. Check the file, or its format."
        )
    _check_content(file, FORMATS[format], documents)
    if file.options.gaps == "join":
        return [
            replace(each, tracks={name: replace(track, breaks=()) for name, track in each.tracks.items()})
            for each in documents
        ]
    return documents


def _kind(document: Document) -> str:
    return "tiers" if is_tiered(document) else "text" if document.text_length else "symbols"


def _check_content(file: File, format: Format, documents: Sequence[Document]) -> None:
    """Look for signs that a file which was read without error may still not mean what its owner thinks."""
    sample = documents[:_SAMPLE]
    if format.is_typed:
        labels = {label for each in sample for track in list(each.tracks.values())[:1] for label in track.labels}
        guessed = format.may_be and not (file.options.format or file.options.separator or file.wanted)
        if guessed and _may_be_language(labels):
            file.warn(
                "may_be_text",
                "read as ready-made symbols. If it is running text, read it as plain text and choose an encoder.",
            )
        elif len(labels) < 200 and (pairs := _near_twins(labels)):
            file.warn(
                "similar_symbols",
                f"these count as different symbols: {listing(pairs, 3)}. Give them one class if they are not.",
            )
    for code, pattern, message in (
        (
            "html_tags",
            _TAG,
            "its text holds HTML tags such as {}, which count as words. Remove them, or read it as HTML.",
        ),
        (
            "garbled_letters",
            _GARBLED,
            "its text holds {}, which looks like a garbled letter. Check its character encoding.",
        ),
    ):
        if found := next(filter(None, (pattern.search(each.text, 0, 100_000) for each in sample)), None):
            file.warn(code, message.format(found[0]))


def _may_be_language(labels: set[str]) -> bool:
    """Whether symbols could be the letters or the words of a text."""
    small = [label for label in labels if label.isalpha() and not label.isupper()]
    return len(small) > (12 if all(len(label) == 1 for label in labels) else 20)


def _near_twins(labels: set[str]) -> list[str]:
    """Words that differ only by case, width or a final stop. Short codes such as `a` and `A` often do so by design.

    >>> _near_twins({"walk", "Walk.", "a", "A"})
    ["'Walk.' and 'walk'"]
    """
    spellings: dict[str, list[str]] = {}
    for label in sorted(labels):
        spellings.setdefault(unicodedata.normalize("NFKC", label).casefold().rstrip("."), []).append(label)
    return [f"{own[0]!r} and {own[1]!r}" for plain, own in spellings.items() if len(plain) > 2 and len(own) > 1]
