"""The small file that says what a kept workspace holds."""

import hashlib
import json
import re
from dataclasses import dataclass
from typing import Any

from vlmc_core.errors import InputError
from vlmc_core.trees.fields import get, get_texts

FORMAT = 1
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

    @property
    def parts(self) -> set[str]:
        return {*self.corpora.values(), *self.models.values()}


def _checksum(work: object) -> str:
    return hashlib.sha256(json.dumps(work).encode()).hexdigest()


def pack_record(record: Record) -> bytes:
    work = json.loads(json.dumps(vars(record)))  # as it will be read
    return json.dumps({"format": FORMAT, "kind": "workspace", "sha256": _checksum(work), "work": work}).encode()


def unpack_record(data: bytes) -> Record | None:
    """None if it is damaged."""
    try:
        whole = json.loads(data)
        version = get(whole, "format", int)
        if version <= FORMAT:
            work = get(whole, "work", dict)
            corpora, models = get_texts(work, "corpora"), get_texts(work, "models")
            record = Record(
                corpora, models, get(work, "slots", dict), get(work, "settings", dict), get(work, "origin", str)
            )
            sound = version == FORMAT and whole.get("sha256") == _checksum(work)
            return record if sound and all(map(PART.fullmatch, record.parts)) else None
    except (InputError, ValueError, RecursionError):
        return None
    raise NewerFormat(f"The kept work has format {version}, from a newer release. Update VLMC Explorer to open it.")
