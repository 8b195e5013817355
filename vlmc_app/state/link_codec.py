"""A page's settings as the query of a link, and back. A link never holds a user's texts, names or symbols."""

import json
import re
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from vlmc_app.state.declaring.kinds import Choice, Setting, Travel
from vlmc_app.state.declaring.registry import declaration_of, migrated

VERSION = "1"
MAX_SETTINGS, MAX_CHARACTERS, MAX_ITEMS = 200, 2_000, 30

_NAME = re.compile(r"[a-z0-9_.-]{1,60}", re.ASCII | re.IGNORECASE)
_RESERVED = ("v", "example", "colours", "needs")
_FORMS = {"perfect.own.": {"perfect.model": "own", "perfect.tab": "form"}}
"""How the keys begin of a form that a visitor types in, and each choice that puts it to use or on screen."""
_BORROWED = {("perfect.model", "fitted"): "tree"}
"""The choices under which a page shows what another page's settings decide."""


class Link(NamedTuple):
    example: str | None
    settings: dict[str, Any]  # under the workspace's keys
    refused: list[str]  # the names in the query that cannot be used


def _carrier(key: str, value: Any) -> Setting[Any] | None:
    """The key's declaration, if a link may set this value. An undeclared key never travels."""
    setting, items = declaration_of(key), _items(value)
    if setting is None or setting.link is Travel.NEVER or not setting.has_type(value):
        return None

    def plain(item: Any) -> bool:
        if isinstance(item, str):
            return len(item) <= MAX_CHARACTERS
        return isinstance(item, int | float) and abs(item) < 2**63  # which NaN is not

    return setting if len(items) <= MAX_ITEMS and all(map(plain, items)) else None


def _is_public(setting: Setting[Any], value: Any, public: Collection[str]) -> bool:
    fixed = setting.labels if isinstance(setting, Choice) else {}
    return setting.link is Travel.ALWAYS or all(item in public or item in fixed for item in _items(value))


def _pages(page: str, settings: Mapping[str, Any]) -> set[str]:
    own = {key: value for key, value in settings.items() if key.startswith(f"{page}.")}
    return {page, *(other for (key, choice), other in _BORROWED.items() if own.get(key) == choice)}


def forms_shown(settings: Mapping[str, Any]) -> list[str]:
    return [form for form, choices in _FORMS.items() if any(settings.get(key) == choices[key] for key in choices)]


def typed_in(settings: Mapping[str, Any], forms: Collection[str] = tuple(_FORMS)) -> dict[str, Any]:
    """What a visitor wrote in these forms. A link replaces it only with their consent."""
    return {key: value for key, value in settings.items() if key.startswith(tuple(forms))}


def link_query(
    page: str, settings: Mapping[str, Any], example: str | None = None, public: Collection[str] = ()
) -> dict[str, str]:
    """`public` holds the example's own names and symbols.

    >>> link_query("tree", {"tree.depth": 4, "tree.unknown": "private words", "compare.depth": 2})
    {'v': '1', 'depth': '4'}
    """
    query = {"v": VERSION} | ({"example": example} if example else {})
    pages, unseen = _pages(page, settings), tuple(set(_FORMS) - set(forms_shown(settings)))
    for key, value in sorted(settings.items()):
        owner, _, name = key.partition(".")
        if owner not in pages or not _NAME.fullmatch(name) or name in _RESERVED or key.startswith(unseen):
            continue
        name = name if owner == page else key
        if (setting := _carrier(key, value)) and _is_public(setting, value, public):
            query[name] = value if isinstance(value, str) and _value_of(value) == value else json.dumps(value)
    return query


def read_query(page: str, query: Mapping[str, str]) -> Link:
    """Each widget checks its own range later, and falls back to its default."""
    settings, refused = dict[str, Any](), []
    others = _pages(page, {f"{page}.{name}": text for name, text in query.items()}) - {page}
    for name, text in query.items():
        key, value = name if name.partition(".")[0] in others else f"{page}.{name}", _value_of(text)
        if name in _RESERVED:
            continue
        if _NAME.fullmatch(name) and len(settings) < MAX_SETTINGS and (setting := _carrier(key, value)):
            settings[key] = migrated(setting, value)
        elif value != []:  # which the first release let travel under any key
            refused.append(name)
    return Link(query.get("example"), settings, refused)


def read_colours(query: Mapping[str, str]) -> list[int]:
    """The places in the palette of the example's corpora, in its order."""
    slots = _items(_value_of(query.get("colours", "[]")))
    return (
        slots if all(type(slot) is int and 0 <= slot < 1_000 for slot in slots) and len({*slots}) == len(slots) else []
    )


def superseded(page: str, settings: Mapping[str, Any], *, with_example: bool, by: Mapping[str, Any] = {}) -> list[str]:
    """The keys that a link returns to their defaults. Without an example, visitors keep their choice of corpora."""
    pages, typed = _pages(page, by), typed_in(settings)
    own = {key: _carrier(key, settings[key]) for key in settings if key.partition(".")[0] in pages and key not in typed}
    return [key for key, setting in own.items() if setting and (with_example or not setting.picker)]


def _items(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _value_of(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return text
