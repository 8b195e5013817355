"""One workspace on disk: a file for each corpus and model, named by its contents, and a record that lists them.

A save writes the files that are new, and then replaces the record in one step. So a save that is cut short leaves
the one before it whole, and a change of settings writes the record alone.
"""

import hashlib
import json
import os
import re
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from vlmc_app.state.autosave import folders
from vlmc_app.state.cache import cached
from vlmc_core.corpus.corpus import Corpus, distinct_names
from vlmc_core.disk import write_whole
from vlmc_core.errors import InputError
from vlmc_core.storage.model_files import load_bytes
from vlmc_core.storage.project import Project, pack, unpack
from vlmc_core.trees.fields import get, get_texts
from vlmc_core.wording import listing

FORMAT = 2
"""The version of kept work. A change that older readers would misread raises it, and adds a migration."""

PART = re.compile(r"[0-9a-f]{64}\.(vlmc|json)")


class NewerFormat(InputError):
    pass


@dataclass(frozen=True)
class Record:
    corpora: dict[str, str]  # each one's file, by name
    models: dict[str, str]
    slots: dict[str, int]
    settings: dict[str, Any]
    origin: str  # a digest of what the server was started with
    format: int = FORMAT  # each has the settings of the project format of the same number

    @property
    def parts(self) -> set[str]:
        return {*self.corpora.values(), *self.models.values()}


def _checksum(work: object) -> str:
    return hashlib.sha256(json.dumps(work).encode()).hexdigest()


def pack_record(record: Record) -> bytes:
    work = json.loads(json.dumps(vars(record)))  # as it will be read
    return json.dumps(
        {"format": work.pop("format"), "kind": "workspace", "sha256": _checksum(work), "work": work}
    ).encode()


def unpack_record(data: bytes) -> Record | None:
    """None if it is damaged."""
    try:
        whole = json.loads(data)
        version = get(whole, "format", int)
        if version <= FORMAT:
            work = get(whole, "work", dict)
            corpora, models = get_texts(work, "corpora"), get_texts(work, "models")
            slots, settings = get(work, "slots", dict), get(work, "settings", dict)
            record = Record(corpora, models, slots, settings, get(work, "origin", str), version)
            sound = version >= 1 and whole.get("sha256") == _checksum(work)
            return record if sound and all(map(PART.fullmatch, record.parts)) else None
    except (InputError, ValueError, RecursionError):
        return None
    raise NewerFormat(f"The kept work has format {version}, from a newer release. Update VLMC Explorer to open it.")


LATEST, PREVIOUS = "workspace.json", "workspace-before.json"
_SLIGHT = 4_096  # bytes of growth that are not worth measuring every workspace for


class ChangedElsewhere(Exception):
    """Another server has saved here since this one last did."""


class Found(NamedTuple):
    project: Project
    origin: str = ""
    damage: str = ""  # what could not be read, in sentences


class Summary(NamedTuple):
    """What a list of kept work says about one workspace."""

    folder: Path
    when: str
    contents: str
    origin: str = ""
    has_data: bool = True  # a corpus or a model, and not only settings


def contents_of(corpora: Iterable[str], models: Iterable[str]) -> str:
    names = [*corpora, *(f"the model {name}" for name in models)]
    return listing(names, len(names)) if names else "settings only"


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._seen: bytes | None = None  # the record, as this server last read or wrote it
        self._is_known = False  # whether this server has read or written the folder
        self._models: dict[int, tuple[Any, str]] = {}  # by identity: the model, and its file's name
        self._sizes: dict[str, int] = {}  # so that a file past the quota is not packed again

    def exists(self) -> bool:
        """Corpora and models are work, even if both records are gone."""
        has_record = any(os.path.isfile(self.folder / name) for name in (LATEST, PREVIOUS))  # noqa: PTH113 (never raises)
        return has_record or bool(self._parts_on_disk())

    def summary(self) -> Summary:
        when = time.strftime("%Y-%m-%d %H:%M", time.localtime(folders.last_used(self.folder)))
        if (record := next(iter(self._sound_records()), None)) is None:
            return Summary(self.folder, when, "damaged, or from a newer release")
        return Summary(self.folder, when, contents_of(record.corpora, record.models), record.origin, bool(record.parts))

    def read(self) -> Found:
        """All that is sound. It changes nothing on disk."""
        try:
            self._seen = self._contents(LATEST)
            latest = unpack_record(self._seen or b"")
            previous = None if latest else unpack_record(self._contents(PREVIOUS) or b"")
            record = latest or previous or Record({}, {}, {}, {}, "")
            corpora = {name: self._part(file) for name, file in record.corpora.items()}
            models = {name: self._part(file) for name, file in record.models.items()}
            unlisted = (
                [] if latest else [self._part(file) for file in self._parts_on_disk() if file not in record.parts]
            )
        except OSError as error:
            raise InputError(f"The kept work cannot be read ({error.strerror}). Check its permissions.") from None
        self._is_known, damage = True, []
        if previous:
            damage.append("The last save is damaged, so the one before it was opened.")
        elif not latest:
            damage.append("The kept work is damaged, and its settings and corrections are lost.")
        if lost := [name for name, part in (*corpora.items(), *models.items()) if part is None]:
            damage.append(f"Part of the kept work is damaged, and was left out: {listing(lost)}.")
        corpora, models = ({name: part for name, part in own.items() if part is not None} for own in (corpora, models))
        self._models = {id(model): (model, record.models[name]) for name, model in models.items()}
        slots = {name: record.slots.get(name, index) for index, name in enumerate(corpora)}
        if recovered := _recover(unlisted, corpora, models):
            damage.append(f"These were recovered from their own files: {recovered}.")
            # The settings may still name the slot of a corpus that was left out.
            free = (slot for slot in count() if slot not in (*slots.values(), *record.slots.values()))
            slots |= {name: next(free) for name in corpora if name not in slots}
        return Found(Project(corpora, record.settings, models, slots, record.format), record.origin, " ".join(damage))

    def _parts_on_disk(self) -> list[str]:
        """The oldest first."""
        with suppress(OSError):
            files = [file for file in self.folder.iterdir() if PART.fullmatch(file.name)]
            return [file.name for file in sorted(files, key=folders.last_used)]
        return []

    def _contents(self, name: str) -> bytes | None:
        try:
            return (self.folder / name).read_bytes()
        except FileNotFoundError:
            return None

    def _part(self, file: str) -> Any:
        data = self._contents(file) or b""
        with suppress(InputError, ValueError):
            if file.endswith(".vlmc"):  # whose archive has checksums
                [corpus] = unpack(data, place=file).corpora.values()
                return corpus
            if file.startswith(hashlib.sha256(data).hexdigest()):
                return load_bytes(data, place=file)
        return None

    def write(self, project: Project, origin: str = "") -> None:
        """Raises OSError, ChangedElsewhere, or InputError past a quota. The last save is then as it was."""
        record, makers = self._plan(project, origin)
        data = pack_record(record)
        self.folder.parent.mkdir(0o700, parents=True, exist_ok=True)
        with folders.locked(self.folder.parent):
            before = self._check_unchanged()
            growth = len(data) - len(self._seen or b"")
            self._check_quota(2 * len(data), growth if self._seen else max(growth, _SLIGHT + 1))
            self.folder.mkdir(0o700, exist_ok=True)
            self._is_known, were_there = True, self._parts_on_disk()
            try:
                self._write_parts(makers, 2 * len(data))
                if before is not None and unpack_record(before) is not None:
                    write_whole(self.folder / PREVIOUS, before)
                write_whole(self.folder / LATEST, data)
                self._seen = data
            finally:
                self._tidy(were_there)

    def remove(self) -> None:
        """Raises ChangedElsewhere if the folder holds work that this server has not seen."""
        if self.folder.exists():
            with folders.locked(self.folder.parent):
                self._check_unchanged()
                folders.remove(self.folder)

    def _plan(self, project: Project, origin: str) -> tuple[Record, dict[str, Callable[[], bytes]]]:
        """The record, and what makes each of its files."""
        self._models = {
            id(model): self._models.get(id(model)) or (model, f"{hashlib.sha256(_as_json(model)).hexdigest()}.json")
            for model in project.models.values()
        }
        models = {name: self._models[id(model)][1] for name, model in project.models.items()}
        corpora = {name: f"{corpus.digest}.vlmc" for name, corpus in project.corpora.items()}
        makers: dict[str, Callable[[], bytes]] = {
            **{corpora[name]: partial(_packed, corpus) for name, corpus in project.corpora.items()},
            **{models[name]: partial(_as_json, model) for name, model in project.models.items()},
        }
        return Record(corpora, models, dict(project.slots), dict(project.settings), origin), makers

    def _write_parts(self, makers: dict[str, Callable[[], bytes]], held: int) -> None:
        missing = [name for name in makers if not (self.folder / name).exists()]
        held += sum((self.folder / name).stat().st_size for name in makers if name not in missing)
        self._sizes = {name: size for name, size in self._sizes.items() if name in missing}
        self._check_quota(held + sum(self._sizes.values()), sum(self._sizes.values()))
        for name in missing:
            data = makers[name]()
            self._sizes[name] = len(data)
            held += len(data)
            self._check_quota(held, max(len(data), _SLIGHT + 1))
            write_whole(self.folder / name, data)

    def _check_quota(self, held: int, growth: int) -> None:
        if held > folders.MAX_BYTES_EACH:
            raise InputError(f"It is past the limit of {folders.MAX_BYTES_EACH / 2**30:g} GB. Remove a corpus.")
        if growth > _SLIGHT and folders.bytes_in(self.folder.parent) + growth > folders.MAX_BYTES_IN_ALL:
            raise InputError(
                f"The work of all visitors has filled its {folders.MAX_BYTES_IN_ALL / 2**30:g} GB. Delete earlier work "
                "under Open, or ask whoever runs the app to make room."
            )

    def _check_unchanged(self) -> bytes | None:
        now = self._contents(LATEST)
        if now not in (None, self._seen) or (not self._is_known and self.exists()):
            raise ChangedElsewhere
        return now

    def _sound_records(self) -> list[Record]:
        with suppress(OSError, NewerFormat):
            return list(filter(None, (unpack_record(self._contents(name) or b"") for name in (LATEST, PREVIOUS))))
        return []

    def _tidy(self, were_there: list[str]) -> None:
        """Remove what neither record lists, such as the remains of a save that was cut short.

        Without a record nothing says which files matter, so those that were there before this save stay.
        """
        with suppress(OSError):
            records = self._sound_records()
            listed = set().union(*(record.parts for record in records)) if records else set(were_there)
            for file in list(self.folder.iterdir()):
                if file.name not in listed and (PART.fullmatch(file.name) or file.match(".vlmc-*.tmp")):
                    file.unlink()
            if not records and not listed:
                self.folder.rmdir()


def _recover(parts: list[Any], corpora: dict[str, Corpus], models: dict[str, Any]) -> str:
    """Add the corpora and models that no record lists, and say which they are."""
    new_corpora, new_models = [], []
    for part in parts:
        if isinstance(part, Corpus):
            new_corpora.append(name := distinct_names([*corpora, part.name])[-1])
            corpora[name] = part if name == part.name else replace(part, name=name)
        elif part is not None:  # a model's name was in the record alone
            new_models.append(name := distinct_names([*models, "Recovered"])[-1])
            models[name] = part
    return contents_of(new_corpora, new_models) if new_corpora or new_models else ""


def _as_json(model: Any) -> bytes:
    return json.dumps(model.to_dict()).encode()


def _packed(corpus: Corpus) -> bytes:
    """A whole class may open one example, which is then compressed once."""
    return cached(_pack_alone, corpus)


def _pack_alone(corpus: Corpus) -> bytes:
    return pack(Project({corpus.name: corpus}))
