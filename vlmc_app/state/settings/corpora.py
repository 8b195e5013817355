"""The Corpora page's settings. How a corpus is read and encoded is kept in the corpus itself."""

from vlmc_app.state.declaring import shared
from vlmc_app.state.declaring.kinds import Choice, Name, Names, Number, Text, Travel

CORPUS = shared.corpus_picker("corpora.corpus")
FIND = Text("corpora.find", "")
TAB = Choice(
    "corpora.tab",
    labels={
        "symbols": "Symbols",
        "documents": "Documents",
        "stress": "Correct the stress",
        "classes": "Classes and pooling",
        "split": "Split or filter",
        "manage": "Rename, merge, remove",
    },
)
CUT_UNIT = Choice(
    "corpora.cut.unit", labels={"words": "Words", "symbols": "Symbols", "chapters": "Chapters"}, link=Travel.NEVER
)
CUT_SIZE = Number("corpora.cut.size", 2_000, low=1, high=10**9, link=Travel.NEVER)
MERGE = Names("corpora.merge", link=Travel.NEVER, names_corpora=True)

# The blanks are the corpus, the field, the pattern and the value, as far as each goes.
SPLIT_FIELD = Name("corpora.split.*.field", link=Travel.NEVER)
SPLIT_PATTERN = Text("corpora.split.*.pattern", "")
SPLIT_PART = Name("corpora.split.*.*.part", link=Travel.NEVER)
SPLIT_VALUES = Names("corpora.split.*.*.*.values", link=Travel.NEVER)
SPLIT_NAME = Text("corpora.split.*.*.*.name.*")
