"""The examples that open in one click, and their corpora."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.registry import declared
from vlmc_app.state.settings import groups
from vlmc_app.state.workspace import Workspace
from vlmc_core.corpus.corpus import Corpus, on_one_alphabet
from vlmc_core.corpus.document import Document
from vlmc_core.encoding.alignment import MANY_WORDS
from vlmc_core.encoding.encode import encode_alike
from vlmc_core.joint.paper.trials import simulated_pair
from vlmc_core.passages.patterns import in_marks
from vlmc_core.reading.speeches import speeches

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


_RHYTHM = {"as": "rhythm", "language": "en"}
_ERAS = (range(1790, 1840), range(1840, 1890), range(1890, 1940), range(1940, 1990), range(1990, 2021))
_ADDRESSES_AN_ERA = 6


class Example(NamedTuple):
    title: str
    about: str
    make: Callable[[], list[Corpus]]
    page: str
    settings: Mapping[str, Any] = {}
    depth: int | None = None  # where the usual default would cut its trees short


def _by(president: str) -> tuple[str, list[Document]]:
    return president, speeches(lambda about: about["president"] == president)


def reagan_and_obama() -> list[Corpus]:
    return encode_alike([_by("Reagan"), _by("Obama")], _RHYTHM)


def washington_and_eisenhower() -> list[Corpus]:
    return encode_alike([_by("Washington"), _by("Eisenhower")], {"as": "word-lengths"})


def parties() -> list[Corpus]:
    def of(party: str) -> list[Document]:
        return speeches(lambda about: about["party"] == party and int(about["year"]) >= _MODERN)

    return encode_alike([("Democrats", of("Democratic")), ("Republicans", of("Republican"))], _RHYTHM)


def eras() -> list[Corpus]:
    """Evenly spaced years of each era."""

    def sample(era: range) -> list[Document]:
        years = {str(year) for year in era[:: -(-len(era) // _ADDRESSES_AN_ERA)]}
        return speeches(lambda about: about["year"] in years)

    return encode_alike([(f"{era[0]}–{era[-1]}", sample(era)) for era in _ERAS], _RHYTHM)


def synonyms() -> list[Corpus]:
    from vlmc_core.minimal.paper import example_corpus

    return [example_corpus()]


def addresses() -> list[Corpus]:
    return encode_alike([("State of the Union addresses", speeches())], _RHYTHM)


def drift_and_step() -> list[Corpus]:
    from vlmc_core.timeline.simulated import known_changes

    return [known_changes()]


def four_sources() -> list[Corpus]:
    from vlmc_core.timeline.simulated import known_segments

    return [known_segments()]


EXAMPLES = {
    "reagan-obama": Example(
        "Reagan against Obama",
        "Their State of the Union addresses, syllable by syllable. Where does their rhythm agree, and where not?",
        reagan_and_obama,
        "compare",
        depth=5,
    ),
    "word-lengths": Example(
        "Washington against Eisenhower",
        "What follows a short word, or a long one?",
        washington_and_eisenhower,
        "compare",
    ),
    "parties": Example(
        "Democrats against Republicans",
        "Speech by speech they differ. Do they, president by president?",
        parties,
        "compare",
    ),
    "eras": Example(
        "Five eras, one memory",
        "Addresses from 1790 to 2020. Which pasts matter in them all?",
        eras,
        "groups",
        {groups.BY.key: "corpus", groups.VIEW.key: "shared", groups.SHARED.depth.key: 3},
    ),
    "who-spoke": Example(
        "Whose address is this?",
        "Four presidents, and six texts kept back. One is by none of them, and one is by two.",
        presidents_and_unknown,
        "attribution",
    ),
    "presidents": Example(
        "Presidents who sound alike",
        "Every address since 1901, by its commonest words. Does the party decide, or the period?",
        modern_addresses,
        "similarity",
        {"similarity.by": "field:president", "similarity.colour": "field:party"},
    ),
    "simulated-pair": Example(
        "Two simulated sources",
        "They share two contexts and differ at a third. Does the fit find that?",
        simulated_pair,
        "compare",
    ),
    "minimal-example-3-1": Example(
        "Pasts that are synonyms",
        "A simulated source with 27 pasts, but only five laws.",
        synonyms,
        "minimal",
    ),
    "addresses": Example(
        "Two centuries of addresses",
        "Every State of the Union address, president by president. How has their rhythm changed?",
        addresses,
        "timeline",
    ),
    "known-changes": Example(
        "A drift and a step",
        "Forty simulated authors. One habit drifts, and another jumps in 1920. Is the step found?",
        drift_and_step,
        "timeline",
    ),
    "known-segments": Example(
        "Four sources in a row",
        "One simulated sequence, whose memory changes at 1,201, 2,401 and 3,201.",
        four_sources,
        "timeline",
    ),
}


_built: dict[str, set[str]] = {}  # the digests of each example's corpora, once anyone has opened it


def open_example(workspace: Workspace, name: str) -> None:
    example = EXAMPLES[name]
    corpora = cached(example.make)
    _built[name] = {shown.digest for corpus in corpora for shown in (corpus, cached(in_marks, corpus))}
    workspace.focus(
        [_already_open(workspace, each) or workspace.add(_told_apart(workspace, each), link=name) for each in corpora]
    )
    own = declared(example.page)
    workspace.forget(workspace.keys_where(lambda setting: setting.reset_by_example and setting in own))
    workspace.settings.update(example.settings)


def _told_apart(workspace: Workspace, example: Corpus) -> Corpus:
    """Beside a namesake in other symbols it is “Reagan (words)”, which says more than “Reagan (2)”."""
    kind, namesake = example.encoder.get("as"), workspace.corpora.get(example.name)
    if namesake is None or kind is None or namesake.encoder.get("as") == kind:
        return example
    return replace(example, name=f"{example.name} ({kind})")


def _already_open(workspace: Workspace, example: Corpus) -> str | None:
    """The same texts as the same kind of symbol, even if the user has since renamed or corrected them."""

    def texts(corpus: Corpus) -> tuple[Any, ...]:
        return corpus.encoder.get("as"), [(document.name, document.text) for document in corpus.documents]

    if not example.documents[0].text:
        return None
    return next((name for name, corpus in workspace.corpora.items() if texts(corpus) == texts(example)), None)


def example_of(corpora: Sequence[Corpus]) -> str | None:
    """The example that all these corpora come from, unchanged."""
    digests = {corpus.digest for corpus in corpora}
    return next((name for name, own in list(_built.items()) if digests and digests <= own), None)


def example_depth(corpora: Sequence[Corpus]) -> int | None:
    """A default, and no setting, so that it does not follow the user to other corpora."""
    name = example_of(corpora)
    return None if name is None else EXAMPLES[name].depth
