"""Reading and writing files, with messages in place of operating-system errors."""

import os
from pathlib import Path

from vlmc_core.errors import InputError
from vlmc_core.limits import MAX_FILE_BYTES

PathLike = str | os.PathLike[str]


def read_bytes(path: PathLike, *, limit: int = MAX_FILE_BYTES) -> bytes:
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
        raise InputError(f"{path}: larger than the limit of {limit // 2**20} MB a file. Split it into several files.")
    return data


def write_bytes(path: PathLike, data: bytes) -> None:
    try:
        Path(path).write_bytes(data)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}). Choose another place.") from None
