"""The corpora of the examples on Attribution and Similarity."""

from dataclasses import replace

from vlmc_core.corpus.corpus import Corpus, on_one_alphabet
from vlmc_core.corpus.document import Document
from vlmc_core.corpus.encoders.encoding import encode_alike
from vlmc_core.corpus.speeches import speeches
from vlmc_core.design.alike import MANY_WORDS

_CANDIDATES = ("Eisenhower", "Reagan", "Clinton", "Obama")
_STRANGER = "Lincoln"
_MODERN = 1901


def presidents_and_unknown() -> list[Corpus]:
    """Each candidate's last address is kept back. With them go a stranger's, and a splice of two."""
    found = speeches(lambda about: about["president"] in (*_CANDIDATES, _STRANGER))
    by = {name: [each for each in found if each.metadata["president"] == name] for name in (*_CANDIDATES, _STRANGER)}
    kept_back = {name: own.pop() for name, own in by.items()}
    unknown = [*reversed([kept_back[name] for name in _CANDIDATES]), kept_back[_STRANGER]]
    unknown.append(_spliced(kept_back["Reagan"], kept_back["Obama"]))
    groups = [*((name, by[name]) for name in _CANDIDATES), ("Unknown", unknown)]
    return on_one_alphabet(encode_alike(groups, MANY_WORDS))


def _spliced(host: Document, guest: Document) -> Document:
    outer, inner = host.text.split(" "), guest.text.split(" ")
    words = [*outer[: len(outer) // 2], *inner[len(inner) // 3 : 2 * len(inner) // 3], *outer[len(outer) // 2 :]]
    return Document(f"{host.name}, with {guest.metadata['president']} inside", text=" ".join(words))


def modern_addresses() -> list[Corpus]:
    def with_one_name(document: Document) -> Document:
        about = dict(document.metadata)
        about["president"] = about.pop("president_full")
        return replace(document, metadata=about)

    documents = [with_one_name(each) for each in speeches(lambda about: int(about["year"]) >= _MODERN)]
    return encode_alike([(f"Addresses since {_MODERN}", documents)], MANY_WORDS)
