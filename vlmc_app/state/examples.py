"""The examples that open in one click. Each is a corpus, with settings for a page. Several share one corpus."""

import threading
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.kinds import Setting
from vlmc_app.state.declaring.shared import EXAMPLE, OPTIONS, PIECES, SYMBOL_NAMES
from vlmc_app.state.settings.overview import PICKED
from vlmc_app.state.workspace import Workspace
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document
from vlmc_core.examples import addresses, alike_pasts, drift_and_step, four_sources, two_sources
from vlmc_core.reading.grouping import ORIGIN

CANDIDATES = ("Eisenhower", "Reagan", "Clinton", "Obama")
REFERENCE = ("Truman", "Kennedy", "Nixon", "Ford", "Carter", "Trump")
STRANGER = "Lincoln"
MODERN = 1901
_SINCE_MODERN = {"year": [MODERN, 9_999]}
_CHANGES: tuple[Setting[Any], ...] = (OPTIONS, PIECES, SYMBOL_NAMES)
_BUILDING = threading.Lock()  # a click during the server's warm-up waits for it, and does not do the work again


def spliced(host: Document, guest: Document) -> str:
    """One text, with the middle third of another inside it."""
    outer, inner = host.text.split(" "), guest.text.split(" ")
    middle = inner[len(inner) // 3 : 2 * len(inner) // 3]
    return " ".join([*outer[: len(outer) // 2], *middle, *outer[len(outer) // 2 :]])


def _unknown_addresses(corpus: Corpus) -> dict[str, Any]:
    """Each candidate's last address is kept back. With them go a stranger's, and a splice of two."""
    last = {each.metadata["president"]: each for each in corpus.documents}
    unknown = [f"document:{last[name].name}" for name in (*reversed(CANDIDATES), STRANGER)]
    return {"attribution.unknown": [*unknown, ""], "attribution.text": spliced(last["Reagan"], last["Obama"])}


class Example(NamedTuple):
    title: str
    about: str
    make: Callable[[], Corpus]
    page: str
    settings: Mapping[str, Any] = {}  # for its own page, and for any other that offers it
    more_settings: Callable[[Corpus], Mapping[str, Any]] = lambda corpus: {}


def _pair(page: str, first: str, second: str, level: str = "rhythm", field: str = "president") -> dict[str, Any]:
    return {f"{page}.level": level, f"{page}.field": field, f"{page}.groups": [first, second]}


EXAMPLES = {
    "reagan-obama": Example(
        "Reagan against Obama",
        "Their State of the Union addresses, syllable by syllable. Where does their rhythm agree, and where not?",
        addresses,
        "compare",
        {
            **_pair("compare", "Reagan", "Obama"),
            "compare.depth": 5,  # the usual default would cut its trees short
            **_pair("groups.pair", "Reagan", "Obama"),
            **{"tree.level": "rhythm", "tree.where": {"president": ["Reagan"]}, "tree.depth": 5},
        },
    ),
    "word-lengths": Example(
        "Washington against Eisenhower",
        "What follows a short word, or a long one?",
        addresses,
        "compare",
        _pair("compare", "Washington", "Eisenhower", "word-lengths"),
    ),
    "parties": Example(
        "Democrats against Republicans",
        "Speech by speech they differ. Do they, president by president?",
        addresses,
        "compare",
        {**_pair("compare", "Democratic", "Republican", field="party"), "compare.where": _SINCE_MODERN},
    ),
    "eras": Example(
        "Five eras, one tree",
        "Addresses from 1790 to today. Which contexts matter in all five eras?",
        addresses,
        "groups",
        {
            "groups.view": "shared",
            "groups.level": "rhythm",
            "groups.field": "year",
            "groups.edges": "1840 1890 1940 1990",
            "groups.depth": 3,
        },
    ),
    "who-spoke": Example(
        "Whose speech is this?",
        "Four presidents, and six texts that were left out. One is by none of them, and the pasted one is by two.",
        addresses,
        "attribution",
        {
            "attribution.level": "words",
            "attribution.field": "president",
            "attribution.groups": list(CANDIDATES),
            "attribution.reference": [f"group:{name}" for name in REFERENCE],
        },
        _unknown_addresses,
    ),
    "presidents": Example(
        "Presidents who sound alike",
        "Every address since 1901, by its commonest words. Which matters more, the party or the period?",
        addresses,
        "similarity",
        {
            "similarity.level": "words",
            "similarity.where": _SINCE_MODERN,
            "similarity.by": "field:president_full",
            "similarity.colour": "field:party",
        },
    ),
    "simulated-pair": Example(
        "Two simulated sources",
        "They share two contexts and differ at a third. Does the fit find that?",
        two_sources,
        "compare",
        {"compare.field": ORIGIN},
    ),
    "minimal-example-3-1": Example(
        "Pasts that predict alike",
        "A simulated source with 27 pasts, which fall into five classes that predict alike.",
        alike_pasts,
        "minimal",
    ),
    "addresses": Example(
        "Two centuries of speeches",
        "Every State of the Union address, president by president. How has their rhythm changed?",
        addresses,
        "timeline",
        {"timeline.level": "rhythm"},
    ),
    "what-matters": Example(
        "President, year or party?",
        "Every State of the Union address. Which of its fields matter, and at which level?",
        addresses,
        "overview",
    ),
    "known-changes": Example(
        "A slow change and a sudden one",
        "Forty simulated authors. One habit changes slowly, and another changes suddenly in 1920. Is that year found?",
        drift_and_step,
        "timeline",
    ),
    "known-segments": Example(
        "Four sources in a row",
        "One simulated sequence, whose tree changes at the positions 1,201, 2,401 and 3,201.",
        four_sources,
        "timeline",
    ),
}


def corpus_of(name: str) -> Corpus:
    with _BUILDING:
        return cached(EXAMPLES[name].make)


def open_example(work: Workspace, name: str, page: str | None = None) -> None:
    """On its own page, and on `page` if that is another. A corpus that is already open keeps the user's changes."""
    example, corpus = EXAMPLES[name], corpus_of(name)
    mark, settings = example.make.__name__, {**example.settings, **example.more_settings(corpus)}
    with work.change(f"Open the example “{example.title}”"):
        own = next((each for each in work.corpora if work.about(each, EXAMPLE) == mark), None)
        work.focus([own := own or work.add(corpus, example=mark)])
        work.write(PICKED, None, work.subject([own]))  # the example's question was not picked from an overview
        for each in dict.fromkeys([example.page, page or example.page]):
            work.reset_page(each, [own])
            work.put(each, [own], settings)


def example_of(work: Workspace, names: Sequence[str], page: str) -> str | None:
    """An example whose corpus this is, unchanged. One for this page comes first."""
    if len(names) != 1 or any(work.about(names[0], each) for each in _CHANGES):
        return None
    found = [name for name, each in EXAMPLES.items() if each.make.__name__ == work.about(names[0], EXAMPLE)]
    if not found or corpus_of(found[0]).digest != work.corpora[names[0]].digest:
        return None
    return min(found, key=lambda name: EXAMPLES[name].page != page)
