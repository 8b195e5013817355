"""Finding declarations. Whatever a file of `state/settings` holds is declared, so there is no list to keep."""

import pkgutil
from collections.abc import Iterable, Iterator
from importlib import import_module
from typing import Any

from vlmc_app.state import settings
from vlmc_app.state.declaring.kinds import Section, Setting
from vlmc_app.state.declaring.shared import OF_NO_PAGE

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
    candidates = (*OF_NO_PAGE, *declared(key.partition(".")[0]))
    return next((setting for setting in candidates if setting.covers(key)), None)


# The first release stored some labels as values. This record of them is frozen: a new label changes nothing here.

_USES = {"Predict": "predict", "Score": "score", "Simulate": "simulate"}
_TYPED = {"Text that I type": ""}
VALUES_BY_LABEL = {
    "corpora.tab": {
        "Symbols": "symbols",
        "Documents": "documents",
        "Correct the stress": "stress",
        "Classes and pooling": "classes",
        "Split or filter": "split",
        "Rename, merge, remove": "manage",
    },
    "tree.view": {"Graph": "graph", "Icicle": "icicle", "Sunburst": "sunburst"},
    "tree.tab": {
        "Contexts": "contexts",
        "Passages": "passages",
        "Choose a tree": "choose",
        "Fixed-order chains": "chains",
        "Bootstrap": "bootstrap",
        "Growth": "growth",
        "Classify": "classify",
        "Predict, score, simulate": "use",
        "Your models": "models",
    },
    "compare.view": {
        "One overlaid tree": "overlaid",
        "Side by side": "side-by-side",
        "Joint and separate fits": "separate",
    },
    "compare.tab": {
        "Differences": "differences",
        "Distances and map": "distances",
        "Penalty path": "path",
        "Sanity check": "halves",
        "All contexts": "contexts",
        "Report": "report",
    },
    "groups.view": {
        "Shared tree": "shared",
        "Two trees": "pair",
        "Dynamic choice": "choice",
        "Dynamic programming": "policy",
    },
    "groups.tab": {
        "Passages": "passages",
        "This node in numbers": "node",
        "Which groups are alike?": "likeness",
        "Does grouping help?": "benefit",
        "All nodes": "nodes",
        "Predict, score, simulate": "use",
    },
    "groups.pair.tab": {"All nodes": "nodes", "Passages": "passages"},
    "groups.choice.source": {"Simulated shoppers": "simulated", "My groups, as agents": "groups"},
    "groups.policy.source": {
        "A simulated machine": "simulated",
        "My log of actions": "log",
        "My groups, as actions": "groups",
    },
    "minimal.tab": {
        "Context tree": "tree",
        "Classes": "classes",
        "Passages": "passages",
        "Chain, tree or minimal model?": "rivals",
        "Predict, score, simulate": "use",
    },
    "perfect.tab": {
        "Sample and model": "sample",
        "How far back?": "depths",
        "Why from the past?": "bias",
        "Your own model": "form",
    },
    "papers.tab": {"Numbers": "numbers", "What reproduces, and what does not": "notes", "Run it yourself": "commands"},
    "tree.use.use": _USES,
    "tree.use.scored": _TYPED,
    "groups.use.use": _USES,
    "groups.use.scored": _TYPED,
    "minimal.use.use": _USES,
    "minimal.use.scored": _TYPED,
    "tree.assigned": _TYPED,
    "papers.#.corpus": {"(choose)": ""},
}


def migrated(setting: Setting[Any], value: Any) -> Any:
    """Today's value for one that a link or a project holds."""
    return VALUES_BY_LABEL.get(setting.key, {}).get(value, value) if isinstance(value, str) else value
