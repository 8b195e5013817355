"""The Perfect simulation page's settings."""

from typing import Any

from vlmc_app.state.declaring import shared
from vlmc_app.state.declaring.kinds import Choice, Name, Number, Scope, Section, Setting, Text, Toggle, Travel
from vlmc_core.perfect import catalogue
from vlmc_core.perfect.typed_model import CONDITIONS, MAX_CASES
from vlmc_core.single.options import METHOD_NAMES

WORKED, FIGURE_8, OWN, FITTED, SAVED, ABOVE = "worked", "figure-8", "own", "fitted", "saved", "above"


class Form(Section):
    """The fields of `typed_model`, under its names for them. A preset gives their defaults."""

    def __init__(self, key: str) -> None:
        super().__init__(key)
        self.alphabet, self.reference, self.regular = map(self._text, ("alphabet", "reference", "regular"))
        self.epsilon = Number(f"{key}.epsilon", low=0.0, high=1.0)
        families = {"power": "a + b·k^c", "exponential": "a + b·c^k", "table": "A table of values"}
        self.family = Choice(f"{key}.family", labels=families)
        self.offset = Number(f"{key}.offset", low=0.0, high=1e6)
        self.scale = Number(f"{key}.scale", low=0.0, high=1e6)
        self.exponent = Number(f"{key}.exponent", low=0.0, high=10.0)
        self.base = Number(f"{key}.base", low=1.0, high=100.0)
        self.values = self._text("values")
        self.cases = Number(f"{key}.cases", low=0, high=MAX_CASES)
        self.when = Choice(f"{key}.#.when", labels=CONDITIONS)
        self.value, self.law, self.otherwise = map(self._text, ("#.value", "#.law", "otherwise"))

    def _text(self, name: str) -> Text:
        return Text(f"{self.key}.{name}", longest=2_000, link=Travel.ALWAYS)

    def field(self, name: str) -> Setting[Any]:
        """By the library's name for it, such as "epsilon" or "0.law"."""
        row, _, own = name.rpartition(".")
        return getattr(self, own).of(row)


class TreeFit(Section):
    """How the Tree page last fitted its tree, beside the corpus and the depth."""

    def __init__(self, key: str) -> None:
        super().__init__(key)
        self.method = Choice(f"{key}.method", "bic", labels=METHOD_NAMES)
        self.penalty = shared.penalties(f"{key}.penalty", Scope.PAGE)
        self.frequent, self.significance, self.beta = (
            Number(f"{key}.{name}", low=0.0, high=1.0) for name in ("frequent", "significance", "beta")
        )
        self.min_count = Number(f"{key}.min-count", 1, low=1, high=10**9)
        self.complete, self.pad = Toggle(f"{key}.complete"), Toggle(f"{key}.pad")

    def options(self, n_symbols: int) -> dict[str, Setting[Any]]:
        """By their names in `TreeOptions`."""
        names = ("method", "complete", "min_count", "frequent", "significance", "beta")
        return {"penalty": self.penalty.of(n_symbols), **{name: getattr(self, name) for name in names}}


CHAIN = Choice(
    "perfect.model",
    "section-3.2",
    labels={
        WORKED: "Worked example, to follow by hand",
        **{name: preset.title for name, preset in catalogue.UNBOUNDED.items()},
        FIGURE_8: "Figure 8’s chain, at any ε",
        OWN: "Your own unbounded tree",
        **{name: f"Finite: {preset.title[0].lower()}{preset.title[1:]}" for name, preset in catalogue.FINITE.items()},
        FITTED: "Finite: a tree fitted to a corpus",
        SAVED: "A model from the Tree page",
    },
)
TEXTS = shared.Shown("perfect")
DEPTH = shared.depth("perfect.depth", Scope.PAGE)
FIT = TreeFit("perfect.fit")
MODEL = Name("perfect.saved", link=Travel.NEVER, scope=Scope.PAGE)
EPSILON = Number("perfect.epsilon", 0.4, low=0.1, high=1.0)
WINDOW = Number("perfect.length", 12, low=1, high=1_000)
SEED = shared.seed("perfect.seed", 105, 10**9)  # a run that gets stuck, and has blocks of both kinds
FRAME = shared.frame("perfect.frame")

TAB = Choice(
    "perfect.tab",
    labels={
        "sample": "Sample and model",
        "depths": "How far back?",
        "bias": "Why from the past?",
        "form": "Your own model",
    },
)
BIAS_CHAIN = Choice(
    "perfect.bias.chain",
    "walk",
    labels={
        **{name: preset.title for name, preset in catalogue.FINITE.items() if name != "periodic"},
        ABOVE: "The tree above",
    },
)
BURN_IN = Number("perfect.bias.burn-in", 3, low=0, high=50)
FORM = Form("perfect.own")
