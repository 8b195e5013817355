"""One visitor's work. It lives on the server, so it outlasts a page switch and a reload."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from itertools import count
from typing import TYPE_CHECKING, Any

from vlmc_app.state.declaring.kinds import Setting, Value
from vlmc_app.state.declaring.registry import declaration_of
from vlmc_app.state.declaring.shared import FOCUS
from vlmc_app.state.history import History, Table
from vlmc_app.state.job import Job
from vlmc_app.state.pending import Pending
from vlmc_app.state.saved import Saved
from vlmc_app.state.uploads import Source
from vlmc_core.corpus.corpus import Corpus, distinct_names
from vlmc_core.errors import InputError

if TYPE_CHECKING:
    from vlmc_core.perfect.unbounded import UnboundedTree
    from vlmc_core.trees.protocol import Model


@dataclass(eq=False, init=False)
class Workspace:
    """Its tables are used as dicts. Each write takes the lock and, if it alters the user's work, can be undone."""

    history: History  # the saved part
    jobs: dict[str, Job]  # work in progress
    pending: Pending

    def __init__(
        self,
        corpora: Mapping[str, Corpus] | None = None,
        slots: Mapping[str, int] | None = None,
        settings: Mapping[str, Any] | None = None,
        models: Mapping[str, "Model | UnboundedTree"] | None = None,
        *,
        history: History | None = None,
        jobs: dict[str, Job] | None = None,
        pending: Pending | None = None,
    ) -> None:
        saved = Saved(dict(corpora or {}), dict(slots or {}), dict(settings or {}), dict(models or {}))
        self.history, self.jobs, self.pending = history or History(saved), jobs or {}, pending or Pending()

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

    def snapshot(self) -> Saved:
        """The saved part, never in the middle of a change. It is the same object until something is written."""
        return self.history.now

    def change(self, name: str = "") -> AbstractContextManager[None]:
        """Makes several writes one step, under this name. Do slow work before it, as it holds the lock."""
        return self.history.change(name)

    def replace_all(self, saved: Saved, name: str) -> None:
        """Put other work in the place of all that is open, as one step."""
        for job in self.jobs.values():
            job.cancel()
        self.jobs, self.pending = {}, Pending()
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

    def add(self, corpus: Corpus) -> str:
        """Add a corpus under a name of its own, which is returned. The same corpus is never added twice."""
        with self.change():
            if corpus.name in self.corpora and self.corpora[corpus.name].digest == corpus.digest:
                return corpus.name
            name, taken = distinct_names([*self.corpora, corpus.name])[-1], set(self.slots.values())
            self.corpora[name] = corpus if name == corpus.name else replace(corpus, name=name)
            self.slots[name] = next(slot for slot in count() if slot not in taken)
            return name

    def remove(self, name: str) -> None:
        with self.change():
            self.corpora.pop(name, None)
            self.slots.pop(name, None)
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
        """Name the symbols of a corpus, and of the others that were encoded in the same way."""
        with self.change(f"Name the symbols of “{name}”"):
            encoder = self.corpora[name].encoder
            for other, corpus in self.corpora.items():
                if corpus.encoder == encoder:
                    self.corpora[other] = corpus.with_symbol_names({**corpus.symbol_names, **symbol_names})

    def slots_of(self, corpora: Iterable[Corpus]) -> list[int]:
        return [self.slots.get(corpus.name, index) for index, corpus in enumerate(corpora)]
