"""Opening a stored file of any kind."""

from typing import Any

from vlmc_core.disk import PathLike, read_bytes
from vlmc_core.limits import MAX_PROJECT_BYTES
from vlmc_core.storage.model_files import load_bytes

PROJECT_ENDING = ".vlmc"


def load(path: PathLike) -> Any:
    """The model in a JSON file, whether saved by `save`, printed by `--json` or written by hand.

    A project saved from the app (.vlmc) opens too. It has `corpora` and `models`, each by name.
    """
    if str(path).lower().endswith(PROJECT_ENDING):
        from vlmc_core.storage.project import unpack

        return unpack(read_bytes(path, limit=MAX_PROJECT_BYTES), place=str(path))
    return load_bytes(read_bytes(path), place=str(path))
