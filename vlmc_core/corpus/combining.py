"""Putting two sets of encoder settings together, so that nothing a user typed in either is lost."""

from collections.abc import Mapping
from typing import Any

from vlmc_core.corpus.encoders.languages import function_words
from vlmc_core.corpus.encoders.options import options_of

Settings = Mapping[str, Any]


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
