"""The levels of an overview, each encoded only when its turn comes."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from vlmc_core.arrays import Integers
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import is_tiered
from vlmc_core.encoding import tagging
from vlmc_core.encoding.alignment import style_words
from vlmc_core.encoding.levels import Level, level_settings, levels_for, own_level
from vlmc_core.encoding.options import ENCODERS, encoder_of
from vlmc_core.encoding.recoding import recode
from vlmc_core.encoding.tiers import tier_names
from vlmc_core.errors import InputError
from vlmc_core.replication import Progress
from vlmc_core.variation.rates import Atlas, Rates

Given = Corpus | Level | Mapping[str, Any] | Callable[[Progress | None], Corpus]
"""The corpus at a level, the level's settings, options for its encoder, or a function that encodes the corpus."""

Levels = Sequence[str] | Mapping[str, Given]

_MAX_TIERS = 4


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    corpus: Corpus
    rates: Rates
    atlas: Atlas

    @property
    def label(self) -> str:
        return label_of(self.name)


def label_of(level: str) -> str:
    return (ENCODERS[level].in_overview or ENCODERS[level].label.lower()) if level in ENCODERS else level


def usual_levels(corpus: Corpus) -> dict[str, Level]:
    """The corpus's own level comes first, since it is ready. Raw text is not tagged, which would take minutes."""
    own, documents = own_level(corpus), corpus.documents
    names = [name for name in levels_for(corpus) if ENCODERS[name].in_overview]
    names.sort(key=lambda name: not ENCODERS[name].keeps_vocabulary)
    found = {own.settings["as"]: _usual(corpus, own.settings["as"])}
    for name in names:
        needs = ENCODERS[name].needs
        if needs in tagging.ANNOTATIONS and not tagging.has_own_tags(documents, needs):
            continue
        if name not in found and not (ENCODERS[name].ready_made and is_tiered(documents[0])):
            found[name] = _usual(corpus, name)
    if is_tiered(documents[0]):
        shown = own.settings.get("tier") if encoder_of(own.settings).copies_labels else None
        for tier in [each for each in tier_names(documents) if each != shown][:_MAX_TIERS]:
            found[f"tier {tier}"] = Level({"as": "tier", "tier": tier}, tier)
    return found


def _usual(corpus: Corpus, name: str) -> Level:
    level = level_settings(corpus, name)
    top = style_words(level.settings) if encoder_of(level.settings).keeps_vocabulary else None
    return level if top is None else level_settings(corpus, name, {"top": top})


def columns_of(
    corpus: Corpus, levels: Levels | None, point: Integers
) -> dict[str, Callable[[Progress | None], Column]]:
    given: Mapping[str, Given]
    if levels is None:
        given = usual_levels(corpus)
    elif isinstance(levels, Mapping):
        given = levels
    else:
        given = {name: _usual(corpus, name) for name in ([levels] if isinstance(levels, str) else levels)}
    if not given:
        raise InputError("No level was given. Name some, such as words and letters, or leave the levels out.")
    settled = {
        name: level_settings(corpus, each.get("as", name), each) if isinstance(each, Mapping) else each
        for name, each in given.items()
    }
    return {name: partial(_column, corpus, name, each, point) for name, each in settled.items()}


def _column(
    corpus: Corpus,
    name: str,
    given: Corpus | Level | Callable[[Progress | None], Corpus],
    point: Integers,
    progress: Progress | None,
) -> Column:
    if isinstance(given, Level):
        if given != own_level(corpus):
            corpus = recode([corpus], given.settings, tier=given.tier, progress=progress)[0]
    else:
        names = [each.name for each in corpus.documents]
        corpus = given if isinstance(given, Corpus) else given(progress)
        if [each.name for each in corpus.documents] != names:
            raise InputError(f"The corpus has other documents at the level {name!r}. Cut it in the same way at each.")
    rates = Rates.of(corpus)
    return Column(name, corpus, rates, Atlas(rates, point))
