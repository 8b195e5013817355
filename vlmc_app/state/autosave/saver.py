"""Opens each visitor's kept work, and saves it as it changes. Saving has a thread of its own, so no page waits."""

import hashlib
import logging
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from vlmc_app.state.autosave import folders
from vlmc_app.state.autosave.store import ChangedElsewhere, Store, Summary
from vlmc_app.state.declaring.shared import FOCUS
from vlmc_app.state.projects import project_of, restore
from vlmc_app.state.snapshot import Snapshot
from vlmc_app.state.workspace import Workspace
from vlmc_core.corpus.corpus import Corpus, is_on_disk
from vlmc_core.errors import InputError
from vlmc_core.storage.project import Project, saved_size
from vlmc_core.wording import listing, shorten

_LARGEST_KEPT = 2**29  # bytes of a corpus on disk; saving one takes several times as much memory
_BETWEEN_SAVES, _BETWEEN_TRIES, _BETWEEN_EXPIRIES = 0.25, 5.0, 3_600.0  # seconds
_FIND_IT = "You can find it under Open, at the top of the page."
_LOG = logging.getLogger(__name__)


class KeptWork:
    """One workspace and its folder. If `is_usual`, it is what opens when the app is started without a project."""

    def __init__(self, folder: Path, first_view: Workspace, *, is_usual: bool) -> None:
        self.store, self.work, self.is_usual = Store(folder), _workspace_of(project_of(first_view)), is_usual
        self.problem = ""  # why the latest changes are not on disk
        self.notice = ""  # until the visitor dismisses it
        self._left_out: list[str] = []  # the corpora that are too large
        self.lock = threading.Lock()  # held while saving
        self._origin, self._next_try, self._is_format_1 = _digest(project_of(first_view)), 0.0, False
        self._saved: Snapshot | None = self.work.snapshot()  # so a visitor who only looks leaves nothing behind

    def read(self) -> None:
        """Take the work from the folder. A damaged folder is never written to: what is sound goes to a new one."""
        found = self.store.read()
        with suppress(OSError):
            os.utime(self.store.folder)
        self.work, self._origin = _workspace_of(found.project), found.origin
        self._saved, self._is_format_1 = self.work.snapshot(), found.project.format == 1
        if found.damage:
            self.move_on(f"{found.damage} The damaged files were left as they are.")

    def join(self, first_view: Workspace, released: Project) -> None:
        """Add the files that the app was started with. Those that were opened before keep the changes made since."""
        if self._is_format_1 and _holds(self.work, released):
            self._origin = _digest(released)
        given = released if self._origin == _digest(released) else project_of(first_view)
        known = self.work.corpora if self._origin == _digest(given) else {}
        self._origin = _digest(given)
        names = [name if name in known else self.work.add(own) for name, own in given.corpora.items()]
        if names != self.work.read(FOCUS):
            self.work.focus(names)

    def move_on(self, notice: str = "") -> None:
        """From now on, save the open work in a new folder."""
        self.store, self.notice, self._saved = Store(folders.beside(self.store.folder)), notice, None

    def keep_a_copy(self) -> None:
        """Leave the work in its folder as earlier work, because something else is about to replace it."""
        with self.lock:
            self.save_or_refuse()
            if self.store.exists():
                self.move_on()
                self._origin, self._saved = "", self.work.snapshot()

    def earlier(self) -> list[Summary]:
        """The visitor's other workspaces, the latest first."""
        others = (Store(folder) for folder in folders.of_visitor(self.store.folder) if folder != self.store.folder)
        return [store.summary() for store in others if store.exists()]

    def save_or_refuse(self) -> None:
        self.save(at_once=True)
        if self.problem:
            raise InputError(f"The open work could not be kept, so it stays open. {self.problem}")

    @property
    def is_saved(self) -> bool:
        return self._saved is self.work.snapshot()

    def save(self, *, at_once: bool = False) -> None:
        if self.is_saved or (time.monotonic() < self._next_try and not at_once):
            return
        now = self.work.snapshot()
        large = [name for name, own in now.corpora.items() if is_on_disk(own) and saved_size(own) > _LARGEST_KEPT]
        if large and large != self._left_out:
            self.notice = (
                f"The app cannot keep a corpus as large as {listing(large)}. Next time, open its files again, and "
                "repeat any changes to it. Your other work is kept."
            )
        self._left_out, corpora = large, {name: own for name, own in now.corpora.items() if name not in large}
        project = Project(corpora, now.settings, now.models, now.slots)
        try:
            try:
                self.store.write(project, self._origin)
            except ChangedElsewhere:
                self.is_usual = False
                self.move_on(
                    "Another copy of the app has changed your kept work. What you do here is now kept separately. "
                    "Both versions are safe, and the one that is not open is under Open, at the top of the page."
                )
                self.store.write(project, self._origin)
            if self.is_usual:
                folders.make_usual(self.store.folder)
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
        self.released: Project | None = None  # the first view, as format 1 would have held it
        self.given_folder: Path | None = None  # the kept work that the first view was read from
        self._is_open, self._stopping = is_open, threading.Event()
        self._kept: dict[str, KeptWork] = {}
        self._opened: dict[str, float] = {}
        self._left: dict[str, tuple[Path, bool]] = {}  # the folder and `is_usual` of work that has left the memory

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
        kept = self.of(token) or self._resume(token, first_view) or self._arrive(self.root, token, first_view)
        self._kept[token] = kept
        self._opened[token] = time.monotonic()
        return kept.work

    def _resume(self, token: str, first_view: Workspace) -> KeptWork | None:
        if token not in self._left:
            return None
        folder, is_usual = self._left.pop(token)
        return _read_if_there(KeptWork(folder, self._fresh(first_view), is_usual=is_usual))

    def _fresh(self, first_view: Workspace) -> Workspace:
        """What new work starts from. Kept work that was named in the command must not come back once it is deleted."""
        return Workspace() if self.given_folder else first_view

    def _arrive(self, root: Path, token: str, first_view: Workspace) -> KeptWork:
        """Choose the workspace by what the app was started with."""
        home, given = folders.folder_of(root, token), self.released or project_of(first_view)
        own = folders.of_visitor(home)
        is_project = bool(self.given_folder or given.models or given.settings.keys() - {FOCUS.key})
        if is_project:
            origins = (_digest(given), _digest(project_of(first_view)))
            named = [each for each in own if each.resolve() == self.given_folder]
            begun = [each for each in own if Store(each).summary().origin in origins]
            folder = next(iter(named + begun), folders.beside(home))
        else:
            folder = folders.usual(home)
        kept = _read_if_there(KeptWork(folder, first_view, is_usual=bool(self.given_folder) or not is_project))
        if self.given_folder and folder not in own:  # it was another browser's, and this one gets a copy
            kept.move_on()
        elif self.given_folder and kept.is_saved and kept.is_usual:
            with suppress(OSError):  # the work opens even if the disk cannot be written to
                folders.make_usual(folder)
        elif folder in own and first_view.corpora and not is_project:
            kept.join(first_view, given)
        was_not_latest = folder not in own if is_project else own[:1] != [folder]
        if not kept.notice and (was_not_latest or not (kept.work.corpora or kept.work.models)):
            _tell_of_earlier_work(kept)
        return kept

    def of(self, token: str) -> KeptWork | None:
        return self._kept.get(token)

    def reopen(self, token: str, earlier: Summary) -> Workspace:
        """Open another workspace of this visitor. The open one becomes earlier work."""
        old = self._kept[token]
        with old.lock, _refusing("This work could not be opened."):
            _check_still_listed(old, earlier)
            old.save_or_refuse()
            kept = KeptWork(earlier.folder, Workspace(), is_usual=old.is_usual)
            kept.read()
            if kept.is_usual and kept.is_saved:
                folders.make_usual(earlier.folder)
            self._kept[token] = kept
        return kept.work

    def delete(self, token: str, earlier: Summary) -> None:
        kept = self._kept[token]
        with kept.lock, _refusing("This work could not be deleted."), folders.locked(earlier.folder.parent):
            _check_still_listed(kept, earlier)
            folders.remove(earlier.folder)

    def forget(self, token: str, first_view: Workspace) -> Workspace:
        """Delete the open workspace and no other. Gives the new one that takes its place."""
        if (old := self.of(token)) is None:
            return _workspace_of(project_of(self._fresh(first_view)))
        with old.lock:
            with _refusing("Your work could not be deleted."), suppress(ChangedElsewhere):  # that is earlier work
                old.store.remove()
            kept = KeptWork(folders.beside(old.store.folder), self._fresh(first_view), is_usual=old.is_usual)
            if kept.is_usual and kept.earlier():
                with suppress(OSError):  # earlier work would then open after a restart
                    folders.make_usual(kept.store.folder)
            _tell_of_earlier_work(kept)
            self._kept[token] = kept
        return kept.work

    def save_all(self, *, at_once: bool = False) -> None:
        for token, kept in list(self._kept.items()):
            with kept.lock:
                if self.of(token) is not kept:  # forgotten or replaced meanwhile
                    continue
                kept.save(at_once=at_once)
                settled = time.monotonic() - self._opened.get(token, 0) > _BETWEEN_TRIES
                if settled and not self._is_open(token) and (kept.is_saved or kept.problem):
                    self._left[token] = (kept.store.folder, kept.is_usual)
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


def _read_if_there(kept: KeptWork) -> KeptWork:
    try:
        if kept.store.exists():
            kept.read()
    except (InputError, OSError) as error:
        kept.store, kept.is_usual = Store(folders.beside(kept.store.folder)), False
        kept.notice = f"{_cause(error)} It was left as it is. What you do here is kept separately."
    return kept


def _tell_of_earlier_work(kept: KeptWork) -> None:
    if latest := next((each for each in kept.earlier() if each.has_data), None):
        kept.notice = f"Your earlier work ({shorten(latest.contents, 80)}) is still kept. {_FIND_IT}"


def _check_still_listed(kept: KeptWork, earlier: Summary) -> None:
    if earlier not in kept.earlier():
        raise InputError("This work has changed, perhaps in another tab. Look at the list again.")


@contextmanager
def _refusing(what: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{what} {_cause(error)}") from None


def _workspace_of(project: Project) -> Workspace:
    work = Workspace()
    restore(work, project)
    work.history.clear()
    return work


def _holds(work: Workspace, given: Project) -> bool:
    """Whether it has the same texts under the same names. A newer reader may find more fields in the same files."""

    def contents(corpus: Corpus) -> object:
        texts = [own.text_key if own.text_length else corpus.sequence(at) for at, own in enumerate(corpus.documents)]
        return corpus.encoder.get("as"), texts

    pairs = ((work.corpora.get(name), corpus) for name, corpus in given.corpora.items())
    return all(own is not None and contents(own) == contents(other) for own, other in pairs)


def _digest(work: Project) -> str:
    parts = [[corpus.digest for corpus in work.corpora.values()], list(work.models), dict(work.settings)]
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _cause(error: Exception) -> str:
    if isinstance(error, OSError):
        return f"The disk says: {error.strerror}."
    return str(error) if isinstance(error, InputError) else "The server's log has the cause."
