"""Opening model files."""

import json
from importlib import import_module
from typing import Any

from vlmc_core.corpus.decoding import decode
from vlmc_core.disk import PathLike, read_bytes
from vlmc_core.errors import InputError, one_of
from vlmc_core.models.fields import FORMAT, get

# Each kind's class is in the module of that name, and has `from_dict`.
_KINDS = {"tree": "TreeModel", "joint": "JointModel", "group": "GroupModel", "minimal": "MinimalModel"}


def load(path: PathLike) -> Any:
    """The model in a JSON file, whether saved by `save`, printed by `--json` or written by hand."""
    return load_bytes(read_bytes(path), place=str(path))


def load_bytes(data: bytes, *, place: str) -> Any:
    text, _ = decode(data, place=place)
    try:
        record = json.loads(text)
        # Escapes can spell half a character, which no file or page could hold later.
        json.dumps(record, ensure_ascii=False, allow_nan=False).encode()
    except json.JSONDecodeError as error:
        raise InputError(
            f"{place}, line {error.lineno}: this is not a JSON model file ({error.msg}). "
            "Correct it, or make one with `vlmc fit --json`."
        ) from None
    except (RecursionError, ValueError):
        raise InputError(f"{place}: this holds values that no model has. Make one with `vlmc fit --json`.") from None
    try:
        return from_dict(record)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def from_dict(record: object) -> Any:
    version = get(record, "format", int, FORMAT)
    if version > FORMAT:
        raise InputError(f"The model has format {version}, from a newer release. Update VLMC Explorer to open it.")
    if version < 1:
        raise InputError(f"The model has format {version}, which never existed. Set it to {FORMAT}.")
    kind = one_of("kind of model", get(record, "kind", str, "tree"), _KINDS)
    return getattr(import_module(f"vlmc_core.models.{kind}"), _KINDS[kind]).from_dict(record)
