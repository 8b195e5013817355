"""The same documents at another level, such as rhythm, words or letters. A level is an encoder with its options."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import is_tiered
from vlmc_core.encoding import tagging
from vlmc_core.encoding.languages import available_languages, guess_language
from vlmc_core.encoding.options import ENCODERS
from vlmc_core.encoding.recoding import default_settings, recode, with_material
from vlmc_core.encoding.settings import applicable
from vlmc_core.encoding.tagger import model_for
from vlmc_core.errors import one_of
from vlmc_core.replication import Progress

OF_A_LANGUAGE = ("corrections", "function_words", "final_hiatus", "join_vowels")
"""The options that hold for one language only."""


class Level(NamedTuple):
    settings: Mapping[str, Any]  # the encoder's
    tier: str | None = None  # the one that is read, where documents have only tiers


def own_level(corpus: Corpus) -> Level:
    """The one that made the corpus's symbols."""
    first, name = corpus.documents[0], corpus.encoder.get("as")
    settings = dict(corpus.encoder) if isinstance(name, str) and name in ENCODERS else {"as": "symbols"}
    return Level(settings, first.metadata.get("tier") if is_tiered(first) else None)


def possible_levels(corpus: Corpus) -> list[str]:
    """Those that the documents have the material for, though the user may have to name a language or a tagger."""
    documents = with_material(corpus).documents
    has_text, usable = any(each.text for each in documents), applicable(documents)
    # The two encoders that copy labels give the same symbols, so only the one whose label fits is offered.
    return [
        name
        for name, encoder in ENCODERS.items()
        if name == own_level(corpus).settings["as"]
        or (name in usable and not (encoder.copies_labels and encoder.ready_made == has_text))
    ]


def levels_for(corpus: Corpus) -> list[str]:
    """Those that suit the corpus as it is: rhythm needs a known language, and tags need a tagger or tags of its own."""
    documents, own = corpus.documents, own_level(corpus).settings
    language = own.get("language") or guess_language(documents)

    def suits(name: str) -> bool:
        kind = ENCODERS[name].needs
        if kind in tagging.ANNOTATIONS:
            has_tagger = own.get("tagger") or (language is not None and model_for(language) is not None)
            return bool(tagging.has_own_tags(documents, kind) or has_tagger)
        return not ENCODERS[name].takes("language") or language in available_languages()

    return [name for name in possible_levels(corpus) if name == own["as"] or suits(name)]


def level_settings(corpus: Corpus, name: str, options: Mapping[str, Any] | None = None) -> Level:
    """The corpus's own settings at its own level, and else the defaults for its language. `options` replace those."""
    encoder, options = ENCODERS[one_of("level", name, ENCODERS)], dict(options or {})
    settings, tier = own_level(corpus)
    if name != settings["as"]:
        if (encoder.needs == "text") != (ENCODERS[settings["as"]].needs == "text"):
            tier = None
        given = {"as": name, "language": settings.get("language") or guess_language(corpus.documents)}
        given |= {"tagger": settings.get("tagger")} if encoder.takes("tagger") else {}
        settings = default_settings(with_material(corpus).documents, given)
    if options.get("language", settings.get("language")) != settings.get("language"):
        settings = {key: value for key, value in settings.items() if key not in OF_A_LANGUAGE}
    if is_tiered(corpus.documents[0]) and "tier" in options:
        tier, settings = options.pop("tier"), {key: value for key, value in settings.items() if key != "tier"}
    return Level({**settings, **options}, tier)


def encode_at(corpus: Corpus, name: str, options: Mapping[str, Any], progress: Progress | None = None) -> Corpus:
    if (level := level_settings(corpus, name, options)) == own_level(corpus):
        return corpus
    return recode([corpus], level.settings, tier=level.tier, progress=progress)[0]
