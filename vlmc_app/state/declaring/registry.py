"""Finding declarations. Whatever a file of `state/settings` holds is declared, so there is no list to keep."""

import pkgutil
from collections.abc import Iterable, Iterator
from importlib import import_module
from typing import Any

from vlmc_app.state import settings
from vlmc_app.state.declaring.kinds import Section, Setting
from vlmc_app.state.declaring.shared import OF_NO_PAGE

MARK = "@"  # in a stored key, before what the setting was chosen for
PAGES = frozenset(module.name for module in pkgutil.iter_modules(settings.__path__))


def declared(page: str) -> list[Setting[Any]]:
    """In their file's order. Only this page's file is imported, with the method that it needs."""
    if page not in PAGES:
        return []
    return list(_within(vars(import_module(f"{settings.__name__}.{page}")).values()))


def _within(values: Iterable[object]) -> Iterator[Setting[Any]]:
    for value in values:
        if isinstance(value, Setting):
            yield value
        elif isinstance(value, Section):
            yield from _within(vars(value).values())


def declaration_of(key: str) -> Setting[Any] | None:
    """The setting, or the family, that is stored under this key."""
    key = key.partition(MARK)[0]
    candidates = (*OF_NO_PAGE, *declared(key.partition(".")[0]))
    return next((setting for setting in candidates if setting.covers(key)), None)
