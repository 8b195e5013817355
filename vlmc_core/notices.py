"""Notices: what a reader should know beside a result. Code tells them apart by their code, never by their text."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Protocol, TypeVar, get_args

from vlmc_core.errors import InputError

Severity = Literal["info", "warning", "serious"]
SEVERITIES: tuple[Severity, ...] = get_args(Severity)

MISREAD = "possibly_misread"
DEPTH_BOUND = "depth_bound"
UNSPECIFIED = "unspecified"


@dataclass(frozen=True)
class Notice:
    """Something to know beside a result.

    Attributes
    ----------
    code : str
        Its kind, which never changes. Test this in a program.
    severity : str
        "info" if it says what was done, "warning" if it limits the result, and "serious" if it could change the
        conclusion.
    text : str
        The message, which may be reworded in any release.
    unquoted : str or None
        The message without its quotation, if it quotes the user's text.

    Examples
    --------
    >>> tree = vlmc.fit_tree(vlmc.Corpus.from_sequences(["aab" * 50]), depth=1)
    >>> "depth_bound" in [notice.code for notice in tree.notices]
    True
    """

    code: str
    text: str
    severity: Severity = "warning"
    unquoted: str | None = field(default=None, repr=False)

    def __str__(self) -> str:
        return self.text

    def reworded(self, text: str) -> Notice:
        return Notice(self.code, text, self.severity)

    def without_text(self) -> Notice:
        """For a report that must quote nothing."""
        return self if self.unquoted is None else self.reworded(self.unquoted)

    def to_dict(self) -> dict[str, str]:
        unquoted = {} if self.unquoted is None else {"unquoted": self.unquoted}
        return {"code": self.code, "severity": self.severity, "text": self.text, **unquoted}


class HasNotices(Protocol):
    @property
    def notices(self) -> tuple[Notice, ...]: ...


Holder = TypeVar("Holder", bound=HasNotices)


def distinct(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    return tuple(dict.fromkeys(notices))


def serious_notices(holders: Iterable[HasNotices]) -> tuple[Notice, ...]:
    """Those of corpora that every result on them must repeat. The others only say how the files were read."""
    return distinct(notice for holder in holders for notice in holder.notices if notice.severity == "serious")


def notice_fields(notices: Iterable[Notice]) -> dict[str, list[Any]]:
    """The two keys of a result's JSON."""
    listed = list(notices)
    return {"warnings": [notice.text for notice in listed], "notices": [notice.to_dict() for notice in listed]}


def stored_notices(record: Any) -> tuple[Notice, ...]:
    """Reads what `notice_fields` wrote. The first two releases stored only the texts."""
    texts, described = record.get("warnings", []), record.get("notices", [])
    if not isinstance(texts, list) or not all(isinstance(text, str) for text in texts):
        raise InputError('The field "warnings" is not a list of sentences. Correct it, or remove it.')
    if not isinstance(described, list) or not all(map(_is_notice, described)):
        raise InputError('The field "notices" is not a list with a code, a severity and a text for each. Remove it.')
    known = [Notice(each["code"], each["text"], each["severity"], each.get("unquoted")) for each in described]
    return _matched(texts, known)


def _is_notice(record: object) -> bool:
    if not isinstance(record, dict) or record.get("severity") not in SEVERITIES:
        return False
    return all(isinstance(value, str) for value in (record.get("code"), record.get("text"), record.get("unquoted", "")))


# The public constructors of `Corpus` and `TreeModel` take `warnings`, as texts. So these two keep that field, and
# carry the notices beside it in `_notices`, which `dataclasses.replace` passes on.


def with_notices(holder: Holder, notices: Iterable[Notice]) -> Holder:
    """A copy of a `Corpus` or a `TreeModel` that has these notices in place of its own."""
    listed = tuple(notices)
    return replace(holder, warnings=tuple(map(str, listed)), _notices=listed)  # type: ignore[type-var]


def match_notices(holder: Any) -> None:
    """For `__post_init__`: makes `_notices` follow `warnings`, which a script may have set to texts or notices."""
    notices = _matched(holder.warnings, holder._notices)
    object.__setattr__(holder, "_notices", notices)
    object.__setattr__(holder, "warnings", tuple(notice.text for notice in notices))


def _matched(texts: Sequence[str | Notice], known: Iterable[Notice]) -> tuple[Notice, ...]:
    by_text = {notice.text: notice for notice in (*known, *texts) if isinstance(notice, Notice)}
    return tuple(by_text.get(str(text)) or _from_text(str(text)) for text in texts)


def _from_text(text: str) -> Notice:
    """Files and reports' scripts of the first two releases hold texts alone. These sentences of theirs mattered."""
    if text.startswith("Possibly misread: "):
        unquoted = re.sub(r""", such as (['"]).*\1,""", "", text)
        return Notice(MISREAD, text, "serious", None if unquoted == text else unquoted)
    return Notice(DEPTH_BOUND if text.startswith("Some contexts reach the depth bound of") else UNSPECIFIED, text)
