"""How a sentence names the level and the groups."""

from collections.abc import Sequence

from vlmc_core.corpus.corpus import Corpus, distinct_names
from vlmc_core.encoding.options import encoder_of
from vlmc_core.reading.grouping import CORPUS, ORIGIN
from vlmc_core.wording import shorten

_LONGEST_NAME, _SHORTEST_NAME = 40, 3


def measured(corpora: Sequence[Corpus]) -> str:
    """What the level measures, as it stands after "differ in": "rhythm". Empty for symbols that may mean anything."""
    subjects = {encoder_of(corpus.encoder).subject for corpus in corpora}
    return subjects.pop() if len(subjects) == 1 else ""


def measured_in(corpus: Corpus) -> str:
    """As it stands after "a change in": "the rhythm of Addresses", or the name alone."""
    subject = measured([corpus]).removeprefix("their ")
    return f"the {subject} {'in' if ' of ' in subject else 'of'} {corpus.name}" if subject else corpus.name


def symbol_noun(corpora: Sequence[Corpus]) -> str:
    """What one symbol is: "syllable", "word" or "tag"."""
    nouns = {encoder_of(corpus.encoder).noun for corpus in corpora}
    return nouns.pop() if len(nouns) == 1 else "symbol"


def _is_bare(name: str) -> bool:
    """Whether it says nothing without its field's name, as "F", "3" or "no"."""
    if name.isdigit():
        return len(name) != 4  # a year speaks for itself
    return len(name) < _SHORTEST_NAME or name.lower() in ("yes", "true", "false")


def _field_of(corpus: Corpus) -> str | None:
    """The field whose value the corpus is named after."""
    fields = (field for field in corpus.documents[0].metadata if field not in (CORPUS, ORIGIN, "file", "folder"))
    return next((f for f in fields if all(each.metadata.get(f) == corpus.name for each in corpus.documents)), None)


def group_names(corpora: Sequence[Corpus]) -> list[str]:
    """As the subject of a sentence.

    >>> groups = [Corpus.from_sequences(["ab"], name=name, metadata=[{"gender": name}]) for name in ("F", "Men")]
    >>> group_names(groups), group_places(groups)
    (['gender F', 'gender Men'], ['where gender is F', 'where gender is Men'])
    >>> group_names(groups[1:]), group_places(groups[1:])
    (['Men'], ['in Men'])
    """
    return [f"{field} {name}" if field else name for name, field in _named(corpora)]


def group_places(corpora: Sequence[Corpus]) -> list[str]:
    """As it stands after a rate: "in Reagan", "in 1916" or "where gender is F"."""
    return [f"where {field} is {name}" if field else f"in {name}" for name, field in _named(corpora)]


def _named(corpora: Sequence[Corpus]) -> list[tuple[str, str | None]]:
    """The names are shortened, unless that would make two of them alike."""
    whole = distinct_names(corpus.name for corpus in corpora)
    short = [shorten(name, _LONGEST_NAME) for name in whole]
    need_field = any(_is_bare(corpus.name) for corpus in corpora)
    fields = [_field_of(corpus) if need_field else None for corpus in corpora]
    return list(zip(short if len(set(short)) == len(short) else whole, fields, strict=True))
