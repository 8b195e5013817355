"""What is clustered, and how it is coloured."""

from collections.abc import Sequence
from typing import NamedTuple

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.shared import FOCUS, UNCHOSEN
from vlmc_app.state.settings import similarity as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.views.shared.judge_by import judged_by
from vlmc_app.widgets import kept
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.design import DOCUMENT, documents_of
from vlmc_core.design.selection import CHOSEN
from vlmc_core.replication import Progress
from vlmc_core.similarity.leaves import FEWEST, MOST
from vlmc_core.similarity.result import Clustering
from vlmc_core.similarity.run import cluster

_MOST_DOCUMENTS = 200  # that are clustered unasked, where a field could group them
_UNIT = "What the bootstrap redraws whole. Pieces of one book resemble each other, and would make branches seem firm."


class Choices(NamedTuple):
    by: str
    judge_by: str
    unit: str | None
    depth: int
    resamples: int
    seed: int


def pick_corpora() -> list[Corpus]:
    corpora = workspace().corpora
    own = [name for name, corpus in corpora.items() if CHOSEN not in corpus.documents[0].metadata] or list(corpora)
    first = [name for name in kept.value(FOCUS) or [] if name in own] or _like_the_newest(own)
    return [corpora[name] for name in kept.multiselect("Corpora", settings.CORPORA, list(corpora), first, wrap=False)]


def _like_the_newest(names: list[str]) -> list[str]:
    kinds = [workspace().corpora[name].encoder.get("as") for name in names]
    return [name for name, kind in zip(names, kinds, strict=True) if kind == kinds[-1]]


def _field_sizes(corpora: Sequence[Corpus]) -> dict[str, int]:
    """The fields that put some documents together, each with its number of values."""
    documents, values = documents_of(corpora), dict[str, set[str]]()
    for document in documents:
        for field, value in document.metadata.items():
            values.setdefault(field, set()).add(value)
    return {settings.FIELD + field: len(own) for field, own in values.items() if 1 < len(own) < len(documents)}


def _label(choice: str) -> str:
    return choice.removeprefix(settings.FIELD)


def pick_by(corpora: Sequence[Corpus]) -> str:
    fields = [field for field, size in cached(_field_sizes, corpora).items() if FEWEST <= size <= MOST]
    whole = [settings.EACH_CORPUS] * (len(corpora) >= FEWEST)
    many = sum(len(corpus.documents) for corpus in corpora) > _MOST_DOCUMENTS
    first = [*whole, *fields * many, DOCUMENT][0]
    return kept.select("One leaf for each", settings.BY, [*whole, DOCUMENT, *fields], first, format_func=_label)


def pick_more(corpora: Sequence[Corpus], by: str, judge_by: str) -> Choices:
    units = [*settings.UNIT.labels, *(field for field in cached(_field_sizes, corpora) if field != by)]
    unit = kept.select("Unit", settings.UNIT, units, format_func=_label, help=_UNIT, disabled=by == DOCUMENT)
    depth = kept.number("Depth", settings.DEPTH, help="The longest context, in symbols.")
    resamples, seed = kept.select("Resamples", settings.RESAMPLES), kept.number("Seed", settings.SEED)
    return Choices(by, judge_by, None if by == DOCUMENT else _label(unit) or None, depth, resamples, seed)


def clustered(corpora: Sequence[Corpus], choices: Choices, progress: Progress | None = None) -> Clustering:
    by, judge_by, unit, depth, resamples, seed = choices
    leaf = None if by == settings.EACH_CORPUS else _label(by)
    alike = judged_by(corpora, judge_by)
    return cluster(alike, by=leaf, unit=unit, depth=depth, resamples=resamples, seed=seed, progress=progress)


def pick_colour(result: Clustering) -> str | None:
    """At first, a field that puts the leaves in a few groups, if one does."""
    sizes = {settings.FIELD + field: len(set(values)) for field, values in result.fields.items()}
    few = [field for field, size in sizes.items() if size <= min(10, len(result.names) / 2)]
    choices = [UNCHOSEN, *(field for field in sizes if field != kept.shown(settings.BY))]
    return _label(kept.select("Colour by", settings.COLOUR, choices, [*few, UNCHOSEN][0], format_func=_label)) or None
