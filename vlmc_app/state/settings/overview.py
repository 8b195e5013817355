"""The Overview page's settings."""

from typing import Any

from vlmc_app.state.declaring import shared
from vlmc_app.state.declaring.kinds import Name, Names, Scope, Setting

TEXTS = shared.Shown("overview")
FIELDS = Names("overview.fields", scope=Scope.CORPUS)
SEED = shared.seed("overview.seed", 0)
MAP_LEVEL = Name("overview.map.level", scope=Scope.CORPUS)
COLOUR = Name("overview.map.colour", scope=Scope.CORPUS)


def _is_picked(value: Any) -> bool:
    match value:
        case {"of": str(), "text": str(), "severity": "info" | "serious"}:
            return True
    return False


PICKED = Setting[dict[str, str]]("overview.picked", check=_is_picked, scope=Scope.CORPUS)
"""The notice of the cell that was last opened, with a checksum of the question and the data that it is about."""
