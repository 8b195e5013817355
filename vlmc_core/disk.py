"""Reading and writing files, with messages in place of operating-system errors."""

import errno
import os
import secrets
import stat
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from vlmc_core.errors import InputError
from vlmc_core.limits import MAX_FILE_BYTES

PathLike = str | os.PathLike[str]


def read_bytes(path: PathLike, *, limit: int = MAX_FILE_BYTES, remedy: str = "Split it into several files.") -> bytes:
    try:
        with Path(path).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            # A pipe has no size, so the read is bounded too.
            data = None if size > limit else file.read(size or limit + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file or folder. Check the name.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the name and its permissions.") from None
    if data is None or len(data) > limit:
        raise InputError(f"{path}: larger than the limit of {limit // 2**20} MB a file. {remedy}")
    return data


def write_bytes(path: PathLike, data: bytes) -> None:
    try:
        write_whole(Path(path), data)
    except OSError as error:
        raise _unwritable(path, error.errno) from None


def write_whole(path: Path, data: bytes) -> None:
    """Whatever befalls the write, the path holds either its old contents or all of the new. Raises OSError."""
    if _is_stream(path):
        with path.open("ab") as stream:
            stream.write(data)
        return
    target = Path(os.path.realpath(path))  # a symbolic link stays one
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, os.strerror(errno.EACCES))
    draft = target.with_name(f".vlmc-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            with suppress(OSError):  # there is no old file, or this disk has no permissions
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


def _is_stream(path: Path) -> bool:
    """A pipe, a device or an open descriptor, which cannot be replaced."""
    named = str(path).startswith(("/dev/stdout", "/dev/stderr", "/dev/fd/"))
    return named or (path.exists() and not path.is_file() and not path.is_dir())


def check_output(path: PathLike, inputs: Iterable[PathLike] = ()) -> None:
    """Refuse, before the work, a path that cannot be written or whose writing would destroy an input."""
    try:
        if _is_stream(Path(path)):
            return
        target = Path(os.path.realpath(path))
        if target.is_dir() or str(path).endswith(("/", os.sep)):
            raise InputError(f"{path}: this is a folder. Give the name of a file to write.")
        if not target.parent.is_dir():
            raise _unwritable(path, errno.ENOENT)
        if not all(os.access(place, os.W_OK) for place in (target.parent, target) if place.exists()):
            raise _unwritable(path, errno.EACCES)
        for source in map(Path, inputs if target.exists() else ()):
            if source.exists() and source.samefile(target):
                raise InputError(f"{path}: this is also an input, and would be replaced. Write to another file.")
            if source.is_dir() and any(source.samefile(folder) for folder in target.parents):
                raise InputError(
                    f"{path}: this is in the input folder {source}, and would be replaced. Write outside that folder."
                )
    except OSError as error:
        raise _unwritable(path, error.errno) from None


def _unwritable(path: PathLike, code: int | None) -> InputError:
    cause = "there is no such folder" if code == errno.ENOENT else os.strerror(code or errno.EIO)
    # Windows refuses to replace a file that is open, such as a table in Excel.
    close = "If another program has it open, close it there. Otherwise choose" if code == errno.EACCES else "Choose"
    return InputError(f"{path}: cannot be written ({cause}). {close} another place.")
