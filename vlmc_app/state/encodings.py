"""What is remembered of the ways in which a corpus was encoded. It is a setting, so it is saved with the work."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import is_tiered
from vlmc_core.encoding.recoding import meaning_of

_MAX_REMEMBERED = 50  # of each thing, for a corpus


class Encoding(NamedTuple):
    settings: Mapping[str, Any]  # the encoder's
    tier: str | None = None  # the one that is read, where documents have only tiers

    @property
    def kind(self) -> tuple[Any, Any]:
        """Each has its own memory, as corrections belong to a language."""
        return self.settings.get("as"), self.settings.get("language")


class Memory(NamedTuple):
    link: str = ""  # corpora with equal links and equal settings change together
    past: tuple[Encoding, ...] = ()  # the latest of each kind, oldest first
    names: tuple[tuple[Any, dict[str, str]], ...] = ()  # the symbols' names under each past meaning

    @classmethod
    def read(cls, record: object) -> "Memory":
        """A project may be damaged, so what has the wrong shape is passed over."""
        match record:
            case {"link": str(link), "past": list(past), "names": list(names)}:
                return cls(
                    link,
                    tuple(Encoding(*pair) for pair in past if _is_pair(pair, dict, str | None)),
                    tuple((pair[0], pair[1]) for pair in names if _is_pair(pair, list, dict) and _is_text(pair[1])),
                )
        return cls()

    def record(self) -> dict[str, Any]:
        return {"link": self.link, "past": list(map(list, self.past)), "names": list(map(list, self.names))}

    def recall(self, encoder: str, language: str | None = None) -> Encoding | None:
        found = [each for each in self.past if each.kind[0] == encoder and language in (None, each.kind[1])]
        return found[-1] if found else None

    def including(self, old: Corpus) -> "Memory":
        """With the settings and symbol names of a corpus that is about to be encoded again."""
        encoding, meaning = encoding_of(old), meaning_of(old.encoder)
        past = [*(each for each in self.past if each.kind != encoding.kind), encoding]
        names = [*(pair for pair in self.names if pair[0] != meaning), (meaning, dict(old.symbol_names))]
        return Memory(
            self.link, tuple(past[-_MAX_REMEMBERED:]), tuple(pair for pair in names[-_MAX_REMEMBERED:] if pair[1])
        )

    def without(self, corpus: Corpus) -> "Memory":
        """Less what the corpus itself holds."""
        kind, meaning = encoding_of(corpus).kind, meaning_of(corpus.encoder)
        past = tuple(each for each in self.past if each.kind != kind)
        return Memory(self.link, past, tuple(pair for pair in self.names if pair[0] != meaning))

    def named(self, corpus: Corpus) -> Corpus:
        names = next((names for meaning, names in self.names if meaning == meaning_of(corpus.encoder)), {})
        known = names.items() <= corpus.symbol_names.items()
        return corpus if known else corpus.with_symbol_names({**corpus.symbol_names, **names})


def encoding_of(corpus: Corpus) -> Encoding:
    first = corpus.documents[0]
    return Encoding(dict(corpus.encoder), first.metadata.get("tier") if is_tiered(first) else None)


def _is_pair(pair: object, first: Any, second: Any) -> bool:
    return isinstance(pair, list) and len(pair) == 2 and isinstance(pair[0], first) and isinstance(pair[1], second)


def _is_text(names: Mapping[str, object]) -> bool:
    return all(isinstance(name, str) for name in names.values())
