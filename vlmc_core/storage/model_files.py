"""Opening model files."""

import json
from importlib import import_module
from typing import Any

from vlmc_core.errors import InputError, one_of
from vlmc_core.reading.file import decode
from vlmc_core.trees.fields import FORMAT, get

# Each kind's module and class, which has `from_dict`.
_KINDS = {
    "tree": ("trees.model", "TreeModel"),
    "joint": ("joint.model", "JointModel"),
    "group": ("group.model", "GroupModel"),
    "minimal": ("minimal.model", "MinimalModel"),
    "covariates": ("covariates.model", "CovariateModel"),
    "mixture": ("mixture.model", "MixtureModel"),
    "unbounded": ("perfect.unbounded", "UnboundedTree"),
}


def load_bytes(data: bytes, *, place: str) -> Any:
    text = decode(data, place=place, encoding=json.detect_encoding(data))[0]  # JSON is always in Unicode
    try:
        record = plain_json(text)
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


def plain_json(text: str | bytes) -> Any:
    """Raises ValueError on NaN, and on escapes that spell half a character, which no file or page could hold later."""
    record = json.loads(text)
    json.dumps(record, ensure_ascii=False, allow_nan=False).encode()
    return record


def from_dict(record: object) -> Any:
    version = get(record, "format", int, FORMAT)
    if version > FORMAT:
        raise InputError(f"The model has format {version}, from a newer release. Update VLMC Explorer to open it.")
    if version < 1:
        raise InputError(f"The model has format {version}, which never existed. Set it to {FORMAT}.")
    module, name = _KINDS[one_of("kind of model", get(record, "kind", str, "tree"), _KINDS)]
    return getattr(import_module(f"vlmc_core.{module}"), name).from_dict(record)
