"""Settings of format 1, as today's.

In format 1, each group was a corpus of its own, and each page had a list of corpora. Those corpora stay as they
were, with their symbols, and each page analyses its list together. This module also records the defaults of that
time, as a page that the user never touched must still show what it showed.
"""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from vlmc_app.state.declaring.registry import PAGES, declaration_of
from vlmc_app.state.declaring.shared import EACH_ITS_OWN, FOCUS, OPTIONS, SEVERAL, SYMBOL_NAMES
from vlmc_app.state.levels import with_remembered
from vlmc_app.state.workspace import Workspace
from vlmc_core.design.groups import useful_fields
from vlmc_core.design.selection import CHOSEN
from vlmc_core.encoding.alignment import MANY_WORDS, by_words, has_text, prefers_many_words
from vlmc_core.encoding.levels import Level, own_level
from vlmc_core.encoding.options import ENCODERS
from vlmc_core.reading.grouping import CORPUS
from vlmc_core.trees.new_text import reads_prose

Settings = dict[str, Any]

# The first release stored some labels as values. This record of them is frozen: a new label changes nothing here.

_USES = {"Predict": "predict", "Score": "score", "Simulate": "simulate"}
_TYPED = {"Text that I type": ""}
VALUES_BY_LABEL = {
    "corpora.tab": {
        "Symbols": "symbols",
        "Documents": "documents",
        "Correct the stress": "stress",
        "Classes and pooling": "classes",
        "Split or filter": "split",
        "Rename, merge, remove": "manage",
    },
    "tree.view": {"Graph": "graph", "Icicle": "icicle", "Sunburst": "sunburst"},
    "tree.tab": {
        "Contexts": "contexts",
        "Passages": "passages",
        "Choose a tree": "choose",
        "Fixed-order chains": "chains",
        "Bootstrap": "bootstrap",
        "Growth": "growth",
        "Classify": "classify",
        "Predict, score, simulate": "use",
        "Your models": "models",
    },
    "compare.view": {
        "One overlaid tree": "overlaid",
        "Side by side": "side-by-side",
        "Joint and separate fits": "separate",
    },
    "compare.tab": {
        "Differences": "differences",
        "Distances and map": "distances",
        "Penalty path": "path",
        "Sanity check": "halves",
        "All contexts": "contexts",
        "Report": "report",
    },
    "groups.view": {
        "Shared tree": "shared",
        "Two trees": "pair",
        "Dynamic choice": "choice",
        "Dynamic programming": "policy",
    },
    "groups.tab": {
        "Passages": "passages",
        "This node in numbers": "node",
        "Which groups are alike?": "likeness",
        "Does grouping help?": "benefit",
        "All nodes": "nodes",
        "Predict, score, simulate": "use",
    },
    "groups.pair.tab": {"All nodes": "nodes", "Passages": "passages"},
    "groups.choice.source": {"Simulated shoppers": "simulated", "My groups, as agents": "groups"},
    "groups.policy.source": {
        "A simulated machine": "simulated",
        "My log of actions": "log",
        "My groups, as actions": "groups",
    },
    "minimal.tab": {
        "Context tree": "tree",
        "Classes": "classes",
        "Passages": "passages",
        "Chain, tree or minimal model?": "rivals",
        "Predict, score, simulate": "use",
    },
    "perfect.tab": {
        "Sample and model": "sample",
        "How far back?": "depths",
        "Why from the past?": "bias",
        "Your own model": "form",
    },
    "papers.tab": {"Numbers": "numbers", "What reproduces, and what does not": "notes", "Run it yourself": "commands"},
    "tree.use.use": _USES,
    "tree.use.scored": _TYPED,
    "groups.use.use": _USES,
    "groups.use.scored": _TYPED,
    "minimal.use.use": _USES,
    "minimal.use.scored": _TYPED,
    "tree.assigned": _TYPED,
    "papers.#.corpus": {"(choose)": ""},
}


_UNSIGNED = re.compile(r"unknown|disputed|anonym|unsigned|questioned|doubtful|myster", re.IGNORECASE)
_ALL_TOGETHER, _MODEL = "All corpora together", "Model: "
_MOST_COMPARED, _MOST_CANDIDATES, _FEW_VALUES = 10, 100, 12
_LIST_KEYS = ("corpus", "corpora", "unknown", "designed_for", "assigned", "within", "rival", "scored", "group")


def upgrade(work: Workspace, stored: Mapping[str, Any]) -> None:
    """Give a workspace, which has a project's corpora and no settings yet, the project's settings."""
    old = with_values(stored)
    if isinstance(memories := old.pop("encodings", None), dict):
        for name in memories.keys() & work.corpora.keys():
            _remember_levels(work, name, memories[name])
    if FOCUS.key in old:
        work.write(FOCUS, old.pop(FOCUS.key))
    old = with_classifying_moved(old)
    work.settings.update({key: old[key] for key in old if key.partition(".")[0] not in PAGES and declaration_of(key)})
    for page in sorted(PAGES):
        settings = page_settings(work, page, old)
        put_page(work, page, {key: value for key, value in settings.items() if declaration_of(key)})
    if len(compared := work.settings.get("compare.corpora", [])) > 1:
        work.write(SEVERAL, compared)


def put_page(work: Workspace, page: str, settings: Settings) -> None:
    """Each setting goes to the corpora that it was chosen for."""
    if page == "groups":
        pair = {key: value for key, value in settings.items() if key.startswith("groups.pair.")}
        put_page(work, "groups.pair", pair)
        settings = {key: value for key, value in settings.items() if key not in pair}
    names = settings.get(f"{page}.corpora")
    if names and f"{page}.corpus" not in settings:
        work.put(page, names, settings)
    else:
        work.settings.update(settings)


def with_values(stored: Mapping[str, Any]) -> Settings:
    """Labels that the first release stored become values."""
    return {
        key: VALUES_BY_LABEL.get(key, {}).get(value, value) if isinstance(value, str) else value
        for key, value in stored.items()
    }


def with_names(old: Settings, names: Mapping[str, str]) -> Settings:
    """With the corpora that they name under new names."""

    def renamed(value: Any) -> Any:
        return (
            list(map(renamed, value))
            if isinstance(value, list)
            else names.get(value, value)
            if isinstance(value, str)
            else value
        )

    return {key: renamed(value) if key.rpartition(".")[2] in _LIST_KEYS else value for key, value in old.items()}


def with_classifying_moved(old: Settings) -> Settings:
    """The first release classified on the Tree page. Attribution takes those choices, unless it has its own."""
    moved = {"tree.corpora": "corpora", "tree.assigned": "unknown", "tree.unknown": "text"}
    added = {f"attribution.{name}": old[key] for key, name in moved.items() if key in old}
    kept = {key: value for key, value in old.items() if key not in moved and (key, value) != ("tree.tab", "classify")}
    return added | kept


def _remember_levels(work: Workspace, name: str, memory: object) -> None:
    """The settings that the corpus last had with each other encoder and language, and its symbols' names there."""
    match memory:
        case {"past": list(past), "names": list(names)}:
            own, options = own_level(work.corpora[name]).settings["as"], dict[str, Any]()
            for entry in reversed(past):
                match entry:
                    case [{"as": str(level)} as settings, str() | None as tier] if level in ENCODERS:
                        options = with_remembered(options, Level(settings, tier))
            options.pop(own, None)  # the corpus itself holds these
            work.set_about(name, OPTIONS, options or None)
            work.set_about(name, SYMBOL_NAMES, names or None)


def page_settings(work: Workspace, page: str, old: Settings, *, with_corpora: bool = True) -> Settings:
    """One page's settings under today's plain keys. Without `with_corpora`, the page keeps the texts that it shows."""
    own = {key.partition(".")[2]: value for key, value in old.items() if key.startswith(f"{page}.")}
    level = own.pop("by" if page == "attribution" else "judge-by", None)
    if own.get("unit") in ("", "auto"):
        del own["unit"]
    elif page == "similarity" and isinstance(own.get("unit"), str):
        own["unit"] = own["unit"].removeprefix("field:")
    if page == "corpora":
        own = {key: value for key, value in own.items() if not key.startswith("split.")}
        own |= {"tab": "documents"} if own.get("tab") == "split" else {}
    if page == "groups" and isinstance(by := own.pop("by", None), str):
        own |= {"field": "(halves)" if by == "halves" else by.removeprefix("field:")}
        own |= {"edges": ""} if by.startswith("field:") else {}
    if not (with_corpora and work.corpora):
        own = {key: value for key, value in own.items() if key.rpartition(".")[2] not in _LIST_KEYS or _is_other(value)}
        own |= {"level": level} if level in ("words", "letters") else {}
    elif page in ("tree", "minimal", "timeline", "perfect", "corpora"):
        _one_corpus(work, page, own)
    elif page in _CHOOSERS:
        _CHOOSERS[page](work, own)
        if page in ("attribution", "similarity"):
            own |= _judged_by(work, own["corpora"], level, prefer_words=page == "attribution")
    return {f"{page}.{key}": value for key, value in own.items()}


def _is_other(value: object) -> bool:
    from vlmc_core.minimal.paper import NAME

    return isinstance(value, str) and (value.startswith(_MODEL) or value == NAME)


def _listed(work: Workspace, value: object) -> list[str] | None:
    is_sound = isinstance(value, list) and all(isinstance(name, str) and name in work.corpora for name in value)
    return list(value) if is_sound and value else None  # type: ignore[call-overload]


def _focus(work: Workspace) -> list[str]:
    return [name for name in work.read(FOCUS) or [] if name in work.corpora]


def _in_focus(work: Workspace, least: int) -> list[str]:
    if len(focus := _focus(work)) >= least:
        return focus
    kinds = {name: corpus.encoder.get("as") for name, corpus in work.corpora.items()}
    for kind in reversed(kinds.values()):
        if len(alike := [name for name in kinds if kinds[name] == kind]) >= least:
            return alike[-least:]
    return list(kinds)[-least:]


def _one_corpus(work: Workspace, page: str, own: Settings) -> None:
    name = own.pop("corpus", None)
    own["corpora"] = _listed(work, [name]) or _in_focus(work, 1)[:1]
    if own["corpora"] != [name] and name == _ALL_TOGETHER:
        own["corpora"] = list(work.corpora)
    elif own["corpora"] != [name] and _is_other(name):
        own["corpus"] = name
    elif page == "minimal" and _is_other(own["corpora"][0]):
        own["corpus"] = own["corpora"][0]


def _compare(work: Workspace, own: Settings) -> None:
    names = own["corpora"] = _listed(work, own.get("corpora")) or _in_focus(work, 2)[:_MOST_COMPARED]
    if (designed := own.pop("designed_for", None)) and set(_listed(work, designed) or []) != set(names):
        for key in ("unit", "strata", "blocks"):
            own.pop(key, None)
    own |= {"field": CORPUS} if len(names) > 1 else {}


def _attribution(work: Workspace, own: Settings) -> None:
    names, unknown = list(work.corpora) * (len(work.corpora) > 2), own.get("unknown")
    if unknown != "" and unknown not in names:
        unknown = next(
            (name for name in [*_focus(work), *reversed(names)] if name in names and _UNSIGNED.search(name)), ""
        )
    others = [name for name in work.corpora if name != unknown]
    focus = [name for name in _focus(work) if name in others]
    chosen = [name for name in _listed(work, own.get("corpora")) or [] if name != unknown]
    own["corpora"] = chosen or (focus if len(focus) > 1 else _without_wholes(work, others))[:_MOST_CANDIDATES]
    own.pop("unknown", None)
    if len(own["corpora"]) > 1:
        own |= {"field": CORPUS, "unknown": [f"corpus:{unknown}" if unknown else ""]}


def _without_wholes(work: Workspace, names: Sequence[str]) -> list[str]:
    texts = {name: {(each.name, each.text) for each in work.corpora[name].documents if each.text} for name in names}
    return [name for name in names if not any(part and part < texts[name] for part in texts.values())]


def _similarity(work: Workspace, own: Settings) -> None:
    corpora = work.corpora
    names = [name for name in corpora if CHOSEN not in corpora[name].documents[0].metadata] or list(corpora)
    alike = [name for name in names if corpora[name].encoder.get("as") == corpora[names[-1]].encoder.get("as")]
    own["corpora"] = _listed(work, own.get("corpora")) or [name for name in _focus(work) if name in names] or alike


def _groups(work: Workspace, own: Settings) -> None:
    names = own["corpora"] = _listed(work, own.get("corpora")) or _in_focus(work, 2)
    if "field" not in own and len(names) > 1:
        own["field"] = CORPUS
    elif "field" not in own:
        few = (field for field, size in useful_fields([work.corpora[names[0]]]).items() if size <= _FEW_VALUES)
        own["field"] = next(few, "(halves)")
    pair = own["pair.corpora"] = _listed(work, own.get("pair.corpora")) or _in_focus(work, 2)[:2]
    own |= {"pair.field": CORPUS} if len(pair) > 1 else {}


_CHOOSERS = {"compare": _compare, "attribution": _attribution, "similarity": _similarity, "groups": _groups}


def _judged_by(work: Workspace, names: Sequence[str], choice: object, *, prefer_words: bool) -> Settings:
    """The level that “Judge by” gave."""
    corpora = [work.corpora[name] for name in names]
    if choice not in ("encoded", "words", "letters"):
        choice = "words" if prefer_words and all(map(prefers_many_words, corpora)) else "encoded"
    if choice != "encoded" and all(reads_prose(corpus.encoder) and has_text(corpus) for corpus in corpora):
        return {"level": choice} | ({"words": MANY_WORDS["top"]} if choice == "words" else {})
    levels = {own_level(corpus).settings["as"] for corpus in corpora}
    words = {"words": corpora[0].encoder["top"]} if by_words(corpora[0]) and "top" in corpora[0].encoder else {}
    return {"level": levels.pop() if len(levels) == 1 else EACH_ITS_OWN} | words
