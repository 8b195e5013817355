"""Where work is kept, how much of it, and for how long.

A visitor can have several workspaces. Each has a folder, whose name begins with the visitor's and never changes.
"""

import hashlib
import json
import os
import re
import secrets
import shutil
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout
from platformdirs import user_data_path

from vlmc_core.disk import write_whole
from vlmc_core.errors import InputError

KEPT_DAYS = 180  # after it was last opened or changed
MAX_BYTES_EACH = 2**30
MAX_BYTES_IN_ALL = 10 * 2**30

_LONGEST_WAIT = 60  # seconds, for another server to finish its save
_NAME = re.compile(r"[0-9a-f]{32}(-[0-9a-f]{8})?")  # nothing else in the folder is ours to remove


def data_folder() -> Path:
    chosen = os.environ.get("VLMC_DATA_DIR")
    return (Path(chosen).expanduser().absolute() if chosen else user_data_path("vlmc-explorer", False)) / "work"


def folder_of(root: Path, token: str) -> Path:
    """The name does not give the cookie away."""
    return root / hashlib.sha256(token.encode()).hexdigest()[:32]


def beside(folder: Path) -> Path:
    """A new place for other work of the same visitor."""
    return folder.with_name(f"{folder.name[:32]}-{secrets.token_hex(4)}")


def workspaces_in(root: Path, prefix: str = "") -> list[Path]:
    """The latest first."""
    return sorted((path for path in root.glob(f"{prefix}*") if _NAME.fullmatch(path.name)), key=last_used, reverse=True)


def of_visitor(folder: Path) -> list[Path]:
    """All the workspaces of the visitor whose folder this is, the latest first."""
    return workspaces_in(folder.parent, folder.name[:32])


def usual(folder: Path) -> Path:
    """The visitor's workspace that opens when the app is started without a project. It may not exist yet."""
    first, own = folder.with_name(folder.name[:32]), of_visitor(folder)
    return _chosen(folder) or (own[0] if own and first not in own else first)


def make_usual(folder: Path) -> None:
    if folder != (_chosen(folder) or folder.with_name(folder.name[:32])):
        write_whole(_choice_file(folder), json.dumps({"format": 1, "kind": "visitor", "opens": folder.name}).encode())


def _chosen(folder: Path) -> Path | None:
    with suppress(OSError, ValueError, LookupError, TypeError):
        name = json.loads(_choice_file(folder).read_bytes())["opens"]
        if _NAME.fullmatch(name) and name[:32] == folder.name[:32]:
            return folder.with_name(name)
    return None


def _choice_file(folder: Path) -> Path:
    return folder.with_name(f"{folder.name[:32]}.json")


@contextmanager
def locked(root: Path) -> Iterator[None]:
    """One server at a time changes the kept work. The system releases the lock of a server that is killed."""
    try:
        with FileLock(root.with_name(f"{root.name}.lock"), timeout=_LONGEST_WAIT):
            yield
    except Timeout:
        raise InputError("Another copy of the app has not finished saving. Stop that copy.") from None


def last_used(folder: Path) -> float:
    try:
        return folder.stat().st_mtime
    except OSError:
        return time.time()


def bytes_in(root: Path) -> int:
    total = 0
    for file in root.glob("*/*"):
        with suppress(OSError):  # another server may remove it meanwhile
            total += file.stat().st_size
    return total


def remove_expired(root: Path, spared: Collection[Path] = ()) -> None:
    for folder in workspaces_in(root):
        if folder not in spared and _has_expired(folder):
            with suppress(OSError, InputError), locked(root):
                if _has_expired(folder):  # another server may have saved it while this one waited
                    remove(folder)


def _has_expired(folder: Path) -> bool:
    return time.time() - last_used(folder) > KEPT_DAYS * 24 * 3600


def remove(folder: Path) -> None:
    """The caller holds the lock."""
    if folder.exists():
        shutil.rmtree(folder)
    if not of_visitor(folder):
        _choice_file(folder).unlink(missing_ok=True)
