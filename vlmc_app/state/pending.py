"""What the Corpora page has yet to do or to say. None of it is saved."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from vlmc_app.state.uploads import Failure, Upload
from vlmc_core.notices import Notice


class Loading(NamedTuple):
    """A request to read files, or to change which documents a corpus has."""

    uploads: tuple[Upload, ...] = ()
    into: str | None = None  # the corpus that gets their documents. Without it, they make a new one
    instead_of: int | None = None  # the source of that corpus that the one upload replaces, as it is read again
    absorbed: tuple[str, ...] = ()  # other corpora, whose documents move into that one


class Place(NamedTuple):
    corpus: str = ""
    document: int = 0
    first: int = 0  # symbol


@dataclass
class Pending:
    loading: Loading | None = None
    error: str | None = None
    failures: Sequence[Failure] = ()
    told: Sequence[Notice] = ()  # what a table of metadata gave, and then what did not match
    place: Place = field(default_factory=Place)  # that the preview was turned to
