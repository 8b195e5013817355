"""A study's design: which documents belong together, and which may be exchanged."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document
from vlmc_core.errors import InputError
from vlmc_core.reading.grouping import NAME
from vlmc_core.wording import listing

DOCUMENT = "document"
"""As a unit: each document by itself, even a piece of a longer text."""

AUTO = "auto"
"""As a unit: the one that the checks find, if any."""

Unit = str | Sequence[str] | None
"""A field, or nested ones with the outermost first. Those may also be written "child/session"."""

NAME_START = "name-start"
"""A field that every document has: its name, up to the first separator or digit."""

SOURCE = "source"
_PIECE = "piece"  # tells a piece's source from a column that is merely called so
_HIDDEN = _CARRIED, _LENIENT = "\0unit", "\0lenient"  # no file can give a field such a name
_START = re.compile(r"[^\W\d_]+\d*(?=[-_ .]|$)(?=.*[-_ ])|[^\W\d_]+|\d+")
_RANGES = re.compile(r"(.+):([2-9]|[1-9]\d)")


@dataclass(frozen=True)
class Design:
    """Each is the name of a field. Strata may also be "year:5", for five ranges of a number.

    Without a unit, pieces go with their source, and any other document stands alone.
    """

    unit: str | None = None
    strata: str | None = None
    lenient: bool = False  # whether a document without a unit stands alone, and is not refused
    outer: tuple[str, ...] = ()  # the fields around the unit, each of which has one value in a corpus
    inner: tuple[str, ...] = ()  # the fields nested in the unit, the outermost first

    def __post_init__(self) -> None:
        for what, field in (("unit", self.unit), ("strata", self.strata)):
            if field is not None and (not isinstance(field, str) or not field):
                raise InputError(f"The {what} is {field!r}. Give the name of one field, such as 'author'.")

    def unit_field(self, corpora: Sequence[Corpus]) -> str | None:
        """None if each document stands alone."""
        documents = documents_of(corpora)
        if self.unit is None:
            return SOURCE if any(map(_is_piece, documents)) else None
        return None if self.unit == DOCUMENT and DOCUMENT not in fields_of(documents) else self.unit

    def unit_values(self, corpora: Sequence[Corpus]) -> list[str]:
        """For each document of all the corpora. One that stands alone has ""."""
        field, documents = self.unit_field(corpora), documents_of(corpora)
        if field is None:
            return [""] * len(documents)
        if self.unit is None:
            return [each.metadata[SOURCE] if _is_piece(each) else "" for each in documents]
        if self.lenient:
            return values(documents, field)
        # One child's session 1 is not another's.
        levels = [*(values(documents, each) for each in self.outer), _complete(documents, field, "unit")]
        return ["/".join(own) for own in zip(*levels, strict=True)]

    def is_local(self, corpora: Sequence[Corpus]) -> bool:
        """Whether a unit's name holds in its own corpus only: two folders may each have a 1.txt."""
        field = self.unit_field(corpora)
        return field in (SOURCE, "file") and (self.unit is None or any(map(_is_piece, documents_of(corpora))))

    def stratum_values(self, corpora: Sequence[Corpus], unit_of: Integers) -> list[str]:
        """For each document. Ranges hold equally many units, and each unit lies in the range of its mean."""
        documents = documents_of(corpora)
        if self.strata is None:
            return [""] * len(documents)
        ranged = None if self.strata in fields_of(documents) else _RANGES.fullmatch(self.strata)
        if ranged is None:
            return _complete(documents, self.strata, "strata")
        found = numbers(_complete(documents, ranged[1], "strata"))
        if found is None:
            raise InputError(f"Ranges need numbers, and {ranged[1]!r} holds other values. Give just {ranged[1]!r}.")
        means = np.bincount(unit_of, found) / np.bincount(unit_of)
        part = ranges_of(means, int(ranged[2]))[unit_of]
        names = {index: f"{found[part == index].min():g} to {found[part == index].max():g}" for index in set(part)}
        return [names[index] for index in part]


def documents_of(corpora: Sequence[Corpus]) -> list[Document]:
    return [document for corpus in corpora for document in corpus.documents]


def fields_of(documents: Sequence[Document]) -> list[str]:
    return [field for field in dict.fromkeys(f for each in documents for f in each.metadata) if field not in _HIDDEN]


def values(documents: Sequence[Document], field: str) -> list[str]:
    """Each document's value, or "" if it has none.

    >>> values([Document(name) for name in ("Austen_Emma.txt", "poems/Blake3.txt", "s01-read")], NAME_START)
    ['Austen', 'Blake', 's01']
    """
    known = fields_of(documents)
    if field in known:
        return [str(each.metadata.get(field, "")).strip() for each in documents]
    if field == NAME:
        return [each.name for each in documents]
    if field == NAME_START:
        found = (_START.match(each.name.rpartition("/")[2]) for each in documents)
        return [match[0] if match else "" for match in found]
    raise InputError(
        f"The documents have no field {field!r}. Choose among {listing([*known, NAME, NAME_START], 20)}, "
        "or add a table of metadata."
    )


def numbers(texts: Sequence[str]) -> Floats | None:
    """None unless each is a number, or each is a date, which counts in years."""
    try:
        found = np.array(texts, np.float64)
    except ValueError:
        try:
            found = 1970 + (np.array(texts, "datetime64[D]") - np.datetime64(0, "D")) / np.timedelta64(1, "D") / 365.25
        except ValueError:
            return None
    return found if np.isfinite(found).all() else None


def ranges_of(found: Floats, count: int) -> Integers:
    """Each number's range, of this many that hold about as many each. Equal numbers stay together."""
    return np.searchsorted(np.sort(found), found) * count // len(found)


def noun_for(field: str) -> str:
    """What one unit is called. Its plural adds an s.

    >>> noun_for("president_full"), noun_for("family"), noun_for(NAME_START)
    ('president', '“family” group', 'file-name group')
    """
    word = re.sub(r"[_ ](full|id|name)$", "", field, flags=re.IGNORECASE).replace("_", " ")
    if field == NAME_START:
        return "file-name group"
    return word.lower() if re.fullmatch(r"[A-Za-z ]{3,24}(?<![sxyz])(?<![cs]h)", word) else f"“{field[:24]}” group"


def with_design(corpus: Corpus, design: Design) -> Corpus:
    """The corpus with its unit, which every part of it then carries into folds and resamples."""
    design.unit_values([corpus])
    carried = {_CARRIED: design.unit, _LENIENT: "yes" * design.lenient} if design.unit is not None else {}
    if not carried and design_of(corpus).unit is None:
        return corpus
    fields = ({key: value for key, value in each.metadata.items() if key not in _HIDDEN} for each in corpus.documents)
    marked = (replace(each, metadata=own | carried) for each, own in zip(corpus.documents, fields, strict=True))
    return replace(corpus, documents=tuple(marked))


def with_unit(corpus: Corpus, unit: str | None) -> Corpus:
    return corpus if unit is None else with_design(corpus, Design(unit))


def design_of(corpus: Corpus) -> Design:
    """What `with_design` gave it."""
    carried = corpus.documents[0].metadata if corpus.documents else {}
    return Design(carried.get(_CARRIED), lenient=bool(carried.get(_LENIENT)))


def _is_piece(document: Document) -> bool:
    return SOURCE in document.metadata and _PIECE in document.metadata


def _complete(documents: Sequence[Document], field: str, role: str) -> list[str]:
    found = values(documents, field)
    if lacking := [each.name for each, value in zip(documents, found, strict=True) if not value]:
        raise InputError(
            f"{listing(lacking, 3)} {'has' if len(lacking) == 1 else 'have'} no value of {field!r}, which is to give "
            f"the {role}. Give each document a value, leave those out, or choose another field."
        )
    return found
