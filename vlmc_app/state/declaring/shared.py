"""The settings and sections that several pages have, each under a key of its own."""

from typing import Any

from vlmc_app.state.declaring.kinds import (
    Choice,
    Name,
    Names,
    Number,
    Section,
    Selection,
    Setting,
    Text,
    Toggle,
    Travel,
)
from vlmc_core.limits import MAX_DEPTH, MAX_LENGTH

FOCUS = Names("focus", link=Travel.NEVER, names_corpora=True)
"""The corpora that every page's picker starts from."""

ENCODINGS = Setting[dict[str, Any]]("encodings", check=lambda value: isinstance(value, dict))
"""For each corpus by name, what `state/encodings.py` remembers."""

STRESS_MARKS = Toggle("marks", link=Travel.NEVER)
"""Whether every page shows rhythm in stress marks."""

REPORT_TEXT = Toggle("report.text", True, link=Travel.NEVER)
REPORT_SYMBOLS = Toggle("report.symbols", True, link=Travel.NEVER)

OF_NO_PAGE: tuple[Setting[Any], ...] = (FOCUS, ENCODINGS, STRESS_MARKS, REPORT_TEXT, REPORT_SYMBOLS)

OWN_ENCODING = "encoded"
ALL = TYPED = UNCHOSEN = ""  # no symbol and no corpus has this name


def corpus_picker(key: str) -> Name:
    return Name(key, names_corpora=True, picker=True)


def corpora_picker(key: str) -> Names:
    return Names(key, names_corpora=True, picker=True)


def corpus_or_typed(key: str) -> Name:
    return Name(key, labels={TYPED: "Text that I type"}, link=Travel.NEVER, names_corpora=True)


def judge_by(key: str) -> Choice[str]:
    labels = {OWN_ENCODING: "As encoded", "words": "The commonest words", "letters": "Letters"}
    return Choice(key, labels=labels, reset_by_example=True)


def depth(key: str) -> Number[int]:
    return Number(key, low=0, high=MAX_DEPTH, reset_by_example=True)


def penalties(key: str) -> Number[float]:
    """One for each size of alphabet, as a constant means something else over another."""
    return Number(f"{key}.#", low=0.0, high=1e12, reset_by_example=True)


def seed(key: str, default: int, high: int = 2**31 - 1) -> Number[int]:
    return Number(key, default, low=0, high=high)


class Passages(Section):
    def __init__(self, key: str) -> None:
        super().__init__(key)
        self.next = Name(f"{key}.next", labels={ALL: "Any symbol"})
        self.within = Name(f"{key}.within", labels={ALL: "All corpora"}, names_corpora=True)
        self.mixed = Toggle(f"{key}.mixed", True)


class ModelUse(Section):
    def __init__(self, key: str) -> None:
        super().__init__(key)
        uses = {"predict": "Predict", "score": "Score", "simulate": "Simulate", "fill": "Fill gaps"}
        self.use = Choice(f"{key}.use", labels=uses)
        self.past = Text(f"{key}.past", longest=2_000)
        self.opens = Toggle(f"{key}.opens")
        self.selected = Selection(f"{key}.predict.selected")
        self.scored = corpus_or_typed(f"{key}.scored")
        self.text = Text(f"{key}.text", "", longest=100_000)
        self.document = Number(f"{key}.document", 0, low=0, high=MAX_LENGTH)  # from a list
        self.number = Number(f"{key}.number", 1, low=1, high=MAX_LENGTH)  # typed, when a list would be too long
        self.page = Number(f"{key}.page", 1, low=1, high=MAX_LENGTH)
        self.length = Number(f"{key}.length", 1_000, low=1, high=1_000_000)
        self.seed = seed(f"{key}.seed", 1, 2**31)
        self.prefix = Text(f"{key}.prefix", "", longest=2_000)
        self.gaps = Text(f"{key}.gaps", "", longest=100_000)
