"""One visitor's work. It lives on the server, so it outlasts a page switch and a reload."""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from itertools import count
from typing import TYPE_CHECKING, Any

from vlmc_app.state.declaring.kinds import Setting, Value
from vlmc_app.state.declaring.registry import declaration_of
from vlmc_app.state.declaring.shared import ENCODINGS, FOCUS
from vlmc_app.state.encodings import Memory
from vlmc_app.state.history import History, Table
from vlmc_app.state.job import VisitorJobs
from vlmc_app.state.pending import Pending
from vlmc_app.state.snapshot import Snapshot, quoted
from vlmc_app.state.uploads import Source
from vlmc_core.corpus.corpus import Corpus, distinct_names
from vlmc_core.encoding.settings import same_settings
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
        saved = Snapshot(dict(corpora or {}), dict(slots or {}), dict(settings or {}), dict(models or {}))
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
    def sources(self) -> Table[Source]:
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

    def read(self, setting: Setting[Value]) -> Value | None:
        """The stored value if it fits, or else the declared default."""
        stored = self.settings.get(setting.key)
        return stored if stored is not None and setting.fits(stored) else setting.default

    def keys_where(self, holds: Callable[[Setting[Any]], bool]) -> list[str]:
        """The stored keys whose declarations pass this test."""
        return [key for key in self.settings if (setting := declaration_of(key)) is not None and holds(setting)]

    def forget(self, keys: Iterable[str]) -> None:
        with self.change():
            for key in keys:
                self.settings.pop(key, None)

    def add(self, corpus: Corpus, *, link: str = "") -> str:
        """Add a corpus under a name of its own, which is returned. The same corpus is never added twice.

        Its encoder will change with those of the same `link`. A part of another corpus takes after that one.
        """
        with self.change():
            if (name := self._copy_of(corpus)) is not None:
                return name
            name, taken = distinct_names([*self.corpora, corpus.name])[-1], set(self.slots.values())
            whole = None if link else self._whole_of(corpus)
            self.remember(name, Memory(link) if whole is None else self.memory(whole))
            self.corpora[name] = corpus if name == corpus.name else replace(corpus, name=name)
            self.slots[name] = next(slot for slot in count() if slot not in taken)
            return name

    def _copy_of(self, corpus: Corpus) -> str | None:
        numbered = re.compile(re.escape(corpus.name) + r"( \(\d+\))?")
        namesakes = [name for name in self.corpora if numbered.fullmatch(name)]
        return next((n for n in namesakes if replace(corpus, name=n).digest == self.corpora[n].digest), None)

    def _whole_of(self, corpus: Corpus) -> str | None:
        first = corpus.documents[0]
        for name, other in self.corpora.items():
            if other.encoder == corpus.encoder and any(each is first for each in other.documents):
                return name
        return None

    def memory(self, name: str) -> Memory:
        return Memory.read((self.read(ENCODINGS) or {}).get(name))

    def remember(self, name: str, memory: Memory) -> None:
        with self.change():
            if memory != self.memory(name):
                records = {other: record for other, record in (self.read(ENCODINGS) or {}).items() if other != name}
                self.settings[ENCODINGS.key] = records if memory == Memory() else {**records, name: memory.record()}

    def linked(self, name: str) -> list[str]:
        """The other corpora whose encoder changes with this one's."""
        corpus, link = self.corpora[name], self.memory(name).link
        alike = [other for other, each in self.corpora.items() if same_settings(each.encoder, corpus.encoder)]
        return [other for other in alike if other != name and self.memory(other).link == link]

    def put_encoded(self, corpus: Corpus) -> None:
        """In the place of the corpus of its name, whose settings and symbol names are remembered."""
        with self.change():
            memory = self.memory(corpus.name).including(self.corpora[corpus.name])
            self.corpora[corpus.name] = memory.named(corpus)
            self.remember(corpus.name, memory.without(corpus))

    def remove(self, name: str) -> None:
        with self.change():
            self.corpora.pop(name, None)
            self.slots.pop(name, None)
            self.sources.pop(name, None)
            self.remember(name, Memory())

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
            self.remember(new, self.memory(old))
            self.remember(old, Memory())
            if (asked := self.pending.recoding) is not None:
                self.pending.recoding = asked._replace(wanted=renamed(asked.wanted), links=renamed(asked.links))
            if self.pending.again is not None and self.pending.again.name == old:
                self.pending.again = replace(self.pending.again, name=new)
            for key in self.keys_where(lambda setting: setting.names_corpora):
                if isinstance(value := self.settings[key], list):
                    self.settings[key] = [new if name == old else name for name in value]
                elif value == old:
                    self.settings[key] = new

    def focus(self, names: Iterable[str]) -> None:
        """Make every page's corpus picker show these corpora."""
        with self.change():
            self.forget(self.keys_where(lambda setting: setting.picker))
            self.settings[FOCUS.key] = list(names)

    def name_symbols(self, name: str, symbol_names: Mapping[str, str]) -> None:
        """Name the symbols of a corpus, and of those that are linked to it."""
        if name not in self.corpora:
            return
        names = [name, *self.linked(name)]
        with self.change(f"Name symbols in {quoted(names)}"):
            for corpus in map(self.corpora.__getitem__, names):
                self.corpora[corpus.name] = corpus.with_symbol_names({**corpus.symbol_names, **symbol_names})

    def color_indices_of(self, corpora: Iterable[Corpus]) -> list[int]:
        return [self.slots.get(corpus.name, index) for index, corpus in enumerate(corpora)]
