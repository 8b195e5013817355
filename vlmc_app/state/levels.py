"""A corpus at any level. The stored corpus is never encoded again: each level is made from it on first use.

What the user changes (options, corrections, symbols' names, the size of pieces) is kept beside the corpus, as
settings. So a change is one step to undo, and changing it back gives the very same symbols.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.shared import EACH_ITS_OWN, LEVEL, OPTIONS, PIECES, SYMBOL_NAMES
from vlmc_app.state.snapshot import quoted
from vlmc_app.state.workspace import Workspace
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import is_tiered
from vlmc_core.design.subsets import Texts, Where
from vlmc_core.encoding.levels import OF_A_LANGUAGE, Level, level_settings, own_level, possible_levels
from vlmc_core.encoding.options import ENCODERS, FOUND, options_of
from vlmc_core.encoding.recoding import meaning_of, recode, shares_symbols, with_material
from vlmc_core.encoding.settings import complete_settings, merged, sound_options
from vlmc_core.errors import InputError
from vlmc_core.reading.grouping import ORIGIN
from vlmc_core.reading.metadata import OWN_FIELDS
from vlmc_core.reading.pieces import PIECE, SOURCE, cut_corpus
from vlmc_core.replication import Progress, stage

_READ_BY_ENCODERS = (*OWN_FIELDS, "language", SOURCE, PIECE)


def usual_level(work: Workspace, name: str) -> str:
    """The one that the Corpora page shows, and that the other pages start from."""
    corpus, chosen = work.corpora[name], work.about(name, LEVEL)
    return chosen if chosen and chosen in cached(possible_levels, corpus) else own_level(corpus).settings["as"]


def level_of(work: Workspace, name: str, level: str, words: int | None = None) -> Level:
    """With the user's options. `words` is a page's own choice of how many words to keep."""
    level = usual_level(work, name) if level == EACH_ITS_OWN else level
    corpus, stored = work.corpora[name], work.about(name, OPTIONS) or {}
    options = stored.get(level, {})
    language = cached(level_settings, corpus, level, options).settings.get("language")
    options = options | stored.get(f"{level}/{language}", {})
    if words is not None and ENCODERS[level].keeps_vocabulary:
        options |= {"top": words}
    return cached(level_settings, corpus, level, options)


def set_option(work: Workspace, names: Sequence[str], shown: Level, key: str, value: Any) -> None:
    """`shown` is what the user saw of the first corpus, which another tab may have changed since."""
    level, language = shown.settings["as"], shown.settings.get("language")
    option = next((each for each in options_of(level) if each.key == key), None)
    default, words = (option.default, f"Change “{option.label}”") if option else (None, "Choose another tier")

    def value_in(found: Level) -> Any:
        own = found.tier if key == "tier" and found.tier else found.settings.get(key)
        return default if own is None else own

    if key == "corrections":
        corrected = [word for word in value if value[word] != value_in(shown).get(word)]
        dropped = [word for word in value_in(shown) if word not in value]
        words = f"Correct {quoted(corrected)}" if corrected else f"Drop the correction of {quoted(dropped)}"
    with work.change(f"{words} in {quoted(list(names))}"):
        for name in names:
            corpus, now = work.corpus(name), level_of(work, name, level)
            if key in (*OF_A_LANGUAGE, "language") and now.settings.get("language") != language:
                continue  # a language is a fact about one corpus
            stored = dict(work.about(name, OPTIONS) or {})
            place = f"{level}/{language}" if key in OF_A_LANGUAGE else level
            others = {other: own for other, own in stored.get(place, {}).items() if other != key}
            without = level_settings(corpus, level, stored.get(level, {}) if place != level else others)
            new = merged(value_in(shown), value, value_in(now))
            stored[place] = others if new == value_in(without) else others | {key: new}
            work.set_about(name, OPTIONS, {place: own for place, own in stored.items() if own} or None)
            complete_settings(level_of(work, name, level).settings, with_material(corpus).documents)


def with_remembered(options: Mapping[str, Any], level: Level) -> dict[str, Any]:
    """A corpus's options, which now also hold all of this level's that they did not replace."""
    name, language = level.settings["as"], level.settings.get("language")
    own = {key: value for key, value in level.settings.items() if key not in ("as", *FOUND)}
    own |= {"tier": level.tier} if level.tier else {}
    places = {
        name: {key: value for key, value in own.items() if key not in OF_A_LANGUAGE},
        f"{name}/{language}": {key: value for key, value in own.items() if key in OF_A_LANGUAGE},
    }
    return {**options, **{place: added | options.get(place, {}) for place, added in places.items() if added}}


def sound_places(options: Mapping[str, Any]) -> dict[str, Any]:
    """A corpus's options from a file that may be damaged, without those that no encoder could take."""
    found = {}
    for place, own in options.items():
        if (level := place.partition("/")[0]) in ENCODERS and isinstance(own, dict):
            tier = {"tier": own["tier"]} if isinstance(own.get("tier"), str) else {}
            found[place] = sound_options(level, own) | tier
    return {place: own for place, own in found.items() if own}


def name_symbols(work: Workspace, name: str, encoded: Corpus, symbol_names: Mapping[str, str]) -> None:
    """The names hold wherever the symbols mean the same."""
    with work.change(f"Name symbols in {quoted([name])}"):
        pairs, meaning = work.about(name, SYMBOL_NAMES) or [], meaning_of(encoded.encoder)
        names = {**_names_for(pairs, encoded), **symbol_names}
        work.set_about(name, SYMBOL_NAMES, [*(pair for pair in pairs if pair[0] != meaning), [meaning, names]])


def _names_for(pairs: Sequence[Any], encoded: Corpus) -> Mapping[str, str]:
    return next((names for meaning, names in pairs if meaning == meaning_of(encoded.encoder)), {})


class Recipe(NamedTuple):
    """How to make one corpus at one level."""

    corpus: Corpus
    level: Level
    symbol_names: Sequence[Any]
    pieces: str


def recipes(work: Workspace, names: Sequence[str], level: str, words: int | None = None) -> list[Recipe]:
    return [
        Recipe(
            work.corpora[name],
            level_of(work, name, level, words),
            work.about(name, SYMBOL_NAMES) or [],
            work.about(name, PIECES) or "",
        )
        for name in names
    ]


def to_encode(wanted: Sequence[Recipe]) -> list[tuple[Corpus, Level]]:
    """The argument of `encode_levels`, or nothing if the stored symbols will do. Editing a field does not change it."""
    if all(each.level == own_level(each.corpus) for each in wanted):
        return []
    return [(cached(_without_fields, each.corpus), each.level) for each in wanted]


def _without_fields(corpus: Corpus) -> Corpus:
    documents = (
        replace(each, metadata={field: each.metadata[field] for field in _READ_BY_ENCODERS if field in each.metadata})
        for each in corpus.documents
    )
    return replace(corpus, documents=tuple(documents))


def encode_levels(wanted: Sequence[tuple[Corpus, Level]], *, progress: Progress | None = None) -> list[Corpus]:
    """Corpora that are analysed together share one list of words, one pool and one set of bins."""
    first = wanted[0][1]
    alike = all((level.settings["as"], level.tier) == (first.settings["as"], first.tier) for _, level in wanted)
    if len(wanted) > 1 and alike and shares_symbols(first.settings):
        return recode([corpus for corpus, _ in wanted], first.settings, tier=first.tier, progress=progress)
    return [
        corpus
        if level == own_level(corpus)
        else recode([corpus], level.settings, tier=level.tier, progress=stage(progress, number, len(wanted)))[0]
        for number, (corpus, level) in enumerate(wanted)
    ]


def finished(wanted: Sequence[Recipe], encoded: Sequence[Corpus]) -> Texts:
    """With today's fields and symbols' names, and cut into pieces. `encoded` is empty if nothing had to be encoded."""
    corpora = []
    for index, recipe in enumerate(wanted):
        corpus = _with_fields(encoded[index], recipe.corpus) if encoded else recipe.corpus
        if names := _names_for(recipe.symbol_names, corpus):
            corpus = corpus.with_symbol_names({**corpus.symbol_names, **names})
        corpora.append(cut_corpus(corpus, recipe.pieces) if recipe.pieces else corpus)
    return Texts(tuple(corpora))


def _with_fields(encoded: Corpus, stored: Corpus) -> Corpus:
    documents = (
        replace(each, metadata={**own.metadata, **({"tier": each.metadata["tier"]} if is_tiered(each) else {})})
        for each, own in zip(encoded.documents, stored.documents, strict=True)
    )
    return replace(encoded, documents=tuple(documents))


def made_now(wanted: Sequence[Recipe]) -> Texts:
    """Without a progress bar."""
    return cached(finished, wanted, cached(encode_levels, asked) if (asked := to_encode(wanted)) else [])


def at_usual_levels(work: Workspace) -> Workspace:
    """A copy whose corpora hold the symbols that the user sees, for a script that opens the saved project."""
    saved = work.snapshot()
    copy = Workspace(saved.corpora, saved.slots, saved.settings, saved.models)
    for name, corpus in saved.corpora.items():
        [recipe] = recipes(copy, [name], usual_level(copy, name))
        with suppress(InputError):  # its options are saved all the same
            [copy.corpora[name]] = made_now([recipe._replace(pieces="")]).corpora
            if recipe.level != own_level(corpus):
                copy.set_about(name, OPTIONS, with_remembered(copy.about(name, OPTIONS) or {}, own_level(corpus)))
                if names := {**corpus.symbol_names, **_names_for(recipe.symbol_names, corpus)}:
                    name_symbols(copy, name, corpus, names)
    return copy


def loaded_texts(work: Workspace) -> dict[str, tuple[str, Where]]:
    """By name, each corpus and each file or folder in one: the corpus, and the filter that gives it."""
    found: dict[str, tuple[str, Where]] = {name: (name, {}) for name in work.corpora}
    for name, corpus in work.corpora.items():
        for origin in dict.fromkeys(each.metadata[ORIGIN] for each in corpus.documents if each.metadata.get(ORIGIN)):
            found.setdefault(origin, (name, {ORIGIN: [origin]}))
    return found


def texts_now(work: Workspace, name: str, where: Where, level: str = EACH_ITS_OWN) -> Corpus:
    """Some documents of a corpus, at this level if it has that one, and else at its usual level."""
    level = level if level in cached(possible_levels, work.corpus(name)) else EACH_ITS_OWN
    return cached(Texts.filtered, made_now(recipes(work, [name], level)), where)
