"""One visitor's work. It lives on the server, so it outlasts a page switch and a reload."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import count
from typing import TYPE_CHECKING, Any

from vlmc_app.state.declaring.kinds import Setting, Value
from vlmc_app.state.declaring.registry import declaration_of
from vlmc_app.state.declaring.shared import FOCUS
from vlmc_app.state.job import Job
from vlmc_app.state.pending import Pending
from vlmc_app.state.uploads import Source
from vlmc_core.corpus.corpus import Corpus, distinct_names
from vlmc_core.errors import InputError

if TYPE_CHECKING:
    from vlmc_core.perfect.unbounded import UnboundedTree
    from vlmc_core.trees.protocol import Model


@dataclass(eq=False)
class Workspace:
    corpora: dict[str, Corpus] = field(default_factory=dict)  # by name
    slots: dict[str, int] = field(default_factory=dict)  # each corpus's place in the palette, on every page
    settings: dict[str, Any] = field(default_factory=dict)  # JSON values, under the keys of their declarations
    models: dict[str, "Model | UnboundedTree"] = field(default_factory=dict)  # uploaded or written by hand, by name
    jobs: dict[str, Job] = field(default_factory=dict)  # work in progress; never saved
    sources: dict[str, Source] = field(default_factory=dict)  # the files behind a corpus, to read again; never saved
    pending: Pending = field(default_factory=Pending)

    def read(self, setting: Setting[Value]) -> Value | None:
        """The stored value if it fits, or else the declared default."""
        stored = self.settings.get(setting.key)
        return stored if stored is not None and setting.fits(stored) else setting.default

    def keys_where(self, holds: Callable[[Setting[Any]], bool]) -> list[str]:
        """The stored keys whose declarations pass this test."""
        return [key for key in self.settings if (setting := declaration_of(key)) is not None and holds(setting)]

    def forget(self, keys: Iterable[str]) -> None:
        for key in keys:
            self.settings.pop(key, None)

    def add(self, corpus: Corpus) -> str:
        """Add a corpus under a name of its own, which is returned. The same corpus is never added twice."""
        if corpus.name in self.corpora and self.corpora[corpus.name].digest == corpus.digest:
            return corpus.name
        name = distinct_names([*self.corpora, corpus.name])[-1]
        self.corpora[name] = corpus if name == corpus.name else replace(corpus, name=name)
        self.slots[name] = next(slot for slot in count() if slot not in self.slots.values())
        return name

    def remove(self, name: str) -> None:
        self.corpora.pop(name, None)
        self.slots.pop(name, None)
        self.sources.pop(name, None)

    def rename(self, old: str, new: str) -> None:
        """The corpus keeps its place, its colour, and its part in every page's settings."""
        new = " ".join(new.split())
        if not new or (new != old and new in self.corpora):
            raise InputError(f"The name {new!r} is empty or taken. Choose another.")
        self.corpora[old] = replace(self.corpora[old], name=new)
        tables: tuple[dict[str, Any], ...] = (self.corpora, self.slots, self.sources)
        for table in tables:
            entries = [(new if name == old else name, value) for name, value in table.items()]
            table.clear()
            table.update(entries)
        for key in self.keys_where(lambda setting: setting.names_corpora):
            if isinstance(value := self.settings[key], list):
                self.settings[key] = [new if name == old else name for name in value]
            elif value == old:
                self.settings[key] = new

    def focus(self, names: Iterable[str]) -> None:
        """Make every page's corpus picker show these corpora."""
        self.forget(self.keys_where(lambda setting: setting.picker))
        self.settings[FOCUS.key] = list(names)

    def name_symbols(self, name: str, symbol_names: Mapping[str, str]) -> None:
        """Name the symbols of a corpus, and of the others that were encoded in the same way."""
        encoder = self.corpora[name].encoder
        for other, corpus in self.corpora.items():
            if corpus.encoder == encoder:
                self.corpora[other] = corpus.with_symbol_names({**corpus.symbol_names, **symbol_names})

    def slots_of(self, corpora: Iterable[Corpus]) -> list[int]:
        return [self.slots.get(corpus.name, index) for index, corpus in enumerate(corpora)]
