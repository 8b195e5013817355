"""The settings and sections that several pages have, each under a key of its own."""

from typing import Any

from vlmc_app.state.declaring.kinds import (
    Choice,
    Name,
    Names,
    Number,
    Scope,
    Section,
    Selection,
    Setting,
    Text,
    Toggle,
    Travel,
)
from vlmc_core.design.subsets import is_where
from vlmc_core.limits import MAX_DEPTH, MAX_LENGTH

FOCUS = Names("focus", link=Travel.NEVER, names_corpora=True, scope=Scope.PAGE)
"""The corpus that every page shows, or several that are analysed together."""

SEVERAL = Names("several", link=Travel.NEVER, names_corpora=True, scope=Scope.PAGE)
"""The corpora that were last analysed together."""


def _are_tables(value: Any) -> bool:
    return isinstance(value, dict) and all(isinstance(each, dict) for each in value.values())


def _are_symbol_names(value: Any) -> bool:
    def is_pair(pair: Any) -> bool:
        is_shaped = isinstance(pair, list) and list(map(type, pair)) == [list, dict]
        return is_shaped and all(isinstance(name, str) for name in pair[1].values())

    return isinstance(value, list) and all(map(is_pair, value))


# What is kept beside each corpus, for all the pages. `Workspace.about` reads these.

LEVEL = Text("corpus.level", scope=Scope.CORPUS)
OPTIONS = Setting[dict[str, Any]]("corpus.options", check=_are_tables, scope=Scope.CORPUS)
"""The options that the user changed, by level. Those of one language are under a key such as "rhythm/pt"."""
SYMBOL_NAMES = Setting[list[Any]]("corpus.symbols", check=_are_symbol_names, scope=Scope.CORPUS)
"""Pairs of what the symbols mean, as `meaning_of` gives it, and their names."""
UNIT = Text("corpus.unit", scope=Scope.CORPUS)
PIECES = Text("corpus.pieces", scope=Scope.CORPUS)
EXAMPLE = Text("corpus.example", scope=Scope.CORPUS)
"""Set for a corpus that came with the app, which is never mixed with the user's own."""
OF_A_CORPUS: tuple[Setting[Any], ...] = (LEVEL, OPTIONS, SYMBOL_NAMES, UNIT, PIECES, EXAMPLE)

STRESS_MARKS = Toggle("marks", True, link=Travel.NEVER)
"""Whether every page shows rhythm in stress marks."""

REPORT_TEXT = Toggle("report.text", True, link=Travel.NEVER)
REPORT_SYMBOLS = Toggle("report.symbols", True, link=Travel.NEVER)

OF_NO_PAGE: tuple[Setting[Any], ...] = (FOCUS, SEVERAL, *OF_A_CORPUS, STRESS_MARKS, REPORT_TEXT, REPORT_SYMBOLS)

EACH_ITS_OWN = "own"
"""As the level of several corpora: each at its usual one, as when a text is compared with ready-made symbols."""

ALL = TYPED = UNCHOSEN = ""  # no symbol and no corpus has this name


class Shown(Section):
    """The texts that a page shows. `widgets/texts.py` has the controls."""

    def __init__(self, key: str) -> None:
        super().__init__(key)
        # These two replace the choice that all the pages share, until the user makes a new one.
        self.corpora = Names(f"{key}.corpora", names_corpora=True, picker=True, scope=Scope.PAGE)
        self.unit = Name(f"{key}.unit", scope=Scope.CORPUS)
        self.level = Name(f"{key}.level", link=Travel.ALWAYS, scope=Scope.CORPUS)
        self.words = Number(f"{key}.words", low=1, high=65_000, scope=Scope.CORPUS)
        self.where = Setting[dict[str, Any]](
            f"{key}.where", check=is_where, link=Travel.WITH_EXAMPLE, scope=Scope.CORPUS
        )


class Grouped(Shown):
    """And the groups that it makes of them. `widgets/groups.py` has the controls."""

    def __init__(self, key: str) -> None:
        super().__init__(key)
        self.field = Name(f"{key}.field", scope=Scope.CORPUS)
        self.groups = Names(f"{key}.groups", scope=Scope.FIELD)
        self.combined = Names(f"{key}.combined", scope=Scope.FIELD)
        self.edges = Text(f"{key}.edges", longest=2_000, link=Travel.WITH_EXAMPLE, scope=Scope.FIELD)


def other_than_corpus(key: str) -> Name:
    """What a page shows in the place of a corpus, such as a model."""
    return Name(key, picker=True, scope=Scope.PAGE)


def depth(key: str, scope: Scope = Scope.LEVEL) -> Number[int]:
    return Number(key, low=0, high=MAX_DEPTH, scope=scope)


def penalties(key: str, scope: Scope = Scope.LEVEL) -> Number[float]:
    """One for each size of alphabet, as a constant means something else over another."""
    return Number(f"{key}.#", low=0.0, high=1e12, scope=scope)


def frame(key: str) -> Number[int]:
    """Where an animation is paused, from 1. Without a value it shows its last frame."""
    return Number(key, low=1, high=10**7)


def seed(key: str, default: int, high: int = 2**31 - 1) -> Number[int]:
    return Number(key, default, low=0, high=high)


class Passages(Section):
    def __init__(self, key: str) -> None:
        super().__init__(key)
        self.next = Name(f"{key}.next", labels={ALL: "Any symbol"})
        self.within = Name(f"{key}.within", labels={ALL: "All groups"})
        self.mixed = Toggle(f"{key}.mixed", True)


class ModelUse(Section):
    def __init__(self, key: str) -> None:
        super().__init__(key)
        uses = {"predict": "Predict", "score": "Score", "simulate": "Simulate", "fill": "Fill gaps"}
        self.use = Choice(f"{key}.use", labels=uses)
        self.past = Text(f"{key}.past", longest=2_000, scope=Scope.LEVEL)
        self.opens = Toggle(f"{key}.opens")
        self.selected = Selection(f"{key}.predict.selected")
        self.scored = Name(f"{key}.scored", labels={TYPED: "Text that I type"}, link=Travel.NEVER, names_corpora=True)
        self.text = Text(f"{key}.text", "", longest=100_000)
        self.document = Number(f"{key}.document", 0, low=0, high=MAX_LENGTH, scope=Scope.LEVEL)  # from a list
        self.number = Number(f"{key}.number", 1, low=1, high=MAX_LENGTH)  # typed, when a list would be too long
        self.page = Number(f"{key}.page", 1, low=1, high=MAX_LENGTH)
        self.length = Number(f"{key}.length", 1_000, low=1, high=1_000_000)
        self.seed = seed(f"{key}.seed", 1, 2**31)
        self.prefix = Text(f"{key}.prefix", "", longest=2_000, scope=Scope.LEVEL)
        self.filled = Name(f"{key}.filled", labels={TYPED: "Text that I type"}, link=Travel.NEVER, names_corpora=True)
        self.ends = Toggle(f"{key}.ends", scope=Scope.CORPUS)
        self.gaps = Text(f"{key}.gaps", "", longest=100_000)
