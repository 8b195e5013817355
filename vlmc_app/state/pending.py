"""What the Corpora page has yet to do or to say. None of it is saved."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from vlmc_app.state.uploads import Failure, Upload


class Recoding(NamedTuple):
    names: list[str]  # first the corpus that is shown
    settings: dict[str, Any]  # the encoder's
    tier: str | None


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
    apart: Mapping[str, Sequence[str]] = field(default_factory=dict)  # for a corpus, those not to encode with it
    place: Place = field(default_factory=Place)  # that the preview was turned to

    @property
    def has_work(self) -> bool:
        return any(request is not None for request in (self.uploads, self.again, self.recoding))
