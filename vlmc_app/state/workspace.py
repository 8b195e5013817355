"""One visitor's work. It lives on the server, so it outlasts a page switch and a reload."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from itertools import count
from typing import TYPE_CHECKING, Any

from vlmc_app.state.declaring.kinds import Setting, Value
from vlmc_app.state.declaring.registry import declaration_of
from vlmc_app.state.declaring.shared import EACH_ITS_OWN, EXAMPLE, FOCUS, LEVEL, Shown
from vlmc_app.state.history import History, Table
from vlmc_app.state.job import VisitorJobs
from vlmc_app.state.pending import Pending
from vlmc_app.state.scopes import NOTHING, Subject, claimed, slots_in, subject_of
from vlmc_app.state.snapshot import Snapshot
from vlmc_app.state.uploads import Source
from vlmc_core.corpus.corpus import Corpus, distinct_names
from vlmc_core.encoding.levels import own_level
from vlmc_core.errors import InputError

if TYPE_CHECKING:
    from vlmc_core.perfect.unbounded import UnboundedTree
    from vlmc_core.trees.protocol import Model


@dataclass(eq=False, init=False)
class Workspace:
    """Its tables are used as dicts. Each write takes the lock and, if it alters the user's work, can be undone."""

    history: History  # the saved part
    jobs: VisitorJobs  # work in progress
    pending: Pending

    def __init__(
        self,
        corpora: Mapping[str, Corpus] | None = None,
        slots: Mapping[str, int] | None = None,
        settings: Mapping[str, Any] | None = None,
        models: Mapping[str, "Model | UnboundedTree"] | None = None,
        *,
        history: History | None = None,
        pending: Pending | None = None,
    ) -> None:
        places = {name: (slots or {}).get(name, index) for index, name in enumerate(corpora or {})}
        saved = Snapshot(dict(corpora or {}), places, dict(settings or {}), dict(models or {}))
        self.history, self.jobs, self.pending = history or History(saved), VisitorJobs(), pending or Pending()

    @property
    def corpora(self) -> Table[Corpus]:
        return Table(self.history, "corpora")

    @property
    def slots(self) -> Table[int]:
        return Table(self.history, "slots")

    @property
    def settings(self) -> Table[Any]:
        return Table(self.history, "settings")

    @settings.setter
    def settings(self, settings: Mapping[str, Any]) -> None:
        self.history.write(settings=dict(settings))

    @property
    def models(self) -> Table["Model | UnboundedTree"]:
        return Table(self.history, "models")

    @property
    def sources(self) -> Table[tuple[Source, ...]]:
        return Table(self.history, "sources")

    def snapshot(self) -> Snapshot:
        """The saved part, never in the middle of a change. It is the same object until something is written."""
        return self.history.now

    def change(self, name: str = "") -> AbstractContextManager[None]:
        """Makes several writes one step, under this name. Do slow work before it, as it holds the lock."""
        return self.history.change(name)

    def replace_all(self, saved: Snapshot, name: str) -> None:
        """Put other work in the place of all that is open, as one step."""
        self.jobs.leave_all()
        self.pending = Pending()
        with self.change(name):
            self.history.write(**{table: dict(items) for table, items in vars(saved).items()})

    def read(self, setting: Setting[Value], subject: Subject = NOTHING) -> Value | None:
        """The stored value if it fits, or else the declared default."""
        stored = self.settings.get(subject.key(setting))
        return stored if stored is not None and setting.fits(stored) else setting.default

    def write(self, setting: Setting[Value], value: Value | None, subject: Subject = NOTHING) -> None:
        """None returns it to its default."""
        if value is None:
            self.settings.pop(subject.key(setting), None)
        else:
            self.settings[subject.key(setting)] = value

    def corpus(self, name: str) -> Corpus:
        if name not in self.corpora:
            raise InputError(f"“{name}” was renamed or removed, perhaps in another tab. Choose a corpus and try again.")
        return self.corpora[name]

    def subject(self, names: Iterable[str]) -> Subject:
        return subject_of(self.slots[self.corpus(name).name] for name in names)

    def about(self, name: str, setting: Setting[Value]) -> Value | None:
        """One of the settings that are kept beside each corpus."""
        return self.read(setting, self.subject([name]))

    def set_about(self, name: str, setting: Setting[Value], value: Value | None) -> None:
        self.write(setting, value, self.subject([name]))

    def keys_where(self, holds: Callable[[Setting[Any]], bool]) -> list[str]:
        """The stored keys whose declarations pass this test."""
        return [key for key in self.settings if (setting := declaration_of(key)) is not None and holds(setting)]

    def forget(self, keys: Iterable[str]) -> None:
        with self.change():
            for key in keys:
                self.settings.pop(key, None)

    def add(self, corpus: Corpus, *, example: str | None = None, slot: int | None = None) -> str:
        """Add a corpus under a name of its own, which is returned. The same corpus is never added twice.

        It takes the first free slot, counting from `slot`.
        """
        with self.change():
            if (name := self._copy_of(corpus)) is not None:
                return name
            name, taken = distinct_names([*self.corpora, corpus.name])[-1], set(self.slots.values())
            self.corpora[name] = corpus if name == corpus.name else replace(corpus, name=name)
            self.slots[name] = next(each for each in count(slot or 0) if each not in taken)
            self._forget_about(name)  # a corpus that was undone may have left its choices in this slot
            self.set_about(name, EXAMPLE, example)
            return name

    def _copy_of(self, corpus: Corpus) -> str | None:
        numbered = re.compile(re.escape(corpus.name) + r"( \(\d+\))?")
        namesakes = [name for name in self.corpora if numbered.fullmatch(name)]
        return next((n for n in namesakes if replace(corpus, name=n).digest == self.corpora[n].digest), None)

    def _forget_about(self, name: str) -> None:
        self.forget([key for key in self.settings if self.slots[name] in slots_in(key)])

    def remove(self, name: str) -> None:
        with self.change():
            if name in self.corpora:
                self._forget_about(name)
                del self.corpora[name], self.slots[name]
                self.sources.pop(name, None)

    def rename(self, old: str, new: str) -> None:
        """The corpus keeps its place, its colour, and its part in every page's settings."""
        new = " ".join(new.split())

        def renamed(table: Mapping[str, Any]) -> dict[str, Any]:
            return {new if name == old else name: item for name, item in table.items()}

        with self.change(f"Rename “{old}” to “{new}”"):
            if new == old or old not in self.corpora:
                return
            if not new or new in self.corpora:
                raise InputError(f"The name {new!r} is empty or taken. Choose another.")
            self.corpora[old] = replace(self.corpora[old], name=new)
            self.history.write(corpora=renamed(self.corpora), slots=renamed(self.slots), sources=renamed(self.sources))
            if self.pending.loading is not None and self.pending.loading.into == old:
                self.pending.loading = self.pending.loading._replace(into=new)
            for key in self.keys_where(lambda setting: setting.names_corpora):
                if isinstance(value := self.settings[key], list):
                    self.settings[key] = [new if name == old else name for name in value]
                elif value == old:
                    self.settings[key] = new

    def focus(self, names: Iterable[str]) -> None:
        """Make every page show this corpus, or these corpora together."""
        with self.change():
            self.forget(self.keys_where(lambda setting: setting.picker))
            self.settings[FOCUS.key] = list(names)

    def shown(self, section: Shown) -> list[str]:
        """The corpora that a page shows. It is the newest one if the user has chosen none."""
        for setting in (section.corpora, FOCUS):
            if names := [name for name in dict.fromkeys(self.read(setting) or []) if name in self.corpora]:
                return names
        return list(self.corpora)[-1:]

    def own_corpora(self) -> list[str]:
        """All but the examples."""
        return [name for name in self.corpora if not self.about(name, EXAMPLE)]

    def beside(self, name: str) -> list[str]:
        """The corpora that this one can be analysed with, itself included. An example keeps to itself."""
        return [other for other in self.corpora if self.about(other, EXAMPLE) == self.about(name, EXAMPLE)]

    def claim(self, prefix: str, subject: Subject) -> None:
        """Give this subject the settings of a page that are still under their plain keys."""
        with self.change():
            if (settings := claimed(self.settings, prefix, subject)).keys() != self.settings.keys():
                self.settings = settings

    def put(self, page: str, names: Sequence[str], settings: Mapping[str, Any]) -> None:
        """Store those of these plain settings that are a page's, for these corpora and at the level that they give."""
        own = {key: value for key, value in settings.items() if key.startswith(f"{page}.")}
        usual = {self.about(name, LEVEL) or own_level(self.corpora[name]).settings["as"] for name in names}
        level = own.get(f"{page}.level", usual.pop() if len(usual) == 1 else EACH_ITS_OWN)
        for prefix in [*(key.removesuffix(".field") for key in own if key.endswith(".field")), page]:
            subject = self.subject(names)._replace(level=str(own.get(f"{prefix}.level", level)))
            own = claimed(own, prefix, subject._replace(field=str(own.get(f"{prefix}.field", ""))))
        self.settings.update(own)

    def reset_page(self, page: str, names: Iterable[str]) -> None:
        """Forget all that was chosen on a page for these corpora."""
        slots = {self.slots[name] for name in names}
        self.forget([key for key in self.settings if key.startswith(f"{page}.") and slots_in(key) == slots])
