"""What every encoder gives."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from vlmc_core.corpus.document import Track
from vlmc_core.notices import Notice


class Encoded(NamedTuple):
    tracks: Sequence[Track]  # one for each document
    symbol_names: Mapping[str, str] = {}
    notices: Sequence[Notice] = ()
    found: Mapping[str, Any] = {}  # to be recorded beside the settings
