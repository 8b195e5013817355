"""Checking an encoder's settings, filling in what was left out, and comparing or combining two sets of them."""

import math
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document
from vlmc_core.encoding import languages, tagging, tiers
from vlmc_core.encoding.languages import function_words, is_turkic
from vlmc_core.encoding.options import ENCODERS, FOUND, FOUND_EDGES, Option, encoder_of, lacks_vocabulary, options_of
from vlmc_core.encoding.tagger import model_for
from vlmc_core.errors import InputError, one_of, whole_number
from vlmc_core.notices import Notice
from vlmc_core.wording import listing, shorten

MAX_ENTRIES = 100_000  # in a list or a table
ENCODED_DIFFERENTLY = "encoded_differently"

Settings = Mapping[str, Any]


def complete_settings(settings: Mapping[str, Any], documents: Sequence[Document]) -> dict[str, Any]:
    """Every option of the encoder, checked. A missing value, or None, takes the default."""
    if not isinstance(settings, Mapping):
        raise InputError('The encoder\'s settings must be a table, such as {"as": "letters"}.')
    encoder = one_of("encoder", str(settings.get("as") or "symbols"), ENCODERS)
    options = {option.key: option for option in options_of(encoder)}
    for key, value in settings.items():
        if key not in ("as", *FOUND, *options) and value is not None:
            raise InputError(f"The encoder {encoder!r} has no option {key!r}. Its options are: {', '.join(options)}.")
    if encoder not in (usable := applicable(documents)):
        raise InputError(_why_not(encoder, documents, usable))
    complete: dict[str, Any] = {"as": encoder}
    for key, option in options.items():
        value = option.default if settings.get(key) is None else settings[key]
        if value is None or (key == "tagger" and value == ""):
            value = _worked_out(key, complete, documents)
        value = _checked(option, os.fspath(value) if isinstance(value, os.PathLike) else value)
        if not (option.only_if_set and value == option.default):
            complete[key] = languages.known_language(value) if key == "language" else value
    if complete.get("join_vowels") and complete["language"] not in options["join_vowels"].languages:
        raise InputError("Vowels are joined across words only in Spanish and Portuguese. Turn that option off.")
    return complete


def sound_options(encoder: str, settings: Mapping[str, Any]) -> dict[str, Any]:
    """Those of a stored file's settings that are options of this encoder, and have a value that it could take.

    >>> sound_options("words", {"top": "many", "pool": 2, "colour": "red"})
    {'pool': 2}
    """
    sound = {}
    for option in options_of(encoder):
        with suppress(InputError):
            if (value := settings.get(option.key)) is not None and _checked(option, value) is not None:
                sound[option.key] = value
    return sound


def implied_by_language(language: object, encoder: str, documents: Sequence[Document]) -> dict[str, Any]:
    """What a text's language means for an encoder that has no such option."""
    if not isinstance(language, str):
        return {}
    kind, code = ENCODERS[encoder].needs, languages.built_in_code(language)
    if kind in tagging.ANNOTATIONS and tagging.has_prose(documents) and (model := model_for(code)):
        return {} if tagging.has_own_tags(documents, kind) else {"tagger": model.name}
    return {"casing": "turkish"} if is_turkic(code) and ENCODERS[encoder].takes("casing") else {}


def applicable(documents: Sequence[Document]) -> list[str]:
    """The encoders that at least one of the documents has the material for. A tagger can annotate any prose."""
    present, prose = tiers.tier_names(documents), tagging.has_prose(documents)
    has = {
        "text": any(document.text and not document.text.isspace() for document in documents),
        "track": bool(present),
        "durations": bool(tiers.tier_names(documents, timed=True)),
        **{kind: prose or any(name in present for name in names) for kind, names in tiers.TIERS.items()},
    }
    return [name for name, encoder in ENCODERS.items() if has[encoder.needs]]


def choices_for(key: str, documents: Sequence[Document], settings: Mapping[str, Any] | None = None) -> dict[str, str]:
    """Labels by value, for an option of the type "open choice". `settings` are those that the documents have now."""
    if key == "language":
        return languages.available_languages()
    if key == "tagger":
        return tagging.tagger_choices(documents, settings or {})
    names = tiers.tier_names(documents) if key == "tier" else tagging.feature_choices(documents, settings or {})
    return {name: name for name in names}


def same_settings(first: Mapping[str, Any], second: Mapping[str, Any]) -> bool:
    """Whether the user chose the same, whatever was then found in the data."""
    return {**first, **dict.fromkeys(FOUND)} == {**second, **dict.fromkeys(FOUND)}


def with_found_edges(settings: Mapping[str, Any]) -> dict[str, Any]:
    """A corpus's settings, changed so that new recordings fall into its own bins."""
    return {**settings, "edges": settings[FOUND_EDGES]} if settings.get(FOUND_EDGES) else dict(settings)


def settings_notices(corpora: Sequence[Corpus]) -> list[Notice]:
    """Says so when corpora that are being compared were not encoded alike."""
    encoded = [corpus for corpus in corpora if corpus.encoder]
    for other in encoded[1:]:
        first, second = encoded[0].encoder, other.encoder
        if first.get("as") != second.get("as"):
            how = f"one as {first.get('as')} and the other as {second.get('as')}"
        elif differing := [key.replace("_", " ") for key in _differing(first, second)]:
            how = f"with different settings ({listing(differing)})"
        else:
            continue
        text = (
            f"{encoded[0].name} and {other.name} were encoded {how}, which alone can make them differ. "
            "Encode them alike, unless that is intended."
        )
        return [Notice(ENCODED_DIFFERENTLY, text)]
    return []


def _differing(first: Mapping[str, Any], second: Mapping[str, Any]) -> list[str]:
    unset = {each.key: each.default for name in ENCODERS for each in options_of(name) if each.only_if_set}
    first, second = {**unset, **first}, {**unset, **second}
    return [key for key in first if key in second and first[key] != second[key]]


def _why_not(encoder: str, documents: Sequence[Document], usable: Sequence[str]) -> str:
    if not usable:
        place = f"{documents[0].name}: there is" if documents else "There is"
        return f"{place} nothing to encode. Check that it is the right file, and how it is read."
    lacking = {
        "text": "running text",
        "track": "ready-made symbols or tiers",
        "durations": "timed intervals",
        **tagging.ANNOTATIONS,
    }[ENCODERS[encoder].needs]
    return f"{documents[0].name} has no {lacking}. Encode it as one of: {', '.join(usable)}."


def _worked_out(key: str, complete: Mapping[str, Any], documents: Sequence[Document]) -> Any:
    if key == "tier":
        return tiers.tier_names(documents, timed=encoder_of(complete).needs == "durations")[0]
    if key == "function_words":
        return languages.function_words(complete["language"])
    if key == "tagger":
        return tagging.suited_tagger(documents, encoder_of(complete).needs)
    if key == "feature":
        if "tagger" in complete:
            return ""  # known only once the text is tagged
        if features := tiers.feature_names(documents):
            return features[0]
        raise InputError(f"{documents[0].name}: no word in it has features. Choose another encoder.")
    if language := languages.guess_language(documents):
        return language
    raise InputError(f"{documents[0].name}: its language is not clear. Choose the language, such as pt, es or en.")


def _checked(option: Option, value: Any) -> Any:
    """The value as fresh JSON, so that no caller shares a default."""
    if option.type == "integer":
        return whole_number(f"option {option.key}", value, option.low, option.high)
    if option.type == "choice":
        return one_of(option.label.lower(), str(value), option.choices)
    if isinstance(value, list | tuple | Mapping) and len(value) > MAX_ENTRIES:
        raise InputError(f"The option {option.key} has {len(value):,} entries. Keep it to {MAX_ENTRIES:,}.")
    is_list = isinstance(value, list | tuple)
    if option.type == "flag" and isinstance(value, bool):
        return value
    if option.type in ("text", "open choice") and isinstance(value, str):
        return value
    if option.type == "words" and is_list and all(isinstance(word, str) for word in value):
        return sorted({word.strip() for word in value} - {""})
    if option.type == "numbers" and is_list and all(type(x) in (int, float) and 0 < x < math.inf for x in value):
        return sorted(set(value))
    is_table = isinstance(value, Mapping) and all(type(cell) in (str, int) for row in value.items() for cell in row)
    if option.type == "table" and is_table:
        return dict(sorted((str(key), str(cell)) for key, cell in value.items()))
    wanted = {
        "flag": "true or false",
        "words": "a list of words",
        "numbers": "a list of numbers above 0",
        "table": "a table of text, with two columns",
    }.get(option.type, "text")
    raise InputError(f"The option {option.key} is {shorten(repr(value), 40)}. Give {wanted}.")


# Putting two sets of encoder settings together, so that nothing a user typed in either is lost.


def merged(base: Any, mine: Any, theirs: Any) -> Any:
    """Two edits of a table or a list of words, as one. Where they clash, and for any other value, mine wins.

    >>> merged({"a": "1"}, {"b": "2"}, {"a": "1", "c": "3"}), merged(["a", "b"], ["a"], ["a", "b", "c"])
    ({'c': '3', 'b': '2'}, ['a', 'c'])
    """
    if all(isinstance(each, Mapping) for each in (base, mine, theirs)):
        kept = {key: value for key, value in theirs.items() if key in mine or key not in base}
        return kept | {key: value for key, value in mine.items() if base.get(key) != value}
    if all(isinstance(each, list) and all(isinstance(word, str) for word in each) for each in (base, mine, theirs)):
        return sorted((set(theirs) - (set(base) - set(mine))) | (set(mine) - set(base)))
    return mine


def combined(mine: Settings, theirs: Settings) -> dict[str, Any]:
    """My settings, with their corrections, classes and changes to word lists. Both are for the same encoder."""
    settings = dict(mine)
    for option in options_of(mine["as"]):
        if option.type in ("table", "words") and theirs.get(option.key) is not None:
            usual = function_words(mine.get("language") or "") if option.key == "function_words" else option.default
            own = usual if mine.get(option.key) is None else mine[option.key]
            settings[option.key] = merged(usual, own, theirs[option.key])
    return settings


def overruled(theirs: Settings, used: Settings) -> list[str]:
    """The options, and the entries of tables, that they had otherwise."""
    found = []
    for option in options_of(used["as"]):
        own, now = theirs.get(option.key), used.get(option.key)
        if option.type == "table":
            found += [entry for entry, value in (own or {}).items() if (now or {}).get(entry) != value]
        elif option.type != "words" and None not in (own, now) and own != now:
            found.append(option.label)
    return found


def encoder_for(recorded: object, alphabet: Sequence[str]) -> dict[str, Any]:
    """The settings that made a model's corpus, changed so that new text keeps the model's own symbols.

    What is rare in the new text must not be pooled: scoring pools whatever the model did not keep.
    """
    if not isinstance(recorded, Mapping) or recorded.get("as") not in list(ENCODERS):
        return {}
    settings = {key: value for key, value in with_found_edges(recorded).items() if key != "pool"}
    if lacks_vocabulary(settings):
        classes = settings.get("classes")
        settings["vocabulary"] = [*alphabet, *(classes if isinstance(classes, Mapping) else ())]
    return settings
