"""The examples as links of format 1 open them: a corpus for each group, so that they give the results of that time."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.shared import EXAMPLE
from vlmc_app.state.examples import CANDIDATES, EXAMPLES, MODERN, STRANGER, corpus_of, spliced
from vlmc_app.state.workspace import Workspace
from vlmc_core.corpus.corpus import Corpus, on_one_alphabet
from vlmc_core.corpus.document import Document
from vlmc_core.encoding.alignment import MANY_WORDS
from vlmc_core.encoding.encode import encode_alike
from vlmc_core.examples import RHYTHM
from vlmc_core.joint.paper.trials import simulated_pair
from vlmc_core.reading.speeches import speeches

_ERAS = (range(1790, 1840), range(1840, 1890), range(1890, 1940), range(1940, 1990), range(1990, 2021))
_ADDRESSES_AN_ERA = 6


def _by(president: str) -> tuple[str, list[Document]]:
    return president, speeches(lambda about: about["president"] == president)


def _reagan_and_obama() -> list[Corpus]:
    return encode_alike([_by("Reagan"), _by("Obama")], RHYTHM)


def _washington_and_eisenhower() -> list[Corpus]:
    return encode_alike([_by("Washington"), _by("Eisenhower")], {"as": "word-lengths"})


def _parties() -> list[Corpus]:
    def of(party: str) -> list[Document]:
        return speeches(lambda about: about["party"] == party and int(about["year"]) >= MODERN)

    return encode_alike([("Democrats", of("Democratic")), ("Republicans", of("Republican"))], RHYTHM)


def _eras() -> list[Corpus]:
    def sample(era: range) -> list[Document]:
        years = {str(year) for year in era[:: -(-len(era) // _ADDRESSES_AN_ERA)]}
        return speeches(lambda about: about["year"] in years)

    return encode_alike([(f"{era[0]}–{era[-1]}", sample(era)) for era in _ERAS], RHYTHM)


def _presidents_and_unknown() -> list[Corpus]:
    by = dict(map(_by, (*CANDIDATES, STRANGER)))
    last = {name: own.pop() for name, own in by.items()}
    splice = Document(f"{last['Reagan'].name}, with Obama inside", text=spliced(last["Reagan"], last["Obama"]))
    unknown = [*(last[name] for name in (*reversed(CANDIDATES), STRANGER)), splice]
    return on_one_alphabet(encode_alike([*((name, by[name]) for name in CANDIDATES), ("Unknown", unknown)], MANY_WORDS))


def _modern_addresses() -> list[Corpus]:
    def with_one_name(document: Document) -> Document:
        about = dict(document.metadata)
        about["president"] = about.pop("president_full")
        return replace(document, metadata=about)

    documents = [with_one_name(each) for each in speeches(lambda about: int(about["year"]) >= MODERN)]
    return encode_alike([(f"Addresses since {MODERN}", documents)], MANY_WORDS)


_MAKERS: Mapping[str, Callable[[], list[Corpus]]] = {
    "reagan-obama": _reagan_and_obama,
    "word-lengths": _washington_and_eisenhower,
    "parties": _parties,
    "eras": _eras,
    "who-spoke": _presidents_and_unknown,
    "presidents": _modern_addresses,
    "simulated-pair": simulated_pair,
}
"""The other examples had one corpus, which they still have."""

DEEP_EXAMPLE = "reagan-obama"
"""The one that had a default depth of its own."""


def released_corpora(name: str) -> list[Corpus]:
    return cached(_MAKERS[name]) if name in _MAKERS else [corpus_of(name)]


def open_released_example(work: Workspace, name: str, colours: object = None) -> dict[str, str]:
    """Gives the name that each of its corpora got, as the visitor may have one that is called the same."""
    mark, corpora = f"{name}, format 1" if name in _MAKERS else EXAMPLES[name].make.__name__, released_corpora(name)
    marked = {work.corpora[each].documents[0].name: each for each in work.corpora if work.about(each, EXAMPLE) == mark}
    names = {
        corpus.name: marked.get(corpus.documents[0].name) or work.add(corpus, example=mark, slot=slot)
        for corpus, slot in zip(corpora, _slots(work, colours, len(corpora)), strict=True)
    }
    work.focus(names.values())
    return names


def _slots(work: Workspace, colours: object, count: int) -> Sequence[int | None]:
    """The example takes the sender's colours, unless one of the visitor's own corpora has one of them."""
    slots = [slot for slot in colours if type(slot) is int and 0 <= slot < 1_000] if isinstance(colours, list) else []
    return slots if len(slots) == len(set(slots) - set(work.slots.values())) == count else [None] * count
