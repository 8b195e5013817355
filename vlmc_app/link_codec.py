"""A page's settings as the query of a link, and back. A link never holds a corpus, or text that a user typed."""

import json
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

VERSION = "1"
MOST_SETTINGS, MOST_CHARACTERS, MOST_ITEMS = 100, 200, 30

# Numbers and switches always travel. Text travels only under these keys, whose choices are the app's own words.
_CHOICES = re.compile(r"(learn|papers)\..*|.*\.(view|tab|method)")
_CORPUS_NAMES = re.compile(r".*\.(corpus|corpora)")
_NAME = re.compile(r"[a-z0-9_.-]{1,60}", re.ASCII | re.IGNORECASE)
_RESERVED = ("v", "example")


class Link(NamedTuple):
    example: str | None
    settings: dict[str, Any]  # under the workspace's keys
    refused: list[str]  # the names in the query that cannot be used


def travels(key: str, value: Any, *, with_example: bool) -> bool:
    """An example's corpora are the app's own, so their names may go in a link. A user's may not."""
    items = value if isinstance(value, list) else [value]
    text = with_example if _CORPUS_NAMES.fullmatch(key) else bool(_CHOICES.fullmatch(key))

    def plain(item: Any) -> bool:
        if isinstance(item, str):
            return text and len(item) <= MOST_CHARACTERS
        return isinstance(item, int | float) and abs(item) < 2**63  # which NaN is not

    return len(items) <= MOST_ITEMS and all(map(plain, items)) and (text or not _CORPUS_NAMES.fullmatch(key))


def link_query(page: str, settings: Mapping[str, Any], example: str | None = None) -> dict[str, str]:
    """
    >>> link_query("tree", {"tree.depth": 4, "tree.past": "private words", "compare.depth": 2})
    {'v': '1', 'depth': '4'}
    """
    query = {"v": VERSION} | ({"example": example} if example else {})
    for key, value in sorted(settings.items()):
        owner, _, name = key.partition(".")
        usable = owner == page and _NAME.fullmatch(name) and name not in _RESERVED
        if usable and travels(key, value, with_example=example is not None):
            query[name] = value if isinstance(value, str) and _value_of(value) == value else json.dumps(value)
    return query


def read_query(page: str, query: Mapping[str, str]) -> Link:
    """Each widget checks its own range later, and falls back to its default."""
    example, settings, refused = query.get("example"), dict[str, Any](), []
    for name, text in query.items():
        if name in _RESERVED:
            continue
        key, value = f"{page}.{name}", _value_of(text)
        if _NAME.fullmatch(name) and len(settings) < MOST_SETTINGS and travels(key, value, with_example=bool(example)):
            settings[key] = value
        else:
            refused.append(name)
    return Link(example, settings, refused)


def _value_of(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return text
