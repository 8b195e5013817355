"""Projects and kept work of format 1, as today's."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from vlmc_app.state import levels
from vlmc_app.state.declaring.registry import PAGES, declaration_of
from vlmc_app.state.declaring.shared import FOCUS, OPTIONS, SEVERAL, SYMBOL_NAMES
from vlmc_app.state.migrations.examples import DEEP_EXAMPLE
from vlmc_app.state.migrations.labels import with_values
from vlmc_app.state.migrations.pages import (
    JUDGED_BY,
    OldWork,
    Settings,
    page_settings,
    put_pages,
    with_classifying_moved,
    with_names,
)
from vlmc_app.state.workspace import Workspace
from vlmc_core.corpus.corpus import Corpus, on_one_alphabet
from vlmc_core.encoding.alignment import alike_corpora, has_text
from vlmc_core.encoding.levels import Level, own_level
from vlmc_core.encoding.options import ENCODERS
from vlmc_core.encoding.recoding import recode
from vlmc_core.encoding.settings import complete_settings
from vlmc_core.errors import InputError
from vlmc_core.storage.project import Project


def upgrade(work: Workspace, stored: Mapping[str, Any]) -> None:
    """Give a workspace, which has a project's corpora and no settings yet, the project's settings."""
    old = with_classifying_moved(with_values(stored))
    memories = old.pop("encodings", None)
    memories = {name: own for name, own in memories.items() if name in work.corpora} if type(memories) is dict else {}
    for name, memory in memories.items():
        _remember_levels(work, name, memory)
    work.settings.update({key: old[key] for key in old if key.partition(".")[0] not in PAGES and declaration_of(key)})
    focus = [name for name in dict.fromkeys(work.read(FOCUS) or []) if name in work.corpora]
    deep = [name for name, memory in memories.items() if _is_deep_example(work.corpora[name], memory)]
    held = OldWork(dict(work.corpora), focus, deep)
    for page in sorted(PAGES):
        settings = page_settings(held, page, old)
        if page in ("attribution", "similarity") and f"{page}.judge-by" in settings:
            with suppress(InputError):  # the page will say why these texts cannot be encoded
                settings = _with_judged_symbols(work, page, settings)
        put_pages(work, {key: value for key, value in settings.items() if declaration_of(key)})
    if len(compared := work.settings.get("compare.corpora", [])) > 1:
        work.write(SEVERAL, compared)


def _remember_levels(work: Workspace, name: str, memory: object) -> None:
    """The settings that the corpus last had with each other encoder and language, and its symbols' names there."""
    match memory:
        case {"past": list(past), "names": list(names)}:
            options = dict[str, Any]()
            for entry in reversed(past):
                match entry:
                    case [{"as": str(level)} as settings, str() | None as tier] if level in ENCODERS:
                        options = levels.with_remembered(options, Level(settings, tier))
            options.pop(own_level(work.corpora[name]).settings["as"], None)  # the corpus itself holds these
            work.set_about(name, OPTIONS, levels.sound_places(options) or None)
            work.set_about(name, SYMBOL_NAMES, [pair for pair in names if SYMBOL_NAMES.fits([pair])] or None)


def _is_deep_example(corpus: Corpus, memory: object) -> bool:
    is_unchanged = corpus.encoder.get("as") == "rhythm" and not corpus.encoder.get("corrections")
    is_linked = isinstance(memory, dict) and memory.get("link") == DEEP_EXAMPLE
    return is_linked and is_unchanged and corpus.name in ("Reagan", "Obama")


def _with_judged_symbols(work: Workspace, page: str, settings: Settings) -> Settings:
    """A level follows the user's options, and “Judge by” did not. If that matters, the page gets corpora of its own."""
    level, names = settings[f"{page}.judge-by"], settings[f"{page}.corpora"]
    unknown = [each.removeprefix("corpus:") for each in settings.get("attribution.unknown", []) if each]
    if level == "letters":  # by words, the page itself gives the unknown texts the candidates' list
        names = [*names, *(name for name in unknown if has_text(work.corpora[name]))]
    wanted = levels.recipes(work, names, level, settings[f"{page}.words"])
    if all(_encodes_afresh(recipe, JUDGED_BY[level]) for recipe in wanted):
        return settings
    judged = recode([work.corpora[name] for name in names], JUDGED_BY[level])
    with suppress(InputError):
        today = alike_corpora(levels.made_now(wanted).corpora)[0]
        if all(map(_same_symbols, on_one_alphabet(judged), today)):
            return settings
    copies = {each.name: work.add(replace(each, name=f"{each.name} ({level})")) for each in judged}
    settings = with_names(settings, copies | {f"corpus:{name}": f"corpus:{copy}" for name, copy in copies.items()})
    return settings | {f"{page}.groups": settings[f"{page}.corpora"]}


def _encodes_afresh(recipe: levels.Recipe, settings: Mapping[str, Any]) -> bool:
    mine, theirs = (complete_settings(each, recipe.corpus.documents) for each in (recipe.level.settings, settings))
    return mine == theirs and recipe.level != own_level(recipe.corpus)


def _same_symbols(first: Corpus, second: Corpus) -> bool:
    return first.alphabet == second.alphabet and np.array_equal(first.symbols, second.symbols)


def released_first_view(project: Project | None, corpora: Sequence[Corpus]) -> Project:
    """What `vlmc open` started from in format 1, where each path was a corpus. Kept work holds a digest of that."""
    project = project or Project({})
    work, settings = Workspace(project.corpora), with_values(project.settings)
    if corpora:
        pickers = (".corpus", ".corpora", "attribution.unknown")
        settings = {key: value for key, value in settings.items() if not key.endswith(pickers)}
        settings[FOCUS.key] = [work.add(corpus) for corpus in corpora]
    return Project(dict(work.corpora), settings, project.models, format=1)
