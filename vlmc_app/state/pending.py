"""What the Corpora page has yet to do or to say. None of it is saved."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from vlmc_app.state.encodings import Encoding
from vlmc_app.state.uploads import Failure, Upload
from vlmc_core.notices import Notice


class Recoding(NamedTuple):
    words: str  # its name as a step
    wanted: dict[str, Encoding]  # by corpus
    links: Mapping[str, str] = {}  # for the corpora whose link changes
    notes: tuple[str, ...] = ()  # what else it touches, or leaves alone
    failed: bool = False


class Place(NamedTuple):
    corpus: str = ""
    document: int = 0
    first: int = 0  # symbol


@dataclass
class Pending:
    uploads: Sequence[Upload] | None = None
    again: Upload | None = None  # under the name of the corpus that it will replace
    recoding: Recoding | None = None
    error: str | None = None
    failures: Sequence[Failure] = ()
    told: Sequence[Notice] = ()  # what a table of metadata gave, and then what did not match
    place: Place = field(default_factory=Place)  # that the preview was turned to

    @property
    def has_work(self) -> bool:
        return any(request is not None for request in (self.uploads, self.again, self.recoding))
