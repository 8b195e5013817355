"""The saved work and the steps that led to it. Every write passes through here, so none escapes undo."""

import threading
from collections.abc import Callable, ItemsView, Iterator, Mapping, MutableMapping, ValuesView
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, TypeVar

from vlmc_app.state.memory import size_of
from vlmc_app.state.snapshot import Snapshot, changed_settings, describe
from vlmc_core.errors import InputError

Item = TypeVar("Item")

MAX_STEPS = 100
MAX_BYTES = 256 * 2**20  # held only for undo; the latest step stays whatever it weighs
_NUMBERS = count(1)


@dataclass(frozen=True, eq=False)
class Step:
    number: int
    name: str  # such as: Rename “a” to “b”
    before: Snapshot
    after: Snapshot
    bytes: int  # that `before` holds and `after` does not


@dataclass(eq=False)
class History:
    """One for a browser, so all its tabs undo the same steps in the same order."""

    now: Snapshot = field(default_factory=Snapshot)  # as the last finished change left it
    done: tuple[Step, ...] = ()
    undone: tuple[Step, ...] = ()

    def __post_init__(self) -> None:
        self.watchers: list[Callable[[], object]] = []
        self._lock = threading.RLock()
        self._open: dict[int, Snapshot] = {}  # a change under way, which only its own thread sees

    def __copy__(self) -> "History":
        return History(self.now)

    @property
    def seen(self) -> Snapshot:
        return self._open.get(threading.get_ident(), self.now)

    @contextmanager
    def change(self, name: str = "") -> Iterator[None]:
        """All that is written inside is one step, or nothing at all if it raises. An outer change absorbs it."""
        with self._lock:
            if (thread := threading.get_ident()) in self._open:
                yield
                return
            before = self._open[thread] = self.now
            try:
                yield
            finally:
                after = self._open.pop(thread)
            if words := describe(before, after):
                step = Step(next(_NUMBERS), name or words, before, after, _weight(before, after))
                self.done, self.undone = _bounded((*self.done, step)), ()
            self._become(after)

    def write(self, **tables: Mapping[str, Any]) -> None:
        with self.change():
            self._open[threading.get_ident()] = replace(self.seen, **tables)

    def undo(self, number: int | None = None) -> Step:
        """`number` is the step that the user was offered, which another tab may since have overtaken."""
        with self._lock:
            step = _latest(self.done, number, "undo")
            self.done, self.undone = self.done[:-1], (*self.undone, step)
            self._become(_moved(self.now, step.after, step.before))
            return step

    def redo(self, number: int | None = None) -> Step:
        with self._lock:
            step = _latest(self.undone, number, "redo")
            self.done, self.undone = (*self.done, step), self.undone[:-1]
            self._become(_moved(self.now, step.before, step.after))
            return step

    def clear(self) -> None:
        """Forget the steps, and keep the work as it is."""
        with self._lock:
            self.done = self.undone = ()

    def _become(self, saved: Snapshot) -> None:
        if saved is not self.now:
            self.now = saved
            for watcher in self.watchers:
                watcher()


def _latest(steps: tuple[Step, ...], number: int | None, verb: str) -> Step:
    if not steps:
        raise InputError(f"There is nothing to {verb}.")
    if number not in (None, steps[-1].number):
        raise InputError(f"Your work has changed, perhaps in another tab. Press again to {verb}: {steps[-1].name}.")
    return steps[-1]


def _moved(now: Snapshot, start: Snapshot, end: Snapshot) -> Snapshot:
    """The work at the other end of a step. Settings that the step left alone stay as they are now."""
    settings = dict(now.settings)
    for key in changed_settings(start, end):
        if key in end.settings:
            settings[key] = end.settings[key]
        else:
            settings.pop(key, None)
    return replace(end, settings=settings)


def _weight(before: Snapshot, after: Snapshot) -> int:
    def only_in(one: Snapshot, other: Snapshot) -> list[object]:
        held = {id(item) for table in vars(other).values() for item in table.values()}
        return [item for table in vars(one).values() for item in table.values() if id(item) not in held]

    shared: set[int] = set()  # such as the texts of a corpus that was encoded again
    for item in only_in(after, before):
        size_of(item, shared)
    return sum(size_of(item, shared) for item in only_in(before, after))


def _bounded(steps: tuple[Step, ...]) -> tuple[Step, ...]:
    steps = steps[-MAX_STEPS:]
    while len(steps) > 1 and sum(step.bytes for step in steps) > MAX_BYTES:
        steps = steps[1:]
    return steps


class Table(MutableMapping[str, Item]):
    """One of `Snapshot`'s tables, to use as a dict. A write makes a new table, so a loop over it is never disturbed."""

    def __init__(self, history: History, name: str) -> None:
        self._history, self._name = history, name

    @property
    def _items(self) -> dict[str, Item]:
        return getattr(self._history.seen, self._name)

    def __getitem__(self, key: str) -> Item:
        return self._items[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __repr__(self) -> str:
        return repr(self._items)

    def __deepcopy__(self, memo: object) -> dict[str, Item]:
        return dict(self._items)

    def values(self) -> ValuesView[Item]:
        return self._items.values()

    def items(self) -> ItemsView[str, Item]:
        return self._items.items()

    def __setitem__(self, key: str, item: Item) -> None:
        self.update({key: item})

    def __delitem__(self, key: str) -> None:
        with self._history.change():
            items = dict(self._items)
            del items[key]
            self._history.write(**{self._name: items})

    def update(self, other: Any = (), /, **named: Item) -> None:
        with self._history.change():
            old, new = self._items, dict(other, **named)
            if not all(key in old and _same(old[key], item) for key, item in new.items()):
                self._history.write(**{self._name: old | new})

    def clear(self) -> None:
        self._history.write(**{self._name: {}})


def _same(old: object, new: object) -> bool:
    return old is new or (type(old) is type(new) and isinstance(old, str | int | float | list | dict) and old == new)
