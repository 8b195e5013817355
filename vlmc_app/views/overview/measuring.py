"""What the Overview page measures: the corpus at each of its levels, with the user's options."""

from collections.abc import Hashable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vlmc_app.state import levels
from vlmc_app.state.cache import RESULTS, cached, call_key
from vlmc_app.state.declaring.shared import EACH_ITS_OWN, UNIT
from vlmc_app.state.settings import overview as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets import kept
from vlmc_app.widgets.texts import View, encoded, pick_author_field, pick_corpus, pick_filter
from vlmc_core.checks.fields import field_traits
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.design import DOCUMENT
from vlmc_core.design.subsets import Texts, Where
from vlmc_core.encoding.alignment import style_words
from vlmc_core.encoding.options import ENCODERS
from vlmc_core.errors import InputError
from vlmc_core.replication import Progress
from vlmc_core.variation.columns import usual_levels
from vlmc_core.variation.result import Overview, overview

QUESTION = "Which fields matter, and at which level?"


class Asked(NamedTuple):
    recipes: Mapping[str, Sequence[levels.Recipe]]  # by column
    where: Where
    fields: Sequence[str] | None
    unit: str | None
    seed: int


def words_kept(names: Sequence[str], level: str) -> int | None:
    """This page's own number of words, if the corpus keeps too few."""
    if not ENCODERS[level].keeps_vocabulary:
        return None
    return style_words(levels.level_of(workspace(), names[0], level).settings)


def _recipes(names: Sequence[str]) -> dict[str, list[levels.Recipe]]:
    """The levels that all the corpora have. The first corpus's usual one comes first, since it is ready."""
    work, found = workspace(), {}
    suited = [cached(usual_levels, work.corpora[name]) for name in names]
    usual = {levels.usual_level(work, name) for name in names}
    for column in dict.fromkeys([*usual] * (len(usual) == 1) + [c for c in suited[0] if all(c in s for s in suited)]):
        level = column if column in ENCODERS else suited[0][column].settings["as"]
        own = levels.recipes(work, names, level, words_kept(names, level))
        found[column] = own if level == column else [each._replace(level=suited[0][column]) for each in own]
    if not found:
        raise InputError("These corpora have no level in common. Choose one of them.")
    return found


def pick_asked(row: DeltaGenerator, heading: DeltaGenerator) -> tuple[View, Asked]:
    pick_corpus(settings.TEXTS, row)
    work, names = workspace(), workspace().shown(settings.TEXTS)
    recipes = _recipes(names)
    texts = encoded(next(iter(recipes.values())), heading, QUESTION)
    view = pick_filter(View(settings.TEXTS, names, EACH_ITS_OWN, None, texts, {}), row)
    known = [field for field in cached(field_traits, texts) if field != DOCUMENT]
    if len(names) == 1:
        with row:
            pick_author_field(texts.whole)
    with row, st.popover("Options"), st.container(width=340):
        explained = "A field that is left out is neither tested nor allowed for."
        fields = kept.multiselect("Fields", settings.FIELDS, known, placeholder="All", help=explained)
        seed = kept.number("Seed", settings.SEED, help="The same seed gives the same shuffles.")
    unit = next((own for name in names if (own := work.about(name, UNIT)) in (*known, DOCUMENT)), None)
    return view, Asked(recipes, view.where, fields or None, unit, seed)


def _corpus(recipes: Sequence[levels.Recipe], where: Where, progress: Progress | None = None) -> Corpus:
    return cached(Texts.filtered, levels.made_now(recipes, progress), where)


def _unfinished_key(asked: Asked) -> Hashable:
    return call_key(unfinished, (asked,), {})


def unfinished(asked: Asked) -> Overview | None:
    """The columns that the job has measured so far."""
    return RESULTS.get(_unfinished_key(asked))


def measured(asked: Asked, *, progress: Progress | None = None) -> Overview:
    makers = {column: partial(_corpus, own, asked.where) for column, own in asked.recipes.items()}
    result = overview(
        next(iter(makers.values()))(),
        levels=makers,
        fields=asked.fields,
        unit=asked.unit,
        seed=asked.seed,
        progress=progress,
        so_far=partial(RESULTS.put, _unfinished_key(asked)),
    )
    _ = result.notices  # finding the outliers takes a moment, and so belongs behind the progress bar
    return result
