"""Opens each visitor's kept work, and saves it as it changes. Saving has a thread of its own, so no page waits."""

import hashlib
import logging
import os
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path

from vlmc_app.state.autosave import folders
from vlmc_app.state.autosave.store import ChangedElsewhere, Store
from vlmc_app.state.declaring.shared import FOCUS
from vlmc_app.state.projects import project_of, restore
from vlmc_app.state.snapshot import Snapshot
from vlmc_app.state.workspace import Workspace
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.errors import InputError
from vlmc_core.storage.project import Project

_BETWEEN_SAVES, _BETWEEN_TRIES, _BETWEEN_EXPIRIES = 0.25, 5.0, 3_600.0  # seconds
_FIND_IT = "The command vlmc open --list-kept finds it."
_LOG = logging.getLogger(__name__)


class KeptWork:
    """One visitor's workspace, and its place on disk. `released` is the first view, as format 1 would have held it."""

    def __init__(self, folder: Path, first_view: Workspace, released: Project | None = None) -> None:
        self.store, self.work = Store(folder), _workspace_of(project_of(first_view))
        self.problem = ""  # why the latest changes are not on disk
        self.notice = ""  # until the visitor dismisses it
        self.lock = threading.Lock()  # held while saving
        self._origin, self._next_try = _digest(project_of(first_view)), 0.0
        self._saved: Snapshot | None = self.work.snapshot()  # so a visitor who only looks leaves nothing behind
        try:
            if self.store.exists():
                self._reopen(first_view, released or project_of(first_view))
        except (InputError, OSError) as error:
            self._move_on(f"{_cause(error)} It was left as it is.")

    def _reopen(self, first_view: Workspace, given: Project) -> None:
        found = self.store.read()
        with suppress(OSError):
            os.utime(self.store.folder)
        is_project = bool(given.models or given.settings.keys() - {FOCUS.key})
        corpora: Mapping[str, Corpus] = first_view.corpora
        if found.origin == _digest(given) or (not is_project and _holds(found.project, given)):
            self._origin, corpora = found.origin, given.corpora
        if is_project and found.origin != self._origin:
            return self._set_aside("The app was started with a project, so your earlier work was set aside.")
        self.work = _workspace_of(found.project)
        self._saved = self.work.snapshot()
        if found.damage:
            self._set_aside(f"{found.damage} What was on disk was set aside, unchanged.")
            self._saved = None
        if not first_view.corpora and not is_project:
            self._origin = found.origin
        elif not is_project:  # files that were opened before keep the corrections made since
            known = self.work.corpora if found.origin == self._origin else {}
            names = [name if name in known else self.work.add(own) for name, own in corpora.items()]
            if names != self.work.read(FOCUS):
                self.work.focus(names)

    def _set_aside(self, why: str) -> None:
        self.store.folder.rename(folders.beside(self.store.folder))
        self.store, self.notice = Store(self.store.folder), f"{why} {_FIND_IT}"

    def _move_on(self, why: str) -> None:
        self.store = Store(folders.beside(self.store.folder))
        self.notice = f"{why} What you do here is kept apart, and will not open by itself after a restart. {_FIND_IT}"

    @property
    def is_saved(self) -> bool:
        return self._saved is self.work.snapshot()

    def save(self, *, at_once: bool = False) -> None:
        if self.is_saved or (time.monotonic() < self._next_try and not at_once):
            return
        now = self.work.snapshot()
        project = Project(now.corpora, now.settings, now.models, now.slots)
        try:
            try:
                self.store.write(project, self._origin)
            except ChangedElsewhere:
                self._move_on("Your kept work was changed from outside, perhaps by another copy of the app.")
                self.store.write(project, self._origin)
        except Exception as error:  # whatever it is, the other visitors' work must still be saved
            if _cause(error) != self.problem:
                expected = isinstance(error, OSError | InputError)
                _LOG.warning(
                    "Work is not being kept in %s. %s", self.store.folder, _cause(error), exc_info=not expected
                )
            self.problem, self._next_try = _cause(error), time.monotonic() + _BETWEEN_TRIES
        else:
            self._saved, self.problem = now, ""


class Autosaver:
    """It keeps nothing until it is started. `is_open` says whether a visitor's workspace is still in memory."""

    def __init__(self, is_open: Callable[[str], bool]) -> None:
        self.root: Path | None = None
        self.released: Project | None = None  # see `KeptWork`
        self._is_open, self._stopping = is_open, threading.Event()
        self._kept: dict[str, KeptWork] = {}
        self._opened: dict[str, float] = {}

    def start(self, root: Path) -> None:
        self.root = root
        self._stopping.clear()
        threading.Thread(target=self._run, args=(root,), name="saver", daemon=True).start()

    def stop(self) -> None:
        self._stopping.set()
        self.save_all(at_once=True)

    def open(self, token: str, first_view: Workspace) -> Workspace:
        if self.root is None:
            return _workspace_of(project_of(first_view))
        self._opened[token] = time.monotonic()
        kept = self.of(token) or KeptWork(folders.folder_of(self.root, token), first_view, self.released)
        self._kept[token] = kept
        self._opened[token] = time.monotonic()
        return kept.work

    def of(self, token: str) -> KeptWork | None:
        return self._kept.get(token)

    def forget(self, token: str) -> None:
        if self.root is None or (kept := self.of(token)) is None:
            return
        with kept.lock:
            try:
                folders.remove_visitor(self.root, token)
            except OSError as error:
                raise InputError(f"Your work could not be removed. {_cause(error)}") from None
            self._kept.pop(token, None)

    def save_all(self, *, at_once: bool = False) -> None:
        for token, kept in list(self._kept.items()):
            with kept.lock:
                if self.of(token) is not kept:  # forgotten meanwhile
                    continue
                kept.save(at_once=at_once)
                settled = time.monotonic() - self._opened.get(token, 0) > _BETWEEN_TRIES
                if settled and not self._is_open(token) and (kept.is_saved or kept.problem):
                    self._kept.pop(token, None)
                    self._opened.pop(token, None)

    def _run(self, root: Path) -> None:
        next_expiry = 0.0
        while not self._stopping.wait(_BETWEEN_SAVES):
            self.save_all()
            if time.monotonic() > next_expiry:
                next_expiry = time.monotonic() + _BETWEEN_EXPIRIES
                with suppress(OSError):
                    folders.remove_expired(root, [kept.store.folder for kept in list(self._kept.values())])


def _workspace_of(project: Project) -> Workspace:
    work = Workspace()
    restore(work, project)
    work.history.clear()
    return work


def _holds(kept: Project, given: Project) -> bool:
    """Whether it has the same texts under the same names. A newer reader may find more fields in the same files."""

    def contents(corpus: Corpus) -> object:
        texts = [each.text or list(corpus.sequence(index)) for index, each in enumerate(corpus.documents)]
        return corpus.encoder.get("as"), texts

    pairs = ((kept.corpora.get(name), corpus) for name, corpus in given.corpora.items())
    return given.format == 1 and all(own is not None and contents(own) == contents(other) for own, other in pairs)


def _digest(work: Project) -> str:
    parts = [[corpus.digest for corpus in work.corpora.values()], list(work.models), dict(work.settings)]
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _cause(error: Exception) -> str:
    if isinstance(error, OSError):
        return f"The disk says: {error.strerror}."
    return str(error) if isinstance(error, InputError) else "The server's log has the cause."
