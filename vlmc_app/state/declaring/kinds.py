"""The kinds of setting. A declaration says all that is known of one, whatever widget shows it."""

import re
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from enum import Enum, auto
from typing import Any, Generic, Self, TypeVar

Value = TypeVar("Value")
Numeric = TypeVar("Numeric", int, float)

_BLANKS = {"#": "[0-9]+", "*": ".*"}


class Travel(Enum):
    """Whether a link carries a setting."""

    NEVER = auto()
    WITH_EXAMPLE = auto()  # it holds names or symbols, which are private unless they are an example's
    ALWAYS = auto()


class Scope(Enum):
    """What a setting is chosen for. It has a value for each such thing: see `state/scopes.py`."""

    PAGE = auto()  # whatever the page shows
    CORPUS = auto()
    LEVEL = auto()  # of a corpus
    FIELD = auto()  # of a corpus


@dataclass(frozen=True)
class Setting(Generic[Value]):
    """Used as it is for a JSON value of a shape of its own, which `check` or its reader then judges.

    A key with blanks declares a family: # stands for a whole number, and * for any text.
    """

    key: str
    default: Value | None = None  # None if the data give it
    _: KW_ONLY
    link: Travel = Travel.NEVER
    check: Callable[[Any], bool] | None = None
    names_corpora: bool = False  # so it follows a rename
    picker: bool = False  # it chooses what a page works on, and gives way when the user turns to another corpus
    scope: Scope = Scope.PAGE

    def of(self, *parts: object) -> Self:
        """A member of the family.

        >>> Setting("tree.penalty.#").of(5).key
        'tree.penalty.5'
        """
        return replace(self, key=re.sub("[#*]", "{}", self.key).format(*parts))

    def named(self, key: str) -> Self:
        """The member of the family that has this key."""
        return self if key == self.key else replace(self, key=key)

    def covers(self, key: str) -> bool:
        if not any(blank in self.key for blank in _BLANKS):
            return key == self.key
        return bool(re.fullmatch("".join(_BLANKS.get(each) or re.escape(each) for each in self.key), key, re.DOTALL))

    def has_type(self, value: Any) -> bool:
        return True

    def fits(self, value: Any) -> bool:
        return self.has_type(value) and (self.check is None or self.check(value))


@dataclass(frozen=True)
class Toggle(Setting[bool]):
    default: bool = False
    link: Travel = field(default=Travel.ALWAYS, kw_only=True)

    def has_type(self, value: Any) -> bool:
        return type(value) is bool


@dataclass(frozen=True)
class Number(Setting[Numeric]):
    """Whole if `low` is. The data may narrow the range."""

    _: KW_ONLY
    low: Numeric
    high: Numeric
    link: Travel = Travel.ALWAYS

    def has_type(self, value: Any) -> bool:
        return type(value) in (int, type(self.low))

    def fits(self, value: Any) -> bool:
        return super().fits(value) and self.low <= value <= self.high


@dataclass(frozen=True)
class Text(Setting[str]):
    longest: int | None = field(default=None, kw_only=True)

    def has_type(self, value: Any) -> bool:
        return isinstance(value, str)

    def fits(self, value: Any) -> bool:
        return super().fits(value) and (self.longest is None or len(value) <= self.longest)


@dataclass(frozen=True)
class Choice(Setting[Value]):
    """`labels` gives each stored value the words that show it, which are free to change. By default, the first."""

    _: KW_ONLY
    labels: Mapping[Value, str]
    link: Travel = Travel.ALWAYS

    def has_type(self, value: Any) -> bool:
        return type(value) in map(type, self.labels)

    def fits(self, value: Any) -> bool:
        return super().fits(value) and value in self.labels


@dataclass(frozen=True)
class Name(Choice[str]):
    """A choice among what the data offer, such as corpora or symbols, and any fixed ones that `labels` adds."""

    _: KW_ONLY
    labels: Mapping[str, str] = field(default_factory=dict)
    link: Travel = Travel.WITH_EXAMPLE
    scope: Scope = Scope.LEVEL

    def has_type(self, value: Any) -> bool:
        return isinstance(value, str)

    def fits(self, value: Any) -> bool:
        return Setting.fits(self, value)


@dataclass(frozen=True)
class Names(Setting[list[str]]):
    link: Travel = field(default=Travel.WITH_EXAMPLE, kw_only=True)
    scope: Scope = field(default=Scope.LEVEL, kw_only=True)

    def has_type(self, value: Any) -> bool:
        return isinstance(value, list) and all(isinstance(item, str) for item in value)


class Selection(Names):
    """The context last clicked in a tree."""


class Section:
    """Settings that come together under one prefix. A subclass sets them as its attributes."""

    def __init__(self, key: str) -> None:
        self.key = key
