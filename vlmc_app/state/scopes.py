"""Where a setting is stored. One that was chosen for a corpus, a level or a field is stored under that one.

So a selection never follows the user to other data, and it is there again when the user comes back. Under its plain
key, such a setting has just come from a link, and belongs to the data that its page shows next.
"""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from vlmc_app.state.declaring.kinds import Scope, Setting
from vlmc_app.state.declaring.registry import MARK, declaration_of


class Subject(NamedTuple):
    """What a page shows. A part that is empty has not been chosen yet."""

    corpus: str = ""  # as `subject_of` writes it, or a word for other data such as a model
    level: str = ""
    field: str = ""

    def key(self, setting: Setting[Any]) -> str:
        """
        >>> Subject("3", "words").key(Setting("tree.depth", scope=Scope.LEVEL))
        'tree.depth@3/level/words'
        """
        parts = {
            Scope.PAGE: [""],
            Scope.CORPUS: [self.corpus],
            Scope.LEVEL: [self.corpus, "level", self.level],
            Scope.FIELD: [self.corpus, "field", self.field],
        }[setting.scope]
        return f"{setting.key}{MARK}{'/'.join(parts)}" if all(parts) else setting.key


NOTHING = Subject()


def subject_of(slots: Iterable[int]) -> Subject:
    """A corpus is known by its slot, which a new name does not change."""
    return Subject("+".join(map(str, sorted(slots))))


def other_subject(name: str) -> Subject:
    """Of data that is no corpus, such as a model."""
    return Subject(f"other:{name}", "its own")


def plain_key(key: str) -> str:
    return key.partition(MARK)[0]


def slots_in(key: str) -> set[int]:
    """Of the corpora that a stored setting was chosen for."""
    return {int(slot) for slot in key.partition(MARK)[2].partition("/")[0].split("+") if slot.isdecimal()}


def claimed(settings: Mapping[str, Any], prefix: str, subject: Subject) -> dict[str, Any]:
    """The settings, with those that begin with `prefix` moved from their plain keys to this subject."""
    moves = {}
    for key in settings:
        if key.startswith(f"{prefix}.") and MARK not in key and (setting := declaration_of(key)) is not None:
            is_own = setting.scope is not Scope.FIELD or key.rpartition(".")[0] == prefix  # a page may have two fields
            moves[key] = subject.key(setting.named(key)) if is_own else key
    others = {key: value for key, value in settings.items() if key not in moves}
    return others | {new: settings[old] for old, new in moves.items()}


def as_seen(settings: Mapping[str, Any], subject: Subject) -> dict[str, Any]:
    """Under their plain keys, the settings that hold for this subject."""
    seen = {}
    for key, value in settings.items():
        if (setting := declaration_of(key)) is not None and subject.key(setting.named(plain_key(key))) == key:
            seen[plain_key(key)] = value
    return seen
