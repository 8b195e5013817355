"""The Attribution page's settings."""

from vlmc_app.state.declaring import shared
from vlmc_app.state.declaring.kinds import Choice, Name, Number, Selection, Text, Toggle
from vlmc_core.attribution.classifier import MAX_PROFILE_DEPTH
from vlmc_core.attribution.rolling import SHORTEST
from vlmc_core.design.design import DOCUMENT
from vlmc_core.limits import MAX_LENGTH

CORPORA = shared.corpora_picker("attribution.corpora")
UNKNOWN = Name("attribution.unknown", labels={shared.TYPED: "Text that I paste"}, names_corpora=True, picker=True)
TEXT = Text("attribution.text", "", longest=1_000_000)
BY = shared.judge_by("attribution.by")
UNIT = Name(
    "attribution.unit", labels={shared.UNCHOSEN: "Look for one", DOCUMENT: "Each document"}, reset_by_example=True
)
DEPTH = Number("attribution.depth", low=0, high=MAX_PROFILE_DEPTH, reset_by_example=True)
PAD = Toggle("attribution.pad")
FOLDS = Number("attribution.folds", 5, low=2, high=100)
SEED = shared.seed("attribution.seed", 0)

DOCUMENT_SHOWN = Number("attribution.document", 0, low=0, high=MAX_LENGTH, reset_by_example=True)
TAB = Choice(
    "attribution.tab",
    labels={
        "why": "Why?",
        "rolling": "Along the text",
        "trust": "How far to trust it",
        "held-out": "Held-out documents",
    },
)
RIVAL = Name("attribution.rival", labels={shared.UNCHOSEN: "The next nearest"}, names_corpora=True)
SELECTED = Selection("attribution.tree.selected")
WINDOW = Number("attribution.window", low=SHORTEST, high=MAX_LENGTH, reset_by_example=True)
POSITION = Number("attribution.position", low=0, high=MAX_LENGTH, reset_by_example=True)
