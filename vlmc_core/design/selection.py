"""Sets of documents that the data itself chose, such as two branches of a dendrogram. They differ by construction."""

from collections.abc import Sequence
from dataclasses import replace

from vlmc_core.corpus.corpus import Corpus

CHOSEN = "chosen by"
"""A field, so that the mark outlasts another encoding, a saved project and a report's script."""

_SIDE = ", side "


def chosen_by_data(sides: Sequence[Corpus], how: str) -> list[Corpus]:
    """The corpora, marked so that no comparison of them claims evidence. `how` completes "chosen by …".

    >>> sides = chosen_by_data([Corpus.from_sequences([text]) for text in ("aab", "abb")], "a search for steps")
    >>> how_chosen(sides), how_chosen([sides[0], sides[0]])
    ('a search for steps', None)
    """

    def marked(corpus: Corpus, value: str) -> Corpus:
        documents = (replace(each, metadata={**each.metadata, CHOSEN: value}) for each in corpus.documents)
        return replace(corpus, documents=tuple(documents))

    return [marked(corpus, f"{how}{_SIDE}{number}") for number, corpus in enumerate(sides, 1)]


def how_chosen(corpora: Sequence[Corpus]) -> str | None:
    """What chose them, if any two of the corpora lie wholly on different sides of one choice."""
    sides: dict[str, set[str]] = {}
    for corpus in corpora:
        marks = {str(each.metadata.get(CHOSEN, "")) for each in corpus.documents}
        how, _, side = marks.pop().rpartition(_SIDE) if len(marks) == 1 else ("", "", "")
        if how:
            sides.setdefault(how, set()).add(side)
    return next((how for how, seen in sides.items() if len(seen) > 1), None)
