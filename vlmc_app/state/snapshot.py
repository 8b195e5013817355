"""The part of a workspace that is kept, as it is at one moment, and the words for a change to it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from vlmc_app.state.uploads import Source
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.wording import listing, shorten

if TYPE_CHECKING:
    from vlmc_core.perfect.unbounded import UnboundedTree
    from vlmc_core.trees.protocol import Model

_WRITTEN = {
    "tree.draft.name": "Rename the model that you are writing",
    "tree.draft": "Edit the model that you are writing",
    "perfect.own.": "Edit your own chain",
    "corpus.": "Change a corpus",
}
"""How the keys begin of the settings that hold a user's writing. Other settings only choose a view."""


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Nothing in it is ever changed in place, so a table or a corpus that is the same object is unchanged."""

    corpora: Mapping[str, Corpus] = field(default_factory=dict)  # by name
    slots: Mapping[str, int] = field(default_factory=dict)  # a number that stays with each corpus, and gives its colour
    settings: Mapping[str, Any] = field(default_factory=dict)  # JSON values, under the keys of their declarations
    models: Mapping[str, "Model | UnboundedTree"] = field(default_factory=dict)  # uploaded or written, by name
    sources: Mapping[str, tuple[Source, ...]] = field(default_factory=dict)  # a corpus's files; not in a project


def changed_settings(before: Snapshot, after: Snapshot) -> list[str]:
    old, new = before.settings, after.settings
    return [] if old is new else [key for key in {**old, **new} if old.get(key) != new.get(key)]


def quoted(names: list[str]) -> str:
    return listing([f"“{shorten(name, 30)}”" for name in names], 3)


def describe(before: Snapshot, after: Snapshot) -> str:
    """What was done to the user's work, or nothing if only a view was changed."""
    parts = [*_changes(before.corpora, after.corpora, ""), *_changes(before.models, after.models, "the model ")]
    if parts:
        return (sentence := ", ".join(parts))[0].upper() + sentence[1:]
    keys = changed_settings(before, after)
    return next((words for start, words in _WRITTEN.items() if any(key.startswith(start) for key in keys)), "")


def _changes(old: Mapping[str, object], new: Mapping[str, object], kind: str) -> list[str]:
    if old is new:
        return []
    names = {
        "add": [name for name in new if name not in old],
        "change": [name for name in new if name in old and new[name] is not old[name]],
        "remove": [name for name in old if name not in new],
    }
    return [f"{verb} {kind}{quoted(own)}" for verb, own in names.items() if own]
