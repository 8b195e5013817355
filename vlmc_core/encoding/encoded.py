"""What every encoder gives."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from vlmc_core.corpus.document import Track


class Encoded(NamedTuple):
    tracks: Sequence[Track]  # one for each document
    symbol_names: Mapping[str, str] = {}
    warnings: Sequence[str] = ()
    found: Mapping[str, Any] = {}  # to be recorded beside the settings
