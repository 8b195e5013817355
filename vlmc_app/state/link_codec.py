"""A page's settings as the query of a link, and back. A link never holds a user's texts, names or symbols."""

import json
import re
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from vlmc_core.design.groups import GROUPINGS

VERSION = "1"
MOST_SETTINGS, MOST_CHARACTERS, MOST_ITEMS = 200, 2_000, 30

# Numbers and switches always travel. Text travels only under the keys listed here, so a new setting fails safe.
_CHOICES = re.compile(
    r"learn\.lesson|perfect\.own\..*|papers\.(study|size)|perfect\.(model|bias\.chain)"
    r"|.*\.(view|tab|method|use)|groups\.(.*\.)?(radius|metric|F|r|source)"
)
# These hold names or symbols of the corpora, so they travel only when those are an example's.
_OF_CORPORA = re.compile(r".*\.(corpus|corpora|selected|group|by|within|next|option)")
_NAME = re.compile(r"[a-z0-9_.-]{1,60}", re.ASCII | re.IGNORECASE)
_RESERVED = ("v", "example")


class Link(NamedTuple):
    example: str | None
    settings: dict[str, Any]  # under the workspace's keys
    refused: list[str]  # the names in the query that cannot be used


def may_carry(key: str, value: Any) -> bool:
    """Whether a link may set this value."""
    items, text = _items(value), bool(_CHOICES.fullmatch(key) or _OF_CORPORA.fullmatch(key))

    def plain(item: Any) -> bool:
        if isinstance(item, str):
            return text and len(item) <= MOST_CHARACTERS
        return isinstance(item, int | float) and abs(item) < 2**63  # which NaN is not

    return len(items) <= MOST_ITEMS and all(map(plain, items))


def link_query(
    page: str, settings: Mapping[str, Any], example: str | None = None, public: Collection[str] = ()
) -> dict[str, str]:
    """`public` holds the example's own names and symbols.

    >>> link_query("tree", {"tree.depth": 4, "tree.past": "private words", "compare.depth": 2})
    {'v': '1', 'depth': '4'}
    """
    query, known = {"v": VERSION} | ({"example": example} if example else {}), {*public, *GROUPINGS}
    for key, value in sorted(settings.items()):
        owner, _, name = key.partition(".")
        if owner != page or not _NAME.fullmatch(name) or name in _RESERVED or not may_carry(key, value):
            continue
        if _CHOICES.fullmatch(key) or not _OF_CORPORA.fullmatch(key) or set(_items(value)) <= known:
            query[name] = value if isinstance(value, str) and _value_of(value) == value else json.dumps(value)
    return query


def read_query(page: str, query: Mapping[str, str]) -> Link:
    """Each widget checks its own range later, and falls back to its default."""
    settings, refused = dict[str, Any](), []
    for name, text in query.items():
        key, value = f"{page}.{name}", _value_of(text)
        if name in _RESERVED:
            continue
        if _NAME.fullmatch(name) and len(settings) < MOST_SETTINGS and may_carry(key, value):
            settings[key] = value
        else:
            refused.append(name)
    return Link(query.get("example"), settings, refused)


def superseded(page: str, settings: Mapping[str, Any], *, with_example: bool) -> list[str]:
    """The keys that a link returns to their defaults. Without an example, visitors keep their choice of corpora."""
    own = (key for key, value in settings.items() if key.startswith(f"{page}.") and may_carry(key, value))
    return [key for key in own if with_example or not key.endswith((".corpus", ".corpora"))]


def _items(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _value_of(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return text
