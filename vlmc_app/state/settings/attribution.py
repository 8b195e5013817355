"""The Attribution page's settings."""

from vlmc_app.state.declaring import shared
from vlmc_app.state.declaring.kinds import Choice, Name, Names, Number, Scope, Selection, Text, Toggle
from vlmc_core.attribution.classifier import MAX_PROFILE_DEPTH
from vlmc_core.attribution.rolling import SHORTEST
from vlmc_core.limits import MAX_LENGTH

TEXTS = shared.Grouped("attribution")
UNKNOWN = Names("attribution.unknown", scope=Scope.FIELD)  # each begins with one of the next three
GROUP, DOCUMENT, CORPUS = "group:", "document:", "corpus:"
REFERENCE = Names("attribution.reference", scope=Scope.FIELD)  # groups and corpora, marked in the same way
TEXT = Text("attribution.text", "", longest=1_000_000, scope=Scope.CORPUS)
DEPTH = Number("attribution.depth", low=0, high=MAX_PROFILE_DEPTH, scope=Scope.LEVEL)
PAD = Toggle("attribution.pad", scope=Scope.LEVEL)
FOLDS = Number("attribution.folds", 5, low=2, high=100)
FOLD_FIELD = Name("attribution.fold-field", labels={shared.UNCHOSEN: "Chance"}, scope=Scope.CORPUS)
SEED = shared.seed("attribution.seed", 0)

DOCUMENT_SHOWN = Number("attribution.document", 0, low=0, high=MAX_LENGTH, scope=Scope.LEVEL)
TAB = Choice(
    "attribution.tab",
    labels={
        "why": "For and against",
        "rolling": "Along the text",
        "rival": "Against one rival",
        "trust": "How far to trust it",
        "answers": "All answers",
        "held-out": "Known documents",
    },
)
CANDIDATE = Name("attribution.candidate", labels={shared.UNCHOSEN: "The best candidate"})
PAGE = Number("attribution.page", 1, low=1, high=MAX_LENGTH, scope=Scope.LEVEL)
RIVAL = Name("attribution.rival", labels={shared.UNCHOSEN: "The next nearest"})
SELECTED = Selection("attribution.tree.selected")
WINDOW = Number("attribution.window", low=SHORTEST, high=MAX_LENGTH, scope=Scope.LEVEL)
POSITION = Number("attribution.position", low=0, high=MAX_LENGTH, scope=Scope.LEVEL)
