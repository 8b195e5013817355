"""Where work is kept, how much of it, and for how long."""

import hashlib
import os
import re
import secrets
import shutil
import time
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from platformdirs import user_data_path

KEPT_DAYS = 180  # after it was last opened or changed
MAX_BYTES_EACH = 2**30
MAX_BYTES_IN_ALL = 10 * 2**30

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


def workspaces_in(root: Path) -> list[Path]:
    """The latest first."""
    return sorted((path for path in root.glob("*") if _NAME.fullmatch(path.name)), key=last_used, reverse=True)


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
        if folder not in spared and time.time() - last_used(folder) > KEPT_DAYS * 24 * 3600:
            shutil.rmtree(folder, ignore_errors=True)


def remove_visitor(root: Path, token: str) -> None:
    for folder in workspaces_in(root):
        if folder.name.startswith(folder_of(root, token).name):
            shutil.rmtree(folder)
