"""The example corpora, which the app, the manual and the docstrings share."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from vlmc_core.corpus.corpus import Corpus
from vlmc_core.encoding.encode import encode
from vlmc_core.errors import InputError, one_of
from vlmc_core.reading.grouping import ORIGIN, as_one_corpus, documents_where
from vlmc_core.reading.speeches import speeches

RHYTHM = {"as": "rhythm", "language": "en"}
_ADDRESSES = "State of the Union"


# Stored work knows an example by the name of its function, so these names stay.
def addresses() -> Corpus:
    return encode(speeches(), RHYTHM, name=_ADDRESSES)


def two_sources() -> Corpus:
    from vlmc_core.joint.paper.trials import simulated_pair

    return as_one_corpus(simulated_pair())


def _two_groups() -> Corpus:
    """The same, with a field that is easier to type."""
    corpus = two_sources()
    documents = tuple(replace(each, metadata={"group": each.metadata[ORIGIN][-1]}) for each in corpus.documents)
    return replace(corpus, documents=documents)


def alike_pasts() -> Corpus:
    from vlmc_core.minimal.paper import example_corpus

    return example_corpus()


def drift_and_step() -> Corpus:
    from vlmc_core.timeline.simulated import known_changes

    return known_changes()


def four_sources() -> Corpus:
    from vlmc_core.timeline.simulated import known_segments

    return known_segments()


_PRESIDENTS = {
    "addresses": (),
    "reagan-obama": ("Reagan", "Obama"),
    "four-presidents": ("Eisenhower", "Reagan", "Clinton", "Obama"),
}
_SIMULATED: dict[str, Callable[[], Corpus]] = {
    "two-sources": _two_groups,
    "alike-pasts": alike_pasts,
    "known-changes": drift_and_step,
    "known-segments": four_sources,
}


def load_example(name: str, *, where: Mapping[str, Any] | None = None) -> Corpus:
    """Load a corpus that is installed with the library. Nothing is downloaded.

    The first three hold State of the Union addresses, at the level "rhythm". `Corpus.encode` gives other levels. Their
    fields are `president`, `president_full`, `party`, `year` and `delivery`. The others are simulated, so the right
    answer is known.

    - "addresses" has every address since 1790.
    - "reagan-obama" has those of Reagan and Obama.
    - "four-presidents" has those of Eisenhower, Reagan, Clinton and Obama.
    - "two-sources" has 20 sequences from each of two sources, which differ at one context. The field `group` names
      the source, X or Y.
    - "alike-pasts" is one sequence, whose 27 pasts fall into five classes that predict alike.
    - "known-changes" has 200 texts with the fields `author` and `year`. One habit changes slowly, and another changes
      suddenly in 1920.
    - "known-segments" is one sequence, whose tree changes at the positions 1,201, 2,401 and 3,201.

    Parameters
    ----------
    name : str
        One of the names above.
    where : dict, optional
        Keeps only the documents with these values, as in `{"party": "Whig"}` or `{"year": range(1901, 2001)}`.

    Returns
    -------
    Corpus
        The documents, with their fields.

    Examples
    --------
    >>> texts = vlmc.load_example("reagan-obama")
    >>> texts.to_frame()["president"].unique().tolist()
    ['Reagan', 'Obama']
    """
    if not isinstance(name, str):
        raise InputError('Give the name of an example, such as "addresses".')
    if one_of("example", name, [*_PRESIDENTS, *_SIMULATED]) in _SIMULATED:
        corpus = _SIMULATED[name]()
        return corpus.select(documents_where(corpus.documents, where, place=corpus.name)) if where else corpus
    documents = speeches(lambda about: not _PRESIDENTS[name] or about["president"] in _PRESIDENTS[name])
    return encode([documents[at] for at in documents_where(documents, where, place=name)], RHYTHM, name=_ADDRESSES)
