"""The Minimal model page's settings."""

from vlmc_app.state.declaring import shared
from vlmc_app.state.declaring.kinds import Choice, Number, Scope, Selection, Setting, Text, Toggle, Travel
from vlmc_core.minimal.hierarchy import METHODS
from vlmc_core.minimal.options import MAX_ASKED, ORIGINS

TEXTS = shared.Shown("minimal")
OTHER = shared.other_than_corpus("minimal.corpus")
ORIGIN = Choice("minimal.states.method", "tree", labels=ORIGINS)
METHOD = Choice("minimal.method", labels=METHODS)
DEPTH = shared.depth("minimal.depth")
PAD = Toggle("minimal.pad")
PENALTY = shared.penalties("minimal.penalty")
# Pasts as typed, for each alphabet by its checksum.
TOGETHER = Text("minimal.together.#", "", longest=20_000, link=Travel.WITH_EXAMPLE)
APART = Text("minimal.apart.#", "", longest=20_000, link=Travel.WITH_EXAMPLE)
ASKED = Text("minimal.asked.#", longest=2_000, link=Travel.WITH_EXAMPLE)
TOLERANCE = Number("minimal.tolerance", 5.0, low=0.0, high=100.0)

EXAMPLE_ORIGIN = Choice("minimal.example.states.method", "all", labels=ORIGINS)
EXAMPLE_LENGTH = Number("minimal.length", 9_000, low=500, high=100_000)
EXAMPLE_SEED = shared.seed("minimal.seed", 1, 10**6)

CUT = Number("minimal.cut.#", low=0.0, high=1e300, scope=Scope.LEVEL)  # for each size of alphabet, as the penalty is
LIMIT = Number("minimal.most", low=1, high=MAX_ASKED, scope=Scope.LEVEL)
LIMIT_ON = Choice("minimal.most.view", labels={"classes": "classes", "parameters": "parameters"})
SELECTED = Selection("minimal.selected")
MERGE = Setting[list[int]](  # a checksum of all the merges, and the index of the one that was clicked
    "minimal.merge",
    check=lambda value: isinstance(value, list) and list(map(type, value)) == [int, int],
    link=Travel.ALWAYS,
)

TAB = Choice(
    "minimal.tab",
    labels={
        "tree": "Context tree",
        "classes": "Classes",
        "passages": "Passages",
        "test": "Test synonyms",
        "findings": "Findings and report",
        "rivals": "Chain, tree or minimal model?",
        "use": "Predict, score, simulate",
    },
)
PASSAGES = shared.Passages("minimal.concordance")
USE = shared.ModelUse("minimal.use")
