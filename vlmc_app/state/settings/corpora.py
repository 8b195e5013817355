"""The Corpora page's settings. Those that belong to a corpus are in `declaring/shared.py`."""

from vlmc_app.state.declaring import shared
from vlmc_app.state.declaring.kinds import Choice, Name, Names, Number, Scope, Text, Travel

TEXTS = shared.Shown("corpora")
FIND = Text("corpora.find", "", scope=Scope.CORPUS)
TAB = Choice(
    "corpora.tab",
    labels={
        "symbols": "Symbols",
        "documents": "Documents and fields",
        "stress": "Correct the stress",
        "classes": "Classes and pooling",
        "manage": "Rename, merge, remove",
    },
)
CUT_UNIT = Choice(
    "corpora.cut.unit", labels={"words": "Words", "symbols": "Symbols", "chapters": "Chapters"}, link=Travel.NEVER
)
CUT_SIZE = Number("corpora.cut.size", 2_000, low=1, high=10**9, link=Travel.NEVER)
SOURCE = Number("corpora.source", 0, low=0, high=10**6, link=Travel.NEVER, scope=Scope.CORPUS)
MERGE = Names("corpora.merge", link=Travel.NEVER, names_corpora=True, scope=Scope.CORPUS)

# A new field from a part of another.
PART_OF = Name("corpora.part.field", link=Travel.NEVER, scope=Scope.CORPUS)
PART = Name("corpora.part.kind", link=Travel.NEVER, scope=Scope.CORPUS)
PATTERN = Text("corpora.part.pattern", "", scope=Scope.CORPUS)
