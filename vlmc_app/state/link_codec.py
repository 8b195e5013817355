"""A page's settings as the query of a link, and back. A link never holds a user's texts, names or symbols."""

import json
import re
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from vlmc_app.state.declaring.kinds import Choice, Scope, Setting, Travel
from vlmc_app.state.declaring.registry import declaration_of
from vlmc_app.state.scopes import slots_in

VERSION = "2"
MAX_SETTINGS, MAX_CHARACTERS, MAX_ITEMS = 200, 2_000, 500

_NAME = re.compile(r"[a-z0-9_.-]{1,60}", re.ASCII | re.IGNORECASE)
_RESERVED = ("v", "example", "colours", "needs")
_FORMS = {"perfect.own.": {"perfect.model": "own", "perfect.tab": "form"}}
"""How the keys begin of a form that a visitor types in, and each choice that puts it to use or on screen."""
_BORROWED = {("perfect.model", "fitted"): "tree"}
"""The choices under which a page shows what another page's settings decide."""


class Link(NamedTuple):
    settings: dict[str, Any]  # under the workspace's keys
    refused: list[str]  # the names in the query that cannot be used


def _carrier(key: str, value: Any) -> Setting[Any] | None:
    """The key's declaration, if a link may set this value. An undeclared key never travels."""
    setting, items = declaration_of(key), _items(value)
    if (
        setting is None
        or setting.link is Travel.NEVER
        or not (setting.fits(value) if setting.check else setting.has_type(value))
    ):
        return None

    def plain(item: Any) -> bool:
        if isinstance(item, str):
            return len(item) <= MAX_CHARACTERS
        return item is None or (isinstance(item, int | float) and abs(item) < 2**63)  # which NaN is not

    return setting if len(items) <= MAX_ITEMS and all(map(plain, items)) else None


def texts_in(value: Any) -> list[str]:
    return [item for item in _items(value) if isinstance(item, str)]


def _is_public(setting: Setting[Any], value: Any, with_example: bool) -> bool:
    """What was chosen for an example's corpus holds only the example's own names and symbols."""
    fixed = setting.labels if isinstance(setting, Choice) else {}
    is_of_example = with_example and setting.scope is not Scope.PAGE
    return setting.link is Travel.ALWAYS or is_of_example or all(item in fixed for item in _items(value))


def _pages(page: str, settings: Mapping[str, Any]) -> set[str]:
    own = {key: value for key, value in settings.items() if key.startswith(f"{page}.")}
    return {page, *(other for (key, choice), other in _BORROWED.items() if own.get(key) == choice)}


def forms_shown(settings: Mapping[str, Any]) -> list[str]:
    return [form for form, choices in _FORMS.items() if any(settings.get(key) == choices[key] for key in choices)]


def typed_in(settings: Mapping[str, Any], forms: Collection[str] = tuple(_FORMS)) -> dict[str, Any]:
    """What a visitor wrote in these forms. A link replaces it only with their consent."""
    return {key: value for key, value in settings.items() if key.startswith(tuple(forms))}


def link_query(page: str, settings: Mapping[str, Any], example: str | None = None) -> dict[str, str]:
    """`settings` are those that the page shows, under their plain keys.

    >>> link_query("tree", {"tree.depth": 4, "tree.use.text": "private words", "compare.depth": 2})
    {'v': '2', 'depth': '4'}
    """
    query = {"v": VERSION} | ({"example": example} if example else {})
    pages, unseen = _pages(page, settings), tuple(set(_FORMS) - set(forms_shown(settings)))
    for key, value in sorted(settings.items()):
        owner, _, name = key.partition(".")
        if owner not in pages or not _NAME.fullmatch(name) or name in _RESERVED or key.startswith(unseen):
            continue
        name = name if owner == page else key
        if (setting := _carrier(key, value)) and _is_public(setting, value, example is not None):
            query[name] = value if isinstance(value, str) and value_of(value) == value else json.dumps(value)
    return query


def query_settings(page: str, query: Mapping[str, str]) -> dict[str, Any]:
    """Under the workspace's keys, and not yet checked."""
    others = _pages(page, {f"{page}.{name}": text for name, text in query.items()}) - {page}
    return {
        name if name.partition(".")[0] in others else f"{page}.{name}": value_of(text)
        for name, text in query.items()
        if name not in _RESERVED
    }


def checked(page: str, settings: Mapping[str, Any]) -> Link:
    """Each widget checks its own range later, and falls back to its default."""
    taken, refused = dict[str, Any](), []
    for key, value in settings.items():
        name = key.removeprefix(f"{page}.")
        if _NAME.fullmatch(name) and len(taken) < MAX_SETTINGS and _carrier(key, value):
            taken[key] = value
        elif value != []:  # which the first release let travel under any key
            refused.append(name)
    return Link(taken, refused)


def superseded(
    page: str, settings: Mapping[str, Any], slots: set[int], *, with_example: bool, by: Mapping[str, Any] = {}
) -> list[str]:
    """The stored keys that a link returns to their defaults, on the page that shows the corpora of these slots.

    Without an example, visitors keep their choice of corpus, filter and groups.
    """
    pages, typed, found = _pages(page, by), typed_in(settings), []
    for key, value in settings.items():
        is_own = key.partition(".")[0] in pages and key not in typed and slots_in(key) in (set(), slots)
        if is_own and (setting := _carrier(key, value)):
            chooses_texts = setting.link is Travel.WITH_EXAMPLE and setting.scope in (Scope.CORPUS, Scope.FIELD)
            found += [key] * (with_example or not (setting.picker or chooses_texts))
    return found


def _items(value: Any, depth: int = 4) -> list[Any]:
    """All that a value holds. What is nested deeper than any setting stays whole, and so is refused."""
    if depth == 0 or not isinstance(value, list | dict):
        return [value]
    inside = [*value, *value.values()] if isinstance(value, dict) else value
    return [item for each in inside for item in _items(each, depth - 1)]


def value_of(text: str) -> Any:
    """Of one part of a query, which is JSON or else plain text."""
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return text
