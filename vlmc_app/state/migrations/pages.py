"""One page's settings of format 1, as today's.

In format 1, each group was a corpus of its own, and each page had a list of corpora. Those corpora stay as they
were, with their symbols, and each page analyses its list together. This module also records the defaults of that
time, as a page that the user never touched must still show what it showed.
"""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, NamedTuple

from vlmc_app.state.declaring.shared import EACH_ITS_OWN, TYPED
from vlmc_app.state.workspace import Workspace
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.design import AUTO, DOCUMENT, NAME_START, documents_of, fields_of, values
from vlmc_core.design.groups import useful_fields
from vlmc_core.design.selection import CHOSEN
from vlmc_core.encoding.alignment import by_words, has_text, prefers_many_words
from vlmc_core.encoding.levels import own_level
from vlmc_core.reading.grouping import CORPUS
from vlmc_core.trees.new_text import reads_prose

Settings = dict[str, Any]

JUDGED_BY: Mapping[str, Mapping[str, Any]] = {"words": {"as": "words", "top": 300}, "letters": {"as": "letters"}}
"""The encoder of each choice under “Judge by”. It took no notice of the user's options."""

FIRST_LESSON = "context"  # where Learn opened, before it had games

_UNSIGNED = re.compile(r"unknown|disputed|anonym|unsigned|questioned|doubtful|myster", re.IGNORECASE)
_ALL_TOGETHER, _MODEL, _SIMULATED, _HALVES = "All corpora together", "Model: ", "Example 3.1 (simulated)", "(halves)"
_MAX_COMPARED, _MAX_CANDIDATES, _FEW_VALUES, _EXAMPLE_DEPTH = 10, 100, 12, 5
_NAMING_CORPORA = ("corpus", "corpora", "unknown", "designed_for", "within", "rival", "scored", "group")
_DEPTHS = {"compare": "depth", "tree": "depth", "minimal": "depth", "perfect": "depth", "timeline": "changes.depth"}


class OldWork(NamedTuple):
    """What the pages chose among."""

    corpora: Mapping[str, Corpus]
    focus: Sequence[str]
    deep: Collection[str] = ()  # the corpora of the one example that had a default depth of its own

    def listed(self, value: object) -> list[str]:
        """The stored names, or none if any of them is no corpus."""
        is_sound = isinstance(value, list) and all(isinstance(name, str) and name in self.corpora for name in value)
        return list(dict.fromkeys(value)) if isinstance(value, list) and is_sound else []

    def kind(self, name: str) -> object:
        return self.corpora[name].encoder.get("as")

    def in_focus(self, least: int) -> list[str]:
        if len(self.focus) >= least:
            return list(self.focus)
        for newest in reversed(list(self.corpora)):
            if len(alike := [name for name in self.corpora if self.kind(name) == self.kind(newest)]) >= least:
                return alike[-least:]
        return list(self.corpora)[-least:]


def with_classifying_moved(old: Settings) -> Settings:
    """The first release classified on the Tree page. Attribution takes those choices, unless it has its own."""
    moved = {"tree.unknown": "text", "tree.corpora": "corpora", "tree.assigned": "unknown"}
    taken = ["tree.unknown"] if any(key.startswith("attribution.") for key in old) else moved
    kept = {key: value for key, value in old.items() if key not in moved and (key, value) != ("tree.tab", "classify")}
    return {f"attribution.{moved[key]}": old[key] for key in taken if key in old} | kept


def with_names(old: Settings, names: Mapping[str, str]) -> Settings:
    """With new names for the corpora."""

    def renamed(value: Any) -> Any:
        return names.get(value, value) if isinstance(value, str) else value

    return old | {
        key: list(map(renamed, value)) if isinstance(value, list) else renamed(value)
        for key, value in old.items()
        if key.rpartition(".")[2] in _NAMING_CORPORA
    }


def page_settings(held: OldWork, page: str, old: Settings) -> Settings:
    """Under today's plain keys. If no corpora are held, the page keeps the texts that it shows."""
    own = {key.partition(".")[2]: value for key, value in old.items() if key.startswith(f"{page}.")}
    if page == "attribution" and "by" in own:
        own["judge-by"] = own.pop("by")
    if own.get("unit") in ("", AUTO):
        del own["unit"]
    elif page == "similarity" and isinstance(own.get("unit"), str):
        own["unit"] = own["unit"].removeprefix("field:")
    if page == "corpora" and own.get("tab") == "split":
        own["tab"] = "documents"  # where a field is made from the documents' names
    if page == "learn" and own:
        own.setdefault("lesson", FIRST_LESSON)
    if not held.corpora:
        _without_corpora(page, own)
    elif page in _CHOOSERS:
        _CHOOSERS[page](held, own)
        _as_it_was_analysed(held, page, own)
    return {f"{page}.{key}": value for key, value in own.items()}


def put_pages(work: Workspace, settings: Settings) -> None:
    """Each setting goes to the corpora that its page lists. Without a list, it waits for what the page shows next."""
    for page in dict.fromkeys(key.partition(".")[0] for key in settings):
        _put_page(work, page, {key: value for key, value in settings.items() if key.startswith(f"{page}.")})


def _put_page(work: Workspace, page: str, settings: Settings) -> None:
    if pair := OldWork(work.corpora, []).listed(settings.get("groups.pair.corpora")):
        own = {key: value for key, value in settings.items() if key.startswith("groups.pair.")}
        work.put("groups.pair", pair, own)
        work.put(page, pair, {key: value for key, value in settings.items() if key == "groups.min_length"})
        settings = {key: value for key, value in settings.items() if key not in own}
    names = OldWork(work.corpora, []).listed(settings.get(f"{page}.corpora"))
    if names and f"{page}.corpus" not in settings:
        work.put(page, names, settings)
    else:
        work.settings.update(settings)


def _without_corpora(page: str, own: Settings) -> None:
    for key in [key for key in own if key.rpartition(".")[2] in _NAMING_CORPORA and own[key] != ""]:
        if key != "corpus" or not _is_no_corpus(own[key]):
            del own[key]
    if own.pop("unknown", None) == TYPED:
        own["unknown"] = [TYPED]
    if (choice := own.pop("judge-by", None)) in list(JUDGED_BY):
        own["level"] = choice
    if page == "groups" and (by := own.pop("by", None)) in ("halves", DOCUMENT):
        own["field"] = _HALVES if by == "halves" else by


def _is_no_corpus(name: object) -> bool:
    return isinstance(name, str) and (name.startswith(_MODEL) or name == _SIMULATED)


def _as_it_was_analysed(held: OldWork, page: str, own: Settings) -> None:
    if page in _DEPTHS and "corpus" not in own and set(own["corpora"]) <= set(held.deep):
        own.setdefault(_DEPTHS[page], _EXAMPLE_DEPTH)
    documents, unit = documents_of([held.corpora[name] for name in own["corpora"]]), own.get("unit")
    if unit in [*fields_of(documents), NAME_START] and len(set(values(documents, str(unit)))) == len(documents):
        own["unit"] = DOCUMENT  # a field that puts no documents together is no longer offered


def _one_corpus(held: OldWork, own: Settings) -> None:
    name = own.pop("corpus", None)
    own["corpora"] = held.listed([name]) or held.in_focus(1)[:1]
    if own["corpora"] != [name] and _is_no_corpus(name):
        own["corpus"] = name


def _timeline(held: OldWork, own: Settings) -> None:
    alike = len({str(held.kind(name)) for name in held.corpora}) == 1
    together = own.get("corpus") == _ALL_TOGETHER and _ALL_TOGETHER not in held.corpora and alike
    _one_corpus(held, own)
    if together:
        own["corpora"] = list(held.corpora)


def _compare(held: OldWork, own: Settings) -> None:
    names = own["corpora"] = held.listed(own.get("corpora")) or held.in_focus(2)[:_MAX_COMPARED]
    if (designed := own.pop("designed_for", None)) and set(held.listed(designed)) != set(names):
        for key in ("unit", "strata", "blocks"):
            own.pop(key, None)
    if len(names) > 1:
        own["field"] = CORPUS


def _attribution(held: OldWork, own: Settings) -> None:
    offered, unknown = list(held.corpora) * (len(held.corpora) > 2), own.pop("unknown", None)
    if unknown not in [TYPED, *offered]:
        likely = (name for name in [*held.focus, *reversed(offered)] if name in offered and _UNSIGNED.search(name))
        unknown = next(likely, TYPED)
    others = [name for name in held.corpora if name != unknown]
    focus = [name for name in held.focus if name != unknown]
    chosen = [name for name in held.listed(own.get("corpora")) if name != unknown]
    names = own["corpora"] = chosen or (focus if len(focus) > 1 else _without_wholes(held, others))[:_MAX_CANDIDATES]
    if len(names) > 1:
        own |= {"field": CORPUS, "groups": names, "unknown": [f"corpus:{unknown}" if unknown else TYPED]}
    _judge(held, own, prefer_words=True)


def _without_wholes(held: OldWork, names: Sequence[str]) -> list[str]:
    texts = {name: {(each.name, each.text) for each in held.corpora[name].documents if each.text} for name in names}
    return [name for name in names if not any(part and part < texts[name] for part in texts.values())]


def _similarity(held: OldWork, own: Settings) -> None:
    names = [name for name, corpus in held.corpora.items() if CHOSEN not in corpus.documents[0].metadata]
    names = names or list(held.corpora)
    alike = [name for name in names if held.kind(name) == held.kind(names[-1])]
    own["corpora"] = held.listed(own.get("corpora")) or [name for name in held.focus if name in names] or alike
    _judge(held, own, prefer_words=False)


def _judge(held: OldWork, own: Settings, *, prefer_words: bool) -> None:
    """Sets the level that “Judge by” gave. That key stays only if the texts were encoded again for the page."""
    corpora, choice = [held.corpora[name] for name in own["corpora"]], own.pop("judge-by", None)
    if choice not in ["encoded", *JUDGED_BY]:
        choice = "words" if prefer_words and all(map(prefers_many_words, corpora)) else "encoded"
    if choice != "encoded" and all(reads_prose(corpus.encoder) and has_text(corpus) for corpus in corpora):
        own |= {"judge-by": choice, "level": choice, "words": JUDGED_BY["words"]["top"]}
        return
    levels = {own_level(corpus).settings["as"] for corpus in corpora}
    own["level"] = levels.pop() if len(levels) == 1 else EACH_ITS_OWN
    if by_words(corpora[0]) and "top" in corpora[0].encoder:
        own["words"] = corpora[0].encoder["top"]


def _groups(held: OldWork, own: Settings) -> None:
    names = own["corpora"] = held.listed(own.get("corpora")) or held.in_focus(2)
    by, fields = own.pop("by", None), dict[str, int]()
    if len(names) == 1 or str(by).startswith("field:"):
        fields = useful_fields([held.corpora[name] for name in names])
    choices = {CORPUS: CORPUS, "halves": _HALVES, DOCUMENT: DOCUMENT} | {f"field:{field}": field for field in fields}
    few = (field for field, size in fields.items() if size <= _FEW_VALUES)
    own["field"] = choices.get(str(by)) or (CORPUS if len(names) > 1 else next(few, _HALVES))
    own["edges"] = ""  # a number was never cut into ranges
    own["pair.corpora"] = held.listed(own.get("pair.corpora")) or held.in_focus(2)[:2]
    if len(own["pair.corpora"]) > 1:
        own["pair.field"] = CORPUS


_CHOOSERS: Mapping[str, Callable[[OldWork, Settings], None]] = {
    **dict.fromkeys(("corpora", "tree", "minimal", "perfect"), _one_corpus),
    "timeline": _timeline,
    "compare": _compare,
    "attribution": _attribution,
    "similarity": _similarity,
    "groups": _groups,
}
